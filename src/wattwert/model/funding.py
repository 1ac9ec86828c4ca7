"""Stage 6: loans and tax. Yearly arrays here are for the operating years from 1, in nominal money."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from wattwert.arrays import Floats, floats
from wattwert.errors import InputError
from wattwert.finance import debt
from wattwert.finance.shapes import ratio
from wattwert.flags import Notice
from wattwert.language import _
from wattwert.law import tax


@dataclass(frozen=True)
class LoanTerms:
    """One tranche. With a `cover` it is as large as that allows, and the amount or share is its limit."""

    amount_eur: Floats | None
    share: Floats | None  # of the investment
    cover: Floats | None  # the DSCR to which it is sized
    rate: Floats
    term_years: Floats
    grace_years: Floats
    repayment: debt.Repayment | Literal["sculpted"]


@dataclass(frozen=True)
class BankCase:
    """The plan on which the loans were sized before a Monte Carlo run draws what really happens."""

    investment_eur: Floats
    cash_eur: Floats
    rates: tuple[Floats, ...]  # by tranche


@dataclass(frozen=True)
class TaxTerms:
    law: tax.TaxLaw
    owner: tax.Owner
    rate: Floats
    trade_tax_multiplier: Floats
    depreciation_years: Floats
    declining_rate: Floats  # 0 for the straight line
    losses: tax.Losses
    units: Floats


@dataclass(frozen=True)
class TaxAccounts:
    depreciation_eur: Floats
    tax_eur: Floats
    tax_without_debt_eur: Floats  # the project on its own has no interest to deduct
    notices: tuple[Notice, ...]


def debt_of(
    loans: tuple[LoanTerms, ...], investment_eur: Floats, cash_eur: Floats, plan: BankCase | None = None
) -> debt.Schedule:
    """All tranches in order. One that is sized to a cover takes the room that the earlier ones leave.

    With a `plan`, it and any fixed amount keep what was agreed on that plan, and bear the actual rate.
    """
    total = agreed_total = debt.loan(0.0, 0.0, 1, len(cash_eur))
    for index, loan in enumerate(loans):
        if loan.cover is not None and np.isnan(cash_eur).any():
            message = _("Sizing a loan to a cover needs revenue. Give a price.")
            raise InputError(message).at(key := f"loan.{index}.dscr", key)
        if plan:
            planned_cash = _first_years(plan.cash_eur, len(cash_eur))
            agreed = _tranche(
                replace(loan, rate=plan.rates[index]), plan.investment_eur, planned_cash, agreed_total
            )
            agreed_total += agreed
        if plan and (loan.cover is not None or loan.amount_eur is not None):
            total += _drawn_down(loan, agreed, at_most_eur=np.maximum(investment_eur - total.principal, 0))
        else:
            total += _tranche(loan, investment_eur, cash_eur, total)
    return total


def _tranche(
    loan: LoanTerms, investment_eur: Floats, cash_eur: Floats, earlier: debt.Schedule
) -> debt.Schedule:
    amount_eur = investment_eur - earlier.principal
    if loan.share is not None:
        amount_eur = loan.share * np.maximum(investment_eur, 0)
    elif loan.amount_eur is not None:
        amount_eur = loan.amount_eur
    room = {"other_service": earlier.service, "at_most": np.maximum(amount_eur, 0)}
    if loan.repayment == "sculpted":
        return debt.sculpted_loan(
            cash_eur, floats(loan.cover), loan.rate, loan.term_years, loan.grace_years, **room
        )
    if loan.cover is not None:
        return debt.sized_loan(
            cash_eur, loan.cover, loan.rate, loan.term_years, loan.repayment, loan.grace_years, **room
        )
    return debt.loan(amount_eur, loan.rate, loan.term_years, len(cash_eur), loan.repayment, loan.grace_years)


def _drawn_down(loan: LoanTerms, agreed: debt.Schedule, at_most_eur: Floats) -> debt.Schedule:
    """The agreed loan at the actual rate. Nobody draws more than the plant turns out to cost."""
    principal_eur = np.minimum(agreed.principal, at_most_eur)
    if loan.repayment != "sculpted":
        years = len(agreed.opening)
        return debt.loan(principal_eur, loan.rate, loan.term_years, years, loan.repayment, loan.grace_years)
    drawn = ratio(principal_eur, agreed.principal, 0.0)
    owed_eur = agreed.opening * drawn
    return debt.Schedule(*np.broadcast_arrays(owed_eur, owed_eur * loan.rate, agreed.repayment * drawn))


def _first_years(yearly: Floats, years: int) -> Floats:
    """Cut to a number of years, or filled up with zeros."""
    return np.pad(yearly[:years], ((0, max(years - len(yearly), 0)), (0, 0)))


def tax_accounts(
    terms: TaxTerms,
    *,
    investment_eur: Floats,
    cash_eur: Floats,
    interest_eur: Floats,
    lease_eur: Floats,
    life_years: Floats,
    capacity_kw: Floats,
    count: Floats,
) -> TaxAccounts:
    """Profit = cash - depreciation - interest.

    Grants lower what can be written off. Later purchases are expenses of their year.
    """
    depreciation_eur = tax.depreciation(
        investment_eur, terms.depreciation_years, len(cash_eur), terms.declining_rate, life_years
    )

    def taxes(interest: Floats) -> tax.Taxes:
        return terms.law.taxes(
            cash_eur - depreciation_eur - interest,
            terms.owner,
            multiplier=terms.trade_tax_multiplier,
            rate=terms.rate,
            interest=interest,
            lease=lease_eur,
            losses=terms.losses,
            capacity_kw=np.nan_to_num(capacity_kw, nan=np.inf),
            count=count,
            units=terms.units,
        )

    actual = taxes(interest_eur)
    without_debt = taxes(floats(0)) if interest_eur.any() else actual
    return TaxAccounts(depreciation_eur, actual.total, without_debt.total, actual.notices)
