"""What municipalities can receive in one year from the turbines and open fields on their land."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Self

import numpy as np
import polars as pl

from wattwert.arrays import Floats, floats
from wattwert.energy.columns import numbers
from wattwert.fleet import FleetResult
from wattwert.law.eeg.calendar import decimal_year
from wattwert.law.participation import participation
from wattwert.law.tax import FIRST_TAX_YEAR, TaxLaw

C = pl.col
IS_FARM = (C("technology") == "wind") | (C("mounting") == "ground")
DEBT_SHARE, LOAN_YEARS = 0.75, 15  # assumed
REVENUE_ERROR = 0.15  # about that of a district's wind yield


@dataclass(frozen=True)
class MunicipalIncome:
    """For a district or a state, it is the sum over its municipalities.

    Attributes:
        section_6_eur: What operators may pay under section 6 EEG. It is voluntary.
        state_act_eur: What the state's participation act demands beyond that.
        binding_eur: The part of those two that the state's act demands.
        state_act_is_known: False where an act binds a plant, but its rate is not known.
        trade_tax_eur: An estimate of the site's share of the trade tax.
        trade_tax_low_eur: The same at 15 % less revenue.
        trade_tax_high_eur: The same at 15 % more.
        multiplier_percent: The municipality's Hebesatz, as it was given or assumed.
    """

    section_6_eur: float
    state_act_eur: float
    binding_eur: float
    state_act_is_known: bool
    trade_tax_eur: float
    trade_tax_low_eur: float
    trade_tax_high_eur: float
    multiplier_percent: float

    def times(self, factor: float) -> Self:
        """In the prices of another year."""
        return replace(
            self, **{name: eur * factor for name, eur in vars(self).items() if name.endswith("_eur")}
        )


def municipal_income(fleet: FleetResult, multiplier_percent: float) -> MunicipalIncome:
    """Of the bundled table, only the turbines and parks that are listed by municipality count."""
    is_listed = C("municipality").is_not_null() | (not fleet.estimate)
    plants = fleet.plants.filter(IS_FARM, is_listed, C("estimated_share").is_null(), C("energy_kwh") > 0)
    cells = fleet.cells.filter(IS_FARM, is_listed, ~C("is_estimated"), C("energy_kwh") > 0)
    payments, taxes_eur = np.zeros(4), np.zeros(3)
    if fleet.year >= FIRST_TAX_YEAR:
        for rows in plants.partition_by("technology"):
            payments += _payments(rows, fleet.year)
        for firms in cells.partition_by("technology"):
            taxes_eur += [
                _trade_tax_eur(firms, fleet.year, multiplier_percent, error)
                for error in (0, -REVENUE_ERROR, REVENUE_ERROR)
            ]
    (section_6, beyond, binding, unknown), (tax, low, high) = payments.tolist(), taxes_eur.tolist()
    return MunicipalIncome(section_6, beyond, binding, not unknown, tax, low, high, multiplier_percent)


def _laws(technology: str, vintages: pl.Series, year: int) -> dict[int, tuple[TaxLaw, int]]:
    """The law of each vintage, and the operating year of it that `year` is."""
    first_years = {vintage: max(vintage, FIRST_TAX_YEAR) for vintage in vintages.unique()}
    return {
        vintage: (TaxLaw(technology, date(first, 1, 1)), year - first + 1)
        for vintage, first in first_years.items()
    }


def _payments(rows: pl.DataFrame, year: int) -> Floats:
    technology, days = rows["technology"][0], rows["commissioned"].to_numpy()
    kw, kwh, rate = numbers(rows, "capacity_kw"), numbers(rows, "energy_kwh"), np.zeros(len(rows))
    for vintage, (law, years) in _laws(technology, rows["commissioning_year"], year).items():
        of_vintage = (rows["commissioning_year"] == vintage).to_numpy()
        rate[of_vintage] = law.municipal_eur_per_kwh(kw[of_vintage], years)[-1]
    act = participation(technology, rows["state"].cast(pl.String).to_numpy(), days, kw)
    plants = numbers(rows, "count") * np.clip(year + 1 - decimal_year(days), 0, 1)
    is_due = year - decimal_year(days) < act.years
    beyond_eur, binding_eur = (
        act.due_eur(kwh, kw, plants, paid) @ is_due for paid in (rate * kwh, np.zeros(1))
    )
    return floats([rate @ kwh, beyond_eur, binding_eur, act.is_unknown.sum()])


def _trade_tax_eur(firms: pl.DataFrame, year: int, multiplier_percent: float, revenue_error: float) -> float:
    """The plants of one municipality, year and size count as one partnership with its seat elsewhere.

    profit = revenue - operation - lease - straight-line depreciation - interest. No losses are brought forward.
    """
    technology, vintages = firms["technology"][0], firms["commissioning_year"]
    law, age_years = TaxLaw(technology, date(year, 1, 1)), year - vintages.to_numpy()
    revenue_eur, operation_eur, lease_eur, investment_eur, full_interest_eur = (
        numbers(firms, f"{name}_eur") for name in ("revenue", "operation", "lease", "investment", "interest")
    )
    life_years, part_of_year = law.depreciation_years(), np.where(age_years == 0, 0.5, 1)
    depreciation_eur = investment_eur / life_years * np.clip(life_years + 0.5 - age_years, 0, part_of_year)
    interest_eur = full_interest_eur * DEBT_SHARE * np.clip(1 - age_years / LOAN_YEARS, 0, 1) * part_of_year
    profit_eur = (
        revenue_eur * (1 + revenue_error) - operation_eur - lease_eur - depreciation_eur - interest_eur
    )
    taxes = law.taxes(
        profit_eur[None],
        "personal",
        multiplier=multiplier_percent / 100,
        interest=interest_eur,
        lease=lease_eur,
    )
    shares = {
        vintage: own.site_share(years)[-1].item()
        for vintage, (own, years) in _laws(technology, vintages, year).items()
    }
    return float(taxes.trade_tax[0] @ vintages.replace_strict(shares, return_dtype=pl.Float64).to_numpy())
