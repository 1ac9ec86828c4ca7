import numpy as np
import polars as pl
import pytest

from wattwert.data import BUNDLED
from wattwert.energy.hourly import MONTH_DAYS
from wattwert.energy.hourly.reference_years import reference_year
from wattwert.energy.hourly.sunshine import _scaled, clear_sky_w_m2, horizontal_w_m2

pvlib = pytest.importorskip("pvlib")

MONTH = np.repeat(np.arange(1, 13), MONTH_DAYS)


def by_day(hours):
    return hours.reshape(365, 24).sum(axis=1)


def test_what_the_ceiling_cuts_goes_to_the_rest_of_the_group():
    scaled = _scaled(np.array([1.0, 2, 5, 4]), np.full(4, 6.0), np.array([0, 0, 0, 1]), np.array([12.0, 1]))
    assert scaled == pytest.approx([2, 4, 6, 1])


@pytest.mark.parametrize("region", range(1, 16))
def test_months_keep_their_sums_and_winter_days_are_uneven_under_a_clear_sky(region):
    weather, hours = reference_year(region), horizontal_w_m2(region)
    days = by_day(hours)
    assert np.bincount(MONTH, days) == pytest.approx(
        np.bincount(MONTH, by_day(weather.horizontal_w_m2)), rel=0.003
    )
    assert (hours >= 0).all()
    assert (hours <= clear_sky_w_m2(weather.latitude).ravel()).all()
    # Real winters at four stations have 0.51 or more. In the sunny Alps, the clear sky leaves less room.
    spread = np.mean([days[month == MONTH].std() / days[month == MONTH].mean() for month in (11, 12, 1, 2)])
    assert (0.45 if region == 15 else 0.5) < spread < 0.65


def test_the_clear_sky_is_that_of_the_brightest_measured_days(samples):
    measured = pl.read_parquet(samples / "other/weather_daily.parquet").filter(place="Mannheim")
    day = np.minimum(measured["date"].dt.ordinal_day().to_numpy(), 365) - 1
    clearness = 1000 * measured["value"].to_numpy() / clear_sky_w_m2(49.51).sum(axis=1)[day]
    for month in range(1, 13):
        assert np.nanquantile(clearness[MONTH[day] == month], 0.99) == pytest.approx(1, abs=0.06)


def test_the_table_is_what_its_script_computes(samples):
    from sunshine import days

    assert days(samples / "other/weather_daily.parquet").equals(BUNDLED["sunshine_days"])
