"""When in the year a PV array makes its energy."""

from functools import lru_cache

import numpy as np

from wattwert.arrays import Floats, floats
from wattwert.energy.hourly import STEP_HOURS, STEPS, STEPS_A_DAY
from wattwert.energy.hourly.reference_years import reference_year, region_at
from wattwert.energy.hourly.sunshine import DAY_OF_HOUR, horizontal_w_m2, sun_deg
from wattwert.errors import require

POWER_PER_KELVIN = -0.0037
"""PVWatts' standard crystalline module."""
LOWEST_SUN_DEG = 5.0
"""Lower than this, dividing by the sine would blow direct radiation up; it counts as diffuse."""
CET_MERIDIAN = 15.0


@lru_cache(maxsize=64)
def pv_profile(latitude: float, longitude: float, tilt_deg: float, azimuth_deg: float) -> Floats:
    """AC energy per kWp in each quarter hour, before the losses that scaling to the site's yield adds.

    pvlib's models on the region's light and reference year: Erbs (direct share), Hay and Davies (sky), ASHRAE
    (reflection), Faiman (cell temperature) and PVWatts (module and inverter).
    """
    pvlib = require("pvlib", "hourly")
    region = region_at(latitude, longitude)
    weather, sun = reference_year(region), pvlib.solarposition
    (zenith, azimuth), horizontal = sun_deg(weather.latitude), horizontal_w_m2(region)

    above_air = pvlib.irradiance.get_extra_radiation(DAY_OF_HOUR)
    beam = pvlib.irradiance.erbs(horizontal, zenith, DAY_OF_HOUR, max_zenith=90 - LOWEST_SUN_DEG)["dni"]
    diffuse = horizontal - beam * np.cos(np.radians(zenith))
    geometry = (tilt_deg, azimuth_deg, zenith, azimuth)
    plane = pvlib.irradiance.get_total_irradiance(
        *geometry, beam, horizontal, diffuse, dni_extra=above_air, albedo=0.2, model="haydavies"
    )
    absorbed = plane["poa_direct"] * pvlib.iam.ashrae(pvlib.irradiance.aoi(*geometry)) + plane["poa_diffuse"]
    cell_c = pvlib.temperature.faiman(plane["poa_global"], weather.temperature_c, weather.wind_m_s)
    direct_current = pvlib.pvsystem.pvwatts_dc(absorbed, cell_c, 1.0, POWER_PER_KELVIN)
    power = pvlib.inverter.pvwatts(direct_current, 1.1)

    step = np.arange(STEPS)
    solar_minus_clock = (longitude - CET_MERIDIAN) / 15 + sun.equation_of_time_spencer71(
        step // STEPS_A_DAY + 1
    ) / 60
    solar_hour = (step + 0.5) * STEP_HOURS + solar_minus_clock
    return floats(np.interp(solar_hour, np.arange(len(power)) + 0.5, power) * STEP_HOURS)
