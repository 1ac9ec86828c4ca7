"""The name of every key and code that a report shows, and the unit of every number."""

from dataclasses import replace

from wattwert import units
from wattwert.language import joined
from wattwert.reports.labels.codes import CODES, HEADINGS
from wattwert.reports.labels.figures import COLUMNS, FIGURES, HEAT_FIGURES
from wattwert.reports.labels.inputs import INPUTS, LISTS
from wattwert.units import Quantity

__all__ = ["code_label", "label", "quantity"]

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


def _input(key: str) -> Quantity | None:
    """An input is shown exactly. One in a list, such as a loan, is named after its item."""
    found, item = INPUTS.get(key), ""
    if found is None and key.count(".") >= 2:
        section, item, last = key.rsplit(".", 2)
        found = INPUTS.get(f"{section}.{last}")
        if found and item.isdecimal():
            item = joined([LISTS[section], str(int(item) + 1)])
    return found and Quantity(joined([item, found.label], ": "), replace(found.unit, exact=True))


def label(key: str, heat: bool = False) -> str:
    """The name of a key, whether it holds text or numbers. The arguments are those of `quantity`."""
    return HEADINGS.get(key) or quantity(key, heat).label


def code_label(key: str, value: object) -> str:
    """A value of `key` in words. What is none of that key's codes, such as a user's own name, stays as it is."""
    if value is None:
        return units.NOTHING
    if not isinstance(value, str):
        return str(value)
    return label(value) if key in HOLD_KEYS else CODES.get(key, {}).get(value, value)
