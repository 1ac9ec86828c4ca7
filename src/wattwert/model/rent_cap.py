"""The cap that the EEG 2027 bill puts on what a turbine pays for its land (ss.36d, 53a)."""

from dataclasses import dataclass, replace

import numpy as np

from wattwert.arrays import Bools, Floats, PerPlant
from wattwert.finance.shapes import ratio
from wattwert.language import _
from wattwert.model.costs import ONE, CostLine, total_real_eur
from wattwert.model.timeline import Timeline

ROUNDING = 1e-9


@dataclass(frozen=True)
class RentCap(PerPlant):
    """For all `count` turbines and a whole year, in nominal money."""

    share: Floats
    forecast_eur: Floats  # the forecast yield of the site at the applicable value
    penalty_eur: Floats  # for a year in which more is paid
    end: Floats  # the moment at which it stops binding
    is_kept: bool = True  # the owner holds the rent at the cap

    @property
    def most_eur(self) -> Floats:
        return self.share * self.forecast_eur

    def binding_share(self, timeline: Timeline) -> Floats:
        """Of the time that a turbine runs in each year from t = 0."""
        years = np.clip(self.end - timeline.start - (timeline.year - 1), 0, timeline.running_share())
        return ratio(years, timeline.running_share(), 0.0)

    def excess_eur(self, lines: list[CostLine], timeline: Timeline, price_index: Floats) -> Floats:
        """By how much each year's rent lies above the cap, or below it; NaN where none binds."""
        excess_eur = _rent_eur(lines) * price_index - self.most_eur * timeline.running_share()
        return np.where(self.binding_share(timeline) > 0, excess_eur, np.nan)

    def is_reached(self, lines: list[CostLine], timeline: Timeline, price_index: Floats) -> Bools:
        return np.asarray(
            (self.excess_eur(lines, timeline, price_index) > -ROUNDING * self.most_eur).any(axis=0)
        )

    def applied_to(self, lines: list[CostLine], timeline: Timeline, price_index: Floats) -> list[CostLine]:
        """All rents shrink alike to the cap. Or they are paid in full, and the penalty with them."""
        share, excess_eur = (
            self.binding_share(timeline),
            np.fmax(self.excess_eur(lines, timeline, price_index), 0),
        )
        if not excess_eur.any():
            return lines
        if not self.is_kept:
            due = (excess_eur > 0) * share * timeline.running_share() * self.penalty_eur / price_index
            return [*lines, CostLine(_("Penalty for rent above the cap"), "fixed", due, ONE)]
        paid = 1 - share * ratio(excess_eur / price_index, _rent_eur(lines), 0.0)
        return [replace(line, due=line.due * paid) if line.kind == "lease" else line for line in lines]


def _rent_eur(lines: list[CostLine]) -> Floats:
    return total_real_eur([line for line in lines if line.kind == "lease"])
