"""The car's plain rule: on paper, against a loop that follows its battery, and in the year's balance."""

import numpy as np
import pytest

from wattwert.energy.hourly import STEPS
from wattwert.energy.hourly.balance import Balance, Profiles, energy_balance, step_through_year
from wattwert.energy.hourly.car import Car, at_once_kwh, drawn_kwh, due_kwh, stays_in_steps, steps_at_home_of

STEP = np.arange(STEPS) % 96
HOUR = STEP / 4
HOME_FROM_18_TO_14 = np.where((HOUR >= 14) & (HOUR < 18), np.inf, (STEP - 72) % 96)
NO_LIMIT = np.inf


def shares(values):
    return values / values.sum()


def year(profiles, generation_kwh, load_kwh, car=(), battery_kwh=0, standby_kw=0):
    setup = [generation_kwh, load_kwh, NO_LIMIT, battery_kwh, NO_LIMIT, 0.81, NO_LIMIT, standby_kw, *car]
    return Balance(*step_through_year(profiles, *np.array([setup], float).T)[:, 0])


@pytest.mark.parametrize(
    ("changes", "drawn", "bought"),
    [
        # At 10 kW it stores 0.9 x 10 - 0.2 = 8.8 kW, so a trip's 8.8 kWh take one hour in the evening.
        ({"follows_sun": 0}, 10, 10),
        ({"least_kw": 4.1}, 10, 10),
        # Four hours of 2 kW store 4 x 1.6 = 6.4 kWh. The other 2.4 come from the grid at 88 %.
        ({}, 8 + 2.4 / 0.88, 2.4 / 0.88),
        # It has room for only two of these hours.
        ({"spare_kwh": 3.2}, 4 + 5.6 / 0.88, 5.6 / 0.88),
    ],
)
def test_a_day_worked_out_on_paper(changes, drawn, bought):
    # 2.5 kW from 10 to 14 h against a house of 0.5 kW, which buys 10 kWh in the other hours.
    profiles = Profiles(
        shares(1.0 * (HOUR >= 10) * (HOUR < 14)), shares(np.ones(STEPS)), None, HOME_FROM_18_TO_14
    )
    car = Car(8.8, 30, most_kw=10, least_kw=1.4, efficiency=0.9, overhead_kw=0.2, follows_sun=1)
    b = year(profiles, 10 * 365, 12 * 365, car._replace(**changes))
    daily = np.array([b.car_kwh, b.car_bought_kwh, b.bought_kwh, b.saved_kwh]) / 365
    assert daily == pytest.approx([drawn, bought, 10 + bought, (12 + 10) - (10 + bought)])
    assert b.peak_kw == pytest.approx(10.5)


def test_standby_on_paper():
    # 100 W: 0.4 kWh from the sun. Of the 1.62 kWh that the battery gives out, the other 20 hours take back 2.
    profiles = Profiles(shares(1.0 * (HOUR >= 10) * (HOUR < 14)), shares(np.ones(STEPS)))
    b = year(profiles, 10 * 365, 12 * 365, battery_kwh=1.8, standby_kw=0.1)
    assert np.array([b.charged_kwh, b.discharged_kwh, b.bought_kwh]) / 365 == pytest.approx(
        [2.4, -0.38, 10.38]
    )
    assert year(profiles, 10 * 365, 12 * 365, standby_kw=0.1).bought_kwh == pytest.approx(10 * 365)


def test_the_hours_follow_the_calendar_and_the_clock():
    away = np.isinf(steps_at_home_of((7, 17), (15, 18))).reshape(365, 96)
    # Thursday 2 January, Saturday 4 January, and Tuesday 1 July in summer time.
    spans = [np.flatnonzero(away[day])[[0, -1]] / 4 for day in (1, 3, 181)]
    assert np.array(spans).tolist() == [[7, 16.75], [15, 17.75], [6, 15.75]]


def drawn_case(seed):
    random = np.random.default_rng(seed)
    sun = np.maximum(np.sin((HOUR - 6) * np.pi / 12), 0) * np.repeat(random.uniform(0, 1, 365), 96)
    steps = steps_at_home_of([(7, 17), (22, 6), (9.5, 12), (20, 16)][seed % 4], (15, 18))
    most_kw = random.choice([2.3, 4.2, 11])
    car = Car(0, random.uniform(0, 40), most_kw, random.uniform(1.4, min(most_kw, 4.1)), 0.92, 0.225, 1)
    daily_kwh = random.uniform(0.02, 1) * min(20, car.full_step_kwh * stays_in_steps(steps).min())
    profiles = Profiles(shares(sun), shares(random.exponential(size=STEPS)), None, steps)
    return profiles, random.uniform(1e3, 2e4), random.uniform(1e3, 8e3), car._replace(daily_kwh=daily_kwh)


@pytest.mark.parametrize("seed", range(8))
def test_every_trip_gets_its_energy(seed):
    profiles, generation_kwh, load_kwh, car = drawn_case(seed)
    steps, surplus = profiles.steps_at_home, profiles.generation * generation_kwh - profiles.load * load_kwh
    drawn = drawn_kwh(car, steps, surplus)
    assert not drawn[np.isinf(steps)].any()
    assert 0 <= drawn.min() <= drawn.max() <= car.most_kw / 4 + 1e-9
    # The overhead runs for the whole step, or for the share of it that the draw takes at the surplus or at full power.
    power = np.where(surplus >= car.least_kw / 4, np.minimum(surplus, car.most_kw / 4), car.most_kw / 4)
    stored = drawn * car.efficiency - car.overhead_kw / 4 * np.minimum(drawn / power, 1)
    level = np.cumsum(stored - due_kwh(car, steps))
    assert level[-1] == pytest.approx(0, abs=1e-6)
    assert np.ptp(level) <= car.daily_kwh + car.spare_kwh + 1e-6


@pytest.mark.parametrize("seed", range(12))
def test_the_balance_closes_and_surplus_charging_never_costs_more(seed):
    profiles, generation_kwh, load_kwh, car = drawn_case(seed)
    without_pv_kwh, bills = load_kwh + at_once_kwh(car, profiles.steps_at_home).sum(), []
    for follows_sun in (0, 1):
        b = year(
            profiles, generation_kwh, load_kwh, car._replace(follows_sun=follows_sun), seed % 3 * 4, 0.01
        )
        assert b.direct_kwh + b.charged_kwh + b.fed_in_kwh == pytest.approx(generation_kwh)
        assert b.direct_kwh + b.discharged_kwh + b.bought_kwh == pytest.approx(load_kwh + b.car_kwh)
        assert b.saved_kwh == pytest.approx(without_pv_kwh - b.bought_kwh)
        bills.append(0.35 * b.bought_kwh - 0.08 * b.fed_in_kwh)
    assert bills[1] <= bills[0] + 1e-6


def test_a_faded_battery_is_close_to_one_of_that_size():
    profiles, left = drawn_case(0)[0], 0.975 ** np.arange(15)
    faded = energy_balance(profiles, 9000, 4000, battery_kwh=6, capacity_left=left)
    exact = energy_balance(profiles, 9000, 4000, battery_kwh=6 * left)
    assert faded.discharged_kwh == pytest.approx(exact.discharged_kwh, rel=0.003)
