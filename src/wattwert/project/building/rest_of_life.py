"""A plant that runs already: with `valued_on`, that day is t = 0."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from typing import TYPE_CHECKING, Self, cast

import numpy as np

from wattwert.arrays import Floats, for_all
from wattwert.law.eeg.calendar import decimal_year
from wattwert.model.costs import CostItems, SinglePayment
from wattwert.model.energy import Generation
from wattwert.model.figures.figure import known
from wattwert.model.payment.prices import UnlessNegative
from wattwert.model.plants import Plants
from wattwert.model.timeline import ROUNDING_YEARS, UNDATED, Timeline
from wattwert.project.cases import years_between
from wattwert.project.schema import Project

if TYPE_CHECKING:  # it loads Polars
    from wattwert.model.payment.eeg import EegPayment


@dataclass(frozen=True)
class Calendar:
    """Where a day lies on a plant's timeline. The `clock` counts a year in energy, or else in equal months."""

    commissioned: date | None
    start: Floats
    clock: Callable[[Floats], Floats] = np.asarray

    @classmethod
    def of(cls, project: Project) -> Self:
        """Without the law and the weather, the date matters only to a running plant."""
        if project.valued_on is None:
            return cls(project.commissioned, for_all(UNDATED))
        return cls(project.commissioned, decimal_year(np.array([project.commissioned], "datetime64[D]")))

    def moment(self, day: date) -> Floats:
        days = np.array([self.commissioned, day], "datetime64[D]")
        return self.start + np.diff(self.clock(decimal_year(days)))

    def timeline(self, project: Project, life_years: Floats) -> Timeline:
        """A running plant's goes from `valued_on` to its stop, so its last year may be a part of one."""
        whole = Timeline.of_life(self.start, life_years)
        if project.decommissioned:
            closed = np.array([project.decommissioned], "datetime64[D]")
            stop = (
                self.moment(project.decommissioned) if project.valued_on else self.clock(decimal_year(closed))
            )
            whole = replace(whole, stop=np.clip(stop, self.start, whole.stop))
        if project.valued_on is None:
            return whole
        now = self.moment(project.valued_on)
        return Timeline(now, whole.stop, np.maximum(np.ceil(whole.stop - now - ROUNDING_YEARS), 1))


def age_years(project: Project) -> int | None:
    """The full years from commissioning to `valued_on`. None for a new plant."""
    day, built = project.valued_on, project.commissioned
    if day is None or built is None:
        return None
    return day.year - built.year - ((day.month, day.day) < (built.month, built.day))


def exact_age_years(project: Project) -> float:
    """With the part of a year. 0 for a new plant."""
    day, built = project.valued_on, project.commissioned
    return round(years_between(built, day), 9) if day and built else 0.0


def aged(generation: Generation, project: Project) -> Generation:
    """A modelled yield is that of a new plant. A given one is of the day on which the file's figures hold."""
    day, built = project.valued_on, project.commissioned
    if day is None or built is None:
        return generation
    since_written = years_between(known(project.figures_day), day)
    return replace(generation, past_years=since_written if project.energy.is_given else day.year - built.year)


def until_shut_down(items: CostItems, project: Project) -> CostItems:
    """The plant is dismantled at the end of the year in which it stops. Nothing is due later, or keeps a value."""
    first_day, age = known(project.start_day), age_years(project) or 0
    last_year = math.ceil(years_between(first_day, known(project.decommissioned)) - ROUNDING_YEARS)
    last_year = min(last_year, project.lifetime_years - age)

    def moved(once: SinglePayment) -> SinglePayment:
        if once.kind == "dismantling":
            return replace(once, year=for_all(last_year), age_years=None)
        is_due = once.year <= last_year + (once.age_years or 0)
        return replace(once, eur=once.eur * is_due, share=once.share * is_due)

    single = map(moved, items.single)
    if project.valued_on is None:  # its ledger goes on to the end of its life, as a fleet's does
        return replace(items, single=tuple(single))
    return replace(
        items,
        purchases=tuple(replace(part, has_residual_value=False) for part in items.purchases),
        battery=items.battery and replace(items.battery, has_residual_value=False),
        single=tuple(single),
    )


def eeg_payment_of(plants: Plants) -> "EegPayment | None":
    """Also where a price series cuts it. None for a plant that is paid otherwise."""
    payment = plants.payment.payment if isinstance(plants.payment, UnlessNegative) else plants.payment
    return cast("EegPayment", payment) if plants.claim else None


def last_day_of_support(plants: Plants) -> date:
    """Of a plant with a claim: the end of its term, with the extension for negative prices (EEG s.51a)."""
    days = np.maximum(known(plants.claim).last_day, known(eeg_payment_of(plants)).last_day)
    return cast(date, days[0].item())
