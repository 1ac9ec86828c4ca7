"""One invented year of load and PV, and the many ways in which meters and portals write it."""

from datetime import UTC, datetime, timedelta, timezone
from functools import cache
from itertools import groupby
from zoneinfo import ZoneInfo

import numpy as np

CLOCKS = {"local": ZoneInfo("Europe/Berlin"), "cet": timezone(timedelta(hours=1)), "utc": UTC}
HOUR, DAY = np.arange(8760) % 24, np.arange(8760) // 24
_random = np.random.default_rng(7)
LOAD = 0.04 * np.round((_random.uniform(0.15, 0.35, 8760) + 0.7 * (abs(HOUR - 19) < 3)) / 0.04)
SUN = np.maximum(5 - 2 * np.cos(DAY / 58) - abs(HOUR - 12), 0) * _random.uniform(0.1, 0.5, 365)[DAY]
SUN = 0.04 * np.round(SUN / 0.04)
"""kWh by hour of 2025 in CET. A quarter of each has two decimals."""


@cache
def times(clock="local", step=60):
    """The start of each step, and the end of the last."""
    first = datetime(2024, 12, 31, 23, tzinfo=UTC)
    return [(first + timedelta(minutes=at)).astimezone(CLOCKS[clock]) for at in range(0, 525_601, step)]


@cache
def stamps(form="%d.%m.%Y %H:%M", clock="local", step=60):
    return tuple(time.isoformat() if form == "iso" else time.strftime(form) for time in times(clock, step))


def cells(values, step=60):
    parts = 60 // step
    return [f"{value:.2f}".replace(".", ",") for value in np.repeat(values / parts, parts)]


def rows(texts=None, values=LOAD, step=60):
    texts = stamps(step=step) if texts is None else texts
    return [f"{text};{cell}" for text, cell in zip(texts, cells(values, step), strict=False)]


def day_rows(values=LOAD, step=60, clock="local", march="packed", october="packed"):
    """Each day's date and cells. March's skipped hour is left out, or is this filler.

    October's second hour pushes the rest along, or has its own columns "in place" or "at the end".
    """
    found, per_hour = [], 60 // step
    dated = zip(stamps("%d.%m.%Y", clock, step), cells(values, step), strict=False)
    for date, pairs in groupby(dated, key=lambda pair: pair[0]):
        day = [cell for _date, cell in pairs]
        if len(day) < 24 * per_hour and march != "packed":
            day[2 * per_hour : 2 * per_hour] = [march] * per_hour
        if len(day) <= 24 * per_hour and october != "packed":
            day[3 * per_hour : 3 * per_hour] = [""] * per_hour
        if october == "at the end":
            day = [*day[: 3 * per_hour], *day[4 * per_hour :], *day[3 * per_hour : 4 * per_hour]]
        found.append([date, *day])
    return found


def slot_names(step=60, lead=0):
    return [f"{at // 60:02}:{at % 60:02}" for at in range(lead, 1440 + lead, step)]
