"""Put the sheets of a project's model together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from wattwert.language import _, joined
from wattwert.model.figures.figure import known
from wattwert.project.building.rest_of_life import eeg_payment_of
from wattwert.project.evaluation import BaseCase
from wattwert.project.yearly import calendar_years
from wattwert.reports.workbook.model import summary
from wattwert.reports.workbook.model.cash_flow_rows import after_tax, equity_flows, project_flows
from wattwert.reports.workbook.model.cost_rows import costs_as_values, costs_of
from wattwert.reports.workbook.model.frame import Frame
from wattwert.reports.workbook.model.funding_rows import (
    OperationRows,
    accounts_of,
    dismantling_reserve,
    maintenance_reserve,
    sized_debt,
)
from wattwert.reports.workbook.model.input_sheet import Inputs
from wattwert.reports.workbook.model.price_rows import Prices
from wattwert.reports.workbook.model.revenue_rows import RevenueRows, revenue_of
from wattwert.reports.workbook.model.tax_rows import TaxRows
from wattwert.reports.workbook.sheets import EUR, KWH, Cell, Sheet
from wattwert.reports.workbook.terms import Term
from wattwert.reports.workbook.value_sheets import cell_text
from wattwert.reports.workbook.writing import Writer

TITLES = {
    "summary": _("Summary"),
    "inputs": _("Inputs"),
    "cash": _("Cash flow"),
    "profit": _("Profit and tax"),
    "debt": _("Debt"),
    "costs": _("Costs"),
    "revenue": _("Revenue"),
    "prices": _("Prices"),
    "calendar": _("Years and law"),
    "plan": _("Bank case"),
    "rounds": _("Sizing"),
    "search": _("IRR search"),
    "checks": _("Checks"),
}
REMARKS = {
    "summary": _(
        "Every figure here follows from the sheet of inputs by formulas. Its JSON key is its defined name."
    ),
    "inputs": _(
        "Change the blue cells. Each has its key of the project file as its defined name. Grey cells, on any sheet, "
        "are values from wattwert's tables and models: they do not follow the inputs."
    ),
    "checks": _("A cross marks a result that cannot be trusted. Look at the inputs that you changed."),
}


@dataclass(frozen=True)
class Model:
    sheets: dict[str, Sheet]
    inputs: dict[str, Cell]
    results: dict[str, Cell]


def model_of(base: BaseCase, lang: str = "en", choice: str = "") -> Model:
    """`choice` is a sentence that names the advised choice, where `base` is that and not the file as it stands."""
    columns = len(base.ledger.net_eur)
    sheets = {
        key: Sheet(cell_text(title, lang), 0 if key in REMARKS else columns, REMARKS.get(key, ""))
        for key, title in TITLES.items()
    }
    for key in ("summary", "inputs") if choice else ():
        sheets[key].remark = joined([choice, sheets[key].remark])
    frame = Frame.of(base, Inputs(base, sheets["inputs"]), sheets["calendar"], sheets["search"])
    results = _fill(frame, sheets)
    frame.inputs.sort()
    return Model({key: sheet for key, sheet in sheets.items() if sheet.lines}, frame.inputs.cells, results)


def _fill(frame: Frame, sheets: dict[str, Sheet]) -> dict[str, Cell]:
    plants, prices = frame.plants, _prices(frame, sheets["prices"])
    operation = _operation(frame, sheets["revenue"], sheets["costs"], prices, "energy.case")
    flows = project_flows(frame, sheets["cash"], operation)
    figures, debt, tax = dict(flows.figures), None, None
    checks: dict[str, Term] = {}
    taxes = TaxRows(frame, plants.tax, sheets["calendar"]) if plants.tax and frame.base.has_revenue else None
    if plants.loans:
        debt = sized_debt(
            frame, sheets["debt"], sheets["rounds"], taxes, _plan(frame, sheets["plan"], prices) or operation
        )
    if taxes:
        sheets["profit"].heading(_("Profit and loss"))
        tax = without_debt = accounts_of(sheets["profit"], taxes, operation, debt)
        sheets["profit"].flow(_("Profit after tax"), tax.profit - tax.tax, bold=True)
        if debt:
            sheets["profit"].heading(_("The same without debt, for the project's return"))
            without_debt = accounts_of(sheets["profit"], taxes, operation, None)
        owners, of_tax = after_tax(frame, sheets["cash"], flows, operation.investment, tax, without_debt)
        figures |= of_tax
    equity = None
    if debt and frame.base.has_revenue:
        equity = equity_flows(frame, sheets["cash"], flows, operation, debt, tax)
        figures, owners = figures | equity.figures, equity.equity

    status = sheets["summary"].cell(_("All checks hold"), "", summary.TEXT, "formula")
    if "energy.case" in frame.inputs.cells:
        sheets["summary"].cell(_("Case of the yield"), frame.inputs.cells["energy.case"], summary.TEXT)
    if any(loan.dscr for loan in frame.base.project.loan) and debt:
        status.note = _("The debt is sized anew when inputs change, unless you enter the sum agreed")
    results = summary.results(frame, sheets["summary"], figures)
    if debt and equity:
        gap = summary.sources_and_uses(sheets["summary"], operation, debt, equity)
        checks |= summary.debt_checks(frame, operation, debt, equity, gap)
    if tax:
        checks |= summary.tax_checks(frame, operation, tax, owners)
    checks[_("Each input lies within its bounds")] = frame.inputs.are_allowed()
    status.formula = summary.write_checks(frame, sheets["checks"], checks, results)
    return results


def _prices(frame: Frame, sheet: Sheet) -> Prices | None:
    """With a series of the user's own prices, the EEG's terms are not in the plants, but the retail price is needed."""
    if not frame.base.project.gets_eeg_payment:
        return None
    plants = frame.plants
    if plants.claim is None:
        plants = frame.base.changed({"hourly.feed_in_paid": "always"}).ledger.plants
    return Prices(frame, sheet, known(eeg_payment_of(plants)))


def _operation(
    frame: Frame, revenue_sheet: Sheet, cost_sheet: Sheet, prices: Prices | None, case_key: str
) -> OperationRows:
    if frame.plants.solar_heat:
        ledger = frame.base.ledger
        energy, saved = (
            revenue_sheet.table(label, values, look)
            for label, values, look in (
                (_("Energy"), ledger.energy_kwh, KWH),
                (_("Saving"), ledger.revenue_eur, EUR),
            )
        )
        revenue, costs = RevenueRows(energy, saved), costs_as_values(frame, cost_sheet)
    else:
        revenue = revenue_of(frame, revenue_sheet, prices, case_key)
        costs = costs_of(frame, cost_sheet, revenue)
    return OperationRows(
        revenue,
        costs,
        dismantling_reserve(frame, cost_sheet, costs),
        maintenance_reserve(frame, cost_sheet, costs),
    )


def _plan(frame: Frame, sheet: Sheet, prices: Prices | None) -> OperationRows | None:
    """A loan that is sized to a cover must not move with the switch, so it gets revenue and costs of its own."""
    project = frame.base.project
    if project.solar_heat or not any(loan.dscr for loan in project.loan):
        return None
    of_bank = replace(
        frame, base=frame.base.changed(frame.base.decided | {"energy.case": project.bank.sizing_case})
    )
    return _operation(of_bank, sheet, sheet, prices, "bank.sizing_case")


def write_model(book: Any, base: BaseCase, lang: str, choice: str = "") -> None:
    sheets, writer = model_of(base, lang, choice).sheets, Writer(book, lang)
    years, calendar = range(len(base.ledger.net_eur)), calendar_years(base)
    header: list[tuple[str, Sequence[object]]] = [(_("Operating year"), years)]
    header += [(_("Calendar year in which it ends"), calendar)] if calendar else []
    for key, sheet in sheets.items():
        title = joined([base.project.name, TITLES[key]], ": ")
        of_prices = [(_("Calendar year"), [base.ledger.plants.timeline.first_year + year for year in years])]
        shown = of_prices if key == "prices" else header if sheet.columns and key != "search" else []
        writer.write(sheet, title, shown)
