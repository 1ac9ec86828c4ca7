"""The costs that a year's profit bears. A profit of zero means that capital earns exactly the discount rate.

The investment with its interest, and the operation of the first 20 years, are levelised over those years' kWh.
Later years bear only their own operation. The lease follows each year's revenue:

    profit = revenue - lease - (capital + operation per kWh) x kWh      in the first 20 years
    profit = revenue - lease - operation                                after them
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from wattwert.arrays import Floats, Ints, floats, for_all
from wattwert.finance.shapes import ratio
from wattwert.model.costs import CostLine, total_real_eur
from wattwert.model.ledger import Ledger
from wattwert.model.money import grown
from wattwert.model.timeline import Timeline

WRITE_OFF_YEARS = 20


@dataclass(frozen=True)
class Discount:
    """Present values up to a year, for plants that share a few rates."""

    factors: Floats  # the distinct rates x years from t = 0
    row: Ints  # of each plant

    @classmethod
    def at(cls, rate: Floats, last_year: int) -> Self:
        rates, row = np.unique(rate, return_inverse=True)
        return cls(grown(rates[:, None], -np.arange(last_year + 1)), row)

    def present(self, yearly: Floats) -> Floats:
        """Of years x plants, or of one column for all."""
        by_rate = self.factors @ yearly[: self.factors.shape[1]]
        return floats(by_rate[0] if len(by_rate) == 1 else by_rate[self.row, np.arange(yearly.shape[1])])

    def present_eur(self, lines: list[CostLine]) -> Floats:
        return sum((self.present(line.due) * line.amount_eur for line in lines), for_all(0))


@dataclass(frozen=True)
class CostsByUse:
    """All costs but the lease, with their schedules in nominal money. Most plants share those, so they stay lines."""

    ledger: Ledger
    capital: list[CostLine]
    operation: list[CostLine]

    @classmethod
    def of(cls, ledger: Ledger) -> Self:
        index = ledger.plants.price_index
        lines = [replace(line, due=line.due * index) for line in ledger.lines if line.kind != "lease"]
        capital = [line for line in lines if line.kind == "investment"]
        return cls(ledger, capital, [line for line in lines if line.kind != "investment"])

    def present_capital_eur(self) -> Floats:
        """Over the plants' life."""
        discount = Discount.at(self.ledger.plants.money.nominal_rate, len(self.ledger.net_eur) - 1)
        return discount.present_eur(self.capital)

    def written_off_eur_per_kwh(self, rate: Floats) -> tuple[Floats, Floats]:
        """The nominal LCOE of capital and of operation in the first 20 years. It is 0 for a plant that never ran."""
        discount = Discount.at(rate, write_off_years(self.ledger.plants.timeline))
        present_kwh = discount.present(self.ledger.energy_kwh)
        capital, operation = (
            ratio(discount.present_eur(lines), present_kwh, 0.0) for lines in (self.capital, self.operation)
        )
        return capital, operation

    def later_eur(self) -> Floats:
        """The costs in each period after the write-off, also of a plant that runs on after its life."""
        timeline = self.ledger.plants.timeline
        first_year = write_off_years(timeline) + 1
        lines = [replace(line, due=line.due[first_year:]) for line in (*self.capital, *self.operation)]
        return timeline.split(total_real_eur(lines), first_year)


def write_off_years(timeline: Timeline) -> int:
    return min(int(timeline.life_years.max()), WRITE_OFF_YEARS)
