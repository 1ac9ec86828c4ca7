"""How far each assumption may be off, for projects and fleets alike: the table `uncertainty`."""

import math
from functools import cache
from typing import NamedTuple

from wattwert.data import Tables, rows

ANY_TECHNOLOGY = "other"
YIELD_ERRORS = ("yield", "local_yield", "single_yield")  # national, of a district, and of one plant
WEAK_SOURCE_FACTOR = 2.0  # times the usual error, for an investment from a weak or recalled row


class Spread(NamedTuple):
    """The change downwards (negative) and upwards: a share of the value, or for a rate its points."""

    low: float
    high: float

    def times(self, factor: float) -> "Spread":
        return Spread(self.low * factor, self.high * factor)


def spread(tables: Tables, assumption: str, technology: str) -> Spread:
    """A technology without a row of its own takes that of `other`."""
    table = _table(tables)
    return table.get((assumption, technology)) or table[assumption, ANY_TECHNOLOGY]


def modelled_yield_spread(tables: Tables, technology: str) -> Spread:
    """Of one plant, in which none of the independent errors averages out."""
    lows, highs = zip(*(spread(tables, name, technology) for name in YIELD_ERRORS), strict=True)
    return Spread(-math.hypot(*lows), math.hypot(*highs))


@cache
def _table(tables: Tables) -> dict[tuple[str, str], Spread]:
    """The bundled rows stand in for those that a user's table lacks."""
    own = tables.as_given("uncertainty")
    return {
        (row["assumption"], row["technology"]): Spread(float(row["low_change"]), float(row["high_change"]))
        for row in (*rows("uncertainty"), *(() if own is None else own.to_dicts()))
    }
