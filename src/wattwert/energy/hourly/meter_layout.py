"""The parts of a meter or price export: its titles, its header, its readings, and the rows that are none."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

import polars as pl

from wattwert.energy.hourly.day_matrix import slot_columns
from wattwert.energy.hourly.meter_units import IN_CELL
from wattwert.errors import InputError
from wattwert.files import headings
from wattwert.files.lines import DECIMAL_MARKS, Line, cell_at, csv_lines
from wattwert.files.stamps import STAMP, in_digits
from wattwert.files.text import head_of
from wattwert.files.workbooks import is_workbook, sheets_as_text
from wattwert.language import _

NUMBER = re.compile(r"[-+−]?[\d.,'’\s]*\d([eE][+-]?\d+)?")
SUMMARY = re.compile(
    r"summe|\bsum\b|total|gesamt|mittel|schnitt|average|\bmean\b|\bm(ax|in)(imum)?\b|[Σ∑]", re.IGNORECASE
)
NAMES_TIME = re.compile(
    r"zeit|time|dat[eu]|\b(tag|day|von|bis)\b|stunde|hour|beginn|start|ende?\b", re.IGNORECASE
)
MOST_TITLE_ROWS = 50
LEAST_DAYS = 300


@dataclass(frozen=True)
class Layout:
    """The parts of a file. `lines` are those of the header, and `sample` is a typical row, with its date at `date_at`."""

    titles: list[list[str]]
    lines: list[list[str]]
    body: list[Line]
    sample: list[str]
    date_at: int

    @property
    def header(self) -> list[str]:
        return headings.with_units(*self.lines) if self.lines[1:] else self.lines[0]


def read_rows(path: Path) -> tuple[list[Line], str | None, list[str]]:
    """The rows that hold anything, the decimal mark that goes with their separator, and notes."""
    if is_workbook(head_of(path)):
        sheets, notes = sheets_as_text(path)
        notes += [_("{file}: only the first sheet was read.", file=path.name)] if sheets[1:] else []
        # Excel keeps a bare time as a time on its day zero.
        cells = sheets[0].select(pl.all().str.replace(r"^1899-12-3\d ", "")).rows() if sheets else []
        return _trimmed(enumerate(cells, 1)), None, notes
    with csv_lines(path, _separator) as (lines, separator):
        return _trimmed(lines), DECIMAL_MARKS.get(separator), []


def _separator(first_lines: list[str]) -> str:
    text = "".join(first_lines[len(first_lines) // 2 :])
    return next((mark for mark in "\t;|" if text.count(mark) > 3), ",")


def _trimmed(lines: Iterable[tuple[int, Sequence[str]]]) -> list[Line]:
    rows = (
        (number, [in_digits(cell.strip(), at == 0) for at, cell in enumerate(cells)])
        for number, cells in lines
    )
    return [row for row in rows if any(row[1])]


def _upright(table: list[Line]) -> list[Line]:
    """A table with a column for each day, turned so that it has a row for each. Their numbers are the columns'."""
    for at, (_row, cells) in enumerate(table[:MOST_TITLE_ROWS]):
        if len(cells) > LEAST_DAYS and sum(bool(STAMP.fullmatch(cell)) for cell in cells) > LEAST_DAYS:
            columns = zip_longest(*(cells for _row, cells in table[at:]), fillvalue="")
            return [*table[:at], *enumerate(map(list, columns), 1)]
    return table


def layout_of(place: str, table: list[Line]) -> tuple[Layout, list[int]]:
    """The parts, and the numbers of the rows below the header that are no readings."""
    table = _upright(table)
    dated = [index for index, (_row, cells) in enumerate(table) if any(map(STAMP.fullmatch, cells))]
    if len(dated) < 2:
        raise InputError(
            _(
                "{place} has no column of times. Write them as 2025-01-01 00:15 or 01.01.2025 00:15.",
                place=place,
            )
        )
    middle = {index: _shape(table[index][1]) for index in dated[len(dated) // 2 :][:9]}
    shape = Counter(middle.values()).most_common(1)[0][0]
    sample = next(table[index][1] for index in middle if middle[index] == shape)
    at = next(index for index, cell in enumerate(sample) if STAMP.fullmatch(cell))
    dated = [index for index in dated if STAMP.fullmatch(cell_at(table[index][1], at))]
    # A title may hold a date too; the data begin with a row like the others, or where the dated rows run on.
    starts = (
        a
        for a, b in zip(dated[:MOST_TITLE_ROWS], dated[4:], strict=False)
        if b - a == 4 or _shape(table[a][1]) == shape
    )
    start = end = next(starts, dated[0])
    while end > 1 and _is_summary(table[end - 1][1]):
        end -= 1
    above = [cells for _row, cells in table[:end]]
    lines = _header_lines(above)
    words = {cell for index in dated for cell in table[index][1] if not cell[:1].isdecimal()} - set(sample)
    sums = set(filter(SUMMARY.search, words))
    readings = [index for index in dated if index >= start and sums.isdisjoint(table[index][1])]
    left_out = [table[index][0] for index in set(range(end, len(table))) - set(readings)]
    return Layout(above[: -len(lines)], lines, [table[index] for index in readings], sample, at), left_out


def _shape(cells: list[str]) -> tuple[tuple[bool, bool], ...]:
    return tuple((":" in cell, is_number(cell)) for cell in cells)


def _is_summary(cells: list[str]) -> bool:
    """Whether a row above the first reading is a sum or the like. A header may have a meter's number in it."""
    count = sum(map(is_number, cells))
    is_named = bool(SUMMARY.search(" ".join(cells[:2])))
    if slot_columns(cells):
        return is_named and not NAMES_TIME.fullmatch(cells[0])
    return count > 0 and (is_named or not NAMES_TIME.search(cells[0]))


def _header_lines(above: list[list[str]]) -> list[list[str]]:
    """The header, and below it a line of units if there is one. Such a line names no time column."""
    if (
        len(above) > 1
        and sum(map(bool, above[-2])) > 1
        and not slot_columns(above[-1])
        and (headings.is_unit_line(above[-1]) or not above[-1][0])
    ):
        return above[-2:]
    return above[-1:] or [[]]


def is_number(cell: str) -> bool:
    return bool(NUMBER.fullmatch(IN_CELL.sub("", cell))) and not STAMP.fullmatch(cell)
