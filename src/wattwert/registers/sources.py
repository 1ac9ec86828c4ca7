"""Recognise what a path holds, and list the pieces of it that can be read side by side."""

import re
import shutil
import sqlite3
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import IO

import polars as pl

from wattwert.errors import InputError
from wattwert.files.tables import BATCH_ROWS, read_sheets, sheet_of
from wattwert.files.text import decode
from wattwert.language import _, joined
from wattwert.registers import vocabulary, xml
from wattwert.registers.parsing import ParsedTable, ReadingOptions, missing_columns, parse
from wattwert.registers.table import check_version

Task = Callable[[], list[ParsedTable]]
MOST_COMPRESSION = 500  # the real export packs about 25 to 1
MEMBER = re.compile(r"(Einheiten|AnlagenEeg)(Solar|Wind)(_\d+)?\.xml", re.IGNORECASE)
ROOT = re.compile(r"<(Einheiten|AnlagenEeg)(Solar|Wind)\b")
DATABASE_TABLE = re.compile(
    r"(Einheiten|AnlagenEeg|units_|installations_eeg_)(solar|wind)|(solar|wind)_(extended|eeg)", re.IGNORECASE
)
EEG_TAGS = re.compile(r"Eeg|Installierte|Zuschlag|Verhaeltnis")
TABLE_SUFFIXES = (".csv", ".xlsx", ".parquet", ".db")


def tasks(path: Path, options: ReadingOptions) -> list[Task]:
    if path.is_dir():
        return [task for file in files_in(path) for task in tasks(file, options)]
    try:
        with path.open("rb") as file:
            head = file.read(2000)
    except OSError as error:
        raise InputError(
            _("Cannot read {path}: {cause}. Check the path.", path=path, cause=error.strerror)
        ) from error
    if head.startswith(b"SQLite format 3"):
        return [partial(_database, path, options)]
    if head.startswith(b"PK") and (members := _zip_tasks(path, options)):
        return members
    text = decode(head).lstrip()
    if kind := (text.startswith("<") and ROOT.search(text)) or MEMBER.fullmatch(path.name):
        return [partial(_member, path.name, lambda: path.open("rb"), kind[1], kind[2], options)]
    return [partial(_table, path, path.name, options, is_parquet=head.startswith(b"PAR1"))]


def files_in(folder: Path) -> list[Path]:
    """The members of an unpacked export, else open-mastr's CSV files, else all of the folder's tables."""
    files = sorted(file for file in folder.iterdir() if file.is_file())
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


def _table(path: Path, name: str, options: ReadingOptions, is_parquet: bool = False) -> list[ParsedTable]:
    sheets = read_sheets(path, options.wants)
    if is_parquet:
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
    found = ", ".join("".join(filter(str.isprintable, heading))[:30] for heading in header[:12])
    site = _("postcode (or latitude and longitude, or state)")
    message = _(
        "{name} lacks the column {missing}. Add it, or name yours with --column {column}=HEADING. "
        "Its headings are: {found}.",
        name=name,
        missing=joined([site if column == "postcode" else column for column in missing], ", "),
        column=missing[0],
        found=found,
    )
    return InputError(message, "columns")


def _zip_tasks(path: Path, options: ReadingOptions) -> list[Task]:
    """Nothing for a workbook, which is a ZIP too."""
    try:
        with zipfile.ZipFile(path) as archive:
            infos = sorted(archive.infolist(), key=lambda info: info.filename)
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise InputError(_("{path} is a truncated or damaged ZIP. Download it again.", path=path)) from error
    for info in infos:
        if info.file_size > min(xml.MOST_MEMBER_BYTES, MOST_COMPRESSION * info.compress_size + 2**20):
            raise InputError(
                _(
                    "{path}: {member} unpacks to {size:,} bytes. "
                    "The limits are {most_bytes:,} bytes and {factor} times its packed size.",
                    path=path,
                    member=info.filename,
                    size=info.file_size,
                    most_bytes=xml.MOST_MEMBER_BYTES,
                    factor=MOST_COMPRESSION,
                )
            )
    if any(info.filename in ("[Content_Types].xml", "mimetype") for info in infos):
        return []

    def opened(member: str) -> IO[bytes]:
        with zipfile.ZipFile(path) as archive:  # each thread needs its own; the member keeps it open
            return archive.open(member)

    members: list[Task] = [
        partial(
            _member, f"{path.name}/{info.filename}", partial(opened, info.filename), kind[1], kind[2], options
        )
        for info in infos
        if (kind := MEMBER.fullmatch(Path(info.filename).name))
    ]
    members = members or [
        partial(_packed_table, f"{path.name}/{info.filename}", partial(opened, info.filename), options)
        for info in infos
        if info.filename.lower().endswith(".csv") and not info.filename.startswith("__MACOSX")
    ]
    if not members:
        raise InputError(
            _("{path} holds neither EinheitenSolar nor EinheitenWind XML, nor a CSV file.", path=path)
        )
    return members


@contextmanager
def _failing_by_name(name: str) -> Iterator[None]:
    try:
        yield
    except (
        InputError,
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        OSError,
        RuntimeError,
        UnicodeError,
    ) as error:
        cause = error.message if isinstance(error, InputError) else str(error)
        raise InputError(
            _("{name} cannot be read: {cause}. Download it again.", name=name, cause=cause)
        ) from error


def _member(
    name: str, opened: Callable[[], IO[bytes]], table: str, kind: str, options: ReadingOptions
) -> list[ParsedTable]:
    is_eeg = table.lower() == "anlageneeg"
    tags = [
        tag for tag in vocabulary.xml_tags() if bool(EEG_TAGS.match(tag)) == is_eeg or tag == "EegMaStRNummer"
    ]
    with _failing_by_name(name), opened() as stream:
        cells = xml.read_records(stream, f"{'AnlageEeg' if is_eeg else 'Einheit'}{kind.title()}", tags)
    needed = ("EegMaStRNummer",) if is_eeg else ("Bruttoleistung", "Inbetriebnahmedatum")
    cells = cells[
        [column.name for column in cells if column.name in needed or column.null_count() < len(column)]
    ]
    return [parse(name, sheet_of(cells), options, "export", None if is_eeg else _technology(kind))]


def _packed_table(name: str, opened: Callable[[], IO[bytes]], options: ReadingOptions) -> list[ParsedTable]:
    with tempfile.TemporaryDirectory() as folder:
        with _failing_by_name(name), opened() as stream, Path(folder, "table.csv").open("wb") as file:
            shutil.copyfileobj(stream, file)
        return _table(Path(folder, "table.csv"), name, options)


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
