"""Columns of numbers as people type them. What cannot be read is null; what is ambiguous is refused."""

import re
from collections.abc import Iterable, Mapping

import polars as pl

from wattwert.errors import InputError
from wattwert.files import headings
from wattwert.language import _, joined

AMBIGUOUS = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$"
THREE_DECIMALS = r"-?\d{1,3}\.\d\d[1-9]"
EMPTY = (
    *("", "-", "--", "–", "k.A.", "k. A.", "0000-00-00", "00.00.0000"),
    *("n/a", "N/A", "NA", "#N/A", "#NV", "NULL", "null", "None", "NaN", "nan"),
)
"""What people and programs write in a cell without a value."""

CELL = r"^(?i:ca\.?|circa|rd\.?|rund|etwa|about|approx\.?|~)?\s*([-+−]?[\d.,'’\s]*\d)\s*([^\d\s.,'’+-]\D*)$"
SYMBOLS = {
    r"kilo(?=watt)": "k",
    r"mega(?=watt)": "m",
    r"giga(?=watt)": "g",
    r"watt[- ]?(stunden?|hours?)": "wh",
    r"watts?|(?<=\b[kmg])we\b": "w",
    r"\bmet(ern?|ers|res?)\b": "m",
    r"\b(grad|deg|degrees?)\b": "°",
    r"\b(prozent|per ?cent)\b": "%",
}
# Words that make it another quantity: heat, an altitude, a part of the plant or of the year, a bound or a denial.
OTHER_QUANTITY = re.compile(
    r"th$|therm|w(ä|ae)rme|heat|(nn|nhn|asl|meer\w*|sea)$|gesamthöhe|modul|panel|monat|month|(tag|day|qm)$|woche|week"
    r"|(bis|oder|or|mehr|more|weniger|less|nicht|not)$"
)


def with_fourth_decimal(text: pl.Expr) -> pl.Expr:
    """For cells that were stored as numbers, and so have no thousands mark. 9.8750 says so, where 9.875 would not."""
    return text.str.replace(f"^({THREE_DECIMALS})$", "${1}0")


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


# Numbers that carry their unit in the cell, as in `2350 kW elektrisch`.


def split(
    text: pl.Series, units: Mapping[str, float], with_words: bool = True
) -> tuple[pl.Series, pl.Series]:
    """Each cell without its unit, and that unit's factor. A cell with none of `units` stays whole, with no factor.

    Words may follow the unit, unless they hold a number or another unit, or name another quantity.

    >>> cells = pl.Series(["2,35 MW (el.)", "800", "50 kW thermisch"])
    >>> [part.to_list() for part in split(cells, headings.POWER)]
    [['2,35', '800', '50 kW thermisch'], [1000.0, None, None]]
    """
    if not text.str.contains(r"[^0-9.,-]").any():
        return text, pl.repeat(None, len(text), dtype=pl.Float64, eager=True)
    number, tail = text.str.extract_groups(CELL).struct.unnest()
    factors = {one: _factor(one, units, with_words) for one in tail.drop_nulls().unique()}
    factor = tail.replace_strict(factors, default=None, return_dtype=pl.Float64).cast(pl.Float64)
    return number.zip_with(factor.is_not_null(), text).alias(text.name), factor


def _factor(tail: str, units: Mapping[str, float], with_words: bool) -> float | None:
    tail = tail.lower()
    for spelt, symbol in SYMBOLS.items():
        tail = re.sub(spelt, symbol, tail)
    unit, *words = headings.words_of(tail) or [""]
    if words and not with_words:
        return None
    if any(word in headings.ALL_UNITS or OTHER_QUANTITY.match(word) for word in words):
        return None
    return next((factor for name, factor in units.items() if name.lower() == unit), None)
