"""How far each assumption may be off, for projects and fleets alike: the table `uncertainty`."""

import math
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import numpy as np

from wattwert.arrays import Floats
from wattwert.data import Tables, rows

ANY_TECHNOLOGY = "other"
YIELD_ERRORS = ("yield", "local_yield", "single_yield")  # national, of a district, and of one plant
WEAK_SOURCE_FACTOR = 2.0  # times the usual error, for an investment from a weak or recalled row


class Deviation(NamedTuple):
    """The change downwards (negative) and upwards: a share of the value, or for a rate its points."""

    low: float
    high: float

    def times(self, factor: float) -> "Deviation":
        return Deviation(self.low * factor, self.high * factor)


def spread(tables: Tables, assumption: str, technology: str) -> Deviation:
    """A technology without a row of its own takes that of `other`."""
    table = _table(tables)
    return table.get((assumption, technology)) or table[assumption, ANY_TECHNOLOGY]


def modelled_yield_spread(tables: Tables, technology: str) -> Deviation:
    """Of one plant, in which none of the independent errors averages out."""
    lows, highs = zip(*(spread(tables, name, technology) for name in YIELD_ERRORS), strict=True)
    return Deviation(-math.hypot(*lows), math.hypot(*highs))


@cache
def _table(tables: Tables) -> dict[tuple[str, str], Deviation]:
    """The bundled rows stand in for those that a user's table lacks."""
    own = tables.as_given("uncertainty")
    return {
        (row["assumption"], row["technology"]): Deviation(float(row["low_change"]), float(row["high_change"]))
        for row in (*rows("uncertainty"), *(() if own is None else own.to_dicts()))
    }


# How the errors of several assumptions add up to a band.


def reach(each: Iterable[Floats]) -> Floats:
    """How far the band reaches down (negative) and up, 2 x groups. Each change is 2 x groups too.

    The assumptions err independently, so their changes add in quadrature, downwards and upwards apart.
    """
    all_changes = np.array([*each])
    down, up = np.minimum(all_changes.min(axis=1), 0), np.maximum(all_changes.max(axis=1), 0)
    return np.array([-np.linalg.norm(down, axis=0), np.linalg.norm(up, axis=0)])
