"""A project's loans. Yearly arrays are for the operating years from 1, in nominal money."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from wattwert.arrays import Floats, floats, for_all
from wattwert.errors import InputError
from wattwert.finance import debt
from wattwert.finance.shapes import ratio
from wattwert.language import _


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
    fee_share: Floats = field(default_factory=lambda: for_all(0))  # of the principal, paid at t = 0
    fixed_years: Floats | None = None
    later_rate: Floats | None = None  # after them

    def yearly_rate(self, years: int) -> Floats:
        if self.fixed_years is None or self.later_rate is None:
            return self.rate
        return np.where(np.arange(years)[:, None] < self.fixed_years, self.rate, self.later_rate)


@dataclass(frozen=True)
class BankCase:
    """The plan on which loans are sized, where it differs from what is appraised: a P90 yield, or a draw's base."""

    investment_eur: Floats
    cash_eur: Floats  # that is to cover the debt service
    loans: tuple[LoanTerms, ...]  # with the rates of the plan


def tranches_of(
    loans: Sequence[LoanTerms], investment_eur: Floats, cash_eur: Floats, plan: BankCase | None = None
) -> tuple[debt.Schedule, ...]:
    """The loans in order. One that is sized to a cover takes the room that the earlier ones leave.

    With a `plan`, it and any fixed amount keep what was agreed on that plan, and bear the actual rate.
    """
    years, tranches = len(cash_eur), []
    total = agreed_total = debt.loan(0.0, 0.0, 1, years)
    for index, loan in enumerate(loans):
        if loan.cover is not None and np.isnan(cash_eur).any():
            message = _("Sizing a loan to a cover needs revenue. Give a price.")
            raise InputError(message).at(key := f"loan.{index}.dscr", key)
        if plan:
            as_planned = replace(loan, rate=plan.loans[index].rate, later_rate=plan.loans[index].later_rate)
            agreed = _tranche(
                as_planned, plan.investment_eur, _first_years(plan.cash_eur, years), agreed_total
            )
            agreed_total += agreed
        if plan and (loan.cover is not None or loan.amount_eur is not None):
            tranche = _drawn_down(loan, agreed, at_most_eur=np.maximum(investment_eur - total.principal, 0))
        else:
            tranche = _tranche(loan, investment_eur, cash_eur, total)
        tranches.append(tranche)
        total += tranche
    return tuple(tranches)


def _tranche(
    loan: LoanTerms, investment_eur: Floats, cash_eur: Floats, earlier: debt.Schedule
) -> debt.Schedule:
    amount_eur, rate = investment_eur - earlier.principal, loan.yearly_rate(len(cash_eur))
    if loan.share is not None:
        amount_eur = loan.share * np.maximum(investment_eur, 0)
    elif loan.amount_eur is not None:
        amount_eur = loan.amount_eur
    room = {"other_service": earlier.service, "at_most": np.maximum(amount_eur, 0)}
    if loan.repayment == "sculpted":
        return debt.sculpted_loan(
            cash_eur, floats(loan.cover), rate, loan.term_years, loan.grace_years, **room
        )
    if loan.cover is not None:
        return debt.sized_loan(
            cash_eur, loan.cover, rate, loan.term_years, loan.repayment, loan.grace_years, **room
        )
    return debt.loan(amount_eur, rate, loan.term_years, len(cash_eur), loan.repayment, loan.grace_years)


def _drawn_down(loan: LoanTerms, agreed: debt.Schedule, at_most_eur: Floats) -> debt.Schedule:
    """The agreed loan at the actual rate. Nobody draws more than the plant turns out to cost."""
    principal_eur, years = np.minimum(agreed.principal, at_most_eur), len(agreed.opening)
    rate = loan.yearly_rate(years)
    if loan.repayment != "sculpted":
        return debt.loan(principal_eur, rate, loan.term_years, years, loan.repayment, loan.grace_years)
    drawn = ratio(principal_eur, agreed.principal, 0.0)
    owed_eur = agreed.opening * drawn
    return debt.Schedule(*np.broadcast_arrays(owed_eur, owed_eur * rate, agreed.repayment * drawn))


def _first_years(yearly: Floats, years: int) -> Floats:
    """Cut to a number of years, or filled up with zeros."""
    return np.pad(yearly[:years], ((0, max(years - len(yearly), 0)), (0, 0)))
