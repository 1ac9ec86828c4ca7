"""Positive roots of one polynomial in exact arithmetic, for the rare case that rounding cannot decide."""

import math
from fractions import Fraction
from itertools import pairwise

Polynomial = list[int]
"""Highest power first."""

LOG_X_LIMIT = 700.0


def smallest_root(terms: list[float]) -> tuple[int, float]:
    """The number of distinct positive roots, by Sturm's theorem, and the log of the smallest (NaN if none).

    `terms` has the lowest power first, and at least one change of sign.
    """
    exact = [Fraction(term) for term in terms]
    scale = max(term.denominator for term in exact)
    chain = _chain(_trimmed(_trimmed([int(term * scale) for term in exact])[::-1]))
    at_zero = _sign_changes([member[-1] for member in chain])
    count = at_zero - _sign_changes([member[0] for member in chain])
    if not count:
        return 0, math.nan
    low, high = -LOG_X_LIMIT, LOG_X_LIMIT
    while (x := math.exp(middle := (low + high) / 2)) not in (math.exp(low), math.exp(high)):
        values = [_scaled_value(member, *x.as_integer_ratio()) for member in chain]
        if values[0] == 0 or _sign_changes(values) < at_zero:
            high = middle
        else:
            low = middle
    return count, high


def _chain(polynomial: Polynomial) -> list[Polynomial]:
    """The polynomial, its derivative, and the negated remainders of Euclid's algorithm."""
    degree = len(polynomial) - 1
    chain = [polynomial, [term * (degree - index) for index, term in enumerate(polynomial[:-1])]]
    while rest := _remainder(chain[-2], chain[-1]):
        common = math.gcd(*rest)
        chain.append([-term // common for term in rest])
    return chain


def _remainder(dividend: Polynomial, divisor: Polynomial) -> Polynomial:
    """A positive multiple of the remainder."""
    while len(dividend) >= len(divisor):
        lead = dividend[0] if divisor[0] > 0 else -dividend[0]
        padded = divisor + [0] * (len(dividend) - len(divisor))
        dividend = _trimmed([a * abs(divisor[0]) - b * lead for a, b in zip(dividend, padded, strict=True)])
    return dividend


def _trimmed(terms: Polynomial) -> Polynomial:
    return terms[next((index for index, term in enumerate(terms) if term), len(terms)) :]


def _scaled_value(polynomial: Polynomial, numerator: int, denominator: int) -> int:
    value, power = 0, 1
    for term in polynomial:
        value, power = value * numerator + term * power, power * denominator
    return value


def _sign_changes(values: list[int]) -> int:
    return sum(a != b for a, b in pairwise(value > 0 for value in values if value))
