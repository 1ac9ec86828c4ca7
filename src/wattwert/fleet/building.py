"""From located rows of a register to `Plants`, with the method's typical costs."""

from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from wattwert.arrays import Floats, Ints, for_all
from wattwert.data.schema import REPLACEABLE
from wattwert.energy import curves
from wattwert.energy.column_arrays import by_vintage, numbers
from wattwert.energy.sites import site_table
from wattwert.language import _
from wattwert.law.eeg.calendar import decimal_year
from wattwert.law.eeg.pv_tariffs import schedules
from wattwert.model.assumptions import grid
from wattwert.model.assumptions.earnings import settle_earnings
from wattwert.model.assumptions.method import Flags, Method
from wattwert.model.assumptions.plant_yields import settle_yield
from wattwert.model.assumptions.rows import legal_facts
from wattwert.model.assumptions.typical_costs import cost_items
from wattwert.model.costs import Purchase
from wattwert.model.money import Money
from wattwert.model.payment.market import last_recorded_year, market_values
from wattwert.model.plants import Plants
from wattwert.model.timeline import Timeline

BATTERY_LIFE_YEARS = 15


def plants_of(method: Method[Any], technology: str, rows: pl.DataFrame) -> tuple[Plants, Flags]:
    """One entry for each row. The rows may be of any vintage; the ledger takes one vintage at a time."""
    settings, facts, capacity_kw = (
        method.settings,
        legal_facts(technology, rows),
        numbers(rows, "capacity_kw"),
    )
    yields = settle_yield(method, facts, rows, for_all(settings.yield_factor), _if_set(settings.degradation))
    given_capex, own_share = numbers(rows, "capex_eur_per_kw"), _if_set(settings.self_consumption_share)
    earnings = settle_earnings(method, facts, rows, yields, own_share, may_have_battery=np.isnan(given_capex))
    typical = method.typical_costs(earnings.claimants, given_capex)
    battery = _battery(
        method, technology, earnings.battery_kwh_per_kw * capacity_kw, earnings.claimants.vintage
    )
    rate = typical.discount_rate if settings.discount_rate is None else for_all(settings.discount_rate)
    is_modelled, own_use = ~yields.generation.is_given, earnings.own_use
    by_law = method.statutory_cap(facts)
    cap = grid.cap_in_force(rows, by_law, applies=is_modelled)
    if method.applies_caps:  # a plant's own yield is what it meters, with any cap in it
        cap = replace(cap, share=np.where(is_modelled, cap.share, np.nan))
        own_use = grid.under_cap(method.tables, own_use, cap, rows)
    plants = Plants(
        technology=technology,
        capacity_kw=capacity_kw,
        count=numbers(rows, "count") * np.nan_to_num(numbers(rows, "estimated_share"), nan=1),
        timeline=_timeline(method, technology, rows),
        money=Money.at_nominal_rate(rate, for_all(typical.inflation), typical.consumer_prices),
        generation=yields.generation,
        own_use=own_use,
        curtailment=method.curtailment(facts, is_modelled),
        payment=earnings.payment,
        retail_price=earnings.retail_price,
        costs=replace(cost_items(typical, settings, capacity_kw), battery=battery),
        claim=earnings.claimants.claim,
    )
    stays = {"stays_in_eeg": earnings.claimants.claim.two_sided}
    return plants, yields.flags | earnings.flags | typical.flags | cap.flags | stays


def load_tables(method: Method[Any]) -> None:
    """Read the tables and work out their look-ups. They are cached, so this can go on while a register is read."""
    tables = method.tables
    for name in REPLACEABLE:
        tables[name]
    site_table(tables)
    schedules(tables)
    curves.hours_table(curves.library(tables), 2.0)
    for technology in ("pv", "wind"):
        market_values(tables, method.settings, technology)


def _if_set(setting: float | None) -> Floats | None:
    return None if setting is None else for_all(setting)


def _timeline(method: Method[Any], technology: str, rows: pl.DataFrame) -> Timeline:
    """A plant runs until it is shut down or its life is over. One that outlived that runs up to the present."""
    life_years, start = (
        method.lifetime_years(technology),
        method.start(technology, rows["commissioned"].to_numpy()),
    )
    closed = method.clock(
        technology, decimal_year(np.fmin(rows["decommissioned"].to_numpy(), rows["paused_since"].to_numpy()))
    )
    stop = np.minimum(closed, np.maximum(start + life_years, last_recorded_year(method.tables) + 1))
    return Timeline(start, np.maximum(stop, start), for_all(life_years))


def _battery(method: Method[Any], technology: str, capacity_kwh: Floats, vintage: Ints) -> Purchase | None:
    """It is bought again after 15 years, at that year's price in the table."""
    if not capacity_kwh.any():
        return None
    first, second = (
        by_vintage(method.tables["home_batteries"], "eur_per_kwh", year)
        for year in (vintage, vintage + BATTERY_LIFE_YEARS)
    )
    return Purchase(
        name=_("Battery"),
        eur=capacity_kwh * first * method.settings.capex_factor,
        life_years=for_all(BATTERY_LIFE_YEARS),
        replacement_share=second / first,
        has_residual_value=method.lifetime_years(technology) % BATTERY_LIFE_YEARS > 0,
    )
