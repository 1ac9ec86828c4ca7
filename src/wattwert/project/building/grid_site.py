"""[connection] and a [battery] that is run by prices: the farm sells by the hour, on typical days or by its files."""

from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from wattwert.arrays import Floats, floats, for_all
from wattwert.data import Tables
from wattwert.energy.hourly import DAYS, STEP_HOURS, STEPS
from wattwert.energy.hourly.balance import FIRST_DAYS, Profiles
from wattwert.errors import InputError
from wattwert.flags import Notice
from wattwert.language import _
from wattwert.law.eeg import stored_power
from wattwert.law.eeg.calendar import YEARS
from wattwert.model.assumptions.record import Assumption
from wattwert.model.dispatch import PriceYears, TradingYear
from wattwert.model.figures.figure import known
from wattwert.model.income import usage_of
from wattwert.model.plants import Plants
from wattwert.model.settings import CalibratedSettings
from wattwert.model.timeline import by_period
from wattwert.model.trading import MarketHours, Trading, TradingBattery
from wattwert.model.usage import UseByLoad
from wattwert.project.building.battery_costs import power_kw
from wattwert.project.building.disclosure import Disclosure
from wattwert.project.building.hourly_use import (
    OURS,
    array_site,
    capacity_left,
    paid_by_series,
    series_factor,
)
from wattwert.project.building.hourly_year import trading_files
from wattwert.project.building.rest_of_life import age_years
from wattwert.project.building.yield_case import yield_factor
from wattwert.project.cases import Cases
from wattwert.project.schema.hourly_keys import TRADING_FADE, Hourly

if TYPE_CHECKING:  # it loads Polars
    from wattwert.market.outlook import Outlook

YIELD_ROUNDING = 1.04
FADE_SOURCE = _("A vendor's figure of 2026, at second hand")
IDLE_FILES = _(
    "The files in [hourly] change nothing here. To be paid by their prices, set hourly.feed_in_paid to "
    '"market" or "unless_negative".'
)


def with_connection(plants: Plants, cases: Cases) -> tuple[Plants, Disclosure]:
    project = cases.project
    price_index = by_period(plants.price_index[1:])
    capacity_kw = np.nan_to_num(plants.capacity_kw * plants.count, nan=np.inf)
    if hourly := project.hourly:
        plant_kwh = float(plants.generation.annual_kwh[0])
        profiles, notices = trading_files(hourly, project.technology, array_site(cases), plant_kwh)
        if hourly.feed_in_paid == "always" and not (project.battery or project.connection):
            notices += (Notice("unusual_value", IDLE_FILES),)
        plants, told = _paid(plants, cases, hourly, profiles), Disclosure(notices=notices)
        hours = _of_files(profiles, price_index * series_factor(cases))
        capacity_kw = for_all(np.inf) if hourly.generation_file else capacity_kw
    else:
        hours, told = on_typical_days(plants, cases), Disclosure(("typical_days",))
    battery = None
    if project.trades:
        battery, more = _battery(plants, cases, price_index)
        told += more
    trading = Trading(
        hours=hours,
        price_index=price_index,
        capacity_kw=capacity_kw,
        studied_kwh=_studied_kwh(plants, cases),
        export_kw=cases.or_else("connection.export_kw", np.inf),
        battery=battery,
    )
    return replace(plants, trading=trading), told


def _studied_kwh(plants: Plants, cases: Cases) -> Floats:
    """The farm's yield before any factor, rounded up so that cases share their dispatches. Files keep a single one."""
    kwh = np.ceil(np.round(plants.generation.annual_kwh * plants.count / yield_factor(cases), 3))
    if cases.project.hourly and not np.ptp(kwh):
        return kwh[:1]
    return floats(YIELD_ROUNDING ** np.ceil(np.log(np.maximum(kwh, 1)) / np.log(YIELD_ROUNDING)) * (kwh > 0))


def _battery(plants: Plants, cases: Cases, price_index: Floats) -> tuple[TradingBattery, Disclosure]:
    project, battery, kw = cases.project, known(cases.project.battery), power_kw(cases)
    age = floats(plants.timeline.operating_year - 1 + (age_years(project) or 0))
    fee_share = stored_power.share_with_grid_fee(project.commissioned, age, cases["battery.efficiency"])
    fee_eur_per_kwh = cases.or_else("connection.grid_fee_eur_per_kwh", 0)
    if (
        battery.charges_from_grid
        and plants.payment.rates(plants.timeline, usage_of(plants)).tariff_share.any()
    ):
        cause = _("A plant on the fixed tariff loses it if its battery charges from the grid (EEG s.19(3b)).")
        raise InputError(cause).at("battery.charges_from_grid", "battery.charges_from_grid")
    raised = {
        "reserves_left_out": not battery.other_revenue_eur_per_kw,
        "metered_split": battery.charges_from_grid and plants.claim,
        "battery_pays_grid_fee": battery.charges_from_grid
        and fee_share[0, 0] == 1
        and not fee_eur_per_kwh[0],
    }
    filled_in = (
        Assumption("battery.power_kw", float(kw[0]), "default", OURS),
        Assumption("battery.fade", TRADING_FADE, "default", FADE_SOURCE),
    )
    trading = TradingBattery(
        kwh=cases["battery.capacity_kwh"],
        kw=kw,
        efficiency=cases["battery.efficiency"],
        import_kw=cases.or_else("connection.import_kw", np.inf) if battery.charges_from_grid else for_all(0),
        wear_eur_per_kwh=cases["battery.wear_eur_per_kwh"],
        cycles_a_day=cases["battery.cycles_a_day"],
        capacity_left=capacity_left(cases, age, TRADING_FADE),
        fee_eur_per_kwh=fee_eur_per_kwh * fee_share * price_index,
        foresight=cases["battery.foresight"],
        trader_share=cases["battery.trader_share"],
        other_eur_a_year=cases["battery.other_revenue_eur_per_kw"] * kw * price_index,
    )
    return trading, Disclosure(tuple(flag for flag, holds in raised.items() if holds), assumptions=filled_in)


# The user's files. They hold for every year, and their prices rise with inflation.


def _paid(plants: Plants, cases: Cases, hourly: Hourly, profiles: Profiles) -> Plants:
    """Where the series decides the plant's payment, it needs the balance. At the exchange it stops below zero."""
    if hourly.feed_in_paid == "always":
        return plants
    use = UseByLoad(
        _stopping(profiles) if hourly.feed_in_paid == "market" else profiles,
        load_kwh=for_all(0),
        feed_in_cap_kw=for_all(np.inf),
        feed_in_cap_years=for_all(0),
    )
    return paid_by_series(replace(plants, own_use=use), cases, hourly)


@lru_cache(maxsize=4)
def _stopping(profiles: Profiles) -> Profiles:
    return Profiles(profiles.generation, profiles.load, np.maximum(known(profiles.price_eur_per_kwh), 0))


def _of_files(profiles: Profiles, level: Floats) -> MarketHours:
    year, prices = _year_of(profiles)
    periods = len(level)
    return MarketHours(((0, year), (periods - 2, year)), prices, np.zeros(periods, np.int64), level)


@lru_cache(maxsize=4)
def _year_of(profiles: Profiles) -> tuple[TradingYear, PriceYears]:
    """By the hour, unless the prices differ within one or a file has the output's quarter hours."""
    price, output = (
        series.reshape(-1, 4) for series in (known(profiles.price_eur_per_kwh), profiles.generation)
    )
    quarters = 1 if np.ptp(price, axis=1).any() or np.ptp(output, axis=1).any() else 4
    day = np.arange(0, STEPS, quarters) * DAYS // STEPS
    year = TradingYear(
        price_eur_per_kwh=price.ravel()[::quarters],
        output=output.reshape(-1, quarters).sum(axis=1),
        weights=np.ones(1),
        month=np.searchsorted(FIRST_DAYS, day, side="right"),
        step_hours=STEP_HOURS * quarters,
    )
    return year, PriceYears(year.price_eur_per_kwh[None])


# Typical days, shaped to each year of the outlook.


def on_typical_days(plants: Plants, cases: Cases) -> MarketHours:
    """A plant without a date starts after the last year on record."""
    from wattwert.model.payment.eeg import EegPayment  # loads Polars
    from wattwert.model.payment.market import last_recorded_year, outlook

    project, tables, years = cases.project, cases.tables, plants.timeline.calendar_year
    if isinstance(plants.payment, EegPayment):
        market = plants.payment.market.outlook()
    else:
        day = project.start_day
        years = years - years[0] + (day.year if day else last_recorded_year(tables) + 1)
        market = outlook(tables, _middle_case(project.finance.inflation))
    years = np.clip(years, YEARS[0], YEARS[-1])
    first, last = int(years[0]), int(years[-1])
    return MarketHours(
        plans=tuple(
            (at, _planned_year(tables, project.technology, int(years[at]))) for at in (0, len(years) - 2)
        ),
        prices=_price_years(market, first, last),
        row=years - first,
        level=for_all(1),
    )


def _middle_case(inflation: float) -> CalibratedSettings:
    return CalibratedSettings.model_validate({"future_inflation": inflation})


@lru_cache(maxsize=16)
def _planned_year(tables: Tables, technology: str, year: int) -> TradingYear:
    """Of the middle case without inflation, so that all cases of prices share their plans."""
    from wattwert.model.payment.market import outlook

    days = outlook(tables, _middle_case(0)).days(year)
    output = np.full_like(days.pv, 1 / (DAYS * 24)) if technology == "other" else days.output(technology)
    return TradingYear(days.price_eur_per_kwh, output, days.weight_days[:, None], days.month[:, None])


@lru_cache(maxsize=8)
def _price_years(market: "Outlook", first: int, last: int) -> PriceYears:
    return PriceYears(
        np.array([market.days(year).price_eur_per_kwh.ravel() for year in range(first, last + 1)])
    )
