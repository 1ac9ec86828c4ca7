import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wattwert.energy.hourly import STEPS, generation, load, reference_years
from wattwert.energy.hourly.balance import (
    Profiles,
    _flow_of_all_days,
    battery_flow,
    energy_balance,
    step_through_year,
)
from wattwert.energy.hourly.generation import pv_profile
from wattwert.energy.hourly.load import standard_load
from wattwert.energy.hourly.reference_years import POTSDAM, region_at
from wattwert.errors import InputError

HOUR = (np.arange(STEPS) % 96 + 0.5) / 4
HTW_KWH_PER_KW = 1024


def shares(values):
    return values / values.sum()


@pytest.fixture(scope="module")
def noisy():
    random = np.random.default_rng(1)
    sun = np.maximum(np.sin((HOUR - 6) * np.pi / 12), 0) * np.repeat(random.uniform(0, 1, 365), 96)
    return Profiles(shares(sun), shares(random.exponential(size=STEPS)), random.normal(0.05, 0.05, STEPS))


@pytest.fixture(scope="module")
def household():
    pytest.importorskip("demandlib")
    return Profiles(shares(pv_profile(*POTSDAM, 35, 180)), standard_load("single_family", 4))


def test_a_day_worked_out_on_paper():
    # 2 kW from 10 to 14 h against 0.5 kW all day. Of 6 kWh of surplus, 2 kWh (80 min) fill 1.8 kWh of cells.
    profiles = Profiles(shares(1.0 * (abs(HOUR - 12) < 2)), shares(np.ones(STEPS)))
    day = (
        step_through_year(profiles, *np.array([[8 * 365, 12 * 365, 1, 1.8, 5, 0.81, np.inf]]).T)[:8, 0] / 365
    )
    # The step in which the battery fills has 0.25 kWh left; each of the next ten loses 0.125 kWh to the cap.
    assert day == pytest.approx([8, 12, 2, 2, 1.62, 2.75, 1.25, 8.38])


def test_an_inverter_cuts_what_is_above_its_limit():
    # The same 2 kW for four hours, through 0.8 kW: 3.2 kWh are left, of which the load takes 2.
    profiles = Profiles(shares(1.0 * (abs(HOUR - 12) < 2)), shares(np.ones(STEPS)))
    b = energy_balance(profiles, 8 * 365, 12 * 365, inverter_kw=0.8)
    assert (b.direct_kwh / 365, b.fed_in_kwh / 365) == pytest.approx((2, 1.2), rel=0.01)


def test_the_fast_battery_follows_the_plain_rule_in_every_step(noisy):
    # Size, limit and efficiency: a usual battery, none, a tiny one, one that takes weeks to fill, a lossless one.
    setups = np.array([[5, 0.6, 0.85], [0, 1, 0.9], [0.05, 9, 0.5], [400, 0.3, 0.9], [10, np.inf, 1]])
    surplus = noisy.generation * 6000 - noisy.load * 4000
    by_time_of_day = surplus.reshape(365, 96).T[:, :, None].repeat(len(setups), axis=2)
    for fast, setup in zip(_flow_of_all_days(by_time_of_day, *setups.T).T, setups, strict=True):
        np.testing.assert_allclose(fast.ravel(), battery_flow(surplus, *setup), atol=1e-9)


@pytest.mark.usefixtures("household")
@pytest.mark.filterwarnings("error")
def test_making_the_standard_profiles_raises_no_warning():
    assert load._read_profile_tables()["l25"].shape == (365 * 96,)


def test_agrees_with_a_plain_loop(noisy):
    cap, size, limit, one_way = 2 / 4, 9, 1.5 / 4, 0.9**0.5
    stored = bought = fed_in = earned = unpaid = 0
    for made, used, price in zip(
        noisy.generation * 6000, noisy.load * 4000, noisy.price_eur_per_kwh, strict=True
    ):
        if made > used:
            charge = min(made - used, limit, (size - stored) / one_way)
            stored += charge * one_way
            sold = min(made - used - charge, cap)
            fed_in, earned, unpaid = fed_in + sold, earned + sold * price, unpaid + sold * (price < 0)
        else:
            drawn = min(used - made, limit, stored * one_way)
            stored -= drawn / one_way
            bought += used - made - drawn
    exact = step_through_year(noisy, *np.array([[6000, 4000, 2, 9, 1.5, 0.9, np.inf]]).T)[:, 0]
    assert exact[[5, 7, 8, 9]] == pytest.approx([fed_in, bought, unpaid, earned], rel=1e-9)
    between = energy_balance(
        noisy, 6000, 4000, feed_in_cap_kw=2, battery_kwh=9, battery_kw=1.5, efficiency=0.9
    )
    assert (between.fed_in_kwh, between.bought_kwh) == pytest.approx((fed_in, bought), abs=1e-4 * 6000)


@settings(max_examples=25)
@given(st.floats(1, 2e4), st.floats(0, 1e4), st.floats(0, 10), st.floats(0, 30), st.floats(0.5, 1))
def test_the_balance_closes(noisy, generation, load, cap, size, efficiency):
    b = energy_balance(noisy, generation, load, feed_in_cap_kw=cap, battery_kwh=size, efficiency=efficiency)
    assert b.direct_kwh + b.charged_kwh + b.fed_in_kwh + b.curtailed_kwh == pytest.approx(
        generation, abs=1e-7
    )
    assert b.direct_kwh + b.discharged_kwh + b.bought_kwh == pytest.approx(load, abs=1e-7)
    left_in_the_battery = b.charged_kwh * efficiency - b.discharged_kwh
    assert -1e-7 <= left_in_the_battery <= size + 1e-7
    assert min(b.direct_kwh, b.fed_in_kwh, b.curtailed_kwh, b.bought_kwh) >= -1e-7


def test_a_case_does_not_depend_on_its_neighbours(noisy):
    many = energy_balance(noisy, np.array([[5000], [4500]]), 4000, battery_kwh=np.array([0, 5, 10]))
    assert many.bought_kwh[1, 1] == pytest.approx(energy_balance(noisy, 4500, 4000, battery_kwh=5).bought_kwh)


# HTW Berlin's Unabhängigkeitsrechner: self-sufficiency by kW and kWh per MWh of load. Not fitted.
@pytest.mark.parametrize(
    ("kw", "kwh", "published"),
    [(4, 0, 0.305), (6, 0, 0.338), (8, 0, 0.359), (4, 4, 0.555), (6, 4, 0.605), (8, 8, 0.763)],
)
def test_self_sufficiency_is_near_that_of_htw_berlin(household, kw, kwh, published):
    b = energy_balance(
        household, kw * HTW_KWH_PER_KW, 4000, battery_kwh=kwh, battery_kw=kwh / 2, efficiency=0.85
    )
    assert b.self_supplied_kwh / 4000 == pytest.approx(published, abs=0.03)


def test_5_kw_for_4000_kwh_uses_about_a_quarter(household):
    published = (0.305 + 0.338) / 2 * 4000 / (5 * HTW_KWH_PER_KW)
    b = energy_balance(household, 5 * HTW_KWH_PER_KW, 4000)
    assert b.direct_kwh / b.generation_kwh == pytest.approx(published, abs=0.025)


@pytest.mark.usefixtures("household")
def test_the_sun_keeps_time():
    def mean_hour(*site):
        return shares(pv_profile(*site)) @ HOUR

    # Solar noon in Essen is at 12:32 CET, in Görlitz at 12:00.
    assert mean_hour(51.45, 7.0, 0, 180) == pytest.approx(12.53, abs=0.15)
    assert mean_hour(51.15, 14.99, 0, 180) == pytest.approx(12.0, abs=0.15)
    assert mean_hour(*POTSDAM, 45, 90) < 11.3 < 13 < mean_hour(*POTSDAM, 45, 270)


@pytest.mark.usefixtures("household")
def test_stations_lie_in_their_own_regions():
    stations = {3: (53.63, 10.0), 4: POTSDAM, 5: (51.4, 6.97), 12: (49.52, 8.55), 13: (48.28, 12.5)}
    assert {region: region_at(*place) for region, place in stations.items()} == {r: r for r in stations}
    assert region_at(54.3, 7.6) == 1  # at sea


@pytest.mark.usefixtures("household")
def test_business_opens_an_hour_earlier_in_summer():
    days = standard_load("g25", 4).reshape(365, 96)
    rises = np.diff(days[[14, 196], :44])
    january, july = (np.flatnonzero(rise > 0.6 * rise.max())[-1] for rise in rises)  # the morning ramp's end
    assert january - july == 4


@pytest.mark.usefixtures("household")
@pytest.mark.parametrize("profile", ["g25", "single_family"])
def test_a_public_holiday_is_a_sunday(profile):
    days = standard_load(profile, 4).reshape(365, 96)[:, :92]  # in summer, the last hour is the next day's
    ascension = 148  # Thursday, 29 May 2025
    sundays, thursdays = days[4::7], np.delete(days[1::7], ascension // 7, axis=0)
    assert np.isclose(sundays, days[ascension]).all(axis=1).any()
    assert np.isclose(thursdays, days[ascension]).all(axis=1).sum() <= 1  # 1 May is a Thursday too


@pytest.mark.parametrize("module", ["pvlib", "demandlib"])
def test_a_missing_extra_gives_the_install_command(module, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    for module_of_ours, name in (
        (generation, "_skies"),
        (reference_years, "_borders"),
    ):  # as in a new process
        monkeypatch.setattr(module_of_ours, name, getattr(module_of_ours, name).__wrapped__)
    reference_years.region_at.cache_clear()
    with pytest.raises(InputError, match=r'pip install "\.\[hourly\]"'):
        pv_profile(50.123, 9.0, 30, 180)
