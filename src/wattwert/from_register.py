"""One plant of a register as a project file, with all that a fleet assumes about it written out."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from wattwert.arrays import for_all
from wattwert.data import BUNDLED
from wattwert.energy.sites import locate, postcode_by_key
from wattwert.errors import InputError
from wattwert.fleet import appraise_fleet
from wattwert.fleet.building import plants_of
from wattwert.language import _
from wattwert.model.assumptions.catalogue import choose
from wattwert.model.assumptions.method import Method
from wattwert.model.assumptions.plant_yields import settle_yield
from wattwert.model.assumptions.rows import legal_facts, with_gaps_filled
from wattwert.model.assumptions.typical_costs import as_table
from wattwert.model.plants import Plants
from wattwert.model.usage import UseByShare
from wattwert.project.project_file import as_toml
from wattwert.registers import read_plants

Table = dict[str, Any]
OF_ENERGY = {
    "pv": ("annual_kwh", "mounting", "azimuth_deg", "tilt_deg", "layout", "feed_in_cap"),
    "wind": ("annual_kwh", "hub_height_m", "rotor_diameter_m", "turbine_type"),
}
OF_REVENUE = ("tariff_eur_per_kwh", "award_eur_per_kwh", "award_number")
MIDDLE_STATE = "HE"  # for PV without a site, its sunshine is near Germany's mean
COMMENTS = {
    "energy": "Better than the model: give the meter's mean year as annual_kwh, and remove basis and the site.",
    "costs": "Typical costs, in prices of the first year. No register has the real ones, so put in yours.",
    "finance": "The federal bond yield of the time, plus the usual premium.",
    "revenue": "The EEG payment follows from size and date.",
}


@dataclass(frozen=True)
class PlantAsProject:
    text: str
    fleet_npv_eur: float  # as the file has it, or else as a fleet with default settings gives it


def plant_as_project(source: Path, plant_id: str) -> PlantAsProject:
    plants = read_plants(source).plants
    rows = plants.filter(pl.any_horizontal(pl.col("id", "eeg_number", "eeg_key") == plant_id.strip()))
    if len(rows) != 1:
        message = _(
            "{path} has {count} plants with the id {id!r}. Give one from its column id.",
            path=source,
            count=len(rows),
            id=plant_id,
        )
        raise InputError(message, "id")
    fleet = appraise_fleet(rows)
    if fleet.plants.is_empty():
        raise InputError(
            _("That plant cannot be appraised: {detail}", detail=fleet.skipped["detail"][0]), "id"
        )
    text = as_toml(_plain(_keys(choose("calibrated", None, BUNDLED), rows)), COMMENTS)
    return PlantAsProject(text, _stored_npv_eur(source, rows) or fleet.plants["npv_eur"][0])


def _stored_npv_eur(source: Path, rows: pl.DataFrame) -> float | None:
    if source.suffix != ".parquet" or not {"id", "npv_eur"} <= set(
        pl.scan_parquet(source, glob=False).collect_schema()
    ):
        return None
    stored = pl.scan_parquet(source, glob=False).filter(id=rows["id"][0]).select("npv_eur").collect()
    return stored.item() if len(stored) == 1 else None


def _keys(method: Method[Any], given: pl.DataFrame) -> Table:
    rows, _flags = with_gaps_filled(locate(given))
    row = rows.row(0, named=True)
    if with_gaps_filled(rows.with_columns(pl.when(False).then("feed_in")))[0]["feed_in"][0] == row["feed_in"]:
        row["feed_in"] = None  # a project assumes the same
    technology = row["technology"]
    plants, raised = plants_of(method, technology, rows)
    flags = {name for name, holds in raised.items() if holds.any()}
    closed = min(filter(None, [row["decommissioned"], row["paused_since"]]), default=None)
    unused = [
        *_replaced(method, rows),
        *(["feed_in_cap"] if row["annual_kwh"] else []),
    ]  # a metered yield has its cap in it
    return {
        "name": str(row["id"] or row["eeg_number"] or row["eeg_key"])[:200],
        "technology": technology,
        "capacity_kw": row["capacity_kw"],
        "count": row["count"] if row["count"] > 1 else None,
        "lifetime_years": int(plants.timeline.life_years[0]),
        "commissioned": row["commissioned"],
        "decommissioned": closed,
        "energy": {
            **_site(given, row),
            **{name: row[name] for name in OF_ENERGY[technology] if name not in unused},
            "basis": None if row["annual_kwh"] else "fleet",
        },
        "costs": as_table(plants.costs, plants.capacity_kw.item()),
        "finance": {
            "discount_rate": plants.money.nominal_rate,
            "basis": "nominal",
            "inflation": plants.money.inflation,
            "past_inflation": "recorded",
        },
        "revenue": _revenue(plants, row, flags),
    }


def _replaced(method: Method[Any], rows: pl.DataFrame) -> list[str]:
    """A tower or rotor that does not fit the rest. A fleet takes a typical one, where a project would refuse it."""
    if rows["technology"][0] != "wind":
        return []
    used = settle_yield(method, legal_facts("wind", rows), rows, for_all(1), None).hardware
    return [
        name for name in ("hub_height_m", "rotor_diameter_m") if abs((rows[name][0] or 0) - used[name][0]) > 1
    ]


def _site(given: pl.DataFrame, row: Mapping[str, Any]) -> Table:
    """In the order in which a fleet looks for it."""
    if row["postcode"] and row["site_flag"] != "unknown_postcode":
        return {"postcode": row["postcode"], "state": given["state"][0] and row["state"]}
    if row["latitude"] is not None:
        return {name: row[name] for name in ("latitude", "longitude", "state")}
    return {"postcode": postcode_by_key(given)[0], "state": row["state"] or MIDDLE_STATE}


def _revenue(plants: Plants, row: Mapping[str, Any], flags: set[str]) -> Table:
    """A project assumes no battery, so the share that goes with one is written out."""
    found = {name: row[name] for name in OF_REVENUE}
    if row["eeg_commissioned"] != row["commissioned"]:
        found["eeg_commissioned"] = row["eeg_commissioned"]
    if row["claims_support"] is False:
        found["claims_support"] = False
    if row["technology"] == "wind":
        is_used = flags.isdisjoint(("site_quality_implausible", "site_quality_below_60"))
        return found | {"site_quality_percent": row["site_quality_percent"] if is_used else None}
    has_share = plants.costs.battery and isinstance(plants.own_use, UseByShare)
    return found | {
        "eeg_capacity_kw": row["eeg_capacity_kw"]
        if (row["eeg_capacity_kw"] or 0) > row["capacity_kw"]
        else None,
        "feed_in": row["feed_in"],
        "self_consumption_share": getattr(plants.own_use, "share", None) if has_share else None,
        "grandfathered_2012": "grandfathering_assumed" in flags or None,
    }


def _plain(value: Any) -> Any:
    """Without empty keys, and with arrays as numbers of ten digits."""
    if isinstance(value, dict):
        return {key: _plain(inner) for key, inner in value.items() if inner is not None}
    if isinstance(value, list):
        return [*map(_plain, value)]
    if isinstance(value, np.ndarray | float):
        return json.loads(f"{np.asarray(value).item():.10g}")
    return value
