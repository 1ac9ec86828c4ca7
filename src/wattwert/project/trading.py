"""What a battery that trades does in its first year, for reports."""

from dataclasses import replace
from typing import Any

import numpy as np

from wattwert.arrays import Floats
from wattwert.energy.hourly.optimiser import Optimiser
from wattwert.finance.shapes import ratio
from wattwert.model.dispatch import SetUp, TradingYear, site_of
from wattwert.model.figures.figure import known
from wattwert.model.timeline import by_operating_year
from wattwert.project.evaluation import BaseCase

WEEK_DAYS, FIRST_OF_WEEK = 7, 11  # of a month in a user's files


def trading_summary(base: BaseCase) -> dict[str, Any] | None:
    """Of year 1 and the whole farm. gain = sales + premium + other - trader. None without a battery that trades."""
    trading, earned = base.ledger.plants.trading, base.income.battery
    if not (trading and trading.battery and earned):
        return None
    yearly = vars(earned) | {
        "gain_eur": earned.gain_eur,
        "cut_kwh": base.income.cut_kwh,
        "cut_eur": base.income.cut_eur,
    }
    found = {name: _first_year(values) for name, values in yearly.items()}
    kwh, kw = float(trading.battery.kwh[0]), float(trading.battery.kw[0])
    taken_kwh = found["discharged_kwh"] / float(trading.battery.efficiency[0]) ** 0.5
    return {
        "capacity_kwh": kwh,
        "power_kw": kw,
        **found,
        "gain_eur_per_kw": ratio(found["gain_eur"], kw, 0.0).item(),
        "cycles_a_year": ratio(taken_kwh, kwh, 0.0).item(),
        "prices": "file" if base.project.hourly else "typical_days",
    }


def _first_year(by_period: Floats) -> float:
    return float(by_operating_year(by_period)[1, 0]) if by_period.ndim == 2 else 0.0


def week(base: BaseCase, month: int) -> dict[str, list[float]]:
    """Seven days of a month in year 1, step by step: typical days from dull to sunny, or a week of the files.

    Import counts as negative export. The prices are those of the plant's first calendar year.
    """
    plants = base.ledger.plants
    trading, rates = known(plants.trading), plants.payment.rates(plants.timeline, base.income.usage)
    setup = SetUp(*(np.ravel(values)[0].item() for values in trading.setups(0, rates)))
    year = trading.hours.plans[0][1]
    yearly_kwh = _first_year(base.income.usage.fed_in_kwh * plants.count)
    generated, shown = year.generation_kwh(yearly_kwh, setup.capacity_kw), _week_in(year, month)
    price = trading.hours.prices.eur_per_kwh[0].reshape(generated.shape)[shown]
    if base.project.hourly:
        price = price * (trading.hours.level / trading.price_index)[0, 0]
    days = replace(year, price_eur_per_kwh=price, weights=np.ones(1))
    plan = Optimiser().run(site_of(days, setup, generated[shown]))
    columns = {
        "hour": np.arange(price.size) * year.step_hours,
        "price_eur_per_kwh": price,
        "generation_kw": generated[shown] / year.step_hours,
        "export_kw": (plan.sold_kwh - plan.bought_kwh) / year.step_hours,
        "charge_kw": plan.charged_kwh / year.step_hours,
        "discharge_kw": plan.discharged_kwh / year.step_hours,
        "stored_kwh": plan.level_kwh,
    }
    return {name: values.ravel().tolist() for name, values in columns.items()}


def _week_in(year: TradingYear, month: int) -> Any:
    """An index into the year's arrays."""
    at = np.flatnonzero(year.month.ravel() == month)
    if year.output.ndim == 2:
        return at[np.linspace(0, len(at) - 1, WEEK_DAYS).round().astype(int)]
    steps_a_day = round(24 / year.step_hours)
    return at[FIRST_OF_WEEK * steps_a_day :][: WEEK_DAYS * steps_a_day]
