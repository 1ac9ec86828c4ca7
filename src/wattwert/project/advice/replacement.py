"""The new plant that could take a running one's place, as a project with typical costs."""

import re
from collections.abc import Iterator
from datetime import date
from typing import Any

from wattwert.model.assumptions.cost_tables import segment_of_plant
from wattwert.model.assumptions.typical_costs import typical_table
from wattwert.model.figures.figure import known
from wattwert.model.money import grown
from wattwert.model.settings import CalibratedSettings
from wattwert.project.building import given
from wattwert.project.building.power_tariff import bands_of
from wattwert.project.building.retrofit import load_kwh
from wattwert.project.cases import POWER_PRICES, Cases, years_between
from wattwert.project.evaluation import BaseCase
from wattwert.project.schema import Project
from wattwert.project.schema.plant_keys import SITE_KEYS
from wattwert.project.schema.tariff_keys import TariffKeys

NEW_TURBINE_KW = 5500.0  # about the mean of 2025
OLD_TURBINES_FOR_A_NEW_ONE = 3
LARGEST_UNSTATED_ROOF_KW = 100  # above that, a plant without a mounting is not taken to have a load on site
# From the decision to the start, for permit, auction and building. These are our judgement.
LEAD_MONTHS = {"roof": 0, "pv": 18, "wind": 48}
KEPT_OF_SITE = {*SITE_KEYS, "longitude", "mounting", "azimuth_deg", "tilt_deg", "layout"}
KEPT_OF_LOAD = {"load_kwh", "load_profile", "load_file", "heat_pump_kwh"}
# Both plants meet the same market and the same rules.
KEPT_OF_REVENUE = {
    "retail_escalation",
    "price_case",
    "outlook",
    "market_price_factor",
    "pv_market_value_eur_per_kwh",
    "wind_market_value_eur_per_kwh",
    "law",
    "bill_from",
    "negative_prices",
    "smart_meter_year",
}
KEPT_OF_COSTS = {
    "add_vat",
    "near_dwellings",
    "grid_fee_eur_per_kw",
    "grid_fee_from_year",
    "unpaid_curtailment_share",
    "unpaid_curtailment_years",
}


def is_roof(project: Project) -> bool:
    mounting, is_small = project.energy.mounting, known(project.capacity_kw) <= LARGEST_UNSTATED_ROOF_KW
    return project.technology == "pv" and (mounting == "building" or (mounting is None and is_small))


def could_serve_load(project: Project) -> bool:
    return bool(project.has_load or (is_roof(project) and load_kwh(project)))


def new_terms(base: BaseCase) -> dict[str, Any]:
    """The `new_` keys of [choices], with their defaults filled in."""
    project, settings = base.project, CalibratedSettings.model_validate({})
    is_repowered = project.technology == "wind" and project.energy.has_site
    capacity_kw = project.choices.new_capacity_kw or (
        NEW_TURBINE_KW if is_repowered else known(project.capacity_kw)
    )
    is_quick = (
        is_roof(project) or project.energy.mounting == "plug_in"
    ) and capacity_kw <= LARGEST_UNSTATED_ROOF_KW
    typical = {
        "new_capacity_kw": capacity_kw,
        "new_count": max(project.count // OLD_TURBINES_FOR_A_NEW_ONE, 1) if is_repowered else project.count,
        "new_lifetime_years": getattr(settings, f"{project.technology}_lifetime_years"),
        "new_capex_eur_per_kw": _typical_costs(base, capacity_kw)["capex_eur_per_kw"],
        "new_lead_months": LEAD_MONTHS["roof" if is_quick else project.technology],
    }
    return typical | project.choices.model_dump(include=set(typical), exclude_none=True)


def new_projects(base: BaseCase, day: date) -> Iterator[dict[str, Any]]:
    """It starts on `day`, under the EEG and with the award of the newest round by then.

    A roof comes with own use and with full feed-in. Without a site, it gets the old plant's full-load hours.
    """
    project, terms, today = base.project, new_terms(base), known(base.project.valued_on)
    energy = project.energy.model_dump(include=KEPT_OF_SITE, exclude_none=True)
    if not project.energy.has_site:
        energy["full_load_hours"] = base.ledger.plants.generation.annual_kwh.item() / known(
            project.capacity_kw
        )
    kept = KEPT_OF_REVENUE | ({"price_growth"} if project.gets_eeg_payment else set())  # else a contract's
    revenue = project.revenue.model_dump(include=kept, exclude_unset=True, exclude_none=True)
    revenue[f"{project.technology}_award_lag_months"] = 0
    new = {
        "name": project.name,
        "technology": project.technology,
        "capacity_kw": terms["new_capacity_kw"],
        "count": terms["new_count"],
        "lifetime_years": terms["new_lifetime_years"],
        "commissioned": day,
        "price_year": day.year,
        "energy": energy,
        "costs": _typical_costs(base, terms["new_capacity_kw"])
        | {"capex_eur_per_kw": terms["new_capex_eur_per_kw"], "price_year": today.year}
        | project.costs.model_dump(include=KEPT_OF_COSTS, exclude_unset=True, exclude_none=True),
        "finance": project.finance.model_dump(exclude_unset=True, exclude_none=True),
        "revenue": revenue,
    }
    if could_serve_load(project):
        load = project.hourly.model_dump(include=KEPT_OF_LOAD, exclude_none=True) if project.hourly else {}
        load |= {"load_kwh": load_kwh(project)} if load_kwh(project) else {}
        if project.hourly and project.energy.mounting == "plug_in":
            load["inverter_kw"] = project.hourly.inverter_kw
        car = {"car": project.car.model_dump(exclude_unset=True, exclude_none=True)} if project.car else {}
        yield new | car | {"hourly": load | _tariff(base, day), "revenue": revenue | _retail_price(base, day)}
    if is_roof(project):
        yield new | {"revenue": revenue | {"feed_in": "full"}}
    elif not could_serve_load(project):
        yield new | {"revenue": revenue | _retail_price(base, day)}


def _typical_costs(base: BaseCase, capacity_kw: float) -> dict[str, Any]:
    """In the prices of `valued_on`."""
    project = base.project
    segment = segment_of_plant(project.technology, capacity_kw, project.energy.mounting)
    return typical_table(base.tables, segment, known(project.valued_on).year, project.finance.inflation)


def _retail_price(base: BaseCase, day: date) -> dict[str, float]:
    """The file's price of power, as it has become by that day."""
    price = base.ledger.plants.retail_price
    if base.project.revenue.retail_price_eur_per_kwh is None or price.given_eur_per_kwh is None:
        return {}
    return {"retail_price_eur_per_kwh": price.given_eur_per_kwh.item() * _rise(base, day)}


def _tariff(base: BaseCase, day: date) -> dict[str, Any]:
    """The site's tariff, with its given and its assumed prices as they have become by that day."""
    hourly = base.project.hourly
    if not (hourly and hourly.has_tariff):
        return {}
    cases, rise = Cases.of(base.project, base.tables), _rise(base, day)
    kept = {*TariffKeys.model_fields} - {"peak_foresight"}  # the new plant has no battery
    kept |= {"price_file"} if hourly.tariff == "dynamic" else set()
    tariff = hourly.model_dump(include=kept, exclude_unset=True, exclude_none=True)
    assumed = {one.key: one.value for one in base.disclosure.assumptions}
    for name in kept:
        if re.fullmatch(POWER_PRICES, key := f"hourly.{name}"):
            price = cases[key].item() if key in cases else assumed.get(key)
            tariff |= {name: price * rise} if isinstance(price, float) else {}
    for written, band in zip(tariff.get("grid_fee", ()), bands_of(cases, hourly), strict=True):
        written["price_eur_per_kwh"] = band.price_eur_per_kwh * rise
    return tariff


def _rise(base: BaseCase, day: date) -> float:
    """The price of power on that day, against that of `valued_on`."""
    growth = given.retail_price(Cases.of(base.project, base.tables)).growth
    return float(grown(growth, years_between(known(base.project.valued_on), day)).item())
