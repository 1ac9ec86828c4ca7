"""List what the fleet's method filled in for a project, with the source of each value."""

from typing import Any

import numpy as np
import polars as pl

from wattwert.arrays import Floats, Ints
from wattwert.energy.column_arrays import vintages
from wattwert.language import _
from wattwert.law.eeg.calendar import YEARS
from wattwert.model.assumptions.earnings import SettledEarnings
from wattwert.model.assumptions.grid import FeedInCap
from wattwert.model.assumptions.method import Method
from wattwert.model.assumptions.plant_yields import SettledYield
from wattwert.model.assumptions.record import Assumption, from_table, setting_in_force
from wattwert.model.usage import Curtailment, UseByShare
from wattwert.project.schema import Project
from wattwert.project.schema.method_keys import PAYMENT_SETTINGS, YIELD_SETTINGS
from wattwert.project.schema.project import FIRST_PLANNED_YEAR

TYPICAL_HARDWARE = {"pv": "pv_vintages", "wind": "turbine_vintages"}
SITE_COLUMNS = {"pv": ("irradiation_kwh_m2",), "wind": ("wind_100m_m_s", "roughness_m")}
AGEING = {"pv": "pv_ageing", "wind": "wind_ageing"}
SHOWN_OTHERWISE = ("basis", "pv_ageing", "wind_ageing", "wind_old_ageing")


def of_yield(
    project: Project, method: Method[Any], rows: pl.DataFrame, yields: SettledYield
) -> tuple[Assumption, ...]:
    energy, technology, found = project.energy, project.technology, []
    if project.uses_turbine_model or (technology == "pv" and (not energy.is_given or energy.feed_in_cap)):
        found += [
            from_table(f"energy.{name}", float(used[0]), TYPICAL_HARDWARE[technology])
            for name, used in yields.hardware.items()
        ]
    if energy.is_given:
        return tuple(found)
    model = _("Yield model {method}: a new plant in mean weather, before curtailment", method=method.name)
    ageing: str = _("The method has none")
    if AGEING[technology] in type(method.settings).model_fields:
        ageing = setting_in_force(method.name, method.settings, AGEING[technology], "").source
    if project.yield_basis:
        by_date = _(
            "Planned from {year} or without a date, else as the fleet meters", year=FIRST_PLANNED_YEAR
        )
        found.append(Assumption("energy.basis", project.yield_basis, "default", by_date))
    return (
        *found,
        *(from_table(f"energy.{name}", float(rows[name][0]), "sites") for name in SITE_COLUMNS[technology]),
        Assumption(
            "energy.modelled_hours",
            float(yields.generation.annual_kwh[0] / rows["capacity_kw"][0]),
            "modelled",
            model,
        ),
        Assumption("energy.degradation", float(yields.generation.ageing[0]), "modelled", ageing),
        *_settings(
            method,
            "energy",
            ["weather", *(name for name in YIELD_SETTINGS[technology] if name not in SHOWN_OTHERWISE)],
        ),
    )


def _years(project: Project, rows: pl.DataFrame) -> Ints:
    """The calendar years in which the plant runs."""
    return np.asarray(vintages(rows)[0] + np.arange(project.lifetime_years + 1))


def of_curtailment(project: Project, rows: pl.DataFrame, curtailment: Curtailment) -> tuple[Assumption, ...]:
    key, series = f"energy.{project.technology}_curtailment", curtailment.share
    shares = series.table[_years(project, rows) - YEARS[0], series.column[0]]
    if not shares.any():
        return ()
    return (
        _series(key, shares, "curtailment")
        if np.ptp(shares)
        else from_table(key, float(shares[0]), "curtailment"),
    )


def of_cap(project: Project, cap: FeedInCap) -> tuple[Assumption, ...]:
    if not cap.is_assumed[0]:
        return ()
    key, share = "hourly.feed_in_cap" if project.has_load else "energy.feed_in_cap", float(cap.share[0])
    if np.isinf(cap.end_year[0]):
        return (from_table(key, share, "eeg_rules"),)
    source = _(
        "By law {share:.0%} until a smart meter is fitted, here in {year}",
        share=share,
        year=int(cap.end_year[0]) - 1,
    )
    return (Assumption(key, None, "modelled", source),)


def _series(key: str, by_year: Floats, table: str) -> Assumption:
    """No single value of the key would give the same result, so none is shown."""
    source = _(
        "Table {table}: {first:.4g} in the first year and {last:.4g} in the last",
        table=table,
        first=float(by_year[0]),
        last=float(by_year[-1]),
    )
    return Assumption(key, None, "modelled", source)


def of_earnings(
    project: Project, method: Method[Any], rows: pl.DataFrame, earnings: SettledEarnings
) -> tuple[Assumption, ...]:
    technology, facts, claim = project.technology, earnings.claimants.facts, earnings.claimants.claim
    years = _years(project, rows)
    market_values = earnings.payment.market.annual(years)[:, 0]
    rate_table = "auctions" if claim.auctioned[0] else f"{technology}_tariffs"
    found = [
        *_settings(method, "revenue", PAYMENT_SETTINGS[technology]),
        _series(
            f"revenue.{technology}_market_value_eur_per_kwh", market_values, "market_values, price_scenario"
        ),
    ]
    found.append(Assumption("revenue.price_growth", None, "modelled", _("Future prices rise with inflation")))
    if claim.auctioned[0]:
        found.append(from_table("revenue.award_eur_per_kwh", float(facts.award_eur_per_kwh[0]), rate_table))
    else:
        found.append(
            from_table("revenue.tariff_eur_per_kwh", float(claim.initial_eur_per_kwh[0]), rate_table)
        )
    if technology == "wind":
        source = _("The yield of the first five years against the act's reference site")
        found.append(
            Assumption(
                "revenue.site_quality_percent", float(claim.site_quality_percent[0]), "modelled", source
            )
        )
    else:
        by_date = _("Assumed from size and date")
        found.append(Assumption("energy.mounting", rows["mounting"][0], "modelled", by_date))
        follows_own_use = project.has_load or project.revenue.self_consumption_share is not None
        source = _("Follows from the power used on site") if follows_own_use else by_date
        found.append(Assumption("revenue.feed_in", rows["feed_in"][0], "modelled", source))
    if (bonus := earnings.payment.own_use_bonus.eur_per_kwh(earnings.own_use.share)).any():
        found.append(from_table("revenue.own_use_bonus_eur_per_kwh", float(bonus[0]), "pv_self_consumption"))
    if earnings.payment.own_use_levy.share[0]:
        source = _(
            "Table {table}: the EEG levy on own use, which ended in 2022 at the latest", table="eeg_rules"
        )
        found.append(Assumption("revenue.own_use_levy_eur_per_kwh", None, "modelled", source))
    if earnings.flags["self_consumption_assumed"][0]:
        found.append(_own_share(earnings.own_use, years))
    if earnings.uses_own_power[0]:
        prices = earnings.retail_price.by_calendar_year
        by_year = prices.table[years - YEARS[0], prices.column[0]]
        found.append(_series("revenue.retail_price_eur_per_kwh", by_year, "retail_prices, price_scenario"))
    return tuple(found)


def _own_share(use: UseByShare, years: Ints) -> Assumption:
    """An old plant is taken to use its own power only after its term."""
    key, table = "revenue.self_consumption_share", "self_consumption"
    if use.from_year[0] > years[0]:
        return _series(key, use.share[0] * (years >= use.from_year[0]), table)
    return from_table(key, float(use.share[0]), table)


def _settings(method: Method[Any], table: str, names: list[str] | tuple[str, ...]) -> list[Assumption]:
    """Those of these settings that the method has and that hold a value."""
    values = vars(method.settings)
    return [
        setting_in_force(method.name, method.settings, name, f"{table}.{name}")
        for name in names
        if values.get(name) is not None
    ]
