"""What a project's report opens with: whether it pays, how sure that is, and what it hangs on."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from wattwert import units
from wattwert.flags import Notice
from wattwert.language import _, joined
from wattwert.model.figures.figure import known
from wattwert.project import Appraisal
from wattwert.project.advice.certainty import Certainty, certainty_of
from wattwert.reports.bands import Banded
from wattwert.reports.labels import quantity
from wattwert.reports.model import HANGS_ON, MOST_HINGES, Chapter, Document, Paragraph, Tone, Verdict
from wattwert.reports.tabulate import amount
from wattwert.reports.views import running

CLOSE_SHARE = 0.05  # of the range; a result nearer to zero leans neither way


def with_slips(verdict: Verdict, warnings: Iterable[Notice]) -> Verdict:
    """No verdict stands while an input is in doubt."""
    slips = [one.message for one in warnings if one.code == "unusual_value"]
    return (
        replace(verdict, tone="open", headline=_("Check your input first."), warnings=slips)
        if slips
        else verdict
    )


def verdict_of(result: Appraisal) -> Verdict:
    if result.choices:
        return with_slips(running.verdict(result), result.warnings)
    certainty = certainty_of(result.base)
    band = Banded(certainty.value, certainty.low, certainty.high, quantity(certainty.figure).unit)
    sureness = _(
        "How sure is that? With the usual errors of the assumptions, the result lies between {low} and {high}.",
        low=band.amount(band.low),
        high=band.amount(band.high),
    )
    hinges = [
        _("{words}: {low} to {high}", words=one.words, low=band.amount(one.low), high=band.amount(one.high))
        for one in certainty.hinges[:MOST_HINGES]
    ]
    return with_slips(
        Verdict(*_headline(result, certainty), sureness if hinges else "", hinges), result.warnings
    )


def shortened(full: Document, sentences: Sequence[str], paragraphs: Iterable[str]) -> Document:
    """The `sentences` follow the headline. The `paragraphs` of the full answer, its range and its drivers become a chapter.

    Beside a slip only the first sentence stays, since advice would rest on the value in doubt.
    """
    if not (verdict := full.verdict):
        return full
    texts = [*paragraphs, verdict.sureness, HANGS_ON if verdict.hinges else "", *verdict.hinges]
    return replace(
        full,
        answer=joined(sentences[:1] if verdict.warnings else sentences),
        verdict=replace(verdict, sureness="", hinges=()),
        chapters=[Chapter(_("Why, and how sure"), [Paragraph(text) for text in texts if text])],
    )


def _headline(result: Appraisal, certainty: Certainty) -> tuple[Tone, str]:
    if result.npv_eur is None:
        return "plain", _("A kWh costs {cost}.", cost=units.Unit("ct", 1, 0.01).amount(certainty.value))
    if "dscr_below_one" in result.flags:
        if certainty.value >= 0:
            return "bad", _("No, not with this loan: in some years the plant cannot pay the bank.")
        return "bad", _("No, it does not pay, and in some years it cannot pay the bank.")
    if certainty.low > 0:
        return "good", _("Yes, it pays.")
    if certainty.high < 0:
        return "bad", _("No, it does not pay.")
    if abs(certainty.value) < CLOSE_SHARE * (certainty.high - certainty.low):
        return "open", _("It is too close to call.")
    if certainty.value >= 0:
        return "open", _("Probably yes, but that is not certain.")
    return "open", _("Probably not, but that is not certain.")


def of_the_owners(result: Appraisal, figure: str) -> str:
    """Where the verdict rests on another figure than the NPV before debt and tax."""
    if figure == "npv_after_tax_eur":
        return _(
            "After tax, the result is {npv} in today's money.", npv=amount(figure, result.figures[figure])
        )
    if not figure.startswith("equity"):
        return ""
    values = {
        "asked": units.RATE.amount(result.project.finance.cost_of_equity),
        "npv": amount(figure, result.figures[figure]),
    }
    if not result.debt_eur:
        return _(
            "With no loan, and after any tax and a return of {asked} on their money, the owners' result is {npv} in today's money.",
            **values,
        )
    return _(
        "After the bank, any tax and a return of {asked} on their own money, the owners' result is {npv} in today's money.",
        **values,
    )


def size_limit(result: Appraisal) -> str:
    if "above_auction_limit" not in result.flags:
        return ""
    revenue = result.project.revenue
    if revenue.award_eur_per_kwh is None and not revenue.award_number:
        return _("The park is larger than one award may be, so only the share up to the limit is paid.")
    return _(
        "The park is larger than one award may be: this result holds only if it counts as several plants, each with an award."
    )


def bids(result: Appraisal) -> str:
    """One sentence for the owners, with the bill where that says something new, and one for the bank."""
    if not result.bids or result.project.revenue.award_number:
        return ""
    return joined([_owners_bids(result), _banks_bid(result)])


def _bid(result: Appraisal, name: str) -> tuple[str | None, str]:
    """Its status, and its amount with what must be said of it."""
    status, notes = known(result.bids_status)[name], []
    bid = units.CT_PER_KWH.amount(known(result.bids)[f"{name}_eur_per_kwh"])
    if _drops_ppa(result, name):
        notes.append(_("without the contract"))
    elif result.project.ppa and name != "bank":
        notes.append(_("with the contract"))
    if status == "above_ceiling":
        notes.append(_("above the auction's ceiling"))
    return status, _("{bid} ({notes})", bid=bid, notes=joined(notes, ", ")) if notes else bid


def _drops_ppa(result: Appraisal, name: str) -> bool:
    return name in known(result.bids_terms)["without_ppa"]


def _owners_bids(result: Appraisal) -> str:
    (status, bid), (bill_status, bill_bid) = _bid(result, "owners"), _bid(result, "under_bill")
    today = {
        "not_needed": _("At these prices it pays without support if the contract is dropped")
        if _drops_ppa(result, "owners")
        else _("At these prices it pays without support"),
        "out_of_reach": _("No bid that the auction allows makes it pay"),
    }.get(str(status), _("The lowest bid that pays is {bid}", bid=bid))
    if not (result.under_bill and bill_status):
        return _("{clause}.", clause=today)
    if (bill_status, bill_bid) == (status, bid):
        return _("{today}; the same holds under the EEG 2027 bill.", today=today)
    return {
        "not_needed": _("{today}; under the EEG 2027 bill it pays without support.", today=today),
        "out_of_reach": _("{today}; under the EEG 2027 bill no allowed bid pays.", today=today),
    }.get(
        bill_status, _("{today}; under the EEG 2027 bill the owners need {bid}.", today=today, bid=bill_bid)
    )


def _banks_bid(result: Appraisal) -> str:
    status, bid = _bid(result, "bank")
    if status is None:
        return ""
    covers = [loan.dscr for loan in result.project.loan if loan.dscr]
    loan = _(
        "the {debt} of loans asked for at a DSCR of {cover} ({case})",
        debt=units.EUR.amount(known(result.bids_terms)["bank_debt_eur"]),
        cover=units.RATIO.amount(min(covers, default=1)),
        case=result.project.bank.sizing_case if covers else result.project.energy.case,
    )
    return {
        "not_needed": _("At any usual bid, the EEG's payment alone carries {loan}.", loan=loan),
        "out_of_reach": _("At no allowed bid does the EEG's payment alone carry {loan}.", loan=loan),
    }.get(
        status, _("For the EEG's payment alone to carry {loan}, it takes a bid of {bid}.", loan=loan, bid=bid)
    )
