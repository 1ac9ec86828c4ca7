"""The bundled check of the typical days is what the optimiser gives today."""

import pytest
from typical_days import read_hours
from typical_days_check import left_out

from wattwert.data import BUNDLED


def test_the_bundled_figures_are_current(samples):
    hours = read_hours(samples / "other" / "market_hourly_2022_2025.parquet")
    for case, year, *now in left_out(hours, 2025):
        bundled = BUNDLED["typical_days_check"].filter(case=case, period=year)["model_eur", "real_eur"].row(0)
        assert now == pytest.approx(bundled, rel=0.002), "run scripts/typical_days_check.py"
