"""Full feed-in, partial feed-in, or partial feed-in with a battery: what each does and what each is worth."""

from dataclasses import dataclass, replace
from typing import Any, Self, cast

from wattwert import finance
from wattwert.arrays import Floats, for_all
from wattwert.energy.hourly import STEP_HOURS
from wattwert.finance.shapes import ratio
from wattwert.model.costs import CostItems
from wattwert.model.figures.figure import known
from wattwert.model.figures.formulas import nominal_present_value
from wattwert.model.income import Income, income_of
from wattwert.model.ledger import Ledger, ledger_of
from wattwert.model.timeline import by_operating_year
from wattwert.model.usage import UseByLoad
from wattwert.project.building import build
from wattwert.project.building.costs import battery_upkeep
from wattwert.project.building.hourly import Option, planned_option
from wattwert.project.cases import Cases
from wattwert.results import json_value

HOURLY_CODES = ("series_adjusted", "reference_site_assumed", "prices_of_other_weather")


@dataclass(frozen=True)
class AppraisedOption:
    """One plant before tax, with the battery's costs alone. The PV plant's own are the same in every option."""

    income: Income
    ledger: Ledger
    notes: tuple[str, ...]

    @classmethod
    def of(cls, cases: Cases, option: Option) -> Self:
        built = build(cases, option)
        costs = built.plants.costs
        upkeep = (battery_upkeep(cases),) if costs.battery else ()
        costs = CostItems(running=upkeep, battery=costs.battery, vat_rate=costs.vat_rate)
        plants = replace(built.plants, count=for_all(1), costs=costs, municipal=None, loans=(), tax=None)
        income = income_of(plants)
        return cls(
            income,
            ledger_of(plants, income.yearly()),
            tuple(one.message for one in built.disclosure.notices if one.code in HOURLY_CODES),
        )

    @property
    def value_eur(self) -> float:
        return float(nominal_present_value(self.ledger, self.ledger.net_eur).item())


def appraised_options(cases: Cases) -> dict[Option, AppraisedOption]:
    names: list[Option] = ["full_feed_in", "partial_feed_in"]
    names += ["battery"] if cases.project.battery else []
    return {name: AppraisedOption.of(cases, name) for name in names}


def hourly_options(cases: Cases) -> dict[str, Any]:
    """Year 1 and the present value of each option, and which is best."""
    options = appraised_options(cases)
    full, partial = options["full_feed_in"], options["partial_feed_in"]
    prices = cast(UseByLoad, partial.ledger.plants.own_use).profiles.price_eur_per_kwh
    best = max(options, key=lambda name: options[name].value_eur)
    summary = {
        "options": {
            name: _first_year(option) | {"present_value_eur": option.value_eur}
            for name, option in options.items()
        },
        "months": _months(options[known(planned_option(cases.project))]),
        "best_option": best,
        "partial_over_full_eur": partial.value_eur - full.value_eur,
        "battery": _battery(options["battery"], partial, cases["battery.capacity_kwh"])
        if "battery" in options
        else None,
        "mean_price_eur_per_kwh": None if prices is None else prices.mean(),
        "negative_price_hours": None if prices is None else (prices < 0).sum() * STEP_HOURS,
        "notes": partial.notes,
    }
    return dict(json_value(summary))


def _first_year(option: AppraisedOption) -> dict[str, float]:
    balance, own_use_eur = (
        known(option.income.usage.balance),
        by_operating_year(option.income.own_use_eur)[1:],
    )
    yearly = {name: values for name, values in vars(balance).items() if name != "market_revenue_eur"} | {
        "self_consumption_share": ratio(
            balance.direct_kwh + balance.charged_kwh, balance.generation_kwh, 0.0
        ),
        "self_sufficiency_share": ratio(balance.self_supplied_kwh, balance.load_kwh),
        "market_value_eur_per_kwh": ratio(balance.market_revenue_eur, balance.fed_in_kwh),
        "savings_eur": own_use_eur,
        "feed_in_eur": option.ledger.revenue_eur[1:] - own_use_eur,
    }
    return {name: values[0].item() for name, values in yearly.items()}


def _months(option: AppraisedOption) -> list[dict[str, float]]:
    """Year 1 as it is planned. The year's savings and pay for feed-in are shared out by the months' kWh."""
    year, use = _first_year(option), cast(UseByLoad, option.ledger.plants.own_use)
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


def _battery(option: AppraisedOption, without: AppraisedOption, capacity_kwh: Floats) -> dict[str, Any]:
    """The battery as an investment of its own, against partial feed-in without it.

    Its price may rise until the capital, with its replacements, has eaten up the NPV. That is the break-even.
    """
    ledger, plants = option.ledger, option.ledger.plants
    npv_eur, irr = (
        option.value_eur - without.value_eur,
        finance.irr((ledger.net_eur - without.ledger.net_eur).T),
    )
    bought = ledger.real_eur("investment")
    capital_eur = nominal_present_value(ledger, bought * plants.money.price_index(plants.timeline))
    break_even_eur = known(plants.costs.battery).eur * ratio(npv_eur + capital_eur, capital_eur)
    return {
        "capex_eur": ledger.investment_eur.item(),
        "first_year_gain_eur": (ledger.revenue_eur - without.ledger.revenue_eur)[1].item(),
        "npv_eur": npv_eur,
        "irr": irr.rate.item(),
        "payback_years": finance.payback((ledger.cash_eur - without.ledger.cash_eur).T).item(),
        "break_even_capex_eur_per_kwh": ratio(break_even_eur, capacity_kwh).item(),
        "cycles_a_year": ratio(known(option.income.usage.balance).discharged_kwh[0], capacity_kwh).item(),
        "irr_status": irr.status.item(),
        "pays": npv_eur > 0,
    }
