"""Columns of a table as arrays."""

from typing import TYPE_CHECKING

import numpy as np

from wattwert.arrays import Floats, Ints, floats

if TYPE_CHECKING:
    import polars as pl


def numbers(plants: "pl.DataFrame", column: str) -> Floats:
    """A column as floats, with NaN where it is empty."""
    values = plants[column]
    if values.null_count() == len(values):
        return np.full(len(values), np.nan)
    return np.asarray(values.to_numpy(), np.float64)


def vintages(plants: "pl.DataFrame") -> Ints:
    return np.asarray(plants["commissioned"].dt.year().to_numpy(), np.int64)


def by_vintage(table: "pl.DataFrame", column: str, vintage: Ints) -> Floats:
    """A column of a table by year: linear between its rows and flat beyond them."""
    years, known, values = np.arange(1900, 2200), table["year"].to_numpy(), numbers(table, column)
    rows = np.argsort(known)
    rows = rows[~np.isnan(values[rows])]
    return floats(np.interp(years, known[rows], values[rows]).take(vintage - years[0], mode="clip"))
