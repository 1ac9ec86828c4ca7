"""The tariff in [hourly]: a dynamic price, time bands of the grid fee, a heat pump's price and a demand charge."""

from dataclasses import replace
from functools import lru_cache
from typing import cast

import numpy as np

from wattwert.arrays import Floats, Ints, floats, for_all
from wattwert.energy.hourly import DAYS, STEPS, STEPS_A_DAY
from wattwert.energy.hourly.balance import FIRST_DAYS, Profiles
from wattwert.energy.hourly.clock import local_time
from wattwert.energy.hourly.load import CALENDAR_YEAR, heat_pump_load
from wattwert.energy.hourly.purchases import Point, SiteYear
from wattwert.energy.hourly.reference_years import region_at
from wattwert.flags import Notice
from wattwert.language import _
from wattwert.model.assumptions.record import Assumption
from wattwert.model.dispatch import TradingYear
from wattwert.model.figures.figure import known
from wattwert.model.income import usage_of
from wattwert.model.payment.retail import RetailPrice
from wattwert.model.plants import Plants
from wattwert.model.supply import ExchangeYears, GridPrices, Supply
from wattwert.model.timeline import by_period
from wattwert.model.usage import UseByLoad
from wattwert.project.building import given
from wattwert.project.building.disclosure import Disclosure
from wattwert.project.building.grid_site import on_typical_days
from wattwert.project.building.hourly_use import OURS, array_site, series_factor
from wattwert.project.building.hourly_year import place_of
from wattwert.project.cases import Cases
from wattwert.project.schema.hourly_keys import Hourly
from wattwert.project.schema.tariff_keys import MONTHS, TimeBand

DEFAULTS = {
    "grid_fee_eur_per_kwh": (0.06, _("The median of 18 grid operators' sheets for 2026, at second hand")),
    "levies_eur_per_kwh": (
        0.02946 + 0.0159,
        _("The three levies of 2026, at second hand, and a town's concession fee (KAV s.2)"),
    ),
    "power_tax_eur_per_kwh": (0.0205, "StromStG § 3"),
    "markup_eur_per_kwh": (0.02, _("One supplier's figure of 2026, at second hand")),
    "vat": (0.19, "UStG § 12"),
    "peak_foresight": (0.7, OURS),
}
OF_FIRMS = {  # a site with a demand charge
    "vat": (0.0, OURS),
    "levies_eur_per_kwh": (
        0.02946 + 0.0011,
        _("The three levies of 2026, at second hand, and a special contract's concession fee (KAV s.2)"),
    ),
}
SURCHARGES = ("levies_eur_per_kwh", "power_tax_eur_per_kwh", "markup_eur_per_kwh")
PLANNING_STEP_EUR_PER_KWH = 0.02  # prices that only steer are rounded, so that cases share their plans
SMOOTH_PEAKS = _(
    "A standard profile does not have your peaks, so the demand charge and what a battery cuts off it are rough. "
    "Give the meter's quarter hours as hourly.load_file."
)
HOURLY_PEAKS = _(
    "The load file has hours, but the demand charge goes by the highest quarter hour. "
    "Ask the grid operator for the quarter hours."
)
NO_SIGNAL = _(
    "Power costs the same in every hour, so the battery is run for own use. "
    "Prices come with a dynamic tariff, time bands or a demand charge."
)


def with_tariff(plants: Plants, cases: Cases, hourly: Hourly) -> tuple[Plants, Disclosure]:
    """A plant that feeds in all of its power leaves the bill as it is, and needs none."""
    project, use = cases.project, cast(UseByLoad, plants.own_use)
    told = Disclosure(notices=_notices(cases, hourly, use.profiles))
    if not hourly.has_tariff or project.revenue.feed_in == "full":
        return plants, told
    part = _Parts(cases, hourly)
    is_dynamic, with_vat = hourly.tariff == "dynamic", 1 + part["vat"] if hourly.has_signal else for_all(1)
    fee = part["grid_fee_eur_per_kwh"] if hourly.uses_grid_fee else for_all(0)
    high = GridPrices(cases.or_else("hourly.demand_charge_eur_per_kw", 0), fee)
    low = high
    if hourly.low_use_grid_fee_eur_per_kwh is not None:
        low = GridPrices(
            cases["hourly.low_use_demand_charge_eur_per_kw"], cases["hourly.low_use_grid_fee_eur_per_kwh"]
        )
    surcharges = floats(sum(part[key] for key in SURCHARGES)) if is_dynamic else for_all(0)
    exchange, typical = _exchange(plants, cases, use.profiles) if is_dynamic else (None, None)
    has_own_price = hourly.heat_pump_price_eur_per_kwh is not None and hourly.heat_pump_kwh
    year = _site_year(
        use.profiles,
        region_at(*place_of(array_site(cases))) if has_own_price else None,
        bands_of(cases, hourly),
        float(fee[0]) if hourly.grid_fee else 0.0,
        is_dynamic,
        typical,
        (
            project.steers_battery,
            project.steers_car,
            bool(project.battery and project.battery.charges_from_grid),
        ),
    )
    heat_pump_kwh = cases["hourly.heat_pump_kwh"] if has_own_price else for_all(0)
    site = Point(load_kwh=use.load_kwh, heat_pump_kwh=heat_pump_kwh, car=use.car)
    if project.follows_prices:
        retail = plants.retail_price.eur_per_kwh(plants.timeline)[0]
        site = site._replace(
            buy_eur_per_kwh=_rounded((fee + surcharges) * with_vat if is_dynamic else retail),
            with_vat=with_vat,
            high_use_eur_per_kw=high.eur_per_kw * with_vat,
            low_use_eur_per_kw=low.eur_per_kw * with_vat,
        )
    supply = Supply(
        year=year,
        with_plant=_with_plant(site, plants, cases, part),
        without_plant=site,
        index=RetailPrice(for_all(1), growth=given.retail_price(cases).growth).eur_per_kwh(plants.timeline),
        with_vat=with_vat,
        high_use=high,
        low_use=low,
        surcharges_eur_per_kwh=surcharges,
        exchange=exchange,
        heat_pump_eur_per_kwh=cases.or_else("hourly.heat_pump_price_eur_per_kwh", 0),
    )
    if project.steers_battery and known(project.battery).control != "prices":
        told += Disclosure(assumptions=(Assumption("battery.control", "prices", "default", OURS),))
    return replace(plants, supply=supply), told + Disclosure(assumptions=tuple(part.filled_in.values()))


def bands_of(cases: Cases, hourly: Hourly) -> tuple[TimeBand, ...]:
    """The time bands in the prices of year 0, which for a running plant may not be the file's."""
    fees = (cases[f"hourly.grid_fee.{at}.price_eur_per_kwh"] for at in range(len(hourly.grid_fee)))
    return tuple(
        band.model_copy(update={"price_eur_per_kwh": float(fee[0])})
        for band, fee in zip(hourly.grid_fee, fees, strict=True)
    )


class _Parts:
    """The keys that have a sourced default. Those that are asked for and not given are disclosed."""

    def __init__(self, cases: Cases, hourly: Hourly) -> None:
        self.cases, self.filled_in = cases, dict[str, Assumption]()
        self.defaults = DEFAULTS | (OF_FIRMS if hourly.has_demand_charge else {})

    def __getitem__(self, name: str) -> Floats:
        key, (value, source) = f"hourly.{name}", self.defaults[name]
        if key not in self.cases:
            self.filled_in[key] = Assumption(key, value, "default", source)
        return self.cases.or_else(key, value)


def _with_plant(site: Point, plants: Plants, cases: Cases, part: _Parts) -> Point:
    """The battery has its mean capacity, and what is fed in earns what it does at the start."""
    project, use = cases.project, cast(UseByLoad, plants.own_use)
    point = site._replace(
        battery_kwh=use.battery_kwh * np.round(use.capacity_left.mean(axis=0), 2),
        battery_kw=use.battery_kw,
        efficiency=use.battery_efficiency,
        inverter_kw=use.inverter_kw,
        standby_kw=use.battery_standby_kw,
    )
    if project.follows_prices:
        rates = plants.payment.rates(plants.timeline, usage_of(plants))
        paid = np.atleast_2d(rates.support_eur_per_kwh + rates.sales_eur_per_kwh)[0]
        point = point._replace(sell_eur_per_kwh=_rounded(paid))
    if project.steers_battery and project.has_battery:
        point = point._replace(
            wear_eur_per_kwh=cases["battery.wear_eur_per_kwh"], foresight=cases["battery.foresight"]
        )
        if known(project.hourly).has_demand_charge:
            point = point._replace(peak_foresight=part["peak_foresight"])
    return point


def _rounded(eur_per_kwh: Floats) -> Floats:
    return floats(np.round(eur_per_kwh / PLANNING_STEP_EUR_PER_KWH) * PLANNING_STEP_EUR_PER_KWH)


def _notices(cases: Cases, hourly: Hourly, profiles: Profiles) -> tuple[Notice, ...]:
    battery, found = cases.project.battery, []
    if hourly.has_demand_charge and not hourly.load_file:
        found.append(Notice("rough_peaks", SMOOTH_PEAKS))
    elif hourly.has_demand_charge and not np.ptp(profiles.load.reshape(-1, 4), axis=1).any():
        found.append(Notice("rough_peaks", HOURLY_PEAKS))
    if battery and battery.control == "prices" and not hourly.has_signal:
        found.append(Notice("unusual_value", NO_SIGNAL))
    return tuple(found)


def _exchange(plants: Plants, cases: Cases, profiles: Profiles) -> tuple[ExchangeYears, TradingYear | None]:
    """The user's file in every year, rising with inflation, or else the outlook's typical days."""
    if profiles.price_eur_per_kwh is not None:
        level = by_period(plants.price_index[1:]) * series_factor(cases)
        return ExchangeYears(np.ones((1, 1)), np.zeros(len(level), np.int64), level), None
    hours = on_typical_days(plants, cases)
    return ExchangeYears(hours.prices.eur_per_kwh, hours.row, hours.level), hours.plans[0][1]


@lru_cache(maxsize=16)
def _site_year(
    profiles: Profiles,
    heat_pump_region: int | None,
    bands: tuple[TimeBand, ...],
    standard_eur_per_kwh: float,
    is_dynamic: bool,
    typical: TradingYear | None,
    steering: tuple[bool, bool, bool],
) -> SiteYear:
    """It is kept, since the plans are kept by it."""
    slot, scale, planned = np.zeros(STEPS, np.int64), np.ones(STEPS), np.zeros(STEPS)
    if typical:
        slot = typical_hours(profiles.generation)
        planned = typical.price_eur_per_kwh.ravel()[slot]
    elif is_dynamic:
        planned = scale = known(profiles.price_eur_per_kwh)
    heat_pump = np.zeros(STEPS) if heat_pump_region is None else heat_pump_load(heat_pump_region)
    band = band_fees(bands, standard_eur_per_kwh) - standard_eur_per_kwh
    return SiteYear(profiles, heat_pump, band, planned, slot, scale, *steering)


def typical_hours(generation: Floats) -> Ints:
    """For each quarter hour, its hour among the typical days, which run by month, third of sun and third of wind.

    Each month's days fall into thirds by the site's own sun. Within a third they take the winds in turn.
    """
    daily, typical_day = generation.reshape(DAYS, -1).sum(axis=1), np.empty(DAYS, np.int64)
    for month, days in enumerate(np.split(np.arange(DAYS), FIRST_DAYS[1:])):
        rank = np.arange(len(days))
        typical_day[days[np.argsort(daily[days], kind="stable")]] = (
            9 * month + 3 * (3 * rank // len(days)) + (rank + month) % 3
        )
    return np.repeat(typical_day[:, None] * 24 + np.arange(24), 4)


def band_fees(bands: tuple[TimeBand, ...], standard_eur_per_kwh: float) -> Floats:
    """The grid fee of each quarter hour. The bands follow the German clock, and the steps standard time."""
    fees = np.full(STEPS, standard_eur_per_kwh)
    if not bands:
        return fees
    new_year = np.datetime64(f"{CALENDAR_YEAR}-01-01", "m").astype(np.int64)
    day, quarter = np.divmod((local_time(new_year + 15 * np.arange(STEPS)) - new_year) // 15, STEPS_A_DAY)
    month = np.searchsorted(FIRST_DAYS, day, side="right")
    for band in bands:
        fees[np.isin(quarter, [*band.quarters]) & np.isin(month, band.months or MONTHS)] = (
            band.price_eur_per_kwh
        )
    return fees
