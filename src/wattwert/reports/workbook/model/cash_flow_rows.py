"""The cash flows of the project and of its owners, and the figures that are read from them."""

from dataclasses import dataclass, replace

from wattwert.language import _
from wattwert.model.ledger import ROUNDING
from wattwert.reports.workbook.functions import (
    BLANK,
    largest,
    least,
    sum_product,
    total,
    where,
)
from wattwert.reports.workbook.model.frame import Frame
from wattwert.reports.workbook.model.funding_rows import OperationRows, debt_reserve
from wattwert.reports.workbook.model.loan_rows import DebtRows
from wattwert.reports.workbook.model.tax_rows import Accounts
from wattwert.reports.workbook.sheets import EUR, FACTOR, RATIO, SHARE, Look, Row, Sheet
from wattwert.reports.workbook.terms import ZERO, Term, term
from wattwert.units import NOTHING

Figures = dict[str, Term]


@dataclass(frozen=True)
class Flows:
    net: Row  # before debt and tax
    discount: Row
    figures: Figures

    def present_value(self, row: Row) -> Term:
        return sum_product(row.span() * self.discount.span())


@dataclass(frozen=True)
class EquityFlows:
    equity: Row  # after tax, if there is any
    reserve: Row
    figures: Figures


def _nominal_rate(frame: Frame, sheet: Sheet) -> Term:
    inputs = frame.inputs
    rate = inputs.get("finance.discount_rate") or inputs["finance.safe_rate"] + inputs["finance.risk_premium"]
    if frame.base.project.finance.basis == "real":
        rate = (1 + rate) * (1 + frame.inflation) - 1
    return sheet.cell(_("Nominal rate"), rate, SHARE)


def project_flows(frame: Frame, sheet: Sheet, operation: OperationRows) -> Flows:
    sheet.heading(_("The project, before debt and tax"))
    rate, energy, costs = _nominal_rate(frame, sheet), operation.revenue.energy_kwh, operation.costs
    revenue = sheet.flow(_("Revenue"), operation.revenue.revenue_eur)
    spent = sheet.flow(_("Costs"), costs.paid_eur - costs.residual_value_eur, first=0)
    net = sheet.flow(_("Net"), revenue - spent, first=0, bold=True)
    discount = sheet.row(_("Discount factor"), 1 / (1 + rate) ** frame.year, FACTOR, first=0)
    flows, level = Flows(net, discount, {}), frame.price_index.span()
    even = level
    if frame.plants.money.record:  # the real LCOE rises evenly, whatever the prices did
        even = sheet.row(
            _("Price level at even inflation"), (1 + frame.inflation) ** frame.year, FACTOR, first=0
        ).span()
    present_cost, present_kwh = flows.present_value(spent), flows.present_value(energy)

    def if_it_runs(per_kwh: Term) -> Term:
        return per_kwh if frame.plants.timeline.running_years.all() else term(NOTHING)

    flows.figures.update(
        operation.revenue.figures,
        energy_kwh=energy.at(1),
        investment_eur=operation.investment,
        present_cost_eur=present_cost,
        lcoe_real_eur_per_kwh=if_it_runs(present_cost / sum_product(energy.span() * discount.span() * even)),
        lcoe_nominal_eur_per_kwh=if_it_runs(present_cost / present_kwh),
        lcoe_static_eur_per_kwh=if_it_runs(sum_product(spent.span() / level) / total(energy.span())),
        nominal_rate=rate,
        real_rate=(1 + rate) / (1 + frame.inflation) - 1,
    )
    if frame.base.has_revenue:
        flows.figures.update(
            revenue_nominal_eur_per_kwh=if_it_runs(flows.present_value(revenue) / present_kwh),
            npv_eur=flows.present_value(net),
        )
        flows.figures.update(
            _of_running_plant(frame, sheet, flows, costs.dismantling_eur)
            if frame.plants.is_running
            else {
                "irr": frame.returns.irr(net, operation.investment > 0),
                "payback_years": _payback(frame, sheet, operation.cash),
            }
        )
    return flows


def _payback(frame: Frame, sheet: Sheet, cash: Term) -> Term:
    """When the balance turns positive for good, linear within that year."""
    balance = sheet.declared(_("Balance"), EUR, first=0)
    balance.define(balance.previous + cash)
    turns = where(
        (balance.previous < 0) * (balance >= 0), frame.year - balance / (balance - balance.previous), 0
    )
    turns = sheet.row(_("The balance turns positive"), turns, Look("", "0.0;;"))
    return where(balance.at(frame.last_year) < 0, NOTHING, largest(turns.span(1)))


def _of_running_plant(frame: Frame, sheet: Sheet, flows: Flows, dismantling_eur: Term) -> Figures:
    dismantling = dismantling_eur * frame.price_index
    so_far = sheet.declared(_("Discounted balance without dismantling"), EUR, first=0)
    last_year = int(frame.plants.timeline.closing_year[0])
    so_far.define(so_far.previous + (flows.net + dismantling * frame.year.equals(last_year)) * flows.discount)
    worth = sheet.row(
        _("NPV if it is shut down after this year"), so_far - dismantling * flows.discount, EUR, first=0
    )
    return {"buyer_value_eur": largest(worth.span(0, last_year + 1))}


def after_tax(
    frame: Frame, sheet: Sheet, flows: Flows, investment: Term, tax: Accounts, without_debt: Accounts
) -> tuple[Row, Figures]:
    sheet.heading(_("The project after tax, as if it had no debt"))
    net = sheet.flow(_("Net after tax"), flows.net - without_debt.tax, first=0, bold=True)
    return net, {
        "tax_eur": total(tax.tax.span()),
        "npv_after_tax_eur": flows.present_value(net),
        "irr_after_tax": frame.returns.irr(net, investment > 0),
    }


def equity_flows(
    frame: Frame, sheet: Sheet, flows: Flows, operation: OperationRows, debt: DebtRows, tax: Accounts | None
) -> EquityFlows:
    sheet.heading(_("Debt service and its cover"))
    cash = sheet.flow(_("Revenue less costs paid"), operation.cash)
    set_aside = sheet.step(_("Set aside for dismantling"), operation.set_aside, EUR) + sheet.step(
        _("Set aside for maintenance"), operation.for_maintenance * (debt.principal > 0), EUR
    )
    before = sheet.flow(_("Cash for debt service before tax"), cash - set_aside)
    owed = sheet.flow(_("Tax that the business owes"), tax.of_business) if tax else ZERO
    after = sheet.flow(_("Cash for debt service after tax"), before - owed)
    service = sheet.flow(_("Debt service"), debt.service)
    closing = sheet.row(_("Debt at the year's end"), debt.closing, EUR, first=0)
    figures = {"debt_eur": closing.at(0), "llcr": _llcr(frame, sheet, before, closing, debt.interest)}
    covers = {"min_dscr": (_("DSCR before tax"), before)}
    covers |= {"min_dscr_after_tax": (_("DSCR after tax"), after)} if tax else {}
    for name, (label, cash) in covers.items():
        cover = sheet.row(label, where(service > 0, cash / service, BLANK), RATIO, bold=True)
        figures[name] = where(closing.at(0) > 0, least(cover.span(1)), NOTHING)

    sheet.heading(_("The owners"))
    reserve = debt_reserve(frame, sheet, service, after)
    lent = frame.year.equals(0) * (debt.principal - debt.fees - debt.building_interest)
    kept = flows.net + lent - service - set_aside - (reserve - reserve.previous)
    rows = {"": sheet.flow(_("To equity before tax"), kept, first=0, bold=True)}
    if tax:
        rows["_after_tax"] = sheet.flow(_("To equity after tax"), rows[""] - tax.tax, first=0, bold=True)
    if (rate := frame.inputs.get("finance.cost_of_equity")) is not None:
        flows = replace(
            flows,
            discount=sheet.row(_("Discount factor of the equity"), 1 / (1 + rate) ** frame.year, FACTOR, 0),
        )
    for suffix, row in rows.items():
        figures[f"equity_npv{suffix}_eur"] = flows.present_value(row)
        figures[f"equity_irr{suffix}"] = frame.returns.irr(
            row, 0 - row.at(0) > ROUNDING * operation.investment
        )
    return EquityFlows(row, reserve, figures)


def _llcr(frame: Frame, sheet: Sheet, cash: Row, closing: Row, interest: Term) -> Term:
    discount, owed = (
        sheet.declared(_("Discount factor at the loans' rate"), FACTOR, first=0),
        closing.previous,
    )
    discount.define(
        where(frame.year.equals(0), 1, where(owed > 0, discount.previous * owed / (owed + interest), 0))
    )
    return where(closing.at(0) > 0, sum_product(cash.span() * discount.span()) / closing.at(0), NOTHING)
