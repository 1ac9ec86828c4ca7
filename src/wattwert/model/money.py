"""Discounting and the level of prices."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from wattwert import finance
from wattwert.arrays import Floats, PerPlant, floats
from wattwert.data import Tables
from wattwert.errors import InputError
from wattwert.language import _
from wattwert.law.eeg.calendar import YEARS
from wattwert.model.timeline import Timeline


def grown(rate: ArrayLike, years: ArrayLike) -> Floats:
    """(1 + rate)^years"""
    return floats(np.exp(floats(years) * np.log1p(rate)))


@dataclass(frozen=True)
class ConsumerPrices:
    """The consumer price index in all YEARS: the record, and after it a constant inflation."""

    index: Floats
    first_recorded: int
    last_recorded: int

    def factor(self, from_year: ArrayLike, to_year: ArrayLike) -> Floats:
        """What one euro of one year is in another."""
        return floats(
            self.index[np.asarray(to_year) - YEARS[0]] / self.index[np.asarray(from_year) - YEARS[0]]
        )

    def check_recorded(self, year: int, key: str) -> None:
        if not self.first_recorded <= year <= self.last_recorded:
            message = _(
                "{key} = {year}: the price index covers {first} to {last}.",
                key=key,
                year=year,
                first=self.first_recorded,
                last=self.last_recorded,
            )
            raise InputError(message, key)


@lru_cache(maxsize=64)
def consumer_prices(tables: Tables, future_inflation: float = 0.0) -> ConsumerPrices:
    years, index = zip(
        *sorted(zip(tables.column("cpi", "year"), tables.column("cpi", "cpi_2020_100"), strict=True)),
        strict=True,
    )
    future = grown(future_inflation, np.maximum(YEARS - years[-1], 0))
    return ConsumerPrices(np.interp(YEARS, years, index) * future, int(years[0]), int(years[-1]))


def price_factor(tables: Tables, from_year: int | None, to_year: int | None, inflation: float) -> float:
    """What one euro of one year is in another; 1 if either is unknown. After the record, `inflation` holds."""
    if from_year is None or to_year is None or from_year == to_year:
        return 1.0
    prices = consumer_prices(tables, inflation)
    prices.check_recorded(min(from_year, to_year, prices.last_recorded), "price_year")
    return float(prices.factor(from_year, to_year))


@dataclass(frozen=True)
class Money(PerPlant):
    """The discount rate, and how prices move. Fisher's equation ties the two rates to the inflation."""

    nominal_rate: Floats
    real_rate: Floats
    inflation: Floats
    record: ConsumerPrices | None = None  # if given, costs follow it, in place of the constant inflation

    @classmethod
    def at_nominal_rate(cls, rate: Floats, inflation: Floats, record: ConsumerPrices | None = None) -> Self:
        return cls(rate, floats(finance.real_rate(rate, inflation)), inflation, record)

    @classmethod
    def at_real_rate(cls, rate: Floats, inflation: Floats) -> Self:
        return cls(floats(finance.nominal_rate(rate, inflation)), rate, inflation)

    def price_index(self, timeline: Timeline) -> Floats:
        """The prices of each operating year against those of t = 0."""
        if self.record is None:
            return grown(self.inflation, timeline.year)
        return self.record.factor(timeline.first_year, timeline.first_year + timeline.year.astype(int))
