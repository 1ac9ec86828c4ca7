"""Say why a loan that is sized to a cover comes to nothing, or to far less than could be expected."""

from collections.abc import Iterator

import numpy as np

from wattwert import units
from wattwert.arrays import floats
from wattwert.flags import Notice
from wattwert.language import _, joined
from wattwert.model.figures.figure import known
from wattwert.model.ledger import ROUNDING, Ledger
from wattwert.model.loans import investment_left_eur
from wattwert.project.evaluation import BaseCase

FAR_LESS = 2 / 3  # of the sum asked for, or of the cash of a usual year


def short_loans(base: BaseCase) -> Iterator[Notice]:
    """`no_loan` for each loan of zero, and `loan_cut` for one far below its limit or held down by a weak year."""
    ledger, names = base.ledger, [loan.name for loan in base.project.loan]
    if not (ledger.funding and ledger.funding.debt):
        return
    loans, tranches = ledger.plants.loans, ledger.funding.debt.tranches
    for index, (name, loan, tranche) in enumerate(zip(names, loans, tranches, strict=True)):
        lent_eur, asked_eur = tranche.principal.item(), loan.asked_eur(ledger.investment_eur).item()
        is_far_less = np.isfinite(asked_eur) and lent_eur < FAR_LESS * asked_eur
        cause, is_weak_year = _cause(ledger, index)
        if lent_eur <= 0:
            yield Notice("no_loan", joined([_("{loan}: nothing is lent.", loan=name), cause]))
        elif is_far_less or is_weak_year:
            lent = _("{loan}: only {amount} is lent.", loan=name, amount=units.EUR.amount(lent_eur))
            yield Notice("loan_cut", joined([lent, cause]))


def _cause(ledger: Ledger, index: int) -> tuple[str, bool]:
    """What limits a loan, and whether that is one year with far less cash than the others."""
    funding, loans, investment_eur = known(ledger.funding), ledger.plants.loans, ledger.investment_eur
    loan, (*earlier, tranche) = loans[index], known(funding.debt).tranches[: index + 1]
    if investment_eur.item() <= 0:
        return _("Nothing is left to invest."), False
    if loan.cover is None or tranche.principal >= loan.asked_eur(investment_eur) * (1 - ROUNDING):
        return _("No more is asked for."), False
    left = investment_left_eur(
        loan, loans[index + 1 :], investment_eur, floats(sum(one.principal for one in earlier))
    )
    if tranche.principal >= left * (1 - ROUNDING):
        return _("The loans already cover the whole investment."), False

    term = int(loan.term_years.item())
    cash_eur = funding.sizing_cash_eur[:term, 0]
    room_eur = cash_eur / loan.cover - sum(one.service[:term, 0] for one in earlier)
    weakest = int((room_eur - tranche.service[:term, 0]).round(2).argmin())
    if loan.repayment == "sculpted":  # it uses up every year, and only one that cannot bear interest cuts it
        weakest = int(room_eur.argmin())
    is_weak = cash_eur[weakest] < FAR_LESS * np.median(cash_eur)
    is_weak &= (
        loan.repayment != "sculpted" or tranche.repayment[weakest, 0] <= ROUNDING * tranche.principal[0]
    )
    cause = _(
        "In year {year}, the cash for all debt service is {cash}, which allows no more at a cover of {cover}.",
        year=weakest + 1,
        cash=units.EUR.amount(cash_eur[weakest]),
        cover=units.RATIO.amount(loan.cover.item()),
    )
    usual = _("A usual year has {cash}.", cash=units.EUR.amount(float(np.median(cash_eur))))
    return (joined([cause, usual]), True) if is_weak else (cause, False)
