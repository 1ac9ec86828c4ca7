"""Full feed-in, partial feed-in, or partial feed-in with a battery: what each does and what each is worth."""

from collections.abc import Iterator
from typing import Any, cast

import numpy as np

from wattwert.arrays import for_all
from wattwert.energy.hourly import STEP_HOURS
from wattwert.finance.shapes import ratio
from wattwert.model.comparing import Addition
from wattwert.model.figures.figure import known
from wattwert.model.timeline import by_operating_year
from wattwert.model.usage import UseByLoad
from wattwert.project.advice.battery_sizes import NO_BATTERY, UNFUNDED, battery_summary, of_trading_battery
from wattwert.project.advice.choices import Alternative, Ranking, rank
from wattwert.project.advice.power_bills import bought, power_bills
from wattwert.project.building.hourly_use import planned_option
from wattwert.project.evaluation import BaseCase
from wattwert.project.schema import Project
from wattwert.results import json_value

HOURLY_CODES = ("series_adjusted", "reference_site_assumed", "prices_of_other_weather")


def kinds_of_feed_in(base: BaseCase) -> Ranking | None:
    """They are compared before debt and tax. A plant without a load on site has none."""
    return rank(base, _alternatives(base.project), "npv_eur") if base.project.has_load else None


def _alternatives(project: Project) -> Iterator[Alternative]:
    without_battery: dict[str, object] = {"battery.left_out": True} if project.battery else {}
    kinds: dict[str, dict[str, object]] = {
        "full_feed_in": {"revenue.feed_in": "full"},
        "partial_feed_in": {"revenue.feed_in": "partial"} | without_battery,
    }
    if project.battery:
        kinds["battery"] = {"revenue.feed_in": "partial", "battery.left_out": False}
    for name, changes in kinds.items():
        yield Alternative(name, {} if name == planned_option(project) else changes | UNFUNDED)


def hourly_results(base: BaseCase, is_brief: bool = False) -> dict[str, Any] | None:
    """The kinds of feed-in and the battery, where the project has them. A brief one tries no other sizes."""
    if base.project.trades:
        return dict(json_value({"options": {}} | of_trading_battery(base, is_brief)))
    kinds = kinds_of_feed_in(base)
    return _of_kinds(kinds, is_brief) if kinds else None


def _of_kinds(kinds: Ranking, is_brief: bool) -> dict[str, Any]:
    """Year 1 and the value of each kind for one plant, and which is best."""
    cases = {name: outcome.case for name, outcome in kinds.outcomes.items()}
    base, partial = kinds.order[0].base, cases["partial_feed_in"]
    use = cast(UseByLoad, partial.ledger.plants.own_use)
    prices = use.profiles.price_eur_per_kwh
    summary = {
        "options": {
            name: _first_year(case)
            | bought(case, partial)
            | (_without_pv(use) if name == "full_feed_in" else {})
            | {
                "present_value_eur": _present_value_eur(case, partial),
                "npv_eur": case.value("npv_eur"),
            }
            for name, case in cases.items()
        },
        "bills": power_bills(partial if base.project.revenue.feed_in == "full" else base),
        "months": _months(base),
        "best_option": kinds.order[0].alternative.name,
        "partial_over_full_eur": -Addition(cases["full_feed_in"].ledger, partial.ledger).npv_eur.item()
        if "full_feed_in" in cases
        else None,
        **(
            battery_summary(cases["battery"], partial, "npv_eur", is_brief)
            if "battery" in cases
            else NO_BATTERY
        ),
        "mean_price_eur_per_kwh": None if prices is None else prices.mean(),
        "negative_price_hours": None if prices is None else (prices < 0).sum() * STEP_HOURS,
        "notes": [one.message for one in partial.disclosure.notices if one.code in HOURLY_CODES],
    }
    return dict(json_value(summary))


def _without_pv(use: UseByLoad) -> dict[str, float | None]:
    """The site of a plant that feeds all in buys what it would without the plant."""
    return {
        "peak_kw": use.without_pv_kwh().max() / STEP_HOURS,
        "car_solar_share": 0.0 if np.any(use.car.daily_kwh) else None,
    }


def _present_value_eur(case: BaseCase, partial: BaseCase) -> float:
    """Of one plant's revenue, less the costs of its battery."""
    return Addition(
        case.ledger, (partial if case.project.has_battery else case).ledger
    ).with_revenue_eur.item()


def _first_year(case: BaseCase) -> dict[str, float]:
    balance, count = known(case.income.usage.balance), case.project.count
    own_use_eur = by_operating_year(case.income.own_use_eur)[1:]
    yearly = {name: values for name, values in vars(balance).items() if name != "market_revenue_eur"} | {
        "self_consumption_share": ratio(
            balance.direct_kwh + balance.charged_kwh, balance.generation_kwh, 0.0
        ),
        "self_sufficiency_share": ratio(balance.self_supplied_kwh, balance.load_kwh),
        "car_solar_share": 1 - ratio(balance.car_bought_kwh, balance.car_kwh),
        "market_value_eur_per_kwh": ratio(balance.market_revenue_eur, balance.fed_in_kwh),
        "savings_eur": own_use_eur / count,
        "feed_in_eur": (case.ledger.revenue_eur[1:] - own_use_eur) / count,
    }
    return {name: values[0].item() for name, values in yearly.items()}


def _months(case: BaseCase) -> list[dict[str, float]]:
    """Year 1. The year's savings and pay for feed-in are shared out by the months' kWh."""
    year, use = _first_year(case), cast(UseByLoad, case.ledger.plants.own_use)
    months = use.first_year_by_month(for_all(year["generation_kwh"]))
    own_kwh, fed_in_kwh = months.saved_kwh, months.fed_in_kwh
    columns = {
        "generation_kwh": months.generation_kwh,
        "load_kwh": months.load_kwh,
        "self_supplied_kwh": months.self_supplied_kwh,
        "savings_eur": year["savings_eur"] * ratio(own_kwh, own_kwh.sum(), 0.0),
        "feed_in_eur": year["feed_in_eur"] * ratio(fed_in_kwh, fed_in_kwh.sum(), 0.0),
    }
    return [
        {"month": at + 1} | {name: values[at].item() for name, values in columns.items()} for at in range(12)
    ]
