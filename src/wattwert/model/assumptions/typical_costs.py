"""What a typical plant costs: as figures per kW, as the model's items, and as the [costs] table of a project file."""

from dataclasses import replace
from typing import Any

import numpy as np

from wattwert.arrays import Floats, Ints, for_all
from wattwert.data import Tables
from wattwert.energy.column_arrays import by_vintage
from wattwert.language import _
from wattwert.model.assumptions import cost_tables
from wattwert.model.assumptions.method import RunningCosts, TypicalCosts
from wattwert.model.costs import CostItems, Purchase, RunningCost
from wattwert.model.money import consumer_prices
from wattwert.model.settings import CalibratedSettings, Settings

WARRANTY_YEARS = 2
EARLY_YEARS = 10
Table = dict[str, Any]


def typical_costs(
    tables: Tables, settings: CalibratedSettings, segment: Ints, built: Ints, ordered: Ints
) -> TypicalCosts:
    """Investment and rate are of the year `ordered`, the running costs of `built`.

    Each is in the money of that year, also a future one: beyond the tables, costs stay the same in real terms.
    """
    prices = consumer_prices(tables, settings.future_inflation)
    capex, capex_flags = cost_tables.investment(
        tables, "capex", cost_tables.cell_of(segment, ordered), prices
    )
    running, opex_flags = cost_tables.running_costs(
        tables, "opex", cost_tables.cell_of(segment, built), prices
    )
    is_wind = segment == cost_tables.SEGMENTS.index("wind")
    premium = np.where(is_wind, settings.wind_risk_premium, settings.pv_risk_premium)
    return TypicalCosts(
        capex_eur_per_kw=capex,
        running=running,
        discount_rate=by_vintage(tables["bond_yields"], "yield_10y_percent", ordered) / 100 + premium,
        flags=capex_flags | opex_flags,
        inflation=settings.future_inflation if settings.inflation is None else settings.inflation,
        consumer_prices=prices if settings.inflation is None else None,
    )


def of_one_plant(tables: Tables, settings: CalibratedSettings, segment: str, year: int) -> TypicalCosts:
    """Of a plant that is ordered and built in `year`."""
    years = np.array([year])
    return typical_costs(tables, settings, np.array([cost_tables.SEGMENTS.index(segment)]), years, years)


def typical_table(
    tables: Tables, segment: str, year: int, inflation: float, price_year: int | None = None
) -> Table:
    """The [costs] of a plant built in `year`, in the prices of that year or of `price_year`.

    Prices follow the consumer price index, and `inflation` after its last year.
    """
    settings = CalibratedSettings.model_validate({}).model_copy(update={"future_inflation": inflation})
    level = float(consumer_prices(tables, inflation).factor(year, price_year or year))
    items = cost_items(of_one_plant(tables, settings, segment, year), settings, capacity_kw=for_all(1))
    return as_table(items, 1.0, level)


def cost_items(typical: TypicalCosts, settings: Settings, capacity_kw: Floats) -> CostItems:
    """The settings may scale the costs, or replace the running ones."""
    running, factor = typical.running, settings.opex_factor
    if settings.opex_eur_per_kw is not None:
        running = RunningCosts(for_all(settings.opex_eur_per_kw), for_all(settings.opex_eur_per_kw))
    stages = [
        (1, EARLY_YEARS, running.early_eur_per_kw, running.early_eur_per_kwh, factor),
        (EARLY_YEARS + 1, np.inf, running.late_eur_per_kw, running.late_eur_per_kwh, factor),
    ]
    if typical.warranty_opex_share != 1:
        rebate = factor * (typical.warranty_opex_share - 1)
        stages.append((1, WARRANTY_YEARS, running.early_eur_per_kw, running.early_eur_per_kwh, rebate))

    items = [RunningCost(name=_("Lease"), kind="lease", revenue_share=running.lease_share * factor)]
    for first_year, last_year, eur_per_kw, eur_per_kwh, share in stages:
        stage = RunningCost(
            name=_("Running costs"), first_year=for_all(first_year), last_year=for_all(last_year)
        )
        items.append(replace(stage, eur=eur_per_kw * capacity_kw * share))
        items.append(replace(stage, kind="variable", eur_per_kwh=eur_per_kwh * share))
    investment_eur = typical.capex_eur_per_kw * settings.capex_factor * capacity_kw
    return CostItems((Purchase(name=_("Investment"), eur=investment_eur),), tuple(items))


def as_table(items: CostItems, capacity_kw: float, price_level: float = 1.0) -> Table:
    """One plant's `cost_items`, with its battery, as [costs]. Every amount is multiplied by `price_level`."""
    per_kw, battery = price_level / capacity_kw, items.battery
    table: Table = {"capex_eur_per_kw": items.purchases[0].eur.item() * per_kw}
    if battery and battery.life_years is not None:
        life_years = int(battery.life_years.item())
        table["investment"] = [
            {
                "name": _("Battery"),
                "eur": battery.eur.item() * price_level,
                "life_years": life_years,
                "escalation": battery.replacement_share.item() ** (1 / life_years) - 1,
            }
        ]
    return table | {
        "running": [_running(cost, per_kw, price_level) for cost in items.running if cost.is_ever_due()]
    }


def _running(cost: RunningCost, per_kw: float, price_level: float) -> Table:
    if cost.revenue_share is not None:
        return {"name": cost.name, "revenue_share": cost.revenue_share.item(), "lease": True}
    first, last = int(cost.first_year.item()), cost.last_year.item()
    if cost.eur_per_kwh is None:
        entry = {"name": _("Upkeep from year {year}", year=first), "eur_per_kw": cost.eur.item() * per_kw}
    else:
        entry = {
            "name": _("Wear from year {year}", year=first),
            "eur_per_kwh": cost.eur_per_kwh.item() * price_level,
        }
    return entry | {"first_year": first} | ({"last_year": int(last)} if np.isfinite(last) else {})
