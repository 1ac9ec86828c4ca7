"""Meißner's results for one plant. The gain is undiscounted, and the two returns are not an IRR."""

import numpy as np

from wattwert import units
from wattwert.arrays import Floats, floats
from wattwert.finance.shapes import ratio
from wattwert.language import _
from wattwert.model.figures.figure import Figure, known
from wattwert.model.fuel import KG_PER_TONNE
from wattwert.model.solar_heat.plant import SolarHeatPlant


def investment(plant: SolarHeatPlant) -> Floats:
    """I, per m²."""
    return plant.collector.investment(plant.life_years)


def heat(plant: SolarHeatPlant) -> Floats:
    """Q(n), per m²."""
    return plant.collector.heat(plant.life_years)


def savings(plant: SolarHeatPlant) -> Floats:
    """S(n), per m²."""
    return plant.collector.savings(plant.life_years)


def gain(plant: SolarHeatPlant) -> Floats:
    """G(n), per m²."""
    return plant.collector.gain(plant.life_years)


def plain_payback_years(plant: SolarHeatPlant) -> Floats:
    """Price and overhaul over the first year's saving."""
    return ratio(plant.net_price_eur_per_m2 * (1 + plant.overhaul_share), plant.collector.saving_eur)


def cooling_price(plant: SolarHeatPlant) -> Floats:
    """The price of the heat that saves one kWh of power."""
    return np.where(plant.cooling_share > 0, investment(plant) / heat(plant) / plant.power_per_heat, np.nan)


def fuel_saved_kwh(plant: SolarHeatPlant) -> Floats:
    return plant.area_m2 * heat(plant) * (1 - plant.cooling_share) / plant.boiler_efficiency


def power_saved_kwh(plant: SolarHeatPlant) -> Floats:
    return plant.area_m2 * heat(plant) * plant.cooling_share * plant.power_per_heat


def co2_saved_t(plant: SolarHeatPlant) -> Floats:
    saved_kwh = plant.area_m2 * heat(plant) * (1 - plant.cooling_share) + power_saved_kwh(plant)
    return saved_kwh * plant.co2_kg_per_kwh / KG_PER_TONNE


def loan_shortfall_eur(plant: SolarHeatPlant) -> Floats:
    """What the owner has to add in the years whose saving does not cover the instalment."""
    short_eur = np.maximum(plant.debt(known(plant.loan)).service - plant.yearly_saving_eur, 0)
    return floats((short_eur * (np.diff(plant.collector.year_ends, axis=0) > 0)).sum(axis=0))


def loan_left_eur(plant: SolarHeatPlant) -> Floats:
    is_running = np.diff(plant.collector.year_ends, axis=0) > 0
    return floats(np.where(is_running, plant.debt(known(plant.loan)).closing, np.inf).min(axis=0))


PLANT_FIGURES: dict[str, Figure[SolarHeatPlant]] = {
    "net_investment_eur_per_m2": Figure(_("Net investment per m²"), units.EUR_PER_M2, "lower", investment),
    "net_investment_eur": Figure(
        _("Net investment"), units.EUR, "lower", lambda plant: plant.net_investment_eur
    ),
    "heat_kwh_per_m2": Figure(_("Heat over the life per m²"), units.KWH_PER_M2, "higher", heat),
    "heat_kwh": Figure(
        _("Heat over the life"), units.KWH, "higher", lambda plant: plant.area_m2 * heat(plant)
    ),
    "first_year_saving_eur": Figure(
        _("Saving in year 1"), units.EUR, "higher", lambda plant: plant.area_m2 * plant.collector.saving_eur
    ),
    "first_year_running_cost_eur": Figure(
        _("Running cost in year 1"),
        units.EUR,
        "lower",
        lambda plant: plant.area_m2 * plant.collector.running_cost_eur,
    ),
    "savings_eur_per_m2": Figure(_("Savings per m²"), units.EUR_PER_M2, "higher", savings),
    "savings_eur": Figure(_("Savings"), units.EUR, "higher", lambda plant: plant.area_m2 * savings(plant)),
    "gain_eur_per_m2": Figure(_("Gain per m²"), units.EUR_PER_M2, "higher", gain),
    "gain_eur": Figure(
        _("Gain after Meißner"), units.EUR, "higher", lambda plant: plant.area_m2 * gain(plant)
    ),
    "payback_years": Figure(
        _("Payback after Meißner"), units.YEARS, "lower", lambda plant: plant.collector.payback_years()
    ),
    "plain_payback_years": Figure(
        _("Plain payback after Meißner"), units.YEARS, "lower", plain_payback_years
    ),
    "roi": Figure(
        _("ROI (gain / investment)"),
        units.RATIO,
        "higher",
        lambda plant: plant.collector.per_euro(gain(plant)),
    ),
    "reinvested_roi": Figure(
        _("ROI with savings reinvested"),
        units.RATIO,
        "higher",
        lambda plant: plant.collector.per_euro(plant.collector.reinvested_gain()),
    ),
    "return_on_gain": Figure(
        _("Return on the gain"),
        units.RATE,
        "higher",
        lambda plant: plant.collector.yearly_return(gain(plant)),
    ),
    "return_on_investment": Figure(
        _("Return on the investment"),
        units.RATE,
        "higher",
        lambda plant: plant.collector.yearly_return(savings(plant)),
    ),
    "heat_price_eur_per_kwh": Figure(
        _("Solar heat price"), units.CT_PER_KWH, "lower", lambda plant: investment(plant) / heat(plant)
    ),
    "cooling_price_eur_per_kwh": Figure(_("Solar cooling price"), units.CT_PER_KWH, "lower", cooling_price),
    "fuel_saved_kwh": Figure(_("Fuel saved"), units.KWH, "higher", fuel_saved_kwh),
    "fuel_saved_units": Figure(
        _("Amount of fuel saved"),
        units.COUNT,
        "higher",
        lambda plant: fuel_saved_kwh(plant) / plant.fuel_kwh_per_unit,
    ),
    "power_saved_kwh": Figure(_("Power saved"), units.KWH, "higher", power_saved_kwh),
    "co2_saved_t": Figure(_("CO₂ avoided"), units.TONNES, "higher", co2_saved_t),
}
LOAN_FIGURES: dict[str, Figure[SolarHeatPlant]] = {
    "loan_eur": Figure(_("Loan"), units.EUR, "lower", lambda plant: plant.debt(known(plant.loan)).principal),
    "first_instalment_eur": Figure(
        _("First instalment"), units.EUR, "lower", lambda plant: plant.debt(known(plant.loan)).service[0]
    ),
    "loan_shortfall_eur": Figure(
        _("Instalments not covered by savings"), units.EUR, "lower", loan_shortfall_eur
    ),
    "loan_left_eur": Figure(_("Debt left at the end"), units.EUR, "lower", loan_left_eur),
}


def meissner_figures(plant: SolarHeatPlant) -> dict[str, Figure[SolarHeatPlant]]:
    return PLANT_FIGURES | (LOAN_FIGURES if plant.loan else {})


def meissner_years(plant: SolarHeatPlant) -> dict[str, Floats]:
    """Savings against capital, and the loan, for the years from 1."""
    ends = plant.collector.year_ends[1:]
    yearly = {
        "saving_eur": plant.yearly_saving_eur,
        "total_savings_eur": plant.area_m2 * plant.collector.savings(ends),
        "capital_eur": plant.area_m2 * plant.collector.capital(ends),
    }
    if plant.loan:
        instalment_eur = plant.debt(plant.loan).service
        yearly["instalment_eur"] = instalment_eur
        yearly["saving_after_instalment_eur"] = plant.yearly_saving_eur - instalment_eur
    return yearly
