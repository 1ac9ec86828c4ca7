"""Compute the tables typical_days and price_levels from real hours.

    python scripts/typical_days.py MARKET_HOURLY.parquet

The input is from Bundesnetzagentur, SMARD.de (CC BY 4.0): time_utc, price_eur_mwh, pv_mw and wind_onshore_mw.
Only means go into the tables.
"""

import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import polars as pl

from wattwert.data import bundled_path
from wattwert.energy.hourly import MONTH_DAYS
from wattwert.market.typical_days import TypicalDays

YEARS = (2023, 2024, 2025)
LEVEL_YEARS = (2024, 2025)  # negative hours were still rare before
NEGATIVE_LEVELS, OTHER_LEVELS = 10, 100
DAYS_IN_MONTH = dict(enumerate(MONTH_DAYS, 1))


def read_hours(path: Path | str) -> pl.DataFrame:
    """Hours in Central European standard time, with each output as a multiple of its year's mean."""
    time = pl.col("time_utc").dt.replace_time_zone(None) + pl.duration(hours=1)
    hours = pl.read_parquet(path).select(
        year=time.dt.year(),
        month=time.dt.month(),
        day=time.dt.date(),
        hour=time.dt.hour(),
        price_eur_per_mwh="price_eur_mwh",
        pv="pv_mw",
        wind="wind_onshore_mw",
    )
    return hours.with_columns(pl.col(name) / pl.col(name).mean().over("year") for name in ("pv", "wind"))


def _third(column: str, *within: str) -> pl.Expr:
    return (3 * (pl.col(column).rank("ordinal") - 1) // pl.len()).over(*within)


def days_table(hours: pl.DataFrame, years: Sequence[int]) -> pl.DataFrame:
    """The mean hours of each month's days, in thirds by sun and then by wind."""
    hours, group = hours.filter(pl.col("year").is_in(years)), ("month", "sun_third", "wind_third")
    days = (
        hours.group_by("month", "day")
        .agg(pl.col("pv", "wind").mean())
        .sort("day")
        .with_columns(sun_third=_third("pv", "month"))
        .with_columns(wind_third=_third("wind", "month", "sun_third"))
        .with_columns(
            weight_days=pl.col("month").replace_strict(DAYS_IN_MONTH)
            * pl.len().over(group)
            / pl.len().over("month")
        )
    )
    return (
        hours.join(days.drop("month", "pv", "wind"), on="day")
        .group_by(*group, "hour")
        .agg(pl.col("weight_days", "price_eur_per_mwh", "pv", "wind").mean())
        .sort(*group, "hour")
    )


def days_of(hours: pl.DataFrame, years: Sequence[int]) -> TypicalDays:
    """Typical days from any of the years."""
    return TypicalDays.from_table(days_table(hours, years))


def figures_of(hours: pl.DataFrame, year: int) -> tuple[float, float, float]:
    """A real year's base price and the prices that PV and wind captured, in EUR/kWh."""
    price = pl.col("price_eur_per_mwh") / 1000
    return (
        hours.filter(year=year)
        .select(price, price.mul("pv").alias("pv"), price.mul("wind").alias("wind"))
        .mean()
        .row(0)
    )


def levels_table(hours: pl.DataFrame) -> pl.DataFrame:
    """Each technology's energy by price, in equal parts below zero and from zero, with each part's mean price."""
    price = pl.col("price_eur_per_mwh")
    hours = hours.filter(pl.col("year").is_in(LEVEL_YEARS)).with_columns(
        level=price / price.mean().over("year")
    )
    rows = []
    for technology in ("pv", "wind"):
        for side, count in ((price < 0, NEGATIVE_LEVELS), (price >= 0, OTHER_LEVELS)):
            level, energy = hours.filter(side).sort("level").select("level", technology).to_numpy().T
            share = np.append(0, energy) / energy.sum()
            earned = np.interp(
                np.linspace(0, 1, count + 1), share.cumsum(), (share * np.append(0, level)).cumsum()
            )
            rows += [(technology, mean, 1 / count) for mean in np.diff(earned) * count]
    return pl.DataFrame(rows, ["technology", "price_to_base", "share_within_sign"], orient="row")


def main(hours_path: str) -> None:
    hours = read_hours(hours_path)
    days = days_table(hours, YEARS).with_columns(
        pl.col("price_eur_per_mwh").round(2), pl.col("pv", "wind").round(3), pl.col("weight_days").round(6)
    )
    days.write_csv(bundled_path("typical_days"))
    levels_table(hours).write_csv(bundled_path("price_levels"), float_precision=6)


if __name__ == "__main__":
    main(*sys.argv[1:])
