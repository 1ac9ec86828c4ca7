"""The name of every key and code that a report shows, and the unit of every number."""

from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

from wattwert import units
from wattwert.reports.labels.codes import CODES, HEADINGS
from wattwert.reports.labels.quantities import COLUMNS, FIGURES, HEAT_FIGURES
from wattwert.units import Quantity

if TYPE_CHECKING:
    from wattwert.project.schema.declaring import Declaration

__all__ = ["code_label", "declared", "label", "quantity"]

HOLD_KEYS = ("key", "result")  # their values are keys themselves


def quantity(key: str, heat: bool = False) -> Quantity:
    """The label and unit of a number. A key that nothing declares is shown as it is, with its plain value.

    Args:
        key: A figure, a column, or a dotted key of the project file such as `loan.0.rate`.
        heat: Whether the project makes heat, whose cost has a name of its own.
    """
    if heat and key in HEAT_FIGURES:
        return HEAT_FIGURES[key]
    return FIGURES.get(key) or COLUMNS.get(key) or _input(key) or Quantity(key, units.RATIO)


@lru_cache(maxsize=1024)
def declared(key: str) -> "Declaration | None":
    """What the project file's schema declares for a key, with its full label. None for any other name."""
    from wattwert.project.schema.keys import declared  # only a report that names an input pays for the schema

    return declared(key)


@lru_cache(maxsize=1024)
def _input(key: str) -> Quantity | None:
    """An input is shown exactly."""
    found = declared(key)
    return Quantity(found.label, replace(found.unit or units.RATIO, exact=True)) if found else None


def label(key: str, heat: bool = False) -> str:
    """The name of a key, whether it holds text or numbers. The arguments are those of `quantity`."""
    return HEADINGS.get(key) or quantity(key, heat).label


def code_label(key: str, value: object) -> str:
    """A value of `key` in words. What is none of that key's codes, such as a user's own name, stays as it is."""
    if value is None:
        return units.NOTHING
    if not isinstance(value, str):
        return str(value)
    if key in HOLD_KEYS:
        return label(value)
    found = declared(key) if "." in key else None
    return ((found and found.words) or CODES.get(key, {})).get(value, value)
