"""Loans drawn at t = 0 and served at year end, and the ratios that a bank asks for.

Yearly arrays are years x cases, for years 1 to n. Terms of a loan are numbers or one entry per case.
A rate may also be years x cases, where it changes after a fixed-interest period.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from wattwert.arrays import Floats, floats
from wattwert.errors import InputError
from wattwert.finance.rates import present_value
from wattwert.finance.shapes import ratio
from wattwert.language import _

Repayment = Literal["annuity", "linear", "bullet"]


@dataclass(frozen=True)
class Schedule:
    """One loan, or with `+` several tranches. `opening` is what is owed during the year."""

    opening: Floats
    interest: Floats
    repayment: Floats

    @property
    def principal(self) -> Floats:
        return floats(self.opening[0])

    @property
    def service(self) -> Floats:
        return self.interest + self.repayment

    @property
    def closing(self) -> Floats:
        return self.opening - self.repayment

    def __add__(self, other: "Schedule") -> "Schedule":
        return Schedule(
            self.opening + other.opening, self.interest + other.interest, self.repayment + other.repayment
        )


def loan(
    principal: ArrayLike,
    rate: ArrayLike,
    term_years: ArrayLike,
    years: int,
    repayment: Repayment = "annuity",
    grace_years: ArrayLike = 0,
) -> Schedule:
    """A loan with a fixed term.

    With m instalments left of M, the share still owed is PV(m) / PV(M) for an annuity, m / M for a linear
    loan and 1 for a bullet loan. Where the rate changes, the annuity is set anew on what is still owed.

    Args:
        principal: EUR drawn at t = 0.
        rate: The nominal interest rate a year, as a fraction.
        term_years: Whole years until the loan is repaid, with the grace years.
        years: The number of rows of the schedule.
        repayment: `annuity` for equal service, `linear` for equal repayments, `bullet` for all at the end.
        grace_years: The first whole years, in which only interest is paid.

    >>> loan(1000, 0.1, 3, years=4, repayment="linear", grace_years=1).service.ravel().tolist()
    [100.0, 600.0, 550.0, 0.0]
    """
    term, grace = _checked_term(term_years, grace_years, years)
    instalments = term - grace
    left = floats(np.clip(term - np.arange(years + 1)[:, None], 0, instalments))
    owed: Floats = floats(np.sign(left))
    if repayment == "annuity":
        kept = ratio(present_value(1, rate, left[1:]), present_value(1, rate, left[:-1]), 0.0)
        owed = floats(np.vstack([np.ones_like(kept[:1]), kept]).cumprod(axis=0))
    elif repayment == "linear":
        owed = left / instalments
    return _from_balances(floats(principal) * owed, rate)


def loan_by_repayment_rate(
    principal: ArrayLike, rate: ArrayLike, first_repayment: ArrayLike, years: int, annuity: bool
) -> Schedule:
    """A loan quoted as German banks do, by the share repaid in the first year. It may outlast `years`.

    Args:
        principal: EUR drawn at t = 0.
        rate: The nominal interest rate a year, as a fraction.
        first_repayment: The share of the principal repaid in year 1, as a fraction.
        years: The number of rows of the schedule.
        annuity: Whether the interest saved adds to the repayment. Otherwise the repayment stays the same.

    >>> loan_by_repayment_rate(1000, 0.1, 0.4, 3, annuity=True).service.round(6).ravel().tolist()
    [500.0, 500.0, 176.0]
    """
    year = np.arange(years + 1)[:, None]
    repaid = present_value(first_repayment, 0, year, growth=floats(rate) * annuity)
    return _from_balances(floats(principal) * np.maximum(1 - repaid, 0), rate)


def sized_loan(
    cash: Floats,
    cover: ArrayLike,
    rate: ArrayLike,
    term_years: ArrayLike,
    repayment: Repayment = "annuity",
    grace_years: ArrayLike = 0,
    *,
    other_service: ArrayLike = 0.0,
    at_most: ArrayLike = np.inf,
) -> Schedule:
    """The largest loan of this form whose DSCR, with the other loans' service, never falls below `cover`.

    Args:
        cash: EUR available for debt service, years x cases.
        cover: The DSCR to keep, such as 1.2.
        rate: The nominal interest rate a year, as a fraction.
        term_years: Whole years until the loan is repaid, with the grace years.
        repayment: `annuity` for equal service, `linear` for equal repayments, `bullet` for all at the end.
        grace_years: The first whole years, in which only interest is paid.
        other_service: EUR that other loans take, years x cases.
        at_most: The largest principal allowed, in EUR.
    """
    unit = loan(1.0, rate, term_years, len(cash), repayment, grace_years).service
    room = _room(cash, cover, other_service)
    principal = np.where(unit > 0, ratio(room, unit), np.inf).min(axis=0)
    return loan(np.minimum(principal, at_most), rate, term_years, len(cash), repayment, grace_years)


def sculpted_loan(
    cash: Floats,
    cover: ArrayLike,
    rate: ArrayLike,
    term_years: ArrayLike,
    grace_years: ArrayLike = 0,
    *,
    other_service: ArrayLike = 0.0,
    at_most: ArrayLike = np.inf,
) -> Schedule:
    """A loan whose service is cash / cover in each year. Its size is that service's present value.

    Interest is never added to the debt: where a year cannot bear it, the loan is smaller from there back.

    Args:
        cash: EUR available for debt service, years x cases.
        cover: The DSCR to keep, such as 1.2.
        rate: The nominal interest rate a year, as a fraction.
        term_years: Whole years until the loan is repaid, with the grace years.
        grace_years: The first whole years, in which only interest is paid.
        other_service: EUR that other loans take, years x cases.
        at_most: The largest principal allowed, in EUR.

    >>> sculpted_loan(np.array([[132.0], [145.2]]), 1.2, 0.1, 2).principal.round(6).tolist()
    [200.0]
    """
    term, grace = _checked_term(term_years, grace_years, len(cash))
    rate, year = floats(rate) * np.ones((len(cash), 1)), np.arange(1, len(cash) + 1)[:, None]
    room = _room(cash, cover, other_service) * (year <= term)
    # The most that may be owed in a year: it, and every year before it, must be able to pay the interest.
    bearable = np.minimum.accumulate(np.where(rate > 0, ratio(room, rate), np.inf), axis=0)
    owed = np.zeros((len(cash) + 1, *np.broadcast_shapes(bearable.shape[1:], grace.shape)))
    for index in reversed(range(len(cash))):
        repayable = np.where(
            index < grace, owed[index + 1], (owed[index + 1] + room[index]) / (1 + rate[index])
        )
        owed[index] = np.minimum(repayable, bearable[index])
    share_allowed = np.minimum(ratio(at_most, owed[0], otherwise=1.0), 1)
    return _from_balances(owed * share_allowed, rate)


def dscr(cash: Floats, schedule: Schedule) -> Floats:
    """Debt service cover ratio by year: cash available for debt service / service. NaN without service.

    Args:
        cash: EUR available for debt service, years x cases.
        schedule: The loan, or the sum of all loans.
    """
    return ratio(cash, schedule.service)


def minimum_dscr(cash: Floats, schedule: Schedule) -> Floats:
    """The lowest DSCR of each case. NaN without debt.

    Args:
        cash: EUR available for debt service, years x cases.
        schedule: The loan, or the sum of all loans.
    """
    return floats(np.fmin.reduce(dscr(cash, schedule), axis=0))


def llcr(cash: Floats, schedule: Schedule) -> Floats:
    """Loan life cover ratio at t = 0: the cash of the loan's years, discounted at its rate, over the debt.

    With several tranches, each year's rate is their mean, weighted by what is owed.

    Args:
        cash: EUR available for debt service, years x cases.
        schedule: The loan, or the sum of all loans.
    """
    discount = np.cumprod(ratio(schedule.opening, schedule.opening + schedule.interest, 0.0), axis=0)
    return ratio((cash * discount).sum(axis=0), schedule.principal)


def _room(cash: Floats, cover: ArrayLike, other_service: ArrayLike) -> Floats:
    """The service that the cash can still bear in each year."""
    return np.maximum(cash / floats(cover) - floats(other_service), 0)


def _from_balances(owed: Floats, rate: ArrayLike) -> Schedule:
    """The schedule for what is owed at t = 0 to n."""
    opening, closing = owed[:-1], owed[1:]
    return Schedule(*np.broadcast_arrays(opening, opening * floats(rate), opening - closing))


def _checked_term(term_years: ArrayLike, grace_years: ArrayLike, years: int) -> tuple[Floats, Floats]:
    term, grace = floats(term_years), floats(grace_years)
    if not np.all((term >= 1) & (term <= years) & (term == np.round(term))):
        raise InputError(
            _("A loan's term must be a whole number of years from 1 to {years}.", years=years), "term_years"
        )
    if not np.all((grace >= 0) & (grace < term) & (grace == np.round(grace))):
        raise InputError(_("A loan's grace years must be a whole number, less than its term."), "grace_years")
    return term, grace
