"""An appraisal's result under the EEG 2027 bill, beside that under today's act."""

from collections.abc import Iterator

from wattwert.language import _, joined
from wattwert.project import Appraisal, Project
from wattwert.reports.labels import label
from wattwert.reports.model import Chapter, TextTable
from wattwert.reports.tabulate import amount

SMALL_BELOW_KW = 100


def answer(result: Appraisal, figure: str) -> str:
    """`figure` is the NPV that the verdict rests on."""
    if result.under_bill is None:
        return ""
    if not result.under_bill["applies"]:
        return _(
            "The award is taken to be from before 2027, so the EEG 2027 bill would not change this result."
        )
    verdict = _(
        "The law from 2027 is not settled: this continues today's act. Under the EEG 2027 bill the result would be {npv}.",
        npv=amount(figure, result.under_bill[figure]),
    )
    if result.project.revenue.award_eur_per_kwh is None:
        return verdict
    return joined(
        [verdict, _("The bill does not touch an award from before 2027. If you have one, give its number.")]
    )


def chapters(result: Appraisal) -> list[Chapter]:
    if not (result.under_bill and result.under_bill["applies"]):
        return []
    rows = [
        (label(name), amount(name, result.figures[name]), amount(name, value))
        for name, value in result.under_bill.items()
        if name != "applies"
    ]
    table = TextTable(("", _("Today's act"), _("The bill")), rows)
    return [Chapter(_("If the bill becomes law"), [table, joined(_notes(result.project))])]


def _notes(project: Project) -> Iterator[str]:
    yield _("The government's bill of 29 July 2026 is not law.")
    if (project.capacity_kw or 0) >= SMALL_BELOW_KW:
        yield _("Under it, a plant from 100 kW pays back what the market gives above its applicable value.")
    elif project.technology == "pv":
        yield _("Under it, small PV gets its tariff for three years at most.")
        if not project.costs.marketing_eur_per_kwh:
            yield _("Selling directly is taken to cost nothing, which flatters small plants.")
    if any(loan.dscr for loan in project.loan):
        yield _("A sized loan is sized anew.")
