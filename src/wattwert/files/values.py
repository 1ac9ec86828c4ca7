"""Columns of numbers as people type them. What cannot be read is null; what is ambiguous is refused."""

from collections.abc import Iterable

import polars as pl

from wattwert.errors import InputError
from wattwert.language import _, joined

AMBIGUOUS = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$"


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


def numbers(
    text: pl.Series, decimal: str | None = None, likely: Iterable[str] = (), fix: str = ""
) -> pl.Series:
    """A cell like 2.500 follows `decimal`, else the rest of its column, else the file's `likely` mark.

    Args:
        text: The cells.
        decimal: The decimal mark, if the user or the format says it.
        likely: The marks that the rest of the file speaks for.
        fix: How the user can say the mark, for the error where the evidence is missing or conflicts.

    >>> numbers(pl.Series(["3.300", "7,5", "1 200", "?"])).to_list()
    [3300.0, 7.5, 1200.0, None]
    """
    plain = text.cast(pl.Float64, strict=False)
    if plain.null_count() == text.null_count() and (decimal == "." or not text.str.contains(AMBIGUOUS).any()):
        return plain
    if decimal == "," and not text.str.contains(".", literal=True).any():
        plain = text.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
        if plain.null_count() == text.null_count():
            return plain
    digits = _digits(text)
    decimal = decimal or _decimal_mark(digits, decimal_marks(text) or set(likely), fix)
    other = "," if decimal == "." else "."
    return _read_with(digits, decimal).fill_null(_read_with(digits, other))


def _decimal_mark(digits: pl.Series, marks: set[str], fix: str) -> str:
    """Whoever writes 750 or 9.8 does not write 4.8 as 4.800. So such a cell speaks against its mark."""
    unclear, mark = digits.filter(digits.str.contains(AMBIGUOUS)), min(marks, default=".")
    if len(marks) == 1:
        is_padded = (
            digits.str.contains(rf"[{mark}]\d{{3}}$") | digits.is_in(["0"]) | ~digits.str.contains(r"\d")
        )
        unclear = (
            unclear.clear() if is_padded.all() else unclear.filter(unclear.str.contains(rf"[{mark}]\d\d0$"))
        )
    if len(unclear):
        cause = _(
            "{column} = {value} may have a decimal or a thousands mark.", column=digits.name, value=unclear[0]
        )
        raise InputError(joined([cause, fix or _("Write it without thousands marks.")]), "decimal")
    return mark


def likely_marks(text: pl.Series, usual: str | None, proven: Iterable[str] = ()) -> set[str]:
    """What the file says about the marks of one column.

    `usual` is the decimal mark that goes with its separator, and `proven` are those of its other columns. The
    separator vouches for its own mark but not for a thousands mark, and where the two disagree nothing is likely.
    """
    if marks := set(proven):
        return (
            set() if usual == "," and marks == {"."} and text.str.contains(".", literal=True).any() else marks
        )
    if usual is None or text.str.contains("," if usual == "." else ".", literal=True).any():
        return set()
    return {usual}


def _read_with(digits: pl.Series, mark: str) -> pl.Series:
    """The numbers with `mark` as the decimal mark. Null where a cell cannot be meant that way."""
    plain = digits.str.replace_all("." if mark == "," else ",", "", literal=True).str.replace(",", ".")
    return plain.cast(pl.Float64, strict=False).set(~_written_with(digits, mark).fill_null(False), None)
