"""From a sheet of any format to typed columns under our names. Nothing is judged here, and no row is dropped."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import polars as pl

from wattwert.errors import InputError
from wattwert.files import dates, values
from wattwert.files.frames import by_label
from wattwert.files.tables import TextColumns
from wattwert.language import _
from wattwert.registers import interpreting, vocabulary
from wattwert.registers.coordinates import with_degrees
from wattwert.registers.file_options import ReadingOptions
from wattwert.registers.interpreting import SITE_COLUMNS
from wattwert.registers.plant_table import SCHEMA
from wattwert.registers.vocabulary import HeadingMeaning

DATES = ("commissioned", "decommissioned", "eeg_commissioned", "registered", "updated", "paused_since")
COORDINATES = ("latitude", "longitude", "easting", "northing")
KEY_DIGITS = {"municipality": 8, "district": 5}
OTHER_NUMBERS = ("easting", "northing", "modules", "year")
MACHINE_WRITTEN = ("export", "open-mastr", "opsd")
STORAGE = "storage"  # the format of the export's tables of batteries
SAY_THE_MARK = _("Write it without thousands marks, or say which with --decimal . or --decimal ,")


@dataclass(frozen=True)
class ParsedTable:
    """Units, or the EEG records that belong to units. A cell that could not be read is kept as `bad_<column>`."""

    table: pl.DataFrame
    format: str
    damaged: list[tuple[int, str]]
    warnings: list[str]
    headings: list[str] = field(default_factory=list)

    @property
    def holds_units(self) -> bool:
        return not self.is_eeg_table and self.format != STORAGE

    @property
    def is_eeg_table(self) -> bool:
        return "eeg_id" in self.table and "capacity_kw" not in self.table and "id" not in self.table


def parse(
    name: str,
    sheet: TextColumns,
    options: ReadingOptions,
    format_name: str = "",
    technology: str | None = None,
) -> ParsedTable:
    """`technology` is what the table's name implies, for rows that do not say."""
    format_name = format_name or vocabulary.format_of(sheet.header)
    meant = interpreting.meanings(sheet, format_name, options)
    cells = sheet.cells.select(_cleaned(sheet.cells[heading], meant[heading].column) for heading in meant)
    try:
        columns, stated = _typed_columns(cells, meant, options, format_name, sheet.usual_decimal)
    except InputError as error:
        raise error.at(name) from None

    table = pl.DataFrame({"source_row": sheet.rows, **columns})
    table = table.with_columns(source_file=pl.lit(name, SCHEMA["source_file"]))
    if options.constants and "capacity_kw" in {*table.columns, *options.constants} and format_name != STORAGE:
        table = _with_constants(interpreting.with_total_marked(table), options)
    if technology:
        implied = pl.lit(technology, pl.Categorical)
        table = table.with_columns(
            technology=pl.coalesce("technology", implied) if "technology" in table else implied
        )
    if format_name == "result" and {"flags", "tariff_eur_per_kwh"} <= set(table.columns):
        table = table.with_columns(
            pl.when(pl.col("flags").str.contains("own_tariff")).then("tariff_eur_per_kwh")
        )
    table, of_coordinates = with_degrees(name, table, options.crs)
    table, of_azimuth = interpreting.with_compass_azimuth(name, table)
    notes = [
        *sheet.notes,
        *interpreting.check_count(name, table, meant),
        *of_coordinates,
        *of_azimuth,
        *interpreting.decisions(name, sheet, meant, format_name, stated),
    ]
    return ParsedTable(table, format_name, sheet.damaged, notes, sheet.header)


def _with_constants(table: pl.DataFrame, options: ReadingOptions) -> pl.DataFrame:
    """A constant is read like a cell, and fills the rows that have no value of their own."""
    meant = {name: found for name in options.constants if (found := vocabulary.meaning(name, "", {}))}
    typed, _stated = _typed_columns(
        pl.DataFrame({name: [text] for name, text in options.constants.items()}), meant, options, "", "."
    )
    for name, one in meant.items():
        if (value := typed[one.column])[0] is None:
            message = _(
                "--constant {name}={value} cannot be read. Write it as in a cell.",
                name=name,
                value=options.constants[name],
            )
            raise InputError(message, "constants")
        filled = value.new_from_index(0, len(table))
        if one.column in table:
            is_given = (
                table[f"bad_{one.column}"].is_not_null()
                if f"bad_{one.column}" in table
                else pl.Series([False])
            )
            filled = table[one.column].fill_null(filled).zip_with(~is_given, table[one.column])
        table = table.with_columns(filled.alias(one.column))
    return table


def _typed_columns(
    cells: pl.DataFrame,
    meant: Mapping[str, HeadingMeaning],
    options: ReadingOptions,
    format_name: str,
    usual_decimal: str | None,
) -> tuple[dict[str, pl.Series], dict[str, pl.Series]]:
    """Our columns, and by heading the factors of the units that its cells state, which win over the heading's.

    Where several headings mean the same column, each fills the gaps of those before it.
    """
    written, (cells, stated) = cells, _without_units(cells, meant)
    texts = [column for column in cells if column.dtype == pl.String]
    order = options.date_order or dates.date_order(
        text for text in texts if meant[text.name].column in DATES and format_name not in ("export", STORAGE)
    )
    is_machine_written = format_name in MACHINE_WRITTEN and usual_decimal == "."
    decimal = options.decimal or ("." if is_machine_written else None)
    # Coordinates come from a map tool with its own decimal mark, so they say nothing about the other columns.
    numeric = [
        text for text in texts if _is_number(column := meant[text.name].column) and column not in COORDINATES
    ]
    proven = set() if decimal else {mark for text in numeric for mark in values.decimal_marks(text)}

    columns: dict[str, pl.Series] = {}
    for heading in sorted(meant, key=lambda heading: meant[heading].rank):
        column, raw = meant[heading].column, cells[heading]
        is_number_as_text = _is_number(column) and raw.dtype == pl.String and not decimal
        likely = values.likely_marks(raw, usual_decimal, proven) if is_number_as_text else set()
        typed = _typed(raw, meant[heading], format_name, order, decimal, likely)
        if heading in stated:
            typed = (typed * stated[heading].fill_null(meant[heading].factor)).round(9)
        elif meant[heading].factor != 1:
            typed = (typed * meant[heading].factor).round(9)
        found = {column: typed}
        if column in ("commissioned", "decommissioned") and typed.null_count() > raw.null_count():
            middle = dates.middles(raw.set(typed.is_not_null(), None))
            found = {column: (typed := typed.fill_null(middle)), f"rough_{column}": middle}
        if typed.null_count() > raw.null_count():
            found[f"bad_{column}"] = written[heading].cast(pl.String).set(typed.is_not_null(), None)
        is_open = (
            columns[column].is_null() if column in columns else None
        )  # an earlier heading's value stands
        for key, new in found.items():
            new = new if is_open is None else new.zip_with(is_open, new.clear(len(new)))
            columns[key] = columns[key].fill_null(new) if key in columns else new
    if "bad_technology" in columns:
        columns["bad_technology"] = columns["bad_technology"].set(columns["technology"].is_not_null(), None)
    return columns, stated


def _without_units(
    cells: pl.DataFrame, meant: Mapping[str, HeadingMeaning]
) -> tuple[pl.DataFrame, dict[str, pl.Series]]:
    """An azimuth takes no words, since 30° West counts from the south and 270° West from the north."""
    stated = {}
    for text in cells.select(pl.selectors.string()):
        column = meant[text.name].column
        if units := vocabulary.cell_units(column):
            numbers, factors = values.split(text, units, with_words=column != "azimuth_deg")
            if factors.count():
                cells, stated[text.name] = cells.with_columns(numbers), factors
    return cells, stated


def missing_columns(part: ParsedTable) -> list[str]:
    """The required columns that the table lacks. `postcode` stands for any of the site's columns."""
    missing = [name for name in ("technology", "capacity_kw", "commissioned") if name not in part.table]
    has_site = any(name in part.table for name in SITE_COLUMNS)
    return missing if has_site else [*missing, "postcode"]


def _is_number(column: str) -> bool:
    return column in OTHER_NUMBERS or (column in SCHEMA and SCHEMA[column].is_numeric())


def _cleaned(raw: pl.Series, column: str) -> pl.Expr:
    """Numbers and dates that are typed already stay so. All else becomes trimmed text."""
    if _is_number(column) and raw.dtype.is_numeric():
        number = raw.cast(pl.Float64)
        return pl.lit(number.fill_nan(None) if number.is_nan().any() else number)
    if column in DATES and raw.dtype in (pl.Date, pl.Datetime):
        return pl.lit(dates.german_days(raw))
    if column in KEY_DIGITS and raw.dtype == pl.Categorical:
        return pl.lit(raw)
    if vocabulary.codes(column, "") and raw.dtype == pl.Categorical:
        return pl.when(~pl.lit(raw).is_in(values.EMPTY)).then(pl.lit(raw))
    if raw.dtype.is_nested() or raw.dtype in (pl.Binary, pl.Object):
        raise InputError(
            _("The column {column} holds neither text nor numbers. Store it as text.", column=raw.name)
        )
    text = raw.cast(pl.String).str.strip_chars()
    empty = text.is_in(values.EMPTY)
    if raw.dtype == pl.String and text.str.len_bytes().equals(raw.str.len_bytes()) and not empty.any():
        return pl.lit(raw)  # no copy of a clean column
    return pl.when(~empty).then(text).alias(raw.name)


def _typed(
    raw: pl.Series, meant: HeadingMeaning, format_name: str, order: str, decimal: str | None, likely: set[str]
) -> pl.Series:
    column = meant.column
    if _is_number(column):
        return values.numbers(raw, decimal, likely, SAY_THE_MARK) if raw.dtype == pl.String else raw
    if column in DATES:
        return dates.dates(raw, order) if raw.dtype == pl.String else raw
    if column in KEY_DIGITS:
        return by_label(raw, lambda label: _official_key(label, KEY_DIGITS[column]), pl.Categorical)
    if vocabulary.codes(column, format_name):
        return by_label(
            raw, lambda label: vocabulary.decode(column, format_name, label.strip()), pl.Categorical
        )
    if column == "postcode" and not raw.str.contains(r"^[0-9]{5}$").all():
        # Four digits have lost their leading zero. Three were cut short, and must not be padded.
        digits = raw.str.replace(r"^(\d\d?)[., ](\d{3})$", "$1$2")  # a spreadsheet's thousands mark
        return digits.str.extract(r"^(?:DE?-|')?([0-9]{4,5})(?:[.,]0+| \D.*)?$").str.zfill(5)
    return raw


def _official_key(label: str, digits: int) -> str | None:
    """A spreadsheet drops the leading zero. A regional key of 10 or 12 digits has more in its middle.

    >>> _official_key("8118012.0", 8), _official_key("073360008087", 8), _official_key("Kassel", 8)
    ('08118012', '07336087', None)
    """
    key = re.sub(r"[.,]0+$|[ '.]", "", label)
    key = key.zfill(len(key) + len(key) % 2 if digits == 8 else len(key) + (len(key) == 4))
    if digits == 8 and len(key) in (10, 12):
        key = key[:5] + key[-3:]
    return (
        key if len(key) == digits and key.isascii() and key.isdecimal() and 1 <= int(key[:2]) <= 16 else None
    )
