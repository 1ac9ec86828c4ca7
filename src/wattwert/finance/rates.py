"""Annuities, and real against nominal rates."""

from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from wattwert.arrays import floats
from wattwert.finance.shapes import PerCase, growth_factor, plain, ratio


@overload
def present_value(first_payment: float, rate: float, years: float, growth: float = ...) -> float: ...
@overload
def present_value(
    first_payment: ArrayLike, rate: ArrayLike, years: ArrayLike, growth: ArrayLike = ...
) -> PerCase: ...
def present_value(
    first_payment: ArrayLike, rate: ArrayLike, years: ArrayLike, growth: ArrayLike = 0.0
) -> PerCase:
    """Value at t = 0 of year-end payments that start at `first_payment` and grow each year.

    first_payment x (1 - ((1 + growth) / (1 + rate))^years) / (rate - growth), in a form that stays
    exact as growth approaches the rate.

    Args:
        first_payment: The money paid at the end of year 1.
        rate: The discount rate a year, as a fraction.
        years: The number of payments.
        growth: The payment's rise a year, as a fraction.

    >>> round(present_value(1, 0.05, 20, growth=0.05), 6)
    19.047619
    """
    factor = growth_factor(rate)
    step = (floats(growth) - floats(rate)) / factor
    years = np.where(floats(years) >= 0, years, np.nan)
    with np.errstate(all="ignore"):
        terms = ratio(np.expm1(years * np.log1p(step)), step, otherwise=years)
    return plain(floats(first_payment) * terms / factor)


@overload
def annuity_factor(rate: float, years: float) -> float: ...
@overload
def annuity_factor(rate: ArrayLike, years: ArrayLike) -> PerCase: ...
def annuity_factor(rate: ArrayLike, years: ArrayLike) -> PerCase:
    """The year-end payment that repays 1 with interest: rate / (1 - (1 + rate)^-years); 1 / years at 0.

    Args:
        rate: The interest rate a year, as a fraction.
        years: The number of payments.

    >>> round(annuity_factor(0.06, 25), 7)
    0.0782267
    """
    return plain(ratio(1.0, present_value(1.0, rate, years)))


@overload
def real_rate(nominal: float, inflation: float) -> float: ...
@overload
def real_rate(nominal: ArrayLike, inflation: ArrayLike) -> PerCase: ...
def real_rate(nominal: ArrayLike, inflation: ArrayLike) -> PerCase:
    """Fisher's equation: (1 + nominal) / (1 + inflation) - 1.

    Args:
        nominal: The rate a year with inflation, as a fraction.
        inflation: The rise of prices a year, as a fraction.
    """
    return plain((floats(nominal) - floats(inflation)) / growth_factor(inflation))


@overload
def nominal_rate(real: float, inflation: float) -> float: ...
@overload
def nominal_rate(real: ArrayLike, inflation: ArrayLike) -> PerCase: ...
def nominal_rate(real: ArrayLike, inflation: ArrayLike) -> PerCase:
    """Fisher's equation: (1 + real) (1 + inflation) - 1.

    Args:
        real: The rate a year without inflation, as a fraction.
        inflation: The rise of prices a year, as a fraction.
    """
    return plain(floats(real) * growth_factor(inflation) + floats(inflation))
