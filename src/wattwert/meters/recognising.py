"""Recognise files of meter readings, and find their year."""

import io
import re
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import IO, cast

import polars as pl

from wattwert.errors import InputError
from wattwert.files import large
from wattwert.files.archives import (
    UNPACKING_ERRORS,
    files_of,
    left_unread,
    members_of,
    open_member,
    unpacked,
)
from wattwert.files.frames import AnyFrame, as_polars, is_frame
from wattwert.files.lines import damaged
from wattwert.files.tables import TextColumns, is_parquet, read_sheets, sheet_of
from wattwert.files.text import head_of
from wattwert.files.values import with_fourth_decimal
from wattwert.files.workbooks import is_workbook
from wattwert.language import _
from wattwert.meters import accounts, own_table
from wattwert.meters.readings import Readings
from wattwert.registers import vocabulary
from wattwert.registers.file_options import ReadingOptions

MeterSource = Path | str | Sequence[Path | str] | AnyFrame | Callable[[], Readings]
YEAR_IN_NAME = re.compile(r"(?<!\d)(20[0-4]\d)(?!\d)")
SUFFIXES = (".csv", ".txt", ".zip", ".xlsx", ".parquet")
LARGEST_SHARE_TWICE = 0.5  # of a file's plants that other files of its year may hold too
READERS = 2  # Polars uses all cores itself, but unpacking does not


@dataclass(frozen=True)
class _Options:
    year: int | None  # for a file whose name has none
    decimal: str | None

    def year_of(self, *names: str) -> int:
        """From the first of these names that holds exactly one year."""
        for name in names:
            if len(years := set(YEAR_IN_NAME.findall(name))) == 1:
                return int(years.pop())
        if self.year is None:
            message = _(
                "{name} does not say which year it covers. Put the year into its name, or give --metered-year.",
                name=names[-1],
            )
            raise InputError(message, "metered_year")
        return self.year


def read_meters(source: MeterSource, year: int | None = None, decimal: str | None = None) -> Readings:
    """Read files, folders or a frame. `year` holds for each file whose name and columns have none."""
    if callable(source):  # so that the caller need not hold millions of readings through the run
        return source()
    options = _Options(year, decimal)
    if is_frame(source):
        sheet = sheet_of(as_polars(source), own_table.wants)
        return Readings() + own_table.readings_of("table", sheet, partial(options.year_of, "table"), decimal)
    names = [source] if isinstance(source, Path | str) else cast(Sequence[Path | str], source)
    files = [file for name in names for file in _files(Path(name))]
    with ThreadPoolExecutor(READERS) as pool:
        running = [[pool.submit(task) for task in tasks] for tasks in (_tasks(one, options) for one in files)]
        each = [sum((part.result() for part in parts), Readings()) for parts in running]
    _refuse_overlap(each)  # not among the members of one archive, over which a plant's rows may be spread
    return sum(each, Readings())


def holds_only_meters(path: Path) -> bool:
    """Whether a file has readings but no plants. A shell that expands `--metered *.zip` puts them among the registers."""
    try:
        head = head_of(path, 4096)
        if head.startswith(b"PK") and (members := members_of(path)):
            with open_member(path, members[0]) as member:
                head = member.read(4096)
        options = ReadingOptions()
        header = next(
            large.batches(path.name, io.BytesIO(head), lambda one: _wants(one) or options.wants(one))
        ).header
    except (InputError, *UNPACKING_ERRORS):
        return False
    meant = {found.column for heading in header if (found := vocabulary.meaning(heading, "table", {}))}
    has_readings = accounts.are_accounts(header) or own_table.has_readings(header)
    return has_readings and "commissioned" not in meant


def _wants(heading: str) -> bool:
    return accounts.wants(heading) or own_table.wants(heading)


def _files(path: Path) -> list[Path]:
    """A file, or the files of a folder that may hold readings. The folder itself comes last, to name the others."""
    if not path.is_dir():
        return [path]
    return [*(file for file in files_of(path) if file.suffix.lower() in SUFFIXES), path]


def _tasks(path: Path, options: _Options) -> Iterator[Callable[[], Readings]]:
    if path.is_dir():
        others = [file.name for file in files_of(path) if file.suffix.lower() not in SUFFIXES]
        yield partial(_left_unread, path.name, others)
        return
    head = head_of(path)
    if head.startswith(b"PK") and (members := members_of(path)) is not None:
        texts = [member for member in members if member.lower().endswith(SUFFIXES[:2])]
        yield from (partial(_packed, path, member, options) for member in texts)
        yield partial(_left_unread, path.name, [member for member in members if member not in texts])
    elif is_workbook(head) or is_parquet(head):
        yield partial(_of_sheets, path, path.name, partial(options.year_of, path.name), options)
    else:
        yield partial(_text, path, options)


def _left_unread(name: str, files: list[str]) -> Readings:
    return Readings(notes=(left_unread(name, files),) if files else ())


def _text(path: Path, options: _Options) -> Readings:
    year = partial(options.year_of, path.name)
    with path.open("rb") as stream:
        return _accounts(path.name, stream, year) or _of_sheets(path, path.name, year, options)


def _packed(path: Path, member: str, options: _Options) -> Readings:
    """The archive's name gives the year, since a member's may hold the day on which it was written."""
    name, year = f"{path.name}/{member}", partial(options.year_of, path.name, f"{path.name}/{member}")
    try:
        with open_member(path, member) as stream:
            if found := _accounts(name, stream, year):
                return found
    except UNPACKING_ERRORS as error:
        raise damaged(name, error) from error
    with unpacked(name, partial(open_member, path, member)) as file:
        return _of_sheets(file, name, year, options)


def _accounts(name: str, stream: IO[bytes], year: Callable[[], int]) -> Readings | None:
    batches = large.batches(name, stream, accounts.wants)
    first = next(batches)
    return (
        accounts.readings_of(name, year(), chain([first], batches))
        if accounts.are_accounts(first.header)
        else None
    )


def _of_sheets(path: Path, name: str, year: Callable[[], int], options: _Options) -> Readings:
    """Each sheet goes by its own header. If none holds readings, the first one says what it lacks."""
    sheets = read_sheets(path, _wants)
    used = [sheet for sheet in sheets if _holds_readings(sheet.header)] or sheets[:1]
    notes = [note for sheet in sheets for note in sheet.notes]
    if unread := len(sheets) - len(used):
        notes.append(
            _("{name}: {count} sheet(s) hold no readings and were not read.", name=name, count=unread)
        )
    each = (
        accounts.readings_of(name, year(), [_as_text(_only(sheet, accounts.wants))])
        if accounts.are_accounts(sheet.header)
        else own_table.readings_of(name, _only(sheet, own_table.wants), year, options.decimal)
        for sheet in used
    )
    return sum(each, Readings(notes=tuple(notes)))


def _holds_readings(header: list[str]) -> bool:
    if accounts.are_accounts(header):
        return not accounts.hold_only_fees(header)
    return own_table.has_readings(header)


def _only(sheet: TextColumns, wanted: Callable[[str], bool]) -> TextColumns:
    return replace(sheet, cells=sheet.cells[[heading for heading in sheet.cells.columns if wanted(heading)]])


def _as_text(sheet: TextColumns) -> TextColumns:
    numbers = sheet.cells.with_columns(with_fourth_decimal(pl.selectors.float().cast(pl.String)))
    return replace(sheet, cells=numbers.select(pl.all().cast(pl.String).str.strip_chars().replace("", None)))


def _refuse_overlap(each: list[Readings]) -> None:
    """An upload that was replaced, or a file that is given twice, would count its plants twice."""
    filled = [one for one in each if len(one.table)]
    if len(filled) < 2:
        return
    plant = pl.struct(pl.selectors.by_name("year", "id", "number", "key", require_all=False)).hash().unique()
    plants = pl.concat(one.table.select(plant=plant).with_columns(file=at) for at, one in enumerate(filled))
    shares = (
        plants.with_columns(is_again=~pl.col("plant").is_first_distinct())
        .group_by("file")
        .agg(pl.col("is_again").mean())
    )
    if (again := shares.filter(pl.col("is_again") > LARGEST_SHARE_TWICE)["file"].sort()).len():
        message = _(
            "{name} holds mostly the plants of another file for the same year. Give only the newest of them.",
            name=filled[again[0]].files[0].name,
        )
        raise InputError(message, "metered")
