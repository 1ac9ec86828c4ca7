"""Read a user's file of load, generation or prices, and check its unit and its shape."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from wattwert.arrays import Floats
from wattwert.energy.hourly import DAYS, STEP_HOURS, STEPS_A_DAY, counters
from wattwert.energy.hourly.series import to_year
from wattwert.energy.hourly.tidying import tidied
from wattwert.energy.hourly.timing import TimedReadings, timed
from wattwert.errors import InputError
from wattwert.files import headings
from wattwert.language import _
from wattwert.project.schema.hourly_keys import SeriesFile

HOUR = (np.arange(STEPS_A_DAY) + 0.5) * STEP_HOURS
NIGHT, MIDDAY = (HOUR < 3) | (HOUR > 22), (HOUR > 11) & (HOUR < 15)  # in CET
SUMMER_DAYS, WINTER_DAYS = np.r_[120:243], np.r_[:45, 320:DAYS]
NAMES_READING = r"z(ä|ae)hlerstand|meter.?reading"  # which is taken at an instant
NAMES_KIND = {
    "load_file": r"(?<![a-z])last|verbrauch|bezug|load|consum|demand",
    "generation_file": r"(?<![a-z])pv|solar|wind|erzeug|ertrag|einspeis|generat|produ[ck]t|yield",
    "price_file": r"preis|price|day.?ahead",
}
LIKELY_MEAN_PRICE = (0.01, 0.6)
"""EUR/kWh. German yearly means have ranged from about 0.03 to 0.24."""
LOAD_MISMATCH = 3
"""A file further than this factor from load_kwh has another unit: kW for kWh in quarter hours makes 4."""
LOAD_PER_GENERATION = 100


@dataclass(frozen=True, eq=False)
class Series:
    values: Floats
    """kWh, or EUR/kWh, by quarter hour."""
    unit: str
    notes: tuple[str, ...]
    doubts: tuple[str, ...]
    """Why it may not be the kind of series that it was given as."""


@lru_cache(maxsize=8)
def read_series(file: SeriesFile, path: Path, key: str, modified: int, technology: str = "pv") -> Series:
    """`modified` keeps the cache from outliving an edit. Only PV's generation is expected to follow the sun."""
    from wattwert.energy.hourly.meter_file import read_meter_file  # loads Polars

    table = read_meter_file(path, file.column, file.decimal, words_are_gaps=file.fill_gaps)
    if table.readings.offsets is not None and file.clock not in (None, "utc"):
        raise InputError(
            _(
                '{file} gives its times in UTC or with offsets. Remove clock = "{clock}".',
                file=path.name,
                clock=file.clock,
            )
        )
    is_price = key == "price_file"
    units = headings.PRICE if is_price else headings.ENERGY | headings.POWER
    unit = _unit(file, table.heading, table.units, units)
    in_order = table.readings.values[table.readings.oldest_first]
    is_counter = not is_price and counters.is_counter(in_order)
    if (is_counter and unit in headings.POWER) or (not is_price and _only_falls(in_order)):
        raise InputError(
            _("{place} holds running meter readings. Give the difference for each interval.", place=path.name)
        )
    marks = None if table.has_row_a_day else file.stamps
    is_instant = is_counter and bool(re.search(NAMES_READING, table.heading.lower()))
    readings = tidied(
        timed(table.readings, file.clock, marks, is_counter, is_instant),
        is_amount=unit in headings.ENERGY,
        is_generation=key == "generation_file" and technology == "pv",
        is_counter=is_counter,
        fill_gaps=file.fill_gaps,
    )
    if not is_price:
        _check_signs(readings)
    year = to_year(readings, file.fill_gaps)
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
    doubts = [
        *_doubts_of_shape(path.name, key, values, technology),
        *_doubts_of_heading(path.name, key, table.heading),
    ]
    if not table.units and year.step_minutes != 60:
        doubts += _doubts_of_unit(path.name, table.heading, unit)
    return Series(values, unit, (*table.notes, *year.notes), tuple(doubts))


def _unit(file: SeriesFile, heading: str, stated: Mapping[str, str], units: Mapping[str, float]) -> str:
    """The one unit on which the key and all of the file agree."""
    if units is headings.PRICE:  # a bare EUR or ct leaves open what it is the price of
        stated = {unit: words for unit, words in stated.items() if unit.lower() not in ("€", "eur", "ct")}
    first = next(iter(stated), "")
    unit = file.unit or first
    if len(stated) > 1 and not (file.unit in stated and len(set(stated.values())) == 1):
        raise InputError(
            _(
                "wrong unit: {path} states several for its values ({units}). Export them in one.",
                path=file.path,
                units=", ".join(stated),
            )
        )
    if file.unit and stated and file.unit not in stated:
        raise InputError(
            _(
                'wrong unit: unit = "{unit}", but {path} says {words!r}. Correct one.',
                unit=unit,
                path=file.path,
                words=stated[first],
            )
        )
    if not unit:
        raise InputError(
            _(
                "the unit of {path} is not known (heading {heading!r}). "
                'Write {{ path = "{path}", unit = "..." }} with one of {units}.',
                path=file.path,
                heading=heading,
                units=", ".join(units),
            )
        )
    if unit not in units:
        raise InputError(
            _(
                "wrong unit: the values of {path} are in {unit}, but one of {units} is needed. "
                "Check the file and the column.",
                path=file.path,
                unit=unit,
                units=", ".join(units),
            )
        )
    return unit


def _only_falls(values: Floats) -> bool:
    steps = np.diff(values[~np.isnan(values)])
    return bool(np.count_nonzero(steps) > len(steps) / 10 and np.mean(steps > 0) < 0.001)


def _check_signs(readings: TimedReadings) -> None:
    if (below := np.flatnonzero(readings.values < 0)).size:
        raise InputError(
            _(
                "{place}, row {row}: {value:g} is negative. "
                "Give load or generation alone, not the balance at the grid connection.",
                place=readings.place,
                row=readings.rows[below[0]],
                value=readings.values[below[0]],
            )
        )


def _doubts_of_shape(place: str, key: str, values: Floats, technology: str) -> Iterator[str]:
    """PV is dark at night, peaks near noon and makes more in summer. Prices sag when it shines, and loads do neither."""
    days = values.reshape(DAYS, STEPS_A_DAY)
    day, summer, winter = (days[some].mean(axis=0) for some in (slice(None), SUMMER_DAYS, WINTER_DAYS))
    night_share, peak_hour = day[NIGHT].sum() / day.sum(), day @ HOUR / day.sum()
    is_sunny = night_share < 0.02 and 9 < peak_hour < 15.5
    if key != "generation_file" or technology != "pv":
        if is_sunny and (night_share < 0.002 or summer.sum() > 1.5 * winter.sum()):
            yield _(
                "{place} is near zero at night and peaks by day, as PV does. Check the file and the column.",
                place=place,
            )
        elif key == "load_file" and summer[MIDDAY].mean() < 0.6 * summer[NIGHT].mean():
            yield _(
                "{place} is far lower at noon in summer than at night, as a price is, or the power bought beside a PV "
                "plant. Check that it is the whole load.",
                place=place,
            )
    elif night_share >= 0.02:
        yield _(
            "{place} has {share:.0%} of its energy between 22:00 and 03:00, when PV makes none. "
            "Check the file and the column.",
            place=place,
            share=night_share,
        )
    elif not is_sunny or winter.sum() > 1.5 * summer.sum():
        yield _(
            "{place} does not follow the sun through the day and the year. Check its times and the column.",
            place=place,
        )


def _doubts_of_heading(place: str, key: str, heading: str) -> Iterator[str]:
    named = [kind for kind, words in NAMES_KIND.items() if re.search(words, heading.lower())]
    if named and key not in named and key != "price_file" and not re.search("lastgang", heading.lower()):
        yield _(
            "The heading {heading!r} of {place} does not fit {key}. Check the file and the column.",
            heading=heading,
            place=place,
            key=f"hourly.{key}",
        )


def _doubts_of_unit(place: str, heading: str, unit: str) -> Iterator[str]:
    """Power and energy differ by the length of a step."""
    other_kind = r"leistung|power" if unit in headings.ENERGY else r"energ|arbeit|menge"
    if unit not in headings.PRICE and re.search(other_kind, heading.lower()):
        yield _(
            'The heading {heading!r} of {place} does not fit unit = "{unit}". Check whether it is power or energy.',
            heading=heading,
            place=place,
            unit=unit,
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
