"""The quarter-hourly year of a project: standard profiles, or the user's files."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from wattwert.arrays import Floats, floats
from wattwert.energy.hourly import STEPS
from wattwert.energy.hourly.balance import Profiles
from wattwert.energy.hourly.car import Hours, steps_at_home_of
from wattwert.energy.hourly.generation import pv_profile
from wattwert.energy.hourly.load import LoadProfile, heat_pump_load, standard_load
from wattwert.energy.hourly.reference_years import POTSDAM, region_at
from wattwert.errors import InputError
from wattwert.flags import Notice
from wattwert.language import _
from wattwert.model.figures.figure import known
from wattwert.project.building.series_files import Series, check_load, read_series
from wattwert.project.schema.hourly_keys import Hourly, SeriesFile

OTHER_WEATHER = _(
    "Prices and reference weather are of different years. Real prices are lowest on sunny days, "
    "so market value is too high and energy at negative prices too low. "
    "Add that year's generation_file."
)


@dataclass(frozen=True)
class Site:
    """Where the array stands and which way it faces. Without a place, Potsdam's weather is used."""

    latitude: float | None = None
    longitude: float | None = None
    tilt_deg: float = 30.0
    azimuth_deg: float = 180.0
    east_west: bool = False


@dataclass(frozen=True)
class ProjectYear:
    profiles: Profiles
    load_kwh: float
    notices: tuple[Notice, ...]


def project_year(
    hourly: Hourly, site: Site, generation_kwh: float, car_away: tuple[Hours, Hours] | None = None
) -> ProjectYear:
    """The profiles that the section asks for. `generation_kwh` serves to notice a wrong unit, and to say how a file is scaled."""
    notes: list[Notice] = []
    generation = _generation(hourly, "pv", site, generation_kwh, notes)
    load, load_kwh = None, hourly.load_kwh or 0.0
    if hourly.load_file:
        metered = _read(hourly.load_file, "load_file", notes)
        check_load(hourly.load_file, metered, hourly.load_kwh, generation_kwh)
        load, load_kwh = (
            metered.values,
            float(metered.values.sum() if hourly.load_kwh is None else hourly.load_kwh),
        )
        if abs(load.sum() - load_kwh) >= 1:
            scaled = _(
                "The load file adds up to {total:,.0f} kWh, and is scaled to the {kwh:,.0f} kWh of load_kwh.",
                total=load.sum(),
                kwh=load_kwh,
            )
            notes.append(Notice("series_adjusted", scaled))
    prices = _read(hourly.price_file, "price_file", notes).values if hourly.price_file else None
    if hourly.price_file and not hourly.generation_file:
        notes.append(Notice("prices_of_other_weather", OTHER_WEATHER))
    heat_share = hourly.heat_pump_kwh / (hourly.heat_pump_kwh + load_kwh) if hourly.heat_pump_kwh else 0.0
    standard = (site, hourly.load_profile or "single_family", heat_share, car_away)
    has_files = hourly.given("generation_file", "load_file", "price_file")
    shape = generation.values if generation else None
    profiles = _profiles(*standard, shape, load, prices) if has_files else _standard_profiles(*standard)
    return ProjectYear(profiles, load_kwh, tuple(notes))


def trading_files(
    hourly: Hourly, technology: str, site: Site, generation_kwh: float
) -> tuple[Profiles, tuple[Notice, ...]]:
    """The year of a plant without a load. Without a generation file, what is not PV runs evenly."""
    notes: list[Notice] = []
    is_shaped = hourly.generation_file or (technology == "pv" and generation_kwh > 0)
    generation = _generation(hourly, technology, site, generation_kwh, notes) if is_shaped else None
    prices = _read(known(hourly.price_file), "price_file", notes)
    if is_shaped and not generation:
        notes.append(Notice("prices_of_other_weather", OTHER_WEATHER))
    return _without_load(prices, generation or (site if is_shaped else None)), tuple(notes)


@lru_cache(maxsize=4)
def _without_load(prices: Series, source: Series | Site | None) -> Profiles:
    even = np.full(STEPS, 1 / STEPS)
    generation = source.values if isinstance(source, Series) else even
    if isinstance(source, Site):  # the reference year has hours
        generation = np.repeat(_reference_pv(source).reshape(-1, 4).mean(axis=1), 4)
    return Profiles(generation / generation.sum(), even, prices.values)


def _read(file: SeriesFile, key: str, notes: list[Notice], technology: str = "pv") -> Series:
    path = Path(file.path)
    try:
        series = read_series(file, path, key, path.stat().st_mtime_ns if path.exists() else 0, technology)
    except InputError as error:
        raise error.at(f"hourly.{key}", f"hourly.{key}") from error
    notes.extend(Notice("series_adjusted", note) for note in series.notes)
    notes.extend(Notice("unusual_value", doubt) for doubt in series.doubts)
    return series


def _generation(
    hourly: Hourly, technology: str, site: Site, generation_kwh: float, notes: list[Notice]
) -> Series | None:
    if hourly.generation_file is None:
        if site.latitude is None:
            message = _("Without a site, generation follows the reference year of Potsdam.")
            notes.append(Notice("reference_site_assumed", message))
        return None
    series = _read(hourly.generation_file, "generation_file", notes, technology)
    scaled = _(
        "The generation file gives only the shape of the year. It adds up to {total:,.0f} kWh, and is scaled to "
        "the plant's yield of {kwh:,.0f} kWh. To use another sum, set energy.annual_kwh.",
        total=series.values.sum(),
        kwh=generation_kwh,
    )
    notes.append(Notice("series_adjusted", scaled))
    return series


def place_of(site: Site) -> tuple[float, float]:
    return POTSDAM if site.latitude is None or site.longitude is None else (site.latitude, site.longitude)


def _reference_pv(site: Site) -> Floats:
    azimuths = (90.0, 270.0) if site.east_west else (site.azimuth_deg,)
    return floats(np.sum([pv_profile(*place_of(site), site.tilt_deg, way) for way in azimuths], axis=0))


def _profiles(
    site: Site,
    profile: LoadProfile,
    heat_share: float,
    car_away: tuple[Hours, Hours] | None,
    generation: Floats | None = None,
    load: Floats | None = None,
    prices: Floats | None = None,
) -> Profiles:
    """What no file gives comes from the reference year. `heat_share` of the load is a heat pump's."""
    place, generation = place_of(site), _reference_pv(site) if generation is None else generation
    load = standard_load(profile, region_at(*place)) if load is None else load / load.sum()
    if heat_share:
        load = (1 - heat_share) * load + heat_share * heat_pump_load(region_at(*place))
    return Profiles(
        generation / generation.sum(), load, prices, steps_at_home_of(*car_away) if car_away else None
    )


_standard_profiles = lru_cache(maxsize=16)(_profiles)
