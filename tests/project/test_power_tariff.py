"""The bill for bought power: cases worked by hand, and what must hold for any site."""

from datetime import datetime, timedelta

import numpy as np
import pytest

import wattwert
from wattwert.data import BUNDLED
from wattwert.energy.hourly.optimiser import Optimiser, TradingSite, Vehicle
from wattwert.errors import InputError
from wattwert.project.advice.choices import across
from wattwert.project.advice.power_bills import power_bills
from wattwert.project.building.power_tariff import band_fees, typical_hours
from wattwert.project.evaluation import BaseCase
from wattwert.project.project_file import load_project
from wattwert.project.schema.tariff_keys import TimeBand

HOME = {
    "technology": "pv",
    "capacity_kw": 8,
    "lifetime_years": 3,
    "energy": {"annual_kwh": 7600, "degradation": 0},
    "costs": {"capex_eur": 12_000},
    "finance": {"discount_rate": 0.04, "basis": "nominal", "inflation": 0},
    "revenue": {"price_eur_per_kwh": 0.08, "retail_price_eur_per_kwh": 0.30},
    "hourly": {"load_kwh": 4000},
}
BATTERY = {"battery": {"capacity_kwh": 6, "capex_eur": 3000}}
DYNAMIC = {"hourly.tariff": "dynamic"}
WESTNETZ = [{"hours": [0, 7], "price_eur_per_kwh": 0.0095}, {"hours": [15, 20], "price_eur_per_kwh": 0.1565}]
STEPS = np.arange(365 * 96)


def case(changes):
    return BaseCase.of(load_project(HOME, changes), BUNDLED)


def bills(changes):
    """Without the plant and with it, on the file's tariff."""
    return power_bills(case(changes))["rows"][-2:]


def series_file(path, values, unit):
    times = (datetime(2025, 1, 1) + timedelta(minutes=15 * at) for at in range(len(values)))
    path.write_text(
        "time,value\n" + "".join(f"{t:%Y-%m-%d %H:%M},{v}\n" for t, v in zip(times, values, strict=True))
    )
    return {"path": str(path), "unit": unit, "clock": "cet", "stamps": "start"}


def test_a_car_that_moves_2000_kwh_from_the_high_band_to_the_low_one_saves_294_eur():
    """2,000 kWh x (15.65 - 0.95) ct. It is at home from 17 to 7 h."""
    hour = np.arange(24)
    fee = band_fees(tuple(TimeBand(**band) for band in WESTNETZ), 0.0953)[:96:4]
    car = Vehicle(kwh=2000 / 365, kw=11 * ((hour < 7) | (hour >= 17)), due_kwh=2000 / 365 * (hour == 7))
    best = Optimiser().run(TradingSite(np.zeros(24), buy_eur_per_kwh=fee, car=car, weights=365))
    assert 2000 * 0.1565 + best.revenue_eur == pytest.approx(294)


def test_time_bands_reach_the_bill():
    """A car that comes home at 17 h moves its charging from 15.65 to 0.95 ct, with VAT and 90 % foresight."""
    keys = {"hourly.grid_fee": WESTNETZ, "hourly.grid_fee_eur_per_kwh": 0.0953}
    car = {"km": 12_000, "leaves_hour": 7, "returns_hour": 17}
    at_once, cheapest = (bills(keys | {"car": car | {"charging": way}})[0] for way in ("at_once", "cheapest"))
    car_kwh = at_once["bought_kwh"] - 4000
    assert at_once["bought_eur"] - cheapest["bought_eur"] == pytest.approx(
        0.9 * car_kwh * 0.147 * 1.19, rel=0.005
    )


def test_bands_follow_the_german_clock_and_their_months():
    band = TimeBand(hours=(22, 6.5), price_eur_per_kwh=0.01, months=(1, 7))
    is_low = band_fees((band,), 0.06).reshape(365, 96) == 0.01
    assert np.flatnonzero(is_low[10]).tolist() == [*range(26), *range(88, 96)]
    assert np.flatnonzero(is_low[190]).tolist() == [*range(22), *range(84, 96)]
    assert not is_low[100].any()


@pytest.fixture(scope="module")
def firm(tmp_path_factory):
    """100 kW, and 400 kW at 19 h on each day. That is 903,375 kWh and 2,258 hours of use."""
    load = np.where(STEPS % 96 == 76, 400, 100)
    return {
        "hourly.load_kwh": None,
        "hourly.load_file": series_file(tmp_path_factory.mktemp("firm") / "load.csv", load, "kW"),
        "hourly.demand_charge_eur_per_kw": 191.79,
        "hourly.peak_foresight": 1,
        "capacity_kw": 30,
        "energy.annual_kwh": 25_000,
        "energy.tilt_deg": 90,
        "energy.azimuth_deg": 90,
        "battery": {"capacity_kwh": 50, "power_kw": 100, "capex_eur": 1, "efficiency": 1}
        | {"control": "prices", "charges_from_grid": True, "wear_eur_per_kwh": 0},
    }


@pytest.mark.parametrize(
    ("eur_per_kw", "foresight", "eur"), [(191.79, 1, 19_179), (16.53, 1, 1653), (100, 0.7, 7000)]
)
def test_a_peak_lower_by_100_kw(firm, eur_per_kw, foresight, eur):
    keys = firm | {"hourly.demand_charge_eur_per_kw": eur_per_kw, "hourly.peak_foresight": foresight}
    assert case(keys).ledger.revenue_eur[1] == pytest.approx(25_000 * 0.30 + eur, abs=0.5)


def test_shaving_lifts_a_firm_over_the_step(firm):
    """400 kW x 16.53 before. Then 300 kW x 191.79 and a fee that is 5 ct lower, at about 2,900 hours."""
    pairs = {
        "low_use_demand_charge_eur_per_kw": 16.53,
        "low_use_grid_fee_eur_per_kwh": 0.07,
        "grid_fee_eur_per_kwh": 0.02,
    }
    before, after = bills(firm | {f"hourly.{key}": value for key, value in pairs.items()})
    assert before["bought_eur"] == pytest.approx(903_375 * 0.30 + 400 * 16.53)
    assert after["bought_eur"] == pytest.approx((903_375 - 25_000) * 0.25 + 300 * 191.79, rel=1e-4)


def test_pv_can_push_a_firm_below_the_step():
    pairs = {"demand_charge_eur_per_kw": 130, "grid_fee_eur_per_kwh": 0.02}
    pairs |= {"low_use_demand_charge_eur_per_kw": 20, "low_use_grid_fee_eur_per_kwh": 0.064}
    firm = {"hourly": {"load_kwh": 6000, "load_profile": "g25"} | pairs}
    before, after = bills(firm)
    assert after["hours_of_use"] < 2500 < before["hours_of_use"]
    assert after["bought_eur"] == pytest.approx(after["bought_kwh"] * 0.344 + after["peak_kw"] * 20)
    assert any("does not have your peaks" in str(one.message) for one in case(firm).disclosure.notices)


def test_a_flat_dynamic_price_equals_the_fixed_tariff(tmp_path):
    """(9 + 6 + 4.536 + 2.05 + 2) ct x 1.19."""
    site = BATTERY | {"car": {"km": 10_000, "charging": "cheapest"}, "finance.inflation": 0.02}
    flat = {"hourly.price_file": series_file(tmp_path / "prices.csv", np.full(len(STEPS), 90), "EUR/MWh")}
    fixed = case(site | {"revenue.retail_price_eur_per_kwh": 0.23586 * 1.19})
    assert case(site | DYNAMIC | flat).ledger.revenue_eur == pytest.approx(fixed.ledger.revenue_eur)


def test_smarter_charging_never_costs_more_and_the_balance_adds_up():
    rng = np.random.default_rng(1)
    site = (
        DYNAMIC | BATTERY | {"hourly.load_kwh": rng.uniform(2000, 9000), "car": {"km": rng.uniform(5e3, 3e4)}}
    )
    site |= {"battery.control": "own_use", "hourly.grid_fee": WESTNETZ}
    costs = []
    for step in (
        {},
        {"car.charging": "cheapest"},
        {"battery.control": "prices"},
        {"battery.charges_from_grid": True},
    ):
        one = case(site := site | step)
        year = one.income.usage.balance
        paid_eur = (one.income.revenue_eur - one.income.savings_eur)[:2].sum()
        costs.append(power_bills(one)["rows"][-1]["bought_eur"] - paid_eur)
        assert year.load_kwh == pytest.approx(year.self_supplied_kwh + year.bought_kwh)
        assert year.generation_kwh == pytest.approx(
            year.direct_kwh + year.charged_kwh + year.fed_in_kwh + year.curtailed_kwh
        )
    assert costs == sorted(costs, reverse=True)


def test_a_heat_pump_pays_its_own_price():
    before, _after = bills({"hourly.heat_pump_kwh": 3000, "hourly.heat_pump_price_eur_per_kwh": 0.22})
    assert before["bought_eur"] == pytest.approx(4000 * 0.30 + 3000 * 0.22)


def test_sunny_days_take_the_prices_of_sunny_days():
    generation = np.repeat(np.random.default_rng(0).random(365), 96)
    day = typical_hours(generation)[::96] // 24
    june = slice(151, 181)
    assert (day[june][np.argsort(generation[::96][june])] // 3).tolist() == [15] * 10 + [16] * 10 + [17] * 10


def test_the_plant_is_credited_only_with_what_it_saves_on_the_same_tariff():
    result = wattwert.appraise(HOME, DYNAMIC)
    found, options = result.hourly["bills"], result.hourly["options"]
    fixed, _with_roof, before, after = (row["bought_eur"] for row in found["rows"])
    assert (fixed, found["tariff_saves_eur"]) == pytest.approx((1200, 1200 - before))
    assert [one["bought_eur"] for one in options.values()] == pytest.approx([before, after])
    assert result.cash_flow["revenue_eur"][1] == pytest.approx(
        before - after + options["partial_feed_in"]["feed_in_eur"]
    )


@pytest.mark.parametrize("key", ["hourly.markup_eur_per_kwh", "hourly.grid_fee.0.price_eur_per_kwh"])
def test_each_case_of_a_study_is_its_own_appraisal(key):
    site, values = DYNAMIC | {"hourly.grid_fee": WESTNETZ}, np.array([0.01, 0.05])
    alone = [case(site | {key: value}).value("npv_eur") for value in values]
    assert across(case(site), {key: values}, "npv_eur") == pytest.approx(alone)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"hourly.grid_fee": [*WESTNETZ, {"hours": [23, 1], "price_eur_per_kwh": 0}]}, "1 and 3 overlap"),
        ({"hourly.grid_fee": [{"hours": [7, 7], "price_eur_per_kwh": 0}]}, "ends when it begins"),
        ({"hourly.low_use_demand_charge_eur_per_kw": 20}, "needs low_use_grid_fee"),
    ],
)
def test_a_faulty_tariff_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        load_project(HOME, changes)


def test_a_later_change_leaves_the_callers_table_alone():
    hourly = {"load_kwh": 4000}
    load_project(HOME, {"hourly": hourly} | DYNAMIC)
    assert hourly == {"load_kwh": 4000}


def test_a_dynamic_tariff_says_that_it_runs_the_battery_by_prices():
    result = wattwert.appraise(HOME, DYNAMIC | {"battery": {"capacity_kwh": 0, "capex_eur": 0}})
    assert [one.value for one in result.assumptions if one.key == "battery.control"] == ["prices"]


def test_grid_power_that_reaches_the_car_through_the_battery_is_not_the_roofs():
    tiny = {"capacity_kw": 0.1, "energy.annual_kwh": 95, "car.km": 15_000, "hourly.grid_fee": WESTNETZ}
    buying = {"battery": {"capacity_kwh": 12, "capex_eur": 1, "control": "prices", "charges_from_grid": True}}
    balance = case(tiny | buying).income.usage.balance
    assert np.max(balance.car_kwh - balance.car_bought_kwh) < 95
