"""Investment and running cost by segment and vintage: one series each, linear between its years."""

from functools import cache

import numpy as np
import polars as pl

from wattwert.arrays import Bools, Floats, Ints
from wattwert.data import Tables
from wattwert.errors import InputError
from wattwert.language import _
from wattwert.law.eeg.calendar import YEARS
from wattwert.model.assumptions.method import Flags

SEGMENTS = ("roof_small", "roof_large", "ground", "plug_in", "wind")


@cache
def series(tables: Tables, table: str, column: str) -> Floats:
    """A column over segment x YEARS, held beyond the first and last row.

    In place of a column, `recalled` or `weak` gives the weight that rows of that status have in each year.
    """
    rows = tables[table].sort("year")
    values = pl.col(column) if column in rows.columns else pl.col("status") == column
    curves = []
    for segment in SEGMENTS:
        own = rows.filter(segment=segment).select("year", value=values.cast(pl.Float64))
        if own.is_empty():
            raise InputError(
                _(
                    "The table {table} has no row for the segment {segment}. Add at least one.",
                    table=table,
                    segment=segment,
                )
            )
        curves.append(np.interp(YEARS, own["year"], own["value"]))
    return np.array(curves)


def cell_of(segment: Ints, vintage: Ints) -> Ints:
    """Each plant's place in a flattened series."""
    return np.asarray(segment * len(YEARS) + (vintage - YEARS[0]))


def investment(tables: Tables, cell: Ints, modelled: Bools) -> tuple[Floats, Flags]:
    """EUR per kW net of VAT, and which of the `modelled` plants rest on doubtful rows."""
    recalled, weak = (series(tables, "capex", status) > 0 for status in ("recalled", "weak"))
    held = series(tables, "capex", "year") != YEARS
    flags = {"capex_recalled": recalled, "capex_weak": (weak | held) & ~recalled}
    capex = series(tables, "capex", "capex_eur_per_kw").take(cell)
    return capex, {name: raised.take(cell) & modelled for name, raised in flags.items()}


def running_costs(tables: Tables, cell: Ints, factor: Floats | float = 1.0) -> tuple[Floats, Floats, Flags]:
    """EUR per kW a year in the first decade and after it, in money of the nearest year with a row.

    `factor`, over segment x YEARS, converts them to other money.
    """
    early, late = (
        (series(tables, "opex", column) * factor).take(cell)
        for column in ("years_1_10_eur_per_kw", "later_eur_per_kw")
    )
    return early, late, {"opex_recalled": (series(tables, "opex", "recalled") > 0).take(cell)}
