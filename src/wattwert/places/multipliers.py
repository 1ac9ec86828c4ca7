"""Each municipality's multiplier of the trade tax (Hebesatz)."""

from functools import cache
from typing import Literal

import polars as pl

from wattwert.data import BUNDLED

C = pl.col
TABLE_YEAR = 2021
PERCENT = C("multiplier_percent")
Source = Literal["given", "own", "municipalities", "district"]


@cache
def _table() -> pl.DataFrame:
    return BUNDLED["trade_tax_multipliers"].with_columns(district=C("municipality").str.head(5))


def of_sites(rows: pl.DataFrame) -> pl.Series:
    """The multiplier of each row's `municipality`. Where the table lacks it, the median of its `district`."""
    table, sites = _table(), rows.select(C("municipality", "district").cast(pl.String))
    medians = table.group_by("district").agg(median=PERCENT.median())
    sites = sites.join(table.drop("district"), on="municipality", how="left", maintain_order="left")
    sites = sites.join(medians, on="district", how="left", maintain_order="left")
    return sites.select(pl.coalesce(PERCENT, "median", table["multiplier_percent"].median())).to_series()


def of_place(key: str) -> tuple[float, Source]:
    """A municipality's own; for any other place, the median of its district or state."""
    table = _table()
    own = table.filter(municipality=key)
    rows = own if len(own) else table.filter(C("district").str.starts_with(key[:5]))
    source: Source = "own" if len(own) else "district" if len(key) > 5 else "municipalities"
    return rows.select(PERCENT.median()).item(), source
