"""What headings and labels mean. Two bundled tables drive every reader: register_columns and register_codes."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache

from wattwert.data import rows
from wattwert.errors import InputError, suggestion
from wattwert.files import headings
from wattwert.files.text import plain_word
from wattwert.language import _

# A format is known by a heading that no other has. The first that fits wins.
SIGNATURES = {
    "portal": ("mastrnrdereinheit",),
    "open-mastr": ("einheitmastrnummer", "unitmastrnumber", "eeginbetriebnahmedatum", "eegcommissioningdate"),
    "api": ("mastrnummer",),
    "opsd": ("energysourcelevel2",),
    "energymap": ("geodbid",),
    "tso": ("eegmastrnr", "eeganlagenschluessel", "anlagenschluessel"),
    "result": ("npveur",),
}
# Headings that mean something else in one format. None means that it is not used.
EXCEPTIONS: dict[str, dict[str, str | None]] = {
    "opsd": {"technology": "mounting", "municipality": None},
    "tso": {"installierteleistung": "capacity_kw", "status": None},
    "table": {
        "installierteleistung": "capacity_kw",
        "installedcapacity": "capacity_kw",
        "location": None,
        "land": "state",
    },
    "open-mastr": {"technologie": None, "technology": None, "id": None, "municipality": None},
    "api": {"id": None, "typ": None},
}
# Other spellings of a date's heading, such as "Zeitpunkt der Außerbetriebnahme".
PATTERNS = {
    "decommissioned": re.compile(
        r"(?!.*(geplant|voruebergehend|beginn|vorlaeufig)).*(ausserbetriebnahme|stilllegung)"
    ),
    "commissioned": re.compile(r"(?!.*(geplant|eeg|kwk|standort|wieder)).*inbetriebnahme"),
}
# The units that a heading may state, by the end of our column's name.
UNITS = {
    "eur_per_kwh": headings.PRICE,
    "eur_per_kw": headings.INVESTMENT,
    "_kwh": headings.ENERGY,
    "_kw": headings.POWER,
}
# The units that only a cell may state, likewise.
CELL_UNITS: dict[tuple[str, ...], Mapping[str, float]] = {
    ("_m", "easting", "northing"): {"m": 1.0},
    ("_deg", "latitude", "longitude"): {"°": 1.0},
    ("_percent",): {"%": 1.0},
    ("count", "modules"): {"Stück": 1.0, "Stk": 1.0},
}
LAST_RANK = 99


@dataclass(frozen=True)
class HeadingMeaning:
    column: str
    factor: float = 1.0  # to the column's unit
    rank: int = 0  # of several headings for one column, the lowest rank with a value wins


@cache
def _meanings() -> dict[str, HeadingMeaning]:
    found = {}
    for row in rows("register_columns"):
        for rank, heading in enumerate(filter(None, f"{row['xml_tags']}|{row['headings']}".split("|"))):
            found[plain_word(heading)] = HeadingMeaning(row["column"], float(row["factor"] or 1), rank)
    return found


def xml_tags() -> list[str]:
    return [tag for row in rows("register_columns") for tag in row["xml_tags"].split("|") if tag]


def format_of(header: list[str]) -> str:
    words = set(map(plain_word, header))
    return next((name for name, marks in SIGNATURES.items() if words.intersection(marks)), "table")


def own_meanings(columns: Mapping[str, str], option: str = "--column") -> dict[str, HeadingMeaning]:
    """The user's mapping from our column names to the file's headings."""
    for name in columns:
        if plain_word(name) not in _meanings():
            known = [row["column"] for row in rows("register_columns")] + ["capacity_mw"]
            raise InputError(
                _(
                    "{option} {name}: there is no such column. {suggestion}",
                    option=option,
                    name=name,
                    suggestion=suggestion(name, known),
                ),
                "columns",
            )
    found = {plain_word(heading): _meanings()[plain_word(name)] for name, heading in columns.items()}
    return {heading: HeadingMeaning(meant.column, meant.factor, -1) for heading, meant in found.items()}


def meaning(heading: str, format_name: str, own: Mapping[str, HeadingMeaning]) -> HeadingMeaning | None:
    """A unit that the heading states wins over the one that its name, or the user's mapping, implies."""
    word, stem = plain_word(heading), plain_word(headings.without_unit(heading))
    if found := own.get(word) or own.get(stem) or _known(word, format_name):
        return _in_stated_unit(found, heading)
    found = _known(stem, format_name) if stem != word and len(stem) > 2 else None
    if found and (
        _units_of(found.column) is None or headings.stated_unit(heading, _units_of(found.column) or {})
    ):
        return _in_stated_unit(found, heading)
    if word in _meanings():  # its format does not use it
        return None
    return next(
        (HeadingMeaning(name, rank=LAST_RANK) for name, spelt in PATTERNS.items() if spelt.match(word)), None
    )


def _known(word: str, format_name: str) -> HeadingMeaning | None:
    if word in (special := EXCEPTIONS.get(format_name, {})):
        return HeadingMeaning(column, rank=LAST_RANK) if (column := special[word]) else None
    return _meanings().get(word)


def _units_of(column: str) -> Mapping[str, float] | None:
    return next((units for end, units in UNITS.items() if column.endswith(end)), None)


def cell_units(column: str) -> Mapping[str, float]:
    """The units that a cell of this column may state, each with its factor to the column's own."""
    return _units_of(column) or next(
        (units for ends, units in CELL_UNITS.items() if column.endswith(ends)), {}
    )


def _in_stated_unit(found: HeadingMeaning, heading: str) -> HeadingMeaning:
    units = _units_of(found.column) or {}
    unit = headings.stated_unit(heading, units)
    return replace(found, factor=units[unit]) if unit else found


@cache
def codes(column: str, format_name: str) -> dict[str, str]:
    """Label or code -> our value; empty for a column that holds no codes."""
    return {
        plain_word(label): row["value"]
        for row in rows("register_codes")
        if row["column"] == column and row["only_in"] in ("", format_name)
        for label in (row["value"], *row["labels"].split("|"))
    }


def decode(column: str, format_name: str, label: str) -> str | None:
    """Of a list of codes, such as `853, 853`, the first counts. 294.0 is the code 294."""
    number = re.match(r"(\d+)(\.0)?(\s*,\s*\d+)*$", label)
    known = codes(column, format_name).get(str(int(number[1][:9])) if number else plain_word(label))
    if column == "country":
        return known or ("germany" if plain_word(label) in codes("state", "") else "abroad")
    is_other_energy_code = column == "technology" and number and len(number[1]) == 4
    return known or ("other" if is_other_energy_code else None)
