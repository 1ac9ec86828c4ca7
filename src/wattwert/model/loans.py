"""A project's loans. Yearly arrays are for the operating years from 1, in nominal money."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from wattwert.arrays import Floats, by_default, floats, for_all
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
    fee_share: Floats = by_default(0)  # of the principal, paid at t = 0
    fixed_years: Floats | None = None
    later_rate: Floats | None = None  # after them

    def asked_eur(self, investment_eur: Floats) -> Floats:
        """Its amount or share; endless where only a cover is given."""
        if self.share is not None:
            return self.share * np.maximum(investment_eur, 0)
        return for_all(np.inf) if self.amount_eur is None else self.amount_eur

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

    It never takes more of the investment than the earlier loans and the later ones without a cover leave.
    With a `plan`, it and any fixed amount keep what was agreed on that plan, and bear the actual rate.
    """
    years, tranches = len(cash_eur), []
    total = agreed_total = debt.loan(0.0, 0.0, 1, years)
    for index, loan in enumerate(loans):
        if loan.cover is not None and np.isnan(cash_eur).any():
            message = _("Sizing a loan to a cover needs revenue. Give a price.")
            raise InputError(message).at(key := f"loan.{index}.dscr", key)
        later = loans[index + 1 :]
        left_eur = investment_left_eur(loan, later, investment_eur, total.principal)
        if plan:
            as_planned = replace(loan, rate=plan.loans[index].rate, later_rate=plan.loans[index].later_rate)
            left_on_plan_eur = investment_left_eur(loan, later, plan.investment_eur, agreed_total.principal)
            agreed = _tranche(
                as_planned,
                plan.investment_eur,
                left_on_plan_eur,
                _first_years(plan.cash_eur, years),
                agreed_total,
            )
            agreed_total += agreed
        if plan and (loan.cover is not None or loan.amount_eur is not None):
            tranche = _drawn_down(loan, agreed, at_most_eur=left_eur)
        else:
            tranche = _tranche(loan, investment_eur, left_eur, cash_eur, total)
        tranches.append(tranche)
        total += tranche
    return tuple(tranches)


def investment_left_eur(
    loan: LoanTerms, later: Sequence[LoanTerms], investment_eur: Floats, earlier_eur: Floats
) -> Floats:
    """What the other loans leave of the investment. A sized loan gives way first, then an amount, never a share."""
    firmer = [one for one in later if one.cover is None and (loan.cover is not None or one.share is not None)]
    taken_eur = sum((one.asked_eur(investment_eur) for one in firmer), earlier_eur)
    return np.maximum(investment_eur - taken_eur, 0)


def _tranche(
    loan: LoanTerms, investment_eur: Floats, left_eur: Floats, cash_eur: Floats, earlier: debt.Schedule
) -> debt.Schedule:
    amount_eur, rate = loan.asked_eur(investment_eur), loan.yearly_rate(len(cash_eur))
    room = {"other_service": earlier.service, "at_most": np.minimum(amount_eur, left_eur)}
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
