"""What a project's report opens with: whether it pays, how sure that is, and what it hangs on."""

from collections.abc import Iterable
from dataclasses import replace

from wattwert import units
from wattwert.flags import Notice
from wattwert.language import _, joined
from wattwert.project import Appraisal
from wattwert.project.advice.certainty import Certainty, certainty_of
from wattwert.project.advice.what_if import BIDS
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


def lowest_bid(result: Appraisal) -> str:
    if result.lowest_bid is None:
        return ""
    if (bid := result.lowest_bid["eur_per_kwh"]) is None:
        return _("No bid up to {bid} makes it pay.", bid=units.CT_PER_KWH.amount(BIDS[-1]))
    if bid <= BIDS[0]:
        return _(
            "It pays even with a bid of {bid}, since market prices carry it.",
            bid=units.CT_PER_KWH.amount(bid),
        )
    above = _("That is above the auction's ceiling.") if result.lowest_bid["is_above_ceiling"] else ""
    return joined([_("The lowest bid that pays is {bid}.", bid=units.CT_PER_KWH.amount(bid)), above])
