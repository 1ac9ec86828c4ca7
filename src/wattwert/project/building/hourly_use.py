"""The tables [hourly], [battery] and [car]: own use from the load on site, and payment by a price series."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from wattwert.arrays import Floats, floats, for_all
from wattwert.energy.hourly.car import NO_CAR
from wattwert.language import _
from wattwert.model.assumptions.record import Assumption
from wattwert.model.payment.payment_rates import Payment
from wattwert.model.payment.prices import ExchangePrice, UnlessNegative
from wattwert.model.plants import Plants
from wattwert.model.usage import UseByLoad
from wattwert.project.building.battery_costs import power_kw
from wattwert.project.building.car_charging import car_of, hours_away
from wattwert.project.building.disclosure import Disclosure
from wattwert.project.building.hourly_year import Site, project_year
from wattwert.project.building.rest_of_life import age_years
from wattwert.project.cases import Cases
from wattwert.project.schema import Project
from wattwert.project.schema.hourly_keys import Hourly

if TYPE_CHECKING:
    from wattwert.model.assumptions.grid import FeedInCap

OURS = _("Our assumption")


def planned_option(project: Project) -> str | None:
    """How the file says that the plant is run: full_feed_in, partial_feed_in or battery. None without a load."""
    if not project.has_load:
        return None
    if project.revenue.feed_in == "full":
        return "full_feed_in"
    return "battery" if project.has_battery else "partial_feed_in"


def with_load(
    plants: Plants, cases: Cases, hourly: Hourly, by_law: "FeedInCap | None"
) -> tuple[Plants, Disclosure]:
    project = cases.project
    use, told = use_by_load(plants, cases, hourly, by_law)
    if project.revenue.feed_in == "full":
        use = replace(use, load_kwh=for_all(0), car=NO_CAR)
        told += Disclosure(("battery_left_out",) if project.battery else ())
    if project.has_battery:
        battery_kwh, battery_kw = cases["battery.capacity_kwh"], power_kw(cases)
        if "battery.power_kw" not in cases and battery_kwh.any():
            told += Disclosure(
                assumptions=(Assumption("battery.power_kw", float(battery_kw[0]), "default", OURS),)
            )
        age = floats(plants.timeline.year[:-1] + (age_years(project) or 0))
        use = replace(
            use,
            battery_kwh=battery_kwh,
            battery_kw=battery_kw,
            battery_efficiency=cases["battery.efficiency"],
            battery_standby_kw=cases["battery.standby_kw"],
            capacity_left=capacity_left(cases, age, 0.0),
        )
    return paid_by_series(replace(plants, own_use=use), cases, hourly), told


def capacity_left(cases: Cases, age: Floats, usual_fade: float) -> Floats:
    """The share of its capacity that the battery has in a year of the plant's life. Each new one starts at 1."""
    return (1 - cases.or_else("battery.fade", usual_fade)) ** (age % cases["battery.life_years"])


def series_factor(cases: Cases) -> Floats:
    """On the prices of the user's file."""
    return cases.or_else("revenue.market_price_factor", 1)


def paid_by_series(plants: Plants, cases: Cases, hourly: Hourly) -> Plants:
    payments: dict[str, Payment] = {
        "always": plants.payment,
        "unless_negative": UnlessNegative(plants.payment),
        "market": ExchangePrice(plants.money, series_factor(cases)),
    }
    claim = None if hourly.feed_in_paid == "market" else plants.claim
    return replace(plants, payment=payments[hourly.feed_in_paid], claim=claim)


def use_by_load(
    plants: Plants, cases: Cases, hourly: Hourly, by_law: "FeedInCap | None"
) -> tuple[UseByLoad, Disclosure]:
    """The plant with its load, and without a battery."""
    project, site = cases.project, array_site(cases)
    cap = cases.or_else("energy.feed_in_cap" if project.energy.feed_in_cap else "hourly.feed_in_cap", np.inf)
    cap_years = cases.or_else("hourly.feed_in_cap_years", np.inf)
    if by_law and by_law.is_assumed.any():
        cap, cap_years = (
            np.nan_to_num(by_law.share, nan=np.inf),
            np.round(by_law.end_year - plants.timeline.start),
        )
    year = project_year(hourly, site, float(plants.generation.annual_kwh[0]), hours_away(project))
    house_kwh = cases.or_else("hourly.load_kwh", hourly.load_kwh or year.load_kwh)
    use = UseByLoad(
        profiles=year.profiles,
        load_kwh=house_kwh + cases.or_else("hourly.heat_pump_kwh", 0),
        inverter_kw=cases.or_else("hourly.inverter_kw", np.inf),
        feed_in_cap_kw=cap * plants.capacity_kw,
        feed_in_cap_years=cap_years,
        export_kw=cases.or_else("connection.export_kw", np.inf) / plants.count,
        car=car_of(cases),
    )
    flags = () if hourly.given("load_profile", "load_file") else ("load_profile_assumed",)
    return use, Disclosure(flags, year.notices, _filled_in(project, hourly, site, float(house_kwh[0])))


def array_site(cases: Cases) -> Site:
    energy, site = cases.project.energy, Site()
    if energy.has_site:
        from wattwert.project.building.row import coordinates  # loads Polars

        site = Site(*coordinates(energy, cases.tables))
    return replace(
        site,
        tilt_deg=site.tilt_deg if energy.tilt_deg is None else energy.tilt_deg,
        azimuth_deg=site.azimuth_deg if energy.azimuth_deg is None else energy.azimuth_deg,
        east_west=energy.layout == "east_west",
    )


def _filled_in(project: Project, hourly: Hourly, site: Site, load_kwh: float) -> tuple[Assumption, ...]:
    found, energy = [], project.energy
    if not hourly.given("load_profile", "load_file"):
        found.append(Assumption("hourly.load_profile", "single_family", "default", "VDI 4655"))
    if hourly.load_kwh is None:
        found.append(Assumption("hourly.load_kwh", load_kwh, "modelled", _("The sum of the load file")))
    if hourly.generation_file is None and energy.tilt_deg is None:
        found.append(Assumption("hourly.profile_tilt_deg", site.tilt_deg, "default", OURS))
    if hourly.generation_file is None and energy.azimuth_deg is None and not site.east_west:
        found.append(Assumption("hourly.profile_azimuth_deg", site.azimuth_deg, "default", OURS))
    return tuple(found)
