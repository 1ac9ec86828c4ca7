"""The engine's cost items as rows in nominal money, as `model.costs` has them."""

from dataclasses import dataclass, replace
from typing import cast

from wattwert.arrays import Floats
from wattwert.language import _
from wattwert.model.costs import (
    CostItem,
    Purchase,
    RunningCost,
    is_bought,
    last_bought_year,
    unused_share,
)
from wattwert.model.figures.figure import known
from wattwert.project.building import small_roof
from wattwert.project.building.cost_items import cost_items
from wattwert.reports.workbook.functions import clipped, largest, sum_of, where
from wattwert.reports.workbook.model.energy_rows import yield_of
from wattwert.reports.workbook.model.frame import Frame
from wattwert.reports.workbook.model.rate_rows import fuel_and_co2
from wattwert.reports.workbook.model.revenue_rows import RevenueRows
from wattwert.reports.workbook.sheets import EUR, PRICE, SHARE, WHOLE, Row, Sheet
from wattwert.reports.workbook.terms import ENDLESS, ZERO, Term, is_number, term


@dataclass(frozen=True)
class CostRows:
    paid_eur: Row  # from t = 0, less grants
    residual_value_eur: Term = ZERO
    lease_eur: Term = ZERO
    dismantling_eur: Term = ZERO  # in prices of year 0
    maintained_eur: Term = ZERO  # what a maintenance reserve would save for
    battery_eur: Term = ZERO  # the purchases of one that is written off apart, from t = 0


def costs_of(frame: Frame, sheet: Sheet, revenue: RevenueRows) -> CostRows:
    plain, count = frame.plants.costs, frame.inputs["count"]
    items, with_vat = cost_items(frame.inputs.cases), 1 + term(plain.vat_rate)
    sheet.heading(_("Investment in one plant, in prices of year 0"))
    main_eur = sum_of(item.eur for item in items.purchases)
    prices = [sheet.cell(item.name, _amount(item, main_eur) * with_vat, EUR) for item in items.purchases]
    investment_eur, bought = sum_of(prices), [*zip(items.purchases, plain.purchases, prices, strict=True)]
    if items.battery and plain.battery:
        bought.append(
            (items.battery, plain.battery, sheet.cell(items.battery.name, with_vat * items.battery.eur, EUR))
        )

    sheet.heading(_("Costs of each year"))
    paid = [_purchase(frame, sheet, item, numbers, price * count) for item, numbers, price in bought]
    battery_eur = paid[-1] if plain.battery and plain.battery.depreciation_years is not None else ZERO
    maintained = [
        row
        for (_item, numbers, _price), row in zip(bought, paid, strict=True)
        if numbers.life_years is not None
    ]
    running_share = frame.running_share(sheet)
    items = replace(items, running=(*items.running, *_of_small_roof(frame)))
    running = [
        sheet.step(
            item.name,
            _running(frame, item, _amount(item, investment_eur) * count * running_share, revenue),
            EUR,
        )
        for item in items.running
    ]
    rent_eur = sum_of(row for item, row in zip(items.running, running, strict=True) if item.kind == "lease")
    unpaid_eur, penalty_eur = _rent_above_cap(frame, sheet, revenue, rent_eur, running_share)
    paid += [penalty_eur - unpaid_eur]
    for once in items.single:
        is_due = (frame.year + (once.age_years or 0)).equals(once.year)
        amount = is_due * _amount(once, investment_eur) * count * _grown(frame, once)
        paid.append(sheet.step(once.name, amount, EUR, first=int(once.age_years is not None)))
        if once.kind in frame.plants.bank.maintained_kinds:
            maintained.append(paid[-1])
    if items.fuel:
        for name, price in zip((_("Fuel"), _("CO₂")), fuel_and_co2(frame, sheet, items.fuel), strict=True):
            paid.append(sheet.step(name, price * revenue.energy_kwh * frame.price_index, EUR))
    paid += _municipal(frame, sheet, revenue, running_share)
    residual = sum_of(_residual_value(frame, item, numbers, price * count) for item, numbers, price in bought)
    return CostRows(
        paid_eur=sheet.flow(_("Costs paid"), sum_of([*paid, *running]), first=0, bold=True),
        residual_value_eur=sheet.step(_("Residual value"), residual, EUR),
        lease_eur=rent_eur - unpaid_eur,
        dismantling_eur=sum_of(
            _amount(once, investment_eur) * count for once in items.single if once.kind == "dismantling"
        ),
        maintained_eur=sum_of(largest(row, 0) for row in maintained),
        battery_eur=battery_eur,
    )


def costs_as_values(frame: Frame, sheet: Sheet) -> CostRows:
    """For solar heat, whose own formulas the workbook does not restate."""
    ledger = frame.base.ledger
    paid = sheet.table(_("Costs paid"), ledger.costs_eur + ledger.residual_value_eur, EUR)
    residual = sheet.values(_("Residual value"), ledger.residual_value_eur, EUR, first=0)
    return CostRows(
        paid,
        residual,
        maintained_eur=sheet.values(_("Replacements and single payments"), ledger.maintained_eur[1:], EUR),
    )


def _amount(item: CostItem, investment_eur: Term) -> Term:
    return term(item.amount_eur(cast(Floats, investment_eur)))


def _grown(frame: Frame, item: CostItem) -> Term:
    return (1 + term(item.escalation)) ** frame.year * frame.price_index


def _purchase(frame: Frame, sheet: Sheet, item: Purchase, numbers: Purchase, price_eur: Term) -> Term:
    if numbers.life_years is None:
        due = frame.year.equals(0) * (item.age_years is None)
    else:
        bought = sheet.table(
            _("{part}: is bought", part=item.name), is_bought(numbers, frame.plants.timeline), WHOLE
        )
        due = bought * where(frame.year.equals(0), 1, _grown(frame, item) * item.replacement_share)
    return sheet.step(item.name, due * price_eur, EUR, first=0)


def _residual_value(frame: Frame, item: Purchase, numbers: Purchase, price_eur: Term) -> Term:
    if numbers.life_years is None or not numbers.has_residual_value:
        return ZERO
    end = frame.plants.timeline.life_years
    year = last_bought_year(numbers, end)
    if year[0] > 0:
        price_eur = price_eur * item.replacement_share * (1 + term(item.escalation)) ** year
    return (
        frame.year.equals(end) * unused_share(year, numbers.life_years, end) * price_eur * frame.price_index
    )


def _running(frame: Frame, item: RunningCost, eur_a_year: Term, revenue: RevenueRows) -> Term:
    year, first, last = frame.year + (item.age_years or 0), term(item.first_year), term(item.last_year)
    due = term(1) if is_number(first, 1) else clipped(year + 1 - first, 0, 1)
    due = due if is_number(last, ENDLESS) else due * clipped(last + 1 - year, 0, 1)
    if item.eur_per_kwh is not None:
        eur_a_year = (revenue.fed_in_kwh if item.only_on_feed_in else revenue.energy_kwh) * item.eur_per_kwh
    amount = eur_a_year * _grown(frame, item)
    if item.revenue_share is None:
        return due * amount
    of_revenue = revenue.of_plant_eur * item.revenue_share
    return due * (largest(of_revenue, amount) if amount.any() else of_revenue)


def _of_small_roof(frame: Frame) -> list[RunningCost]:
    """The years in which it sells are the engine's choice, and do not follow the inputs."""
    plants = frame.plants
    fee = next((item for item in plants.costs.running if item.name is small_roof.SELLING), None)
    if fee is None:
        return []
    usual = small_roof.usual_amounts(frame.inputs.plain, known(plants.claim), plants.capacity_kw)
    return small_roof.running_costs(frame.inputs.cases, usual, fee.first_year, fee.last_year)


def _rent_above_cap(
    frame: Frame, sheet: Sheet, revenue: RevenueRows, rent_eur: Term, running_share: Term
) -> tuple[Term, Term]:
    """As `model.rent_cap`: the rent that is not paid, and the penalty."""
    if not (cap := frame.plants.rent_cap):
        return ZERO, ZERO
    forecast_eur = (
        yield_of(frame, sheet, "energy.case").study_kwh
        * revenue.figures["tariff_eur_per_kwh"]
        * frame.inputs["count"]
    )
    most_eur = sheet.cell(_("Cap on rent"), forecast_eur * cap.share, EUR)
    sheet.heading(_("Costs of each year"))
    binds = sheet.values(
        _("Time in which the cap binds"), cap.binding_share(frame.plants.timeline)[1:], SHARE
    )
    excess_eur = largest(rent_eur - most_eur * running_share, 0)
    if cap.is_kept:
        return sheet.step(_("Rent above the cap, not paid"), binds * excess_eur, EUR), ZERO
    due_eur = (excess_eur > 0) * binds * running_share * cap.penalty_eur
    return ZERO, sheet.step(_("Penalty for rent above the cap"), due_eur, EUR)


def _municipal(frame: Frame, sheet: Sheet, revenue: RevenueRows, running_share: Term) -> list[Term]:
    """As `model.municipal` and `law.participation`."""
    terms, rows, paid_eur = frame.plants.municipal, [], ZERO
    if terms and terms.section_6_eur_per_kwh is not None:
        section_6 = sheet.values(_("Payment under section 6 EEG"), terms.section_6_eur_per_kwh[1:], PRICE)
        paid_eur, due_eur = section_6 * revenue.fed_in_kwh, section_6 * revenue.unsupported_kwh
        if terms.offered_eur_per_kwh is not None:
            offered = sheet.cell(
                _("Payment on generated power, under the bill"), terms.offered_eur_per_kwh, PRICE
            )
            paid_eur, due_eur = (
                offered * revenue.energy_kwh,
                due_eur + offered * revenue.energy_kwh - paid_eur,
            )
        rows.append(sheet.step(_("Municipality, less refund"), due_eur, EUR))
    if terms and (act := terms.state_act) and act.is_bound[0]:
        plants, kw = frame.inputs["count"] * running_share, frame.inputs["capacity_kw"]
        by_energy = largest(revenue.fed_in_kwh * act.eur_per_kwh, kw * plants * act.least_eur_per_kw)
        due = largest(by_energy - paid_eur, 0) + (kw * act.eur_per_kw + act.eur_per_plant) * plants
        rows.append(
            sheet.step(_("State's participation act"), due * (frame.year + terms.age_years <= act.years), EUR)
        )
    return rows
