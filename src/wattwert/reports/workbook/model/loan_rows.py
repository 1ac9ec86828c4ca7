"""The loans, as `finance.debt` and `model.loans` have them."""

from collections.abc import Sequence
from dataclasses import dataclass

from wattwert.language import _
from wattwert.model.figures.figure import known
from wattwert.project.schema.money_keys import Loan
from wattwert.reports.workbook.functions import BLANK, annuity_value, clipped, largest, least, sum_of, where
from wattwert.reports.workbook.model.frame import Frame
from wattwert.reports.workbook.sheets import EUR, FACTOR, SHARE, WHOLE, Row, Sheet
from wattwert.reports.workbook.terms import ZERO, Constant, Term, term

NO_LIMIT_EUR = 1e15


@dataclass(frozen=True)
class Terms:
    """One loan of one euro. A sculpted loan has no such schedule."""

    loan: Loan
    stem: str  # of its keys
    rate: Term
    owed: Row | None  # at each year's end, from t = 0
    service: Row | None
    agreed: Term  # a sum that stands in place of the sizing, or 0


@dataclass(frozen=True)
class DebtRows:
    """One loan, or all of them."""

    principal: Term
    interest: Term
    repayment: Term
    closing: Term
    fees: Term
    building_interest: Term

    @property
    def service(self) -> Term:
        return self.interest + self.repayment


def terms_of(frame: Frame, sheet: Sheet, index: int, loan: Loan) -> Terms:
    inputs, year, stem = frame.inputs, frame.year, f"loan.{index}."
    sheet.heading(_("{loan}: its terms", loan=loan.name))
    rate = inputs[f"{stem}rate"]
    if loan.fixed_years:
        rate = where(year <= inputs[f"{stem}fixed_years"], rate, inputs[f"{stem}later_rate"])
    rate = sheet.row(_("Interest rate"), rate, SHARE)
    agreed = inputs.agreed_sum(stem, loan.name) if loan.dscr else ZERO
    if loan.repayment == "sculpted":
        return Terms(loan, stem, rate, None, None, agreed)
    years = inputs[f"{stem}term_years"]
    instalments = years - inputs[f"{stem}grace_years"]
    left = sheet.row(_("Instalments left"), clipped(years - year, 0, instalments), WHOLE, first=0)
    owed = sheet.declared(_("Share still owed"), FACTOR, first=0)
    kept = where(left > 0, annuity_value(rate, left) / annuity_value(rate, left.previous), 0)
    shares = {
        "annuity": where(year.equals(0), 1, owed.previous * kept),
        "linear": left / instalments,
        "bullet": where(left > 0, 1, 0),
    }
    owed.define(shares[loan.repayment])
    service = sheet.row(_("Debt service on one euro"), owed.previous * (1 + rate) - owed, FACTOR)
    return Terms(loan, stem, rate, owed, service, agreed)


def debt_of(frame: Frame, sheet: Sheet, loans: Sequence[Terms], investment: Term, cash: Term) -> DebtRows:
    """The loans in order. One with a cover takes the room in `cash` that the earlier ones leave."""
    tranches: list[DebtRows] = []
    for index, terms in enumerate(loans):
        sheet.heading(terms.loan.name)
        earlier, limit = _sum(tranches), _asked(frame, terms, investment)
        if terms.loan.dscr is not None:
            later = sum_of(
                _asked(frame, one, investment) for one in loans[index + 1 :] if one.loan.dscr is None
            )
            left = largest(investment - earlier.principal - later, 0)
            limit = left if isinstance(limit, Constant) else least(limit, left)
        closing = _closing(frame, sheet, terms, limit, cash, earlier)
        principal, inputs = closing.at(0), frame.inputs
        interest = sheet.flow(_("Interest"), closing.previous * terms.rate)
        repayment = sheet.flow(_("Repayment"), closing.previous - closing)
        building = principal * inputs[f"{terms.stem}rate"] * inputs["bank.building_months"] / 12 / 2
        tranches.append(
            DebtRows(
                principal,
                interest,
                repayment,
                closing,
                principal * inputs[f"{terms.stem}fee_share"],
                building,
            )
        )
    return _sum(tranches)


def _sum(tranches: Sequence[DebtRows]) -> DebtRows:
    return DebtRows(
        *(sum_of(getattr(one, name) for one in tranches) for name in DebtRows.__dataclass_fields__)
    )


def _asked(frame: Frame, terms: Terms, investment: Term) -> Term:
    if terms.loan.share is not None:
        return frame.inputs[f"{terms.stem}share"] * largest(investment, 0)
    return frame.inputs.get(f"{terms.stem}amount_eur", term(NO_LIMIT_EUR))


def _closing(frame: Frame, sheet: Sheet, terms: Terms, limit: Term, cash: Term, earlier: DebtRows) -> Row:
    inputs, loan, label = frame.inputs, terms.loan, _("Owed at the year's end")
    if loan.dscr is not None:
        room = largest(cash / inputs[f"{terms.stem}dscr"] - earlier.service, 0)
        room = sheet.row(_("Debt service that the cover allows"), room, EUR)
        if terms.service is None:
            owed = _sculpted(frame, sheet, terms, room)
            drawn = where(
                owed.at(0) > 0,
                where(terms.agreed > 0, terms.agreed, least(limit, owed.at(0))) / owed.at(0),
                1,
            )
            return sheet.row(label, owed * drawn, EUR, first=0, bold=True)
        allowed = where(terms.service > 0, room / terms.service, BLANK)
        limit = least(sheet.row(_("Largest loan that the year allows"), allowed, EUR).span(1), limit)
    return sheet.row(
        label,
        sheet.cell(_("Sum"), where(terms.agreed > 0, terms.agreed, limit), EUR) * known(terms.owed),
        EUR,
        first=0,
        bold=True,
    )


def _sculpted(frame: Frame, sheet: Sheet, terms: Terms, room: Term) -> Row:
    """From the last year back. Interest is never added to the debt, so each year must be able to pay it."""
    year, rate = frame.year, terms.rate
    room = room * (year <= frame.inputs[f"{terms.stem}term_years"])
    bearable = sheet.declared(_("Most that can bear its interest"), EUR)
    this_year = where(rate > 0, room / rate, NO_LIMIT_EUR)
    bearable.define(where(year.equals(1), this_year, least(bearable.previous, this_year)))
    owed = sheet.declared(_("Owed without a limit on the sum"), EUR, first=0)
    is_grace = year < frame.inputs[f"{terms.stem}grace_years"]
    repayable = where(is_grace, owed.next, (owed.next + room.next) / (1 + rate.next))
    return owed.define(least(repayable, bearable.next), backwards=True)
