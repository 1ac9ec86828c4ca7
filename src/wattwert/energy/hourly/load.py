"""Standard load profiles from demandlib."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from functools import cache
from typing import Literal

import numpy as np

from wattwert.arrays import Floats, floats
from wattwert.energy.hourly import STEPS
from wattwert.energy.hourly.clock import CET
from wattwert.energy.hourly.reference_years import reference_year
from wattwert.errors import require
from wattwert.files.german_time import GERMANY

LoadProfile = Literal["single_family", "multi_family", "flat", "h25", "g25", "l25"]

CALENDAR_YEAR = 2025
"""Gives the weekdays, the holidays and the clock changes."""
VDI_HOUSES = {"single_family": "EFH", "multi_family": "MFH"}
VDI_PERSONS = 3
VDI_KWH = 4000
FLAT_EXPONENT = 1.45  # fitted to the balcony case of HTW Berlin's simulator
HOT_WATER_SHARE = 0.18  # of a house's heat; assumed


@cache
def standard_load(profile: LoadProfile, region: int) -> Floats:
    """Each quarter hour's share of the yearly load.

    The two house types are the measured typical days of VDI 4655, in the order of the region's weather.
    The others are BDEW's profiles of 2025, which are means over many customers and so much smoother.
    In both, the public holidays of all of Germany count as Sundays. A single flat has less base load and sharper
    peaks than a house, so it takes the house's profile to a power.
    """
    if profile == "flat":
        load = standard_load("single_family", region) ** FLAT_EXPONENT
        return floats(load / load.sum())
    require("demandlib", "hourly")
    pandas = require("pandas", "hourly")
    clock = pandas.date_range(f"{CALENDAR_YEAR}-01-01", periods=STEPS, freq="15min")
    if profile in VDI_HOUSES:
        by_clock = _vdi_4655(VDI_HOUSES[profile], region)["W_TT"]
    else:
        bdew_profile = getattr(require("demandlib.bdew", "hourly"), profile.upper())
        with _without_deprecations():
            by_clock = floats(bdew_profile(clock, holidays=_holidays()))
    # People follow the clock, so in summer time the same habit falls an hour earlier.
    local = clock.tz_localize(CET).tz_convert(GERMANY).tz_localize(None)
    load = by_clock[clock.get_indexer(local)]
    return floats(load / np.sum(load))


@cache
def heat_pump_load(region: int) -> Floats:
    """Each quarter hour's share of an air-source heat pump's yearly power: heat over the COP, even within each hour.

    The heat is that of VDI 4655's house. COP = 6.08 - 0.09 x lift + 0.0005 x lift^2, where the lift runs from the
    outside air to 50 °C for hot water, and to 40 °C less the air's temperature for radiators (Ruhnau et al. 2019).
    """
    curves, air_c = _vdi_4655(VDI_HOUSES["single_family"], region), reference_year(region).temperature_c
    power = np.zeros(len(air_c))
    for name, share, sink_c in (
        ("Q_Heiz_TT", 1 - HOT_WATER_SHARE, 40 - air_c),
        ("Q_TWW_TT", HOT_WATER_SHARE, 50),
    ):
        heat, lift = curves[name].reshape(len(air_c), -1).sum(axis=1), np.maximum(sink_c - air_c, 15)
        power += share * heat / heat.sum() / (6.08 - 0.09 * lift + 0.0005 * lift**2)
    quarters = np.repeat(power, STEPS // len(air_c))
    return floats(quarters / quarters.sum())


@contextmanager
def _without_deprecations() -> Iterator[None]:
    """demandlib 0.2.2 uses what pandas 4 will remove. Users can do nothing about that, and the extra asks for pandas 3 at most."""
    with warnings.catch_warnings():
        for category in (DeprecationWarning, PendingDeprecationWarning, FutureWarning):
            warnings.filterwarnings("ignore", category=category, module=r"demandlib\.")
        yield


def _holidays() -> list[date]:
    return list(require("holidays", "hourly").country_holidays("DE", years=CALENDAR_YEAR))


@cache
def _vdi_4655(house_type: str, region: int) -> dict[str, Floats]:
    """The curves of power, heating and hot water. Only their shapes are used."""
    vdi = require("demandlib.vdi", "hourly")
    house = {
        "name": "house",
        "house_type": house_type,
        "N_Pers": VDI_PERSONS,
        "N_WE": 1,
        "W_a": VDI_KWH,
        "Q_Heiz_a": VDI_KWH,
        "Q_TWW_a": VDI_KWH,
        "summer_temperature_limit": 15,
        "winter_temperature_limit": 5,
    }
    with _without_deprecations():
        climate = vdi.Climate().from_try_data(region)
        houses = vdi.Region(
            CALENDAR_YEAR, climate, holidays=_holidays(), houses=[house], resample_rule="15min"
        )
        curves = houses.get_load_curve_houses()["house", house_type]
    return {name: floats(curves[name]) for name in ("W_TT", "Q_Heiz_TT", "Q_TWW_TT")}
