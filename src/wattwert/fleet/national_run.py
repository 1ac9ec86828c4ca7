"""Germany's result from the bundled table, which is kept in the cache."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any

import polars as pl

from wattwert.cache import kept
from wattwert.data import BUNDLED, Tables
from wattwert.fleet import national_table
from wattwert.fleet.pipeline import AppraisedTable, appraise_table
from wattwert.model.assumptions.method import Method


def usual_year(tables: Tables) -> int:
    """The last year with weather data."""
    return int(max(tables.column("irradiation_years", "year")))


def is_standard(method: Method[Any], year: int) -> bool:
    """Whether a run takes nothing from its user: no setting, no table and no year. Only then may it go to disk."""
    return not method.settings.model_fields_set and method.tables == BUNDLED and year == usual_year(BUNDLED)


def appraised_germany(
    method: Method[Any],
    year: int,
    workers: int | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> AppraisedTable:
    """Every row of `national_table.register()`, with the band, and with cells that tell municipalities apart."""

    def appraise() -> dict[str, pl.DataFrame]:
        plants = national_table.register().plants
        table = appraise_table(method, plants, year, workers, progress, by_municipality=True)
        return {part.name: getattr(table, part.name) for part in fields(table)}

    return AppraisedTable(
        **(kept("germany", appraise, method.name, year) if is_standard(method, year) else appraise())
    )
