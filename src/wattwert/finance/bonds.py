"""Price and yield of a bond with yearly coupons, just after a coupon date."""

from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from wattwert.arrays import floats
from wattwert.errors import InputError
from wattwert.finance.rates import present_value
from wattwert.finance.returns import irr
from wattwert.finance.shapes import PerCase, growth_factor, plain
from wattwert.language import _

LONGEST_YEARS = 1000


@overload
def bond_price(rate: float, coupon: float, years: float, face: float = ...) -> float: ...
@overload
def bond_price(rate: ArrayLike, coupon: ArrayLike, years: ArrayLike, face: ArrayLike = ...) -> PerCase: ...
def bond_price(rate: ArrayLike, coupon: ArrayLike, years: ArrayLike, face: ArrayLike = 100.0) -> PerCase:
    """The coupons and the face value, discounted at the yield.

    Args:
        rate: The yield a year, as a fraction.
        coupon: The money paid at the end of each year, in the unit of `face`.
        years: Whole years to maturity.
        face: The money repaid at maturity.

    >>> round(bond_price(0.04, 4, 10), 6), round(bond_price(0.07, 4, 10), 6)
    (100.0, 78.929255)
    """
    return plain(present_value(coupon, rate, years) + floats(face) * growth_factor(rate) ** -floats(years))


@overload
def bond_yield(price: float, coupon: float, years: float, face: float = ...) -> float: ...
@overload
def bond_yield(price: ArrayLike, coupon: ArrayLike, years: ArrayLike, face: ArrayLike = ...) -> PerCase: ...
def bond_yield(price: ArrayLike, coupon: ArrayLike, years: ArrayLike, face: ArrayLike = 100.0) -> PerCase:
    """Yield to maturity: the IRR of buying the bond and holding it.

    Args:
        price: The money paid today, in the unit of `face`.
        coupon: The money paid at the end of each year, in the unit of `face`.
        years: Whole years to maturity.
        face: The money repaid at maturity.

    >>> round(bond_yield(78.929255, 4, 10), 6)
    0.07
    """
    price, coupon, term, face = (
        values[..., None] for values in np.broadcast_arrays(*map(floats, (price, coupon, years, face)))
    )
    if not np.all((term >= 1) & (term <= LONGEST_YEARS) & (term == np.round(term))):
        raise InputError(
            _("A bond's years must be whole numbers from 1 to {most}.", most=LONGEST_YEARS), key="years"
        )
    year = np.arange(term.max(initial=1) + 1)
    received = coupon * (year <= term) + face * (year == term)
    return irr(np.where(year == 0, -price, received)).rate
