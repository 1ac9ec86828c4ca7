"""Stage 6: loans, reserves and tax together, in nominal money."""

from dataclasses import dataclass
from functools import cached_property, reduce
from operator import add

import numpy as np

from wattwert.arrays import Floats, by_default, floats, for_all
from wattwert.finance.debt import Schedule
from wattwert.model.costs import Kind
from wattwert.model.loans import BankCase, LoanTerms, tranches_of
from wattwert.model.reserves import debt_service_reserve_eur
from wattwert.model.taxes import TaxAccounts, TaxedPlants, tax_accounts

SIZING_ROUNDS = 12  # each leaves a third of the gap at most. The workbook takes the same steps
NOTHING = for_all(0)


@dataclass(frozen=True)
class BankTerms:
    """What a bank asks for beside interest and repayment."""

    building_months: Floats = by_default(0)
    reserve_months: Floats = by_default(0)  # of the next year's debt service
    dismantling_reserve_years: Floats | None = None
    has_maintenance_reserve: bool = True
    sizes_after_tax: bool = False

    @property
    def maintained_kinds(self) -> tuple[Kind, ...]:
        """The costs that the maintenance reserve saves for. Dismantling may have a reserve of its own."""
        if self.dismantling_reserve_years is None:
            return "investment", "one_off", "dismantling"
        return "investment", "one_off"


@dataclass(frozen=True)
class Debt:
    """All loans, and what they cost before the plant runs."""

    tranches: tuple[Schedule, ...]  # from year 1
    fees_eur: Floats
    building_interest_eur: Floats

    @cached_property
    def schedule(self) -> Schedule:
        return reduce(add, self.tranches)

    @property
    def financing_cost_eur(self) -> Floats:
        return self.fees_eur + self.building_interest_eur


@dataclass(frozen=True)
class Operation:
    """What the plants give to loans and tax."""

    investment_eur: Floats
    cash_eur: (
        Floats  # from year 1: revenue less the costs paid, and less what reserves for later costs grow by
    )
    windfall_eur: Floats  # the part of it that a review pays out once. No loan is sized on it
    taxed: TaxedPlants | None


@dataclass(frozen=True)
class Funding:
    debt: Debt | None
    tax: TaxAccounts | None
    tax_without_debt: TaxAccounts | None  # the project on its own has no interest to deduct
    cash_eur: Floats  # for debt service, from year 1
    cash_after_tax_eur: Floats  # the same after the tax that the business owes
    debt_reserve_eur: Floats  # the balance from t = 0
    sizing_cash_eur: Floats  # on which loans with a cover were sized


def funding_of(
    operation: Operation, loans: tuple[LoanTerms, ...], bank: BankTerms, plan: BankCase | None
) -> Funding:
    """Tax depends on the interest, and a loan that is sized after tax depends on the tax.

    So that loan is sized in rounds, starting from the tax without debt. Each round has more debt and less tax
    than the one before, so the cover is never below its target.
    """
    tax = without_debt = _tax(operation, None)
    debt, sizing_cash_eur = None, operation.cash_eur - operation.windfall_eur
    is_sized_after_tax = (
        bank.sizes_after_tax and plan is None and any(loan.cover is not None for loan in loans)
    )
    for _round in range(SIZING_ROUNDS if is_sized_after_tax else bool(loans)):
        if is_sized_after_tax:
            sizing_cash_eur = _cash_after_tax_eur(operation, tax) - operation.windfall_eur
        debt = _debt(loans, bank, tranches_of(loans, operation.investment_eur, sizing_cash_eur, plan))
        tax = _tax(operation, debt)

    cash_eur = _cash_after_tax_eur(operation, tax)
    reserve_eur = np.zeros((len(cash_eur) + 1, 1))
    if debt and bank.reserve_months.any():
        service_eur = debt.schedule.service
        reserve_eur = debt_service_reserve_eur(service_eur, cash_eur - service_eur, bank.reserve_months / 12)
    sizing_cash_eur = plan.cash_eur if plan else sizing_cash_eur
    return Funding(debt, tax, without_debt, operation.cash_eur, cash_eur, reserve_eur, sizing_cash_eur)


def _debt(loans: tuple[LoanTerms, ...], bank: BankTerms, tranches: tuple[Schedule, ...]) -> Debt:
    """Loans are drawn evenly while the plant is built, so on average half of each bears interest in that time."""
    drawn = [(loan, tranche.principal) for loan, tranche in zip(loans, tranches, strict=True)]
    yearly_interest_eur = floats(sum(principal * loan.rate for loan, principal in drawn))
    return Debt(
        tranches=tranches,
        fees_eur=floats(sum(principal * loan.fee_share for loan, principal in drawn)),
        building_interest_eur=yearly_interest_eur * bank.building_months / 12 / 2,
    )


def _tax(operation: Operation, debt: Debt | None) -> TaxAccounts | None:
    if operation.taxed is None:
        return None
    if debt is None:
        return tax_accounts(operation.taxed, NOTHING, NOTHING)
    return tax_accounts(operation.taxed, debt.schedule.interest, debt.financing_cost_eur)


def _cash_after_tax_eur(operation: Operation, tax: TaxAccounts | None) -> Floats:
    return operation.cash_eur - (tax.of_business_eur if tax else 0)
