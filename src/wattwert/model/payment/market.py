"""Market values and retail prices by calendar year: the record, then the price scenario."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import polars as pl

from wattwert.arrays import Floats, Ints
from wattwert.data import Tables
from wattwert.energy.weather import season
from wattwert.law.eeg.calendar import YEARS
from wattwert.law.eeg.rules import CT
from wattwert.model.settings import Settings

SERIES = {"pv": "solar", "wind": "wind_onshore"}
SHAPE_YEARS = 2  # the future repeats the monthly pattern of the last two full years


@dataclass(frozen=True)
class MarketValues:
    """What a technology's power fetches on the exchange, in EUR/kWh."""

    by_month: Floats  # YEARS x 12
    by_year: Floats

    def monthly(self, years: Ints) -> Floats:
        return np.asarray(self.by_month[years - YEARS[0]])

    def annual(self, years: Ints) -> Floats:
        """As a column."""
        return np.asarray(self.by_year[years - YEARS[0], None])


@lru_cache(maxsize=64)
def last_recorded_year(tables: Tables) -> int:
    """The year up to which a register is taken as it is, however old its plants."""
    return int(str(tables["market_values"]["period"].max())[:4])


@lru_cache(maxsize=64)
def market_values(tables: Tables, settings: Settings, technology: str) -> MarketValues:
    """Each month takes its own record, else its year's, else the base price; the future takes the scenario."""
    record = tables["market_values"].with_columns(
        row=pl.col("period").str.head(4).cast(pl.Int64) - YEARS[0], value=pl.col("ct_per_kwh") * CT
    )
    own = record.filter(series=SERIES[technology])
    published = own.filter(period_type="year", weighting="generation_weighted")
    monthly = np.full((len(YEARS), 12), np.nan)
    for rows in (
        record.filter(series="day_ahead", period_type="year"),
        own.filter(period_type="year", weighting="mean_of_months"),
        published,
    ):
        monthly[rows["row"].to_numpy()] = rows["value"].to_numpy()[:, None]
    months = own.filter(period_type="month")
    monthly[months["row"].to_numpy(), months["period"].str.tail(2).cast(int).to_numpy() - 1] = months["value"]

    complete = np.flatnonzero(~np.isnan(monthly).any(axis=1))
    monthly[: complete[0]] = monthly[complete[0]]
    shape = monthly[complete[-SHAPE_YEARS:]].mean(axis=0)
    given = (
        settings.pv_market_value_eur_per_kwh if technology == "pv" else settings.wind_market_value_eur_per_kwh
    )
    level = _scenario(tables, settings, technology, given)
    future = np.outer(level * settings.market_price_factor, shape / (shape @ season(technology)))
    monthly = np.where(np.isnan(monthly), future, monthly)

    annual = monthly @ season(technology)
    annual[published["row"].to_numpy()] = published["value"]
    return MarketValues(monthly, annual)


def _scenario(
    tables: Tables, settings: Settings, name: str, level_eur_per_kwh: float | None = None
) -> Floats:
    """The scenario's price in all YEARS: linear between its rows, held beyond them, times the growth."""
    scenario = tables["price_scenario"].sort("year")
    level = np.interp(YEARS, scenario["year"], scenario[f"{name}_ct_per_kwh"]) * CT
    growth = (1 + settings.price_growth) ** np.maximum(YEARS - last_recorded_year(tables), 0)
    return np.asarray((level if level_eur_per_kwh is None else level_eur_per_kwh) * growth)


@lru_cache(maxsize=64)
def retail_prices(tables: Tables, settings: Settings, customer: str) -> Floats:
    """What a `household` or a `business` saves on each kWh that it need not buy, in all YEARS."""
    record = tables["retail_prices"].sort("year")
    past = np.interp(YEARS, record["year"], record[f"{customer}_ct_per_kwh"]) * CT
    return np.where(record["year"][-1] >= YEARS, past, _scenario(tables, settings, customer))
