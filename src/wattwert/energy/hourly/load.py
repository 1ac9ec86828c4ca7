"""Standard load profiles from demandlib."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from itertools import product
from typing import Any, Literal

import numpy as np

from wattwert.arrays import Floats, floats
from wattwert.cache import kept
from wattwert.energy.hourly import DAYS, STEPS, STEPS_A_DAY
from wattwert.energy.hourly.clock import CET
from wattwert.energy.hourly.reference_years import EXTRA, REGIONS, reference_year, vdi_folder
from wattwert.errors import require
from wattwert.files.german_time import GERMANY

LoadProfile = Literal["single_family", "multi_family", "flat", "h25", "g25", "l25"]

CALENDAR_YEAR = 2025
"""Gives the weekdays, the holidays and the clock changes."""
VDI_HOUSES = {"single_family": "EFH", "multi_family": "MFH"}
VDI_PERSONS = 3
VDI_CURVES = ("el", "Heiz", "TWW")  # power, heating and hot water
VDI_DAYS = ("UWH", "UWB", "USH", "USB", "SWX", "SSX", "WWH", "WWB", "WSH", "WSB")
"""Transition, summer or winter; workday or Sunday; and, except in summer, fair (heiter) or cloudy (bewölkt)."""
BDEW_PROFILES = ("h25", "g25", "l25")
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
    tables = _profile_tables()
    by_clock = _vdi_4655(VDI_HOUSES[profile], region)["el"] if profile in VDI_HOUSES else tables[profile]
    # People follow the clock, so in summer time the same habit falls an hour earlier.
    load = by_clock[tables["step_on_the_clock"]]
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
        ("Heiz", 1 - HOT_WATER_SHARE, 40 - air_c),
        ("TWW", HOT_WATER_SHARE, 50),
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


def _vdi_4655(house_type: str, region: int) -> dict[str, Floats]:
    """Each quarter hour's share of power, heating and hot water, as demandlib's `Region` gives it.

    A day takes the course of its type. Its heating is the region's factor F for that type, and its power and hot water
    are 1/365 + F x (persons of a house, or flats of a block).
    """
    tables, weather = _profile_tables(), reference_year(region)
    air_c, clouds = (
        hours.reshape(DAYS, 24).mean(axis=1).round(6)
        for hours in (weather.temperature_c, weather.cloud_eighths)
    )
    season = np.select([air_c < 5, air_c > 15], ["W", "S"], "U")
    sky = np.select([season == "S", clouds >= 5], ["X", "B"], "H")
    types = [VDI_DAYS.index(name) for name in season + np.where(tables["is_sunday"], "S", "W") + sky]
    curves, users = {}, VDI_PERSONS if house_type == "EFH" else 1
    for curve in VDI_CURVES:
        factors = tables[f"{house_type} {curve} factors"][region - 1]
        daily = factors if curve == "Heiz" else 1 / DAYS + users * factors
        daily = np.where(daily < 0, 1 / DAYS, daily)  # the guideline's rule
        year = (daily[:, None] * tables[f"{house_type} {curve} courses"])[types].ravel()
        curves[curve] = floats(year / year.sum())
    return curves


@cache
def _profile_tables() -> dict[str, Any]:
    """All profiles and regions are one entry of the cache, which thus tells nothing of a household."""
    return kept("loads", _read_profile_tables, libraries=EXTRA)


def _read_profile_tables() -> dict[str, Any]:
    bdew, pandas = require("demandlib.bdew", "hourly"), require("pandas", "hourly")
    holidays = list(require("holidays", "hourly").country_holidays("DE", years=CALENDAR_YEAR))
    clock = pandas.date_range(f"{CALENDAR_YEAR}-01-01", periods=STEPS, freq="15min")
    with _without_deprecations():
        tables: dict[str, Any] = {
            name: floats(getattr(bdew, name.upper())(clock, holidays=holidays)) for name in BDEW_PROFILES
        }
    local = clock.tz_localize(CET).tz_convert(GERMANY).tz_localize(None)
    tables["step_on_the_clock"] = clock.get_indexer(local)
    tables["is_sunday"] = np.array(
        [day.isoweekday() == 7 or day in holidays for day in clock[::STEPS_A_DAY].date]
    )
    courses = pandas.read_csv(vdi_folder() / "vdi_data" / "VDI_4655_Typtage.csv")
    courses = dict(iter(courses.sort_values("Zeit").groupby(["Haus", "typtag"])))
    factors = pandas.read_csv(vdi_folder() / "vdi_data" / "VDI_4655_Typtag-Faktoren.csv", index_col=[1, 2, 0])
    for house, curve in product(VDI_HOUSES.values(), VDI_CURVES):
        rows = [(house, f"F_{curve}_TT", region) for region in REGIONS]
        tables[f"{house} {curve} factors"] = floats(factors.loc[rows, list(VDI_DAYS)])
        minutes = floats([courses[house, day][f"F_{curve}_n_TT"] for day in VDI_DAYS])
        tables[f"{house} {curve} courses"] = minutes.reshape(len(VDI_DAYS), STEPS_A_DAY, -1).sum(axis=2)
    return tables
