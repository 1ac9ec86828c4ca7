"""Numbers that carry their unit in the cell, as in `2350 kW elektrisch`."""

import re
from collections.abc import Mapping

import polars as pl

from wattwert.files import headings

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
