"""Who pays into the EEG account: consumers by a levy until June 2022, and the federal budget.

These sums are cash. They differ from the plants' claims of the same year by what the account gains or loses.
Germany's sums are shared out among municipalities, so places add up.
"""

from dataclasses import dataclass
from functools import cache
from typing import Literal, get_args

import numpy as np
import polars as pl

from wattwert.data import BUNDLED
from wattwert.eeg_flows.statistics import BILLION, GWH, TWH, interpolated, part_of, reported
from wattwert.errors import InputError
from wattwert.fleet.fleet_run import check_year
from wattwert.language import _
from wattwert.law.eeg.calendar import first_of_months
from wattwert.law.eeg.dated_rows import rule
from wattwert.units import CT

C = pl.col
BudgetSplit = Literal["population", "income", "electricity"]
BUDGET_SPLITS: tuple[BudgetSplit, ...] = get_args(BudgetSplit)
DEFAULT_SPLIT: BudgetSplit = "population"
FIRST_YEAR = 2010  # before it, the levy varied by supplier
BUDGET, RELIEVED = "federal_budget", "relieved_industry"
SECTORS = ("households", "services", "transport", "industry")


@dataclass(frozen=True)
class PaidIn:
    """What one kind of payer paid in a year, without VAT. `services` includes trade, farms, the state and transport."""

    payer: str
    eur: float
    basis: str


def known_years() -> range:
    """Those for which it is known who paid. They end with the last reported grant."""
    return range(FIRST_YEAR, max(reported("grant_bn_eur")) + 1)


def _in_year(series: str, year: int) -> float:
    return interpolated(reported(series), year)


def _of_industry_kwh(series: str, year: int) -> float:
    return TWH * part_of(reported("industry_twh"), reported(series), year)


@cache
def mean_levy_eur_per_kwh(year: int) -> float:
    """The mean over the year's months, so 2022 has half of its rate."""
    return CT * float(rule(BUNDLED, "eeg_levy_ct", "pv", first_of_months(np.array([year]))).mean())


def relieved_levy_eur(kwh: float, levy_eur_per_kwh: float, reduced_eur_per_kwh: float) -> float:
    """A power-intensive firm pays the full levy on its first GWh and a reduced one above (EEG 2017 s.64(2))."""
    return min(kwh, GWH) * levy_eur_per_kwh + max(kwh - GWH, 0) * reduced_eur_per_kwh


def _relieved_eur(year: int) -> float:
    """The relieved firms pay as the mean one does.

    Its reduced rate is the act's share of the levy, unless a cap on value added lowers it towards the floor.
    Value added is not published, so the middle between the two is assumed.
    """
    levy, firms = mean_levy_eur_per_kwh(year), _in_year("relieved_firms", year)
    uncapped = levy * _in_year("relieved_share", year)
    reduced = (uncapped + min(CT * _in_year("floor_ct", year), levy)) / 2
    return firms * relieved_levy_eur(_of_industry_kwh("relieved_twh", year) / firms, levy, reduced)


def relief_eur(year: int) -> float:
    """What the relieved firms would have paid more at that year's levy. Without their relief it would have been lower."""
    return _of_industry_kwh("relieved_twh", year) * mean_levy_eur_per_kwh(year) - _relieved_eur(year)


def levy_eur(year: int) -> dict[str, float]:
    """Germany's levy by payer: the rate times the power used. Industry's own generation is exempt."""
    used_kwh = {name: TWH * _in_year(f"{name}_twh", year) for name in SECTORS}
    spared_kwh = _of_industry_kwh("relieved_twh", year) + _of_industry_kwh("own_generation_twh", year)
    rate = mean_levy_eur_per_kwh(year)
    return {
        "households": rate * used_kwh["households"],
        "services": rate * (used_kwh["services"] + used_kwh["transport"]),
        "industry": rate * (used_kwh["industry"] - spared_kwh),
        RELIEVED: _relieved_eur(year),
    }


def _of_germany(year: int) -> list[PaidIn]:
    budget = PaidIn(BUDGET, BILLION * reported("grant_bn_eur").get(year, 0), "metered")
    levied = [PaidIn(payer, eur, "modelled") for payer, eur in levy_eur(year).items()]
    return [one for one in (*levied, budget) if one.eur > 0]


@cache
def _shares(digits: int) -> dict[str, dict[str, float]]:
    """Each place's share of Germany in the power that each payer uses, and in each split of the budget.

    A state's use is that of 2015, spread evenly over its people. A district's income a head holds for all of it.
    """
    of_state = C("population") / C("population").sum().over("state_id")
    used = {name: of_state * C(f"{name}_gwh") for name in ("households", "services", "industry")}
    weights = used | {
        RELIEVED: used["industry"],
        "population": C("population"),
        "income": C("population") * C("income_eur"),
        "electricity": pl.sum_horizontal(used.values()),
    }
    key = C("municipality").str
    shares = (
        BUNDLED["municipalities"]
        .select("population", key=key.head(digits), district=key.head(5), state_id=key.head(2))
        .join(BUNDLED["districts"]["district", "income_eur"], on="district", maintain_order="left")
        .join(BUNDLED["power_use_by_state"], on="state_id", maintain_order="left")
        .select("key", **{name: weight / weight.sum() for name, weight in weights.items()})
        .group_by("key")
        .agg(pl.all().implode().list.sum())  # a plain sum's last digits would depend on the threads
    )
    return {row.pop("key"): row for row in shares.iter_rows(named=True)}


def paid_in(year: int, key: str = "", *, budget_split: str = DEFAULT_SPLIT) -> tuple[PaidIn, ...]:
    """Those who paid in a year. In 2023 nobody did, since the account had a surplus.

    Args:
        year: One of `known_years`.
        key: The official key of a state, district or municipality. Empty for Germany.
        budget_split: How the federal budget's payment is shared among places, which is an assumption: by
            `population`, by disposable `income`, or by the `electricity` used.
    """
    if budget_split not in BUDGET_SPLITS:
        raise InputError(
            _(
                "The budget cannot be split by {split!r}. Choose one of {splits}.",
                split=budget_split,
                splits=", ".join(BUDGET_SPLITS),
            ),
            "budget_split",
        )
    check_year(year, known_years())
    germany = _of_germany(year)
    if not key:
        return tuple(germany)
    shares = _shares(len(key))[key]
    return tuple(
        PaidIn(one.payer, one.eur * shares[budget_split if one.payer == BUDGET else one.payer], "allocated")
        for one in germany
    )
