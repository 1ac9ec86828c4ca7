"""Meißner's appraisal of large solar-thermal plants (2008), per m² of collector and over arrays of cases."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from wattwert.arrays import Floats, floats
from wattwert.finance import present_value
from wattwert.finance.shapes import ratio

BISECTIONS = 45


def _series(growth: ArrayLike, years: ArrayLike) -> Floats:
    """((1 + growth)^years - 1) / growth, also at growth 0 and for part of a year."""
    return floats(present_value(1, 0, years, growth))


@dataclass(frozen=True)
class Collector:
    """One m². The letters in the docstrings are the article's."""

    life_years: Floats
    heat_kwh: Floats  # of the first year, like the next two
    saving_eur: Floats
    running_cost_eur: Floats
    price_eur: Floats  # with the VAT that the owner bears
    grants_eur: Floats
    tax_relief_eur: Floats
    relief_years: Floats
    ageing: Floats
    price_rise: Floats
    inflation: Floats
    interest: Floats
    overhaul_share: Floats
    overhaul_year: Floats

    def heat(self, years: ArrayLike) -> Floats:
        """Q(t): the heat of the first t years."""
        return self.heat_kwh * _series(-self.ageing, years)

    def investment(self, years: ArrayLike) -> Floats:
        """I(t): the price less grants, and less the tax relief that has accrued by t."""
        accrued = np.minimum(floats(years) / self.relief_years, 1)
        return floats(self.price_eur - self.grants_eur - self.tax_relief_eur * accrued)

    def savings(self, years: ArrayLike) -> Floats:
        """S(t): savings less running costs. The source adds price rise and ageing, it does not multiply."""
        gross = _series(self.price_rise, years) + _series(-self.ageing, years) - floats(years)
        return self.saving_eur * gross - self.running_cost_eur * _series(self.inflation, years)

    def capital(self, years: ArrayLike) -> Floats:
        """C(t): what the investment would have grown to, with the overhaul spread over the years."""
        overhaul = (1 + self.overhaul_share) ** (1 / self.overhaul_year)
        growth = (1 - self.inflation) * (1 + self.interest) * overhaul
        return floats(self.investment(years) * growth ** floats(years))

    def gain(self, years: ArrayLike) -> Floats:
        """G(t) = S(t) - C(t)."""
        return self.savings(years) - self.capital(years)

    @property
    def year_ends(self) -> Floats:
        """0 to the longest life, as a column; each case stops at its own life."""
        return np.minimum(np.arange(np.ceil(self.life_years.max()) + 1)[:, None], self.life_years)

    def payback_years(self) -> Floats:
        """The t from which S(t) stays above C(t). NaN if that is not within the plant's life."""
        low = np.where(self.gain(self.year_ends) < 0, self.year_ends, -1).max(axis=0)
        paid_at_once, never = low < 0, low == self.life_years
        low = np.maximum(low, 0)
        high = np.minimum(low + 1, self.life_years)
        for _ in range(BISECTIONS):
            middle = (low + high) / 2
            short = self.gain(middle) < 0
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return np.select([paid_at_once, never], [0.0, np.nan], high)

    def reinvested_gain(self) -> Floats:
        """G(n), if what has been gained by each year's end earns the capital interest until the end."""
        ends = self.year_ends
        gains = np.diff(np.maximum(self.gain(ends), 0), axis=0, prepend=0)
        interest = (gains * ((1 + self.interest) ** (self.life_years - ends) - 1)).sum(axis=0)
        return floats(self.gain(self.life_years) + interest)

    def per_euro(self, amount: Floats) -> Floats:
        """amount / I. NaN where grants and relief leave no investment."""
        return ratio(amount, np.maximum(self.investment(self.life_years), 0))

    def yearly_return(self, amount: Floats) -> Floats:
        """(amount / I)^(1 / n) - 1. NaN for a negative amount."""
        multiple = self.per_euro(amount)
        return floats(np.where(multiple >= 0, multiple, np.nan) ** (1 / self.life_years) - 1)
