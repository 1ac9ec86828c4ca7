"""The internal rate of return, with an account of how many there are."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wattwert.arrays import Floats
from wattwert.finance.roots import smallest_roots
from wattwert.finance.shapes import PerCase, by_year, plain

IRR_STATUSES = ("none", "unique", "multiple")
JUST_ABOVE_MINUS_ONE = np.nextafter(-1, 0)
CHUNK = 12_288
"""Cases solved at once: few enough to stay in the processor's cache."""


@dataclass(frozen=True)
class Irr:
    """The internal rate of return of one case or of many.

    Attributes:
        rate: The largest rate with NPV 0, as a fraction. NaN where there is none.
        code: The status, as an index into `IRR_STATUSES`.
    """

    rate: PerCase
    code: NDArray[np.int8]

    @property
    def status(self) -> NDArray[np.str_] | Any:
        """`unique`, `multiple` or `none`: how many rates above -100 % give NPV 0. A `str` for one case."""
        names = np.array(IRR_STATUSES)[self.code]
        return str(names) if names.ndim == 0 else names


def irr(flows: ArrayLike) -> Irr:
    """The rate at which the NPV is zero. Flows that are all zero or not finite have none.

    The NPV is a polynomial in x = 1 / (1 + rate), and its smallest positive root is the largest rate.

    Args:
        flows: Money by year from t = 0, with payments negative. One sequence, or one case per row.

    >>> result = irr([-100, 230, -132])
    >>> round(result.rate, 9), result.status
    (0.2, 'multiple')
    """
    yearly = by_year(flows)
    terms, shape = yearly.reshape(len(yearly), -1), yearly.shape[1:]
    rate, code = np.empty(terms.shape[1]), np.empty(terms.shape[1], dtype=np.int8)
    for start in range(0, len(rate), CHUNK):
        cases = slice(start, start + CHUNK)
        count, log_x = smallest_roots(_with_contiguous_rows(terms[:, cases]))
        rate[cases], code[cases] = _rate_of(log_x), np.minimum(count, 2)
    return Irr(plain(rate.reshape(shape)), code.reshape(shape))


def _rate_of(log_x: Floats) -> Floats:
    """1 / x - 1. Rounding never makes it -100 %, and adding 0.0 turns -0.0 into 0.0."""
    with np.errstate(all="ignore"):
        return np.maximum(np.expm1(-log_x), JUST_ABOVE_MINUS_ONE) + 0.0


def _with_contiguous_rows(terms: Floats) -> Floats:
    """The search works on a year at a time, so each year's cases should lie side by side in memory."""
    return terms if terms.strides[1] == terms.itemsize else np.ascontiguousarray(terms)
