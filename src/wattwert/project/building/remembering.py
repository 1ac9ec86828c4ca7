"""A report builds its project many times with a few keys changed, so most steps meet the same arguments again."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache, wraps
from typing import ParamSpec, TypeVar

import numpy as np

P = ParamSpec("P")
R = TypeVar("R")
MOST_REMEMBERED = 16


@dataclass(frozen=True)
class _Call:
    key: Hashable
    arguments: object = field(compare=False)  # are kept alive, so that no other object gets their id


def remembered(step: Callable[P, R]) -> Callable[P, R]:
    """`lru_cache` for a step that takes arrays. Neither its arguments nor its result may be changed in place.

    Arrays and mappings count by their content. What else has no hash, such as an earlier step's result, counts by identity.
    """

    @lru_cache(maxsize=MOST_REMEMBERED)
    def results(_call: _Call) -> list[R]:
        return []

    @wraps(step)
    def remembering(*args: P.args, **kwargs: P.kwargs) -> R:
        arguments = {str(at): each for at, each in enumerate(args)} | kwargs
        if not (found := results(_Call(_key(arguments), arguments))):
            found.append(step(*args, **kwargs))
        return found[0]

    return remembering


def _key(value: object) -> Hashable:
    if isinstance(value, np.ndarray):
        return value.dtype, value.shape, value.tobytes()
    if isinstance(value, Mapping):
        return tuple((name, _key(each)) for name, each in value.items())
    try:
        hash(value)
    except TypeError:
        return id, id(value)
    return value
