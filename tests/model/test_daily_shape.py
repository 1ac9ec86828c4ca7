"""The array's place and direction decide when its energy comes. Here the whole load falls before noon."""

import os
from datetime import datetime, timedelta

import numpy as np
import pytest
from lazy_appraisal import appraise

from wattwert import sensitivity
from wattwert.energy.hourly.generation import pv_profile
from wattwert.energy.hourly.load import standard_load
from wattwert.energy.hourly.reference_years import POTSDAM, region_at
from wattwert.project.project_file import as_toml

pytest.importorskip("pvlib")

HOURS = [datetime(2025, 1, 1) + timedelta(hours=n) for n in range(8760)]


@pytest.fixture(scope="module")
def roof(tmp_path_factory):
    path = tmp_path_factory.mktemp("morning") / "load.csv"
    path.write_text("\n".join(["time,kWh", *(f"{time},{2 * (time.hour < 12)}" for time in HOURS)]))
    return {
        "technology": "pv",
        "capacity_kw": 1,
        "lifetime_years": 1,
        "costs": {"capex_eur": 1},
        "finance": {"discount_rate": 0},
        "revenue": {"price_eur_per_kwh": 0, "retail_price_eur_per_kwh": 1},
        "hourly": {"load_file": {"path": str(path), "clock": "cet", "stamps": "start"}},
    }


@pytest.mark.parametrize(
    ("keys", "tilt", "azimuths"),
    [
        ({}, 30, [180]),
        ({"tilt_deg": 50, "azimuth_deg": 90}, 50, [90]),
        ({"tilt_deg": 50, "layout": "east_west"}, 50, [90, 270]),
    ],
)
def test_only_the_mornings_energy_is_saved(roof, keys, tilt, azimuths):
    by_day = np.reshape(sum(pv_profile(*POTSDAM, tilt, azimuth) for azimuth in azimuths), (365, 96))
    result = appraise(roof | {"energy": {"annual_kwh": 900} | keys})
    assert result.cash_flow["revenue_eur"][1] == pytest.approx(900 * by_day[:, :48].sum() / by_day.sum())


def share_before(quarter_hour, azimuth=180):
    by_day = np.reshape(pv_profile(*POTSDAM, 30, azimuth), (365, 96))
    return by_day[:, :quarter_hour].sum() / by_day.sum()


def test_each_direction_of_a_sweep_has_its_own_day(roof):
    result = sensitivity(roof | {"energy": {"annual_kwh": 900}}, {"energy.azimuth_deg": [90, 180]})
    assert result.results["npv_eur"] == pytest.approx([900 * share_before(48, way) - 1 for way in (90, 180)])


@pytest.mark.parametrize(("keys", "end"), [({"clock": "utc"}, 52), ({"stamps": "end"}, 44)])
def test_clock_and_stamps_move_the_load_by_an_hour(roof, keys, end):
    hourly = {"load_file": roof["hourly"]["load_file"] | keys}
    result = appraise(roof | {"energy": {"annual_kwh": 900}, "hourly": hourly})
    assert result.cash_flow["revenue_eur"][1] == pytest.approx(900 * share_before(end), rel=1e-4)


def test_a_column_in_utc_with_a_gap_that_may_be_filled(roof, tmp_path):
    lines = [f"{time:%Y-%m-%dT%H:%M}Z,1,{2 * (time.hour < 12)}" for time in HOURS if time != HOURS[4000]]
    (tmp_path / "load.csv").write_text("\n".join(["time,other_kwh,load_kwh", *lines]))
    hourly = {"load_file": {"path": str(tmp_path / "load.csv"), "column": "load_kwh", "fill_gaps": True}}
    result = appraise(roof | {"energy": {"annual_kwh": 900}, "hourly": hourly})
    assert result.cash_flow["revenue_eur"][1] == pytest.approx(900 * share_before(52), rel=1e-4)


@pytest.mark.parametrize("profile", ["h25", "single_family"])
def test_a_site_and_a_standard_profile_meet_in_each_quarter_hour(roof, profile):
    energy = {"annual_kwh": 900, "latitude": 48.1, "longitude": 11.6}
    result = appraise(roof | {"energy": energy, "hourly": {"load_kwh": 1000, "load_profile": profile}})
    made, used = pv_profile(48.1, 11.6, 30, 180), standard_load(profile, region_at(48.1, 11.6))
    expected = np.minimum(900 * made / made.sum(), 1000 * used / used.sum()).sum()
    assert result.cash_flow["revenue_eur"][1] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("entry", ["load.csv", {"path": "load.csv"}])
def test_a_load_file_lies_beside_its_project_and_is_read_again_after_an_edit(roof, tmp_path, entry):
    project, load = tmp_path / "roof.toml", tmp_path / "load.csv"
    project.write_text(as_toml(roof | {"energy": {"annual_kwh": 900}, "hourly": {"load_file": entry}}))
    for end in (10, 14):
        load.write_text("\n".join(["time,kWh", *(f"{time},{2 * (time.hour < end)}" for time in HOURS)]))
        os.utime(load, (end, end))
        assert appraise(project).cash_flow["revenue_eur"][1] == pytest.approx(900 * share_before(4 * end))
