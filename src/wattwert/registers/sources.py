"""Recognise what a path holds, and list the pieces of it that can be read side by side."""

import re
import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import IO

import polars as pl

from wattwert.errors import InputError
from wattwert.files.archives import (
    failing_by_name,
    files_of,
    is_litter,
    left_unread,
    members_of,
    open_member,
    unpacked,
)
from wattwert.files.headings import listed
from wattwert.files.tables import BATCH_ROWS, is_parquet, read_sheets, sheet_of
from wattwert.files.text import decode, head_of
from wattwert.language import _, joined
from wattwert.registers import vocabulary, xml
from wattwert.registers.file_options import ReadingOptions
from wattwert.registers.parsing import STORAGE, ParsedTable, missing_columns, parse
from wattwert.registers.plant_table import check_version

Task = Callable[[], list[ParsedTable]]
TABLES = r"(Einheiten|AnlagenEeg)(Solar|Wind)|(Einheiten|Anlagen)(StromSpeicher)"
MEMBER = re.compile(rf"(?P<table>{TABLES})(_(?P<part>\d+))?\.xml", re.IGNORECASE)
ROOT = re.compile(rf"<(?P<table>{TABLES})\b")
DATABASE_TABLE = re.compile(
    r"(Einheiten|AnlagenEeg|units_|installations_eeg_)(solar|wind)|(solar|wind)_(extended|eeg)", re.IGNORECASE
)
EEG_TAGS = re.compile(r"Eeg|Installierte|Zuschlag|Verhaeltnis|Anlagenschluessel|Inanspruchnahme")
OF_BOTH = ("EegMaStRNummer", "DatumLetzteAktualisierung")
# The tags of the storage tables, with the heading under which each is read.
STORAGE_TAGS = {
    "einheitenstromspeicher": {
        "EinheitBetriebsstatus": "status",
        "LokationMaStRNummer": "location_number",
        "SpeMastrNummer": "SpeMastrNummer",
        "GemeinsamRegistrierteSolareinheitMastrNummer": "GemeinsamRegistrierteSolareinheitMastrNummer",
        "Technologie": "Speichertechnologie",
    },
    "anlagenstromspeicher": {"MaStRNummer": "SpeMastrNummer", "NutzbareSpeicherkapazitaet": "battery_kwh"},
}
TABLE_SUFFIXES = (".csv", ".xlsx", ".parquet", ".db")


@dataclass(frozen=True)
class Found:
    tasks: list[Task]
    notes: list[str] = field(default_factory=list)  # on what is missing or left unread


def found_in(path: Path, options: ReadingOptions) -> Found:
    if path.is_dir():
        chosen = files_in(path)
        each = [found_in(file, options) for file in chosen]
        others = [
            file.name for file in sorted(path.iterdir()) if file not in chosen and not is_litter(file.name)
        ]
        notes = [
            *_gaps(path, [file.name for file in chosen], others),
            *(note for one in each for note in one.notes),
        ]
        return Found([task for one in each for task in one.tasks], notes)
    head = head_of(path, 2000)
    if head.startswith(b"SQLite format 3"):
        return Found([partial(_database, path, options)])
    if head.startswith(b"PK") and (names := members_of(path)) is not None:
        return _in_zip(path, names, options)
    text = decode(head).lstrip()
    if kind := (text.startswith("<") and ROOT.search(text)) or MEMBER.fullmatch(path.name):
        return Found([partial(_member, path.name, lambda: path.open("rb"), kind["table"], options)])
    return Found([partial(_table, path, path.name, options)])


def _gaps(path: Path, chosen: Iterable[str], others: list[str]) -> Iterator[str]:
    """Numbered members that are missing, and files that were not read. An export has many tables that we never need."""
    parts: dict[str, set[int]] = {}
    for member in filter(None, (MEMBER.fullmatch(Path(name).name) for name in chosen)):
        parts.setdefault(member["table"], set()).add(int(member["part"] or 1))
    for table, numbers in parts.items():
        if missing := [
            f"{table}_{part}.xml" for part in range(1, min(max(numbers), 1000)) if part not in numbers
        ]:
            yield _(
                "{path} lacks {files}, so plants are missing.", path=path.name, files=", ".join(missing[:10])
            )
    if others := [name for name in others if not (parts and name.lower().endswith(".xml"))]:
        yield left_unread(path.name, others)


def files_in(folder: Path) -> list[Path]:
    """The members of an unpacked export, else open-mastr's CSV files, else all of the folder's tables."""
    files = files_of(folder)
    for chosen in (
        [file for file in files if MEMBER.fullmatch(file.name)],
        [
            file
            for file in files
            if file.suffix.lower() in TABLE_SUFFIXES[:-1] and _names_technology(file.name)
        ],
        [file for file in files if file.suffix.lower() in TABLE_SUFFIXES],
    ):
        if chosen:
            return chosen
    raise InputError(
        _(
            "The folder {folder} holds no register: no EinheitenSolar or EinheitenWind XML, and no table.",
            folder=folder,
        )
    )


def _names_technology(name: str) -> bool:
    return bool(DATABASE_TABLE.match(name) or name.startswith(("bnetza_mastr_solar", "bnetza_mastr_wind")))


def _technology(name: str) -> str:
    return "pv" if "solar" in name.lower() else "wind"


def _table(path: Path, name: str, options: ReadingOptions) -> list[ParsedTable]:
    sheets = read_sheets(path, options.wants, options.limit)
    if is_parquet(head_of(path)):
        check_version(path)
    parts = [parse(name, sheet, options) for sheet in sheets]
    usable = [part for part in parts if part.is_eeg_table or not missing_columns(part)]
    if not usable:
        nearest = min(range(len(parts)), key=lambda at: len(missing_columns(parts[at])))
        raise no_columns(name, parts[nearest], sheets[nearest].header)
    if len(usable) < len(parts):
        usable[0].warnings.append(
            _(
                "{name}: {count} sheet(s) hold no plant table and were not read.",
                name=name,
                count=len(parts) - len(usable),
            )
        )
    return usable


def no_columns(name: str, part: ParsedTable, header: list[str]) -> InputError:
    missing = missing_columns(part)
    found = listed(header)
    site = _("postcode (or latitude and longitude, or state)")
    message = _(
        "{name} lacks the column {missing}. Add it, name yours with --column {column}=HEADING, "
        "or give one value for all rows with --constant {column}=VALUE. "
        "Its headings are: {found}.",
        name=name,
        missing=joined([site if column == "postcode" else column for column in missing], ", "),
        column=missing[0],
        found=found,
    )
    return InputError(message, "columns")


def _in_zip(path: Path, names: list[str], options: ReadingOptions) -> Found:
    tasks: dict[str, Task] = {
        name: partial(
            _member, f"{path.name}/{name}", partial(open_member, path, name), kind["table"], options
        )
        for name in names
        if (kind := MEMBER.fullmatch(Path(name).name))
    } or {
        name: partial(_packed_table, f"{path.name}/{name}", partial(open_member, path, name), options)
        for name in names
        if name.lower().endswith(".csv")
    }
    if not tasks:
        raise InputError(
            _("{path} holds neither EinheitenSolar nor EinheitenWind XML, nor a CSV file.", path=path)
        )
    return Found(
        list(tasks.values()), list(_gaps(path, tasks, [name for name in names if name not in tasks]))
    )


def _member(
    name: str, opened: Callable[[], IO[bytes]], table: str, options: ReadingOptions
) -> list[ParsedTable]:
    table = table.lower()
    if storage := STORAGE_TAGS.get(table):
        record = "EinheitStromSpeicher" if table.startswith("einheit") else "AnlageStromSpeicher"
        with failing_by_name(name), opened() as stream:
            cells = xml.read_records(stream, record, list(storage), limit=options.limit).rename(storage)
        return [parse(name, sheet_of(cells), ReadingOptions(decimal="."), STORAGE)]
    is_eeg, technology = table.startswith("anlageneeg"), _technology(table)
    tags = [tag for tag in vocabulary.xml_tags() if bool(EEG_TAGS.match(tag)) == is_eeg or tag in OF_BOTH]
    record = ("AnlageEeg" if is_eeg else "Einheit") + ("Solar" if technology == "pv" else "Wind")
    with failing_by_name(name), opened() as stream:
        cells = xml.read_records(stream, record, tags, limit=options.limit)
    needed = ("EegMaStRNummer",) if is_eeg else ("Bruttoleistung", "Inbetriebnahmedatum")
    cells = cells[
        [column.name for column in cells if column.name in needed or column.null_count() < len(column)]
    ]
    return [parse(name, sheet_of(cells), options, "export", None if is_eeg else technology)]


def _packed_table(name: str, opened: Callable[[], IO[bytes]], options: ReadingOptions) -> list[ParsedTable]:
    with unpacked(name, opened) as path:
        return _table(path, name, options)


def _database(path: Path, options: ReadingOptions) -> list[ParsedTable]:
    """open-mastr's SQLite file. Its views repeat its tables, so only tables are read."""
    parts = []
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as database:
            tables = [
                name for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")
            ]
            for table in sorted(filter(DATABASE_TABLE.fullmatch, tables)):
                header = [column[1] for column in database.execute(f"PRAGMA table_info({table})")]
                header = [name for name in header if name.isidentifier() and options.wants(name)]
                cursor = database.execute(
                    f"SELECT {', '.join(f'CAST({h} AS TEXT)' for h in header)} FROM {table}"
                )
                batches = [pl.DataFrame(schema=dict.fromkeys(header, pl.String))]
                while batch := cursor.fetchmany(BATCH_ROWS):
                    options.limit.count(len(batch))
                    batches.append(pl.DataFrame(batch, batches[0].schema, orient="row"))
                implied = None if "eeg" in table.lower() else _technology(table)
                parts.append(
                    parse(
                        f"{path.name}/{table}", sheet_of(pl.concat(batches)), options, "open-mastr", implied
                    )
                )
    except sqlite3.Error as error:
        raise InputError(
            _(
                "{path} cannot be read as a database: {cause}. Write it again with open-mastr.",
                path=path,
                cause=str(error),
            )
        ) from error
    if not parts:
        raise InputError(
            _("{path} has none of open-mastr's tables, such as solar_extended or EinheitenWind.", path=path)
        )
    return parts
