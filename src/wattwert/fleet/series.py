"""Sums over the years, by size class and state."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from wattwert.arrays import Ints
from wattwert.energy.sites import STATES
from wattwert.fleet.size_classes import LABELS, LIMITS_KW, SIZE_CLASS
from wattwert.fleet.vintage import VintageSeries

PLACES = (*STATES, None)


def group_of(size_class: Ints, state: pl.Series) -> Ints:
    """Each plant's index on the last axis, in a narrow type that sorts quickly."""
    place = state.to_physical().fill_null(len(STATES)).to_numpy()
    return np.asarray(size_class * len(PLACES) + place, np.int16)


def table(vintages: Sequence[VintageSeries], names: Sequence[str], schema: pl.Schema) -> pl.DataFrame:
    """The sums of all vintages as rows of technology, state, size class and year."""
    first_year = min((one.first_year for one in vintages), default=0)
    years = max((one.first_year - first_year + len(one.sums["plants"]) for one in vintages), default=0)
    sums = np.zeros((len(names), years, len(LABELS) * len(PLACES)))
    for one in vintages:
        first, values = one.first_year - first_year, np.array([one.sums[name] for name in names])
        sums[:, first : first + values.shape[1], one.groups] += values
    year, group = np.nonzero(sums.any(axis=0))
    size, state = np.divmod(group, len(PLACES))
    return pl.DataFrame(
        {
            "technology": pl.Series(np.where(size <= len(LIMITS_KW["pv"]), "pv", "wind")).cast(
                schema["technology"]
            ),
            "state": pl.Series(PLACES, dtype=schema["state"]).gather(state),
            "size_class": pl.Series(LABELS, dtype=SIZE_CLASS).gather(size),
            "year": first_year + year,
            **dict(zip(names, sums[:, year, group], strict=True)),
        }
    ).with_columns(pl.col("plants").round().cast(pl.Int64))
