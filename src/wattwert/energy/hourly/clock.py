"""From the time stamps of a file to the quarter hours of one year. All times are minutes since 1970."""

from dataclasses import dataclass
from datetime import datetime, timedelta, timezone
from typing import Literal

import numpy as np

from wattwert.arrays import Bools, Ints
from wattwert.energy.hourly import DAYS
from wattwert.files.german_time import EPOCH, GERMANY, MINUTE

Clock = Literal["local", "cet", "utc"]
Stamps = Literal["start", "end"]

HOUR = 60
DAY = 24 * HOUR
YEAR = DAYS * DAY
MARCH_FIRST = 59 * DAY
LAST_MINUTE = (datetime.max - EPOCH) // MINUTE
CET = timezone(timedelta(hours=1))


@dataclass(frozen=True)
class StandardTimes:
    """One way to read the stamps: the times in CET, and the clock on which they were written."""

    times: Ints
    clock: Clock


def text(minutes: int | np.int64) -> str:
    """A time as people write it."""
    return str(np.datetime64(int(minutes), "m")).replace("T", " ")


def standard_time(stamps: Ints, clock: Clock | None, step: int) -> StandardTimes:
    """The stamps in CET.

    Without a `clock`, the reading with the fewest gaps and doubles wins: a local clock skips an hour in
    March and repeats one in October.
    """
    if clock == "utc":
        return StandardTimes(stamps + HOUR, clock)
    readings = [
        StandardTimes(_from_local(stamps), "local"),
        StandardTimes(stamps, "cet"),
    ]
    return min(
        (reading for reading in readings if clock in (None, reading.clock)),
        key=lambda reading: np.count_nonzero(np.diff(np.sort(reading.times)) != step),
    )


def local_time(times: Ints) -> Ints:
    """What the German clock shows at times in CET."""
    return times + _summer_minutes(times + HOUR, 0) * (_summer_minutes(times, 1) > 0)


def _from_local(stamps: Ints) -> Ints:
    """German clock times in CET. In October's double hour, a time's second visit is winter time.

    The instant of that change is 02:00 for some meters and 03:00 for others, which then show 03:00 twice.
    """
    _stamps, first, visits = np.unique(stamps, return_index=True, return_counts=True)
    summer = _summer_minutes(stamps, 0)
    ahead = np.minimum(summer, _summer_minutes(stamps, 1))
    ahead[first] = summer[first]
    twice = first[visits > 1]
    twice = twice[~np.isin(stamps[twice] - HOUR, stamps[twice])]
    ahead[twice] = np.maximum(ahead[twice], _summer_minutes(stamps[twice] - 1, 0))
    return stamps - ahead


def _summer_minutes(stamps: Ints, fold: int) -> Ints:
    """How far the German clock is ahead of CET when it shows `stamps`. `fold` is 1 for an hour's second visit."""
    hours, of_stamp = np.unique(np.clip(stamps, 0, LAST_MINUTE) // HOUR, return_inverse=True)
    times = ((EPOCH + timedelta(hours=hour)).replace(fold=fold) for hour in hours.tolist())
    return np.array([(GERMANY.dst(time) or timedelta()) // MINUTE for time in times], dtype=np.int64)[
        of_stamp
    ]


def without_leap_days(minutes: Ints) -> tuple[Ints, Bools]:
    """The times on a calendar whose years all have 365 days, and which of them fall on 29 February."""
    year = minutes.astype("datetime64[m]").astype("datetime64[Y]")
    new_year, next_year = ((year + later).astype("datetime64[m]").astype(np.int64) for later in (0, 1))
    into_year = minutes - new_year
    late_in_leap_year = (next_year - new_year > YEAR) & (into_year >= MARCH_FIRST)
    leap_day = late_in_leap_year & (into_year < MARCH_FIRST + DAY)
    return year.astype(np.int64) * YEAR + into_year - DAY * late_in_leap_year, leap_day


def with_leap_days(minutes: int) -> int:
    """The inverse, for one time."""
    year, into_year = divmod(minutes, YEAR)
    month_start = np.datetime64(year, "Y") + np.timedelta64(2 * (into_year >= MARCH_FIRST), "M")
    return (
        int(month_start.astype("datetime64[m]").astype(np.int64))
        + into_year
        - MARCH_FIRST * (into_year >= MARCH_FIRST)
    )
