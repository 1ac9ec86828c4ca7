"""What a project's report opens with: whether it pays, how sure that is, and what it hangs on."""

from collections.abc import Iterable
from dataclasses import replace

from wattwert import units
from wattwert.flags import Notice
from wattwert.language import _, joined
from wattwert.project import Appraisal
from wattwert.project.advice.certainty import Certainty, certainty_of
from wattwert.reports.bands import Banded
from wattwert.reports.labels import quantity
from wattwert.reports.model import Tone, Verdict
from wattwert.reports.tabulate import amount
from wattwert.reports.views import running

MOST_HINGES = 3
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


def bids(result: Appraisal) -> str:
    """For the owners, for the bank, and under the bill where that says something new."""
    if not (result.bids and (status := result.bids_status)):
        return ""
    owners, bank, under_bill = (units.CT_PER_KWH.amount(bid) for bid in result.bids.values())
    for_owners = {
        "not_needed": _("It pays without the EEG, so the owners need no bid.")
        if result.project.ppa
        else _("It pays on market prices alone, so the owners need no bid."),
        "out_of_reach": _("No bid that the auction allows makes it pay."),
    }.get(str(status["owners"]), _("The lowest bid that pays is {bid}.", bid=owners))
    for_bank = {
        None: "",
        "not_needed": _("The EEG's payment alone carries the loan at any usual bid."),
        "out_of_reach": _("No bid that the auction allows lets the EEG's payment alone carry the loan."),
    }.get(
        status["bank"], _("For the EEG's payment alone to carry the loan, it takes a bid of {bid}.", bid=bank)
    )
    for_bill = {
        None: "",
        "not_needed": _("Under the EEG 2027 bill, it pays without a bid."),
        "out_of_reach": _("Under the EEG 2027 bill, no bid up to the ceiling pays."),
        "above_ceiling": _("Under the EEG 2027 bill, no bid up to the ceiling pays."),
    }.get(status["under_bill"], _("Under the EEG 2027 bill, the owners need {bid}.", bid=under_bill))
    sentences = [for_owners, for_bank]
    if above := [at for at, name in enumerate(("owners", "bank")) if status[name] == "above_ceiling"]:
        both = _("Both are above the auction's ceiling.")
        sentences.insert(above[-1] + 1, both if above[1:] else _("That is above the auction's ceiling."))
    is_news = result.under_bill and (status["under_bill"], under_bill) != (status["owners"], owners)
    return joined([*sentences, for_bill if is_news else ""])
