"""A new plant's result with its power purchase agreement, beside that without it."""

from collections.abc import Iterator

from wattwert.language import _, joined
from wattwert.project import Appraisal
from wattwert.project.advice.what_if import HEADLINE
from wattwert.reports.model import Chapter
from wattwert.reports.tabulate import amount, side_by_side


def answer(result: Appraisal, figure: str) -> str:
    if result.without_ppa is None:
        return ""
    return _(
        "Without the contract, the result would be {npv}.", npv=amount(figure, result.without_ppa[figure])
    )


def chapters(result: Appraisal) -> list[Chapter]:
    if result.without_ppa is None:
        return []
    table = side_by_side(
        {_("With the contract"): result.figures, _("Without it"): result.without_ppa}, HEADLINE
    )
    return [Chapter(_("The contract"), [table, joined(notes(result))])]


def notes(result: Appraisal) -> Iterator[str]:
    if not (ppa := result.project.ppa):
        return
    yield _("The buyer takes its share of the power as it is made, and is taken never to default.")
    if ppa.paid_at_negative_prices:
        yield _("It pays at negative prices too. If it does not, set ppa.paid_at_negative_prices = false.")
    yield _("Power under the contract draws no EEG support.")
    if result.base.pays_back:
        yield _("It still pays back until the plant leaves the EEG.")
