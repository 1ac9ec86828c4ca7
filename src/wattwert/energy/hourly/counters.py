"""From a counter's running readings to the energy of each interval.

A counter never falls. Where it seems to, either the readings are wrong for a while and it comes back (a dip, a
dropout, a spike), or it goes on from a new level (a reset, a roll-over, another meter).
"""

from dataclasses import replace

import numpy as np

from wattwert.arrays import Bools, Floats, Ints, floats
from wattwert.energy.hourly import clock
from wattwert.energy.hourly.series import HIGHEST_PEAK, MOST_FILLED
from wattwert.energy.hourly.timing import TimedReadings
from wattwert.errors import InputError
from wattwert.language import _

LEAST_RISES, LEAST_RISES_PER_FALL = 50, 4
DAILY = 50
"""With this many falls at one time of day, they are the series' habit and no accident."""
MOST_NEW_LEVELS = 24
MOST_DAYS_SHOWN = 20  # by a counter that starts again each day, in usual days' energy
FAULT_LENGTHS = (1, 4, 16, 128, 1024)  # in readings; the shortest explanation of a fall wins


def is_counter(values: Floats) -> bool:
    """Energy falls about as often as it rises. A counter seldom falls, and if it does so daily, then to near zero."""
    counter = values[~np.isnan(values)]
    change = np.diff(counter)
    rises = change[change > 0]
    if len(rises) < LEAST_RISES:
        return False
    falls = _falls(counter)
    jitter = -np.delete(change, falls - 1).clip(max=0).sum()
    # A load that climbs all day falls daily too, but stays far from zero and climbs again slowly.
    fall, next_rise = -change[falls - 1], np.append(change, 0)[falls]
    is_sawtooth = np.count_nonzero((counter[falls] > 0.25 * fall) & (next_rise < fall / 2)) > 4 * DAILY
    outweighs = LEAST_RISES_PER_FALL * np.array([len(falls), jitter / np.median(rises)]) <= len(rises)
    return bool(outweighs.all()) and not is_sawtooth


def differences(readings: TimedReadings, fill_gaps: bool) -> TimedReadings:
    """The energy of each step. What a counter gained while it showed nothing true is spread like its mean day."""
    shown = readings.only(~np.isnan(readings.values))
    sound = shown.only(_without_faults(shown.times, shown.values))
    sound = sound.only(_without_dead_ends(sound.values))
    sound = sound.only(_without_standstills(sound))
    gain, restarts = _gains(sound)
    unknown = np.flatnonzero(np.isnan(gain))[1 if np.isnan(gain[0]) else 0 :]
    if len(new_levels := unknown[sound.values[unknown] != 0]) > MOST_NEW_LEVELS:
        raise InputError(
            _(
                "{place} holds a counter that jumps {count:,} times, first in row {row}. "
                "Give the difference for each interval.",
                place=readings.place,
                count=len(new_levels),
                row=sound.rows[new_levels[0]],
            )
        )
    notes = [_("the values are a counter, so their differences are used.")]
    if restarts:
        notes.append(_("times that the counter starts again: {count:,}.", count=restarts))
    if unknown.size:
        notes.append(
            _(
                "steps in which it jumps to a new level, and which get the energy of the step before: "
                "{count:,}, first in row {row}.",
                count=unknown.size,
                row=sound.rows[unknown[0]],
            )
        )
    is_wrong = ~np.isin(shown.times, sound.times)
    is_wrong[1:] |= _is_jitter(shown.values)
    if is_wrong.any():
        notes.append(
            _(
                "readings that dip, drop out, stick or spike, and are left out: {count:,}, first in row {row}.",
                count=int(is_wrong.sum()),
                row=shown.rows[is_wrong][0],
            )
        )
    energy = _in_every_step(replace(sound, values=gain).noting(*notes), fill_gaps)
    # From midnight to midnight, the first reading only opens the first interval.
    only_opens = energy.at_end and np.ptp(energy.times) % clock.DAY == 0
    return energy.only(np.arange(int(only_opens), len(energy.times)))


def _usual_rise(counter: Floats, quantile: float) -> float:
    change = np.diff(counter)
    return float(np.quantile(change[change > 0], quantile))


def _is_jitter(counter: Floats) -> Bools:
    """For each change, whether it is a fall as small as a rounding error."""
    fall = -np.diff(counter)
    return np.asarray((fall > 0) & (fall <= _usual_rise(counter, 0.5)) & (fall < 0.02 * counter[:-1]))


def _falls(counter: Floats) -> Ints:
    """The readings that lie clearly below the one before."""
    return np.flatnonzero((np.diff(counter) < 0) & ~_is_jitter(counter)) + 1


def _without_faults(times: Ints, counter: Floats) -> Bools:
    """Which readings to keep. The others lie in a stretch that the counter enters and leaves with a jump."""
    falls, keep = _falls(counter), np.ones(len(counter), dtype=bool)
    falls = falls[~_is_new_day(times, counter, falls)]
    for longest in (*FAULT_LENGTHS, len(counter) // 2):
        for fall in falls[keep[falls]]:
            before = np.flatnonzero(keep[:fall])[::-1][: longest + 1]
            after = fall + np.flatnonzero(keep[fall:])[: longest + 1]
            if keep[fall] and before.size and counter[fall] < counter[before[0]]:
                dropout = _stretch(counter[after], counter[before[0]])
                spike = _stretch(-counter[before], -counter[fall]) if counter[fall] > 0 else 0
                keep[after[:dropout] if dropout else before[:spike]] = False
    return keep


def _is_new_day(times: Ints, counter: Floats, falls: Ints) -> Bools:
    """The falls at which a daily counter starts again: at its usual time, or to zero for the rest of the day."""
    day, time_of_day = times // clock.DAY, times[falls] % clock.DAY
    usual_day = _usual_rise(counter, 0.5) * len(counter) / (np.ptp(day) + 1)
    if np.quantile(counter, 0.9) > MOST_DAYS_SHOWN * usual_day:
        return np.zeros(len(falls), dtype=bool)
    running = np.append(np.flatnonzero(counter > 0), len(counter) - 1)
    sleeps = day[running[np.searchsorted(running, falls)]] > day[falls - 1]
    return np.asarray(sleeps | (np.bincount(time_of_day, minlength=1)[time_of_day] >= DAILY))


def _stretch(counter: Floats, level: float) -> int:
    """For how many readings the counter stays below `level`, if it comes back with one jump; else 0."""
    back = int(np.argmax(counter >= level))
    return back if back and counter[back - 1] - counter[0] <= (level - counter[0]) / 2 else 0


def _without_dead_ends(counter: Floats) -> Ints:
    """Zeros before the first or after the last true reading are a dropout too."""
    first, last = np.flatnonzero(counter > 0)[[0, -1]] if counter.max() > 0 else (0, len(counter) - 1)
    most = HIGHEST_PEAK * _usual_rise(counter, 0.99) if len(_falls(counter)) < DAILY else np.inf
    return np.arange(
        first if counter[first] > most else 0, last + 1 if counter[last] > most else len(counter)
    )


def _without_standstills(readings: TimedReadings) -> Bools:
    """A logger that hangs repeats its last reading, and then catches up in one step."""
    counter, step = readings.values, readings.step
    change = np.diff(counter, prepend=counter[0])
    peak, keep = _usual_rise(counter, 0.99), np.ones(len(counter), dtype=bool)
    expected = _mean_day(readings.times, change.clip(0, peak), step)[readings.times % clock.DAY // step]
    moves = np.r_[0, np.flatnonzero(change)]
    for at in np.flatnonzero(change[moves] > 3 * peak):
        still = slice(moves[at - 1] + 1, moves[at])
        keep[still] = change[moves[at]] > 4 * expected[still].sum()
    return keep


def _gains(readings: TimedReadings) -> tuple[Floats, int]:
    """What the counter gained up to each reading, NaN where nobody knows; and how often it started again."""
    falls = _falls(readings.values)
    counter = np.concatenate([np.maximum.accumulate(run) for run in np.split(readings.values, falls)])
    gain, peak = np.diff(counter, prepend=0), _usual_rise(counter, 0.99)
    steps = np.diff(readings.times, prepend=readings.times[0] - readings.step) / readings.step
    gain[gain > HIGHEST_PEAK * peak * steps] = np.nan
    # What a counter shows when it starts again is that step's energy. A full display adds what it lacked.
    most = np.nanmax(np.delete(gain / steps, [0, *falls])) * steps
    full = 10 ** np.ceil(np.log10(np.maximum(counter[falls - 1], 1)))
    lacked = full - counter[falls - 1]
    rolls_over = (full > 500 * peak) & (lacked + counter[falls] <= most[falls])
    gain[falls] = counter[falls] + lacked * rolls_over
    starts = np.r_[0, falls]
    is_lost = (gain[starts] > most[starts]) | (gain[starts] < 0)
    is_lost |= (gain[starts] == 0) & (gain[np.maximum(starts - 1, 0)] > 0) & readings.at_end
    gain[starts[is_lost]] = np.nan
    return floats(gain.round(9)), len(falls)


def _mean_day(times: Ints, energy: Floats, step: int) -> Floats:
    """The mean energy in each step of the day."""
    slot, slots = times % clock.DAY // step, clock.DAY // step
    return floats(np.bincount(slot, energy, slots) / np.maximum(np.bincount(slot, minlength=slots), 1))


def _in_every_step(gains: TimedReadings, fill_gaps: bool) -> TimedReadings:
    """Spread each gain over the steps since the reading before. Without `fill_gaps`, more than a day is a gap."""
    step, gain = gains.step, gains.values.copy()
    steps = np.diff(gains.times, prepend=gains.times[0] - step) // step
    is_plain = (steps == 1) & ~np.isnan(gain)
    shape = _mean_day(gains.times[is_plain], gain[is_plain], step) + 1e-12
    known = np.flatnonzero(~np.isnan(gain))
    lost = np.flatnonzero(np.isnan(gain) & (steps == 1))
    gain[lost] = (gain / steps)[known[np.maximum(np.searchsorted(known, lost) - 1, 0)]]

    is_long = steps * step > clock.DAY
    if not fill_gaps or steps[is_long].sum() * step > MOST_FILLED * clock.YEAR:
        gain[is_long], steps[is_long] = np.nan, 1
    of = np.repeat(np.arange(len(steps)), steps)
    times = gains.times[of] - step * (steps.cumsum()[of] - 1 - np.arange(len(of)))
    weight = shape[times % clock.DAY // step]
    spread = replace(gains.only(of), times=times, values=gain[of] * (weight / np.bincount(of, weight)[of]))
    if not (holes := np.flatnonzero((steps > 1) & ~np.isnan(gain))).size:
        return spread
    return spread.noting(
        _(
            "where readings are missing, the counter's gain is spread like its mean day: {hours:,g} h, first up to row {row}.",
            hours=float(steps[holes].sum() * step / clock.HOUR),
            row=gains.rows[holes[0]],
        )
    )
