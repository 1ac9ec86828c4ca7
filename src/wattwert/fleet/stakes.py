"""The money that rides on each assumption that the plants share. `band` turns it into a band."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from wattwert import finance
from wattwert.arrays import Floats, Ints, PerPlant, floats, for_all
from wattwert.fleet.columns import NPV_STAKES, PROFIT_STAKES
from wattwert.model.assumptions.earnings import retail_price
from wattwert.model.assumptions.method import Flags, Method
from wattwert.model.ledger import Ledger
from wattwert.model.money import grown
from wattwert.model.paths import FuturePrices, SharedIncome
from wattwert.model.payment.market import last_recorded_year, market_values
from wattwert.model.plants import Plants
from wattwert.model.profit import WRITE_OFF_YEARS, CostsByUse
from wattwert.model.shared_amount import SharedAmount
from wattwert.model.uncertainty import WEAK_SOURCE_FACTOR

RATE_STEP = 0.01
LIFE_STEP = 0.2  # a share of the life


@dataclass(frozen=True)
class Assumed(PerPlant):
    """1 where an input of a plant is a shared assumption, and 0 where the user gave it."""

    energy: Floats
    investment: Floats
    running_costs: Floats
    own_use: Floats
    rate: Floats
    life: Floats
    last_recorded_year: int
    prices: tuple[FuturePrices, ...]  # the low and the high case


def assumed_of(method: Method[Any], technology: str, rows: pl.DataFrame, flags: Flags) -> Assumed:
    settings, tables = method.settings, method.tables
    cases = [settings.model_copy(update={"price_case": case}) for case in ("low", "high")]
    is_doubtful = flags["capex_recalled"] | flags["capex_weak"]
    return Assumed(
        energy=floats(rows["annual_kwh"].is_null().to_numpy()),
        investment=rows["capex_eur_per_kw"].is_null().to_numpy()
        * np.where(is_doubtful, WEAK_SOURCE_FACTOR, 1),
        running_costs=for_all(settings.opex_eur_per_kw is None),
        own_use=for_all(None in (settings.self_consumption_share, settings.retail_price_eur_per_kwh)),
        rate=for_all(settings.discount_rate is None),
        life=for_all(f"{technology}_lifetime_years" not in settings.model_fields_set),
        last_recorded_year=last_recorded_year(tables),
        prices=tuple(
            FuturePrices(
                market_values(tables, case, technology),
                retail_price(tables, case, for_all(0)).by_calendar_year.table,
            )
            for case in cases
        ),
    )


def of_ledger(costs: CostsByUse, recorded_until: int) -> dict[str, Floats]:
    """What the stakes need of the ledger: the capital's present value, two slopes against the rate, one against the life."""
    ledger, rate = costs.ledger, costs.ledger.plants.money.nominal_rate
    low, high = rate - RATE_STEP, rate + RATE_STEP
    dearer = np.sum(costs.written_off_eur_per_kwh(high), axis=0) - np.sum(
        costs.written_off_eur_per_kwh(low), axis=0
    )
    gain_eur = finance.npv(high, ledger.net_eur.T) - finance.npv(low, ledger.net_eur.T)
    return {
        "present_capital_eur": costs.present_capital_eur(),
        "written_off_slope": dearer / (2 * RATE_STEP),
        "npv_slope": floats(gain_eur) / (2 * RATE_STEP),
        "life_slope": _last_years_eur(ledger, recorded_until) / LIFE_STEP,
    }


def _last_years_eur(ledger: Ledger, recorded_until: int) -> Floats:
    """The present value of the last fifth of the life. Years that are over, or within the write-off, are sure."""
    timeline, last = ledger.plants.timeline, len(ledger.net_eur) - 1
    sure = max(round(last * (1 - LIFE_STEP)), WRITE_OFF_YEARS, recorded_until - timeline.first_year)
    factors = grown(ledger.plants.money.nominal_rate, -np.arange(sure + 1, last + 1)[:, None])
    return floats((ledger.net_eur[sure + 1 :] * factors).sum(axis=0))


def profit_stakes(
    assumed: Assumed,
    income: SharedIncome,
    uses: dict[str, SharedAmount],
    rate_slope: SharedAmount,
    kept: Floats,
) -> dict[str, SharedAmount]:
    """`kept` is the share of the revenue that the lease leaves. The operation after the write-off is not in here."""
    stakes = (
        income.revenue_eur.times(kept * assumed.energy),
        uses["capital_cost_eur"].times(-assumed.investment),
        (uses["operation_eur"] + uses["lease_eur"]).times(-assumed.running_costs),
        income.savings_eur.times(assumed.own_use),
        rate_slope.times(-assumed.rate),
        *(gain.times(kept) for gain in income.gains_eur),
    )
    return dict(zip(PROFIT_STAKES, stakes, strict=True))


def npv_stakes(
    assumed: Assumed, plants: Plants, income: SharedIncome, found: dict[str, Floats], kept: Floats
) -> dict[str, Floats]:
    """`found` holds each plant's NPV, its present costs and what `of_ledger` gave."""
    weights, column = _discount_factors(plants)
    stakes = (
        (found["npv_eur"] + found["present_cost_eur"]) * kept * assumed.energy,
        -found["present_capital_eur"] * assumed.investment,
        (found["present_capital_eur"] - found["present_cost_eur"]) * assumed.running_costs,
        income.savings_eur.weighted(weights, column) * assumed.own_use,
        found["npv_slope"] * assumed.rate,
        *(gain.weighted(weights, column) * kept for gain in income.gains_eur),
        found["life_slope"] * assumed.life,
    )
    return dict(zip(NPV_STAKES, stakes, strict=True))


def _discount_factors(plants: Plants) -> tuple[Floats, Ints]:
    """Of each period of the life at each distinct rate, and each plant's column."""
    year, rates = plants.timeline.operating_year, np.unique(plants.money.nominal_rate)
    factors = grown(rates, -year) * (year <= plants.timeline.life_years.max())
    return factors, np.searchsorted(rates, plants.money.nominal_rate)
