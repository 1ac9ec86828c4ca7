"""Columns of dates as people type them. What cannot be read is null; what is ambiguous is refused."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from functools import partial

import polars as pl

from wattwert.errors import InputError
from wattwert.files.frames import by_label
from wattwert.files.german_time import GERMANY
from wattwert.language import _, joined

MONTHS = ("jan", "feb", "m[aä]?r", "apr", "ma[iy]", "jun", "jul", "aug", "sep", "o[ck]t", "nov", "de[cz]")
EXCEL_DAY_ZERO = date(1899, 12, 30)
DAY_AND_MONTH = re.compile(r"(\d{1,2}) ?([./-]) ?(\d{1,2}) ?\2 ?(\d{4}|\d\d)")
WITH_ZONE = r":\d\d(\.\d+)? ?(Z|UTC|GMT|[+-]\d\d(:?\d\d)?)$"


def german_days(times: pl.Series) -> pl.Series:
    """The day in Germany of dates and time stamps. A stamp without a zone is taken as it is."""
    has_zone = isinstance(times.dtype, pl.Datetime) and times.dtype.time_zone
    return times.dt.convert_time_zone(GERMANY.key).dt.date() if has_zone else times.cast(pl.Date)


def _days(text: pl.Series) -> pl.Series:
    """Without the time of day, unless it has a zone and so may belong to another day in Germany."""
    if text.str.contains(WITH_ZONE).any():
        zoned = text.filter(text.str.contains(WITH_ZONE)).unique()
        text = text.replace(zoned, [_in_germany(one) for one in zoned])
    return text.str.replace(r"[T, ]+\d{1,2}:\d\d.*$", "")


def _in_germany(text: str) -> str:
    try:
        return (
            datetime.fromisoformat(re.sub(r" ?(UTC|GMT)$", "Z", text)).astimezone(GERMANY).date().isoformat()
        )
    except (ValueError, OverflowError):
        return text


def middles(text: pl.Series) -> pl.Series:
    """The middle of a bare year or month. Null for anything else.

    >>> [str(day) for day in middles(pl.Series(["2002", "06/2010", "2010-06", "Juni 2010", "2010-06-01"]))]
    ['2002-07-01', '2010-06-15', '2010-06-15', '2010-06-15', 'None']
    """
    return by_label(text, middle_of, pl.Date)


def middle_of(text: str) -> date | None:
    if not (found := re.fullmatch(r"(?:(\d\d?|[^\W\d]+)[-./ ]+)?((?:19|20)\d\d)(?:[-/](\d\d?)|\.0)?", text)):
        return None
    year, month = int(found[2]), found[1] or found[3]
    if month is None:
        return date(year, 7, 1)
    number = int(month) if month.isdecimal() else month_number(month)
    return date(year, number, 15) if number and number <= 12 and not (found[1] and found[3]) else None


def month_number(text: str) -> int | None:
    """Of the one German or English month that a text names."""
    named = [number for number, name in enumerate(MONTHS, 1) if re.search(rf"\b{name}", text.lower())]
    return named[0] if len(named) == 1 else None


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
    return by_label(_days(text), partial(_date, order=order or date_order([text])), pl.Date)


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
            month = month_number(text) or 0
            digits, year = re.findall(r"\d+", text)
            day = int(digits)
        century = 0 if len(year) > 2 else 1900 if int(year) >= 70 else 2000
        return date(century + int(year), month, day)
    except (ValueError, OverflowError):
        return None
