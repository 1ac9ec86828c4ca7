"""The costs that a year's profit bears. A profit of zero means that capital earns exactly the discount rate.

The investment with its interest, and the operation of the first 20 years, are levelised over those years' kWh.
Later years bear only their own operation. The lease follows each year's revenue:

    profit = revenue - lease - (capital + operation per kWh) x kWh      in the first 20 years
    profit = revenue - lease - operation                                after them
"""

from dataclasses import dataclass, replace
from typing import Self

from wattwert import finance
from wattwert.arrays import Floats, for_all
from wattwert.finance.shapes import ratio
from wattwert.model.costs import CostLine, total_real_eur
from wattwert.model.ledger import Ledger
from wattwert.model.timeline import Timeline

WRITE_OFF_YEARS = 20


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
        return _present_eur(self.capital, self.ledger.plants.money.nominal_rate, len(self.ledger.net_eur))

    def written_off_eur_per_kwh(self, rate: Floats) -> tuple[Floats, Floats]:
        """The nominal LCOE of capital and of operation in the first 20 years. It is 0 for a plant that never ran."""
        stop = write_off_years(self.ledger.plants.timeline) + 1
        present_kwh = finance.npv(rate, self.ledger.energy_kwh[:stop].T)
        capital, operation = (
            ratio(_present_eur(lines, rate, stop), present_kwh, 0.0)
            for lines in (self.capital, self.operation)
        )
        return capital, operation

    def later_eur(self) -> Floats:
        """The costs in each period after the write-off, also of a plant that runs on after its life."""
        timeline = self.ledger.plants.timeline
        first_year = write_off_years(timeline) + 1
        lines = [replace(line, due=line.due[first_year:]) for line in (*self.capital, *self.operation)]
        return timeline.split(total_real_eur(lines), first_year)


def _present_eur(lines: list[CostLine], rate: Floats, stop: int) -> Floats:
    """The present value of the years before `stop`."""
    return sum((finance.npv(rate, line.due[:stop].T) * line.amount_eur for line in lines), for_all(0))


def write_off_years(timeline: Timeline) -> int:
    return min(int(timeline.life_years.max()), WRITE_OFF_YEARS)
