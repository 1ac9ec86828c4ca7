"""What meters and portals do to a series, undone: counters, empty nights and ends, and a change of resolution.

Each step gives the readings, and a note if it changed them.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wattwert.arrays import Bools, Ints
from wattwert.energy.hourly import clock
from wattwert.energy.hourly.series import MeterReadings
from wattwert.language import _, joined

Tidied = tuple[MeterReadings, str]
NIGHT_HOURS, WEEK_HOURS = 3, 168
MOST_OTHER_RESETS = 24  # monthly counters and swapped meters
LEAST_RISES_PER_RESET = 4


def tidied(
    readings: MeterReadings, *, is_amount: bool, is_generation: bool
) -> tuple[MeterReadings, list[str]]:
    """`is_amount` is true for kWh, which add up over an interval, and false for kW and prices."""
    if readings.stamps[0] > readings.stamps[-1]:
        readings = _chosen(readings, np.arange(len(readings.stamps))[::-1])
    steps: list[Callable[[MeterReadings], Tidied]] = [
        *([_dark_nights] if is_generation else []),
        _without_empty_ends,
        *([_from_counter] if is_amount else []),
        lambda some: _in_finest_steps(some, is_amount),
    ]
    notes: list[str] = []
    for step in steps:
        readings, note = step(readings)
        notes += [joined([readings.place, note], ": ")] if note else []
    return readings, notes


def _chosen(readings: MeterReadings, at: Ints | Bools) -> MeterReadings:
    return replace(readings, rows=readings.rows[at], stamps=readings.stamps[at], values=readings.values[at])


def _dark_nights(readings: MeterReadings) -> Tidied:
    """An inverter that sleeps writes nothing. A gap between a day's readings, or a day without any, stays a gap."""
    is_empty, (day, minute) = np.isnan(readings.values), np.divmod(readings.stamps, clock.DAY)
    at_night = minute < NIGHT_HOURS * clock.HOUR
    if not at_night.any() or is_empty[at_night].mean() < 0.9:
        return readings, ""
    day = np.unique(day, return_inverse=True)[1]
    dawn, dusk = np.full(day.max() + 1, clock.DAY), np.full(day.max() + 1, -1)
    np.minimum.at(dawn, day[~is_empty], minute[~is_empty])
    np.maximum.at(dusk, day[~is_empty], minute[~is_empty])
    is_dark = (dusk[day] >= 0) & ((minute < dawn[day]) | (minute > dusk[day]))
    return replace(readings, values=np.where(is_dark, 0.0, readings.values)), _(
        "empty cells at night count as zero."
    )


def _without_empty_ends(readings: MeterReadings) -> Tidied:
    filled = np.flatnonzero(~np.isnan(readings.values))
    if len(filled) < 2 or not (count := len(readings.values) - (filled[-1] + 1 - filled[0])):
        return readings, ""
    note = _("{count:,} empty rows at the start or the end are left out.", count=count)
    return _chosen(readings, np.arange(filled[0], filled[-1] + 1)), note


def _from_counter(readings: MeterReadings) -> Tidied:
    """A counter rises often, and falls only when it starts again: always at one time of day, or a few times a year."""
    filled = np.flatnonzero(~np.isnan(readings.values))
    counter = readings.values[filled]
    rise = np.diff(counter, prepend=0)
    rises, resets = np.count_nonzero(rise > 0), np.flatnonzero(rise < 0)
    times = np.unique(readings.stamps[filled][resets] % clock.DAY // (6 * clock.HOUR), return_counts=True)[1]
    is_regular = len(resets) - np.sort(times)[-2:].sum() <= MOST_OTHER_RESETS
    starts_low = not len(resets) or np.median(counter[resets] / counter[resets - 1]) < 0.2
    if rises < max(len(counter) / 10, LEAST_RISES_PER_RESET * len(resets), 2) or not (
        is_regular and starts_low
    ):
        return readings, ""
    # What a counter shows when it starts is that interval's energy, unless it started far above zero.
    starts, largest = np.append(0, resets), np.delete(rise, [0, *resets]).max(initial=0)
    rise[starts] = np.where(counter[starts] <= largest, counter[starts], 0)
    values = readings.values.copy()
    values[filled] = rise.round(9)
    note = _(
        "the values are a counter that starts again {count:,} times, so their differences are used.",
        count=len(resets),
    )
    return replace(readings, values=values), note


def _in_finest_steps(readings: MeterReadings, is_amount: bool) -> Tidied:
    """Hours before or after a stretch of quarter hours, such as the prices up to September 2025, are split too."""
    stamps = readings.stamps
    within_hour = stamps[stamps % clock.HOUR > 0]
    if len(within_hour) < WEEK_HOURS or (fine := int(np.gcd.reduce(within_hour % clock.HOUR))) not in (
        15,
        30,
    ):
        return readings, ""
    is_hourly = (stamps < within_hour.min() - fine) | (stamps > within_hour.max())
    if np.count_nonzero(is_hourly) < WEEK_HOURS:
        return readings, ""
    parts = np.where(is_hourly, clock.HOUR // fine, 1)
    split = _chosen(readings, np.repeat(np.arange(len(parts)), parts))
    part = np.arange(parts.sum()) - np.repeat(parts.cumsum() - parts, parts)
    values = split.values / np.repeat(parts, parts) if is_amount else split.values
    note = _("its hourly rows are split into the {fine}-minute steps of the others.", fine=fine)
    return replace(split, stamps=split.stamps + fine * part, values=values), note
