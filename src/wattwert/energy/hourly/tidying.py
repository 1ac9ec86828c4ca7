"""What meters and portals do to a series, undone: counters, empty nights and ends, and a change of resolution."""

from dataclasses import replace

import numpy as np

from wattwert.energy.hourly import clock, counters
from wattwert.energy.hourly.timing import WEEK_HOURS, TimedReadings
from wattwert.language import _

NIGHT_HOURS = 3


def tidied(
    readings: TimedReadings, *, is_amount: bool, is_generation: bool, is_counter: bool, fill_gaps: bool
) -> TimedReadings:
    """`is_amount` is true for kWh, which add up over an interval, and false for kW and prices."""
    if is_generation:
        readings = _dark_nights(readings, is_counter)
    readings = _without_empty_ends(readings)
    return counters.differences(readings, fill_gaps) if is_counter else _in_finest_steps(readings, is_amount)


def _dark_nights(readings: TimedReadings, is_counter: bool) -> TimedReadings:
    """An inverter that sleeps writes nothing. A gap between a day's readings, or a day without any, stays a gap."""
    values, is_empty = readings.values, np.isnan(readings.values)
    day, minute = np.divmod(readings.times - readings.step * readings.at_end, clock.DAY)
    at_night = minute < NIGHT_HOURS * clock.HOUR
    if is_empty.all() or not at_night.any() or is_empty[at_night].mean() < 0.9:
        return readings
    day = np.unique(day, return_inverse=True)[1]
    dawn, dusk = np.full(day.max() + 1, clock.DAY), np.full(day.max() + 1, -1)
    np.minimum.at(dawn, day[~is_empty], minute[~is_empty])
    np.maximum.at(dusk, day[~is_empty], minute[~is_empty])
    is_dark = (dusk[day] >= 0) & ((minute < dawn[day]) | (minute > dusk[day]))
    asleep = np.zeros(len(values))
    if is_counter:  # it stands still
        shown = values[~is_empty]
        asleep = np.r_[shown[0] * (shown[0] > 0.01 * shown.max()), shown][np.cumsum(~is_empty)]
    return replace(readings, values=np.where(is_dark, asleep, values)).noting(
        _("empty cells at night count as zero.")
    )


def _without_empty_ends(readings: TimedReadings) -> TimedReadings:
    filled = np.flatnonzero(~np.isnan(readings.values))
    if len(filled) < 2 or not (count := len(readings.values) - (filled[-1] + 1 - filled[0])):
        return readings
    note = _("{count:,} empty rows at the start or the end are left out.", count=count)
    return readings.only(np.arange(filled[0], filled[-1] + 1)).noting(note)


def _in_finest_steps(readings: TimedReadings, is_amount: bool) -> TimedReadings:
    """Hours before or after a stretch of quarter hours, such as the prices up to September 2025, are split too."""
    times, fine = readings.times, readings.step
    within_hour = times[times % clock.HOUR > 0]
    if len(within_hour) < WEEK_HOURS:
        return readings
    starts = times - fine * readings.at_end
    is_hourly = (starts < within_hour.min() - fine) | (starts > within_hour.max())
    if np.count_nonzero(is_hourly) < WEEK_HOURS:
        return readings
    parts = np.where(is_hourly, clock.HOUR // fine, 1)
    split = readings.only(np.repeat(np.arange(len(parts)), parts))
    part = np.arange(parts.sum()) - np.repeat(parts.cumsum() - (1 if readings.at_end else parts), parts)
    values = split.values / np.repeat(parts, parts) if is_amount else split.values
    note = _("its hourly rows are split into the {fine}-minute steps of the others.", fine=fine)
    return replace(split, times=split.times + fine * part, values=values).noting(note)
