"""A reference year's light, with days as uneven as real ones.

In most reference years the winter days are too much alike, which flatters a battery. So the year gives each month's sum,
the order of bright and dull days and the course of each. Their spread is measured; scripts/sunshine.py computes it.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from wattwert.arrays import Floats, floats
from wattwert.data import rows
from wattwert.energy.hourly import DAYS, MONTH_DAYS
from wattwert.energy.hourly.reference_years import reference_year
from wattwert.errors import require

DAY_OF_HOUR = np.repeat(np.arange(1, DAYS + 1), 24)
CLEAN_AIR_TURBIDITY = 2.0
"""Linke's factor for very clean air, so that the clear sky is a ceiling."""


def sun_deg(latitude: float) -> tuple[Floats, Floats]:
    """The sun's zenith angle and azimuth in the middle of each hour of solar time."""
    sun = require("pvlib", "hourly").solarposition
    hour_angle = np.radians(15 * (np.tile(np.arange(24) + 0.5, DAYS) - 12))
    geometry = np.radians(latitude), hour_angle, sun.declination_spencer71(DAY_OF_HOUR)
    zenith = sun.solar_zenith_analytical(*geometry)
    return np.degrees(zenith), np.degrees(sun.solar_azimuth_analytical(*geometry, zenith))


def clear_sky_w_m2(latitude: float) -> Floats:
    """Global horizontal irradiance without clouds (Ineichen and Perez 2002), by day and hour."""
    pvlib, zenith = require("pvlib", "hourly"), sun_deg(latitude)[0]
    airmass = pvlib.atmosphere.get_relative_airmass(zenith)
    above_air = pvlib.irradiance.get_extra_radiation(DAY_OF_HOUR)
    with np.errstate(divide="ignore", invalid="ignore"):  # at night
        sky = pvlib.clearsky.ineichen(zenith, airmass, CLEAN_AIR_TURBIDITY, dni_extra=above_air)
    return floats(sky["ghi"]).reshape(DAYS, 24)


@cache
def horizontal_w_m2(region: int) -> Floats:
    """Global horizontal irradiance in each hour of solar time. No hour is brighter than a clear sky.

    A month's n-th dullest day gets the clearness of the n-th dullest day of measured months. The days are then scaled to
    their month's sum, and the hours to their day's.
    """
    weather = reference_year(region)
    clear, hours = clear_sky_w_m2(weather.latitude), weather.horizontal_w_m2.reshape(DAYS, 24)
    clear_days, month = clear.sum(axis=1), np.repeat(np.arange(12), MONTH_DAYS)
    clearness = np.empty(DAYS)
    dullest_first = np.lexsort((hours.sum(axis=1) / clear_days, month))
    clearness[dullest_first] = [float(row["relative_clearness"]) for row in rows("sunshine_days")]
    days = _scaled(clearness * clear_days, clear_days, month, floats(np.bincount(month, hours.sum(axis=1))))
    return _scaled(hours.ravel(), clear.ravel(), DAY_OF_HOUR - 1, days)


def _scaled(values: Floats, ceiling: Floats, group: NDArray[np.int_], sums: Floats) -> Floats:
    """min(factor x values, ceiling), with the factor for each group that gives its sum. Found by bisection."""
    low, high = np.zeros(len(sums)), np.full(len(sums), 1e3)
    for _step in range(40):
        factor = (low + high) / 2
        scaled = np.minimum(factor[group] * values, ceiling)
        is_short = np.bincount(group, scaled) < sums
        low, high = np.where(is_short, factor, low), np.where(is_short, high, factor)
    return floats(scaled)
