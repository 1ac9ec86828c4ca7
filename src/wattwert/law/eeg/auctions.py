"""The mean award of an auction round stands in for a plant's own bid, which no register holds."""

import re
from dataclasses import dataclass, fields, replace
from datetime import date
from functools import cache
from typing import Any, Self

import numpy as np
import polars as pl

from wattwert.arrays import Bools, Dates, Floats, Ints
from wattwert.data import Tables
from wattwert.law.eeg.calendar import decimal_year, last_days_before
from wattwert.units import CT

AWARD_NUMBER = re.compile(r"([A-Z]{3})\s?(\d\d)-(\d+)")
SEGMENTS = {"WIN": "wind_onshore", "SOL": "pv_ground", "FFA": "pv_ground", "SDA": "pv_roof"}
OTHER_PV_AUCTIONS = ("GEM", "INN", "GEE")  # joint, innovation and cross-border rounds: not in the table
FIRST_BUILT_WIND_ROUND = date(2018, 1, 1)  # the awards of 2017 went to projects without permits
ROUNDING_EUR = 1e-9


@dataclass(frozen=True)
class Awards:
    """A price and an auction date for each plant; NaN and NaT where there is none."""

    eur_per_kwh: Floats
    day: Dates
    ceiling_eur_per_kwh: Floats  # the highest bid that the round allowed; endless where it is not known
    recalled: Bools
    is_stand_in: Bools  # the table lacks the round that a number names

    def where(self, chosen: Bools, other: Self) -> Self:
        """These awards for the chosen plants, and the others for the rest."""
        return type(self)(
            **{name: np.where(chosen, ours, getattr(other, name)) for name, ours in vars(self).items()}
        )


NO_AWARD = (np.nan, None, np.inf, False, False)


@cache
def rounds(tables: Tables, segment: str) -> pl.DataFrame:
    """A segment's rounds in order. Bids closed on or about the first of the month."""
    return (
        tables["auctions"]
        .filter(period_type="round", technology=segment)
        .with_columns(
            day=(pl.col("period") + "-01").str.to_date(),
            eur_per_kwh=pl.col("mean_award_ct_per_kwh") * CT,
            ceiling_eur_per_kwh=(pl.col("ceiling_ct_per_kwh").cast(pl.Float64) * CT).fill_null(np.inf),
            recalled=pl.col("status") == "recalled",
            is_stand_in=False,
        )
        .sort("day")
    )


def by_lag(tables: Tables, segment: str, commissioned: Dates, lag_months: float, bids: Floats) -> Awards:
    """The last round at least `lag_months` before commissioning, or else the segment's first.

    A plant's own bid (NaN if it has none) rules out the rounds whose ceiling it exceeds. For a plant whose
    round lies in a year after the table's last, the last round stands in, with the later day.
    """
    held = rounds(tables, segment)
    if segment == "wind_onshore":
        held = held.filter(pl.col("day") >= FIRST_BUILT_WIND_ROUND)
    moments, ceilings = decimal_year(held["day"].to_numpy()), held["ceiling_eur_per_kwh"].to_numpy()
    built = decimal_year(commissioned)
    row = np.maximum(np.searchsorted(moments, built - lag_months / 12 + 1e-9) - 1, 0)
    at = np.flatnonzero(exceeds(bids, ceilings[row]))
    row[at] = _nearest_allowing(moments, ceilings, moments[row[at]], built[at], bids[at])
    is_later = built - lag_months / 12 >= np.floor(moments[-1]) + 1
    row[is_later] = -1
    found = Awards(*(held[column.name].to_numpy()[row] for column in fields(Awards)))
    found.day[is_later] = last_days_before(built[is_later] - lag_months / 12) + 1
    return replace(found, is_stand_in=is_later)


def exceeds(bids: Floats, ceilings: Floats) -> Bools:
    return bids > ceilings + ROUNDING_EUR


def _nearest_allowing(
    moments: Floats, ceilings: Floats, guessed: Floats, built: Floats, bids: Floats
) -> Ints:
    """Of the rounds before commissioning that allowed the bid, or else the highest bid, the nearest to the guess."""
    allowed = np.where(moments <= np.maximum(built, guessed)[:, None], ceilings, 0.0)  # plants x rounds
    too_low = exceeds(np.minimum(bids, allowed.max(axis=1))[:, None], allowed)
    return np.asarray(np.where(too_low, np.inf, np.abs(moments - guessed[:, None])).argmin(axis=1))


def by_number(tables: Tables, technology: str, numbers: pl.Series) -> Awards:
    """The round that an award number names: WIN23-4/023 is the fourth wind round of 2023.

    Several numbers in one cell give their mean, and the day of the first.
    """
    kinds = ("float64", "datetime64[D]", "float64", "bool", "bool")
    columns = [
        np.full(len(numbers), np.array(value, kind)) for value, kind in zip(NO_AWARD, kinds, strict=True)
    ]
    given = np.flatnonzero(numbers.is_not_null().to_numpy())
    if given.size:
        keys = numbers.gather(given).cast(pl.String).str.to_uppercase().str.replace_all(r"/\s*\d+", "")
        distinct = keys.unique()
        found = [_named_rounds(tables, technology, key) for key in distinct]
        row = keys.replace_strict(distinct, range(len(distinct))).to_numpy()
        for target, values in zip(columns, zip(*found, strict=True), strict=True):
            target[given] = np.array(values, target.dtype)[row]
    return Awards(*columns)


@cache
def _named_rounds(tables: Tables, technology: str, text: str) -> tuple[float, date | None, float, bool, bool]:
    named = []
    for prefix, year, number in AWARD_NUMBER.findall(text):
        is_other = prefix in OTHER_PV_AUCTIONS
        segment = "pv_ground" if is_other else SEGMENTS.get(prefix, "")
        if segment.startswith(technology):
            named += _round(rounds(tables, segment), 2000 + int(year), None if is_other else int(number))
    if not named:
        return NO_AWARD
    return (
        float(np.mean([row["eur_per_kwh"] for row in named])),
        min(row["day"] for row in named),
        max(row["ceiling_eur_per_kwh"] for row in named),
        any(row["recalled"] for row in named),
        any(row["is_stand_in"] for row in named),
    )


def _round(held: pl.DataFrame, year: int, number: int | None) -> list[dict[str, Any]]:
    """A year's round by its number. For one that the table lacks, the year's rounds or the last before stand in."""
    of_year = held.filter(pl.col("day").dt.year() == year)
    if number and number <= len(of_year):
        return of_year.slice(number - 1, 1).to_dicts()
    if of_year.is_empty():
        last = held.filter(pl.col("day").dt.year() < year).tail(1)
        return last.with_columns(day=date(year, 1, 1), is_stand_in=True).to_dicts()
    if number:  # it came after the year's known rounds
        of_year = of_year.with_columns(pl.col("day").max())
    return of_year.with_columns(ceiling_eur_per_kwh=np.inf, is_stand_in=True).to_dicts()
