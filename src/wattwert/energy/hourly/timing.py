"""When each reading was taken: its order, its step, its clock, and which end of its interval it names."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from wattwert.arrays import Bools, Floats, Ints
from wattwert.energy.hourly import clock
from wattwert.energy.hourly.clock import DAY, HOUR, Clock, Stamps
from wattwert.errors import InputError
from wattwert.language import _

STEP_MINUTES = (1, 5, 10, 15, 20, 30, 60)
MOST_DRIFT = 0.2  # of a step
WEEK_HOURS = 168


@dataclass(frozen=True)
class MeterReadings:
    """The rows of a file. Stamps are minutes since 1970 as written; a value is NaN where its cell is empty."""

    place: str
    rows: Ints
    stamps: Ints
    values: Floats
    offsets: Ints | None = None
    """Minutes ahead of UTC, if the file gives them."""
    marks: Stamps | None = None
    """Which end of its interval a stamp names, if the file says so."""

    @property
    def oldest_first(self) -> slice:
        return slice(None, None, -1 if self.stamps[0] > self.stamps[-1] else 1)


@dataclass(frozen=True)
class TimedReadings:
    """One reading for each time, in CET and in order. The notes say what was done to get there."""

    place: str
    rows: Ints
    times: Ints
    values: Floats
    step: int
    at_end: bool
    notes: tuple[str, ...] = ()

    def only(self, at: Ints | Bools) -> Self:
        return replace(self, rows=self.rows[at], times=self.times[at], values=self.values[at])

    def noting(self, *notes: str) -> Self:
        return replace(self, notes=(*self.notes, *notes))


def timed(
    readings: MeterReadings,
    on_clock: Clock | None = None,
    marks: Stamps | None = None,
    is_counter: bool = False,
    is_instant: bool = False,
) -> TimedReadings:
    """The readings on the standard clock. `on_clock` and `marks` are the user's word, and come before the file's.

    `is_instant` says that a counter's heading calls its values readings, which hold at their very time.
    """
    order = readings.oldest_first
    place, rows, values = readings.place, readings.rows[order], readings.values[order]
    step, written, notes = _on_steps(place, rows, _with_midnights_moved(readings.stamps[order]))
    offsets = 0 if readings.offsets is None else readings.offsets[order]
    reading = clock.standard_time(written - offsets, on_clock if readings.offsets is None else "utc", step)
    if reading.clock == "cet" and not on_clock:
        notes.append(
            _("the times show no clock change and are read as CET all year; if they are UTC, say so.")
        )

    marks = marks or readings.marks
    if marks is None:
        is_utc = reading.clock == "utc" and not np.any(offsets)
        clocks = [written, *([reading.times, clock.local_time(reading.times)] if is_utc else [])]
        marks, remarks = _marks_by_edges(clocks, step, is_counter, is_instant)
        notes += remarks
    every = TimedReadings(place, rows, reading.times, values, step, marks == "end", tuple(notes))
    is_real = ~_is_filler(reading, values)
    return _each_once(every.only(is_real), written[is_real])


def _with_midnights_moved(stamps: Ints) -> Ints:
    """Some exports end each day with 00:00 of that same day, and mean 24:00."""
    back = -np.diff(stamps, prepend=stamps[0])
    is_late = (stamps % DAY == 0) & (back >= DAY - HOUR) & (back < DAY)
    return stamps + DAY * is_late if is_late.sum() > np.count_nonzero(stamps % DAY == 0) / 2 else stamps


def _on_steps(place: str, rows: Ints, stamps: Ints) -> tuple[int, Ints, list[str]]:
    """The finest resolution, the stamps on it, and notes. A logger's clock drifts; PVGIS is ten minutes late."""
    gaps = np.diff(stamps)
    usual = int(np.median(np.abs(gaps[gaps != 0]))) if gaps.any() else 0
    step = min(STEP_MINUTES, key=lambda minutes: abs(minutes - usual))
    if abs(step - usual) > MOST_DRIFT * step:
        raise InputError(
            _(
                "{place}: the rows are {step} minutes apart. Give a value for every hour or quarter hour.",
                place=place,
                step=usual,
            )
        )
    drift = (stamps + step // 2) % step - step // 2
    if not drift.any():
        return step, stamps, []
    if not (off := np.flatnonzero(np.abs(drift) > MOST_DRIFT * step)).size:
        note = _(
            "its times lie up to {minutes} min off the {step}-minute steps, and are moved to the nearest.",
            minutes=int(np.abs(drift).max()),
            step=step,
        )
        return step, stamps - drift, [note]
    if not np.ptp(drift):
        return (
            step,
            stamps - stamps % step,
            [_("each time lies within its interval, and is moved to its start.")],
        )
    if step == HOUR and off.size >= WEEK_HOURS and (fine := int(np.gcd.reduce(stamps % HOUR))) in (15, 30):
        return fine, stamps, []
    raise InputError(
        _(
            "{place}, row {row}: {time} is off the {step}-minute steps. Export the whole year in one resolution.",
            place=place,
            row=rows[off[0]],
            time=clock.text(stamps[off[0]]),
            step=step,
        )
    )


def _marks_by_edges(
    clocks: list[Ints], step: int, is_counter: bool, is_instant: bool
) -> tuple[Stamps, list[str]]:
    """Whole days run from 00:00 to 23:45 in starts, and from 00:15 to 24:00 in ends, on one of the `clocks`.

    A counter is read at an instant, which ends the interval before, unless its rows are whole days of starts.
    """
    are_starts = are_ends = False
    for times in (np.unique(times) for times in clocks):
        first, last = times[0] % DAY, times[-1] % DAY
        are_starts |= first == 0 and DAY - last in (step, *np.diff(times[-2:]))
        are_ends |= last == 0 and first in (step, *np.diff(times[:2]))
    if are_ends and not are_starts:
        return "end", [_("each time is read as the end of its interval.")]
    only_ends_a_day = len(clocks) == 1 and last == 0 < first
    if is_instant or (not are_starts and (is_counter or only_ends_a_day)):
        return "end", [
            _('each time is read as the end of its interval; if it is the start, set stamps = "start".')
        ]
    if are_starts and not (are_ends or is_counter):
        return "start", []
    return "start", [
        _('each time is read as the start of its interval; if it is the end, set stamps = "end".')
    ]


def _is_filler(reading: clock.StandardTimes, values: Floats) -> Bools:
    """The empty or zero rows that some exports write for the hour that the clock skips in March."""
    is_blank = np.nan_to_num(values) == 0
    in_march = reading.times.astype("datetime64[m]").astype("datetime64[M]").astype(int) % 12 == 2
    at_night = reading.times % DAY < 4 * HOUR
    is_twice = np.isin(reading.times, reading.times[~is_blank])
    is_twice |= np.isnan(values) & np.isin(reading.times, reading.times[~np.isnan(values)])
    return np.asarray(is_blank & in_march & at_night & is_twice & (reading.clock == "local"))


def _each_once(readings: TimedReadings, written: Ints) -> TimedReadings:
    rows, values = readings.rows, readings.values
    _times, first, group = np.unique(readings.times, return_index=True, return_inverse=True)
    differs = np.flatnonzero(~np.isclose(values, values[first][group], rtol=1e-9, equal_nan=True))
    if differs.size:
        row = differs[0]
        raise InputError(
            _(
                "{place}: duplicate times with different values ({count} in all). "
                "Rows {first_row} and {second_row} are both for {time}. Keep one of each.",
                place=readings.place,
                count=differs.size,
                first_row=rows[first[group[row]]],
                second_row=rows[row],
                time=clock.text(written[row]),
            )
        )
    once = readings.only(first)
    if count := len(values) - len(first):
        return once.noting(_("{count} duplicate rows with the same time and value count once.", count=count))
    return once
