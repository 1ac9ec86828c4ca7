"""Put the parts of a project together."""

from dataclasses import dataclass, replace

import numpy as np

from wattwert.arrays import for_all
from wattwert.law.eeg.calendar import decimal_year
from wattwert.model.money import Money, consumer_prices
from wattwert.model.plants import Plants
from wattwert.model.timeline import UNDATED, Timeline
from wattwert.project.building import funding, given, hourly, municipal, running, solar_heat, yield_case
from wattwert.project.building.costs import cost_items
from wattwert.project.building.disclosure import Disclosure
from wattwert.project.building.hourly import Option
from wattwert.project.cases import Cases


@dataclass(frozen=True)
class BuiltProject:
    plants: Plants
    disclosure: Disclosure


def build(cases: Cases, option: Option | None = None) -> BuiltProject:
    """One entry of `Plants` for each case. With [hourly], `option` runs the plant in another way than planned."""
    project, money, timeline = cases.project, money_of(cases), _undated_timeline(cases)
    if project.solar_heat:
        plants, told = solar_heat.plants_of(cases, project.solar_heat, timeline, money)
        return BuiltProject(funding.with_loans(plants, cases), told)

    option = option or hourly.planned_option(project)
    plants = Plants(
        technology=project.technology,
        capacity_kw=cases.or_else("capacity_kw", np.nan),
        count=cases["count"],
        timeline=timeline,
        money=money,
        generation=given.generation(cases),
        own_use=given.own_use(cases),
        payment=given.payment(cases, money),
        retail_price=given.retail_price(cases),
        costs=cost_items(cases, with_battery=option == "battery"),
        is_running=project.valued_on is not None,
    )
    told, cap = given.disclosure(project), None
    if project.gets_eeg_payment or not project.energy.is_given or project.energy.feed_in_cap:
        from wattwert.project.building.modelled import with_model  # loads Polars, so only when needed

        plants, cap, more = with_model(plants, cases, option)
        told += more
    if project.hourly and option:
        plants, more = hourly.with_load(plants, cases, project.hourly, option, cap)
        told += more
    plants, more = funding.with_tax_law(plants, cases)
    plants, to_municipality = municipal.with_payments(plants, cases)
    told += more + to_municipality + Disclosure(assumptions=yield_case.filled_in(project))
    return BuiltProject(funding.with_loans(plants, cases), told)


def _undated_timeline(cases: Cases) -> Timeline:
    project, whole = cases.project, Timeline.of_life(for_all(UNDATED), cases["lifetime_years"])
    if project.valued_on is None:
        return whole
    days = np.array([project.commissioned, project.valued_on], "datetime64[D]")
    return running.rest_of_life(whole, np.diff(decimal_year(days)))


def money_of(cases: Cases) -> Money:
    rate = cases.get("finance.discount_rate")
    if rate is None:
        rate = cases["finance.safe_rate"] + cases["finance.risk_premium"]
    at_rate = Money.at_real_rate if cases.project.finance.basis == "real" else Money.at_nominal_rate
    money, finance = at_rate(rate, cases["finance.inflation"]), cases.project.finance
    if finance.past_inflation == "recorded":
        return replace(money, record=consumer_prices(cases.tables, finance.inflation))
    return money
