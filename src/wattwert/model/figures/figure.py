"""What a figure is."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, Literal, TypeVar

from wattwert.arrays import Floats
from wattwert.units import Quantity

T = TypeVar("T")


@dataclass(frozen=True)
class Figure(Quantity, Generic[T]):
    """A quantity that is worked out from a ledger, or from a solar-heat plant."""

    better: Literal["higher", "lower"]  # for the owner
    formula: Callable[[T], Floats]


def known(part: T | None) -> T:
    """A part that a figure needs, such as the debt. Plants without it are not offered that figure."""
    if part is None:
        raise LookupError("These plants do not have that figure.")
    return part
