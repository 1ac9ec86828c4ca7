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
from wattwert.errors import InputError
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
GWH, TWH, BILLION = 1e6, 1e9, 1e9


@dataclass(frozen=True)
class PaidIn:
    """What one kind of payer paid in a year, without VAT. `services` includes trade, farms, the state and transport."""

    payer: str
    eur: float
    basis: str


@cache
def reported(series: str) -> dict[int, float]:
    """One series of the table `levy_and_grants`, by year."""
    return dict(BUNDLED["levy_and_grants"].filter(series=series)["year", "value"].rows())


def _in_year(series: str, year: int) -> float:
    """Linear between the reported years, and constant beyond them."""
    known = reported(series)
    return float(np.interp(year, list(known), list(known.values())))


def _of_industry_kwh(series: str, year: int) -> float:
    """A part of industry's use. Few years are reported, so its share is carried to the others."""
    known = reported(series)
    shares = [twh / _in_year("industry_twh", then) for then, twh in known.items()]
    return TWH * _in_year("industry_twh", year) * float(np.interp(year, list(known), shares))


@cache
def levy_eur_per_kwh(year: int) -> float:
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
    levy, firms = levy_eur_per_kwh(year), _in_year("relieved_firms", year)
    uncapped = levy * _in_year("relieved_share", year)
    reduced = (uncapped + min(CT * _in_year("floor_ct", year), levy)) / 2
    return firms * relieved_levy_eur(_of_industry_kwh("relieved_twh", year) / firms, levy, reduced)


def relief_eur(year: int) -> float:
    """What the relieved firms would have paid more at that year's levy. Without their relief it would have been lower."""
    return _of_industry_kwh("relieved_twh", year) * levy_eur_per_kwh(year) - _relieved_eur(year)


def levy_eur(year: int) -> dict[str, float]:
    """Germany's levy by payer: the rate times the power used. Industry's own generation is exempt."""
    used_kwh = {name: TWH * _in_year(f"{name}_twh", year) for name in SECTORS}
    spared_kwh = _of_industry_kwh("relieved_twh", year) + _of_industry_kwh("own_generation_twh", year)
    rate = levy_eur_per_kwh(year)
    return {
        "households": rate * used_kwh["households"],
        "services": rate * (used_kwh["services"] + used_kwh["transport"]),
        "industry": rate * (used_kwh["industry"] - spared_kwh),
        RELIEVED: _relieved_eur(year),
    }


def _of_germany(year: int, needed_eur: float | None) -> list[PaidIn]:
    """After the last reported grant, the budget settles what the year needs (EnFG s.6(1))."""
    grants = reported("grant_bn_eur")
    budget = PaidIn(BUDGET, BILLION * grants.get(year, 0), "metered")
    if year > max(grants):
        budget = PaidIn(BUDGET, needed_eur or 0, "modelled")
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


def paid_in(
    year: int, key: str = "", *, budget_split: str = DEFAULT_SPLIT, needed_eur: float | None = None
) -> tuple[PaidIn, ...]:
    """Those who paid in a year. In 2023 nobody did, since the account had a surplus.

    Args:
        year: From 2010.
        key: The official key of a state, district or municipality. Empty for Germany.
        budget_split: How the federal budget's payment is shared among places, which is an assumption: by
            `population`, by disposable `income`, or by the `electricity` used.
        needed_eur: Germany's net support. It stands in for a grant that is not yet reported.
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
    if year < FIRST_YEAR:
        raise InputError(
            _("Before {first}, the levy varied by supplier. Choose a later year.", first=FIRST_YEAR), "year"
        )
    germany = _of_germany(year, needed_eur)
    if not key:
        return tuple(germany)
    shares = _shares(len(key))[key]
    return tuple(
        PaidIn(one.payer, one.eur * shares[budget_split if one.payer == BUDGET else one.payer], "allocated")
        for one in germany
    )
