"""A meter or price export as stamped readings: find the header, the time and the value in a file."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

from wattwert.arrays import Floats, Ints, floats
from wattwert.energy.hourly.series import MeterReadings
from wattwert.errors import InputError, suggestion
from wattwert.files import headings
from wattwert.files.lines import DECIMAL_MARKS, csv_lines
from wattwert.files.stamps import STAMP, ZONES, in_digits, minutes_of
from wattwert.files.text import unreadable
from wattwert.files.values import likely_marks, numbers
from wattwert.files.workbooks import is_workbook, sheets_as_text
from wattwert.language import _

TIME = re.compile(r"\d{1,2}:\d\d(:\d\d)?( ?[AP]M)?( ?[-–] ?\d{1,2}:\d\d)?( Uhr)?")
NUMBER = re.compile(r"[-+−]?[\d.,'’\s]*\d([eE][+-]?\d+)?")
LARGEST = 1e12
EMPTY = {"", "-", "nan", "na", "n/a", "#n/a", "#nv", "null"}

MOST_TITLE_ROWS = 50

Row = tuple[int, list[str]]


@dataclass(frozen=True)
class MeterFile:
    """`heading` is that of the value column. With `in_utc`, the file said so or gave offsets."""

    readings: MeterReadings
    heading: str
    in_utc: bool
    notes: tuple[str, ...]


def read_meter_file(path: Path, column: str | None = None, decimal: str | None = None) -> MeterFile:
    """The first date (with its time, if that has a column of its own) and the one column of numbers."""
    place, (table, usual_decimal, notes) = path.name, _rows(path)
    dated = [index for index, (_row, cells) in enumerate(table) if any(map(STAMP.fullmatch, cells))]
    if len(dated) < 2:
        raise InputError(
            _(
                "{place} has no column of times. Write them as 2025-01-01 00:15 or 01.01.2025 00:15.",
                place=place,
            )
        )
    sample = table[dated[len(dated) // 2]][1]
    at = next(index for index, cell in enumerate(sample) if STAMP.fullmatch(cell))
    dated = [index for index in dated if STAMP.fullmatch(_cell(table[index][1], at))]
    # A title may hold a date too; the data begin where the dated rows run on.
    start = next(
        (a for a, b in zip(dated, dated[4:], strict=False) if b - a == 4 and a < MOST_TITLE_ROWS), dated[0]
    )
    lines = _header_lines([cells for _row, cells in table[:start]])
    header = headings.with_units(*lines) if lines[1:] else lines[0]
    body = [table[index] for index in dated if index >= start]
    if undated := sorted(set(range(start, len(table))) - set(dated)):
        notes.append(
            _(
                "{place}: {count} rows have no date and are left out, first row {row}.",
                place=place,
                count=len(undated),
                row=table[undated[0]][0],
            )
        )

    value_at = (
        _value_column(place, header, body)
        if column is None
        else _named_column(place, [header, *lines], column)
    )
    if 0 < len(header) < len(sample) and any(sample[len(header) :]):
        raise InputError(
            _(
                "{place}: the rows have more cells than the header. "
                "If a comma is both separator and decimal mark, save the file with semicolons.",
                place=place,
            )
        )
    rows = np.array([row for row, _cells in body])
    stamps, has_offsets = minutes_of(place, rows, _time_texts(body, at, sample))
    heading = _cell(header, value_at)
    values = _numbers(
        place, heading, rows, [_cell(cells, value_at) for _row, cells in body], decimal, usual_decimal
    )
    in_utc = has_offsets or bool(
        re.search(r"\b(UTC|GMT)\b(?! ?[+-])", _cell(header, at).upper().replace("_", " "))
    )
    return MeterFile(MeterReadings(place, rows, stamps, values), heading, in_utc, tuple(notes))


def _rows(path: Path) -> tuple[list[Row], str | None, list[str]]:
    """The rows that hold anything, the decimal mark that goes with their separator, and notes."""
    try:
        with path.open("rb") as file:
            head = file.read(8)
    except OSError as error:
        raise unreadable(path, error) from error
    if is_workbook(head):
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


def _trimmed(lines: Iterable[tuple[int, Sequence[str]]]) -> list[Row]:
    rows = ((number, [in_digits(cell.strip()) for cell in cells]) for number, cells in lines)
    return [row for row in rows if any(row[1])]


def _header_lines(above: list[list[str]]) -> list[list[str]]:
    """The header, and below it a line of units if there is one. Such a line names no time column."""
    if (
        len(above) > 1
        and sum(map(bool, above[-2])) > 1
        and (headings.is_unit_line(above[-1]) or not above[-1][0])
    ):
        return above[-2:]
    return above[-1:] or [[]]


def _cell(cells: list[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def _is_number(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell)) and not STAMP.fullmatch(cell)


def _named_column(place: str, spellings: list[list[str]], wanted: str) -> int:
    """The column with this heading in any of its lines, or else the one whose heading begins with it."""
    name, header = wanted.strip().casefold(), spellings[0]
    for fits in (str.__eq__, str.startswith):
        found = sorted(
            {at for line in spellings for at, cell in enumerate(line) if fits(cell.casefold(), name)}
        )
        if len(found) == 1:
            return found[0]
        if found:
            names = ", ".join(repr(_cell(header, at)) for at in found)
            message = _(
                "{place}: {wanted!r} fits several columns ({names}). Give one of these.",
                place=place,
                wanted=wanted,
                names=names,
            )
            raise InputError(message)
    raise InputError(
        _(
            "{place} has no column {wanted!r}. {suggestion}",
            place=place,
            wanted=wanted,
            suggestion=suggestion(wanted, header),
        )
    )


def _value_column(place: str, header: list[str], body: list[Row]) -> int:
    sample = [cells for _row, cells in body[:: len(body) // 200 + 1]]
    filled = ([cell for cells in sample if (cell := _cell(cells, at))] for at in range(max(map(len, sample))))
    numeric = [
        at
        for at, cells in enumerate(filled)
        if sum(map(_is_number, cells)) > max(len(cells) / 2, len(sample) / 20)
    ]
    if not numeric:
        raise InputError(
            _("{place} has no column of numbers. Put the unit in the header, not in the cells.", place=place)
        )
    if len(numeric) > 1:
        names = ", ".join(repr(_cell(header, index)) for index in numeric)
        raise InputError(
            _(
                '{place} has several columns of numbers ({names}). Choose one with column = "...". '
                "If a comma is both separator and decimal mark, save the file with semicolons.",
                place=place,
                names=names,
            )
        )
    return numeric[0]


def _time_texts(body: list[Row], date_at: int, sample: list[str]) -> list[str]:
    """Each row's date and time as one text, also where the time or its zone has a column of its own."""
    time_at = next((index for index, cell in enumerate(sample) if TIME.fullmatch(cell)), None)
    texts = [cells[date_at] for _row, cells in body]
    dates_have_times = any(":" in text.replace("00:00:00", "") for text in texts)
    if time_at is not None and not dates_have_times:
        times = (_cell(cells, time_at).replace("-", " - ") for _row, cells in body)
        texts = [f"{date.split()[0]} {time}" for date, time in zip(texts, times, strict=True)]
    if (zone_at := next((index for index, cell in enumerate(sample) if cell in ZONES), None)) is not None:
        zones = (ZONES.get(_cell(cells, zone_at), "") for _row, cells in body)
        texts = [f"{text.partition(' - ')[0]} {zone}" for text, zone in zip(texts, zones, strict=True)]
    return [" ".join(text.split()) for text in texts]


def _numbers(
    place: str, heading: str, rows: Ints, cells: list[str], decimal: str | None, usual: str | None
) -> Floats:
    """NaN where a cell is empty."""
    text = pl.Series(heading or "?", [None if cell.lower() in EMPTY else cell for cell in cells], pl.String)
    fix = _('Say which with decimal = "," or decimal = "." beside the path.')
    try:
        values = floats(numbers(text, decimal, likely_marks(text, usual), fix).to_numpy())
    except InputError as error:
        raise error.at(place) from None
    if (bad := np.flatnonzero(text.is_not_null().to_numpy() & ~(np.abs(values) < LARGEST))).size:
        raise InputError(
            _(
                "{place}, row {row}: {text!r} is not a reading. Correct or empty it.",
                place=place,
                row=rows[bad[0]],
                text=cells[bad[0]],
            )
        )
    return values
