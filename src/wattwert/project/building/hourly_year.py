"""The quarter-hourly year of a project: standard profiles, or the user's files with their units checked."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from wattwert.arrays import Floats, floats
from wattwert.energy.hourly import STEP_HOURS
from wattwert.energy.hourly.balance import Profiles
from wattwert.energy.hourly.generation import pv_profile
from wattwert.energy.hourly.load import LoadProfile, heat_pump_load, standard_load
from wattwert.energy.hourly.reference_years import POTSDAM, region_at
from wattwert.energy.hourly.series import to_year
from wattwert.energy.hourly.tidying import tidied
from wattwert.errors import InputError
from wattwert.files import headings
from wattwert.flags import Notice
from wattwert.language import _
from wattwert.project.schema.hourly import Hourly, SeriesFile

LIKELY_MEAN_PRICE = (0.01, 0.6)
"""EUR/kWh. German yearly means have ranged from about 0.03 to 0.24."""
LOAD_MISMATCH = 3
"""A file further than this factor from load_kwh has another unit: kW for kWh in quarter hours makes 4."""
LOAD_PER_GENERATION = 100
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


@dataclass(frozen=True)
class _Series:
    values: Floats
    """kWh, or EUR/kWh, by quarter hour."""
    unit: str
    notes: tuple[str, ...]


def project_year(hourly: Hourly, site: Site, generation_kwh: float) -> ProjectYear:
    """The profiles that the section asks for. `generation_kwh` only serves to notice a wrong unit."""
    notes: list[Notice] = []

    def read(file: SeriesFile, key: str) -> _Series:
        path = Path(file.path)
        try:
            series = _read(file, path, key, path.stat().st_mtime_ns if path.exists() else 0)
        except InputError as error:
            raise error.at(f"hourly.{key}", f"hourly.{key}") from error
        notes.extend(Notice("series_adjusted", note) for note in series.notes)
        return series

    generation = read(hourly.generation_file, "generation_file").values if hourly.generation_file else None
    if generation is None and site.latitude is None:
        notes.append(
            Notice(
                "reference_site_assumed",
                _("Without a site, generation follows the reference year of Potsdam."),
            )
        )
    load, load_kwh = None, hourly.load_kwh or 0.0
    if hourly.load_file:
        metered = read(hourly.load_file, "load_file")
        _check_load(hourly.load_file, metered, hourly.load_kwh, generation_kwh)
        load, load_kwh = (
            metered.values,
            float(metered.values.sum() if hourly.load_kwh is None else hourly.load_kwh),
        )
    prices = read(hourly.price_file, "price_file").values if hourly.price_file else None
    if hourly.price_file and not hourly.generation_file:
        notes.append(Notice("prices_of_other_weather", OTHER_WEATHER))
    heat_share = hourly.heat_pump_kwh / (hourly.heat_pump_kwh + load_kwh) if hourly.heat_pump_kwh else 0.0
    standard = (site, hourly.load_profile or "single_family", heat_share)
    has_files = hourly.given("generation_file", "load_file", "price_file")
    profiles = _profiles(*standard, generation, load, prices) if has_files else _standard_profiles(*standard)
    return ProjectYear(profiles, load_kwh, tuple(notes))


def _profiles(
    site: Site,
    profile: LoadProfile,
    heat_share: float,
    generation: Floats | None = None,
    load: Floats | None = None,
    prices: Floats | None = None,
) -> Profiles:
    """What no file gives comes from the reference year. `heat_share` of the load is a heat pump's."""
    place = POTSDAM if site.latitude is None or site.longitude is None else (site.latitude, site.longitude)
    if generation is None:
        azimuths = (90.0, 270.0) if site.east_west else (site.azimuth_deg,)
        generation = floats(np.sum([pv_profile(*place, site.tilt_deg, way) for way in azimuths], axis=0))
    load = standard_load(profile, region_at(*place)) if load is None else load / load.sum()
    if heat_share:
        load = (1 - heat_share) * load + heat_share * heat_pump_load(region_at(*place))
    return Profiles(generation / generation.sum(), load, prices)


_standard_profiles = lru_cache(maxsize=16)(_profiles)


@lru_cache(maxsize=8)
def _read(file: SeriesFile, path: Path, key: str, modified: int) -> _Series:
    """`modified` keeps the cache from outliving an edit."""
    from wattwert.energy.hourly.meter_file import read_meter_file  # loads Polars

    table = read_meter_file(path, file.column, file.decimal)
    if table.in_utc and file.clock not in (None, "utc"):
        raise InputError(
            _(
                '{file} gives its times in UTC or with offsets. Remove clock = "{clock}".',
                file=path.name,
                clock=file.clock,
            )
        )
    is_price = key == "price_file"
    units = headings.PRICE if is_price else headings.ENERGY | headings.POWER
    unit = _unit(file, table.heading, units)
    readings, changes = tidied(
        table.readings, is_amount=unit in headings.ENERGY, is_generation=key == "generation_file"
    )
    if not is_price:
        _check_energy(path.name, readings.rows.tolist(), readings.values)
    year = to_year(
        readings,
        on_clock="utc" if table.in_utc else file.clock,
        stamps=file.stamps,
        fill_gaps=file.fill_gaps,
    )
    values = year.values * units[unit]
    if not is_price:
        values *= STEP_HOURS * (60 / year.step_minutes if unit.endswith("h") else 1)
        if not values.any():
            raise InputError(_("{file} holds only zeros. Check the column.", file=path.name))
    elif not LIKELY_MEAN_PRICE[0] <= values.mean() <= LIKELY_MEAN_PRICE[1]:
        raise InputError(
            _(
                "{file} seems to have the wrong unit: read as {unit}, its mean price is {mean:,.4g} ct/kWh. "
                "Correct the unit.",
                file=path.name,
                unit=unit,
                mean=100 * values.mean(),
            )
        )
    return _Series(values, unit, (*table.notes, *changes, *year.notes))


def _unit(file: SeriesFile, heading: str, units: Mapping[str, float]) -> str:
    stated = headings.stated_unit(heading, units)
    unit = file.unit or stated
    if unit is None or unit not in units:
        raise InputError(
            _(
                "the unit of {path} is not known (heading {heading!r}). "
                'Write {{ path = "{path}", unit = "..." }} with one of {units}.',
                path=file.path,
                heading=heading,
                units=", ".join(units),
            )
        )
    if stated not in (None, unit):
        raise InputError(
            _(
                'wrong unit: unit = "{unit}", but {path} has the heading {heading!r}. Correct one.',
                unit=unit,
                path=file.path,
                heading=heading,
            )
        )
    return unit


def _check_energy(place: str, rows: list[int], values: Floats) -> None:
    if (below := np.flatnonzero(values < 0)).size:
        raise InputError(
            _(
                "{place}, row {row}: {value:g} is negative. "
                "Give load or generation alone, not the balance at the grid connection.",
                place=place,
                row=rows[below[0]],
                value=values[below[0]],
            )
        )
    steps = np.diff(values[~np.isnan(values)])
    if np.count_nonzero(steps) > len(steps) / 10 and (np.all(steps >= 0) or np.all(steps <= 0)):
        raise InputError(
            _("{place} holds running meter readings. Give the difference for each interval.", place=place)
        )


def _check_load(file: SeriesFile, load: _Series, stated_kwh: float | None, generation_kwh: float) -> None:
    total, unit = load.values.sum(), load.unit
    if stated_kwh is None:
        expected, limit = generation_kwh, LOAD_PER_GENERATION
        against = _(
            "The plant makes {kwh:,.0f} kWh. Correct the unit, or confirm the sum with load_kwh.",
            kwh=expected,
        )
    else:
        expected, limit = stated_kwh, LOAD_MISMATCH
        against = _("load_kwh is {kwh:,.0f}. Correct the unit or load_kwh.", kwh=expected)
    if not expected / limit <= total <= expected * limit:
        raise InputError(
            _(
                "hourly.load_file: {path} seems to have the wrong unit. "
                "Read as {unit}, it adds up to {total:,.0f} kWh a year. {against}",
                path=file.path,
                unit=unit,
                total=total,
                against=against,
            ),
            "hourly.load_file",
        )
