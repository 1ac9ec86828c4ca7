"""Rewrite the tables of homes in docs/validation.md: published and computed cases beside ours.

    python scripts/homes_check.py

Each home is a project file, run as `appraise` runs it. HTW's home of 2022 stands in Potsdam, and its use is split as
we recall the study. Homes of unknown size stand in Kassel. Their house uses 4,900 kWh, as in HTW's measured homes, and
their car 2,228 kWh, as in HTW's study of cars. Our band misses their figure if the two do not overlap when rounded.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from pathlib import Path

from wattwert.data import BUNDLED
from wattwert.project.appraisal import appraisal_of
from wattwert.project.evaluation import BaseCase
from wattwert.project.project_file import load_project
from wattwert.project.schema.car_keys import ElectricCar

PAGE = Path(__file__).parents[1] / "docs" / "validation.md"
CASE_HEAD = "| Self-sufficiency of a home, % | Ours | Theirs |\n|---|--:|--:|\n"
BAND_HEAD = "| Homes | Ours | Theirs |\n|---|--:|--:|\n"
KASSEL, POTSDAM = "34117", "14467"
REAL_WEATHER = {
    "Kassel": (KASSEL, 78.1),
    "Hamburg": ("20095", 76.2),
    "Potsdam": (POTSDAM, 77.1),
    "Cologne": ("50667", 79.6),
    "Munich": ("80331", 80.5),
}
CAR = ElectricCar(km=1)


def charging_percent(kw: float) -> float:
    return 100 * (CAR.efficiency - CAR.overhead_kw / kw)


def km_of(kwh_at_home: float) -> float:
    """The distance at which the default car, charging at once, draws so much at home."""
    return kwh_at_home * charging_percent(CAR.charger_kw) / CAR.home_share / CAR.kwh_per_100_km


@dataclass(frozen=True)
class Home:
    kw: float
    battery_kwh: float
    load_kwh: float
    heat_pump_kwh: float = 0
    km: float = 0
    charging: str = "surplus"
    postcode: str = KASSEL
    efficiency: float = 0.85
    annual_kwh: float | None = None


@cache
def first_year(home: Home) -> dict[str, float]:
    energy = {"annual_kwh": home.annual_kwh} if home.annual_kwh else {}
    project = {
        "technology": "pv",
        "capacity_kw": home.kw,
        "lifetime_years": 1,
        "commissioned": date(2027, 1, 1),
        "energy": {
            "postcode": home.postcode,
            "mounting": "building",
            "tilt_deg": 35,
            "azimuth_deg": 180,
            **energy,
        },
        "costs": {"capex_eur": 1},
        "finance": {"discount_rate": 0},
        "revenue": {"price_eur_per_kwh": 0, "retail_price_eur_per_kwh": 0.3},
        "hourly": {"load_kwh": home.load_kwh, "heat_pump_kwh": home.heat_pump_kwh},
    }
    if home.battery_kwh:
        project["battery"] = {
            "capacity_kwh": home.battery_kwh,
            "capex_eur_per_kwh": 1,
            "efficiency": home.efficiency,
        }
    if home.km:
        project["car"] = {"km": home.km, "charging": home.charging}
    result = appraisal_of(BaseCase.of(load_project(project), BUNDLED), is_brief=True, probes=False)
    return result.hourly["options"]["battery" if home.battery_kwh else "partial_feed_in"]


def sufficiency(home: Home, **changes: object) -> float:
    return 100 * first_year(replace(home, **changes))["self_sufficiency_share"]


def solar_share(home: Home, **changes: object) -> float:
    return 100 * first_year(replace(home, **changes))["car_solar_share"]


def cases() -> Iterator[tuple[str, float, float]]:
    """Homes of known size, with our self-sufficiency and theirs in per cent."""
    for city, (postcode, theirs) in REAL_WEATHER.items():
        yield f"Real weather, {city}", sufficiency(Home(9.8, 6, 4000, postcode=postcode)), theirs
    full = Home(10, 10, 5010, 2664, km_of(1690), "at_once", POTSDAM, efficiency=1)
    yield "HTW 2022: 10 kWp, lossless 10 kWh, 9,364 kWh with heat pump and car", sufficiency(full), 57
    yield "HTW 2013: 4 kWp, 4 kWh, 4,000 kWh", sufficiency(Home(4, 4, 4000, postcode=POTSDAM)), 56
    bremen = Home(5, 0, 4000, postcode="28195", annual_kwh=4870)
    yield "Verbraucherzentrale Bremen: 5 kWp, 4,000 kWh", sufficiency(bremen), 1344 / 40
    yield "The same with 5 kWh", sufficiency(bremen, battery_kwh=5), 2719 / 40


def bands(home: Home) -> Iterator[tuple[str, str, float, float, float]]:
    """Homes of unknown size: the figure, who they are, ours for this home, and their lowest and highest."""
    bare = replace(home, battery_kwh=0)
    car, bare_car = (replace(each, km=km_of(2228)) for each in (home, bare))

    own = "Self-sufficiency, %"
    yield own, "Over 100 with a battery (HTW)", sufficiency(home), 70, 70
    yield own, "The same, by PV alone", sufficiency(bare), 2000 / 49, 2000 / 49
    yield own, "Points that it adds in nine of ten", sufficiency(home) - sufficiency(bare), 18, 38
    yield own, "12,000 with a battery (sonnen's claim)", sufficiency(home), 58, 58
    yield own, "With a car (HTW and Fronius)", sufficiency(bare_car), 47, 47
    yield own, "With a car and a battery", sufficiency(car), 73, 73
    yield own, "With a car, a battery and a heat pump", sufficiency(car, heat_pump_kwh=3200), 59, 59
    yield own, "Three with a heat pump (Fraunhofer ISE)", sufficiency(bare, heat_pump_kwh=3200), 25, 40
    yield own, "Three with a heat pump and a battery", sufficiency(home, heat_pump_kwh=3200), 32, 62

    solar = "Solar share of charging, %"
    yield solar, "730 with a car (HTW); ours have no battery", solar_share(bare_car), 53, 53
    yield solar, "Points that a battery adds", solar_share(car) - solar_share(bare_car), 9, 9
    waiting = solar_share(bare_car) - solar_share(bare_car, charging="at_once")
    yield solar, "Points that waiting for the surplus adds", waiting, 25, 25
    yield solar, "With a battery (E3/DC's claim)", solar_share(home, km=km_of(2092)), 41, 41
    yield solar, "15,000 km, at once (literature)", solar_share(bare, km=15_000, charging="at_once"), 5, 15
    yield solar, "15,000 km, from the surplus (literature)", solar_share(bare, km=15_000), 20, 70

    loss = "Charging loss, %"
    yield loss, "At 1.4 kW (HTW); a fit", 100 - charging_percent(1.4), 24, 24
    yield loss, "At 11 kW (HTW); a fit", 100 - charging_percent(11), 10, 10
    yield loss, "Four cars at 2.3 kW (ADAC)", 100 - charging_percent(2.3), 12.7, 24.2
    yield loss, "Four cars at 11 kW (ADAC)", 100 - charging_percent(11), 6.3, 9.7


def span(*values: float) -> str:
    return " to ".join(map(str, sorted({round(value) for value in values})))


def case_table() -> str:
    return CASE_HEAD + "".join(f"| {name} | {ours:.1f} | {theirs:.1f} |\n" for name, ours, theirs in cases())


def band_table() -> str:
    table = BAND_HEAD
    for small, large in zip(bands(Home(6, 5, 4900)), bands(Home(14, 10, 4900)), strict=True):
        (figure, name, _, low, high), ours = small, (round(small[2]), round(large[2]))
        meets = min(ours) <= round(high) and round(low) <= max(ours)
        if figure not in table:
            table += f"| **{figure}** | | |\n"
        table += f"| {name} | {span(*ours)} | {span(low, high)}{'' if meets else ', missed'} |\n"
    return table


if __name__ == "__main__":
    page = PAGE.read_text("utf-8")
    for head, table in ((CASE_HEAD, case_table()), (BAND_HEAD, band_table())):
        page = re.sub(rf"{re.escape(head)}(\|.*\n)*", table, page)
        print(table)
    PAGE.write_text(page, "utf-8")
