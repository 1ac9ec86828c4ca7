"""Put the parts of a project together."""

from dataclasses import dataclass, replace

import numpy as np

from wattwert.model.money import Money, consumer_prices
from wattwert.model.plants import Plants
from wattwert.project.building import (
    given,
    grid_site,
    hourly_use,
    loans_and_tax,
    municipal_payments,
    power_tariff,
    proposed_rules,
    rest_of_life,
    retrofit,
    solar_heat_plant,
    yield_case,
)
from wattwert.project.building.contracts import with_contracts
from wattwert.project.building.cost_items import cost_items
from wattwert.project.building.disclosure import Disclosure
from wattwert.project.cases import Cases


@dataclass(frozen=True)
class BuiltProject:
    plants: Plants
    disclosure: Disclosure


def build(cases: Cases) -> BuiltProject:
    """One entry of `Plants` for each case."""
    project, money = cases.project, money_of(cases)
    calendar = rest_of_life.Calendar.of(project)
    timeline = calendar.timeline(project, cases["lifetime_years"])
    if project.solar_heat:
        plants, told = solar_heat_plant.plants_of(cases, project.solar_heat, timeline, money)
        return BuiltProject(loans_and_tax.with_loans(plants, cases), told)

    plants = Plants(
        technology=project.technology,
        capacity_kw=cases.or_else("capacity_kw", np.nan),
        count=cases["count"],
        timeline=timeline,
        money=money,
        generation=rest_of_life.aged(given.generation(cases), project),
        own_use=given.own_use(cases),
        payment=given.payment(cases, money),
        retail_price=given.retail_price(cases),
        costs=cost_items(cases),
        is_running=project.valued_on is not None,
    )
    told, cap = given.disclosure(project), None
    if project.gets_eeg_payment or not project.energy.is_given or project.energy.feed_in_cap:
        from wattwert.project.building.modelled import with_model  # loads Polars, so only when needed

        plants, calendar, cap, more = with_model(plants, cases)
        plants, told = with_contracts(plants, cases, calendar), told + more
    if project.is_dispatched:
        plants, more = grid_site.with_connection(plants, cases)
        told += more
    elif project.hourly:
        plants, more = hourly_use.with_load(plants, cases, project.hourly, cap)
        plants, of_tariff = power_tariff.with_tariff(plants, cases, project.hourly)
        told += more + of_tariff
    if project.choices.retrofit and project.valued_on:
        by_load, more = hourly_use.use_by_load(plants, *retrofit.with_its_load(cases), cap)
        moment = calendar.moment(project.choices.retrofit_on or project.valued_on)
        plants, told = retrofit.retrofitted(plants, cases, by_load, moment), told + more
    plants, more = proposed_rules.with_rules(plants, cases)
    told += more
    plants, more = loans_and_tax.with_tax_law(plants, cases)
    plants, to_municipality = municipal_payments.with_payments(plants, cases)
    told += more + to_municipality + Disclosure(assumptions=yield_case.filled_in(project, cases.tables))
    return BuiltProject(loans_and_tax.with_loans(plants, cases), told)


def money_of(cases: Cases) -> Money:
    rate = cases.get("finance.discount_rate")
    if rate is None:
        rate = cases["finance.safe_rate"] + cases["finance.risk_premium"]
    at_rate = Money.at_real_rate if cases.project.finance.basis == "real" else Money.at_nominal_rate
    money, finance = at_rate(rate, cases["finance.inflation"]), cases.project.finance
    if finance.past_inflation == "recorded":
        return replace(money, record=consumer_prices(cases.tables, finance.inflation))
    return money
