"""What a series of yearly flows is worth, and when it has paid back."""

from collections.abc import Sequence
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from wattwert.finance.shapes import PerCase, by_year, growth_factor, plain, ratio

ROUNDING = 1e-12
"""A balance this small, relative to the deepest one, counts as paid back."""


@overload
def npv(rate: float, flows: Sequence[float]) -> float: ...
@overload
def npv(rate: ArrayLike, flows: ArrayLike) -> PerCase: ...
def npv(rate: ArrayLike, flows: ArrayLike) -> PerCase:
    """Net present value: the sum of flow_t / (1 + rate)^t from t = 0.

    Args:
        rate: The discount rate a year, as a fraction.
        flows: Money by year from t = 0, with payments negative. One sequence, or one case per row.

    >>> round(npv(0.1, [-100, 60, 60]), 4)
    4.1322
    """
    yearly, discount = by_year(flows), 1 / growth_factor(rate)
    one_rate_for_each_row = yearly.ndim == 2 and discount.shape in ((1,), yearly.shape[1:])
    if one_rate_for_each_row and discount.size and np.ptp(discount) == 0:
        return discount[0] ** np.arange(len(yearly)) @ yearly  # equal rates need only one pass
    total = np.zeros(np.broadcast_shapes(discount.shape, yearly.shape[1:]))
    for flow in yearly[::-1]:  # Horner's scheme
        total *= discount
        total += flow
    return plain(total)


@overload
def lcoe(rate: float, costs: Sequence[float], energy: Sequence[float]) -> float: ...
@overload
def lcoe(rate: ArrayLike, costs: ArrayLike, energy: ArrayLike) -> PerCase: ...
def lcoe(rate: ArrayLike, costs: ArrayLike, energy: ArrayLike) -> PerCase:
    """Levelised cost: discounted costs over discounted energy, both from t = 0. Rate 0 gives the static cost.

    Args:
        rate: The discount rate a year, as a fraction. It is real for real costs and nominal for nominal
            ones.
        costs: EUR by year, with costs positive. One sequence, or one case per row.
        energy: kWh by year, usually 0 at t = 0. The result is then in EUR/kWh.

    >>> lcoe(0, [1000, 50, 50], [0, 2200, 2200])
    0.25
    """
    return plain(ratio(npv(rate, costs), npv(rate, energy)))


@overload
def payback(flows: Sequence[float]) -> float: ...
@overload
def payback(flows: ArrayLike) -> PerCase: ...
def payback(flows: ArrayLike) -> PerCase:
    """Years until the running sum turns non-negative for good, linear within the year. NaN if it never does.

    Args:
        flows: Money by year from t = 0, with payments negative. One sequence, or one case per row.

    >>> payback([-100, 60, 60, -50, 40, 40])
    3.75
    """
    return discounted_payback(0.0, flows)


@overload
def discounted_payback(rate: float, flows: Sequence[float]) -> float: ...
@overload
def discounted_payback(rate: ArrayLike, flows: ArrayLike) -> PerCase: ...
def discounted_payback(rate: ArrayLike, flows: ArrayLike) -> PerCase:
    """The payback of the flows discounted to t = 0, in years.

    Args:
        rate: The discount rate a year, as a fraction.
        flows: Money by year from t = 0, with payments negative. One sequence, or one case per row.
    """
    yearly, discount = by_year(flows), 1 / growth_factor(rate)
    shape = np.broadcast_shapes(discount.shape, yearly.shape[1:])
    balance, deepest, years = np.zeros(shape), np.zeros(shape), np.zeros(shape)
    owing = np.zeros(shape, dtype=bool)
    weight = np.where(discount > 0, 1.0, np.nan)
    for year, flow in enumerate(yearly):
        gain = flow * weight
        balance += gain
        np.minimum(deepest, balance, out=deepest)
        was_owing, owing = owing, balance < ROUNDING * deepest
        pays_back = was_owing & ~owing
        if pays_back.any():
            share_of_year_to_spare = np.maximum(ratio(balance, gain), 0)
            np.copyto(years, year - share_of_year_to_spare, where=pays_back)
        weight = weight * discount
    return plain(np.where(owing | ~np.isfinite(balance), np.nan, years))
