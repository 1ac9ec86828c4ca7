"""A firm's load file."""

from datetime import datetime, timedelta
from functools import cache


@cache
def shift_load(heading="Last (kW)"):
    """120 kW for ten hours a day, and 20 kW otherwise."""
    hours = [datetime(2025, 1, 1) + timedelta(hours=at) for at in range(8760)]
    rows = [f"{one:%Y-%m-%dT%H:%M}Z;{120 if 6 <= one.hour < 16 else 20}" for one in hours]
    return "\n".join([f"Zeit;{heading}", *rows]).encode()
