"""Stage 1: the kWh that a plant could generate in each period, before any cap or curtailment."""

from dataclasses import dataclass, field

import numpy as np

from wattwert.arrays import Bools, Floats, PerPlant, floats
from wattwert.model.timeline import CalendarSeries, Timeline, by_period

UNCHANGED = CalendarSeries.for_all(1.0)


@dataclass(frozen=True)
class Generation(PerPlant):
    """A yield that the user gave is that of operating year 1, with weather and curtailment already in it."""

    annual_kwh: Floats  # of one new plant in a full year
    ageing: Floats  # loss per year of age
    is_given: Bools = field(default_factory=lambda: np.ones(1, bool))
    past_years: float = 0  # of a plant that runs already: how long ago it had that yield
    weather: CalendarSeries = UNCHANGED  # against a mean year
    drawn_weather: Floats | None = None  # in a Monte Carlo run: operating years from 1 x plants


def age_years(generation: Generation, timeline: Timeline) -> Floats:
    """The years of ageing behind a plant in each period. Operating year 1 has none.

    A given yield ages at each anniversary. A modelled one was fitted to meters, which are read by calendar
    year, so it ages at New Year once a full calendar year has passed.
    """
    past_years = generation.past_years
    full_calendar_years = np.maximum(timeline.calendar_year - timeline.first_year + past_years - 1, 0)[
        :, None
    ]
    return floats(
        np.where(generation.is_given, timeline.operating_year + past_years - 1, full_calendar_years)
    )


def generated_kwh(generation: Generation, timeline: Timeline) -> Floats:
    """E = annual yield x length of the period x (1 - ageing)^age x weather."""
    kept = np.exp(age_years(generation, timeline) * np.log1p(-generation.ageing))
    weather = generation.weather.over(timeline)
    if generation.drawn_weather is not None:
        weather = weather * by_period(generation.drawn_weather[: timeline.last_year])
    return generation.annual_kwh * timeline.lengths() * kept * weather
