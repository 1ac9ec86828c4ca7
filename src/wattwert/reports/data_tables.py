"""A result's figures as tables of unrounded numbers, for CSV and Excel. The first is the main one."""

from dataclasses import asdict
from typing import Any

import polars as pl

from wattwert.eeg_flows import FlowsResult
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
    if isinstance(result, FlowsResult):
        return _of_flows(result)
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


def _of_flows(result: FlowsResult) -> dict[str, pl.DataFrame]:
    """The main table has a row for each technology and each payer."""
    rows = [asdict(one) for one in result.received]
    rows += [{"payer": one.payer, "paid_in_eur": one.eur, "basis": one.basis} for one in result.paid_in]
    sums = dict.fromkeys(("energy_kwh", "paid_eur", "net_support_eur", "paid_in_eur"), pl.Float64)
    summary = pl.DataFrame(rows, {"technology": pl.String, "payer": pl.String, **sums, "basis": pl.String})
    regions = {"state": result.states, "district": result.districts}
    return {"summary": summary} | {
        level: table.rename({"key": level, "population": "people", "net_eur": "net_flow_eur"})
        for level, table in regions.items()
    }


def _flat(records: list[dict[str, Any]]) -> pl.DataFrame:
    nested = {key for record in records for key, value in record.items() if isinstance(value, dict | list)}
    return pl.DataFrame(
        [{k: v for k, v in r.items() if k not in nested} for r in records], infer_schema_length=None
    )
