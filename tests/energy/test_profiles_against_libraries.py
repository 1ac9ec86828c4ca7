"""The steps that follow the cached tables give what pvlib and demandlib give."""

import numpy as np
import pytest

from wattwert.energy.hourly.generation import pv_profile
from wattwert.energy.hourly.load import _vdi_4655, _without_deprecations
from wattwert.energy.hourly.reference_years import reference_year, region_at
from wattwert.energy.hourly.sunshine import DAY_OF_HOUR, horizontal_w_m2, sun_deg

pvlib = pytest.importorskip("pvlib")
vdi = pytest.importorskip("demandlib.vdi")
holidays = pytest.importorskip("holidays")


@pytest.mark.parametrize(
    ("latitude", "longitude", "tilt", "azimuth"),
    [(52.4, 13.1, 35, 180), (48.1, 11.6, 90, 100), (54.3, 8.6, 0, 180), (50.6, 6.3, 60, 340)],
)
def test_an_array_makes_what_pvlib_says(latitude, longitude, tilt, azimuth):
    region, light = region_at(latitude, longitude), pvlib.irradiance
    weather, ghi = reference_year(region), horizontal_w_m2(region)
    geometry = (tilt, azimuth, *sun_deg(weather.latitude))
    split = light.erbs(ghi, geometry[2], DAY_OF_HOUR, max_zenith=85)
    sky = {"dni_extra": light.get_extra_radiation(DAY_OF_HOUR), "albedo": 0.2, "model": "haydavies"}
    plane = light.get_total_irradiance(*geometry, split["dni"], ghi, split["dhi"], **sky)
    absorbed = plane["poa_direct"] * pvlib.iam.ashrae(light.aoi(*geometry)) + plane["poa_diffuse"]
    cell_c = pvlib.temperature.faiman(plane["poa_global"], weather.temperature_c, weather.wind_m_s)
    power = pvlib.inverter.pvwatts(pvlib.pvsystem.pvwatts_dc(absorbed, cell_c, 1.0, -0.0037), 1.1)
    step = np.arange(365 * 96)
    ahead = (longitude - 15) / 15 + pvlib.solarposition.equation_of_time_spencer71(step // 96 + 1) / 60
    expected = np.interp((step + 0.5) / 4 + ahead, np.arange(8760) + 0.5, power) / 4
    np.testing.assert_allclose(pv_profile(latitude, longitude, tilt, azimuth), expected, atol=1e-12)


@pytest.mark.parametrize("region", [4, 11])
def test_a_house_uses_what_demandlib_says(region):
    like = {"N_Pers": 3, "N_WE": 1, "W_a": 1, "Q_Heiz_a": 1, "Q_TWW_a": 1}
    like |= {"summer_temperature_limit": 15, "winter_temperature_limit": 5}
    houses = [like | {"name": kind, "house_type": kind} for kind in ("EFH", "MFH")]
    free = list(holidays.country_holidays("DE", years=2025))
    with _without_deprecations():
        climate = vdi.Climate().from_try_data(region)
        year = vdi.Region(2025, climate, holidays=free, houses=houses, resample_rule="15min")
        expected = year.get_load_curve_houses()
    for kind in ("EFH", "MFH"):
        for ours, theirs in (("el", "W_TT"), ("Heiz", "Q_Heiz_TT"), ("TWW", "Q_TWW_TT")):
            np.testing.assert_allclose(
                _vdi_4655(kind, region)[ours], expected[kind, kind, theirs], atol=1e-15
            )
