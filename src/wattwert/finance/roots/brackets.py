"""Count the positive roots of many polynomials, and enclose the smallest of each.

By Descartes' rule, coefficients that never change sign have no positive root, and those that change once
have one. Written in the Bernstein basis of an interval, a polynomial obeys the same rule for that interval.
So intervals are halved until each shows at most one change. Most cash flows are settled before, by their running sums.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from math import comb
from typing import NamedTuple

import numpy as np

from wattwert.arrays import Bools, Floats, Ints
from wattwert.finance.roots.polynomials import product, terms_at

FAR = 40.0
"""Brackets end at x = exp(-FAR) and exp(FAR)."""
HALVINGS = 16
NOISE = 1e-12
"""A value this small beside the sum of its terms' sizes has no reliable sign."""


@dataclass
class Brackets:
    """One entry for each case.

    Attributes:
        count: The number of positive roots. It is exact below two.
        low: The log x at which an interval begins that holds the smallest root and no other.
        high: The log x at which it ends.
        rising: Whether the polynomial is negative before that root.
        doubtful: Whether rounding may have changed the count.
    """

    count: Ints
    low: Floats
    high: Floats
    rising: Bools
    doubtful: Bools

    def add_roots(self, cases: Ints, low: Floats, high: Floats) -> None:
        """Count one root in each interval, and keep each case's lowest interval. A case may repeat."""
        self.count += np.bincount(cases, minlength=len(self.count))
        np.minimum.at(self.low, cases, low)
        is_lowest = low == self.low[cases]
        self.high[cases[is_lowest]] = high[is_lowest]


class Signs(NamedTuple):
    """The signs down each column, zeros left out. `changes` is 0, 1, or 2 for two and more."""

    changes: Ints
    starts_negative: Bools
    ends_negative: Bools


def isolate(terms: Floats) -> Brackets:
    """Count and bracket the roots. A polynomial with a term that is not finite has none."""
    size, signs = terms.shape[1], _signs(terms)
    if not np.isfinite(terms.sum()):
        signs.changes[~np.isfinite(terms).all(axis=0)] = 0
    found = Brackets(
        count=(signs.changes == 1).astype(np.int64),
        low=np.full(size, -FAR),
        high=np.full(size, FAR),
        rising=signs.starts_negative,
        doubtful=np.zeros(size, bool),
    )
    cases = np.flatnonzero(signs.changes > 1)
    if not cases.size:
        return found

    unsettled = terms.take(cases, axis=1)
    at_one = unsettled.sum(axis=0)
    found.doubtful[cases] = _is_noise(at_one, np.abs(unsettled))
    has_one = (
        _most_roots_below_one(unsettled) + _most_roots_below_one(unsettled[::-1]) == 1
    ) & ~found.doubtful[cases]
    found.count[cases[has_one]] = 1
    cases, unsettled, at_one = cases[~has_one], unsettled.compress(~has_one, axis=1), at_one[~has_one]
    if not cases.size:
        return found

    found.low[cases] = np.inf
    _search(found, cases, unsettled, above_one=False)

    # Opposite signs at 1 and at infinity prove a further root. After the first, its place does not matter.
    has_root_above_one = (at_one < 0) != signs.ends_negative[cases]
    found.count[cases] += (found.count[cases] > 0) & has_root_above_one
    cases = cases[found.count[cases] < 2]
    _search(found, cases, terms.take(cases, axis=1), above_one=True)
    return found


def _most_roots_below_one(terms: Floats) -> Ints:
    """The sign changes of the running sums, which are the coefficients of the polynomial over 1 - x.

    So Descartes' rule holds for them between 0 and 1. With the terms reversed, it holds above 1.
    """
    sums = terms.copy()
    for before, row in pairwise(sums):  # several times quicker than cumsum along this axis
        row += before
    return _signs(sums).changes


def _search(found: Brackets, cases: Ints, terms: Floats, above_one: bool) -> None:
    """Add to `found` the roots on one side of x = 1. `terms` has a column for each of `cases`.

    The search runs over u from 0 to 1. Below one, u is x. Above, u is 1 / x, which reverses the terms.
    """
    terms = terms[::-1].copy() if above_one else terms
    to_bernstein, to_left_half, to_right_half = _bernstein_matrices(len(terms))

    # One entry for each open interval: its column of `terms`, its start, and its Bernstein coefficients.
    column, start, width = np.arange(len(cases)), np.zeros(len(cases)), 1.0
    coefficients = product(to_bernstein, terms)
    for _ in range(HALVINGS):
        changes = _signs(coefficients).changes
        single = np.flatnonzero(changes == 1)
        low, high = np.maximum(np.log(start[single]), -FAR), np.log(start[single] + width)
        if above_one:
            low, high = -high, -low
        found.add_roots(cases[column[single]], low, high)

        halved = np.flatnonzero((changes > 1) & ~found.doubtful[cases[column]])
        if not halved.size:
            return
        coefficients, column, start = coefficients.take(halved, axis=1), column[halved], start[halved]
        width /= 2
        left, right = product(to_left_half, coefficients), product(to_right_half, coefficients)
        middle, at_middle = start + width, right[0]
        has_root_on_cut = _is_noise(at_middle, terms_at(np.abs(terms.take(column, axis=1)), middle))
        found.doubtful[cases[column[has_root_on_cut]]] = True
        coefficients, column, start = np.hstack([left, right]), np.tile(column, 2), np.hstack([start, middle])
    found.doubtful[cases[column]] = True


def _is_noise(value: Floats, sizes_of_terms: Floats) -> Bools:
    is_clear: Bools = np.abs(value) > NOISE * sizes_of_terms.sum(axis=0)
    return ~is_clear


def _signs(terms: Floats) -> Signs:
    first_plus, last_plus = _first_and_last(terms > 0)
    first_minus, last_minus = _first_and_last(terms < 0)
    rises, falls = first_minus < last_plus, first_plus < last_minus
    return Signs(rises.astype(np.int64) + falls, first_minus < first_plus, last_minus > last_plus)


def _first_and_last(holds: Bools) -> tuple[Ints, Ints]:
    """The first and last true row of each column, from 1. Without one, they lie past the end and at 0."""
    end = len(holds) + 1
    row = np.arange(1, end, dtype=np.min_scalar_type(end))[:, None]
    ones = holds.view(np.uint8)
    return end - (ones * row[::-1]).max(axis=0), (ones * row).max(axis=0)


@lru_cache(maxsize=16)
def _bernstein_matrices(size: int) -> tuple[Floats, Floats, Floats]:
    """From powers to the Bernstein basis on (0, 1), and from an interval to each half (de Casteljau)."""
    rows = range(size)
    to_bernstein = np.array([[comb(i, k) / comb(size - 1, k) for k in rows] for i in rows])
    to_left_half = np.array([[comb(i, k) / 2**i for k in rows] for i in rows])
    return to_bernstein, to_left_half, to_left_half[::-1, ::-1].copy()
