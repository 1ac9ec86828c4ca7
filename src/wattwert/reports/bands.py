"""Figures in words, rounded to what is known of them: by their band, or by the usual error of their kind."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, Self, cast

from wattwert.language import _, joined
from wattwert.reports.labels import quantity
from wattwert.units import EUR, NOTHING, Unit, number

Sign = Literal["gain", "loss", "unknown"]
SIGN_WORDS: dict[Sign, str] = {"gain": _("gain"), "loss": _("loss"), "unknown": NOTHING}


def end_of(key: str, end: str) -> str:
    """The key of one end of a figure's band.

    >>> end_of("profit_eur", "low"), end_of("irr", "high")
    ('profit_low_eur', 'irr_high')
    """
    name = key.removesuffix("_eur")
    return f"{name}_{end}{key.removeprefix(name)}"


@dataclass(frozen=True)
class Banded:
    value: float | None
    low: float | None
    high: float | None
    base_unit: Unit

    @classmethod
    def of(cls, record: Mapping[str, Any], key: str) -> Self:
        return cls(record[key], record[end_of(key, "low")], record[end_of(key, "high")], quantity(key).unit)

    @classmethod
    def modelled(cls, key: str, value: float) -> Self:
        """A sum of energy or revenue, which is off by a few percent."""
        reach = max(0.05 * abs(value), 10)  # so that a small sum has no decimals
        return cls(value, value - reach, value + reach, quantity(key).unit)

    @property
    def sign(self) -> Sign:
        """An end that is shown as zero decides nothing."""
        if self.low is None or self.high is None:
            return "unknown"
        low, high = (round(end, self._digits(1)) for end in (self.low, self.high))
        return "gain" if low > 0 else "loss" if high < 0 else "unknown"

    @property
    def is_exact(self) -> bool:
        return self.low is None or self.high is None or self.high <= self.low

    def _digits(self, unit_size: float) -> int:
        width = 1 if self.is_exact else cast(float, self.high) - cast(float, self.low)
        return -math.floor(math.log10(width / unit_size / 10))

    @property
    def unit(self) -> Unit:
        return self.base_unit.fitted([self.value, self.low, self.high])

    def number(self, value: float | None, unit: Unit | None = None) -> str:
        """To the last digit that means something: the band is then 10 to 100 steps wide.

        >>> from wattwert.units import EUR
        >>> profit = Banded(380.3e6, -1.234e9, 2.071e9, EUR)
        >>> [profit.number(one) for one in (profit.value, profit.low, profit.high)]
        ['0.4', '−1.2', '2.1']
        """
        unit = unit or self.unit
        if value is None or self.is_exact:
            return replace(unit, decimals=min(unit.decimals, 1)).number(value)
        digits = self._digits(unit.size)
        return replace(unit, decimals=max(digits, 0)).number(round(value / unit.size, digits) * unit.size)

    def amount(self, value: float | None) -> str:
        return NOTHING if value is None else joined([self.number(value), self.unit.symbol], "\xa0")

    def span(self, unit: Unit | None = None) -> str:
        if self.is_exact:
            return self.number(self.value, unit)
        return _("{low} to {high}", low=self.number(self.low, unit), high=self.number(self.high, unit))

    def span_with_unit(self) -> str:
        return joined([self.span(), self.unit.symbol], "\xa0")


def modelled(key: str, value: float) -> str:
    """A sum of energy or revenue, to the digits that the model knows."""
    return Banded.modelled(key, value).amount(value)


def roughly(eur: float) -> str:
    """A sum that may be off by 15 %, as the payments of a few plants are."""
    return Banded(eur, 0.85 * eur, 1.15 * eur, EUR).amount(eur)


def about(eur: float) -> str:
    """A sum in two or three digits.

    >>> [about(eur).replace("\\xa0", " ") for eur in (17.82e9, -770.4e6, 3.44e6, 12_345)]
    ['17.8 bn €', '−770 m €', '3.4 m €', '12,000 €']
    """
    eur = float(f"{eur:.2g}") if abs(eur) < 1e6 else eur
    unit = EUR.fitted([eur])
    decimals = int(unit.size > 1 and abs(eur) < 99.95 * unit.size)
    return joined([number(eur / unit.size, decimals), unit.symbol], "\xa0")
