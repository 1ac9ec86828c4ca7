"""How sure a result is, or the lead of one choice over another: each doubtful assumption is moved alone."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wattwert.arrays import Floats
from wattwert.errors import InputError
from wattwert.language import _
from wattwert.model.figures.figure import known
from wattwert.model.uncertainty import Deviation, modelled_yield_spread, reach, spread
from wattwert.project.advice.choices import OF_SUCCESSOR, Alternative, Changes, Outcome, rank
from wattwert.project.advice.what_if import ON_FLEET_BASIS, market_prices_times
from wattwert.project.building.rest_of_life import age_years
from wattwert.project.building.yield_case import default_uncertainty
from wattwert.project.cases import years_between
from wattwert.project.evaluation import BaseCase, bank_case_of, evaluate
from wattwert.project.schema.cost_keys import PricedFuel
from wattwert.project.schema.keys import numeric_key

REMAINING_LIFE = 0.25  # how far a running plant's remaining years may be off; our judgement
FUTURES_YEARS = 6  # until the price cases have parted
Ends = dict[str, dict[str, Floats]]  # by the words of each assumption: each figure at its two ends


class Doubt(NamedTuple):
    words: str
    key: str
    low: float
    high: float


@dataclass(frozen=True)
class Hinge:
    """What the figure becomes at the two ends of one assumption."""

    words: str
    low: float
    high: float


@dataclass(frozen=True)
class Certainty:
    figure: str  # the key of the figure that decides
    value: float
    low: float
    high: float
    hinges: tuple[Hinge, ...]  # the strongest first


def certainty_of(base: BaseCase) -> Certainty:
    """Loans stay as they were agreed."""
    figure = base.deciding_figure
    ends = _ends(base, [figure], [*doubts_of(base, figure)])
    return _certainty(figure, base.value(figure), {words: found[figure] for words, found in ends.items()})


def certainty_of_lead(best: Outcome, second: Outcome) -> Certainty:
    """Of the NPV by which one choice for a running plant beats another. What they share moves in both."""
    life, both = _remaining_life(best, second), (best, second)
    is_near = any(one.case.project.ppa for one in both) and not any(one.successor for one in both)
    (value, ends), (other, other_ends) = (
        (outcome.value("npv_eur"), _ends_of_choice(outcome, life, is_near)) for outcome in both
    )
    lead = {words: ends.get(words, value) - other_ends.get(words, other) for words in ends | other_ends}
    return _certainty("npv_eur", value - other, {words: np.asarray(pair) for words, pair in lead.items()})


def _certainty(figure: str, value: float, ends: Mapping[str, Floats]) -> Certainty:
    hinges = [
        Hinge(words, float(pair.min()), float(pair.max()))
        for words, pair in ends.items()
        if np.ptp(pair) > 1e-9 * abs(value)
    ]
    down, up = reach([np.zeros((2, 1)), *(np.array([[one.low], [one.high]]) - value for one in hinges)])[:, 0]
    return Certainty(
        figure, value, value + down, value + up, tuple(sorted(hinges, key=lambda one: one.low - one.high))
    )


def _ends_of_choice(outcome: Outcome, life: Doubt, is_near: bool) -> dict[str, Floats]:
    case, new = outcome.case, outcome.successor
    own = _ends(case, ["npv_eur"], [*doubts_of(case, "npv_eur"), life], is_near)
    if new is None:
        return {words: found["npv_eur"] for words, found in own.items()}
    of_new = _ends(new, OF_SUCCESSOR, [*doubts_of(new, "npv_eur", is_successor=True)])
    as_it_is = {name: new.value(name) for name in OF_SUCCESSOR}
    spans = {life.words: outcome.span_years + np.array([life.low, life.high]) - case.project.lifetime_years}
    return {
        words: (own[words]["npv_eur"] if words in own else case.value("npv_eur"))
        + outcome.of_successor(of_new.get(words, as_it_is), spans.get(words, outcome.span_years))
        for words in own | of_new
    }


def _remaining_life(*outcomes: Outcome) -> Doubt:
    """The plant lasts at least until the day of each choice."""
    project = outcomes[0].base.project
    life, age = project.lifetime_years, age_years(project) or 0
    step = max(round(REMAINING_LIFE * (life - age)), 1)
    days = [(project.commissioned, one.alternative.day) for one in outcomes]
    least = max(int(years_between(built, day)) + 1 for built, day in days if built and day)
    low = min(max(life - step, least, *(once.year for once in project.costs.one_off)), life)
    words = _("The plant's life, {low} to {high} years", low=low, high=life + step)
    return Doubt(words, "lifetime_years", low, life + step)


def _ends(base: BaseCase, figures: Sequence[str], doubts: list[Doubt], is_near: bool = False) -> Ends:
    ends = _varied(base, figures, doubts) if doubts else {}
    for words, changes in _changes(base, is_near):
        pair = [Alternative(str(at), each, keeps_loans=True) for at, each in enumerate(changes)]
        if len(outcomes := rank(base, pair, figures[0]).outcomes) == len(pair):
            ends[words] = {name: np.array([one.value(name) for one in outcomes.values()]) for name in figures}
    return ends


def _varied(base: BaseCase, figures: Sequence[str], doubts: list[Doubt]) -> Ends:
    """All in one run, with two cases for each. If a file could not hold one of them, the others still count."""
    varied = {}
    for at, doubt in enumerate(doubts):
        bounds = numeric_key(base.project, doubt.key)
        varied[doubt.key] = np.full(2 * len(doubts), float(bounds.value or 0))
        varied[doubt.key][2 * at : 2 * at + 2] = bounds.clip(np.array([doubt.low, doubt.high]))
    plan = bank_case_of(base.ledger) if base.ledger.debt else None
    try:
        found = evaluate(base, varied, 2 * len(doubts), figures, bank_case=plan)
    except InputError:
        apart = [_varied(base, figures, [doubt]) for doubt in doubts if len(doubts) > 1]
        return {words: ends for each in apart for words, ends in each.items()}
    return {
        doubt.words: {name: values[2 * at : 2 * at + 2] for name, values in found.items()}
        for at, doubt in enumerate(doubts)
    }


def doubts_of(base: BaseCase, figure: str, is_successor: bool = False) -> Iterator[Doubt]:
    """The assumptions that one number of the file stands for, each with its two ends."""
    project, tables = base.project, base.tables
    technology = "solar_heat" if project.solar_heat else project.technology

    def by_share(name: str, key: str, off: Deviation | str) -> Iterator[Doubt]:
        off = spread(tables, off, technology) if isinstance(off, str) else off
        if value := numeric_key(project, key).value:
            yield Doubt(_by(name, off), key, value * (1 + off.low), value * (1 + off.high))

    def by_points(name: str, key: str, assumption: str) -> Iterator[Doubt]:
        off = spread(tables, assumption, technology)
        if (value := numeric_key(project, key).value) is not None:
            low, high = value + off.low, value + off.high
            yield Doubt(_("{name}, {low:.1%} to {high:.1%}", name=name, low=low, high=high), key, low, high)

    for name in ("cost_of_equity",) if figure.startswith("equity") else ("discount_rate", "safe_rate"):
        yield from by_points(
            _("The interest that the money should earn"), f"finance.{name}", "cost_of_capital"
        )
    for section in ("fuel", "heat"):
        yield from by_share(_("The price of CO₂"), f"{section}.co2_price_eur_per_t", "co2_price")
    if project.solar_heat:
        for key in ("solar_heat.fuel_price_eur_per_kwh", "solar_heat.fuel_price_eur_per_unit"):
            yield from by_share(_("The price of fuel"), key, "fuel_price")
        yield from by_share(_("The investment"), "solar_heat.capex_eur_per_m2", "investment")
        yield from by_points(_("The yearly rise of energy prices"), "solar_heat.price_rise", "price_rise")
        return
    of_yield = _("The new plant's yield") if is_successor else _("The yield")
    yield from by_share(of_yield, "energy.yield_factor", _yield_spread(base))
    yield from by_share(_("The running costs"), "costs.opex_factor", "running_costs")
    is_agreed = project.costs.capex_eur is not None or any(loan.amount_eur for loan in project.loan)
    if not (is_agreed or project.valued_on):
        yield from by_share(_("The investment"), "costs.capex_factor", "investment")
    if base.income.own_kwh.any() and project.has_dynamic_tariff:
        yield from by_points(_("The yearly rise of energy prices"), "revenue.retail_escalation", "price_rise")
    elif base.income.own_kwh.any():
        yield from by_share(
            _("The price of the power that you buy"), "revenue.retail_price_eur_per_kwh", "own_use"
        )
    if project.choices.retrofit or (is_successor and project.hourly):
        load_key = "hourly.load_kwh" if project.hourly else "choices.load_kwh"
        yield from by_share(_("The power that you use"), load_key, "own_use")
    if project.choices.converts:
        yield from by_share(_("The cost of rewiring"), "choices.conversion_eur", "investment")
    if project.choices.retrofit not in (None, "own_use"):
        yield from by_share(_("The price of the battery"), "choices.battery_eur_per_kwh", "investment")


def _yield_spread(base: BaseCase) -> Deviation:
    """What the user states, or that of a yield study, or the model's error against meters."""
    project, stated = base.project, base.project.energy.uncertainty
    if stated is None and not project.energy.is_given:
        return modelled_yield_spread(base.tables, project.technology)
    share = default_uncertainty(project, base.tables)[0] if stated is None else stated
    return Deviation(-share, share)


def _changes(base: BaseCase, is_near: bool) -> Iterator[tuple[str, list[Changes]]]:
    """The assumptions that need runs of their own. An empty change stands for the project as it is.

    `is_near` says that the prices of the next few years decide, as they do for a contract against the market.
    """
    project, tables = base.project, base.tables
    if heat := project.solar_heat:
        kwh, off = (
            heat.yield_kwh_per_m2 or heat.preset("yield_kwh_per_m2"),
            spread(tables, "yield", "solar_heat"),
        )
        yield (
            _by(_("The yield"), off),
            [{"solar_heat.application": None, "solar_heat.yield_kwh_per_m2": kwh * (1 + end)} for end in off],
        )
    has_table_price = base.income.own_kwh.any() and project.revenue.retail_price_eur_per_kwh is None
    sells = project.gets_eeg_payment and base.income.sales_eur.any()
    if sells and (is_near or _ends_within_futures(base)):
        off = spread(tables, "futures", project.technology)
        yield _by(_("Future market prices"), off), [market_prices_times(project, 1 + end) for end in off]
    elif sells or (project.gets_eeg_payment and (has_table_price or project.has_dynamic_tariff)):
        yield (
            _("Future market prices, in the low or the high case"),
            [
                {} if case == project.method_settings.get("price_case") else {"revenue.price_case": case}
                for case in ("low", "high")
            ],
        )
    if project.yield_basis == "planned":
        yield _("The yield, as such plants meter on average, or as planned"), [ON_FLEET_BASIS, {}]
    for name in ("fuel", "heat"):
        if fuel := getattr(project, name):
            off = spread(tables, "fuel_price", project.technology)
            yield _by(_("The price of fuel"), off), [_fuel_price_times(name, fuel, 1 + end) for end in off]


def _ends_within_futures(base: BaseCase) -> bool:
    """The low and the high case share the exchange's futures, so they say little about the next few years."""
    from wattwert.model.payment.market import last_recorded_year  # loads Polars

    project = base.project
    end_year = known(project.commissioned).year + project.lifetime_years
    return end_year <= last_recorded_year(base.tables) + FUTURES_YEARS


def _fuel_price_times(section: str, fuel: PricedFuel, factor: float) -> Changes:
    """Today's price, and with it the whole path."""
    (key,) = fuel.given("price_eur_per_kwh", "price_eur_per_unit")
    path = {year: price * factor for year, price in fuel.price_path.items()}
    return {f"{section}.{key}": getattr(fuel, key) * factor, f"{section}.price_path": path or None}


def _by(name: str, off: Deviation) -> str:
    if f"{-off.low:.0%}" == f"{off.high:.0%}":
        return _("{name}, {share:.0%} lower or higher", name=name, share=off.high)
    return _("{name}, {low:.0%} lower or {high:.0%} higher", name=name, low=-off.low, high=off.high)
