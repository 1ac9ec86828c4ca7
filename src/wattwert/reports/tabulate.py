"""Put numbers into words: one amount, a list of figures, or a table of records."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from wattwert import units
from wattwert.language import _, joined
from wattwert.reports.labels import code_label, label, quantity
from wattwert.reports.model import TextTable
from wattwert.units import Unit


def amount(key: str, value: object) -> str:
    """A value as people read it: a number with the unit of its key, a code in words, or yes or no.

    >>> amount("lcoe_real_eur_per_kwh", 0.0825)
    '8.25\\xa0ct/kWh'
    >>> amount("hourly.grid_fee.0.hours", (16.5, 21.0))
    '16.50; 21'
    """
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, int | float):
        return quantity(key).unit.amount(value)
    if isinstance(value, tuple | list) and all(isinstance(one, int | float) for one in value):
        return joined([(units.RATIO if one % 1 else units.COUNT).number(one) for one in value], "; ")
    return code_label(key, value)


def capacity(kw: float) -> str:
    """A sum of many plants, without the decimals of a single one."""
    unit = replace(units.KW, exact=False).fitted([kw], climb_from=1e4)
    return joined([unit.number(kw), unit.symbol], "\xa0")


def listing(figures: Mapping[str, Any], keys: Iterable[str] | None = None, heat: bool = False) -> TextTable:
    """Each figure that is defined, with its label.

    Args:
        figures: Values by their key.
        keys: Those to show, in this order. By default all.
        heat: Whether the project makes heat.
    """
    chosen = [key for key in (figures if keys is None else keys) if figures.get(key) is not None]
    return TextTable((), [(label(key, heat), amount(key, figures[key])) for key in chosen])


def side_by_side(cases: Mapping[str, Mapping[str, Any]], keys: Iterable[str]) -> TextTable:
    """A column for each case, under its name, and a row for each of the figures that all cases have."""
    rows = [
        (label(key), *(amount(key, figures[key]) for figures in cases.values()))
        for key in keys
        if all(key in figures for figures in cases.values())
    ]
    return TextTable(("", *cases), rows)


def with_unit(name: str, symbol: str) -> str:
    """The head of a column."""
    return joined([name, symbol], "\n")


def table(
    records: Sequence[Mapping[str, Any]],
    texts: Sequence[str],
    numbers: Sequence[str],
    *,
    in_terminal: int | None = None,
    money: Unit | None = None,
    heat: bool = False,
) -> TextTable:
    """A row for each record.

    Args:
        records: Values by their key.
        texts: The keys of the leading columns of text.
        numbers: The keys of the columns of numbers. Each has its unit in the head.
        in_terminal: How many of those the terminal shows. By default all.
        money: One unit for all sums of money. By default each column has the one that suits it.
        heat: Whether the project makes heat.
    """
    head = [label(key) for key in texts]
    columns = [[code_label(key, record[key]) for record in records] for key in texts]
    for key in numbers:
        values, column = [record.get(key) for record in records], quantity(key, heat)
        unit = money if money and column.unit == units.EUR else column.unit.fitted(values)
        head.append(with_unit(column.label, unit.symbol))
        columns.append([unit.number(value) for value in values])
    rows = list(zip(*columns, strict=True))
    return TextTable(head, rows, len(texts), in_terminal and len(texts) + in_terminal)
