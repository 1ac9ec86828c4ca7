"""Whether a battery pays, and which size pays best. Each size is a whole project, set against the one without it."""

from typing import Any

import numpy as np

from wattwert.arrays import Floats
from wattwert.energy.hourly import DAYS
from wattwert.finance.shapes import ratio
from wattwert.model.comparing import Addition
from wattwert.model.figures.figure import known
from wattwert.project.advice.choices import across
from wattwert.project.evaluation import BaseCase
from wattwert.project.schema import Project
from wattwert.project.schema.keys import numeric_key
from wattwert.project.trading import trading_summary

MULTIPLES = np.array([0.25, 0.5, 1.0, 1.5, 2.0])  # of the file's size, for a battery that serves no load
ROUND_KWH = np.outer(10.0 ** np.arange(-2, 7), [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8]).ravel().round(3)
FEWEST_DAYS, MOST_DAYS = 0.25, 2.5
# The part of a total price that does not follow the size: electronics and fitting. Our assumption.
FIXED_EUR, LARGEST_FIXED_SHARE = 1000.0, 1 / 3
USUAL_KWH_PER_KW = 1.0  # the size to start from, where the file gives a price per kWh and a size of zero
# A loan that fits the plan may be too large for another.
UNFUNDED: dict[str, object] = {"loan": None, "bank": None}
NO_BATTERY = dict.fromkeys(("battery", "battery_sizes", "best_battery_kwh"))


def of_trading_battery(base: BaseCase, is_brief: bool) -> dict[str, Any]:
    """It is judged by the verdict's figure. That of a running plant is before debt and tax."""
    if base.project.valued_on:
        figure = "npv_eur"
    else:
        base, figure = _with_loans_as_shares(base), base.deciding_figure
    without = base.changed({"battery.left_out": True})
    return battery_summary(base, without, figure, is_brief) | {"trading": trading_summary(base)}


def _with_loans_as_shares(base: BaseCase) -> BaseCase:
    """A fixed sum fits one size only. As a share of the investment, it is the same loan here and fits every size."""
    changes: dict[str, object] = {}
    for at, loan in enumerate(base.project.loan):
        if loan.amount_eur:
            share = min(ratio(loan.amount_eur, base.ledger.investment_eur, 1.0).item(), 1.0)
            changes |= {f"loan.{at}.amount_eur": None, f"loan.{at}.share": share}
    return base.changed(changes) if changes else base


def battery_summary(with_it: BaseCase, without: BaseCase, figure: str, is_brief: bool) -> dict[str, Any]:
    """One battery as an investment, and the gain in `figure` of each size. A brief one tries no sizes.

    A running plant has bought its battery. That price is sunk, so whether it pays is left open.
    """
    gain_eur = (with_it.value(figure) - without.value(figure)) / batteries(with_it.project)
    sizes = None if is_brief else _sizes(with_it, without, figure)
    return {
        "battery": _as_investment(with_it, Addition(with_it.ledger, without.ledger))
        | {
            "gain_eur": gain_eur,
            "gain_figure": figure,
            "pays": None if with_it.project.valued_on else gain_eur > 0,
        },
        "battery_sizes": sizes,
        "best_battery_kwh": sizes and max(sizes, key=lambda size: size["gain_eur"])["capacity_kwh"],
    }


def batteries(project: Project) -> int:
    """Each plant has one for own use. One that trades serves them all."""
    return 1 if project.trades else project.count


def _as_investment(case: BaseCase, added: Addition) -> dict[str, Any]:
    """Before debt and tax."""
    capacity_kwh = known(case.project.battery).capacity_kwh
    served = case.project.count / batteries(case.project)  # plants; an addition is that of one
    price_eur = known(case.ledger.plants.costs.battery).eur * served
    return {
        "capex_eur": added.investment_eur.item() * served,
        "first_year_gain_eur": added.first_year_gain_eur.item() * served,
        "npv_eur": added.npv_eur.item() * served,
        "irr": added.irr.rate.item(),
        "payback_years": added.payback_years.item(),
        "break_even_capex_eur_per_kwh": ratio(price_eur * added.break_even_factor, capacity_kwh).item(),
        "cycles_a_year": _cycles_a_year(case),
        "irr_status": added.irr.status.item(),
    }


def _cycles_a_year(case: BaseCase) -> float:
    if trading := trading_summary(case):
        return float(trading["cycles_a_year"])
    discharged_kwh = known(case.income.usage.balance).discharged_kwh[0]
    return float(ratio(discharged_kwh, known(case.project.battery).capacity_kwh).item())


def _sizes(case: BaseCase, without: BaseCase, figure: str) -> list[dict[str, float]] | None:
    """From none to the largest, in one run. A running plant has bought its battery, so it has no such choice."""
    project = case.project
    if project.valued_on or not (keys := _resized(project, _for_load_kwh(without))):
        return None
    if figure == "npv_eur" and project.loan:
        case = case.changed(UNFUNDED)
    size_kwh = keys["battery.capacity_kwh"]
    price_eur = (
        keys["battery.capex_eur"]
        if "battery.capex_eur" in keys
        else keys["battery.capex_eur_per_kwh"] * size_kwh
    )
    gain_eur = (across(case, keys, figure) - without.value(figure)) / batteries(project)
    rows = [(0.0, 0.0, 0.0), *zip(size_kwh, price_eur, gain_eur, strict=True)]
    return [
        {"capacity_kwh": kwh, "capex_eur": eur, "gain_eur": gain}
        for kwh, eur, gain in rows
        if np.isfinite(gain)
    ]


def _for_load_kwh(without: BaseCase) -> Floats:
    """Round sizes about what a battery could shift on a mean day: the lesser of the surplus and the purchase.

    So they follow the roof, the heat pump and the car, whatever size was offered. None without a load.
    """
    year = without.income.usage.balance
    if year is None or not without.project.has_load:
        return np.empty(0)
    daily_kwh: float = np.minimum(year.fed_in_kwh + year.curtailed_kwh, year.bought_kwh)[0].item() / DAYS
    return ROUND_KWH[(FEWEST_DAYS * daily_kwh <= ROUND_KWH) & (MOST_DAYS * daily_kwh >= ROUND_KWH)]


def _resized(project: Project, for_load_kwh: Floats) -> dict[str, Floats]:
    """The keys of each size. The hours of storage stay. A total price is a fixed part plus one for each kWh.

    A total that includes the battery moves with its price. Empty if the file does not say what a kWh costs.
    A size that no file could give is left out.
    """
    battery = known(project.battery)
    own_kwh = battery.capacity_kwh or USUAL_KWH_PER_KW * (project.capacity_kw or 0)
    if not own_kwh or not (battery.capacity_kwh or battery.capex_eur_per_kwh):
        return {}
    size_kwh = np.union1d(for_load_kwh if for_load_kwh.size else own_kwh * MULTIPLES, battery.capacity_kwh)
    size_kwh = size_kwh[size_kwh > 0]
    keys, multiples = {"battery.capacity_kwh": size_kwh}, size_kwh / own_kwh
    if (per_kwh := battery.capex_eur_per_kwh) is None:
        own_eur = known(battery.capex_eur)
        fixed_eur = min(FIXED_EUR, LARGEST_FIXED_SHARE * own_eur)
        price_eur = keys["battery.capex_eur"] = fixed_eur + (own_eur - fixed_eur) * multiples
    else:
        own_eur, price_eur = per_kwh * own_kwh, per_kwh * size_kwh
        keys["battery.capex_eur_per_kwh"] = np.full_like(size_kwh, per_kwh)
    for name in ("power_kw", "fixed_opex_eur"):
        if value := getattr(battery, name):
            keys[f"battery.{name}"] = value * multiples
    if battery.price_included:
        included_eur = own_eur if battery.capacity_kwh else 0.0
        more_eur = (price_eur - included_eur) * batteries(project) / project.count
        keys["costs.capex_eur"] = known(project.costs.capex_eur) + more_eur
    allowed = np.all(
        [values == numeric_key(project, key).clip(values) for key, values in keys.items()], axis=0
    )
    return {key: values[allowed] for key, values in keys.items()}
