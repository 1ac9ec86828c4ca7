"""Timed readings to one year of quarter hours, with every gap named."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from wattwert.arrays import Floats, Ints
from wattwert.energy.hourly import STEPS, STEPS_A_DAY, clock
from wattwert.energy.hourly.timing import TimedReadings
from wattwert.errors import InputError
from wattwert.language import _, joined

QUARTER = 15
MOST_FILLED = 0.1
LONGEST_ZERO_DAYS, HIGHEST_PEAK = 14, 30
WEEK = 7 * STEPS_A_DAY


@dataclass(frozen=True)
class QuarterHourYear:
    """The mean reading in each quarter hour from 1 January, and what was done to get there."""

    values: Floats
    step_minutes: int
    notes: tuple[str, ...]


def to_year(readings: TimedReadings, fill_gaps: bool = False) -> QuarterHourYear:
    """The last twelve months of the readings, in calendar order. 29 February is left out."""
    place, step, notes = readings.place, readings.step, list(readings.notes)
    minutes, leap_day = clock.without_leap_days(readings.times - step * readings.at_end)
    if leap_day.any():
        notes.append(_("29 February is left out."))
    minutes, values = minutes[~leap_day], readings.values[~leap_day]
    span = int(minutes[-1] - minutes[0] + step) if minutes.size else 0
    if span < clock.YEAR * (1 - MOST_FILLED):
        raise InputError(
            _("{place} covers {days:.0f} days. Twelve months are needed.", place=place, days=span / clock.DAY)
        )
    begin = int(minutes[0]) + max(span - clock.YEAR, 0)
    if earlier := np.count_nonzero(minutes < begin):
        notes.append(
            _("only the last twelve months are used, which leaves out {count} earlier rows.", count=earlier)
        )
    series = np.full(clock.YEAR // step, np.nan)
    series[(minutes[earlier:] - begin) // step] = values[earlier:]

    if (missing := np.flatnonzero(np.isnan(series))).size:
        notes.append(_gaps(place, missing, begin, step, fill_gaps))
    notes += _doubts(series, begin, step)
    quarters = np.repeat(series, step // math.gcd(step, QUARTER)).reshape(STEPS, -1).mean(axis=1)
    return QuarterHourYear(
        _filled(place, np.roll(quarters, begin % clock.YEAR // QUARTER)),
        step,
        tuple(joined([place, note], ": ") for note in notes),
    )


def _doubts(series: Floats, begin: int, step: int) -> Iterator[str]:
    """Meters write zeros or a code such as 9999 where they failed. Either may be true, so both stay."""

    def time(at: int) -> str:
        return clock.text(clock.with_leap_days(begin + at * step))

    values = np.nan_to_num(series)
    edges = np.flatnonzero(np.r_[True, series != 0, True]) - 1
    days = (np.diff(edges) - 1) * step / clock.DAY
    if values.any() and days.max() >= LONGEST_ZERO_DAYS:
        yield _(
            "it is zero for {days:.0f} days from {time}. If the meter failed, empty those cells and set fill_gaps = true.",
            days=days.max(),
            time=time(int(edges[days.argmax()]) + 1),
        )
    if 0 < HIGHEST_PEAK * np.quantile(values, 0.99) < values.max():
        yield _(
            "the value at {time} is over {factor} times the usual peak. If it is an error code, empty that cell.",
            time=time(int(values.argmax())),
            factor=HIGHEST_PEAK,
        )


def _gaps(place: str, missing: Ints, begin: int, step: int, fill: bool) -> str:
    """The note on filled gaps, or the error."""
    count, hours = 1 + np.count_nonzero(np.diff(missing) > 1), len(missing) * step / clock.HOUR
    first = clock.text(clock.with_leap_days(begin + int(missing[0]) * step))
    if count == 1:
        gaps = _("1 gap of {hours:,g} h in all, the first from {first} CET", hours=hours, first=first)
    else:
        gaps = _(
            "{count} gaps of {hours:,g} h in all, the first from {first} CET",
            count=count,
            hours=hours,
            first=first,
        )
    if hours * clock.HOUR > MOST_FILLED * clock.YEAR:
        raise InputError(
            _(
                "{place} has {gaps}. That is too much to fill; give a more complete year.",
                place=place,
                gaps=gaps,
            )
        )
    if not fill:
        raise InputError(
            _(
                "{place} has {gaps}. "
                "Complete the file, or set fill_gaps = true to copy from the nearest week.",
                place=place,
                gaps=gaps,
            )
        )
    return _("{gaps}, filled from the nearest week.", gaps=gaps)


def _filled(place: str, quarters: Floats) -> Floats:
    filled = quarters.copy()
    for weeks in range(1, 9):
        for direction in (1, -1):
            filled = np.where(np.isnan(filled), np.roll(quarters, direction * weeks * WEEK), filled)
    if np.isnan(filled).any():
        raise InputError(
            _("{place} has gaps at the same time in every week, so they cannot be filled.", place=place)
        )
    return filled
