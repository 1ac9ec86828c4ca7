"""Standard load profiles from demandlib."""

from datetime import date
from functools import cache
from typing import Literal

import numpy as np

from wattwert.arrays import Floats, floats
from wattwert.energy.hourly import STEPS
from wattwert.energy.hourly.clock import CET, GERMANY
from wattwert.errors import require

LoadProfile = Literal["single_family", "multi_family", "h25", "g25", "l25"]

CALENDAR_YEAR = 2025
"""Gives the weekdays, the holidays and the clock changes."""
VDI_HOUSES = {"single_family": "EFH", "multi_family": "MFH"}
VDI_PERSONS = 3
VDI_KWH = 4000


@cache
def standard_load(profile: LoadProfile, region: int) -> Floats:
    """Each quarter hour's share of the yearly load.

    The two house types are the measured typical days of VDI 4655, in the order of the region's weather.
    The others are BDEW's profiles of 2025, which are means over many customers and so much smoother.
    In both, the public holidays of all of Germany count as Sundays.
    """
    require("demandlib", "hourly")
    pandas = require("pandas", "hourly")
    clock = pandas.date_range(f"{CALENDAR_YEAR}-01-01", periods=STEPS, freq="15min")
    holidays = list(require("holidays", "hourly").country_holidays("DE", years=CALENDAR_YEAR))
    if profile in VDI_HOUSES:
        by_clock = _vdi_4655(VDI_HOUSES[profile], region, holidays)
    else:
        bdew_profile = getattr(require("demandlib.bdew", "hourly"), profile.upper())
        by_clock = floats(bdew_profile(clock, holidays=holidays))
    # People follow the clock, so in summer time the same habit falls an hour earlier.
    local = clock.tz_localize(CET).tz_convert(GERMANY).tz_localize(None)
    load = by_clock[clock.get_indexer(local)]
    return floats(load / np.sum(load))


def _vdi_4655(house_type: str, region: int, holidays: list[date]) -> Floats:
    vdi = require("demandlib.vdi", "hourly")
    house = {
        "name": "house",
        "house_type": house_type,
        "N_Pers": VDI_PERSONS,
        "N_WE": 1,
        "W_a": VDI_KWH,
        "Q_Heiz_a": VDI_KWH,  # heat and hot water are required, and not used
        "Q_TWW_a": VDI_KWH,
        "summer_temperature_limit": 15,
        "winter_temperature_limit": 5,
    }
    climate = vdi.Climate().from_try_data(region)
    houses = vdi.Region(CALENDAR_YEAR, climate, holidays=holidays, houses=[house], resample_rule="15min")
    return floats(houses.get_load_curve_houses()["house", house_type, "W_TT"])
