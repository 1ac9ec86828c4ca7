"""How a year's energy spreads over its months, which weights the monthly market premium.

A windy month has low prices and so a high premium. A mean season misses that, and pays too little.
"""

from functools import cache

import numpy as np
import polars as pl

from wattwert.arrays import Floats, Ints, floats
from wattwert.data import Tables
from wattwert.energy.seasons import season
from wattwert.law.eeg.calendar import YEARS


def month_shares(tables: Tables, technology: str, years: Ints) -> Floats:
    """Years x 12: Germany's generation where the table has all months of a year, and else the mean season."""
    return floats(_in_all_years(tables, technology)[years - YEARS[0]])


@cache
def _in_all_years(tables: Tables, technology: str) -> Floats:
    record = tables["monthly_generation"].filter(pl.col("period").str.contains("-"))
    year, month = (record["period"].str.slice(*part).cast(pl.Int64).to_numpy() for part in ((0, 4), (5, 2)))
    is_within = (year >= YEARS[0]) & (year <= YEARS[-1])
    gwh = np.full((len(YEARS), 12), np.nan)
    gwh[year[is_within] - YEARS[0], month[is_within] - 1] = record[f"{technology}_gwh"].to_numpy()[is_within]
    gwh = np.where(gwh.sum(axis=1, keepdims=True) > 0, gwh, season(technology))
    return floats(gwh / gwh.sum(axis=1, keepdims=True))
