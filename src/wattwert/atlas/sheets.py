"""A report's table as CSV that a spreadsheet can compute with."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import lru_cache

from wattwert import units
from wattwert.files.csv_output import Cell, csv_text
from wattwert.language import Message, _, joined, translate
from wattwert.reports.model import TextTable

Figure = tuple[list[Decimal], str]  # one number or the two ends of a span, and their unit
NUMBER = r"(−?[0-9][0-9,]*(?:\.[0-9]+)?)"
FIGURE = re.compile(rf"{NUMBER}(?: to {NUMBER})?(?:\xa0([^\xa0\d]+)|(%))?")
MULTIPLES = {
    str(symbol): (1000**power, unit.symbol)
    for unit in (units.EUR, units.KW, units.KWH)
    for power, symbol in enumerate(unit.multiples, 1)
}


def sheet(rows: Iterable[Iterable[Cell]], lang: str, german: bool) -> str:
    """In this language, and without the signs that only steer a page's line breaks."""

    def worded(cell: Cell) -> Cell:
        return (
            translate(cell, lang).replace("\xa0", " ").replace("\xad", "") if isinstance(cell, str) else cell
        )

    return csv_text((map(worded, row) for row in rows), german)


def cells_of(table: TextTable) -> list[tuple[Cell, ...]]:
    """The head and the rows of a table that is not yet translated, with the digits that the page shows."""
    head = table.head or (_("Name"), _("Value"))
    columns = [
        column
        for at, (name, *texts) in enumerate(zip(head, *table.rows, strict=False))
        for column in _columns(name, texts, holds_text=at < table.text_columns)
    ]
    return list(zip(*columns, strict=True))


def _columns(name: str, texts: Sequence[str], holds_text: bool) -> list[list[Cell]]:
    """A span takes two columns. A unit goes into the head, or into a column of its own where the rows differ."""
    figures = [None if holds_text and not isinstance(text, Message) else _figure(str(text)) for text in texts]
    symbols = {symbol for _numbers, symbol in filter(None, figures)}
    name = _on_one_line(name)
    if len(symbols) == 1 and (symbol := next(iter(symbols))):
        name = joined([name, " (", Message(symbol, {}), ")"], "")
    low: list[Cell] = [
        figure[0][0] if figure else "" if text == units.NOTHING else text
        for figure, text in zip(figures, texts, strict=True)
    ]
    columns: list[list[Cell]] = [[name, *low]]
    if any(len(numbers) > 1 for numbers, _symbol in filter(None, figures)):
        high: list[Cell] = [figure[0][-1] if figure else "" for figure in figures]
        columns = [[_("{name}, from", name=name), *low], [_("{name}, to", name=name), *high]]
    if len(symbols) > 1:
        columns.append([_("Unit"), *(Message(figure[1], {}) if figure else "" for figure in figures)])
    return columns


def _on_one_line(name: str) -> str:
    """A head has its unit in a second line."""
    if isinstance(name, Message) and name.template == "{part0}\n{part1}":
        return Message("{part0} ({part1})", name.values)
    return name


@lru_cache(maxsize=1024)
def _figure(english: str) -> Figure | None:
    """Multiples give way to their unit, so that 1.2 m € and 300,000 € can be added."""
    found = FIGURE.fullmatch(english)
    if not found or "{" in english:
        return None
    symbol = found[3] or found[4] or ""
    size, symbol = MULTIPLES.get(symbol, (1, symbol))
    numbers = [Decimal(text.replace(",", "").replace("−", "-")) * size for text in found.group(1, 2) if text]
    return [number.normalize() for number in numbers], symbol
