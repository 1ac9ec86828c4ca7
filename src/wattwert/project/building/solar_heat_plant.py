"""The table [solar_heat] as `Plants`."""

import numpy as np

from wattwert.model.assumptions.record import from_table
from wattwert.model.money import Money
from wattwert.model.plants import Plants
from wattwert.model.solar_heat import HeatLoan, SolarHeatPlant
from wattwert.model.timeline import Timeline
from wattwert.project.building.disclosure import Disclosure
from wattwert.project.cases import Cases
from wattwert.project.schema.solar_heat_keys import PRESET_KEYS, SolarHeat

AS_WRITTEN = (
    "area_m2",
    "vat",
    "subsidy_share",
    "subsidy_eur_per_m2",
    "tax_relief_share",
    "depreciation_years",
    "running_cost_share",
    "overhaul_share",
    "overhaul_year",
    "price_rise",
    "co2_kg_per_kwh",
    "cooling_share",
    "cooling_running_cost_share",
)


def plants_of(
    cases: Cases, written: SolarHeat, timeline: Timeline, money: Money
) -> tuple[Plants, Disclosure]:
    presets = {key: written.preset(key) for key in PRESET_KEYS if f"solar_heat.{key}" not in cases}
    kwh_per_unit = cases.or_else("solar_heat.fuel_kwh_per_unit", np.nan)
    fuel_price = cases.get("solar_heat.fuel_price_eur_per_kwh")
    buys_chiller = (cases["solar_heat.cooling_share"] > 0) & (written.chiller == "new")
    plant = SolarHeatPlant(
        **{key: cases[f"solar_heat.{key}"] for key in AS_WRITTEN},
        **{key: cases.or_else(f"solar_heat.{key}", presets.get(key, np.nan)) for key in PRESET_KEYS},
        owner=written.owner,
        net_price_eur_per_m2=cases["solar_heat.capex_eur_per_m2"]
        + buys_chiller * cases["solar_heat.chiller_eur_per_m2"],
        fuel_price_eur_per_kwh=cases["solar_heat.fuel_price_eur_per_unit"] / kwh_per_unit
        if fuel_price is None
        else fuel_price,
        fuel_kwh_per_unit=kwh_per_unit,
        power_per_heat=cases["solar_heat.solar_chiller_cop"] / cases["solar_heat.electric_chiller_cop"],
        power_price_eur_per_kwh=cases.or_else("solar_heat.power_price_eur_per_kwh", 0),
        loan=_loan(cases, written),
        life_years=timeline.life_years,
        interest=money.nominal_rate,
        inflation=money.inflation,
    )
    plants = Plants(
        technology=cases.project.technology,
        capacity_kw=cases.or_else("capacity_kw", np.nan),
        count=cases["count"],
        timeline=timeline,
        money=money,
        generation=plant.generation(),
        payment=plant.payment(),
        costs=plant.costs(),
        solar_heat=plant,
    )
    looked_up = (
        from_table(f"solar_heat.{key}", value, "solar_heat_presets") for key, value in presets.items()
    )
    return plants, Disclosure(assumptions=tuple(looked_up))


def _loan(cases: Cases, written: SolarHeat) -> HeatLoan | None:
    if written.loan_interest is None:
        return None
    return HeatLoan(
        amount_eur=cases.get("solar_heat.loan_eur"),
        interest=cases["solar_heat.loan_interest"],
        first_repayment=cases["solar_heat.loan_repayment"],
        is_annuity=written.loan_form == "annuity",
    )
