"""The array's place and direction decide when its energy comes. Here the whole load falls before noon."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from wattwert import appraise
from wattwert.energy.hourly.generation import pv_profile
from wattwert.energy.hourly.reference_years import POTSDAM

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
