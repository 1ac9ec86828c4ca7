"""The tables [hourly] and [battery]: own use from the load on site, and payment by a price series."""

from dataclasses import replace
from typing import TYPE_CHECKING, Literal

import numpy as np

from wattwert.arrays import for_all
from wattwert.language import _
from wattwert.model.assumptions.record import Assumption
from wattwert.model.payment.prices import ExchangePrice, UnlessNegative
from wattwert.model.payment.rates import Payment
from wattwert.model.plants import Plants
from wattwert.model.usage import UseByLoad
from wattwert.project.building.disclosure import Disclosure
from wattwert.project.building.hourly_year import Site, project_year
from wattwert.project.cases import Cases
from wattwert.project.schema import Project
from wattwert.project.schema.hourly import Hourly

if TYPE_CHECKING:
    from wattwert.model.assumptions.grid import FeedInCap

Option = Literal["full_feed_in", "partial_feed_in", "battery"]
BATTERY_KW_PER_KWH = 0.5


def planned_option(project: Project) -> Option | None:
    """How the file says that the plant is run. None without [hourly]."""
    if project.hourly is None:
        return None
    if project.revenue.feed_in == "full":
        return "full_feed_in"
    return "battery" if project.battery else "partial_feed_in"


def with_load(
    plants: Plants, cases: Cases, hourly: Hourly, option: Option, by_law: "FeedInCap | None"
) -> tuple[Plants, Disclosure]:
    site = _site(cases)
    cap, cap_years = (
        cases.or_else("hourly.feed_in_cap", np.inf),
        cases.or_else("hourly.feed_in_cap_years", np.inf),
    )
    if by_law and by_law.is_assumed.any():
        cap, cap_years = (
            np.nan_to_num(by_law.share, nan=np.inf),
            np.round(by_law.end_year - plants.timeline.start),
        )
    year = project_year(hourly, site, float(plants.generation.annual_kwh[0]))
    battery_kwh = cases["battery.capacity_kwh"] if option == "battery" else for_all(0)
    battery_kw = cases.get("battery.power_kw")
    load_kwh = cases.or_else("hourly.load_kwh", year.load_kwh) + cases.or_else("hourly.heat_pump_kwh", 0)
    use = UseByLoad(
        profiles=year.profiles,
        load_kwh=for_all(0) if option == "full_feed_in" else load_kwh,
        inverter_kw=cases.or_else("hourly.inverter_kw", np.inf),
        feed_in_cap_kw=cap * plants.capacity_kw,
        feed_in_cap_years=cap_years,
        battery_kwh=battery_kwh,
        battery_kw=battery_kwh * BATTERY_KW_PER_KWH if battery_kw is None else battery_kw,
        battery_efficiency=cases.or_else("battery.efficiency", 1),
    )
    payments: dict[str, Payment] = {
        "always": plants.payment,
        "unless_negative": UnlessNegative(plants.payment),
        "market": ExchangePrice(plants.money),
    }
    claim = None if hourly.feed_in_paid == "market" else plants.claim
    plants = replace(plants, own_use=use, payment=payments[hourly.feed_in_paid], claim=claim)
    holds = {
        "load_profile_assumed": not hourly.given("load_profile", "load_file"),
        "battery_left_out": cases.project.battery and option == "full_feed_in",
    }
    flags = tuple(flag for flag, raised in holds.items() if raised)
    return plants, Disclosure(flags, year.notices, _filled_in(cases.project, hourly, site, use))


def _site(cases: Cases) -> Site:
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


def _filled_in(project: Project, hourly: Hourly, site: Site, use: UseByLoad) -> tuple[Assumption, ...]:
    found, energy, ours = [], project.energy, _("Our assumption")
    if not hourly.given("load_profile", "load_file"):
        found.append(Assumption("hourly.load_profile", "single_family", "default", "VDI 4655"))
    if hourly.load_kwh is None:
        found.append(
            Assumption(
                "hourly.load_kwh",
                float(use.load_kwh[0]) - (hourly.heat_pump_kwh or 0),
                "modelled",
                _("The sum of the load file"),
            )
        )
    if hourly.generation_file is None and energy.tilt_deg is None:
        found.append(Assumption("hourly.profile_tilt_deg", site.tilt_deg, "default", ours))
    if hourly.generation_file is None and energy.azimuth_deg is None and not site.east_west:
        found.append(Assumption("hourly.profile_azimuth_deg", site.azimuth_deg, "default", ours))
    if use.battery_kwh.any() and project.battery and project.battery.power_kw is None:
        found.append(Assumption("battery.power_kw", float(use.battery_kw[0]), "default", ours))
    return tuple(found)
