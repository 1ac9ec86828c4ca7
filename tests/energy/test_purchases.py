"""What a site buys when its battery follows prices."""

import numpy as np
import pytest

from wattwert.arrays import for_all
from wattwert.energy.hourly import STEPS
from wattwert.energy.hourly.balance import Profiles
from wattwert.energy.hourly.purchases import Point, SiteYear, purchases


def test_a_battery_that_follows_prices_still_draws_its_standby_power():
    """1 kW of load and 50 W of standby. Each day a lossless 2 kWh move from 20 ct to 10 ct."""
    even, none = np.full(STEPS, 1 / STEPS), np.zeros(STEPS)
    fee = np.where(np.arange(STEPS) % 96 < 48, 0.10, 0.20)
    slot = np.zeros(STEPS, int)
    year = SiteYear(Profiles(even, even), none, fee, none, slot, none, steers_battery=True, from_grid=True)
    site = {"load_kwh": 8760, "battery_kwh": 2, "battery_kw": 1, "standby_kw": 0.05, "foresight": 1}
    bought = purchases(year, Point(**{name: for_all(value) for name, value in site.items()}), None)
    assert bought.kwh.item() == pytest.approx(1.05 * 8760)
    assert bought.band_eur.item() == pytest.approx(1.05 * 8760 * 0.15 - 365 * 2 * 0.10)
