"""Full feed-in, partial feed-in, or partial feed-in with a battery: what each does and what each is worth."""

from collections.abc import Iterator
from typing import Any, cast

from wattwert.arrays import for_all
from wattwert.energy.hourly import STEP_HOURS
from wattwert.finance.shapes import ratio
from wattwert.model.comparing import Addition
from wattwert.model.figures.figure import known
from wattwert.model.timeline import by_operating_year
from wattwert.model.usage import UseByLoad
from wattwert.project.advice.choices import Alternative, Ranking, rank
from wattwert.project.building.hourly_use import planned_option
from wattwert.project.evaluation import BaseCase
from wattwert.project.schema import Project
from wattwert.results import json_value

HOURLY_CODES = ("series_adjusted", "reference_site_assumed", "prices_of_other_weather")


def kinds_of_feed_in(base: BaseCase) -> Ranking:
    """They are compared before debt and tax."""
    return rank(base, _alternatives(base.project), "npv_eur")


def _alternatives(project: Project) -> Iterator[Alternative]:
    unfunded = {"loan": None, "bank": None}  # a loan that fits the planned plant may be too large for another
    without_battery: dict[str, object] = {"battery.left_out": True} if project.battery else {}
    kinds: dict[str, dict[str, object]] = {
        "full_feed_in": {"revenue.feed_in": "full"},
        "partial_feed_in": {"revenue.feed_in": "partial"} | without_battery,
    }
    if project.battery:
        kinds["battery"] = {"revenue.feed_in": "partial", "battery.left_out": False}
    for name, changes in kinds.items():
        yield Alternative(name, {} if name == planned_option(project) else changes | unfunded)


def hourly_summary(kinds: Ranking) -> dict[str, Any]:
    """Year 1 and the value of each kind for one plant, and which is best."""
    cases = {name: outcome.case for name, outcome in kinds.outcomes.items()}
    base, partial = kinds.order[0].base, cases["partial_feed_in"]
    over_partial = {name: Addition(case.ledger, partial.ledger) for name, case in cases.items()}
    prices = cast(UseByLoad, partial.ledger.plants.own_use).profiles.price_eur_per_kwh
    summary = {
        "options": {
            name: _first_year(case)
            | {
                "present_value_eur": _present_value_eur(case, partial),
                "npv_eur": case.value("npv_eur"),
            }
            for name, case in cases.items()
        },
        "months": _months(base),
        "best_option": kinds.order[0].alternative.name,
        "partial_over_full_eur": -over_partial["full_feed_in"].npv_eur.item()
        if "full_feed_in" in cases
        else None,
        "battery": _battery(cases["battery"], over_partial["battery"]) if "battery" in cases else None,
        "mean_price_eur_per_kwh": None if prices is None else prices.mean(),
        "negative_price_hours": None if prices is None else (prices < 0).sum() * STEP_HOURS,
        "notes": [one.message for one in partial.disclosure.notices if one.code in HOURLY_CODES],
    }
    return dict(json_value(summary))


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
        "market_value_eur_per_kwh": ratio(balance.market_revenue_eur, balance.fed_in_kwh),
        "savings_eur": own_use_eur / count,
        "feed_in_eur": (case.ledger.revenue_eur[1:] - own_use_eur) / count,
    }
    return {name: values[0].item() for name, values in yearly.items()}


def _months(case: BaseCase) -> list[dict[str, float]]:
    """Year 1. The year's savings and pay for feed-in are shared out by the months' kWh."""
    year, use = _first_year(case), cast(UseByLoad, case.ledger.plants.own_use)
    months = use.first_year_by_month(for_all(year["generation_kwh"]))
    own_kwh, fed_in_kwh = months.self_supplied_kwh, months.fed_in_kwh
    columns = {
        "generation_kwh": months.generation_kwh,
        "load_kwh": months.load_kwh,
        "self_supplied_kwh": own_kwh,
        "savings_eur": year["savings_eur"] * ratio(own_kwh, own_kwh.sum(), 0.0),
        "feed_in_eur": year["feed_in_eur"] * ratio(fed_in_kwh, fed_in_kwh.sum(), 0.0),
    }
    return [
        {"month": at + 1} | {name: values[at].item() for name, values in columns.items()} for at in range(12)
    ]


def _battery(case: BaseCase, added: Addition) -> dict[str, Any]:
    capacity_kwh, price_eur = (
        known(case.project.battery).capacity_kwh,
        known(case.ledger.plants.costs.battery).eur,
    )
    return {
        "capex_eur": added.investment_eur.item(),
        "first_year_gain_eur": added.first_year_gain_eur.item(),
        "npv_eur": added.npv_eur.item(),
        "irr": added.irr.rate.item(),
        "payback_years": added.payback_years.item(),
        "break_even_capex_eur_per_kwh": ratio(price_eur * added.break_even_factor, capacity_kwh).item(),
        "cycles_a_year": ratio(known(case.income.usage.balance).discharged_kwh[0], capacity_kwh).item(),
        "irr_status": added.irr.status.item(),
        "pays": added.npv_eur.item() > 0,
    }
