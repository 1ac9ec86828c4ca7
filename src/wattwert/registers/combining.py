"""Read any mix of registers into one plant table, in which each unit stands once."""

import hashlib
import os
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import cast

import polars as pl

from wattwert.errors import InputError, suggestion
from wattwert.files.frames import AnyFrame, as_polars, is_frame
from wattwert.files.headings import without_unit
from wattwert.files.row_limit import RowLimit
from wattwert.files.tables import sheet_of
from wattwert.files.text import plain_word
from wattwert.language import _, joined
from wattwert.registers import batteries, cleaning, sources
from wattwert.registers.cleaning import C, Sieve
from wattwert.registers.file_options import ReadingOptions
from wattwert.registers.parsing import STORAGE, ParsedTable, missing_columns, parse
from wattwert.registers.plant_table import SKIPPED
from wattwert.registers.register import InputFile, Register

EEG_COLUMNS = (
    "eeg_commissioned",
    "eeg_capacity_kw",
    "award_number",
    "site_quality_percent",
    "eeg_key",
    "claims_support",
)
Read = tuple[list[ParsedTable], list[InputFile], list[str]]  # with notes on what is missing or unread
EXPORTS = ("export", "open-mastr")
EXPECTED = {"pv": ("mounting",), "wind": ("hub_height_m", "rotor_diameter_m")}

UNIT_NUMBER = r"^SEE\d{12}$"


def read_plants(
    files: Sequence[Path | str] | Path | str | AnyFrame,
    *,
    columns: Mapping[str, str] | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    constants: Mapping[str, object] | None = None,
    crs: str | None = None,
    workers: int | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Register:
    """Read registers into one plant table. A file's format is recognised by its content.

    Args:
        files: Files or folders, or a data frame of Polars, pandas or Arrow.
        columns: The files' own headings by our column names, such as `{"capacity_kw": "Size"}`.
        date_order: `dmy` or `mdy`, where the dates leave it open.
        decimal: The decimal mark, `.` or `,`, where the numbers leave it open.
        constants: A value for each row that has none, by our column names, such as `{"technology": "wind"}`.
        crs: The coordinate system of eastings and northings, such as `EPSG:25832`. It needs the extra `grids`.
        workers: How many threads read at once. By default, one for each core.
        progress: Is called with the number of pieces read so far, and the number of all pieces.
    """
    options = ReadingOptions.of(columns or {}, date_order, decimal, constants or {}, crs)
    if is_frame(files):
        parts, inputs, notes = _read_frame(as_polars(files), options)
    else:
        names = [files] if isinstance(files, str | Path) else cast(Sequence[Path | str], files)
        if not names:
            raise InputError(_("Give at least one register file."))
        parts, inputs, notes = _read_files([Path(name) for name in names], options, workers, progress)
    _check_mapping(columns or {}, [heading for part in parts for heading in part.headings])
    return _combined(parts, inputs, notes)


def read_up_to(paths: list[Path], most_rows: int) -> Register:
    """As `read_plants`, but it stops with a `TooManyRowsError` as soon as the files have more rows in all."""
    return _combined(*_read_files(paths, ReadingOptions(limit=RowLimit(most_rows)), None, None))


def _read_frame(frame: pl.DataFrame, options: ReadingOptions) -> Read:
    part = parse("table", sheet_of(frame, options.wants), options)
    if missing_columns(part):
        raise sources.no_columns(_("The table"), part, frame.columns)
    return [part], [InputFile("table", part.format, None, len(frame))], []


def _read_files(
    paths: list[Path],
    options: ReadingOptions,
    workers: int | None,
    progress: Callable[[int, int], object] | None,
) -> Read:
    found = [sources.found_in(path, options) for path in paths]
    tasks = [(at, task) for at, one in enumerate(found) for task in one.tasks]
    parts_by_path: list[list[ParsedTable]] = [[] for _path in paths]
    pool = ThreadPoolExecutor(workers or os.cpu_count())
    try:
        hashes = pool.map(_sha256, paths)
        running = [(at, pool.submit(task)) for at, task in tasks]
        for done, (at, future) in enumerate(running, 1):
            parts_by_path[at] += future.result()
            if progress:
                progress(done, len(tasks))
        digests = list(hashes)
    finally:
        pool.shutdown(cancel_futures=True)

    all_parts, inputs = [], list[InputFile]()
    for path, parts, digest in zip(paths, parts_by_path, digests, strict=True):
        is_repeated = any(earlier.sha256 == digest for earlier in inputs)
        all_parts += [_as_repeated(part) if is_repeated else part for part in parts]
        format_name = next((part.format for part in parts if part.format != STORAGE), "export")
        inputs.append(InputFile(path.name, format_name, digest, sum(map(_rows, parts))))
    return all_parts, inputs, [note for one in found for note in one.notes]


def _check_mapping(columns: Mapping[str, str], headings: list[str]) -> None:
    known = {plain_word(spelt) for heading in headings for spelt in (heading, without_unit(heading))}
    for name, heading in columns.items():
        if plain_word(heading) not in known:
            message = _(
                "--column {name}={heading}: no file has that heading. {fix}",
                name=name,
                heading=heading,
                fix=suggestion(heading, headings),
            )
            raise InputError(message, "columns")


def _as_repeated(part: ParsedTable) -> ParsedTable:
    return replace(part, table=part.table.with_columns(repeated_file=True), warnings=[])


def _rows(part: ParsedTable) -> int:
    return len(part.table) + len(part.damaged) if part.holds_units else 0


def _sha256(path: Path) -> str:
    """Of a file, or of a folder's register files one after the other."""
    digest = hashlib.sha256()
    for file in sources.files_in(path) if path.is_dir() else [path]:
        with file.open("rb") as stream:
            hashlib.file_digest(stream, lambda: digest)
    return digest.hexdigest()


def _combined(parts: list[ParsedTable], inputs: list[InputFile], notes: list[str]) -> Register:
    units = [part for part in parts if part.holds_units]
    if not units:
        raise InputError(
            _("{file} holds only EEG records. Give the table of units with it.", file=inputs[0].name)
        )
    table = pl.concat([part.table for part in units], how="diagonal_relaxed")
    sieve = Sieve(
        table.with_columns(pl.lit(None, pl.String).alias(c) for c in ("id", "flags") if c not in table)
    )
    del table
    sieve.skip(C("repeated_file"), "duplicate", "the same file was given twice")
    has_repeats = _has_repeats(sieve.table["id"])
    drop_stale_entries(sieve, has_repeats)
    stored = batteries.batteries_of(sieve.table, [part.table for part in parts if part.format == STORAGE])
    cleaning.drop_out_of_scope(sieve)
    unknown = _unknown_labels(sieve.table)
    if records := [part.table for part in parts if part.is_eeg_table]:
        _join_eeg_records(sieve, pl.concat(records, how="diagonal_relaxed"))
    elif "eeg_id" in sieve.table and "eeg_commissioned" not in sieve.table and inputs[0].format in EXPORTS:
        notes.append(
            _(
                "No file of EEG records (AnlagenEegSolar, AnlagenEegWind) was given, so awards and EEG dates are missing."
            )
        )
    cleaning.check_values(sieve)
    if has_repeats:
        drop_repeated_rows(sieve)
    _share_eeg_size(sieve)
    batteries.link(sieve, stored)

    damaged = [
        (part.table["source_file"].first(), line, None, "damaged row", cause)
        for part in units
        for line, cause in part.damaged
    ]
    skipped = pl.concat([*sieve.skipped, pl.DataFrame(damaged, SKIPPED, orient="row")]).sort("file", "row")
    plants = cleaning.plant_table(sieve.table)
    warnings = [*notes, *(text for part in parts for text in part.warnings), *unknown]
    if any(file.format not in ("table", "result") for file in inputs):
        warnings += _empty_columns(plants)
    return Register(plants, skipped, sum(file.rows for file in inputs), tuple(inputs), tuple(warnings))


def _join_eeg_records(sieve: Sieve, records: pl.DataFrame) -> None:
    """A unit without its record keeps its own date and size."""
    if "eeg_id" not in sieve.table:
        return
    shared = [name for name in EEG_COLUMNS if name in records]
    if "updated" in records and records["eeg_id"].hash().n_unique() < len(records):
        records = records.sort("updated", descending=True, nulls_last=True, maintain_order=True)
    records = records.select("eeg_id", *shared, has_record=True).unique(
        "eeg_id", keep="first", maintain_order=True
    )
    table = sieve.table.join(records, on="eeg_id", how="left", maintain_order="left")
    sieve.table = table.with_columns(
        C(name).fill_null(C(f"{name}_right")) for name in shared if f"{name}_right" in table
    )
    lacks = C("has_record").is_null() & C("eeg_id").is_not_null()
    sieve.flag(
        lacks & C("eeg_commissioned").is_null() if "eeg_commissioned" in table else lacks,
        "eeg_record_missing",
    )


def _share_eeg_size(sieve: Sieve) -> None:
    """The units of one EEG plant are paid by its size: the stated one, or at least their sum."""
    if not (
        keys := [name for name in ("eeg_id", "eeg_key") if name in sieve.table and sieve.table[name].count()]
    ):
        return
    plant = C(keys[0])
    total = pl.when(plant.is_not_null()).then(C("capacity_kw").sum().over(plant).round(6))
    sieve.table = sieve.table.with_columns(units_kw=total)
    sieve.flag(
        C("eeg_capacity_kw") > 500 * C("units_kw"), "eeg_capacity_kw_implausible", eeg_capacity_kw=None
    )
    stated = ["eeg_capacity_kw"] if "eeg_capacity_kw" in sieve.table else []
    sieve.table = sieve.table.with_columns(eeg_capacity_kw=pl.max_horizontal("units_kw", *stated))


def _unknown_labels(table: pl.DataFrame) -> list[str]:
    notes: list[str] = []
    for name in cleaning.CODED:
        if f"bad_{name}" in table and (labels := Counter(table[f"bad_{name}"].drop_nulls())):
            listed = [
                _("{label!r} ({rows:,} rows)", label=label[:40], rows=rows)
                for label, rows in labels.most_common(5)
            ]
            notes.append(
                _("Unknown labels for {column}: {labels}.", column=name, labels=joined(listed, ", "))
            )
    return notes


def _empty_columns(plants: pl.DataFrame) -> list[str]:
    """A renamed tag or label shows as a column without any value."""
    return [
        _(
            "No {technology} plant has a value for {column}, so it is assumed. "
            "The file may lack it or name it otherwise.",
            technology=technology,
            column=name,
        )
        for technology, names in EXPECTED.items()
        for name in names
        if len(values := plants[name].filter(plants["technology"] == technology)) and values.is_null().all()
    ]


# Each plant once, in its latest entry.


def drop_stale_entries(sieve: Sieve, has_repeats: bool) -> None:
    """This comes before all other checks, so that a newer entry wins even where it is itself skipped."""
    ids = sieve.table["id"]
    if ids.str.starts_with("SME").any() and ids.str.starts_with("SEE").any():
        sieve.skip(
            C("id").str.starts_with("SME"), "duplicate", "a migrated record beside the register's own units"
        )
    if "year" in sieve.table or ("eeg_key" in sieve.table and sieve.table["id"].has_nulls()):
        _drop_earlier_lists(sieve)
    if has_repeats:
        age = -C("updated").cast(pl.Int64).fill_null(0) if "updated" in sieve.table else pl.lit(0, pl.Int64)
        rank = age * 2**32 + pl.int_range(pl.len())
        sieve.table = sieve.table.with_columns(rank=rank)
        outdated = C("id").str.contains(UNIT_NUMBER) & (C("rank") > C("rank").min().over("id"))
        sieve.skip(outdated, "duplicate", "this unit number stands in another row too")
        sieve.table = sieve.table.drop("rank")


def _drop_earlier_lists(sieve: Sieve) -> None:
    """Grid operators list their plants again each year. Within one list, a key may stand for several plants."""
    table = sieve.table
    keys = [name for name in ("id", "eeg_key", "eeg_id") if name in table]
    year = C("year").fill_null(0) if "year" in table else pl.lit(0)
    files = table["source_file"].unique(maintain_order=True)
    order = C("source_file").replace_strict(files, range(len(files)), return_dtype=pl.Int64)
    sieve.table = table.with_columns(
        plant=pl.coalesce(keys), edition=year * len(files) + order * C("id").is_null()
    )
    is_earlier = C("plant").is_not_null() & (C("edition") < C("edition").max().over("plant"))
    sieve.skip(is_earlier, "duplicate", "this plant stands in a later year or list too")
    sieve.table = sieve.table.drop("plant", "edition")


def drop_repeated_rows(sieve: Sieve) -> None:
    """Ids other than unit numbers count twice, unless the whole row repeats."""
    if _has_repeats(sieve.table["id"]):
        content = pl.struct(name for name in sieve.table.columns if name not in ("source_file", "source_row"))
        sieve.skip(
            C("id").is_not_null() & ~content.is_first_distinct(), "duplicate", "an earlier row is the same"
        )
        sieve.flag(C("id").is_not_null() & C("id").is_duplicated(), "repeated_id")


def _has_repeats(ids: pl.Series) -> bool:
    return ids.drop_nulls().hash().n_unique() < ids.count()
