"""Read a user's table, hold it against the bundled one of its name, and merge or replace."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path

import polars as pl

from wattwert.data.schema import ANNOTATIONS, LIMITS, OUTLOOK_RATIOS, REPLACEABLE, table_files
from wattwert.errors import InputError, suggestion
from wattwert.files.dates import dates
from wattwert.files.tables import read_whole
from wattwert.files.values import decimal_marks, numbers
from wattwert.language import _, joined

USER = "user"
MERGED_BY = {"power_curves": "turbine_type", "eeg_rules": "rule"}
WHOLE_NUMBERS = ("year", "from_year", "price_year", "trigger_hours")
FREE_TEXT = ("turbine_type", "act", *ANNOTATIONS)
TRUTH = dict.fromkeys(("true", "wahr", "yes", "ja", "1"), True) | dict.fromkeys(
    ("false", "falsch", "no", "nein", "0"), False
)
NEW_SITE = {"wind_interpolated": False, "elevation_m": 0.0, "turbines_mw_km2": 0.0}


@dataclass(frozen=True)
class OwnTable:
    name: str
    sha256: str
    path: Path = field(compare=False)
    given: pl.DataFrame = field(compare=False)
    table: pl.DataFrame = field(compare=False)


@dataclass(frozen=True)
class _UserFile:
    """The cells as text, and the line of the file on which each row stands."""

    path: Path
    cells: pl.DataFrame
    lines: pl.Series

    def refuse(self, wrong: pl.Series, problem: str, cells: pl.Series | None = None) -> None:
        """Stop at the first wrong row, naming its value in `cells`."""
        if (at := wrong.arg_true()).len():
            place = _("{path}, row {row}", path=self.path, row=self.lines[at[0]])
            cell = "" if cells is None else f"{cells.name} = {cells[at[0]][:60]!r}."
            raise InputError(joined([cell, problem]), "data").at(place)

    @cached_property
    def decimal_marks(self) -> set[str]:
        return {mark for column in self.cells for mark in decimal_marks(column)}

    def read(self, column: str, reader: Callable[[pl.Series], pl.Series]) -> pl.Series:
        """A column as numbers or dates. The reader's errors get the file's name."""
        try:
            return reader(self.cells[column]).alias(column)
        except InputError as error:
            raise error.at(self.path, "data") from None

    def refuse_cell(self, wrong: pl.Series, column: str, fix: str) -> None:
        self.refuse(wrong & self.cells[column].is_not_null(), fix, self.cells[column])


def read_folder(folder: Path, bundled: Callable[[str], pl.DataFrame]) -> tuple[OwnTable, ...]:
    if not (files := table_files(folder)):
        raise InputError(
            _("{folder} holds no table. Start with: wattwert tables NAME --out {folder}", folder=folder),
            "data",
        )
    return tuple(_own(name, path, bundled(name)) for name, path in files.items())


def _own(name: str, path: Path, bundled: pl.DataFrame) -> OwnTable:
    file = _read(path)
    lacking = {
        column: value for column, value in REPLACEABLE[name].added.items() if column not in file.cells.columns
    }
    needed = (
        ["postcode"]
        if name == "sites"
        else [each for each in bundled.columns if each not in (*ANNOTATIONS, *lacking)]
    )
    _check_columns(file, bundled, needed)
    given = pl.DataFrame(
        _typed(file, bundled[column]) if column in bundled.columns else file.cells[column]
        for column in file.cells.columns
    )
    for column in needed:
        if not (bundled[column].has_nulls() or column in OUTLOOK_RATIOS):
            file.refuse(given[column].is_null(), _("{column} is empty. Fill it in.", column=column))
    completed = given.with_columns(**lacking)
    _check_rows(file, name, completed, bundled)

    if name == "sites":
        table = _merged_sites(file, given, bundled)
    else:
        table = pl.concat([bundled.clear(), completed], how="diagonal_relaxed").select(bundled.columns)
        table = table.with_columns(pl.col("^(source_id|status)$").fill_null(USER))
    if name in MERGED_BY:
        others = bundled.join(table, on=MERGED_BY[name], how="anti", maintain_order="left")
        table = pl.concat([others, table], how="vertical_relaxed")
    return OwnTable(name, hashlib.sha256(path.read_bytes()).hexdigest(), path, given, table)


def stated_table(name: str, given: pl.DataFrame, bundled: pl.DataFrame) -> OwnTable:
    """Rows that were checked elsewhere, such as in a project file."""
    table = pl.concat([bundled.clear(), given], how="diagonal_relaxed")
    return OwnTable(name, hashlib.sha256(given.write_csv().encode()).hexdigest(), Path(name), given, table)


def _read(path: Path) -> _UserFile:
    sheet = read_whole(path)
    cells = sheet.cells.rename(lambda column: column.strip().lower())
    return _UserFile(
        path, cells.select(pl.all().cast(pl.String).str.strip_chars().replace("", None)), sheet.rows
    )


def _check_columns(file: _UserFile, bundled: pl.DataFrame, needed: list[str]) -> None:
    for column in file.cells.columns:
        if column not in (*bundled.columns, *ANNOTATIONS):
            fix = suggestion(column, bundled.columns)
            raise InputError(
                _("{path} has an unknown column {column!r}. {fix}", path=file.path, column=column, fix=fix),
                "data",
            )
    if missing := [column for column in needed if column not in file.cells.columns]:
        raise InputError(
            _(
                "{path} lacks the column {missing}. It needs: {needed}.",
                path=file.path,
                missing=missing[0],
                needed=", ".join(needed),
            ),
            "data",
        )
    if file.cells.is_empty():
        raise InputError(
            _("{path} has no rows. Fill it, or remove it to use the bundled table.", path=file.path), "data"
        )


def _typed(file: _UserFile, model: pl.Series) -> pl.Series:
    """A column in the type of the bundled one."""
    column, text = model.name, file.cells[model.name]
    if model.dtype.is_numeric():
        return _checked_numbers(file, model)
    if model.dtype == pl.Date:
        values, fix = file.read(column, dates), _("Write a date as 2024-03-31.")
    elif model.dtype == pl.Boolean:
        values = text.str.to_lowercase().replace_strict(TRUTH, default=None, return_dtype=pl.Boolean)
        fix = _("Write true or false.")
    elif column in ("postcode", "district"):  # spreadsheets drop the leading zero
        values, fix = text.str.extract(r"^([0-9]{4,5})(\.0)?$").str.zfill(5), _("Give five digits.")
    elif column == "period":  # spreadsheets turn a month into its first day
        month = text.str.replace(r"^0?1\.(\d\d)\.(\d{4})$", "$2-$1")
        values = month.str.extract(r"^([0-9]{4}(-0[1-9]|-1[0-2])?)(-01([ T]00:00:00)?)?$")
        fix = _("Write a year as 2024 and a month as 2024-02, in a column formatted as text.")
    elif column in FREE_TEXT:
        return text
    else:
        words = {word.lower(): word for word in model.drop_nulls().unique().sort()}
        values = text.str.to_lowercase().replace_strict(words, default=None, return_dtype=pl.String)
        fix = _("Choose from: {choices}.", choices=", ".join(words.values()))
    file.refuse_cell(values.is_null(), column, fix)
    return values.alias(column)


def _checked_numbers(file: _UserFile, model: pl.Series) -> pl.Series:
    column, values = model.name, file.read(model.name, partial(numbers, likely=file.decimal_marks))
    file.refuse_cell(~values.is_finite().fill_null(False), column, _("Write a number."))
    low, high = _limits(model)
    file.refuse_cell(
        ~values.is_between(low, high),
        column,
        _("It must be from {low:g} to {high:g}; check the unit.", low=low, high=high),
    )
    if "ct_per_kwh" in column and 0 < _largest(values) < 1 < _largest(model):
        raise InputError(
            _("{path}: all of {column} is under 1, as if in EUR. Give cents.", path=file.path, column=column),
            "data",
        )
    if column in WHOLE_NUMBERS:
        file.refuse_cell(values != values.round(), column, _("Write a whole number."))
        return values.cast(pl.Int64)
    return values


def _limits(model: pl.Series) -> tuple[float, float]:
    if model.name in LIMITS:
        return LIMITS[model.name]
    if model.name.startswith("index_"):
        return LIMITS["factor"]
    return 0, (1 if model.name.endswith("share") else 10 * _largest(model))


def _largest(values: pl.Series) -> float:
    return float(values.fill_null(0).to_numpy().max())


def _check_rows(file: _UserFile, name: str, given: pl.DataFrame, bundled: pl.DataFrame) -> None:
    key, complete = REPLACEABLE[name].key, REPLACEABLE[name].complete
    if key:
        repeated = ~given.select(pl.struct(key).is_first_distinct()).to_series()
        file.refuse(repeated, _("an earlier row has the same {columns}. Keep one.", columns=", ".join(key)))
    if "valid_to" in given.columns:
        file.refuse_cell(given["valid_to"] < given["valid_from"], "valid_to", _("It lies before valid_from."))
    if complete and (missing := sorted(set(bundled[complete]) - set(given[complete]))):
        raise InputError(
            _(
                "{path} has no row with {complete} = {missing}. "
                "It replaces the whole table, so start from a copy: wattwert tables {name} --out DIR",
                path=file.path,
                complete=complete,
                missing=missing[0],
                name=name,
            ),
            "data",
        )


def _merged_sites(file: _UserFile, given: pl.DataFrame, bundled: pl.DataFrame) -> pl.DataFrame:
    """The user's cells win. A speed of the user's own does not count as interpolated."""
    rows = pl.concat([bundled.clear(), given], how="diagonal_relaxed").select(bundled.columns)
    own_speed = pl.when(pl.col("wind_100m_m_s").is_not_null()).then(False)
    rows = rows.with_columns(pl.col("wind_interpolated").fill_null(own_speed))
    new = ~rows["postcode"].is_in(bundled["postcode"].implode())
    for column in (each for each in bundled.columns if each not in NEW_SITE):
        file.refuse_cell(
            new & rows[column].is_null(), "postcode", _("It is new, so give its {column} too.", column=column)
        )
    merged = pl.concat([bundled.cast(rows.schema).update(rows, on="postcode"), rows.filter(new)])
    return merged.with_columns(pl.col(column).fill_null(value) for column, value in NEW_SITE.items())
