"""The formulas that several figures share, or that take more than a line. Each gives one value a plant."""

from typing import cast

import numpy as np

from wattwert import finance
from wattwert.arrays import Bools, Floats, floats
from wattwert.finance import debt
from wattwert.model.costs import CostLine, total_real_eur
from wattwert.model.figures.figure import known
from wattwert.model.ledger import Ledger
from wattwert.model.money import grown
from wattwert.model.payment.prices import SavedFuel


def nominal_present_value(ledger: Ledger, nominal: Floats) -> Floats:
    """The sum of amount_t / (1 + nominal rate)^t."""
    return floats(finance.npv(ledger.plants.money.nominal_rate, nominal.T))


def _at_even_inflation(ledger: Ledger, real: Floats) -> Floats:
    """The real rate takes out a constant inflation. What recorded prices rose beyond that stays in the amounts."""
    money, timeline = ledger.plants.money, ledger.plants.timeline
    if money.record is None:
        return real
    return real * (money.price_index(timeline) / grown(money.inflation, timeline.year))[: len(real)]


def real_present_value(ledger: Ledger, real: Floats) -> Floats:
    """The sum of amount_t / (1 + real rate)^t, for amounts in prices of year 0."""
    return floats(finance.npv(ledger.plants.money.real_rate, _at_even_inflation(ledger, real).T))


def levelised_nominal(ledger: Ledger, nominal_eur: Floats) -> Floats:
    """The fixed price per kWh with the same present value."""
    return floats(finance.lcoe(ledger.plants.money.nominal_rate, nominal_eur.T, ledger.energy_kwh.T))


def levelised_real(ledger: Ledger, real_eur: Floats) -> Floats:
    """The price per kWh of year 0 that, rising with inflation, has the same present value."""
    real_eur = _at_even_inflation(ledger, real_eur)
    return floats(finance.lcoe(ledger.plants.money.real_rate, real_eur.T, ledger.energy_kwh.T))


def real_annuity(ledger: Ledger, real: Floats) -> Floats:
    """The constant real amount a year with the same present value."""
    plants = ledger.plants
    factor = finance.annuity_factor(plants.money.real_rate, plants.timeline.life_years)
    return floats(real_present_value(ledger, real) * factor)


def rate_of_return(flows_eur: Floats, has_outlay: Bools) -> finance.Irr:
    """The IRR. It is undefined where nothing is paid in, because any root is then a rate of borrowing."""
    return finance.irr((flows_eur if has_outlay.all() else flows_eur * has_outlay).T)


def project_return(ledger: Ledger) -> finance.Irr:
    return rate_of_return(ledger.net_eur, ledger.investment_eur > 0)


def project_return_after_tax(ledger: Ledger) -> finance.Irr:
    return rate_of_return(ledger.net_after_tax_eur, ledger.investment_eur > 0)


def equity_return(ledger: Ledger) -> finance.Irr:
    return rate_of_return(ledger.equity_eur, ledger.has_equity)


def equity_return_after_tax(ledger: Ledger) -> finance.Irr:
    return rate_of_return(ledger.equity_after_tax_eur, ledger.has_equity)


def lcoe_real(ledger: Ledger) -> Floats:
    return levelised_real(ledger, total_real_eur(ledger.lines))


def lcoe_static(ledger: Ledger) -> Floats:
    """All costs over all energy, without interest."""
    return floats(finance.lcoe(0, total_real_eur(ledger.lines).T, ledger.energy_kwh.T))


def lcoe_mixed(ledger: Ledger) -> Floats:
    """The common error: today's prices for ever, discounted at the nominal rate."""
    return levelised_nominal(ledger, total_real_eur(ledger.lines))


def capacity_cost(ledger: Ledger) -> Floats:
    """Musil's split: LCOE = capacity cost / full-load hours + energy cost."""
    return real_annuity(ledger, total_real_eur(_lines(ledger, per_kwh=False))) / total_kw(ledger)


def energy_cost(ledger: Ledger) -> Floats:
    return levelised_real(ledger, total_real_eur(_lines(ledger, per_kwh=True)))


def lcoe_of_fuel_saved(ledger: Ledger) -> Floats:
    """The cost of the heat that a kWh of the boiler's fuel would have made."""
    return lcoe_real(ledger) * cast(SavedFuel, ledger.plants.payment).boiler.efficiency


def yearly_dscr(ledger: Ledger) -> Floats:
    """DSCR = (revenue - costs paid - set aside for later costs) / (interest + repayment), for the years from 1."""
    return debt.dscr(known(ledger.funding).cash_eur, known(ledger.debt))


def yearly_dscr_after_tax(ledger: Ledger) -> Floats:
    """The same with the cash that is left after the tax that the business owes."""
    return debt.dscr(known(ledger.funding).cash_after_tax_eur, known(ledger.debt))


def equity_present_value(ledger: Ledger, nominal_eur: Floats) -> Floats:
    """At the cost of equity, or without one at the discount rate."""
    rate = ledger.plants.cost_of_equity
    return floats(finance.npv(ledger.plants.money.nominal_rate if rate is None else rate, nominal_eur.T))


def dismantling_eur(ledger: Ledger) -> Floats:
    """What dismantling would cost at t = 0 and at the end of each year, in nominal money."""
    real_eur = ledger.real_eur("dismantling").sum(axis=0)
    return floats(real_eur * ledger.plants.price_index)


def running_net_eur(ledger: Ledger) -> Floats:
    """The net cash flow without the dismantling."""
    return ledger.net_eur + ledger.nominal_eur("dismantling")


def value_by_last_year(ledger: Ledger) -> Floats:
    """The NPV if the plant is shut down and dismantled at t = 0, or at the end of each year of its life."""
    timeline = ledger.plants.timeline
    discount = grown(ledger.plants.money.nominal_rate, -timeline.year)
    by_last_year = (running_net_eur(ledger) * discount).cumsum(axis=0) - dismantling_eur(ledger) * discount
    return floats(np.where(timeline.year <= timeline.closing_year, by_last_year, -np.inf))


def buyer_value(ledger: Ledger) -> Floats:
    """The NPV for an owner who shuts the plant down and dismantles it in the best year."""
    return floats(value_by_last_year(ledger).max(axis=0))


def _lines(ledger: Ledger, per_kwh: bool) -> list[CostLine]:
    return [line for line in ledger.lines if line.is_per_kwh == per_kwh]


def total_kw(ledger: Ledger) -> Floats:
    return ledger.plants.capacity_kw * ledger.plants.count
