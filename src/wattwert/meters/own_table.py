"""The user's own table of yearly readings: id, year, metered_kwh, and optionally paid_eur."""

from collections.abc import Callable, Iterable
from datetime import date

import polars as pl

from wattwert.errors import InputError
from wattwert.files import headings, values
from wattwert.files.headings import listed
from wattwert.files.tables import TextColumns
from wattwert.files.text import plain_word
from wattwert.language import _
from wattwert.meters.readings import FileSums, Readings, count_small, hashed
from wattwert.registers import vocabulary
from wattwert.registers.parsing import SAY_THE_MARK

C = pl.col
WORDS = {
    "year": ("year", "jahr"),
    "metered_kwh": ("metered", "menge", "ertrag", "erzeugung", "strommenge", "gemessen", "einspeisung"),
    "paid_eur": ("paid", "verguetung", "zahlung", "eegzahlung"),
}
UNITS = {"metered_kwh": headings.ENERGY, "paid_eur": headings.MONEY}
NAMES_A_PLANT = ("id", "eeg_id", "eeg_key")
FIRST_YEAR, LAST_YEAR = 1991, 2100


def column_of(heading: str) -> str | None:
    """An amount needs its unit in the heading."""
    word = plain_word(headings.without_unit(heading[:200])) or plain_word(heading)
    for name, words in WORDS.items():
        if word in words and (name not in UNITS or headings.stated_unit(heading, UNITS[name])):
            return name
    meant = vocabulary.meaning(heading[:200], "table", {})
    return meant.column if meant and meant.column in NAMES_A_PLANT else None


def wants(heading: str) -> bool:
    return column_of(heading) is not None


def has_readings(header: Iterable[str]) -> bool:
    return "metered_kwh" in map(column_of, header)


def readings_of(
    name: str, sheet: TextColumns, year_of_file: Callable[[], int], decimal: str | None
) -> Readings:
    """A row without a reading is counted in a note. Anything else that cannot be read is refused."""
    heading_of = _headings(name, sheet)
    cells = pl.DataFrame({column: sheet.cells[heading] for column, heading in heading_of.items()})
    cells = cells.with_columns(
        pl.selectors.string().str.strip_chars().replace(values.EMPTY, None), line=sheet.rows
    )
    proven = {
        mark
        for column in UNITS
        if cells.schema.get(column) == pl.String
        for mark in values.decimal_marks(cells[column])
    }
    typed = {}
    for column in [one for one in WORDS if one in cells]:
        raw, units = cells[column].alias(heading_of[column]), UNITS.get(column, {})
        try:
            number = (
                raw.cast(pl.Float64).fill_nan(None)
                if raw.dtype.is_numeric()
                else _numbers(raw, decimal, sheet.usual_decimal, proven)
            )
        except InputError as error:
            raise error.at(name) from None
        _refuse(
            name,
            cells,
            raw.is_not_null() & number.is_null() & (not raw.dtype.is_numeric()),
            _("{column} is not a number.", column=column),
        )
        typed[column] = number * headings.unit_size(raw.name, units)
    rows = cells.with_columns(**typed).select(
        "line",
        id=pl.coalesce(C(column).cast(pl.String) for column in NAMES_A_PLANT if column in cells),
        year=C("year") if "year" in cells else pl.lit(float(year_of_file())),
        energy_kwh="metered_kwh",
        paid_eur=C("paid_eur") if "paid_eur" in cells else pl.lit(None, pl.Float64),
    )
    read = _checked(name, rows.filter(C("energy_kwh").is_not_null()))
    notes: list[str] = []
    if left_out := len(rows) - len(read):
        notes.append(
            _(
                "{name}: {rows:,} rows are empty or repeat an earlier one, and were left out.",
                name=name,
                rows=left_out,
            )
        )
    if (read["year"] >= date.today().year).any():
        notes.append(_("{name}: readings of a year that is not over are left out.", name=name))
        read = read.filter(C("year") < date.today().year)
    if unused := [heading[:60] for heading in sheet.header if heading and heading not in heading_of.values()]:
        notes.append(
            _(
                "{name}: as meter readings, these columns are not used: {unused}.",
                name=name,
                unused=", ".join(unused[:100]),
            )
        )
    table = read.select(C("year").cast(pl.Int16), "energy_kwh", "paid_eur", id=hashed(C("id")))
    return Readings(
        table, tuple(_file_sums(name, one) for one in read.sort("year").partition_by("year")), tuple(notes)
    )


def _numbers(raw: pl.Series, decimal: str | None, usual: str | None, proven: set[str]) -> pl.Series:
    text = raw.cast(pl.String)
    return values.numbers(text, decimal, values.likely_marks(text, usual, proven), SAY_THE_MARK)


def _headings(name: str, sheet: TextColumns) -> dict[str, str]:
    sheet.refuse_damage(name)
    found: dict[str, str] = {}
    for heading in sheet.cells.columns:
        if (column := column_of(heading) or "") in found and column not in NAMES_A_PLANT:
            message = _(
                "{name}: {first!r} and {second!r} both mean {column}. Keep one.",
                name=name,
                first=found[column],
                second=heading,
                column=column,
            )
            raise InputError(message, "metered")
        found.setdefault(column, heading)
    if "metered_kwh" not in found or found.keys().isdisjoint(NAMES_A_PLANT):
        message = _(
            "{name} is neither the grid operators' accounts nor a table with the columns id, year and metered_kwh. "
            "Its headings are: {found}.",
            name=name,
            found=listed(sheet.header),
        )
        raise InputError(message, "metered")
    return found


def _checked(name: str, rows: pl.DataFrame) -> pl.DataFrame:
    is_year = rows["year"].is_between(FIRST_YEAR, LAST_YEAR) & (rows["year"] % 1 == 0)
    _refuse(name, rows, rows["id"].is_null(), _("The id is empty. Fill it in."))
    _refuse(name, rows, ~is_year.fill_null(False), _("Give the year in four digits."))
    _refuse(name, rows, ~rows["energy_kwh"].is_between(0, 1e12), _("Give the year's kWh, from zero up."))
    _refuse(
        name,
        rows,
        ~rows["paid_eur"].is_between(-1e12, 1e12),
        _("{column} is not a number.", column="paid_eur"),
    )
    rows = rows.unique(["id", "year", "energy_kwh", "paid_eur"], keep="first", maintain_order=True)
    is_repeated = ~rows.select(pl.struct("id", "year").is_first_distinct()).to_series()
    _refuse(name, rows, is_repeated, _("An earlier row has the same id and year. Add them up, or keep one."))
    return rows


def _refuse(name: str, rows: pl.DataFrame, is_wrong: pl.Series, fix: str) -> None:
    if (at := is_wrong.arg_true()).len():
        raise InputError(fix, "metered").at(_("{path}, row {row}", path=name, row=rows["line"][at[0]]))


def _file_sums(name: str, rows: pl.DataFrame) -> FileSums:
    kwh, paid = float(rows["energy_kwh"].sum()), rows["paid_eur"]
    return FileSums(
        name=name,
        year=int(rows["year"][0]),
        rows=len(rows),
        small_plants=count_small(rows["energy_kwh"]),
        all_kwh=kwh,
        feed_in_kwh=kwh,
        pv_feed_in_kwh=None,
        wind_feed_in_kwh=None,
        generation_kwh=kwh,
        paid_eur=float(paid.sum()) if paid.count() else None,
    )
