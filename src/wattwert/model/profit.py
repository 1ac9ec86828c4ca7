"""The costs that a year's profit bears. A profit of zero means that capital earns exactly the discount rate.

The investment with its interest, and the operation of the first 20 years, are levelised over those years' kWh.
Later years bear only their own operation. The lease follows each year's revenue:

    profit = revenue - lease - (capital + operation per kWh) x kWh      in the first 20 years
    profit = revenue - lease - operation                                after them
"""

from dataclasses import dataclass
from typing import Self

from wattwert import finance
from wattwert.arrays import Floats
from wattwert.finance.shapes import ratio
from wattwert.model.costs import total_eur
from wattwert.model.ledger import Ledger
from wattwert.model.timeline import Timeline

WRITE_OFF_YEARS = 20


@dataclass(frozen=True)
class CostsByUse:
    """All costs but the lease, in nominal money, for t = 0 and every year in which a plant runs."""

    ledger: Ledger
    capital_eur: Floats
    operation_eur: Floats

    @classmethod
    def of(cls, ledger: Ledger) -> Self:
        index = ledger.plants.price_index
        operation = [line for line in ledger.lines if line.kind not in ("investment", "lease")]
        capital = [line for line in ledger.lines if line.kind == "investment"]
        return cls(ledger, total_eur(capital, index), total_eur(operation, index))

    def written_off_eur_per_kwh(self, rate: Floats) -> tuple[Floats, Floats]:
        """The nominal LCOE of capital and of operation in the first 20 years. It is 0 for a plant that never ran."""
        early = slice(write_off_years(self.ledger.plants.timeline) + 1)
        present_kwh = finance.npv(rate, self.ledger.energy_kwh[early].T)
        capital, operation = (
            ratio(finance.npv(rate, eur[early].T), present_kwh, 0.0)
            for eur in (self.capital_eur, self.operation_eur)
        )
        return capital, operation

    def later_eur(self) -> Floats:
        """The costs in each period after the write-off, also of a plant that runs on after its life."""
        timeline = self.ledger.plants.timeline
        first_year = write_off_years(timeline) + 1
        return timeline.split(self.capital_eur[first_year:] + self.operation_eur[first_year:], first_year)


def write_off_years(timeline: Timeline) -> int:
    return min(int(timeline.life_years.max()), WRITE_OFF_YEARS)
