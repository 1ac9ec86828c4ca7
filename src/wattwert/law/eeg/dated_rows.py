"""Look up dated rows: which row of a table holds for a plant of this date and size."""

from functools import cache
from typing import Any

import numpy as np
import polars as pl

from wattwert.arrays import Dates, Floats, Ints
from wattwert.data import Tables


@cache
def _rows(tables: Tables) -> dict[str, list[dict[str, Any]]]:
    """Each rule's rows, with days as numbers."""
    by_rule: dict[str, list[dict[str, Any]]] = {}
    open_ends = {"valid_from": np.iinfo(np.int64).min, "valid_to": np.iinfo(np.int64).max}
    days = (pl.col(name).cast(pl.Int64).fill_null(end) for name, end in open_ends.items())
    for row in tables["eeg_rules"].with_columns(days).iter_rows(named=True):
        by_rule.setdefault(row["rule"], []).append(row)
    return by_rule


def rule(
    tables: Tables,
    name: str,
    technology: str,
    days: Dates,
    kw: Floats | float = 0.0,
    otherwise: float = 0.0,
) -> Floats:
    """The value that eeg_rules.csv gives a rule on each day and for each size; `otherwise` where none."""
    values, day = np.full(days.shape, otherwise), days.view(np.int64)
    first, last = (day.min(), day.max()) if day.size else (0, 0)
    for row in _rows(tables).get(name, ()):
        if (
            row["technology"] not in (technology, "any")
            or row["valid_from"] > last
            or row["valid_to"] < first
        ):
            continue
        holds = (day >= row["valid_from"]) & (day <= row["valid_to"])
        for column, compare in (
            ("from_kw", np.greater_equal),
            ("above_kw", np.greater),
            ("up_to_kw", np.less_equal),
        ):
            if row[column] is not None:
                holds &= compare(kw, row[column])
        values[holds] = row["value"]
    return values


def period_of(periods: pl.DataFrame, days: Dates) -> Ints:
    """The row whose valid_from and valid_to enclose each day, or -1. The rows must be sorted by date."""
    starts, ends = (periods[name].to_numpy().view(np.int64) for name in ("valid_from", "valid_to"))
    every_day = np.arange(
        starts[0] - 1, ends[-1] + 2
    )  # a look-up is far quicker than a search for each plant
    row = np.searchsorted(starts, every_day, "right") - 1
    row[every_day > ends[row]] = -1
    return np.asarray(row.take(days.view(np.int64) - every_day[0], mode="clip"))
