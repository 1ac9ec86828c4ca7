"""From a sheet of any format to typed columns under our names. Nothing is judged here, and no row is dropped."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import polars as pl

from wattwert.errors import InputError
from wattwert.files import values
from wattwert.files.tables import Sheet
from wattwert.language import _
from wattwert.registers import vocabulary
from wattwert.registers.table import SCHEMA
from wattwert.registers.vocabulary import HeadingMeaning

EMPTY = [
    "",
    "-",
    "--",
    "–",
    "n/a",
    "N/A",
    "NA",
    "#N/A",
    "#NV",
    "NULL",
    "null",
    "None",
    "NaN",
    "nan",
    "k.A.",
    "k. A.",
]
DATES = ("commissioned", "decommissioned", "eeg_commissioned", "registered", "updated")
UNITS = {
    "kw": "kWp?",
    "kwh": "kWh",
    "m": "m",
    "deg": "°",
    "percent": "%",
}  # a cell may repeat its column's unit
SITE_COLUMNS = ("postcode", "latitude", "state")
MACHINE_WRITTEN = ("export", "open-mastr", "opsd")


@dataclass(frozen=True)
class ReadingOptions:
    """What the user says about the files, as `read_plants` takes it."""

    columns: Mapping[str, HeadingMeaning] = field(default_factory=dict)
    date_order: str | None = None
    decimal: str | None = None

    def wants(self, heading: str) -> bool:
        return vocabulary.meaning(heading, "", self.columns) is not None


@dataclass(frozen=True)
class ParsedTable:
    """Units, or the EEG records that belong to units. A cell that could not be read is kept as `bad_<column>`."""

    table: pl.DataFrame
    format: str
    damaged: list[tuple[int, str]]
    warnings: list[str]

    @property
    def is_eeg_table(self) -> bool:
        return "eeg_id" in self.table and "capacity_kw" not in self.table and "id" not in self.table


def parse(
    name: str, sheet: Sheet, options: ReadingOptions, format_name: str = "", technology: str | None = None
) -> ParsedTable:
    """`technology` is what the table's name implies, for rows that do not say."""
    format_name = format_name or vocabulary.format_of(sheet.header)
    meant = {
        heading: meaning
        for heading in sheet.cells.columns
        if (meaning := vocabulary.meaning(heading, format_name, options.columns))
    }
    cells = sheet.cells.select(_cleaned(sheet.cells[heading], meant[heading].column) for heading in meant)
    try:
        columns = _typed_columns(cells, meant, options, format_name, sheet.usual_decimal)
    except InputError as error:
        raise error.at(name) from None

    table = pl.DataFrame({"source_row": sheet.rows, **columns})
    table = table.with_columns(source_file=pl.lit(name, SCHEMA["source_file"]))
    if technology:
        implied = pl.lit(technology, pl.Categorical)
        table = table.with_columns(
            technology=pl.coalesce("technology", implied) if "technology" in table else implied
        )
    if format_name == "result" and {"flags", "tariff_eur_per_kwh"} <= set(table.columns):
        table = table.with_columns(
            pl.when(pl.col("flags").str.contains("own_tariff")).then("tariff_eur_per_kwh")
        )
    part = ParsedTable(table, format_name, sheet.damaged, [])
    unused = ", ".join([h for h in sheet.header if h and h not in meant and h not in SCHEMA][:12])
    if unused and format_name == "table":
        part.warnings.append(
            _(
                "{name}: these columns are not used: {unused}. Map one with --column.",
                name=name,
                unused=unused,
            )
        )
    return part


def _typed_columns(
    cells: pl.DataFrame,
    meant: Mapping[str, HeadingMeaning],
    options: ReadingOptions,
    format_name: str,
    usual_decimal: str | None,
) -> dict[str, pl.Series]:
    """Our columns. Where several headings mean the same column, each fills the gaps of those before it."""
    texts = [column for column in cells if column.dtype == pl.String]
    order = options.date_order or values.date_order(
        text for text in texts if meant[text.name].column in DATES
    )
    is_machine_written = format_name in MACHINE_WRITTEN and usual_decimal == "."
    decimal = options.decimal or ("." if is_machine_written else None)
    numeric = [text for text in texts if _is_number(meant[text.name].column)]
    proven = set() if decimal else {mark for text in numeric for mark in values.decimal_marks(text)}

    columns: dict[str, pl.Series] = {}
    for heading in sorted(meant, key=lambda heading: meant[heading].rank):
        column, raw = meant[heading].column, cells[heading]
        likely = proven or (_usual_mark(raw, usual_decimal) if _is_number(column) else set())
        typed = _typed(raw, meant[heading], format_name, order, decimal, likely)
        found = {column: typed}
        if typed.null_count() > raw.null_count():
            found[f"bad_{column}"] = raw.cast(pl.String).set(typed.is_not_null(), None)
        for key, new in found.items():
            columns[key] = columns[key].fill_null(new) if key in columns else new
    return columns


def missing_columns(part: ParsedTable) -> list[str]:
    """The required columns that the table lacks. `postcode` stands for any of the site's columns."""
    missing = [name for name in ("technology", "capacity_kw", "commissioned") if name not in part.table]
    has_site = any(name in part.table for name in SITE_COLUMNS)
    return missing if has_site else [*missing, "postcode"]


def _is_number(column: str) -> bool:
    return column in SCHEMA and SCHEMA[column].is_numeric()


def _usual_mark(raw: pl.Series, usual: str | None) -> set[str]:
    """The separator vouches for its own decimal mark, but not for a thousands mark."""
    if (
        usual is None
        or raw.dtype != pl.String
        or raw.str.contains("," if usual == "." else ".", literal=True).any()
    ):
        return set()
    return {usual}


def _cleaned(raw: pl.Series, column: str) -> pl.Expr:
    """Numbers and dates that are typed already stay so. All else becomes trimmed text."""
    if _is_number(column) and raw.dtype.is_numeric():
        number = raw.cast(pl.Float64)
        return pl.lit(number.fill_nan(None) if number.is_nan().any() else number)
    if column in DATES and raw.dtype in (pl.Date, pl.Datetime):
        return pl.lit(raw).cast(pl.Date)
    if vocabulary.codes(column, "") and raw.dtype == pl.Categorical:
        return pl.when(~pl.lit(raw).is_in(EMPTY)).then(pl.lit(raw))
    if raw.dtype.is_nested() or raw.dtype in (pl.Binary, pl.Object):
        raise InputError(
            _("The column {column} holds neither text nor numbers. Store it as text.", column=raw.name)
        )
    text = raw.cast(pl.String).str.strip_chars()
    empty = text.is_in(EMPTY)
    if raw.dtype == pl.String and text.str.len_bytes().equals(raw.str.len_bytes()) and not empty.any():
        return pl.lit(raw)  # no copy of a clean column
    return pl.when(~empty).then(text).alias(raw.name)


def _typed(
    raw: pl.Series, meant: HeadingMeaning, format_name: str, order: str, decimal: str | None, likely: set[str]
) -> pl.Series:
    column = meant.column
    if _is_number(column):
        number = raw
        if raw.dtype == pl.String:
            unit = (
                UNITS.get(column.rpartition("_")[2]) if meant.factor == 1 and "_per_" not in column else None
            )
            number = values.numbers(raw.str.replace(rf"\s*{unit}$", "") if unit else raw, decimal, likely)
        return number if meant.factor == 1 else (number * meant.factor).round(9)
    if column in DATES:
        return values.dates(raw, order) if raw.dtype == pl.String else raw
    if vocabulary.codes(column, format_name):
        labels = raw.drop_nulls().unique()
        meanings = pl.Series(
            [vocabulary.decode(column, format_name, label.strip()) for label in labels], dtype=pl.String
        )
        return raw.replace_strict(
            labels, meanings.cast(pl.Categorical), default=None, return_dtype=pl.Categorical
        )
    if column == "postcode" and not raw.str.contains(r"^[0-9]{5}$").all():
        # Four digits have lost their leading zero. Three were cut short, and must not be padded.
        digits = raw.str.replace(r"^(\d\d?)[., ](\d{3})$", "$1$2")  # a spreadsheet's thousands mark
        return digits.str.extract(r"^(?:DE?-|')?([0-9]{4,5})(?:[.,]0+| \D.*)?$").str.zfill(5)
    return raw
