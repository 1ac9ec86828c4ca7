"""The array types that the formulas take and return. Time is on the first axis, plants are on the last."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Dates = NDArray[np.datetime64]
Change = Callable[[NDArray[Any]], NDArray[Any]]


def floats(values: ArrayLike | None) -> Floats:
    """The values as an array of floats, without a copy where they are one already. None becomes NaN."""
    return np.asarray(values, dtype=np.float64)


def for_all(value: float) -> Floats:
    """A single entry, which holds for every plant."""
    return np.array([value], dtype=np.float64)


def by_default(value: float) -> Floats:
    """The default of a dataclass's array: this value for every plant."""
    return field(default_factory=lambda: for_all(value))


@dataclass(frozen=True)
class PerPlant:
    """A record whose one-dimensional arrays have one entry for each plant, or a single entry for all."""

    def take(self, index: Ints | slice, squeeze: bool = False) -> Self:
        """The chosen plants. With `squeeze`, what they all share becomes a single entry, which spares work."""
        return self._with_each_array(lambda values: _squeezed(values[index]) if squeeze else values[index])

    def _with_each_array(self, change: Change) -> Self:
        return type(self)(
            **{name: _changed(getattr(self, name), change) for name in self.__dataclass_fields__}
        )


def _squeezed(values: NDArray[Any]) -> NDArray[Any]:
    return values[:1] if (values == values[0]).all() else values


def _is_per_plant(value: object) -> bool:
    return isinstance(value, np.ndarray) and value.ndim == 1 and len(value) > 1


def _changed(value: Any, change: Change) -> Any:
    if isinstance(value, PerPlant):
        return value._with_each_array(change)
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(_changed(item, change) for item in value)
    return change(value) if _is_per_plant(value) else value


def arrays_in(records: Iterable[Any]) -> Iterator[NDArray[Any]]:
    """The arrays that have an entry for each plant, those of nested records included."""
    for value in records:
        if isinstance(value, PerPlant):
            yield from arrays_in(getattr(value, name) for name in value.__dataclass_fields__)
        elif _is_per_plant(value):
            yield value


def run_starts(keys: NDArray[Any]) -> Ints:
    """Where each run of equal keys begins. No key is negative."""
    return np.flatnonzero(np.diff(keys, prepend=-1))


def distinct(keys: NDArray[Any]) -> tuple[Ints, Ints]:
    """A place of each distinct key, from the lowest up, and each key's index among those.

    NumPy could give the first place of each, but would need a slower sort for it.

    >>> [found.tolist() for found in distinct(np.array([7, 3, 5]))]
    [[1, 2, 0], [2, 0, 1]]
    """
    values, index = np.unique(keys, return_inverse=True)
    places = np.empty(len(values), np.int64)
    places[index] = np.arange(len(keys))
    return places, index


def occurring(keys: Ints) -> tuple[Ints, Ints]:
    """The distinct keys from the lowest up, and each key's index among those. Small keys need no sort for it.

    >>> [found.tolist() for found in occurring(np.array([7, 3, 7]))]
    [[3, 7], [1, 0, 1]]
    """
    occurs = np.bincount(keys) > 0
    return np.flatnonzero(occurs), occurs.cumsum().take(keys) - 1


def even_slices(first: int, stop: int, longest: int) -> list[slice]:
    """As few slices of about equal length as cover a range.

    >>> [(part.start, part.stop) for part in even_slices(0, 10, longest=4)]
    [(0, 3), (3, 6), (6, 10)]
    """
    count = -((first - stop) // longest)
    return [
        slice(first + (stop - first) * at // count, first + (stop - first) * (at + 1) // count)
        for at in range(count)
    ]
