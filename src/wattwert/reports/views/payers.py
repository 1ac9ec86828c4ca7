"""Who paid for the EEG in a year, in words. It needs no run of a fleet."""

from collections.abc import Mapping, Sequence

from wattwert.eeg_flows import payers
from wattwert.eeg_flows.payers import BUDGET, RELIEVED, PaidIn
from wattwert.eeg_flows.statistics import BILLION, reported
from wattwert.eeg_flows.totals import audited_eur, reported_eur
from wattwert.language import _, joined
from wattwert.reports.bands import about

SPLIT_WORDS: dict[str, str] = {
    "population": _("by population"),
    "income": _("by income"),
    "electricity": _("by electricity use"),
}
LEVIED: dict[str, str] = {
    "households": _("households"),
    "services": _("trade and services"),
    "industry": _("industry"),
}
LAST_LEVY_YEAR = 2022


def largest_first(sums: Mapping[str, float]) -> str:
    """Names with their sums, as a list within a sentence."""
    ranked = sorted(sums.items(), key=lambda pair: -pair[1])
    return joined([joined([name, about(eur)]) for name, eur in ranked if eur], ", ")


def by_whom(year: int) -> str:
    """Who paid in all of Germany. Empty where that is not yet known."""
    return who_paid(year, payers.paid_in(year)) if year in payers.known_years() else ""


def who_paid(year: int, paid_in: Sequence[PaidIn], budget_split: str | None = None) -> str:
    """With `budget_split`, the sums are those of a place."""
    if not paid_in:
        surplus = reported("balance_bn_eur").get(year - 1)
        if surplus is None:
            return _("Nobody paid in.")
        return _(
            "Nobody paid in: the EEG account drew on its surplus of {surplus}.",
            surplus=about(BILLION * surplus),
        )
    eur = {one.payer: one.eur for one in paid_in}
    budget_eur = eur.pop(BUDGET, 0)
    sentences = []
    if eur:
        eur["industry"] += eur.pop(RELIEVED)
        sums = {"levy": about(sum(eur.values())), "payers": largest_first({LEVIED[k]: eur[k] for k in eur})}
        sentences.append(
            _("Until the levy ended in June, consumers paid {levy}: {payers}.", **sums)
            if year == LAST_LEVY_YEAR
            else _("Consumers paid a levy of {levy}: {payers}.", **sums)
        )
    if budget_eur and budget_split:
        sentences.append(
            _(
                "Split {split}, its share of the federal grant is {grant}.",
                split=SPLIT_WORDS[budget_split],
                grant=about(budget_eur),
            )
        )
    elif budget_eur:
        sentences.append(_("The federal budget paid in {grant}.", grant=about(budget_eur)))
    return joined(sentences)


def unaudited(year: int) -> str:
    """What a reader must know of Germany's total in a year without audited accounts."""
    if audited_eur(year):
        return ""
    if eur := reported_eur(year):
        return _("The total is our estimate; BDEW gives {paid} in that year's money.", paid=about(eur))
    return _("The total is our estimate.")
