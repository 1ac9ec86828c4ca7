"""The money between two ledgers: what one adds to the other, and a new plant that follows a running one."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from wattwert import finance
from wattwert.arrays import Floats, floats
from wattwert.finance.shapes import ratio
from wattwert.model.figures.formulas import nominal_present_value, running_net_eur
from wattwert.model.ledger import Ledger
from wattwert.model.money import grown
from wattwert.model.timeline import ROUNDING_YEARS, by_calendar_year


@dataclass(frozen=True)
class Addition:
    """A part of one plant, such as its battery, as an investment of its own. It is before debt and tax."""

    with_it: Ledger
    without: Ledger

    def _added(self, column: str) -> Floats:
        return floats(
            (getattr(self.with_it, column) - getattr(self.without, column)) / self.with_it.plants.count
        )

    @property
    def investment_eur(self) -> Floats:
        return self._added("investment_eur")

    @property
    def first_year_gain_eur(self) -> Floats:
        return floats(self._added("revenue_eur")[1])

    @property
    def npv_eur(self) -> Floats:
        return nominal_present_value(self.with_it, self._added("net_eur"))

    @property
    def irr(self) -> finance.Irr:
        return finance.irr(self._added("net_eur").T)

    @property
    def payback_years(self) -> Floats:
        return floats(finance.payback(self._added("cash_eur").T))

    @property
    def break_even_factor(self) -> Floats:
        """How many times its price it could cost, with its replacements, before the NPV is eaten up."""
        bought_eur = self.with_it.nominal_eur("investment") - self.without.nominal_eur("investment")
        nominal_eur = bought_eur / self.with_it.plants.count
        capital_eur = nominal_present_value(self.with_it, nominal_eur)
        return ratio(self.npv_eur + capital_eur, capital_eur)

    @property
    def with_revenue_eur(self) -> Floats:
        """The NPV together with the present value of the revenue without it."""
        revenue_eur = self.without.revenue_eur / self.without.plants.count
        return self.npv_eur + nominal_present_value(self.without, revenue_eur)


def successor_eur(
    npv_eur: ArrayLike,
    *,
    nominal_rate: ArrayLike,
    real_rate: ArrayLike,
    wait_years: float,
    life_years: int,
    span_years: ArrayLike = np.inf,
) -> Floats:
    """What a plant that is built after `wait_years` adds today, within a span that begins today.

    Who keeps the old plant can still build the new one afterwards. So its gain is spread over its life as a real
    annuity, and the years within the span count. A loss counts in full.
    """
    counted_years = np.clip(floats(span_years) - wait_years, 0, life_years)
    share = finance.present_value(1.0, real_rate, counted_years) / finance.present_value(
        1.0, real_rate, life_years
    )
    return np.minimum(floats(npv_eur) * share, npv_eur) * grown(nominal_rate, -wait_years)


def starting_year(wait_years: float) -> int:
    """The operating year of a running plant in which its successor is built."""
    return math.ceil(wait_years - ROUNDING_YEARS)


def in_succession(first: Floats, second: Floats, wait_years: float) -> Floats:
    """One yearly column of two plants. The second begins in the year in which `wait_years` have passed."""
    offset = starting_year(wait_years)
    both = np.zeros((max(len(first), offset + len(second)), 1))
    both[: len(first)] += first
    both[offset : offset + len(second)] += second
    return both


def outlay_eur(ledger: Ledger, names: tuple[str, ...]) -> float:
    """What the cost lines of these names take when they are first due, in the money of that year."""
    level = ledger.plants.price_index
    paid = [(line.real_eur * level)[:, 0] for line in ledger.lines if line.name in names and line.is_cash]
    return float(sum(eur[np.argmax(eur != 0)] for eur in paid))


def years_that_pay(ledger: Ledger, revenue_eur: Floats) -> int | None:
    """After how many calendar years running costs more than it earns, on balance. `revenue_eur` is by period."""
    timeline = ledger.plants.timeline
    costs_eur = timeline.split((ledger.revenue_eur - running_net_eur(ledger))[1:], first_year=1)
    discount = grown(ledger.plants.money.nominal_rate, -timeline.operating_year)
    so_far = np.append(0, by_calendar_year((revenue_eur - costs_eur) * discount).cumsum())
    return None if so_far[-1] >= so_far.max() else int(so_far.argmax())
