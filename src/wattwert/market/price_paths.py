"""Which rows the future follows: those of the table `price_outlook`, or market values of the user's own.

A user's `price_outlook` comes first, then their `price_scenario` and `negative_prices`, then the bundled outlook.
"""

from functools import lru_cache

import numpy as np
import polars as pl

from wattwert.arrays import Floats, floats
from wattwert.data import BUNDLED, Tables
from wattwert.errors import InputError
from wattwert.language import _
from wattwert.law.eeg.calendar import YEARS

TECHNOLOGIES = ("pv", "wind")


def price_rows(tables: Tables, name: str) -> pl.DataFrame:
    """Rows with `case`, `year`, `price_year` and `{name}_ct_per_kwh`, for `base`, a technology or a customer."""
    return _exchange_rows(tables) if name in ("base", *TECHNOLOGIES) else _rows(tables, "price_scenario")


@lru_cache(maxsize=64)
def _rows(tables: Tables, table: str) -> pl.DataFrame:
    rows = tables[table].with_columns(pl.col("case").fill_null("middle")).sort("year")
    if "middle" not in rows["case"]:
        raise InputError(
            _("The table {table} has no row with case = middle. Add at least one.", table=table), "data"
        )
    return rows


@lru_cache(maxsize=64)
def _exchange_rows(tables: Tables) -> pl.DataFrame:
    """Market value = base price x capture rate. Given market values imply a base price by wind's capture rate."""
    if tables.as_given("price_outlook") is None and tables.as_given("price_scenario") is not None:
        rows = _rows(tables, "price_scenario")
        return rows.with_columns(
            base_ct_per_kwh=pl.col("wind_ct_per_kwh") / _at_rows(tables, "wind_capture_rate", rows)
        )
    rows = _rows(tables, "price_outlook")
    return rows.with_columns(
        (pl.col("base_ct_per_kwh") * _at_rows(tables, f"{each}_capture_rate", rows)).alias(
            f"{each}_ct_per_kwh"
        )
        for each in TECHNOLOGIES
    )


def _at_rows(tables: Tables, column: str, rows: pl.DataFrame) -> pl.Series:
    places = rows.select("case", "year").iter_rows()
    return pl.Series([_ratios(tables, column, case)[year - YEARS[0]] for case, year in places])


@lru_cache(maxsize=64)
def _ratios(tables: Tables, column: str, case: str) -> Floats:
    """A column without a unit in all YEARS: the case's values, else the middle case's, else the bundled ones."""
    given = _rows(tables, "price_outlook").drop_nulls(column)
    if given.is_empty():
        return _ratios(BUNDLED, column, case)
    rows = given.filter(case=case if case in given["case"] else "middle")
    return (
        _ratios(BUNDLED, column, case)
        if rows.is_empty()
        else floats(np.interp(YEARS, rows["year"], rows[column]))
    )


@lru_cache(maxsize=64)
def negative_shares(tables: Tables, technology: str, case: str) -> Floats:
    """The share of the energy in hours with a negative price, in all YEARS: the record, then the outlook."""
    record, column = tables["negative_prices"].sort("year"), f"{technology}_negative_share"
    every_hour = record.sort("year", "trigger_hours").unique("year", keep="first", maintain_order=True)
    recorded = floats(np.interp(YEARS, every_hour["year"], every_hour[f"{technology}_energy_share"], left=0))
    has_own_path = (
        tables.as_given("price_outlook") is not None and tables["price_outlook"][column].count() > 0
    )
    if tables.as_given("negative_prices") is not None and not has_own_path:
        return recorded
    return np.where(record["year"][-1] >= YEARS, recorded, _ratios(tables, column, case))
