"""A meter or price export as stamped readings: find the header, the time and the value in a file."""

import csv
import io
import re
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np
import polars as pl

from wattwert.arrays import Floats, Ints, floats
from wattwert.energy.hourly.clock import EPOCH, MINUTE
from wattwert.energy.hourly.series import MeterReadings
from wattwert.errors import InputError, suggestion
from wattwert.files.text import read_text
from wattwert.files.values import numbers
from wattwert.language import _

STAMP = re.compile(
    r"(\d{1,4})[-./](\d{1,2})[-./](\d{2,4})"
    r"(?:[T, ]+(\d{1,2}):(\d\d)(?::\d\d(?:\.\d+)?)? ?([AP]M)? ?(Z|UTC|[+-]\d\d:?\d\d)?)?"
    r"(?: ?(?:-|–|bis) .*|\s*Uhr)?"
)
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


def read_meter_file(path: Path, column: str | None = None) -> MeterFile:
    """The first date (with its time, if that has a column of its own) and the one column of numbers."""
    place, table = path.name, _rows(path)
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
    header = table[start - 1][1] if start else []
    body = [table[index] for index in dated if index >= start]
    notes: list[str] = []
    if undated := sorted(set(range(start, len(table))) - set(dated)):
        notes.append(
            _(
                "{place}: {count} rows have no date and are left out, first row {row}.",
                place=place,
                count=len(undated),
                row=table[undated[0]][0],
            )
        )

    value_at = _value_column(place, header, body, column)
    if 0 < len(header) < len(sample) and any(sample[len(header) :]):
        raise InputError(
            _(
                "{place}: the rows have more cells than the header. "
                "If a comma is both separator and decimal mark, save the file with semicolons.",
                place=place,
            )
        )
    rows = np.array([row for row, _cells in body])
    stamps, has_offsets = _stamps(place, rows, _time_texts(body, at, sample))
    heading = _cell(header, value_at)
    values = _numbers(place, heading, rows, [_cell(cells, value_at) for _row, cells in body])
    in_utc = has_offsets or bool(
        re.search(r"\b(UTC|GMT)\b(?! ?[+-])", _cell(header, at).upper().replace("_", " "))
    )
    return MeterFile(MeterReadings(place, rows, stamps, values), heading, in_utc, tuple(notes))


def _rows(path: Path) -> list[Row]:
    """The rows that hold anything, with their numbers."""
    if path.suffix.lower() in (".xlsx", ".xls", ".xlsm", ".ods"):
        cells = _sheet(path)
    else:
        text = read_text(path)
        line = text[len(text) // 2 :][:2000]
        separator = next((mark for mark in "\t;|" if line.count(mark) > 3), ",")
        try:
            cells = list(
                csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
            )
        except csv.Error as error:
            raise InputError(
                _(
                    "{file} is not a table ({cause}). Save it as CSV or Excel.",
                    file=path.name,
                    cause=str(error),
                )
            ) from error
    trimmed = ([cell.strip() for cell in row] for row in cells)
    return [(number, row) for number, row in enumerate(trimmed, start=1) if any(row)]


def _sheet(path: Path) -> list[list[str]]:
    import fastexcel

    try:
        sheet = fastexcel.read_excel(path).load_sheet(0, header_row=None, skip_rows=0, dtypes="string")
    except fastexcel.FastExcelError as error:
        raise InputError(
            _("Cannot read {path} as a workbook. Check the path, or save it as CSV.", path=path)
        ) from error
    # Excel keeps a bare time as a time on its day zero.
    return [[re.sub(r"^1899-12-3\d ", "", cell or "") for cell in row] for row in sheet.to_polars().rows()]


def _cell(cells: list[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def _is_number(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell)) and not STAMP.fullmatch(cell)


def _value_column(place: str, header: list[str], body: list[Row], wanted: str | None) -> int:
    if wanted is not None:
        folded = [name.casefold() for name in header]
        if wanted.strip().casefold() not in folded:
            raise InputError(
                _(
                    "{place} has no column {wanted!r}. {suggestion}",
                    place=place,
                    wanted=wanted,
                    suggestion=suggestion(wanted, header),
                )
            )
        return folded.index(wanted.strip().casefold())
    sample = [cells for _row, cells in body[:: len(body) // 200 + 1]]
    numeric = [
        index
        for index in range(max(map(len, sample)))
        if sum(_is_number(_cell(cells, index)) for cells in sample) > len(sample) / 2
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
    """Each row's date and time as one text, also where the time has a column of its own."""
    time_at = next((index for index, cell in enumerate(sample) if TIME.fullmatch(cell)), None)
    texts = [cells[date_at] for _row, cells in body]
    dates_have_times = any(":" in text.replace("00:00:00", "") for text in texts)
    if time_at is not None and not dates_have_times:
        times = (_cell(cells, time_at).replace("-", " - ") for _row, cells in body)
        texts = [f"{date.split()[0]} {time}" for date, time in zip(texts, times, strict=True)]
    return [" ".join(text.split()) for text in texts]


def _stamps(place: str, rows: Ints, texts: list[str]) -> tuple[Ints, bool]:
    """Minutes since 1970 as written, or in UTC where offsets are given; and whether they are."""
    matches = [STAMP.fullmatch(text) for text in texts]
    parts = [match.groups() for match in matches if match]
    # Twelve months of dates always show which number is the day.
    month_first = any(len(first) < 4 and int(second) > 12 for first, second, *_rest in parts)
    has_offsets = any(part[-1] for part in parts)
    stamps = np.empty(len(texts), dtype=np.int64)
    for index, match in enumerate(matches):
        try:
            stamps[index] = _minutes(match, month_first, has_offsets)
        except (ValueError, OverflowError) as error:
            cause = error.message if isinstance(error, InputError) else _("there is no such day")
            raise InputError(
                _(
                    "{place}, row {row}: {text!r} is not a time ({cause}).",
                    place=place,
                    row=rows[index],
                    text=texts[index],
                    cause=cause,
                )
            ) from error
    return stamps, has_offsets


def _minutes(match: re.Match[str] | None, month_first: bool, has_offsets: bool) -> int:
    if match is None:
        raise InputError(_("write it as 2025-01-01 00:15"))
    *date, hour, minute, half_day, offset = match.groups()
    if len(date[0]) < 4:
        date = [date[2], *(date[:2] if month_first else date[1::-1])]
    year, month, day = map(int, date)
    hours, minutes = int(hour or 0), int(minute or 0)
    if minutes > 59 or (hours, minutes) > (24, 0):
        raise InputError(_("a day ends at 24:00"))
    if has_offsets and not offset:
        raise InputError(_("other rows give an offset from UTC"))
    if half_day:
        hours = hours % 12 + 12 * (half_day == "PM")
    if offset and offset[0] in "+-":
        minutes -= int(offset[0] + "1") * (60 * int(offset[1:3]) + int(offset[-2:]))
    return (datetime(year + 2000 * (year < 100), month, day) - EPOCH) // MINUTE + 60 * hours + minutes


def _numbers(place: str, heading: str, rows: Ints, cells: list[str]) -> Floats:
    """NaN where a cell is empty."""
    text = pl.Series(heading or "?", [None if cell.lower() in EMPTY else cell for cell in cells], pl.String)
    try:
        values = floats(numbers(text).to_numpy())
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
