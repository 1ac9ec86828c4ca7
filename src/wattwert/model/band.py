"""How the errors of several assumptions add up to a band."""

from collections.abc import Iterable

import numpy as np

from wattwert.arrays import Floats


def reach(each: Iterable[Floats]) -> Floats:
    """How far the band reaches down (negative) and up, 2 x groups. Each change is 2 x groups too.

    The assumptions err independently, so their changes add in quadrature, downwards and upwards apart.
    """
    all_changes = np.array([*each])
    down, up = np.minimum(all_changes.min(axis=1), 0), np.maximum(all_changes.max(axis=1), 0)
    return np.array([-np.linalg.norm(down, axis=0), np.linalg.norm(up, axis=0)])
