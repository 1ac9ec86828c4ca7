"""Dates as decimal years with twelve equal months, so that the acts' periods are plain sums."""

from functools import cache

import numpy as np

from wattwert.arrays import Dates, Floats, Ints

FIRST_DAY = np.datetime64("1900-01-01")
LAST_DAY = np.datetime64("2199-12-31")
YEARS = np.arange(1900, 2301)  # every year in which a plant can run


@cache
def _every_day() -> Floats:
    days = np.arange(FIRST_DAY, LAST_DAY + 1)
    months = days.astype("datetime64[M]")
    first, following = months.astype("datetime64[D]"), (months + 1).astype("datetime64[D]")
    return np.asarray(1970 + (months.astype(float) + (days - first) / (following - first)) / 12)


def decimal_year(days: Dates) -> Floats:
    """The start of each day: 1 April 2000 is 2000.25. A missing date lies in the far future."""
    known = _every_day().take((days - FIRST_DAY).view(np.int64), mode="clip")
    return np.where(np.isnat(days), np.inf, known)


def last_days_before(moments: Floats) -> Dates:
    """The last day of each period that ends at a decimal year.

    >>> last_days_before(np.array([2021.0])).tolist()
    [datetime.date(2020, 12, 31)]
    """
    return np.asarray(FIRST_DAY + np.searchsorted(_every_day(), moments - 1e-9) - 1)


def first_of_months(years: Ints) -> Dates:
    """The first day of each month, years x 12."""
    return (new_years(years).astype("datetime64[M]")[:, None] + np.arange(12)).astype("datetime64[D]")


def new_years(years: Ints) -> Dates:
    """1 January of each year."""
    return (years - 1970).astype("datetime64[Y]").astype("datetime64[D]")
