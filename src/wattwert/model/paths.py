"""Speed for a register: plants on the same payment path share the work of the stages up to income.

Two roofs of one year and one size class differ only in their yearly kWh, their tariff and their day. All income
is proportional to the first. The support of a plant on a fixed tariff is proportional to the second. The day
decides only how each operating year is split at New Year. So the ordinary stages run once for each path, with
1 kWh a year, a tariff of 1 and a start in mid-year, and the result is scaled.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, cast

import numpy as np
import polars as pl
from numpy.typing import NDArray

from wattwert.arrays import Floats, Ints, arrays_in, even_slices, for_all
from wattwert.model.costs import CostItems
from wattwert.model.income import YearlyIncome, avoided_fees_eur, income_of
from wattwert.model.payment.eeg import NEVER, EegPayment
from wattwert.model.payment.market import MarketValues
from wattwert.model.plants import Plants
from wattwert.model.shared_amount import SharedAmount, SharedTerm
from wattwert.model.timeline import Timeline

PATHS_AT_ONCE = 2048
FEW_PATHS = 300  # up to here, a second run of the stages costs more than it spares


@dataclass(frozen=True)
class FuturePrices:
    """Another case of the price scenario."""

    market: MarketValues
    retail: Floats  # the table of `RetailPrice.by_calendar_year`

    def given_to(self, plants: Plants) -> Plants:
        series = replace(plants.retail_price.by_calendar_year, table=self.retail)
        return replace(
            plants,
            payment=replace(cast(EegPayment, plants.payment), market=self.market),
            retail_price=replace(plants.retail_price, by_calendar_year=series),
        )


@dataclass(frozen=True)
class SharedIncome:
    """What `income_of` gives, for plants of one vintage."""

    energy_kwh: SharedAmount
    own_kwh: SharedAmount
    support_eur: SharedAmount
    sales_eur: SharedAmount
    savings_eur: SharedAmount
    compensation_eur: SharedAmount
    resale_eur: SharedAmount
    avoided_fees_eur: SharedAmount
    gains_eur: tuple[SharedAmount, ...]  # what each other case of prices would add to the revenue

    @cached_property
    def revenue_eur(self) -> SharedAmount:
        return self.support_eur + self.sales_eur + self.savings_eur + self.compensation_eur

    def times(self, factor: Floats) -> "SharedIncome":
        """Terms that share their factor go on sharing it."""
        products: dict[int, Floats] = {}

        def scaled(amount: SharedAmount) -> SharedAmount:
            for one in amount.terms:
                if id(one.factor) not in products:
                    products[id(one.factor)] = one.factor * factor
            terms = (SharedTerm(one.by_path, products[id(one.factor)]) for one in amount.terms)
            return replace(amount, terms=tuple(terms))

        amounts = {one.name: scaled(getattr(self, one.name)) for one in fields(self)[:-1]}
        return SharedIncome(**amounts, gains_eur=tuple(map(scaled, self.gains_eur)))

    def yearly(self, block: slice, last_year: int) -> YearlyIncome:
        return YearlyIncome(
            *(one.by_operating_year(block, last_year) for one in (self.energy_kwh, self.revenue_eur))
        )


def shared_income(
    plants: Plants, payment: EegPayment, other_prices: Sequence[FuturePrices] = ()
) -> SharedIncome:
    """A plant whose support is not proportional to its tariff keeps that tariff as part of its path."""
    tariff = np.where(payment.is_proportional_to_tariff, payment.initial_eur_per_kwh, 1.0)
    timeline, halves = _from_mid_year(plants.timeline, payment)
    units = replace(
        plants,
        timeline=timeline,
        count=for_all(1),
        generation=replace(plants.generation, annual_kwh=for_all(1)),
        payment=replace(
            payment,
            initial_eur_per_kwh=payment.initial_eur_per_kwh / tariff,
            base_eur_per_kwh=payment.base_eur_per_kwh / tariff,
        ),
        costs=CostItems(),
        claim=None,
    )
    inputs = (
        units.timeline,
        units.generation,
        units.own_use,
        units.curtailment,
        units.payment,
        units.retail_price,
    )
    sells_directly = np.broadcast_to(payment.direct_sale.from_year < NEVER, len(tariff))
    leaders, path = _distinct([*arrays_in(inputs), sells_directly], len(tariff))

    # Paths on a fixed tariff come first and run apart, so that no market premium is worked out for them.
    by_path = np.zeros((9 + len(other_prices), 2 * plants.timeline.last_year, len(leaders)))
    on_tariff = int(np.count_nonzero(~sells_directly[leaders])) if len(leaders) > FEW_PATHS else 0
    for batch in (
        *even_slices(0, on_tariff, PATHS_AT_ONCE),
        *even_slices(on_tariff, len(leaders), PATHS_AT_ONCE),
    ):
        some = units.take(leaders[batch], squeeze=True)
        for target, amount in zip(by_path, _amounts(some, other_prices), strict=True):
            if amount.any():
                target[: len(amount), batch] = amount

    kwh = plants.generation.annual_kwh * plants.count * halves
    kwh_at_tariff = kwh * tariff
    energy, own, sales, savings, lost_sales, resale, fees, *gains = (
        SharedAmount.of(path, one, kwh) for one in by_path[2:]
    )
    support, lost_support = (SharedAmount.of(path, one, kwh_at_tariff) for one in by_path[:2])
    return SharedIncome(
        energy, own, support, sales, savings, lost_support + lost_sales, resale, fees, tuple(gains)
    )


def _from_mid_year(timeline: Timeline, payment: EegPayment) -> tuple[Timeline, Floats]:
    """Move to mid-year each plant that runs for exactly its life and whose rates change only at New Year.

    Also gives, for the periods before and after New Year, the length of each plant's against that of its path's.
    """
    can_move = timeline.stop == timeline.start + timeline.life_years
    for moment in (payment.feed_in_act_end, payment.initial_end, payment.term_end, payment.own_use_levy.end):
        can_move &= moment == np.floor(moment)
    start = np.where(can_move, timeline.first_year + 0.5, timeline.start)
    after_new_year = np.where(can_move, 2 * (timeline.start - timeline.first_year), 1.0)
    stop = np.where(can_move, start + timeline.life_years, timeline.stop)
    return Timeline(start, stop, timeline.life_years), np.array([2 - after_new_year, after_new_year])


def _amounts(units: Plants, other_prices: Sequence[FuturePrices]) -> list[Floats]:
    """The two amounts that go with the tariff, and then the others."""
    income = income_of(units)
    revenue_eur = income.revenue_eur
    return [
        income.support_eur,
        income.compensated_support_eur,
        income.energy_kwh,
        income.own_kwh,
        income.sales_eur,
        income.savings_eur,
        income.compensation_eur - income.compensated_support_eur,
        income.resale_eur,
        avoided_fees_eur(units, income.savings_eur, income.own_kwh, units.timeline.calendar_year),
        *(
            income_of(prices.given_to(units), income.usage).revenue_eur - revenue_eur
            for prices in other_prices
        ),
    ]


def _distinct(columns: list[NDArray[Any]], size: int) -> tuple[Ints, Ints]:
    """One plant of each distinct combination of the columns, and each plant's index among those.

    Those for which the last column is true come last. Two with one fingerprint may stand twice, but never merge.
    """
    keys = [column for column in columns if np.any(column != column[0])]
    order = np.argsort(_fingerprints(keys, size) >> 1 | columns[-1].astype(np.uint64) << 63)
    is_new = np.arange(size) == 0
    for key in keys:
        in_order = key[order]
        is_new[1:] |= in_order[1:] != in_order[:-1]
    path = np.empty(size, np.int64)
    path[order] = np.cumsum(is_new) - 1
    return order[is_new], path


def _fingerprints(keys: list[NDArray[Any]], size: int) -> NDArray[np.uint64]:
    """Sorting by one hash of the keys is several times quicker than sorting by each."""
    if not keys:
        return np.zeros(size, np.uint64)
    return pl.DataFrame([pl.Series(str(at), key) for at, key in enumerate(keys)]).hash_rows().to_numpy()
