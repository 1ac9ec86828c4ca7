"""A year as steps of the day x days x set-ups, so that a store can run through all days at once."""

import numpy as np

from wattwert.arrays import Floats, Ints
from wattwert.energy.hourly import DAYS, STEPS_A_DAY


def by_time_of_day(series: Floats) -> Floats:
    """Steps of the day x days x 1."""
    return np.ascontiguousarray(series.reshape(DAYS, STEPS_A_DAY).T)[:, :, None]


def scaled(series: Floats, factors: Floats) -> Floats:
    """The series for each set-up. Its days lie side by side in memory, since NumPy is slow along a short last axis."""
    return (series.transpose(0, 2, 1) * factors[:, None]).transpose(0, 2, 1)


def picked(values: Floats, setups: Ints) -> Floats:
    """These set-ups, laid out in the same way. A single one stands for all."""
    return values.transpose(0, 2, 1).take(setups, axis=1, mode="clip").transpose(0, 2, 1)


def within_store(wish: Floats, size: Floats, is_cyclic: bool = False) -> Floats:
    """Cut the wished changes of a lossless store's charge, in place, so that it stays between 0 and `size`.

    A day moves the charge s to clip(s + the day's sum, end if it began empty, end if it began full).
    So all days can run at once. Two such moves make one of the same form, so nine doublings join them into a year.
    The store is empty at first. A cyclic one begins the year as it ends it.
    """
    ends = np.zeros_like(wish[:2])
    ends[1] = size
    for step in wish:
        ends += step
        np.minimum(np.maximum(ends, 0, out=ends), size, out=ends)
    moved, (low, high) = wish.sum(axis=0), ends
    for span in 2 ** np.arange(DAYS.bit_length()):
        low[span:], high[span:] = np.clip(ends[:, :-span] + moved[span:], low[span:], high[span:])
        moved[span:] += moved[:-span].copy()
    charge = np.zeros_like(wish[0])
    if is_cyclic:  # a year from the bound that the store drifts to ends on the charge that repeats
        charge[0] = np.where(moved[-1] > 0, high[-1], low[-1])
    charge[1:] = np.clip(charge[0] + moved[:-1], low[:-1], high[:-1])
    for step in wish:
        np.minimum(np.maximum(step, -charge, out=step), size - charge, out=step)
        charge += step
    return wish
