"""Loans, reserves and tax together, as `model.funding` has them."""

from dataclasses import dataclass

from wattwert.language import _
from wattwert.model.funding import SIZING_ROUNDS
from wattwert.reports.workbook.functions import absolute, clipped, largest, least, sum_product, where
from wattwert.reports.workbook.model.cost_rows import CostRows
from wattwert.reports.workbook.model.frame import Frame
from wattwert.reports.workbook.model.loan_rows import DebtRows, debt_of, terms_of
from wattwert.reports.workbook.model.revenue_rows import RevenueRows
from wattwert.reports.workbook.model.tax_rows import Accounts, TaxRows
from wattwert.reports.workbook.sheets import EUR, Row, Sheet
from wattwert.reports.workbook.terms import ZERO, Term


@dataclass(frozen=True)
class OperationRows:
    """What the plant earns and costs in one case of its yield."""

    revenue: RevenueRows
    costs: CostRows
    dismantling_reserve: Term  # the balance
    maintenance_reserve: Term  # the balance

    @property
    def investment(self) -> Term:
        return self.costs.paid_eur.at(0)

    @property
    def cash(self) -> Term:
        return self.revenue.revenue_eur - self.costs.paid_eur

    @property
    def lasting_cash(self) -> Term:
        """For debt service, without what a review pays out once."""
        return self.cash - self.set_aside - self.for_maintenance - largest(self.revenue.settlement_eur, 0)

    @property
    def for_maintenance(self) -> Term:
        return self.maintenance_reserve - self.maintenance_reserve.previous

    @property
    def set_aside(self) -> Term:
        return self.dismantling_reserve - self.dismantling_reserve.previous


def dismantling_reserve(frame: Frame, sheet: Sheet, costs: CostRows) -> Term:
    """As `model.reserves`."""
    if frame.plants.bank.dismantling_reserve_years is None:
        return ZERO
    end = int(frame.plants.timeline.closing_year[0])
    years = least(frame.inputs["bank.dismantling_reserve_years"], end)
    deposit = sheet.cell(
        _("Set aside for dismantling a year"), costs.dismantling_eur * frame.price_index.at(end) / years, EUR
    )
    balance = deposit * largest(frame.year - (end - years), 0) * (frame.year < end)
    return sheet.row(_("Reserve for dismantling"), balance, EUR, first=0)


def maintenance_reserve(frame: Frame, sheet: Sheet, costs: CostRows) -> Term:
    """As `model.reserves`."""
    plants, year = frame.plants, frame.year
    if not (plants.loans and plants.bank.has_maintenance_reserve and costs.maintained_eur.any()):
        return ZERO
    term_years = largest(*(frame.inputs[f"loan.{index}.term_years"] for index in range(len(plants.loans))))
    sheet.heading(_("Maintenance reserve"))
    due = sheet.flow(
        _("Replacements and single payments while a loan runs"), costs.maintained_eur * (year <= term_years)
    )
    so_far = sheet.declared(_("Due so far"), EUR, first=0)
    so_far.define(so_far.previous + due)
    deposited = sheet.declared(_("Deposited so far"), EUR)
    ahead = year.span(1) - year
    needed = (so_far.span(1) - deposited.previous) * (ahead >= 0) / (absolute(ahead) + 1)
    deposited.define(deposited.previous + sum_product(largest(needed)))  # SUMPRODUCT makes MAX take an array
    return sheet.row(_("Maintenance reserve"), deposited - so_far, EUR, bold=True)


def accounts_of(sheet: Sheet, taxes: TaxRows, operation: OperationRows, debt: DebtRows | None) -> Accounts:
    """The profit and loss account, down to the tax."""
    revenue = sheet.flow(_("Revenue"), operation.revenue.revenue_eur)
    costs = sheet.flow(_("Costs paid"), operation.costs.paid_eur)
    set_aside = sheet.step(_("Set aside for dismantling"), operation.set_aside, EUR)
    earnings = sheet.flow(
        _("Earnings before depreciation and interest"), revenue - costs - set_aside, bold=True
    )
    written_off = operation.investment + (debt.fees + debt.building_interest if debt else 0)
    return taxes.accounts(
        sheet,
        earnings,
        written_off,
        debt.interest if debt else ZERO,
        operation.costs.lease_eur,
        operation.costs.battery_eur,
    )


def sized_debt(
    frame: Frame, sheet: Sheet, rounds: Sheet, taxes: TaxRows | None, plan: OperationRows
) -> DebtRows:
    """The loans on the bank's `plan`. Sizing after tax takes rounds, in place of a circular reference."""
    project, cash = frame.base.project, plan.lasting_cash
    loans = [terms_of(frame, sheet, index, loan) for index, loan in enumerate(project.loan)]
    if taxes and project.bank.size_after_tax and any(loan.dscr for loan in project.loan):
        debt = None
        for number in range(1, SIZING_ROUNDS + 1):
            rounds.heading(_("Round {number}: tax with the loans so far", number=number))
            tax = accounts_of(rounds, taxes, plan, debt).of_business
            cash = rounds.flow(_("Cash for debt service after tax"), plan.lasting_cash - tax)
            if number < SIZING_ROUNDS:
                debt = debt_of(frame, rounds, loans, plan.investment, cash)
    return debt_of(frame, sheet, loans, plan.investment, cash)


def debt_reserve(frame: Frame, sheet: Sheet, service: Row, cash: Row) -> Row:
    """As `model.reserves`."""
    target = sheet.row(
        _("Debt service reserve: target"), frame.inputs["bank.reserve_months"] / 12 * service.next, EUR, 0
    )
    balance = sheet.declared(_("Debt service reserve"), EUR, first=0)
    return balance.define(
        where(frame.year.equals(0), target, clipped(balance.previous + cash - service, 0, target))
    )
