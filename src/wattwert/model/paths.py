"""Speed for a register: plants on the same payment path share the work of the stages up to income.

Two roofs of one day and one size class differ only in their yearly kWh and their tariff. All income is
proportional to the first, and the support of a plant on a fixed tariff is proportional to the second too.
So the ordinary stages run once for each path, with 1 kWh a year and a tariff of 1, and the result is scaled.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wattwert.arrays import Bools, Floats, Ints, arrays_in, even_slices, floats, for_all
from wattwert.model.costs import CostItems
from wattwert.model.income import YearlyIncome, income_of
from wattwert.model.payment.eeg import NEVER, EegPayment
from wattwert.model.plants import Plants
from wattwert.model.timeline import by_operating_year

PATHS_AT_ONCE = 2048


@dataclass(frozen=True)
class SharedAmount:
    """An amount by period and plant, kept as the amount of each plant's path times a factor."""

    by_path: Floats  # periods x paths
    path: Ints
    factor: Floats

    @cached_property
    def _yearly_by_path(self) -> Floats:
        return by_operating_year(self.by_path)

    def by_operating_year(self, block: slice, last_year: int) -> Floats:
        """From t = 0, for a block of the plants."""
        yearly = self._yearly_by_path[: last_year + 1].take(self.path[block], axis=1)
        yearly *= self.factor[block]
        return yearly

    def in_periods(self, chosen: Bools) -> Floats:
        """Each plant's sum over some periods."""
        return floats(self.by_path[chosen].sum(axis=0)[self.path] * self.factor)

    def by_group(self, group: Ints, groups: int) -> Floats:
        """Periods x groups, given each plant's group."""
        paths = self.by_path.shape[1]
        weights = np.bincount(self.path * groups + group, self.factor, paths * groups)
        return floats(self.by_path @ weights.reshape(paths, groups))


@dataclass(frozen=True)
class SharedIncome:
    """What `income_of` gives, for plants of one vintage."""

    energy_kwh: SharedAmount
    support_eur: SharedAmount
    other_revenue_eur: SharedAmount

    def yearly(self, block: slice, last_year: int) -> YearlyIncome:
        revenue_eur = self.support_eur.by_operating_year(block, last_year)
        revenue_eur += self.other_revenue_eur.by_operating_year(block, last_year)
        return YearlyIncome(self.energy_kwh.by_operating_year(block, last_year), revenue_eur)


def shared_income(plants: Plants, payment: EegPayment) -> SharedIncome:
    """A plant whose support is not proportional to its tariff keeps that tariff as part of its path."""
    tariff = np.where(payment.is_proportional_to_tariff, payment.initial_eur_per_kwh, 1.0)
    units = replace(
        plants,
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
    energy, support, other = np.zeros((3, 2 * plants.timeline.last_year, len(leaders)))
    on_tariff = int(np.count_nonzero(~sells_directly[leaders]))
    for batch in (
        *even_slices(0, on_tariff, PATHS_AT_ONCE),
        *even_slices(on_tariff, len(leaders), PATHS_AT_ONCE),
    ):
        income = income_of(units.take(leaders[batch], squeeze=True))
        periods = slice(len(income.energy_kwh))
        energy[periods, batch], support[periods, batch] = income.energy_kwh, income.support_eur
        other[periods, batch] = income.revenue_eur - income.support_eur

    annual_kwh = plants.generation.annual_kwh * plants.count
    return SharedIncome(
        energy_kwh=SharedAmount(energy, path, annual_kwh),
        support_eur=SharedAmount(support, path, annual_kwh * tariff),
        other_revenue_eur=SharedAmount(other, path, annual_kwh),
    )


def _distinct(columns: list[NDArray[Any]], size: int) -> tuple[Ints, Ints]:
    """One plant of each distinct combination of the columns, and each plant's index among those.

    They are sorted by the last column first.
    """
    keys = [column for column in columns if np.any(column != column[0])]
    order = np.lexsort(keys) if keys else np.arange(size)
    is_new = np.arange(size) == 0
    for key in keys:
        in_order = key[order]
        is_new[1:] |= in_order[1:] != in_order[:-1]
    path = np.empty(size, np.int64)
    path[order] = np.cumsum(is_new) - 1
    return order[is_new], path
