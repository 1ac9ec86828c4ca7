"""Appraise the plants of several places together, and cut the result into that of each."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from typing import Any

import polars as pl

from wattwert.fleet import national_table
from wattwert.fleet.columns import AREA
from wattwert.fleet.fleet_run import appraise_register, in_prices_of
from wattwert.fleet.pipeline import appraise_table
from wattwert.fleet.result import published
from wattwert.model.assumptions.method import Method
from wattwert.model.money import price_factor
from wattwert.places.areas import Areas
from wattwert.places.doubts import warnings_of
from wattwert.places.income import IS_FARM, municipal_incomes
from wattwert.places.placed import Extract
from wattwert.places.ranking import rank_of
from wattwert.places.result import PlaceResult
from wattwert.registers.register import reason_counts

ROW = "row_of_the_run"


@dataclass(frozen=True)
class PlaceRequest:
    method: Method[Any]
    year: int
    by: tuple[str, ...]
    prices: int | None
    multiplier_percent: float | None
    workers: int | None
    published: bool


def results(request: PlaceRequest, areas: Areas, extract: Extract | None) -> Iterator[PlaceResult]:
    """Without an extract of the user's files, the plants are the bundled estimate's."""
    method, year, workers = request.method, request.year, request.workers
    register = extract.register if extract else national_table.register(areas.keys)
    plants, matched = register.plants, extract.matched if extract else None
    counted = replace(register, plants=plants.with_row_index(ROW))
    fleet = appraise_register(
        method, counted, not extract, year, request.by, None, workers, None, matched, True
    )
    farms = plants.filter(IS_FARM.fill_null(True)).drop(AREA)
    incomes = municipal_incomes(
        fleet,
        areas,
        request.multiplier_percent,
        lambda other: (
            appraise_table(method, farms, other, workers, with_band=False, by_municipality=True).cells
        ),
    )
    if request.prices is not None:
        factor = price_factor(method.tables, year, request.prices, method.settings.future_inflation)
        fleet = in_prices_of(method, fleet, request.prices)
        incomes = [income.times(factor) for income in incomes]

    has_no_result = ~pl.col(ROW).is_in(fleet.plants[ROW].implode())
    tables = {
        "plants": areas.split(fleet.plants.drop(ROW)),
        "cells": areas.split(areas.numbered(fleet.cells)),
        "yearly_cells": areas.split(fleet.yearly_cells),
        "skipped": areas.split(fleet.skipped.with_columns(counted.plants.filter(has_no_result)[AREA])),
    }
    shared = {one.name: getattr(fleet, one.name) for one in fields(fleet)}
    warnings, metered = (
        warnings_of(areas, replace(fleet, published=request.published)),
        extract and extract.metered(areas, method.tables),
    )
    for area, (place, rows) in enumerate(zip(areas.places, areas.split(plants), strict=True)):
        own: dict[str, Any] = {name: table[area] for name, table in tables.items()}
        skipped = Counter(reason_counts(own["skipped"]) if len(own["skipped"]) else {})
        own["register"] = replace(register, plants=rows)
        if extract and metered:
            skipped += Counter(extract.skipped_beside(len(rows)))
            own["metered"] = metered[area]
        else:
            files = tuple(replace(file, rows=len(rows)) for file in register.files)
            own["register"] = replace(own["register"], rows_read=len(rows), files=files)
        result = PlaceResult(
            **shared | own,
            place=place,
            rank=rank_of(place, year),
            municipal_income=incomes[area],
            place_warnings=warnings[area],
            skipped_rows=dict(sorted(skipped.items(), key=lambda one: (-one[1], one[0]))),
        )
        yield published(result, bool(extract and extract.has_small_readings)) if request.published else result
