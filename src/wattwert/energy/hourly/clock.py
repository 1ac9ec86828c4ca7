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
class IntervalStarts:
    """One way to read the stamps: when each row's interval starts in standard time, and on which clock."""

    starts: Ints
    clock: Clock


def text(minutes: int | np.int64) -> str:
    """A time as people write it."""
    return str(np.datetime64(int(minutes), "m")).replace("T", " ")


def standard_time(stamps: Ints, lead: int, clock: Clock | None, step: int) -> IntervalStarts:
    """Interval starts in CET, for stamps that lie `lead` minutes after them.

    Without a `clock`, the reading with the fewest gaps and doubles wins: a local clock skips an hour in
    March and repeats one in October. Meters that stamp the end differ in which hour that is.
    """
    readings = [
        IntervalStarts(_from_local(stamps - lead), "local"),
        IntervalStarts(_from_local(stamps) - lead, "local"),
        IntervalStarts(stamps - lead, "cet"),
        IntervalStarts(stamps - lead + HOUR, "utc"),
    ]
    return min(
        (reading for reading in readings if clock in (None, reading.clock)),
        key=lambda reading: np.count_nonzero(np.diff(np.sort(reading.starts)) != step),
    )


def _from_local(stamps: Ints) -> Ints:
    """German clock times in CET. In October's double hour, a time's second visit is winter time."""
    hours, hour_of_stamp = np.unique(np.clip(stamps, 0, LAST_MINUTE) // HOUR, return_inverse=True)
    ahead, ahead_again = (_summer_minutes(hours, fold)[hour_of_stamp] for fold in (0, 1))
    is_first_visit = np.zeros(len(stamps), dtype=bool)
    is_first_visit[np.unique(stamps, return_index=True)[1]] = True
    return stamps - np.where(is_first_visit, ahead, np.minimum(ahead, ahead_again))


def _summer_minutes(hours: Ints, fold: int) -> Ints:
    """How far the German clock is ahead of CET. `fold` is 1 for the second visit to an hour."""
    times = ((EPOCH + timedelta(hours=hour)).replace(fold=fold) for hour in hours.tolist())
    return np.array([(GERMANY.dst(time) or timedelta()) // MINUTE for time in times], dtype=np.int64)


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
