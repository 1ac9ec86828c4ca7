"""The sheets of results and of checks."""

import math
from collections.abc import Mapping

from wattwert.language import _
from wattwert.reports.labels import label
from wattwert.reports.tabulate import amount
from wattwert.reports.workbook.functions import absolute, sum_of, total, where
from wattwert.reports.workbook.model.cash_flow_rows import EquityFlows, Figures
from wattwert.reports.workbook.model.frame import Frame
from wattwert.reports.workbook.model.funding_rows import OperationRows
from wattwert.reports.workbook.model.loan_rows import DebtRows
from wattwert.reports.workbook.model.tax_rows import Accounts
from wattwert.reports.workbook.sheets import EUR, Cell, Look, Row, Sheet
from wattwert.reports.workbook.terms import Call, Term
from wattwert.reports.workbook.value_sheets import number_format

GROUPS = {
    _("For the bank"): ("min_dscr_after_tax", "min_dscr", "llcr", "debt_eur"),
    _("For the owners"): ("equity_irr_after_tax", "equity_npv_after_tax_eur", "equity_irr", "equity_npv_eur"),
    _("The project"): (
        "buyer_value_eur",
        "npv_eur",
        "irr",
        "payback_years",
        "npv_after_tax_eur",
        "irr_after_tax",
        "tax_eur",
        "investment_eur",
        "energy_kwh",
    ),
    _("Claim under the EEG"): ("site_quality_percent", "correction_factor", "tariff_eur_per_kwh"),
}
TEXT = Look("", "General")
PASSED, FAILED = "✓", "✗"
TOLERANCE_EUR, TOLERANCE = 0.5, 1e-6


def results(frame: Frame, sheet: Sheet, figures: Figures) -> dict[str, Cell]:
    """Each figure under its JSON key as the defined name."""
    grouped = {name for names in GROUPS.values() for name in names}
    cells = {}
    for heading, names in (
        GROUPS | {_("Cost and return"): tuple(name for name in figures if name not in grouped)}
    ).items():
        if shown := [name for name in names if name in figures]:
            sheet.heading(heading)
        for name in shown:
            text, look = label(name, frame.base.project.makes_heat), Look(*number_format(name))
            cells[name] = sheet.cell(text, figures[name], look, "formula", bold=name == shown[0])
            cells[name].name = name
    return cells


def sources_and_uses(sheet: Sheet, operation: OperationRows, debt: DebtRows, equity: EquityFlows) -> Term:
    """The two sides at t = 0. Gives their difference."""
    sides = {
        _("Uses at the start"): {
            "investment_eur": operation.investment,
            "building_interest_eur": debt.building_interest,
            "loan_fees_eur": debt.fees,
            "debt_reserve_eur": equity.reserve.at(0),
        },
        _("Sources at the start"): {"debt_eur": debt.principal, "equity_paid_eur": 0 - equity.equity.at(0)},
    }
    sums = []
    for heading, amounts in sides.items():
        sheet.heading(heading)
        cells = [sheet.cell(label(name), eur, EUR) for name, eur in amounts.items()]
        sums.append(sheet.cell(_("In all"), sum_of(cells), EUR, bold=True))
    return sums[0] - sums[1]


def debt_checks(
    frame: Frame, operation: OperationRows, debt: DebtRows, equity: EquityFlows, gap: Term
) -> dict[str, Term]:
    inputs, end = frame.inputs, frame.last_year
    terms = [
        (inputs[f"loan.{at}.term_years"] <= end)
        * (inputs[f"loan.{at}.grace_years"] < inputs[f"loan.{at}.term_years"])
        for at in range(len(frame.base.project.loan))
    ]
    return {
        _("Sources equal uses"): _is_zero(gap),
        _("The loans are no larger than the investment"): debt.principal
        <= operation.investment + TOLERANCE_EUR,
        _("Each loan's term lies within the life, and beyond its grace years"): sum_of(terms) >= len(terms),
        _("The debt is repaid at the end"): _is_zero(debt.closing.shifted(end)),
        _("The reserves are empty at the end"): _is_zero(
            equity.reserve.at(end)
            + (operation.dismantling_reserve + operation.maintenance_reserve).shifted(end)
        ),
    }


def tax_checks(frame: Frame, operation: OperationRows, tax: Accounts, owners: Row) -> dict[str, Term]:
    residual = operation.costs.residual_value_eur.shifted(frame.last_year)
    earned = total(tax.profit.span()) - total(tax.tax.span()) + residual
    return {
        _("All of the investment is written off"): _is_zero(total(tax.depreciation.span()) - tax.written_off),
        _("Over the life, the owners get the profit after tax"): _is_zero(total(owners.span()) - earned),
    }


def write_checks(frame: Frame, sheet: Sheet, checks: Mapping[str, Term], cells: Mapping[str, Cell]) -> Term:
    """Gives whether all checks hold. The comparison with the engine holds only until an input is changed."""
    sheet.heading(_("These must hold whatever the inputs are"))
    marks = [
        sheet.cell(text, where(holds, PASSED, FAILED), TEXT, "formula") for text, holds in checks.items()
    ]
    sheet.heading(_("These hold until you change an input: each result equals that of wattwert"))
    for name, cell in cells.items():
        if math.isfinite(engine := frame.base.value(name)):
            is_same = absolute(_number(cell) - engine) <= TOLERANCE * max(abs(engine), 1)
            sheet.cell(cell.label, where(is_same, PASSED, "≠"), TEXT, "formula").note = amount(name, engine)
    return where(sum_of(mark.equals(FAILED) for mark in marks) > 0, FAILED, PASSED)


def _number(cell: Term) -> Term:
    return Call("N({})", lambda value: 0.0 if isinstance(value, str) else value, cell)


def _is_zero(eur: Term) -> Term:
    return absolute(eur) < TOLERANCE_EUR
