"""A place's result from the bundled table, kept in the cache."""

from dataclasses import asdict
from typing import Any

import polars as pl

from wattwert.cache import kept
from wattwert.flags import Notice
from wattwert.fleet.fleet_run import assumptions_of
from wattwert.fleet.national_run import is_standard
from wattwert.language import Message
from wattwert.places.finding import Place
from wattwert.places.income import MunicipalIncome
from wattwert.places.many import Places
from wattwert.places.ranking import Rank
from wattwert.places.result import PlaceResult
from wattwert.registers import Register
from wattwert.registers.plant_table import SKIPPED
from wattwert.registers.register import InputFile

AS_THEY_ARE = ("plants", "cells", "yearly_cells", "skipped", "skipped_rows")


def kept_result(places: Places, place: Place) -> PlaceResult:
    """As `places.result`. A result that rests on anything of the user's is not kept."""
    asked, method = places.request, places.request.method
    if places.files or asked.prices or asked.multiplier_percent or not is_standard(method, asked.year):
        return places.result(place)
    parts = kept("place", lambda: _parts(places.result(place)), method.name, asked.year, place.key)
    rows, files = parts["register"], tuple(InputFile(**file) for file in parts["files"])
    return PlaceResult(
        year=asked.year,
        method=method.name,
        by=asked.by,
        prices=None,
        estimate=True,
        settings=method.settings.model_dump(mode="json"),
        assumptions=assumptions_of(method),
        changed_settings=(),
        register=Register(rows, pl.DataFrame(schema=SKIPPED), len(rows), files, ()),
        tables=method.tables,
        has_municipalities=True,
        place=place,
        rank=parts["rank"] and Rank(**parts["rank"]),
        municipal_income=MunicipalIncome(**parts["income"]),
        place_warnings=tuple(Notice(code, Message(text, values)) for code, text, values in parts["warnings"]),
        **{name: parts[name] for name in AS_THEY_ARE},
    )


def _parts(result: PlaceResult) -> dict[str, Any]:
    return {name: getattr(result, name) for name in AS_THEY_ARE} | {
        "register": result.register.plants,
        "files": [*map(asdict, result.register.files)],
        "rank": result.rank and asdict(result.rank),
        "income": asdict(result.municipal_income),
        "warnings": [_taken_apart(one) for one in result.place_warnings],
    }


def _taken_apart(notice: Notice) -> tuple[str, str, dict[str, Any]]:
    """So that it can still be translated."""
    assert isinstance(notice.message, Message)
    return notice.code, notice.message.template, dict(notice.message.values)
