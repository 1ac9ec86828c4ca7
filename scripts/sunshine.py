"""Write the table sunshine_days: how a month's days differ in their light, as measured at Mannheim.

    python scripts/sunshine.py DAILY_WEATHER.parquet

A day's clearness is its irradiation over that of a clear sky. Each whole month's days are sorted by it, and taken relative
to their mean. The table holds the mean of all years, from the dullest day to the brightest.
"""

import sys

import numpy as np
import polars as pl

from wattwert.data import bundled_path
from wattwert.energy.hourly import MONTH_DAYS
from wattwert.energy.hourly.balance import FIRST_DAYS
from wattwert.energy.hourly.sunshine import clear_sky_w_m2

STATION, LATITUDE = "Mannheim", 49.51


def days(daily_file: str) -> pl.DataFrame:
    clear, date = clear_sky_w_m2(LATITUDE).sum(axis=1), pl.col("date").dt
    measured = (
        pl.read_parquet(daily_file)
        .filter(place=STATION, quantity="global_horizontal")
        .select("value", year=date.year(), month=date.month(), day=date.day())
        .filter(pl.col("value") > 0, (pl.col("month") != 2) | (pl.col("day") != 29))
    )
    month, day = measured["month"].to_numpy() - 1, measured["day"].to_numpy() - 1
    clearness, each_month = pl.col("clearness"), ("year", "month")
    return (
        measured.with_columns(clearness=measured["value"] / clear[FIRST_DAYS[month] + day])
        .filter(pl.len().over(each_month) == pl.Series(np.take(MONTH_DAYS, month)))
        .with_columns(
            rank=clearness.rank("ordinal").over(each_month),
            relative_clearness=clearness / clearness.mean().over(each_month),
        )
        .group_by("month", "rank")
        .agg(pl.col("relative_clearness").mean().round(3))
        .sort("month", "rank")
        .with_columns(source_id=pl.lit("DWD_MANNHEIM"), status=pl.lit("computed"))
    )


if __name__ == "__main__":
    days(sys.argv[1]).write_csv(bundled_path("sunshine_days"))
