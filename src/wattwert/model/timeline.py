"""The periods in which a plant's life is counted.

Law, weather and prices go by calendar year, while an appraisal goes by operating year. So time is cut at
each New Year and at each anniversary of commissioning. For a plant of March 2010:

    period            0          1          2          3
    from              Mar 2010   Jan 2011   Mar 2011   Jan 2012
    calendar year     2010       2011       2011       2012
    operating year    1          1          2          2

Moments are decimal years counted in energy: 2010.25 is reached when a quarter of that year's kWh are made.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from wattwert.arrays import Floats, Ints, PerPlant, floats
from wattwert.finance.shapes import ratio
from wattwert.law.eeg.calendar import YEARS

UNDATED = float(YEARS[0])  # where a plant starts whose date does not matter
ROUNDING_YEARS = 1e-10


@dataclass(frozen=True)
class Timeline(PerPlant):
    """Plants that are appraised together start in the same calendar year."""

    start: Floats
    stop: Floats  # a registered plant may be shut down early, or run on after its life
    life_years: Floats  # the years that the appraisal covers

    @classmethod
    def of_life(cls, start: Floats, life_years: Floats) -> Self:
        """Plants that run for exactly their life."""
        return cls(start, start + life_years, life_years)

    @property
    def first_year(self) -> int:
        return int(self.start[0])

    @cached_property
    def running_years(self) -> Floats:
        """How long each plant runs; a single entry if all run equally long. Whole years stay exactly whole."""
        years = self.stop - self.start
        years = np.where(np.abs(years - np.rint(years)) < ROUNDING_YEARS, np.rint(years), years)
        return years[:1] if np.ptp(years) == 0 else years

    @cached_property
    def last_year(self) -> int:
        """The last operating year of any plant."""
        return int(np.ceil(max(self.running_years.max(), self.life_years.max())))

    @property
    def closing_year(self) -> Floats:
        """The operating year in which each plant stops, or its life ends."""
        return np.minimum(np.ceil(self.running_years), self.life_years)

    @property
    def year(self) -> Floats:
        """t = 0 and the operating years, as a column."""
        return np.arange(self.last_year + 1.0)[:, None]

    def running_share(self) -> Floats:
        """The share of each of those years in which a plant runs."""
        year = self.year
        return floats(np.clip(self.running_years - (year - 1), 0, 1) * (year >= 1))

    @property
    def operating_year(self) -> Ints:
        """Of each period, as a column."""
        return np.arange(2 * self.last_year)[:, None] // 2 + 1

    @property
    def calendar_year(self) -> Ints:
        """Of each period."""
        return self.first_year + (np.arange(2 * self.last_year) + 1) // 2

    def lengths(self) -> Floats:
        """The years that a plant runs in each period."""
        return np.diff(self._edges, axis=0)

    def shares_before(self, moment: Floats) -> Floats:
        """How much of a plant's running time in each period lies before a moment."""
        if np.all(moment >= self.stop):
            return np.ones(1)
        edges = self._edges
        return np.clip(ratio(moment - self.first_year - edges[:-1], np.diff(edges, axis=0), 0.0), 0, 1)

    @cached_property
    def _edges(self) -> Floats:
        """The anniversaries and New Years in turn, up to the stop, counted from the first year's beginning."""
        anniversary, edge = self.start - self.first_year, np.arange(2 * self.last_year + 1)[:, None]
        moments = edge // 2 + np.where(edge % 2 == 0, anniversary, 1)
        return np.minimum(moments, anniversary + self.running_years)

    def split(self, yearly: Floats, first_year: int) -> Floats:
        """Share out amounts of the operating years from `first_year` on between their two periods."""
        running, anniversary = self.running_share()[first_year:], self.start - self.first_year
        before_new_year = np.minimum(ratio(1 - anniversary, running, 1.0), 1)
        years, plants = np.broadcast_shapes(yearly.shape, before_new_year.shape)
        periods = np.empty((2 * years, plants))
        np.multiply(yearly, before_new_year, out=periods[0::2])
        np.subtract(yearly, periods[0::2], out=periods[1::2])
        return periods


def by_operating_year(by_period: Floats) -> Floats:
    """Add up the periods of each operating year. Row 0 is t = 0 and holds zeros."""
    yearly = np.zeros((len(by_period) // 2 + 1, by_period.shape[1]))
    np.add(by_period[0::2], by_period[1::2], out=yearly[1:])
    return yearly


def by_calendar_year(by_period: Floats) -> Floats:
    """Add up the periods of each calendar year. Row 0 is the year of commissioning."""
    yearly = np.concatenate([by_period[:1], by_period[1::2]])
    yearly[1 : (len(by_period) + 1) // 2] += by_period[2::2]
    return yearly


def by_period(yearly: Floats) -> Floats:
    """A rate or a share of the operating years from 1 on, repeated for both periods of each."""
    return np.repeat(yearly, 2, axis=0)


@dataclass(frozen=True)
class CalendarSeries(PerPlant):
    """A figure that goes by calendar year, such as the weather. Each plant takes one column of the table."""

    table: Floats  # YEARS x columns
    column: Ints

    @classmethod
    def for_all(cls, values: Floats | float) -> Self:
        return cls(np.full(len(YEARS), values)[:, None], np.zeros(1, np.int64))

    def over(self, timeline: Timeline) -> Floats:
        """Its value in each period."""
        return floats(self.table[timeline.calendar_year - YEARS[0]].take(self.column, axis=1))
