"""List what the fleet's method filled in for a project, with the source of each value."""

from typing import Any

import numpy as np
import polars as pl

from wattwert.language import _
from wattwert.law.eeg.calendar import YEARS
from wattwert.model.assumptions.earnings import SettledEarnings
from wattwert.model.assumptions.method import Method
from wattwert.model.assumptions.record import Assumption, from_table, setting_in_force
from wattwert.model.assumptions.yields import SettledYield
from wattwert.project.schema import Project
from wattwert.project.schema.method_keys import PAYMENT_SETTINGS, YIELD_SETTINGS

TYPICAL_HARDWARE = {"pv": "pv_vintages", "wind": "turbine_vintages"}
SITE_COLUMNS = {"pv": ("irradiation_kwh_m2",), "wind": ("wind_100m_m_s", "roughness_m")}
AGEING = {"pv": "pv_ageing", "wind": "wind_ageing"}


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
    uncurtailed = method.uncurtailed_share(technology, YEARS[-1:])
    return (
        *found,
        *(from_table(f"energy.{name}", float(rows[name][0]), "sites") for name in SITE_COLUMNS[technology]),
        Assumption(
            "energy.full_load_hours",
            float(yields.generation.annual_kwh[0] / rows["capacity_kw"][0]),
            "modelled",
            model,
        ),
        Assumption("energy.degradation", float(yields.generation.ageing[0]), "modelled", ageing),
        *_settings(
            method, "energy", [name for name in YIELD_SETTINGS[technology] if name != AGEING[technology]]
        ),
        *(
            [from_table(f"energy.{technology}_curtailment", float(1 - uncurtailed[0]), "curtailment")]
            if uncurtailed[0] < 1
            else []
        ),
    )


def of_earnings(
    project: Project, method: Method[Any], rows: pl.DataFrame, earnings: SettledEarnings
) -> tuple[Assumption, ...]:
    technology, facts, claim = project.technology, earnings.claimants.facts, earnings.claimants.claim
    future_price = float(
        earnings.payment.market.annual(np.array([earnings.claimants.vintage[0] + project.lifetime_years]))[
            0, 0
        ]
    )
    rate_table = "auctions" if claim.auctioned[0] else f"{technology}_tariffs"
    found = [
        *_settings(method, "revenue", PAYMENT_SETTINGS[technology]),
        from_table(f"revenue.{technology}_market_value_eur_per_kwh", future_price, "price_scenario"),
    ]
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
        found.append(Assumption("revenue.feed_in", rows["feed_in"][0], "modelled", by_date))
    if earnings.flags["self_consumption_assumed"][0]:
        found.append(
            from_table("revenue.self_consumption_share", float(earnings.own_use.share[0]), "self_consumption")
        )
    if earnings.uses_own_power[0]:
        prices = earnings.retail_price.by_calendar_year
        first_price = prices.table[earnings.claimants.vintage[0] - YEARS[0], prices.column[0]]
        found.append(from_table("revenue.retail_price_eur_per_kwh", float(first_price), "retail_prices"))
    return tuple(found)


def _settings(method: Method[Any], table: str, names: list[str] | tuple[str, ...]) -> list[Assumption]:
    """Those of these settings that the method has and that hold a value."""
    values = vars(method.settings)
    return [
        setting_in_force(method.name, method.settings, name, f"{table}.{name}")
        for name in names
        if values.get(name) is not None
    ]
