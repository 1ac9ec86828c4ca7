"""A year as steps of the day x days x set-ups, so that a store can run through all days at once."""

import numpy as np

from wattwert.arrays import Floats
from wattwert.energy.hourly import DAYS, STEPS_A_DAY


def by_time_of_day(series: Floats) -> Floats:
    """Steps of the day x days x 1."""
    return np.ascontiguousarray(series.reshape(DAYS, STEPS_A_DAY).T)[:, :, None]


def within_store(wish: Floats, size: Floats, is_cyclic: bool = False) -> Floats:
    """Cut the wished changes of a lossless store's charge, in place, so that it stays between 0 and `size`.

    A day moves the charge s to clip(s + the day's sum, end if it began empty, end if it began full).
    So all days can run at once, and only that one line has to run from day to day.
    The store is empty at first. A cyclic one begins the year as it ends it.
    """
    ends = np.zeros((2, *wish.shape[1:]))
    ends[1] = size
    for step in wish:
        ends += step
        np.clip(ends, 0, size, out=ends)
    charge, daily = np.zeros(wish.shape[1:]), wish.sum(axis=0)
    if is_cyclic:  # a year from the bound that the store drifts to ends on the charge that repeats
        charge[0] = np.where(daily.sum(axis=0) > 0, size, 0)
    for count in range(DAYS * (1 + is_cyclic) - 1):
        day = count % DAYS
        charge[(day + 1) % DAYS] = np.minimum(
            np.maximum(charge[day] + daily[day], ends[0, day]), ends[1, day]
        )
    for step in wish:
        np.clip(step, -charge, size - charge, out=step)
        charge += step
    return wish
