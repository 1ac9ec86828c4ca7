"""The national series and the exchange prices on which the accounts of the other technologies rest."""

from functools import cache
from typing import NamedTuple

import numpy as np

from wattwert.arrays import Floats
from wattwert.data import BUNDLED, Tables
from wattwert.law.eeg.calendar import YEARS
from wattwert.model.payment.market import market_values
from wattwert.model.settings import Settings
from wattwert.units import CT

GWH, MILLION = 1e6, 1e6


class Payments(NamedTuple):
    """A year's sums. The grid operators get `resale_eur` for the power on a fixed tariff, so net support is less by it."""

    energy_kwh: float
    paid_eur: float
    resale_eur: float


@cache
def known(kind: str, series: str) -> dict[int, float]:
    """One series of the table `eeg_series`, by year."""
    return dict(BUNDLED["eeg_series"].filter(kind=kind, series=series).sort("year")["year", "value"].rows())


def interpolated(by_year: dict[int, float], year: int, default: float = 0.0) -> float:
    """Linear between the known years, and constant beyond them."""
    return float(np.interp(year, list(by_year), list(by_year.values()))) if by_year else default


def covered_years() -> range:
    years = known("wind_offshore", "generation_gwh")
    return range(min(years), max(years) + 1)


def market_eur_per_kwh(tables: Tables, technology: str, year: int) -> Floats:
    """The market value in each month. That of steady generation is the base price (EEG 2023 annex 1).

    Where offshore wind has no record, it lies midway between onshore wind and the base price, as it did in 2019.
    """
    if technology in ("pv", "wind"):
        return np.array(
            market_values(tables, Settings.model_validate({}), technology).by_month[year - YEARS[0]]
        )
    months = [f"{year}-{month:02}" for month in range(1, 13)]
    base = dict(tables["market_values"].filter(series="day_ahead")["period", "ct_per_kwh"].rows())
    onshore = market_eur_per_kwh(tables, "wind", year)
    values = CT * np.array([base.get(month, base.get(str(year), np.nan)) for month in months])
    values = np.where(np.isnan(values), onshore, values)  # a user's table may lack the base price
    if technology != "wind_offshore":
        return values
    record = dict(BUNDLED["offshore_market_values"]["period", "ct_per_kwh"].rows())
    recorded = CT * np.array([record.get(month, np.nan) for month in months])
    return np.where(np.isnan(recorded), (values + onshore) / 2, recorded)
