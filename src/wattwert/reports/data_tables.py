"""A result's figures as tables of unrounded numbers, for CSV and Excel. The first is the main one."""

from dataclasses import asdict
from typing import Any

import polars as pl

from wattwert.fleet import FleetResult
from wattwert.places import PlaceResult
from wattwert.project import Risk, Sensitivity
from wattwert.reports.model import Reportable


def data_tables(result: Reportable) -> dict[str, pl.DataFrame]:
    if isinstance(result, FleetResult):
        groupings = ("state", "district", "size_class", "commissioning_year", "mounting")
        return {
            "summary": result.summary,
            **(_of_place(result) if isinstance(result, PlaceResult) else {}),
            **{column: result.groups(column) for column in groupings},
            "years": result.years,
        } | (
            {}
            if isinstance(result, PlaceResult)
            else {"state_shares": result.state_shares, "correlations": result.correlations}
        )
    plain = result.to_dict()
    if isinstance(result, Sensitivity):
        return {
            "summary": _flat(plain["tornado"])
            if plain["tornado"]
            else pl.DataFrame(plain["results"] | plain["values"]).select(
                *plain["values"], pl.exclude(*plain["values"])
            )
        }
    if isinstance(result, Risk):
        spreads = [{"result": name} | spread for name, spread in plain["spreads"].items()]
        return {"summary": _flat(spreads), "drivers": _flat(plain["drivers"])}
    main = next(
        (key for key in ("cash_flow", "projects", "groups", "details", "totals") if key in plain), None
    )
    return {"summary": _flat(plain[main] if main else [plain])}


def _of_place(result: PlaceResult) -> dict[str, pl.DataFrame]:
    return {
        "larger_plants": result.larger_plants,
        "support_ends": result.support_ends,
        "municipal_income": pl.DataFrame([asdict(result.municipal_income)]),
    }


def _flat(records: list[dict[str, Any]]) -> pl.DataFrame:
    nested = {key for record in records for key, value in record.items() if isinstance(value, dict | list)}
    return pl.DataFrame(
        [{k: v for k, v in r.items() if k not in nested} for r in records], infer_schema_length=None
    )
