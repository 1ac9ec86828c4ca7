"""Learning curves: cost falls by a fixed share, the learning rate, with each doubling of capacity."""

from collections.abc import Sequence
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from wattwert.arrays import Floats, floats
from wattwert.errors import InputError
from wattwert.finance.shapes import PerCase, plain, ratio
from wattwert.language import _


def _log2(values: ArrayLike) -> Floats:
    return floats(np.log2(np.where(floats(values) > 0, values, np.nan)))


@overload
def learning_cost(rate: float, capacity: float, start_capacity: float, start_cost: float) -> float: ...
@overload
def learning_cost(
    rate: ArrayLike, capacity: ArrayLike, start_capacity: ArrayLike, start_cost: ArrayLike
) -> PerCase: ...
def learning_cost(
    rate: ArrayLike, capacity: ArrayLike, start_capacity: ArrayLike, start_cost: ArrayLike
) -> PerCase:
    """Cost at a cumulative capacity: start_cost x (1 - rate)^log2(capacity / start_capacity).

    Args:
        rate: The fall in cost with each doubling, as a fraction.
        capacity: The cumulative capacity reached, in the unit of `start_capacity`.
        start_capacity: The cumulative capacity at the start, in any unit such as GW.
        start_cost: The cost at the start, in any unit such as EUR/kW.

    >>> round(learning_cost(0.2, capacity=400, start_capacity=100, start_cost=1000), 6)
    640.0
    """
    doublings = _log2(capacity) - _log2(start_capacity)
    return plain(floats(start_cost) * np.exp2(doublings * _log2(1 - floats(rate))))


@overload
def learning_capacity(rate: float, cost: float, start_capacity: float, start_cost: float) -> float: ...
@overload
def learning_capacity(
    rate: ArrayLike, cost: ArrayLike, start_capacity: ArrayLike, start_cost: ArrayLike
) -> PerCase: ...
def learning_capacity(
    rate: ArrayLike, cost: ArrayLike, start_capacity: ArrayLike, start_cost: ArrayLike
) -> PerCase:
    """The cumulative capacity at which `cost` is reached. NaN without learning.

    Args:
        rate: The fall in cost with each doubling, as a fraction.
        cost: The cost to reach, in the unit of `start_cost`.
        start_capacity: The cumulative capacity at the start, in any unit such as GW.
        start_cost: The cost at the start, in any unit such as EUR/kW.

    >>> round(learning_capacity(0.2, cost=512, start_capacity=100, start_cost=1000), 6)
    800.0
    """
    doublings = ratio(_log2(cost) - _log2(start_cost), _log2(1 - floats(rate)))
    with np.errstate(over="ignore"):
        return plain(np.exp2(_log2(start_capacity) + doublings))


@overload
def learning_rate(capacities: Sequence[float], costs: Sequence[float]) -> float: ...
@overload
def learning_rate(capacities: ArrayLike, costs: ArrayLike) -> PerCase: ...
def learning_rate(capacities: ArrayLike, costs: ArrayLike) -> PerCase:
    """The rate of a series: 1 - 2^slope of the least-squares line through log cost over log capacity.

    Args:
        capacities: Two or more cumulative capacities, in any unit. One sequence, or one case per row.
        costs: The cost at each of them, in any unit.

    >>> round(learning_rate([100, 200, 400], [1000, 800, 640]), 6)
    0.2
    """
    x, y = _log2(capacities), _log2(costs)
    if x.ndim == 0 or x.shape[-1:] != y.shape[-1:] or x.shape[-1] < 2:
        raise InputError(_("A learning rate needs two or more capacities, and one cost for each."))
    x = x - x[..., :1]  # equal capacities then cancel exactly
    x = x - x.mean(axis=-1, keepdims=True)
    slope = ratio((x * y).sum(axis=-1), (x * x).sum(axis=-1))
    return plain(1 - np.exp2(slope))
