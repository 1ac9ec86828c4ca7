"""The rates of a payment, and those of the payments outside the EEG."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from wattwert.language import _
from wattwert.model.fuel import KG_PER_TONNE, FuelUse
from wattwert.model.income import usage_of
from wattwert.model.payment.prices import AgreedPrice, ExchangePrice
from wattwert.project.building import given
from wattwert.project.building.cost_items import fuel_use
from wattwert.reports.workbook.functions import clipped, largest, sum_of
from wattwert.reports.workbook.model.frame import Frame
from wattwert.reports.workbook.sheets import FACTOR, PRICE, Sheet
from wattwert.reports.workbook.terms import ZERO, Term, term


@dataclass(frozen=True)
class RateRows:
    """As `model.payment.payment_rates`, in EUR/kWh or as shares."""

    support: Term = ZERO
    sales: Term = ZERO
    unpaid: Term = ZERO
    unpaid_share: Term = ZERO
    bonus: Term = ZERO
    supported_share: Term = ZERO


def price_outside_eeg(frame: Frame, sheet: Sheet) -> Term:
    """The price of the user's series, the fuel that heat saves, or the agreed price; 0 without revenue."""
    plants, cases = frame.plants, frame.inputs.cases
    if isinstance(plants.payment, ExchangePrice):
        nominal = plants.payment.rates(plants.timeline, usage_of(plants)).sales_eur_per_kwh[::2]
        real = nominal / plants.money.price_index(plants.timeline)[1:]
        return sheet.values(_("Market value, by the hourly balance"), real, PRICE) * frame.price_index
    if heat := cases.project.heat:
        return sum_of(fuel_and_co2(frame, sheet, fuel_use(cases, "heat", heat))) * frame.price_index
    if not frame.base.has_revenue:
        return ZERO
    agreed = cast(AgreedPrice, given.payment(cases, plants.money))
    price = term(agreed.eur_per_kwh) * (1 + term(agreed.growth)) ** (frame.year - 1)
    if cases.project.revenue.price_years is None:
        return price
    running = frame.running_share(sheet)
    share = clipped((term(agreed.years) + 1 - frame.year) / largest(running, 1e-9), 0, 1)
    return share * price + (1 - share) * agreed.later_eur_per_kwh


def fuel_and_co2(frame: Frame, sheet: Sheet, fuel: FuelUse) -> tuple[Term, Term]:
    """As `model.fuel`: for a useful kWh, in prices of year 0."""
    price = term(fuel.price_eur_per_kwh) * (1 + term(fuel.escalation)) ** frame.year
    if fuel.price_path:
        points, years = (
            {0: fuel.price_eur_per_kwh} | dict(sorted(fuel.price_path.items())),
            frame.year.span().value(),
        )
        price = sum_of(
            sheet.table(
                _("Weight of the price of year {year}", year=year),
                np.interp(years, list(points), one),
                FACTOR,
            )
            * points[year]
            for year, one in zip(points, np.eye(len(points)), strict=True)
        )
    co2_price = term(fuel.co2_price_eur_per_t) / KG_PER_TONNE * (1 + term(fuel.co2_escalation)) ** frame.year
    return price / fuel.efficiency, co2_price * fuel.co2_kg_per_kwh / fuel.efficiency
