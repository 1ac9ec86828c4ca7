"""Support for power that was stored (EEG s.19(3)), and the grid fee on power that a battery draws (EnWG s.118(6))."""

from datetime import date

import numpy as np

from wattwert.arrays import Floats, floats
from wattwert.finance.shapes import ratio

LAST_EXEMPT_START, EXEMPT_YEARS = date(2029, 8, 4), 20


def green_share(charged_kwh: Floats, from_grid_kwh: Floats) -> Floats:
    """The share of a month's battery output that keeps its support: all of it without grid charging (s.19(3a)).

    Under the metered split (s.19(3b)), green output = (all charging - grid charge) x the measured efficiency.
    The rest is returned grid power. It and its losses are free of levies (EnFG s.21), so no kWh drawn pays any.

    >>> (87 * green_share(np.array([100.0]), np.array([40.0]))).round(1).tolist()
    [52.2]
    """
    return 1 - ratio(from_grid_kwh, charged_kwh, 0.0)


def share_with_grid_fee(started: date | None, age_years: Floats, efficiency: Floats) -> Floats:
    """Of the power drawn: what is lost while the battery is exempt, and else all of it."""
    is_exempt = (age_years < EXEMPT_YEARS) & (started is None or started <= LAST_EXEMPT_START)
    return floats(np.where(is_exempt, 1 - efficiency, 1.0))
