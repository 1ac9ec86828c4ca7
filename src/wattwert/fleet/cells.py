"""The finest groups of plants, with their sums. Every coarser grouping follows from them quickly."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from wattwert.arrays import Floats, Ints, floats
from wattwert.finance.shapes import ratio
from wattwert.fleet.columns import PER_KWH
from wattwert.fleet.vintage import Columns
from wattwert.model.plants import Plants

GROUP_COLUMNS = ("state", "district", "municipality", "size_class", "commissioning_year", "mounting")
KEYS = ("technology", *GROUP_COLUMNS, "is_estimated")
FLOWS = pl.selectors.starts_with("flow_")  # the net cash flow of each year from t = 0
IDLE_WEIGHT_KWH_PER_KW = 1e-12
CODES = 2**23  # more than there are labels in all categorical columns
DIGITS = 32  # more than there are states, mountings or size classes


def places_of(rows: pl.DataFrame, by_municipality: bool) -> pl.DataFrame:
    """A national register has too many cells by municipality to keep them unasked."""
    return rows.select(
        "technology",
        "state",
        "district",
        "mounting",
        pl.when(by_municipality).then("municipality").alias("municipality"),
        is_estimated=pl.col("estimated_share").is_not_null(),
    )


def key_of(rows: pl.DataFrame, size_class: Ints) -> Ints:
    """One number for each cell of a vintage, from `places_of`."""
    key = rows["is_estimated"].cast(pl.Int64).to_numpy()
    for column in ("municipality", "district"):
        key = key * CODES + rows[column].to_physical().fill_null(CODES - 1).to_numpy()
    for column in ("state", "mounting"):
        key = key * DIGITS + rows[column].to_physical().fill_null(DIGITS - 1).to_numpy()
    return np.asarray(key * DIGITS + size_class)


def sums_of(plants: Plants, columns: Columns, names: Sequence[str], cell: Ints, flows_eur: Floats) -> Columns:
    """The sums of the named columns, and what the means of a group need.

    Figures per kWh are weighted by the year's energy. In a group without any, capacity decides.
    """
    kw, running = plants.capacity_kw * plants.count, columns["in_operation"]
    weight = (columns["energy_kwh"] + IDLE_WEIGHT_KWH_PER_KW * kw) * ~np.isnan(columns["lcoe_eur_per_kwh"])
    terms = {
        "plants": plants.count * running,
        "built": np.broadcast_to(plants.count, len(cell)),
        "private": np.broadcast_to(plants.count * columns.get("is_private", False), len(cell)),
        "capacity_kw": kw * running,
        **{name: columns[name] for name in names},
        **{name: np.where(weight > 0, columns[name] * weight, 0) for name in PER_KWH},
        "weight": weight,
        "interest_eur": columns["investment_eur"] * plants.money.nominal_rate,
    }
    sums = {name: floats(np.bincount(cell, values)) for name, values in terms.items()}
    return sums | {f"flow_{year}": flow for year, flow in enumerate(flows_eur)}


def merged(cells: pl.DataFrame) -> pl.DataFrame:
    """Each cell in one row."""
    return cells.group_by(KEYS, maintain_order=True).sum()


def with_squares(cells: pl.DataFrame) -> pl.DataFrame:
    """For the band, the plants of a cell count as equally large. That needs each cell whole, in one row."""
    squares = ratio(cells["npv_stake_yield"].to_numpy() ** 2, cells["built"].to_numpy(), 0.0)
    return cells.with_columns(yield_squares=squares)
