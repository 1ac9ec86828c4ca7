"""Columns of numbers and dates as people type them. What cannot be read is null; what is ambiguous is refused."""

import re
from collections.abc import Iterable
from datetime import date, timedelta

import polars as pl

from wattwert.errors import InputError
from wattwert.language import _, joined

AMBIGUOUS = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$"
MONTHS = ("jan", "feb", "m[aä]?r", "apr", "ma[iy]", "jun", "jul", "aug", "sep", "o[ck]t", "nov", "de[cz]")
EXCEL_DAY_ZERO = date(1899, 12, 30)
DAY_AND_MONTH = re.compile(r"(\d{1,2}) ?([./-]) ?(\d{1,2}) ?\2 ?(\d{4}|\d\d)")


def _digits(text: pl.Series) -> pl.Series:
    return text.str.replace_all(r"[\s'’]", "").str.replace("−", "-")


def _written_with(digits: pl.Series, mark: str) -> pl.Series:
    group = "[.]" if mark == "," else ","
    return digits.str.contains(rf"^[-+]?(\d*|[1-9]\d{{0,2}}({group}\d{{3}})+)([{mark}]\d*)?([eE][-+]?\d+)?$")


def decimal_marks(text: pl.Series) -> set[str]:
    """The decimal marks that the column proves: 2,5 proves a comma, while 2,500 proves nothing."""
    digits = _digits(text.unique())
    point, comma = _written_with(digits, "."), _written_with(digits, ",")
    return {mark for mark, only in ((".", point & ~comma), (",", comma & ~point)) if only.any()}


def numbers(text: pl.Series, decimal: str | None = None, likely: Iterable[str] = ()) -> pl.Series:
    """A cell like 2.500 follows `decimal`, else the rest of its column, else the file's `likely` mark.

    >>> numbers(pl.Series(["3.300", "7,5", "1 200", "?"])).to_list()
    [3300.0, 7.5, 1200.0, None]
    """
    plain = text.cast(pl.Float64, strict=False)
    if plain.null_count() == text.null_count() and (decimal == "." or not text.str.contains(AMBIGUOUS).any()):
        return plain
    digits = _digits(text)
    if decimal is None:
        unclear = digits.filter(digits.str.contains(AMBIGUOUS))
        marks = decimal_marks(text) or set(likely)
        if len(unclear) and len(marks) != 1:
            raise InputError(
                _(
                    "{column} = {value} may have a decimal or a thousands mark. "
                    "Write it without thousands marks, or for a register say which with --decimal . "
                    "or --decimal ,",
                    column=text.name,
                    value=unclear[0],
                ),
                "decimal",
            )
        decimal = min(marks, default=".")
    other = "," if decimal == "." else "."
    return _read_with(digits, decimal).fill_null(_read_with(digits, other))


def _read_with(digits: pl.Series, mark: str) -> pl.Series:
    """The numbers with `mark` as the decimal mark. Null where a cell cannot be meant that way."""
    plain = digits.str.replace_all("." if mark == "," else ",", "", literal=True).str.replace(",", ".")
    return plain.cast(pl.Float64, strict=False).set(~_written_with(digits, mark).fill_null(False), None)


def _days(text: pl.Series) -> pl.Series:
    return text.str.replace(r"[T, ]+\d{1,2}:\d\d.*$", "")


def date_order(columns: Iterable[pl.Series]) -> str:
    """`dmy` or `mdy` for a whole file. Dots mean day first; other marks need one date that proves it."""
    proofs, unclear = {}, None
    for column in columns:
        for text in _days(column.drop_nulls().unique()).sort():
            if found := DAY_AND_MONTH.fullmatch(text):
                first, second = int(found[1]), int(found[3])
                if min(first, second) <= 12 < max(first, second) <= 31:
                    proofs["dmy" if first > 12 else "mdy"] = text
                elif found[2] != "." and first != second:
                    unclear = text
    fix = _(
        "Write them like 2024-03-31, or for a register say which with --date-order dmy or --date-order mdy."
    )
    if len(proofs) > 1:
        one, other = proofs.values()
        cause = _("The dates are ambiguous: {one} and {other} differ in their order.", one=one, other=other)
        raise InputError(joined([cause, fix]), "date_order")
    if unclear and not proofs:
        cause = _("The dates are ambiguous: {date} has two readings.", date=unclear)
        raise InputError(joined([cause, fix]), "date_order")
    return next(iter(proofs), "dmy")


def dates(text: pl.Series, order: str | None = None) -> pl.Series:
    """ISO dates, day and month in either order, month names, and a spreadsheet's serial numbers."""
    order, days = order or date_order([text]), _days(text)
    distinct = days.drop_nulls().unique()
    parsed = pl.Series([_date(day, order) for day in distinct], dtype=pl.Date)
    return days.replace_strict(distinct, parsed, default=None, return_dtype=pl.Date)


def _date(text: str, order: str) -> date | None:
    try:
        if found := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", text) or re.fullmatch(
            r"(\d{4})(\d\d)(\d\d)", text
        ):
            return date(*map(int, found.groups()))
        if found := re.fullmatch(r"/Date\((-?\d+)\)/", text):  # the portal's API: milliseconds since 1970
            return date(1970, 1, 1) + timedelta(round(int(found[1]) / 86_400_000))
        if re.fullmatch(r"\d{5}([.,]\d+)?", text):
            return EXCEL_DAY_ZERO + timedelta(int(text[:5]))
        if found := DAY_AND_MONTH.fullmatch(text):
            day, month = (int(found[i]) for i in ((1, 3) if order == "dmy" else (3, 1)))
            year = found[4]
        else:
            (month,) = (
                number for number, name in enumerate(MONTHS, 1) if re.search(rf"\b{name}", text.lower())
            )
            digits, year = re.findall(r"\d+", text)
            day = int(digits)
        century = 0 if len(year) > 2 else 1900 if int(year) >= 70 else 2000
        return date(century + int(year), month, day)
    except (ValueError, OverflowError):
        return None
