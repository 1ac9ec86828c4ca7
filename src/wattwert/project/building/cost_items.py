"""The costs of a project file as items for one plant, in prices of year 0."""

from dataclasses import replace
from typing import Any

import numpy as np

from wattwert.arrays import Floats, for_all
from wattwert.language import _
from wattwert.law.eeg.calendar import decimal_year
from wattwert.model.costs import CostItems, Purchase, RunningCost, SinglePayment
from wattwert.model.fuel import FuelUse
from wattwert.model.money import price_factor
from wattwert.project.building.battery_costs import battery_purchase, battery_upkeep, connection_charge
from wattwert.project.building.rest_of_life import age_years, exact_age_years, until_shut_down
from wattwert.project.building.retrofit import with_retrofit_costs
from wattwert.project.cases import Cases
from wattwert.project.schema.cost_keys import PricedFuel
from wattwert.project.schema.declaring import mismatch

DISMANTLING = _("Dismantling")


def cost_items(cases: Cases) -> CostItems:
    """The short keys become items too, so that there is one way to compute a cost."""
    project, fuel, age = cases.project, cases.project.fuel, age_years(cases.project)
    upkeep, charge = battery_upkeep(cases), connection_charge(cases)
    items = CostItems(
        purchases=tuple(replace(item, age_years=age) for item in _purchases(cases)),
        running=tuple(
            replace(item, age_years=exact_age_years(project)) for item in (*_running_costs(cases), *upkeep)
        ),
        single=tuple(replace(item, age_years=age) for item in (*_single_payments(cases), *charge)),
        battery=replace(battery_purchase(cases), age_years=age) if project.has_battery else None,
        fuel=fuel_use(cases, "fuel", fuel) if fuel else None,
    )
    if project.choices.retrofit:
        items = with_retrofit_costs(items, cases)
    return until_shut_down(items, project) if project.decommissioned else items


def price_level(cases: Cases) -> float:
    project = cases.project
    return price_factor(cases.tables, project.costs.price_year, project.price_year, project.finance.inflation)


def _amount(cases: Cases, stem: str, factor: Floats | float = 1.0) -> dict[str, Any]:
    """The `eur` or `share` of an item, from whichever of stem + eur, eur_per_kw and share is given. Empty if none."""
    if (share := cases.get(f"{stem}share")) is not None:
        return {"share": share * factor}
    if (eur_per_kw := cases.get(f"{stem}eur_per_kw")) is not None:
        return {"eur": eur_per_kw * cases["capacity_kw"] * price_level(cases) * factor}
    if (eur := cases.get(f"{stem}eur")) is not None:
        return {"eur": eur * price_level(cases) * factor}
    return {}


def _purchases(cases: Cases) -> list[Purchase]:
    found, factor = [], cases["costs.capex_factor"]
    if amount := _amount(cases, "costs.capex_", factor):
        if cases.project.battery and cases.project.battery.price_included:
            amount["eur"] = amount["eur"] - battery_purchase(cases).eur * price_level(cases) * factor
        found.append(Purchase(name=_("Investment"), **amount))
    for index, item in enumerate(cases.project.costs.investment):
        stem = f"costs.investment.{index}."
        found.append(
            Purchase(
                name=item.name,
                **_amount(
                    cases, stem, factor if item.share is None else 1.0
                ),  # a side cost follows the others
                escalation=cases[f"{stem}escalation"],
                life_years=cases.get(f"{stem}life_years"),
                has_residual_value=item.residual_value,
            )
        )
    return found


def _running_costs(cases: Cases) -> list[RunningCost]:
    found, factor, escalation = [], cases["costs.opex_factor"], cases["costs.opex_escalation"]
    if amount := _amount(cases, "costs.fixed_opex_", factor):
        found.append(RunningCost(name=_("Fixed running costs"), **amount, escalation=escalation))
    if (variable := cases["costs.variable_opex_eur_per_kwh"] * price_level(cases) * factor).any():
        found.append(
            RunningCost(
                name=_("Variable running costs"), kind="variable", eur_per_kwh=variable, escalation=escalation
            )
        )
    if (fee := cases["costs.marketing_eur_per_kwh"] * price_level(cases) * factor).any():
        found.append(
            RunningCost(
                name=_("Direct marketing"),
                kind="variable",
                eur_per_kwh=fee,
                only_on_feed_in=True,
                escalation=escalation,
            )
        )
    if "costs.grid_fee_eur_per_kw" in cases:
        found.append(_grid_fee(cases))
    for index, item in enumerate(cases.project.costs.running):
        stem = f"costs.running.{index}."
        per_kwh, of_revenue = cases.get(f"{stem}eur_per_kwh"), cases.get(f"{stem}revenue_share")
        found.append(
            RunningCost(
                name=item.name,
                kind="lease"
                if item.lease
                else "fixed"
                if per_kwh is None and of_revenue is None
                else "variable",
                **_amount(cases, stem if of_revenue is None else f"{stem}minimum_", factor),
                revenue_share=None if of_revenue is None else of_revenue * factor,
                eur_per_kwh=None if per_kwh is None else per_kwh * price_level(cases) * factor,
                escalation=cases[f"{stem}escalation"],
                first_year=cases[f"{stem}first_year"],
                last_year=cases[f"{stem}last_year"],
            )
        )
    return found


def _grid_fee(cases: Cases) -> RunningCost:
    """On the connection's power, or else the plant's. A plant without a date pays from its first year."""
    day, shared_kw = cases.project.commissioned, cases.get("connection.export_kw")
    if shared_kw is None and "capacity_kw" not in cases:
        raise mismatch("costs.grid_fee_eur_per_kw", "capacity_kw", is_needed=True)
    kw = cases["capacity_kw"] if shared_kw is None else shared_kw / cases["count"]
    first_year = for_all(1)
    if day:
        first_year = (
            cases["costs.grid_fee_from_year"] + 1 - decimal_year(np.array([day], "datetime64[D]")).item()
        )
    eur = cases["costs.grid_fee_eur_per_kw"] * kw * price_level(cases)
    return RunningCost(name=_("Grid fee for feeding in"), eur=eur, first_year=first_year)


def _single_payments(cases: Cases) -> list[SinglePayment]:
    found = []
    if amount := _amount(cases, "costs.grant_", factor=-1.0):
        found.append(SinglePayment(name=_("Grant"), kind="grant", **amount, year=for_all(0)))
    for index, item in enumerate(cases.project.costs.one_off):
        stem = f"costs.one_off.{index}."
        found.append(
            SinglePayment(
                name=item.name,
                kind="one_off",
                **_amount(cases, stem),
                escalation=cases[f"{stem}escalation"],
                year=cases[f"{stem}year"],
            )
        )
    if amount := _amount(cases, "costs.dismantling_"):
        found.append(
            SinglePayment(name=DISMANTLING, kind="dismantling", **amount, year=cases["lifetime_years"])
        )
    return found


def fuel_use(cases: Cases, table: str, fuel: PricedFuel) -> FuelUse:
    """The table `fuel` or `heat`, with its prices per kWh of fuel."""
    level, price = price_level(cases), cases.get(f"{table}.price_eur_per_kwh")
    per_kwh = level / cases.or_else(f"{table}.kwh_per_unit", 1)
    return FuelUse(
        efficiency=cases[f"{table}.efficiency"],
        price_eur_per_kwh=(cases[f"{table}.price_eur_per_unit"] if price is None else price) * per_kwh,
        escalation=cases[f"{table}.escalation"],
        price_path={year: later * per_kwh for year, later in fuel.price_path.items()},
        co2_kg_per_kwh=cases[f"{table}.co2_kg_per_kwh"],
        co2_price_eur_per_t=cases[f"{table}.co2_price_eur_per_t"] * level,
        co2_escalation=cases[f"{table}.co2_escalation"],
    )
