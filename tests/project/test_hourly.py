"""A plant that makes 2 kW from 10 to 14 h against a load of 0.5 kW: every figure can be worked out."""

import json
from datetime import datetime, timedelta

import pytest
from pydantic import ValidationError

from wattwert import InputError, appraise, sensitivity
from wattwert.project.schema.hourly_keys import Hourly

ANNUITY = sum(1.04**-year for year in range(1, 21))
BATTERY = {"capacity_kwh": 1.8, "efficiency": 0.81, "capex_eur": 1000, "life_years": 15}
PLANT = {
    "technology": "pv",
    "capacity_kw": 2,
    "lifetime_years": 20,
    "energy": {"annual_kwh": 8 * 365},
    "costs": {"capex_eur": 3000},
    "finance": {"discount_rate": 0.04},
    "revenue": {"price_eur_per_kwh": 0.08, "retail_price_eur_per_kwh": 0.30},
}


def write(path, heading, by_hour, step=60):
    times = (datetime(2025, 1, 1) + timedelta(minutes=step * index) for index in range(525_600 // step))
    path.write_text("\n".join([f"time,{heading}", *(f"{time},{by_hour(time)}" for time in times)]))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    write(folder / "pv.csv", "Leistung [W]", lambda time: 2000 * (10 <= time.hour < 14))
    write(folder / "load.csv", "load_kwh", lambda time: 0.125, step=15)
    write(folder / "bare.csv", "value", lambda time: 500)
    write(folder / "price.csv", "Preis [€/MWh]", lambda time: -10 if time.hour == 12 else 50)
    return folder


@pytest.fixture
def project(folder, monkeypatch):
    monkeypatch.chdir(folder)

    def with_keys(battery=None, **keys):
        hourly = {"load_file": "load.csv", "generation_file": "pv.csv"} | keys
        return PLANT | {"hourly": hourly} | ({"battery": battery} if battery else {})

    return with_keys


def test_partial_against_full_feed_in(project):
    """A roof of 2 kW from January 2024 gets 8.2 ct with partial feed-in, and 13 ct with full."""
    under_eeg = {"commissioned": "2024-01-01", "revenue.price_eur_per_kwh": None}
    result = appraise(project(), under_eeg).hourly
    partial = result["options"]["partial_feed_in"]
    assert (partial["self_consumption_share"], partial["self_sufficiency_share"]) == pytest.approx(
        (1 / 4, 1 / 6)
    )
    assert result["partial_over_full_eur"] == pytest.approx((2 * 0.30 + 6 * 0.082 - 8 * 0.13) * 365 * ANNUITY)
    assert result["best_option"] == "partial_feed_in"
    cheap_power = appraise(project(), under_eeg | {"revenue.retail_price_eur_per_kwh": 0.2})
    assert cheap_power.hourly["best_option"] == "full_feed_in"


def test_the_battery_with_its_replacement(project):
    result = appraise(project(BATTERY)).hourly
    json.dumps(result, allow_nan=False)
    gain = (1.62 * 0.30 - 2 * 0.08) * 365
    capital = 1 + 1.04**-15 - 10 / 15 * 1.04**-20
    assert result["battery"]["npv_eur"] == pytest.approx(gain * ANNUITY - 1000 * capital)
    assert result["battery"]["break_even_capex_eur_per_kwh"] == pytest.approx(gain * ANNUITY / capital / 1.8)
    assert (result["battery"]["pays"], result["best_option"]) == (True, "battery")
    assert not appraise(project(BATTERY | {"capex_eur": 1300})).hourly["battery"]["pays"]


def test_a_cap_until_it_is_lifted(project):
    energy_kwh = appraise(project(feed_in_cap=0.6, feed_in_cap_years=2)).cash_flow["energy_kwh"]
    assert energy_kwh[1:4] == pytest.approx([0.85 * 8 * 365, 0.85 * 8 * 365, 8 * 365])


@pytest.mark.parametrize(("paid", "daily"), [("always", 0.48), ("unless_negative", 0.36), ("market", 0.21)])
def test_a_price_series(project, paid, daily):
    result = appraise(project(price_file="price.csv", feed_in_paid=paid)).hourly
    partial = result["options"]["partial_feed_in"]
    assert result["negative_price_hours"] == 365
    assert partial["market_value_eur_per_kwh"] == pytest.approx(0.035)
    assert partial["feed_in_eur"] == pytest.approx(daily * 365)


def test_cases_at_once_equal_cases_alone(project):
    many = sensitivity(project(BATTERY), {"battery.capacity_kwh": [1, 3], "lifetime_years": [12, 20]})
    for case, npv_eur in enumerate(many.results["npv_eur"]):
        one = appraise(project(BATTERY), {key: values[case] for key, values in many.values.items()})
        assert npv_eur == pytest.approx(one.npv_eur)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"load_file": "bare.csv"}, "unit of bare.csv is not known"),
        ({"load_file": {"path": "bare.csv", "unit": "kWh"}}, "wrong unit.* 4,380,000 kWh"),
        ({"load_file": {"path": "load.csv", "unit": "kW"}}, "wrong unit"),
        ({"load_kwh": 1095}, "wrong unit.* 4,380 kWh"),
        ({"load_file": "missing.csv"}, "hourly.load_file: Cannot read"),
        ({"load_file": {"path": "load.csv", "column": "laod_kwh"}}, "Did you mean load_kwh"),
        ({"price_file": {"path": "bare.csv", "unit": "EUR/kWh"}}, "wrong unit"),
    ],
)
def test_bad_files_are_named(project, keys, message):
    with pytest.raises(InputError, match=message):
        appraise(project(**keys))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "Give load_kwh"),
        ({"load_file": "a.csv", "load_profile": "h25"}, "contradict"),
        ({"load_kwh": 1, "feed_in_paid": "market"}, "needs a price_file"),
    ],
)
def test_bad_sections_are_named(keys, message):
    with pytest.raises(ValidationError, match=message):
        Hourly(**keys)


def test_east_west_serves_more_of_the_load_than_south():
    pytest.importorskip("pvlib")
    roof = PLANT | {"capacity_kw": 5, "hourly": {"load_kwh": 4000, "load_profile": "h25"}}
    site = {"annual_kwh": 4500, "postcode": "80331", "tilt_deg": 40}
    south, east_west = (
        appraise(roof | {"energy": site | layout}).hourly["options"]["partial_feed_in"]
        for layout in ({}, {"layout": "east_west"})
    )
    assert east_west["direct_kwh"] > south["direct_kwh"]
