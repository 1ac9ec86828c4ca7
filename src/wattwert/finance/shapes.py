"""How flows come in and results go out."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from wattwert.arrays import Floats, floats
from wattwert.errors import InputError
from wattwert.language import _

PerCase: TypeAlias = Floats | Any
"""An array with one entry for each case, or a float for a single case.

An array's type does not tell how many cases it holds. `Any` stands for the float, so that a caller who passes
many cases need not rule it out. Overloads give `float` wherever the arguments' types prove a single case.
"""


def by_year(flows: ArrayLike) -> Floats:
    """A view of the flows with time on the first axis."""
    try:
        values = floats(flows)
    except (TypeError, ValueError) as error:
        raise InputError(
            _("Flows must be numbers, and every case must have as many. Fill shorter cases with zeros.")
        ) from error
    if values.ndim == 0 or values.shape[-1] == 0:
        raise InputError(_("Flows must be a sequence that starts at t = 0, such as [-100, 60, 60]."))
    return values.transpose(-1, *range(values.ndim - 1))


def plain(values: ArrayLike) -> PerCase:
    """The array, or a Python float for a single case."""
    result = floats(values)
    return result.item() if result.ndim == 0 else result


def ratio(numerator: ArrayLike, denominator: ArrayLike, otherwise: ArrayLike = np.nan) -> Floats:
    """The quotient, and `otherwise` where the denominator is zero."""
    with np.errstate(all="ignore"):
        quotient = floats(floats(numerator) / floats(denominator))
    np.copyto(quotient, otherwise, where=floats(denominator) == 0)
    return quotient


def growth_factor(rate: ArrayLike) -> Floats:
    """1 + rate; NaN from -100 % down, where discounting has no meaning."""
    return np.where(floats(rate) > -1, 1 + floats(rate), np.nan)
