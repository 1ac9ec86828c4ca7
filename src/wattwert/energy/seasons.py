"""How a year's energy spreads over the months. This module does not load Polars."""

from functools import cache

import numpy as np

from wattwert.arrays import Floats
from wattwert.data import rows


@cache
def season(technology: str) -> Floats:
    """Each month's share of a mean year's energy."""
    shares = np.array([float(month[f"{technology}_share"]) for month in rows("seasons")])
    return np.asarray(shares / shares.sum())
