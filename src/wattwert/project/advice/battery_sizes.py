"""Whether a battery pays, and which size pays best. Each size is a whole project, set against the one without it."""

from typing import Any

import numpy as np

from wattwert.arrays import Floats
from wattwert.finance.shapes import ratio
from wattwert.model.comparing import Addition
from wattwert.model.figures.figure import known
from wattwert.project.evaluation import BaseCase, evaluate
from wattwert.project.schema import Project

MULTIPLES = np.array([0.25, 0.5, 1.0, 1.5, 2.0])  # of the file's size
# The part of the price that does not follow the size: electronics and fitting. Our assumption.
FIXED_EUR, LARGEST_FIXED_SHARE = 1000.0, 1 / 3
USUAL_KWH_PER_KW = 1.0  # the size to start from, where the file gives a price per kWh and a size of zero
UNFUNDED: dict[str, object] = {
    "loan": None,
    "bank": None,
}  # a loan that fits the plan may be too large for another
NO_BATTERY = dict.fromkeys(("battery", "battery_sizes", "best_battery_kwh"))


def battery_summary(with_it: BaseCase, without: BaseCase, figure: str, is_brief: bool) -> dict[str, Any]:
    """The battery of one plant as an investment, and the gain in `figure` of each size. A brief one tries no sizes."""
    gain_eur = (with_it.value(figure) - without.value(figure)) / with_it.project.count
    sizes = None if is_brief else _sizes(with_it, without.value(figure), figure)
    return {
        "battery": _as_investment(with_it, Addition(with_it.ledger, without.ledger))
        | {"gain_eur": gain_eur, "gain_figure": figure, "pays": gain_eur > 0},
        "battery_sizes": sizes,
        "best_battery_kwh": sizes and max(sizes, key=lambda size: size["gain_eur"])["capacity_kwh"],
    }


def _as_investment(case: BaseCase, added: Addition) -> dict[str, Any]:
    """Before debt and tax."""
    capacity_kwh, price_eur = (
        known(case.project.battery).capacity_kwh,
        known(case.ledger.plants.costs.battery).eur,
    )
    return {
        "capex_eur": added.investment_eur.item(),
        "first_year_gain_eur": added.first_year_gain_eur.item(),
        "npv_eur": added.npv_eur.item(),
        "irr": added.irr.rate.item(),
        "payback_years": added.payback_years.item(),
        "break_even_capex_eur_per_kwh": ratio(price_eur * added.break_even_factor, capacity_kwh).item(),
        "cycles_a_year": ratio(known(case.income.usage.balance).discharged_kwh[0], capacity_kwh).item(),
        "irr_status": added.irr.status.item(),
    }


def _sizes(case: BaseCase, without_eur: float, figure: str) -> list[dict[str, float]] | None:
    """From none to the largest, in one run. A running plant has bought its battery, so it has no such choice."""
    project = case.project
    if project.valued_on or not (keys := _resized(project)):
        return None
    if figure == "npv_eur" and project.loan:
        case = case.changed(UNFUNDED)
    size_kwh = keys["battery.capacity_kwh"]
    price_eur = (
        keys["battery.capex_eur"]
        if "battery.capex_eur" in keys
        else keys["battery.capex_eur_per_kwh"] * size_kwh
    )
    gain_eur = (
        evaluate(case, keys, len(size_kwh), [figure], unfit=np.nan)[figure] - without_eur
    ) / project.count
    rows = [(0.0, 0.0, 0.0), *zip(size_kwh, price_eur, gain_eur, strict=True)]
    return [
        {"capacity_kwh": kwh, "capex_eur": eur, "gain_eur": gain}
        for kwh, eur, gain in rows
        if np.isfinite(gain)
    ]


def _resized(project: Project) -> dict[str, Floats]:
    """The keys of each size. The hours of storage stay, and the price is a fixed part plus one for each kWh.

    A total that includes the battery moves with its price. Empty if the file does not say what a kWh costs.
    """
    battery = known(project.battery)
    size_kwh = battery.capacity_kwh or USUAL_KWH_PER_KW * (project.capacity_kw or 0)
    if not size_kwh or not (battery.capacity_kwh or battery.capex_eur_per_kwh):
        return {}
    per_kwh = battery.capex_eur_per_kwh
    own_eur = known(battery.capex_eur) if per_kwh is None else per_kwh * size_kwh
    fixed_eur = min(FIXED_EUR, LARGEST_FIXED_SHARE * own_eur)
    price_eur = fixed_eur + (own_eur - fixed_eur) * MULTIPLES
    keys = {"battery.capacity_kwh": size_kwh * MULTIPLES}
    if per_kwh is None:
        keys["battery.capex_eur"] = price_eur
    else:
        keys["battery.capex_eur_per_kwh"] = price_eur / (size_kwh * MULTIPLES)
    for name in ("power_kw", "fixed_opex_eur"):
        if value := getattr(battery, name):
            keys[f"battery.{name}"] = value * MULTIPLES
    if battery.price_included:
        included_eur = own_eur if battery.capacity_kwh else 0.0
        keys["costs.capex_eur"] = known(project.costs.capex_eur) - included_eur + price_eur
    return keys
