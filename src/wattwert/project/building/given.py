"""Yield, own use and price as the file gives them. `modelled` replaces what it leaves to the method."""

import numpy as np

from wattwert import finance
from wattwert.arrays import floats
from wattwert.language import _
from wattwert.model.assumptions.record import Assumption
from wattwert.model.energy import Generation
from wattwert.model.money import Money
from wattwert.model.payment.payment_rates import Payment
from wattwert.model.payment.prices import AgreedPrice, SavedFuel
from wattwert.model.payment.retail import RetailPrice
from wattwert.model.usage import UseByShare
from wattwert.project.building.cost_items import fuel_use
from wattwert.project.building.disclosure import Disclosure
from wattwert.project.building.rest_of_life import exact_age_years
from wattwert.project.building.yield_case import yield_factor
from wattwert.project.cases import Cases
from wattwert.project.schema import Project


def generation(cases: Cases) -> Generation:
    """NaN where the file gives only a site."""
    annual_kwh = cases.get("energy.annual_kwh")
    if annual_kwh is None:
        annual_kwh = cases.or_else("energy.full_load_hours", np.nan) * cases["capacity_kw"]
    return Generation(annual_kwh * yield_factor(cases), cases.or_else("energy.degradation", 0))


def own_use(cases: Cases) -> UseByShare:
    return UseByShare(cases.or_else("revenue.self_consumption_share", 0))


def payment(cases: Cases, money: Money) -> Payment:
    if heat := cases.project.heat:
        return SavedFuel(fuel_use(cases, "heat", heat), money)
    return AgreedPrice(
        eur_per_kwh=cases.or_else("revenue.price_eur_per_kwh", np.nan),
        growth=cases["revenue.price_growth"],
        years=cases.or_else("revenue.price_years", np.inf) - exact_age_years(cases.project),
        later_eur_per_kwh=cases.or_else("revenue.later_price_eur_per_kwh", np.nan),
    )


def retail_price(cases: Cases) -> RetailPrice:
    """A given price is that of year 0, so it rises with inflation and with its own escalation."""
    growth = finance.nominal_rate(cases["revenue.retail_escalation"], cases["finance.inflation"])
    return RetailPrice(cases.or_else("revenue.retail_price_eur_per_kwh", 0), growth=floats(growth))


def disclosure(project: Project) -> Disclosure:
    energy = project.energy
    if not energy.is_given or energy.degradation is not None:
        return Disclosure()
    no_ageing = Assumption("energy.degradation", 0.0, "default", _("A given yield does not age"))
    # Beside a site, the user may well expect the ageing of the model that the given yield replaces.
    return Disclosure(flags=("no_ageing",) if energy.has_site else (), assumptions=(no_ageing,))
