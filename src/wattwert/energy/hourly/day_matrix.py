"""Exports with a row for each day and a column for each hour or quarter hour, unrolled into one reading a line."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from wattwert.arrays import Ints
from wattwert.energy.hourly import clock
from wattwert.energy.hourly.clock import DAY, HOUR
from wattwert.errors import InputError
from wattwert.files.lines import Line, cell_at
from wattwert.language import _

LEAST_COLUMNS = 23
SLOT = re.compile(r"\D{0,16}(\d{1,3})[ABab]?(?:[:.](\d\d)|(?![\d,.]))[^,]{0,24}")
"""The heading of a step: 00:15, 00:00-00:15, 1, H01 or Stunde 3B."""
STEPS_AN_HOUR = (1, 2, 4, 6, 12)


def slot_columns(header: list[str]) -> list[int]:
    """The longest run of headings that name steps of a day, if it is long enough for one."""
    runs = re.finditer("x+", "".join("x" if SLOT.fullmatch(cell) else " " for cell in header))
    longest = max((range(*run.span()) for run in runs), key=len, default=range(0))
    return list(longest) if len(longest) >= LEAST_COLUMNS else []


def unrolled(place: str, header: list[str], body: list[Line], days: Ints) -> tuple[Ints, Ints, list[str]]:
    """The row, the start on the file's clock and the cell of each step. `days` are the rows' midnights."""
    slots = slot_columns(header)
    noons = (clock.local_time(days + hours * HOUR) - hours * HOUR for hours in (12, -12))
    turns = next(noons) - next(noons)  # how far the clock is put forward on each day
    body = _without_padding(body, turns, slots)
    filled = Counter(at for _row, cells in body for at, cell in enumerate(cells) if cell)
    # Columns that only October's double hour fills stand in its place, or at the end.
    spare = [at for at in slots if filled[at] <= len(body) / 300 + 1][
        : len(slots) % 24 + 12 * (len(slots) == 312)
    ]
    usual = [at for at in slots if at not in spare]
    per_hour, first = len(usual) // 24, SLOT.fullmatch(header[slots[0]])
    begins = int(first[1]) * HOUR + int(first[2]) if first and first[2] else 0
    if len(usual) % 24 or per_hour not in STEPS_AN_HOUR or begins > HOUR // per_hour:
        raise InputError(
            _(
                "{place} has a row for each day, but its {count} columns from {first!r} are not the steps of a day. "
                "Give 24 hours or 96 quarter hours from midnight.",
                place=place,
                count=len(slots),
                first=header[slots[0]],
            )
        )
    trailing = sum(filled[at] > len(body) / 2 for at in filled if at > slots[-1])  # such as the day's sum
    is_local = _has_clock_changes(body, turns, slots, usual, trailing)

    rows, stamps, texts = [], [], []
    for (row, cells), day, turn in zip(body, days.tolist(), turns.tolist(), strict=True):
        written = _written(cells, slots, trailing)
        values = [cell_at(cells, at) for at in usual]
        minutes = list(range(0, DAY, HOUR // per_hour))
        if is_local and turn > 0:
            in_place = written if len(written) < len(usual) and not any(written[len(usual) :]) else values
            values = _short_day(in_place, per_hour, by_clock=bool(first and first[2]))
            del minutes[2 * per_hour : 3 * per_hour]
        elif turn < 0 and len(written) == len(usual) + per_hour:
            values = written
            if spare and spare[0] > usual[-1] and re.match(r"\D*0?[23](\D|$)", header[spare[0]]):
                values = [*written[: 3 * per_hour], *written[-per_hour:], *written[3 * per_hour : -per_hour]]
            minutes[2 * per_hour : 2 * per_hour] = minutes[2 * per_hour : 3 * per_hour]
        elif sum(map(bool, written)) > len(usual):
            values = written
        if len(values) != len(minutes):
            raise InputError(
                _(
                    "{place}, row {row}: the day has {count} values, but {steps} steps. Correct the row.",
                    place=place,
                    row=row,
                    count=len(values),
                    steps=len(minutes),
                )
            )
        rows += [row] * len(values)
        stamps += [day + minute for minute in minutes]
        texts += values
    order = np.argsort(np.array(stamps) // DAY, kind="stable")
    return np.array(rows)[order], np.array(stamps)[order], [texts[at] for at in order]


def _without_padding(body: list[Line], turns: Ints, slots: list[int]) -> list[Line]:
    """Some exports fill the last columns, which only October's long day needs, with zeros on all other days."""
    start, end = slots[-1] + 1 - len(slots) // 25 * (len(slots) % 25 == 0), slots[-1] + 1
    is_long = (turns < 0).tolist()
    if not all(
        long or _is_blank(cells[start:end]) for (_row, cells), long in zip(body, is_long, strict=True)
    ):
        return body
    if any(cell == "" for cell in body[0][1][slots[0] : start]):  # they stand in place of that hour
        return body
    return [
        (row, cells if long else [*cells[:start], *[""] * len(cells[start:end]), *cells[end:]])
        for (row, cells), long in zip(body, is_long, strict=True)
    ]


def _written(cells: list[str], slots: list[int], trailing: int) -> list[str]:
    """A row's values up to its last one, wherever a longer or shorter day has pushed the columns behind them."""
    filled = [at for at, cell in enumerate(cells) if cell and at >= slots[0]]
    return cells[slots[0] : filled[-1 - trailing] + 1] if len(filled) > trailing else []


def _is_blank(cells: list[str]) -> bool:
    return not re.search("[1-9]", "".join(cells))


def _has_clock_changes(
    body: list[Line], turns: Ints, slots: list[int], usual: list[int], trailing: int
) -> bool:
    """Whether October's day has an hour more, or March's day fewer readings than the day before."""

    def counts(at: int) -> Iterator[int]:
        values = _written(body[at][1], slots, trailing)
        yield sum(bool(re.search(r"\d", cell)) for cell in values)
        yield sum(not _is_blank([cell]) for cell in values)

    steps, per_hour = len(usual), len(usual) // 24
    for at in np.flatnonzero(turns).tolist():
        (numbers, nonzero), (_numbers, nonzero_before) = counts(at), counts(at - 1)
        if numbers == steps - turns[at] // HOUR * per_hour:
            return True
        if turns[at] > 0 and (nonzero, nonzero_before) == (steps - per_hour, steps):
            return True
    return False


def _short_day(values: list[str], per_hour: int, by_clock: bool) -> list[str]:
    """Without the filler for the hour that the clock skips: empty cells before zeros, in its place or at the end."""
    if len(values) <= 23 * per_hour:
        return values
    places = [2 * per_hour, 2 * per_hour - 1, 23 * per_hour][:: 1 if by_clock else -1]
    for is_filler in (lambda cells: not re.search(r"\d", "".join(cells)), _is_blank):
        for at in places:
            if is_filler(values[at : at + per_hour]):
                return [*values[:at], *values[at + per_hour :]]
    return values
