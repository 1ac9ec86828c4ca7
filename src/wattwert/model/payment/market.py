"""Market values and retail prices by calendar year: the record, then the outlook."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache, partial

import numpy as np
import polars as pl

from wattwert.arrays import Floats, Ints, floats
from wattwert.data import BUNDLED, Tables
from wattwert.energy.seasons import season
from wattwert.finance.shapes import ratio
from wattwert.law.eeg.calendar import YEARS
from wattwert.market.outlook import Outlook
from wattwert.market.price_paths import negative_shares, price_rows
from wattwert.model.money import ConsumerPrices, consumer_prices, grown
from wattwert.model.settings import Settings
from wattwert.units import CT

SERIES = {"pv": "solar", "wind": "wind_onshore"}
SHAPE_YEARS = 2  # the future repeats the monthly pattern of the last two full years


@dataclass(frozen=True)
class MarketValues:
    """What a technology's power fetches on the exchange, in EUR/kWh."""

    by_month: Floats  # YEARS x 12
    by_year: Floats
    future_by_month: Floats  # the part of each that comes from the price scenario
    future_by_year: Floats
    outlook: Callable[[], Outlook]  # of which these are a part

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
    future *= np.isnan(monthly)
    monthly = np.nan_to_num(monthly) + future

    annual, future_annual = monthly @ season(technology), future @ season(technology)
    annual[published["row"].to_numpy()], future_annual[published["row"].to_numpy()] = published["value"], 0
    return MarketValues(monthly, annual, future, future_annual, partial(outlook, tables, settings))


@lru_cache(maxsize=64)
def outlook(tables: Tables, settings: Settings) -> Outlook:
    """The exchange in all YEARS: the record, then the case of the settings."""
    values = {technology: market_values(tables, settings, technology).by_year for technology in SERIES}
    shares = {technology: negative_shares(tables, technology, settings.price_case) for technology in SERIES}
    level = _growth(tables, settings, "base") * settings.market_price_factor
    spread = np.where(last_recorded_year(tables) > YEARS, 1.0, level)
    return Outlook(_base_prices(tables, settings), values, shares, spread)


def _base_prices(tables: Tables, settings: Settings) -> Floats:
    """A year's record, else the mean of its months, of which those without a record take the scenario.

    Wind captures a steady share of the base price. So a given market value of wind moves the base price with it.
    """
    future = _scenario(tables, settings, "base") * settings.market_price_factor
    if (given := settings.wind_market_value_eur_per_kwh) is not None:
        future *= ratio(_scenario(tables, settings, "wind", given), _scenario(tables, settings, "wind"), 1.0)
    monthly = np.repeat(future[:, None], 12, axis=1)
    record = tables["market_values"].filter(series="day_ahead")
    for period, ct_per_kwh in (
        record.sort("period", descending=True).select("period", "ct_per_kwh").iter_rows()
    ):
        year, _, month = period.partition("-")
        monthly[int(year) - YEARS[0], int(month) - 1 if month else slice(None)] = ct_per_kwh * CT
    first = int(str(record["period"].min())[:4]) - YEARS[0]
    monthly[:first] = monthly[first]
    return floats(monthly.mean(axis=1))


def _scenario(
    tables: Tables, settings: Settings, name: str, level_eur_per_kwh: float | None = None
) -> Floats:
    """The future price in all YEARS, in nominal money. A given level rises only with `price_growth`."""
    present = last_recorded_year(tables)
    if level_eur_per_kwh is not None:
        return level_eur_per_kwh * grown(settings.price_growth or 0.0, np.maximum(YEARS - present, 0))
    prices = consumer_prices(tables, settings.future_inflation)
    return real_path(tables, name, settings.price_case, prices, present) * _growth(tables, settings, name)


def _growth(tables: Tables, settings: Settings, name: str) -> Floats:
    """A path in real terms rises with inflation, or with `price_growth` if that is given.

    A path without a price year is nominal already and rises only with `price_growth`.
    """
    present = last_recorded_year(tables)
    if settings.price_growth is None and not price_rows(tables, name)["price_year"].has_nulls():
        return consumer_prices(tables, settings.future_inflation).factor(present, YEARS)
    return grown(settings.price_growth or 0.0, np.maximum(YEARS - present, 0))


def real_path(tables: Tables, name: str, case: str, prices: ConsumerPrices, present: int) -> Floats:
    """A case in the money of the present, linear between its rows and held beyond them.

    Where a user's table lacks the case, it lies as far from their middle path as in the bundled table.
    """
    rows = price_rows(tables, name).filter(case=case)
    if rows.is_empty():
        ours, our_middle = (real_path(BUNDLED, name, each, prices, present) for each in (case, "middle"))
        return real_path(tables, name, "middle", prices, present) * ours / our_middle
    in_present_money = prices.factor(rows["price_year"].fill_null(present).to_numpy(), present)
    return floats(
        np.interp(YEARS, rows["year"], rows[f"{name}_ct_per_kwh"].to_numpy() * in_present_money) * CT
    )


@lru_cache(maxsize=64)
def retail_prices(tables: Tables, settings: Settings, customer: str) -> Floats:
    """What a `household`, a `business` or `industry` saves on each kWh that it need not buy, in all YEARS."""
    record = tables["retail_prices"].sort("year")
    past = np.interp(YEARS, record["year"], record[f"{customer}_ct_per_kwh"]) * CT
    return np.where(record["year"][-1] >= YEARS, past, _scenario(tables, settings, customer))


# How a year's energy spreads over its months, which weights the monthly market premium.
#
# A windy month has low prices and so a high premium. A mean season misses that, and pays too little.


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
