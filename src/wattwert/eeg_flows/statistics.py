"""The national series and the exchange prices on which the accounts of payers and other technologies rest."""

from functools import cache
from typing import NamedTuple

import numpy as np

from wattwert.arrays import Floats
from wattwert.data import BUNDLED, Tables
from wattwert.law.eeg.calendar import YEARS
from wattwert.model.payment.market import MarketValues, market_values, month_shares
from wattwert.model.settings import Settings
from wattwert.units import CT

GWH, TWH = 1e6, 1e9  # kWh
MILLION, BILLION = 1e6, 1e9
ByYear = dict[int, float]


class Payments(NamedTuple):
    """A year's sums. The grid operators get `resale_eur` for the power on a fixed tariff, so net support is less by it."""

    energy_kwh: float
    paid_eur: float
    resale_eur: float


@cache
def _series(table: str, **chosen: str) -> ByYear:
    return dict(BUNDLED[table].filter(**chosen).sort("year")["year", "value"].rows())


def of_kind(kind: str, series: str) -> ByYear:
    """A series of one kind of plant, or of `all`."""
    return _series("eeg_series", kind=kind, series=series)


def reported(series: str) -> ByYear:
    """A series of the payers or of the EEG account."""
    return _series("levy_and_grants", series=series)


def interpolated(by_year: ByYear, year: int, default: float = 0.0) -> float:
    """Linear between the known years, and constant beyond them."""
    return float(np.interp(year, list(by_year), list(by_year.values()))) if by_year else default


def part_of(whole: ByYear, part: ByYear, year: int) -> float:
    """A part that is reported for a few years keeps its share of the whole in the others. Without any, it is all.

    >>> part_of({2010: 100.0, 2020: 300.0}, {2010: 25.0}, 2015)
    50.0
    """
    shares = {then: amount / interpolated(whole, then) for then, amount in part.items()}
    return interpolated(whole, year) * interpolated(shares, year, 1.0)


def covered_years() -> range:
    years = of_kind("wind_offshore", "generation_gwh")
    return range(min(years), max(years) + 1)


def market_eur_per_kwh(tables: Tables, technology: str, year: int) -> Floats:
    """The market value in each month, of a technology that a fleet lacks.

    That of steady generation is the base price (EEG 2023 annex 1). Where offshore wind has no record, it lies
    midway between onshore wind and the base price, as it did in 2019.
    """
    months = [f"{year}-{month:02}" for month in range(1, 13)]
    base = dict(tables["market_values"].filter(series="day_ahead")["period", "ct_per_kwh"].rows())
    onshore = _recorded(tables, "wind").by_month[year - YEARS[0]]
    values = CT * np.array([base.get(month, base.get(str(year), np.nan)) for month in months])
    values = np.where(np.isnan(values), onshore, values)  # a user's table may lack the base price
    if technology != "wind_offshore":
        return values
    record = dict(BUNDLED["offshore_market_values"]["period", "ct_per_kwh"].rows())
    recorded = CT * np.array([record.get(month, np.nan) for month in months])
    return np.where(np.isnan(recorded), (values + onshore) / 2, recorded)


def annual_eur_per_kwh(tables: Tables, technology: str, year: int) -> float:
    """The year's market value. PV and onshore wind take the published one, as a fleet does."""
    if technology in ("pv", "wind"):
        return float(_recorded(tables, technology).by_year[year - YEARS[0]])
    weights = month_shares(tables, "wind", np.array([year]))[0] if technology == "wind_offshore" else None
    return float(np.average(market_eur_per_kwh(tables, technology, year), weights=weights))


def _recorded(tables: Tables, technology: str) -> MarketValues:
    """No setting moves a past year."""
    return market_values(tables, Settings.model_validate({}), technology)
