"""Stage 7: the yearly table, from which every figure is read."""

from dataclasses import dataclass

import numpy as np

from wattwert.arrays import Bools, Floats, floats
from wattwert.finance.debt import Schedule
from wattwert.language import _
from wattwert.model.costs import ONE, CostLine, cost_lines, total_real_eur
from wattwert.model.funding import TaxAccounts, debt_of, tax_accounts
from wattwert.model.income import YearlyIncome, income_of
from wattwert.model.plants import Plants

ROUNDING = 1e-9  # of the investment


@dataclass(frozen=True)
class Ledger:
    """For all `count` plants, in nominal money. Rows are t = 0 and the operating years of the plants' life."""

    plants: Plants
    lines: list[CostLine]  # in prices of year 0
    energy_kwh: Floats
    revenue_eur: Floats
    costs_eur: Floats  # less the residual value
    net_eur: Floats  # revenue - costs, before debt and tax
    residual_value_eur: Floats
    debt: Schedule | None  # from year 1
    tax: TaxAccounts | None  # from year 1

    @property
    def investment_eur(self) -> Floats:
        """Less grants."""
        return floats(self.costs_eur[0])

    @property
    def cash_eur(self) -> Floats:
        """The cash flow available for debt service (CFADS), before tax. Nobody pays out a residual value."""
        return self.net_eur - self.residual_value_eur

    @property
    def equity_eur(self) -> Floats:
        """What the owners pay in and take out, before tax."""
        if self.debt is None:
            return self.net_eur
        return self.net_eur + np.vstack([self.debt.principal, -self.debt.service])

    @property
    def equity_after_tax_eur(self) -> Floats:
        return self.equity_eur - from_start(self.tax.tax_eur) if self.tax else self.equity_eur

    @property
    def net_after_tax_eur(self) -> Floats:
        """The project on its own, taxed as if it had no debt."""
        return self.net_eur - from_start(self.tax.tax_without_debt_eur) if self.tax else self.net_eur

    @property
    def has_equity(self) -> Bools:
        """Whether the owners pay anything in at the start."""
        return np.asarray(-self.equity_eur[0] > ROUNDING * np.abs(self.investment_eur))

    @property
    def is_overborrowed(self) -> Bools:
        """Whether the loans add up to more than the investment."""
        principal_eur = self.debt.principal if self.debt else 0.0
        return np.asarray(principal_eur > np.maximum(self.investment_eur, 0) * (1 + ROUNDING))


def ledger_of(plants: Plants, income: YearlyIncome | None = None) -> Ledger:
    """Take plants through all stages. A caller that has their `income` already can pass it."""
    timeline, life = plants.timeline, slice(int(plants.timeline.life_years.max()) + 1)
    price_index = plants.money.price_index(timeline)

    income = income or income_of(plants).yearly()
    energy_kwh, revenue_eur = income.energy_kwh, income.revenue_eur

    lines = cost_lines(plants.costs, plants.count, timeline, energy_kwh, revenue_eur, price_index)
    lines += _municipal_lines(plants, income, price_index)
    costs_eur = _costs_eur(lines, price_index)[life]
    residual_eur = -(total_real_eur([line for line in lines if not line.is_cash]) * price_index)[life]
    net_eur = revenue_eur[life] - costs_eur

    debt = tax = None
    if plants.loans or plants.tax:
        cash_eur = (net_eur - residual_eur)[1:]
        debt = debt_of(plants.loans, costs_eur[0], cash_eur, plants.bank_case) if plants.loans else None
    if plants.tax:
        lease_eur = total_real_eur([line for line in lines if line.kind == "lease"]) * price_index
        tax = tax_accounts(
            plants.tax,
            investment_eur=costs_eur[0],
            cash_eur=cash_eur,
            interest_eur=debt.interest if debt else floats(0),
            lease_eur=lease_eur[life][1:],
            life_years=timeline.life_years,
            capacity_kw=plants.capacity_kw,
            count=plants.count,
        )
    return Ledger(
        plants,
        lines,
        energy_kwh[life],
        revenue_eur[life],
        costs_eur,
        net_eur,
        residual_eur,
        debt,
        tax,
    )


def from_start(yearly: Floats) -> Floats:
    """Put a row of zeros for t = 0 in front of the years from 1."""
    return np.vstack([np.zeros_like(yearly[:1]), yearly])


def _costs_eur(lines: list[CostLine], price_index: Floats) -> Floats:
    """A grant of the whole investment leaves exactly nothing, and no rounding error on which to earn a return."""
    costs_eur = total_real_eur(lines) * price_index
    if grants := [line for line in lines if line.kind == "grant"]:
        costs_eur[0] *= np.abs(costs_eur[0]) > ROUNDING * np.abs(total_real_eur(grants)[0])
    return costs_eur


def _municipal_lines(plants: Plants, income: YearlyIncome, price_index: Floats) -> list[CostLine]:
    """The payment under s.6 EEG on all that is fed in, less the refund on what drew support."""
    if plants.municipal_eur_per_kwh is None or income.unsupported_kwh is None:
        return []
    due = from_start(plants.municipal_eur_per_kwh) * income.unsupported_kwh / price_index
    return [CostLine(_("Municipality, less refund"), "variable", due, ONE, is_per_kwh=True)]
