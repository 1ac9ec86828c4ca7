"""The unit that a heading states, and headings that take two lines."""

import re
from collections.abc import Mapping, Sequence

POWER = {"W": 1e-3, "kW": 1.0, "MW": 1e3, "GW": 1e6}
ENERGY = {"Wh": 1e-3, "kWh": 1.0, "MWh": 1e3, "GWh": 1e6}
PRICE = {"EUR/MWh": 1e-3, "EUR/kWh": 1.0, "ct/kWh": 1e-2}
METERED = ENERGY | POWER | PRICE
INVESTMENT = {"EUR/W": 1e3, "EUR/kW": 1.0, "EUR/MW": 1e-3}
MONEY = {"ct": 1e-2, "EUR": 1.0, "TEUR": 1e3, "kEUR": 1e3}
OTHERS = ("m", "°", "%", "Grad", "deg", "Datum", "date")
ALL_UNITS = {unit.lower() for unit in (*POWER, *ENERGY, *PRICE, *INVESTMENT, *MONEY, *OTHERS)}
FILLERS = ("in", "el", "a", "jahr", "year")


def words_of(heading: str) -> list[str]:
    """Lower case, with a unit such as EUR/kWh as one word, and kWp as kW."""
    plain = re.sub(r"€|euro\b", "eur", heading.lower()).replace("cent", "ct")
    plain = re.sub(r"(?<=eur|.ct)(?:_per_|_| pro | per | ?/ ?)(?=[km]?w)", "/", f" {plain}")
    plain = re.sub(r"(?<![a-zäöüß])([kmg]?w)(?:p|peak|el)(?![a-zäöüß])", r"\1", plain)
    return re.findall(r"(?:eur|ct)/[km]?wh?|[a-zäöüß]+|\d+|[°%]", plain)


def stated_unit(heading: str, units: Mapping[str, float]) -> str | None:
    """Which of some units a heading names.

    >>> stated_unit("Nennleistung [MWp]", POWER), stated_unit("price_eur_per_mwh", PRICE), stated_unit("Last", POWER)
    ('MW', 'EUR/MWh', None)
    """
    words = words_of(heading)
    return next((unit for unit in units if unit.lower() in words), None)


def unit_size(heading: str, units: Mapping[str, float]) -> float:
    """The size of the unit that a heading names, or 1 if it names none."""
    return units[unit] if (unit := stated_unit(heading, units)) else 1


def without_unit(heading: str) -> str:
    """The words that are left.

    >>> without_unit("Installierte Leistung in MWp (el.)")
    'installierte leistung'
    """
    return " ".join(word for word in words_of(heading) if word not in ALL_UNITS and word not in FILLERS)


def is_unit_line(cells: Sequence[str]) -> bool:
    """Whether a line under the header holds only units, formats in brackets and empty cells."""
    filled = [cell.strip() for cell in cells if cell.strip()]
    return bool(filled) and all(
        re.fullmatch(r"[\[(].*[\])]", cell) or (words_of(cell) and not without_unit(cell)) for cell in filled
    )


def with_units(header: Sequence[str], units: Sequence[str]) -> list[str]:
    """One heading from two lines.

    >>> with_units(["Zeit", "Verbrauch"], ["", "[Wh]"])
    ['Zeit', 'Verbrauch [Wh]']
    """
    below = [*units, *[""] * len(header)]
    return [f"{name.strip()} {unit.strip()}".strip() for name, unit in zip(header, below, strict=False)]


def listed(headings: Sequence[str]) -> str:
    """The first headings, for a message."""
    return ", ".join("".join(filter(str.isprintable, heading))[:30] for heading in headings[:15])
