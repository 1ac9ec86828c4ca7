"""Sums over the years, gathered in one array of SERIES x YEARS x (size class, state)."""

import numpy as np
import polars as pl

from wattwert.arrays import Floats, Ints
from wattwert.energy.sites import STATES
from wattwert.fleet.size_classes import LABELS, LIMITS_KW, SIZE_CLASS
from wattwert.fleet.vintage import SERIES, VintageResult
from wattwert.law.eeg.calendar import YEARS

PLACES = (*STATES, None)


def empty() -> Floats:
    return np.zeros((len(SERIES), len(YEARS), len(LABELS) * len(PLACES)))


def group_of(size_class: Ints, state: pl.Series) -> Ints:
    """Each plant's index on the last axis, in a narrow type that sorts quickly."""
    place = state.to_physical().fill_null(len(STATES)).to_numpy()
    return np.asarray(size_class * len(PLACES) + place, np.int16)


def add(sums: Floats, vintage: VintageResult) -> None:
    first = vintage.first_year - YEARS[0]
    sums[:, first : first + vintage.sums.shape[1], vintage.groups] += vintage.sums


def table(sums: Floats, schema: pl.Schema) -> pl.DataFrame:
    """The array as rows of technology, state, size class and year."""
    year, group = np.nonzero(sums.any(axis=0))
    size, state = np.divmod(group, len(PLACES))
    return pl.DataFrame(
        {
            "technology": pl.Series(np.where(size <= len(LIMITS_KW["pv"]), "pv", "wind")).cast(
                schema["technology"]
            ),
            "state": pl.Series(PLACES, dtype=schema["state"]).gather(state),
            "size_class": pl.Series(LABELS, dtype=SIZE_CLASS).gather(size),
            "year": YEARS[year],
            **dict(zip(SERIES, sums[:, year, group], strict=True)),
        }
    ).with_columns(pl.col("plants").round().cast(pl.Int64))
