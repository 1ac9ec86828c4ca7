"""Read a user's file of load, generation or prices, and check its unit."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from wattwert.arrays import Floats
from wattwert.energy.hourly import STEP_HOURS
from wattwert.energy.hourly.series import to_year
from wattwert.energy.hourly.tidying import tidied
from wattwert.errors import InputError
from wattwert.files import headings
from wattwert.language import _
from wattwert.project.schema.hourly import SeriesFile

LIKELY_MEAN_PRICE = (0.01, 0.6)
"""EUR/kWh. German yearly means have ranged from about 0.03 to 0.24."""
LOAD_MISMATCH = 3
"""A file further than this factor from load_kwh has another unit: kW for kWh in quarter hours makes 4."""
LOAD_PER_GENERATION = 100


@dataclass(frozen=True)
class Series:
    values: Floats
    """kWh, or EUR/kWh, by quarter hour."""
    unit: str
    notes: tuple[str, ...]


@lru_cache(maxsize=8)
def read_series(file: SeriesFile, path: Path, key: str, modified: int) -> Series:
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
    return Series(values, unit, (*table.notes, *changes, *year.notes))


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


def check_load(file: SeriesFile, load: Series, stated_kwh: float | None, generation_kwh: float) -> None:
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
