"""A meter or price export as stamped readings: find the time and the value in its rows."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

from wattwert.arrays import Bools, Floats, Ints, floats
from wattwert.energy.hourly.clock import DAY, Stamps, local_time
from wattwert.energy.hourly.day_matrix import slot_columns, unrolled
from wattwert.energy.hourly.meter_layout import LEAST_DAYS, Layout, is_number, layout_of, read_rows
from wattwert.energy.hourly.meter_units import IN_CELL, stated_units
from wattwert.energy.hourly.timing import MeterReadings
from wattwert.errors import InputError, suggestion
from wattwert.files.lines import Line, cell_at
from wattwert.files.stamps import STAMP, ZONES, minutes_of
from wattwert.files.values import EMPTY, likely_marks, numbers
from wattwert.language import _

TIME = re.compile(r"\d{1,2}[AB]?:\d\d(:\d\d)?( ?[AP]M)?( ?[-–] ?\d{1,2}:\d\d(:\d\d)?)?( [A-Za-z]+)?")
LARGEST = 1e12
NO_READING = {*map(str.lower, EMPTY), "unavailable", "unknown"}

NAMES_HOUR = re.compile(r"(stunde|std\.?|hour|he)\b.*", re.IGNORECASE)
NAMES_START = re.compile(r"\b(von|ab|from)\b|start|begin|anfang")
NAMES_END = re.compile(r"\b(bis|to|until|he)\b|\bend|ende?\b|ables[eu]")
TITLE_NAMES_END = re.compile(
    r"(intervall?|perioden?)[ -]?end|\bende? (des|der|of) (\w+ )?(\w*intervall?|\w*period|viertelst)"
)


@dataclass(frozen=True)
class MeterFile:
    """`heading` is that of the values, and `units` are those stated for them, each with the words that state it."""

    readings: MeterReadings
    heading: str
    units: dict[str, str]
    has_row_a_day: bool
    notes: tuple[str, ...]


def read_meter_file(
    path: Path, column: str | None = None, decimal: str | None = None, words_are_gaps: bool = False
) -> MeterFile:
    """The first date (with its time, if that has a column of its own) and the one column of numbers, or a day's."""
    place, (table, usual_decimal, notes) = path.name, read_rows(path)
    layout, left_out = layout_of(place, table)
    header, body, offsets = layout.header, layout.body, None
    rows = np.array([row for row, _cells in body])
    marks: Stamps | None = "start"
    time_heading = cell_at(header, layout.date_at)
    if columns := _day_columns(layout):
        days = minutes_of(place, rows, [cells[layout.date_at] for _row, cells in body])[0] // DAY * DAY
        rows, stamps, cells = unrolled(place, header, body, days)
        heading = " ".join(header[: columns[0] + 1])
    else:
        time_at = _time_column(layout)
        columns = [_values_at(place, layout, column, time_at)]
        heading, texts = cell_at(header, columns[0]), _time_texts(layout, time_at)
        is_sum = _is_dated_sum(texts)
        left_out += rows[is_sum].tolist()
        kept = np.flatnonzero(~is_sum)
        rows, texts, cells = (
            rows[kept],
            [texts[at] for at in kept],
            [cell_at(body[at][1], columns[0]) for at in kept],
        )
        stamps, offsets = minutes_of(place, rows, texts)
        own_heading = time_heading if time_at is None else cell_at(header, time_at)
        marks = _marks([own_heading, time_heading], layout.titles, texts)
        time_heading += f" {own_heading}"
    if offsets is None and re.search(r"\b(UTC|GMT)\b(?! ?[+-])", time_heading.upper().replace("_", " ")):
        offsets = np.zeros_like(stamps)

    if words_are_gaps:
        cells, words = _without_words(cells)
        notes += (
            [_("{place}: cells such as {text!r} count as gaps.", place=place, text=words[0])] if words else []
        )
    values = _numbers(place, heading, rows, cells, decimal, usual_decimal)
    is_kept = ~_is_sum_of_the_rest(values)
    if left_out := left_out + rows[~is_kept].tolist():
        notes.append(
            _(
                "{place}: rows that hold a sum or have no date are left out: {count:,}, first row {row}.",
                place=place,
                count=len(left_out),
                row=min(left_out),
            )
        )
    readings = MeterReadings(
        place,
        rows[is_kept],
        stamps[is_kept],
        values[is_kept],
        None if offsets is None else offsets[is_kept],
        marks,
    )
    units = stated_units(layout.titles, header, body, heading, columns)
    return MeterFile(readings, heading, units, len(columns) > 1, tuple(notes))


def _day_columns(layout: Layout) -> list[int]:
    """The columns of a day's steps, if the rows are days."""
    dates = {cells[layout.date_at] for _row, cells in layout.body[:40]}
    is_daily = len(dates) > 20 and not any(re.search(r"[ T](?!0?0:00)\d+:", date) for date in dates)
    return slot_columns(layout.header) if is_daily else []


def _values_at(place: str, layout: Layout, column: str | None, time_at: int | None) -> int:
    header, sample = layout.header, layout.sample
    value_at = (
        _value_column(place, header, layout.body, time_at)
        if column is None
        else _named_column(place, [header, *layout.lines], column)
    )
    if 0 < len(header) < len(sample) and any(sample[len(header) :]):
        raise InputError(
            _(
                "{place}: the rows have more cells than the header. "
                "If a comma is both separator and decimal mark, save the file with semicolons.",
                place=place,
            )
        )
    return value_at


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
            names = ", ".join(repr(cell_at(header, at)) for at in found)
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


def _value_column(place: str, header: list[str], body: list[Line], time_at: int | None) -> int:
    sample = [cells for _row, cells in body[:: len(body) // 200 + 1]]
    filled = (
        [cell for cells in sample if (cell := cell_at(cells, at)).lower() not in NO_READING]
        for at in range(max(map(len, sample)))
    )
    numeric = [
        at
        for at, cells in enumerate(filled)
        if at != time_at and sum(map(is_number, cells)) > max(len(cells) / 2, len(sample) / 20)
    ]
    if not numeric:
        raise InputError(
            _("{place} has no column of numbers. Put the unit in the header, not in the cells.", place=place)
        )
    if len(numeric) > 1:
        names = ", ".join(repr(cell_at(header, index)) for index in numeric)
        raise InputError(
            _(
                '{place} has several columns of numbers ({names}). Choose one with column = "...". '
                "If a comma is both separator and decimal mark, save the file with semicolons.",
                place=place,
                names=names,
            )
        )
    return numeric[0]


def _time_column(layout: Layout) -> int | None:
    """Where the time of day or the hour's number stands, if the dates have none."""
    if any(":" in cells[layout.date_at].replace("00:00:00", "") for _row, cells in layout.body):
        return None
    cells = list(enumerate(layout.sample))
    times = [at for at, cell in cells if TIME.fullmatch(cell)]
    hours = [
        at for at, cell in cells if cell.isdecimal() and NAMES_HOUR.fullmatch(cell_at(layout.header, at))
    ]
    return next(iter(times or hours), None)


def _time_texts(layout: Layout, time_at: int | None) -> list[str]:
    """Each row's date and time as one text, also where the time or its zone has a column of its own."""
    body = layout.body
    texts = [cells[layout.date_at] for _row, cells in body]
    if time_at is not None:
        times = (re.sub("[-–]", " - ", cell_at(cells, time_at)) for _row, cells in body)
        texts = [f"{date.split()[0]} {time}" for date, time in zip(texts, times, strict=True)]
        texts = _hours_by_the_clock(texts)
    zone_at = next((at for at, cell in enumerate(layout.sample) if cell in ZONES and cell != "Z"), None)
    if zone_at is not None:
        zones = (cell_at(cells, zone_at) for _row, cells in body)
        texts = [f"{text.partition(' - ')[0]} {zone}" for text, zone in zip(texts, zones, strict=True)]
    # In 00:00-01:00 the second time is the interval's end, where in 13:00-01:00 it would be an offset.
    if len({text[-6:] for text in texts[:30] if re.search(r"\d-\d\d:\d\d$", text)}) > 2:
        texts = [f"{text[:-6]} - {text[-5:]}" for text in texts]
    return [" ".join(text.split()) for text in texts]


def _hours_by_the_clock(texts: list[str]) -> list[str]:
    """Where a day's hours are counted through to 23 or 25, those after the clock change get the clock's number."""
    if not any(text.endswith(" 25") for text in texts):
        return texts
    known, renumbered = set(texts), []
    for text in texts:
        day, _space, hour = text.rpartition(" ")
        if hour.isdecimal() and f"{day} 25" in known and int(hour) > 3:
            hour = str(int(hour) - 1)
        elif hour.isdecimal() and int(hour) > 2 and f"{day} 24" not in known and _is_spring_change(day):
            hour = str(int(hour) + 1)
        renumbered.append(f"{day} {hour}")
    return renumbered


def _is_spring_change(day: str) -> bool:
    midnight = minutes_of("", np.zeros(1, dtype=np.int64), [day])[0]
    return bool(local_time(midnight + DAY) - local_time(midnight) > DAY)


def _is_dated_sum(texts: list[str]) -> Bools:
    """A date without a time heads a sum, unless it is how a spreadsheet writes midnight."""
    starts = [text.partition(" - ")[0] for text in texts]
    midnights = sum(bool(re.search(r"[T ](0?0|24)(:00|$)|12:00(:00)? ?AM", text)) for text in starts)
    return np.array([midnights > LEAST_DAYS and len(text) <= 10 and " " not in text for text in starts])


def _is_sum_of_the_rest(values: Floats) -> Bools:
    """A total that carries a time stamp of its own."""
    is_half = np.isclose(2 * values, np.nansum(values), rtol=1e-3)
    return np.asarray(
        is_half & (np.count_nonzero(values > 0) > LEAST_DAYS) & (values == np.nan_to_num(values).max())
    )


def _marks(time_headings: list[str], titles: list[list[str]], texts: list[str]) -> Stamps | None:
    """Which end of its interval a time names, if the times, their heading or a title say so."""
    middle = STAMP.fullmatch(texts[len(texts) // 2])
    if middle and middle.groups()[-1]:  # from and to
        return "start"
    for heading in time_headings:
        words = re.sub(r"_|(?<=[a-z])(?=[A-Z])", " ", heading).lower()
        if NAMES_START.search(words):
            return "start"
        if NAMES_END.search(words):
            return "end"
    in_title = any(TITLE_NAMES_END.search(cell.lower()) for cells in titles for cell in cells)
    return "end" if in_title or sum(bool(re.search("[T ]24(:00|$)", text)) for text in texts) > 1 else None


def _without_words(cells: list[str]) -> tuple[list[str], list[str]]:
    """The cells, emptied where they hold a word or a spreadsheet's error and no number; and those words."""
    words = {cell for cell in set(cells) if cell.startswith("#") or not re.search(r"\d", cell)} - {""}
    return ["" if cell in words else cell for cell in cells], sorted(words)


def _numbers(
    place: str, heading: str, rows: Ints, cells: list[str], decimal: str | None, usual: str | None
) -> Floats:
    """NaN where a cell is empty."""
    bare = {cell: None if cell.lower() in NO_READING else IN_CELL.sub("", cell) for cell in set(cells)}
    text = pl.Series(heading or "?", [bare[cell] for cell in cells], pl.String)
    fix = _('Say which with decimal = "," or decimal = "." beside the path.')
    try:
        values = floats(numbers(text, decimal, likely_marks(text, usual), fix).to_numpy())
    except InputError as error:
        raise error.at(place) from None
    if (bad := np.flatnonzero(text.is_not_null().to_numpy() & ~(np.abs(values) < LARGEST))).size:
        raise InputError(
            _(
                "{place}, row {row}: {text!r} is not a reading. Correct it, or empty it and set fill_gaps = true.",
                place=place,
                row=rows[bad[0]],
                text=cells[bad[0]],
            )
        )
    return values
