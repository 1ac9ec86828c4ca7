"""An appraisal's result under the EEG 2027 bill, beside that under today's act."""

from wattwert.language import _, joined
from wattwert.project import Appraisal
from wattwert.reports.labels import label
from wattwert.reports.model import Chapter, TextTable
from wattwert.reports.tabulate import amount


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
    return joined([verdict, _("The bill does not touch an award from before 2027.")])


def chapters(result: Appraisal) -> list[Chapter]:
    if not (result.under_bill and result.under_bill["applies"]):
        return []
    rows = [
        (label(name), amount(name, result.figures[name]), amount(name, value))
        for name, value in result.under_bill.items()
        if name != "applies"
    ]
    note = _(
        "The government's bill of 29 July 2026 is not law. Under it, small PV gets its tariff for three years at "
        "most, and a plant from 100 kW pays back what the market gives above its applicable value."
    )
    limits = _(
        "Selling directly is taken to cost nothing, which flatters small plants. A sized loan is sized anew."
    )
    return [
        Chapter(
            _("If the bill becomes law"),
            [TextTable(("", _("Today's act"), _("The bill")), rows), note, limits],
        )
    ]
