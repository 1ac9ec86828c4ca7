"""How sure a project's result is: each doubtful assumption is moved alone, as for the band of a fleet."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from wattwert.energy.accuracy import recorded
from wattwert.errors import InputError
from wattwert.language import _
from wattwert.model.band import reach
from wattwert.project.building.yield_case import default_uncertainty
from wattwert.project.evaluation import BaseCase, bank_case_of, evaluate
from wattwert.project.schema import Project
from wattwert.project.schema.costs import PricedFuel
from wattwert.project.schema.keys import numeric_key
from wattwert.project.yields import ON_FLEET_BASIS

# How far each assumption may be off. These are our judgement.
INVESTMENT, RUNNING_COSTS, PRICES, OWN_USE, HEAT_YIELD, RATE = 0.15, 0.25, 0.2, 0.25, 0.15, 0.01
CO2_PRICE = 0.35
Doubt = tuple[str, str, float, float]  # its words, its key, and the lower and the higher value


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


def deciding_figure(base: BaseCase) -> str:
    """The owners' NPV where they state what their equity costs, and else the project's main result."""
    if base.has_revenue and base.ledger.debt and base.project.finance.cost_of_equity is not None:
        return "equity_npv_after_tax_eur" if base.ledger.tax else "equity_npv_eur"
    return base.main_result


def certainty_of(base: BaseCase) -> Certainty:
    """Loans stay as they were agreed."""
    figure = deciding_figure(base)
    value, found = base.value(figure), [*_varied(base, figure), *_changed(base, figure)]
    hinges = [Hinge(words, min(ends), max(ends)) for words, ends in found if np.ptp(ends) > 0]
    down, up = reach([np.zeros((2, 1)), *(np.array([[one.low], [one.high]]) - value for one in hinges)])[:, 0]
    return Certainty(
        figure, value, value + down, value + up, tuple(sorted(hinges, key=lambda one: one.low - one.high))
    )


def _varied(base: BaseCase, figure: str) -> list[tuple[str, list[float]]]:
    """All in one run, with two cases for each."""
    doubts = [*_doubts(base, figure)]
    varied = {}
    for at, (_words, key, low, high) in enumerate(doubts):
        bounds = numeric_key(base.project, key)
        varied[key] = np.full(2 * len(doubts), bounds.value or 0.0)
        varied[key][2 * at : 2 * at + 2] = bounds.clip(np.array([low, high]))
    try:
        plan = bank_case_of(base.ledger) if base.ledger.debt else None
        ends = evaluate(base, varied, 2 * len(doubts), [figure], bank_case=plan)[figure].reshape(-1, 2)
    except InputError:  # such as a fixed loan above a smaller investment
        return []
    return [(doubt[0], pair.tolist()) for doubt, pair in zip(doubts, ends, strict=True)]


def _doubts(base: BaseCase, figure: str) -> Iterator[Doubt]:
    project = base.project

    def by_share(name: str, key: str, share: float) -> Iterator[Doubt]:
        if value := numeric_key(project, key).value:
            yield _by(name, share), key, value * (1 - share), value * (1 + share)

    def by_points(name: str, key: str) -> Iterator[Doubt]:
        if (value := numeric_key(project, key).value) is not None:
            yield _("{name}, one point lower or higher", name=name), key, value - RATE, value + RATE

    rates = ("cost_of_equity",) if figure.startswith("equity") else ("discount_rate", "safe_rate")
    for name in rates:
        yield from by_points(_("The interest that the money should earn"), f"finance.{name}")
    for section in ("fuel", "heat"):
        yield from by_share(_("The price of CO₂"), f"{section}.co2_price_eur_per_t", CO2_PRICE)
    if project.solar_heat:
        for key in ("solar_heat.fuel_price_eur_per_kwh", "solar_heat.fuel_price_eur_per_unit"):
            yield from by_share(_("The price of fuel"), key, PRICES)
        yield from by_share(_("The investment"), "solar_heat.capex_eur_per_m2", INVESTMENT)
        yield from by_points(_("The yearly rise of energy prices"), "solar_heat.price_rise")
        return
    yield from by_share(_("The yield"), "energy.yield_factor", _yield_error(project))
    yield from by_share(_("The running costs"), "costs.opex_factor", RUNNING_COSTS)
    if project.costs.capex_eur is None and not any(
        loan.amount_eur for loan in project.loan
    ):  # else the price is agreed
        yield from by_share(_("The investment"), "costs.capex_factor", INVESTMENT)
    if base.income.own_kwh.any():
        yield from by_share(
            _("The price of the power that you buy"), "revenue.retail_price_eur_per_kwh", PRICES
        )
        yield from by_share(_("The share that you use yourself"), "revenue.self_consumption_share", OWN_USE)


def _yield_error(project: Project) -> float:
    """What the user states, or the model's error against meters, or that of a yield study."""
    if project.energy.uncertainty is not None:
        return project.energy.uncertainty
    if project.energy.is_given:
        return default_uncertainty(project)[0]
    return recorded("turbine_sd" if project.technology == "wind" else "pv_plant_sd").value


def _changed(base: BaseCase, figure: str) -> Iterator[tuple[str, list[float]]]:
    """The assumptions that need runs of their own. An empty change stands for the project as it is."""
    run = base.stressed if base.ledger.debt else base.changed
    for words, changes in _changes(base):
        with suppress(InputError):
            yield words, [(run(change) if change else base).value(figure) for change in changes]


def _changes(base: BaseCase) -> Iterator[tuple[str, list[dict[str, object]]]]:
    project = base.project
    if heat := project.solar_heat:
        kwh = heat.yield_kwh_per_m2 or heat.preset("yield_kwh_per_m2")
        yield (
            _by(_("The yield"), HEAT_YIELD),
            [
                {"solar_heat.application": None, "solar_heat.yield_kwh_per_m2": kwh * (1 + way * HEAT_YIELD)}
                for way in (-1, 1)
            ],
        )
    if project.gets_eeg_payment and base.income.sales_eur.any():
        yield (
            _("Future market prices, in the low or the high case"),
            [{"revenue.price_case": case} for case in ("low", "high")],
        )
    if project.yield_basis == "planned":
        yield _("The yield, as such plants meter on average, or as planned"), [ON_FLEET_BASIS, {}]
    for name in ("fuel", "heat"):
        if fuel := getattr(project, name):
            yield (
                _by(_("The price of fuel"), PRICES),
                [_fuel_price_times(name, fuel, 1 + way * PRICES) for way in (-1, 1)],
            )


def _fuel_price_times(section: str, fuel: PricedFuel, factor: float) -> dict[str, object]:
    """Today's price, and with it the whole path."""
    (key,) = fuel.given("price_eur_per_kwh", "price_eur_per_unit")
    path = {year: price * factor for year, price in fuel.price_path.items()}
    return {f"{section}.{key}": getattr(fuel, key) * factor, f"{section}.price_path": path or None}


def _by(name: str, share: float) -> str:
    return _("{name}, {share:.0%} lower or higher", name=name, share=share)
