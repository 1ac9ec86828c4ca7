"""When in the year a PV array makes its energy."""

from functools import cache, lru_cache

import numpy as np

from wattwert.arrays import Floats, floats
from wattwert.cache import kept
from wattwert.energy.hourly import DAYS, STEP_HOURS, STEPS, STEPS_A_DAY
from wattwert.energy.hourly.reference_years import EXTRA, REGIONS, reference_year, region_at
from wattwert.energy.hourly.sunshine import DAY_OF_HOUR, horizontal_w_m2, sun_deg
from wattwert.errors import require

POWER_PER_KELVIN = -0.0037
"""PVWatts' standard crystalline module."""
LOWEST_SUN_DEG = 5.0
"""Lower than this, dividing by the sine would blow direct radiation up; it counts as diffuse."""
CET_MERIDIAN = 15.0
ALBEDO = 0.2
INVERTER_KW_PER_KWP = 1.1  # its limit on the DC side


@lru_cache(maxsize=64)
def pv_profile(latitude: float, longitude: float, tilt_deg: float, azimuth_deg: float) -> Floats:
    """AC energy per kWp in each quarter hour, before the losses that scaling to the site's yield adds.

    The steps that depend on the array are written out here, and tested against pvlib's, since importing it takes
    longer than a whole appraisal.
    """
    region = region_at(latitude, longitude)
    weather, (on_plane, absorbed) = reference_year(region), _plane_w_m2(region, tilt_deg, azimuth_deg)
    cell_c = weather.temperature_c + on_plane / (25 + 6.84 * weather.wind_m_s)  # Faiman 2008
    power = _through_inverter(absorbed / 1000 * (1 + POWER_PER_KELVIN * (cell_c - 25)))

    equation_of_time = np.repeat(_skies()["equation_of_time_minutes"], STEPS_A_DAY)
    solar_minus_clock = (longitude - CET_MERIDIAN) / 15 + equation_of_time / 60
    solar_hour = (np.arange(STEPS) + 0.5) * STEP_HOURS + solar_minus_clock
    return floats(np.interp(solar_hour, np.arange(len(power)) + 0.5, power) * STEP_HOURS)


def _plane_w_m2(region: int, tilt_deg: float, azimuth_deg: float) -> tuple[Floats, Floats]:
    """The light on the array in each hour (Hay and Davies 1980), and what is left of it after reflection (ASHRAE)."""
    zenith, azimuth, horizontal, beam = _skies()[str(region)]
    tilt, diffuse = np.radians(tilt_deg), horizontal - beam * np.cos(zenith)
    sideways = np.sin(zenith) * np.cos(azimuth - np.radians(azimuth_deg))
    incidence = np.clip(np.cos(tilt) * np.cos(zenith) + np.sin(tilt) * sideways, 0, 1)  # the angle's cosine
    near_sun, sky_view = beam / _skies()["above_air_w_m2"], (1 + np.cos(tilt)) / 2
    scattered = (
        np.maximum(diffuse * (1 - near_sun) * sky_view, 0)
        + np.maximum(diffuse * near_sun * incidence / np.maximum(np.cos(zenith), 0.01745), 0)
        + horizontal * ALBEDO * (1 - sky_view)
    )
    return beam * incidence + scattered, beam * np.maximum(incidence - 0.05 * (1 - incidence), 0) + scattered


def _through_inverter(direct_kw: Floats) -> Floats:
    """PVWatts 5 (Dobos 2014), with a nominal efficiency of 96 %."""
    load = direct_kw / INVERTER_KW_PER_KWP
    output = (-0.0162 * load**2 + 0.9858 * load - 0.0059) / 0.9637
    return floats(0.96 * INVERTER_KW_PER_KWP * np.clip(output, 0, 1))


@cache
def _skies() -> dict[str, Floats]:
    """All regions are one entry of the cache, which thus tells nothing of a site."""
    return kept("skies", _worked_out_skies, libraries=EXTRA)


def _worked_out_skies() -> dict[str, Floats]:
    """Each region's zenith angle and azimuth in radians, its global radiation, and the beam in it (Erbs et al. 1982)."""
    pvlib = require("pvlib", "hourly")
    skies = {
        "above_air_w_m2": pvlib.irradiance.get_extra_radiation(DAY_OF_HOUR),
        "equation_of_time_minutes": pvlib.solarposition.equation_of_time_spencer71(np.arange(DAYS) + 1),
    }
    for region in REGIONS:
        (zenith, azimuth), horizontal = sun_deg(reference_year(region).latitude), horizontal_w_m2(region)
        beam = pvlib.irradiance.erbs(horizontal, zenith, DAY_OF_HOUR, max_zenith=90 - LOWEST_SUN_DEG)["dni"]
        skies[str(region)] = np.stack([np.radians(zenith), np.radians(azimuth), horizontal, beam])
    return skies
