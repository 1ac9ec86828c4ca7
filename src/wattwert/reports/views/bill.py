"""An appraisal's result under the EEG 2027 bill, beside that under today's act, and its exit beside staying."""

from collections.abc import Iterator, Mapping
from typing import Any

from wattwert.language import _, joined
from wattwert.project import Appraisal
from wattwert.project.advice.what_if import HEADLINE, UNDER_BILL
from wattwert.project.building.proposed_rules import remarks
from wattwert.project.evaluation import BaseCase
from wattwert.reports.model import Chapter
from wattwert.reports.tabulate import amount, side_by_side

SMALL_BELOW_KW = 100
METERED_ABOVE_KW = 7  # under today's act


def answer(result: Appraisal, figure: str) -> str:
    """`figure` is the NPV that the verdict rests on."""
    if result.under_bill is None:
        return ""
    if not result.under_bill["applies"]:
        return _(
            "The award is taken to be from before 2027, so the EEG 2027 bill would not change this result."
        )
    npv, year = amount(figure, result.under_bill[figure]), result.under_bill["exit_year"]
    if year:
        return _(
            "The law from 2027 is not settled: under the EEG 2027 bill the result would be {npv}, with an exit from the EEG in {year}.",
            npv=npv,
            year=year,
        )
    return _("The law from 2027 is not settled: under the EEG 2027 bill the result would be {npv}.", npv=npv)


def exit_answer(result: Appraisal, figure: str) -> str:
    """For a project that follows the bill itself."""
    if result.staying is None:
        return ""
    npv = amount(figure, result.staying[figure])
    return _("That counts on leaving the EEG in {year}; staying gives {npv}.", year=result.exit_year, npv=npv)


def chapters(result: Appraisal) -> list[Chapter]:
    if (bill := result.under_bill) and bill["applies"]:
        columns: dict[str, Mapping[str, Any]] = {_("Today's act"): result.figures, _("The bill"): bill}
        if bill["staying"]:
            leaving = _("The bill, exit in {year}", year=bill["exit_year"])
            columns = {
                _("Today's act"): result.figures,
                leaving: bill,
                _("The bill, staying"): bill["staying"],
            }
        case = result.base.changed(UNDER_BILL)
        notes = [*_notes(case), *(one.message for one in remarks(case.ledger)), *_of_exit(case)]
        return [Chapter(_("If the bill becomes law"), [side_by_side(columns, HEADLINE), joined(notes)])]
    if not result.base.pays_back:
        return []
    columns = {_("Exit in {year}", year=result.exit_year): result.figures, _("Staying"): result.staying or {}}
    tables = [side_by_side(columns, HEADLINE)] if result.staying else []
    return [Chapter(_("Stay in the EEG, or leave?"), [*tables, joined(_of_exit(result.base))])]


def _of_exit(case: BaseCase) -> Iterator[str]:
    if not case.pays_back:
        return
    yield _(
        "The plant may leave the EEG once and for good, on a 1 January, with notice by the end of its tenth calendar "
        "year. It then pays nothing back and has no floor under its price."
    )
    if case.exit_year:
        yield _("Stress cases and draws keep this exit, whatever prices they bring.")
    elif case.open_exit_years.size:
        yield _("At these prices, no exit beats staying.")


def _notes(case: BaseCase) -> Iterator[str]:
    project = case.project
    yield _("The government's bill of 29 July 2026 is not law.")
    if (project.capacity_kw or 0) >= SMALL_BELOW_KW:
        yield _("Under it, a plant from 100 kW pays back what the market gives above its applicable value.")
    elif project.technology == "pv":
        yield _("Under it, small PV gets its tariff for three years at most.")
        yield _(
            "Its result includes the meter, the control box and the fees for selling directly. "
            "Where selling does not pay, the surplus is given away."
        )
        if (project.capacity_kw or 0) > METERED_ABOVE_KW and project.costs.meter_eur != 0:
            yield _(
                "Today's act asks for the meter and the control box too. "
                "If your running costs hold them, set costs.meter_eur = 0."
            )
    if project.revenue.award_eur_per_kwh is not None:
        yield _("The bill does not touch an award from before 2027. If you have one, give its number.")
    if any(loan.dscr for loan in project.loan):
        yield _("A sized loan is sized anew.")
