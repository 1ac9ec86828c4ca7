"""Investment and running cost by segment and vintage: one series each, linear between its years."""

from functools import cache

import numpy as np
import polars as pl

from wattwert.arrays import Bools, Floats, Ints, floats
from wattwert.data import Tables
from wattwert.law.eeg.calendar import YEARS
from wattwert.model.assumptions.method import Flags, RunningCosts
from wattwert.model.assumptions.rows import LARGEST_ASSUMED_ROOF_KW
from wattwert.model.money import ConsumerPrices
from wattwert.units import CT

SEGMENTS = ("roof_small", "roof_large", "ground", "plug_in", "wind")
SMALL_ROOF_KW = 30
SMALLEST_PARK_KW = 700  # a smaller plant on the ground costs what a large roof does


def segment_of(technology: str, capacity_kw: Floats, on_roof: Bools, is_plug_in: Bools) -> Ints:
    """Each plant's index into SEGMENTS."""
    code = SEGMENTS.index
    if technology == "wind":
        return np.full(len(capacity_kw), code("wind"))
    return np.select(
        [is_plug_in, capacity_kw <= SMALL_ROOF_KW, on_roof | (capacity_kw < SMALLEST_PARK_KW)],
        [code("plug_in"), code("roof_small"), code("roof_large")],
        code("ground"),
    )


def segment_of_plant(technology: str, capacity_kw: float, mounting: str | None) -> str:
    """The name of one plant's segment. Without a mounting, its size tells."""
    on_roof = mounting not in ("ground", "other") if mounting else capacity_kw <= LARGEST_ASSUMED_ROOF_KW
    index = segment_of(
        technology, floats([capacity_kw]), np.array([on_roof]), np.array([mounting == "plug_in"])
    )
    return SEGMENTS[index.item()]


@cache
def series(tables: Tables, table: str, column: str) -> Floats:
    """A column over segment x YEARS, held beyond the first and last row.

    In place of a column, `recalled` or `weak` gives the weight that rows of that status have in each year.
    Any other column that the table lacks is zero.
    """
    rows = tables[table].sort("year")
    values = pl.col(column) if column in rows.columns else pl.col("status") == column
    curves = []
    for segment in SEGMENTS:
        own = rows.filter(segment=segment).select("year", value=values.cast(pl.Float64))
        curves.append(np.interp(YEARS, own["year"], own["value"]) if len(own) else np.nan * YEARS)
    return np.array(curves)


def cell_of(segment: Ints, vintage: Ints) -> Ints:
    """Each plant's place in a flattened series."""
    return np.asarray(segment * len(YEARS) + (vintage - YEARS[0]))


def investment(
    tables: Tables, table: str, cell: Ints, prices: ConsumerPrices | None = None
) -> tuple[Floats, Flags]:
    """EUR per kW net of VAT, and which plants rest on doubtful rows.

    With `prices`, the newest figure counts as today's, and rises with them in the years that are not yet recorded.
    """
    recalled, weak = (series(tables, table, status) > 0 for status in ("recalled", "weak"))
    row_year, capex = series(tables, table, "year"), series(tables, table, "capex_eur_per_kw")
    if prices:
        known_until = np.fmax(row_year[:, -1:], prices.last_recorded).astype(np.int64)
        capex = capex * prices.factor(np.minimum(YEARS, known_until), YEARS)
    flags = {"capex_recalled": recalled, "capex_weak": (weak | (row_year != YEARS)) & ~recalled}
    return capex.take(cell), {name: raised.take(cell) for name, raised in flags.items()}


def running_costs(
    tables: Tables, table: str, cell: Ints, prices: ConsumerPrices | None = None
) -> tuple[RunningCosts, Flags]:
    """With `prices`, they are in the money of each plant's year, and else in that of the nearest row."""
    factor = prices.factor(np.rint(series(tables, table, "year")).astype(np.int64), YEARS) if prices else 1.0

    def money(column: str) -> Floats:
        return floats((series(tables, table, column) * factor).take(cell))

    running = RunningCosts(
        early_eur_per_kw=money("years_1_10_eur_per_kw"),
        late_eur_per_kw=money("later_eur_per_kw"),
        early_eur_per_kwh=money("years_1_10_ct_per_kwh") * CT,
        late_eur_per_kwh=money("later_ct_per_kwh") * CT,
        lease_share=series(tables, table, "lease_share").take(cell),
    )
    return running, {"opex_recalled": (series(tables, table, "recalled") > 0).take(cell)}
