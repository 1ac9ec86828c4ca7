"""The new plant that could take a running one's place, as a project with typical costs."""

from typing import Any

import numpy as np

from wattwert.arrays import Floats, Ints, floats
from wattwert.data import Tables
from wattwert.model.assumptions import cost_tables
from wattwert.model.assumptions.rows import LARGEST_ASSUMED_ROOF_KW
from wattwert.model.figures.figure import known
from wattwert.model.money import consumer_prices
from wattwert.model.settings import CalibratedSettings
from wattwert.project.schema import Project
from wattwert.project.schema.plant import SITE_KEYS

NEW_TURBINE_KW = 5500.0  # about the mean of 2025
OLD_TURBINES_FOR_A_NEW_ONE = 3
KEPT_OF_SITE = (*SITE_KEYS, "longitude", "mounting", "azimuth_deg", "tilt_deg", "layout")
KEPT_OF_REVENUE = (
    "retail_price_eur_per_kwh",
    "retail_escalation",
    "price_case",
    "market_price_factor",
    "pv_market_value_eur_per_kwh",
    "wind_market_value_eur_per_kwh",
    "law",
)


def new_terms(project: Project, tables: Tables) -> dict[str, Any]:
    """The `new_` keys of [choices], with their defaults filled in."""
    is_repowered = project.technology == "wind" and project.energy.has_site
    given, settings = project.choices, CalibratedSettings.model_validate({})
    capacity_kw = given.new_capacity_kw or (NEW_TURBINE_KW if is_repowered else project.capacity_kw)
    typical = {
        "new_capacity_kw": capacity_kw,
        "new_count": max(project.count // OLD_TURBINES_FOR_A_NEW_ONE, 1) if is_repowered else project.count,
        "new_lifetime_years": getattr(settings, f"{project.technology}_lifetime_years"),
        "new_capex_eur_per_kw": cost_tables.series(tables, "capex", "capex_eur_per_kw")
        .take(_cell(project, capacity_kw))
        .item(),
    }
    return typical | given.model_dump(include=set(typical), exclude_none=True)


def new_project(project: Project, tables: Tables, hours: float, load_kwh: float | None) -> dict[str, Any]:
    """It starts on `valued_on`, under the EEG and with the award of the newest round by then.

    Without a site, it gets the old plant's full-load `hours`.
    """
    terms = new_terms(project, tables)
    cell = _cell(project, terms["new_capacity_kw"])
    running = cost_tables.running_costs(tables, "opex", cell, consumer_prices(tables))[0]
    energy = project.energy.model_dump(include=set(KEPT_OF_SITE), exclude_none=True)
    revenue = project.revenue.model_dump(include=set(KEPT_OF_REVENUE), exclude_unset=True, exclude_none=True)
    later = {"name": "From year 11", "first_year": 11}
    return {
        "technology": project.technology,
        "capacity_kw": terms["new_capacity_kw"],
        "count": terms["new_count"],
        "lifetime_years": terms["new_lifetime_years"],
        "commissioned": project.valued_on,
        "energy": energy if project.energy.has_site else energy | {"full_load_hours": hours},
        "costs": {
            "capex_eur_per_kw": terms["new_capex_eur_per_kw"],
            "fixed_opex_eur_per_kw": running.early_eur_per_kw.item(),
            "variable_opex_eur_per_kwh": running.early_eur_per_kwh.item(),
            "running": [
                {"name": "Land", "revenue_share": running.lease_share.item()},
                later | {"eur_per_kw": _rise(running.early_eur_per_kw, running.late_eur_per_kw)},
                later | {"eur_per_kwh": _rise(running.early_eur_per_kwh, running.late_eur_per_kwh)},
            ],
        },
        "finance": project.finance.model_dump(exclude_none=True),
        "revenue": revenue | {f"{project.technology}_award_lag_months": 0},
        "hourly": load_kwh and {"load_kwh": load_kwh},
    }


def _rise(early: Floats, late: Floats) -> float:
    return max(float((late - early).item()), 0.0)


def _cell(project: Project, capacity_kw: float | None) -> Ints:
    mounting = project.energy.mounting
    is_roof = (
        mounting not in ("ground", "other") if mounting else (capacity_kw or 0) <= LARGEST_ASSUMED_ROOF_KW
    )
    on_roof, is_plug_in = np.array([[is_roof], [mounting == "plug_in"]])
    segment = cost_tables.segment_of(project.technology, floats(capacity_kw).reshape(1), on_roof, is_plug_in)
    return cost_tables.cell_of(segment, np.array([known(project.valued_on).year]))
