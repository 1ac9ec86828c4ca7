"""Market values and retail prices by calendar year: the record as values, and the future by formula."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from wattwert.arrays import Floats, Ints
from wattwert.finance.shapes import ratio
from wattwert.language import _
from wattwert.law.eeg.calendar import YEARS
from wattwert.market.price_paths import price_rows
from wattwert.model.assumptions.earnings import CUSTOMERS
from wattwert.model.money import consumer_prices
from wattwert.model.payment.eeg import EegPayment
from wattwert.model.payment.market import last_recorded_year, month_shares
from wattwert.reports.workbook.functions import interpolated, largest
from wattwert.reports.workbook.model.frame import Frame
from wattwert.reports.workbook.sheets import FACTOR, PRICE, SHARE, WHOLE, Row, Sheet, block
from wattwert.reports.workbook.terms import ZERO, Term
from wattwert.units import CT


@dataclass(frozen=True)
class Prices:
    """Column 0 is the calendar year of t = 0. Each part is put on the sheet when it is first needed."""

    frame: Frame
    sheet: Sheet
    payment: EegPayment

    @property
    def years(self) -> Ints:
        return self.frame.plants.timeline.first_year + np.arange(self.sheet.columns)

    @cached_property
    def year(self) -> Row:
        return self.sheet.table(_("Calendar year"), self.years, WHOLE)

    @cached_property
    def future_market_value(self) -> Row:
        inputs, technology = self.frame.inputs, self.payment.technology
        self.sheet.heading(_("Market value"))
        level = self._scenario(technology, inputs.get(f"revenue.{technology}_market_value_eur_per_kwh"))
        factor = inputs.cell(
            "revenue.market_price_factor", inputs.plain.or_else("revenue.market_price_factor", 1)
        )
        return self.sheet.row(_("Market value of the scenario"), level * factor, PRICE, first=0)

    @cached_property
    def annual(self) -> Term:
        market, at, level = self.payment.market, self.years - YEARS[0], self.future_market_value
        recorded, weight = self._split(_("Year"), market.by_year[at], market.future_by_year[at], level)
        return self.sheet.row(_("Annual market value"), recorded + weight * level, PRICE, first=0, bold=True)

    @cached_property
    def monthly(self) -> Term:
        market, at, level = self.payment.market, self.years - YEARS[0], self.future_market_value
        self.sheet.heading(_("Monthly market values"))
        months = [_("Month {month}", month=month + 1) for month in range(12)]
        parts = [
            self._split(name, market.by_month[at, month], market.future_by_month[at, month], level)
            for month, name in enumerate(months)
        ]
        rows = zip(months, parts, strict=True)
        return block(
            [self.sheet.row(name, past + weight * level, PRICE, first=0) for name, (past, weight) in rows]
        )

    @cached_property
    def month_shares(self) -> Term:
        shares = month_shares(self.payment.tables, self.payment.technology, self.years)
        self.sheet.heading(_("Each month's share of the energy"))
        return block(
            [self.sheet.table(_("Month {month}", month=at + 1), shares[:, at], SHARE) for at in range(12)]
        )

    @cached_property
    def retail(self) -> Term:
        series = self.frame.plants.retail_price.by_calendar_year
        prices = series.table[self.years - YEARS[0], series.column[0]]
        is_future = self.years > self.payment.tables["retail_prices"]["year"].sort()[-1]
        self.sheet.heading(_("Retail price"))
        level = self.sheet.row(
            _("Retail price of the scenario"), self._scenario(CUSTOMERS[series.column[0]]), PRICE, 0
        )
        recorded, weight = self._split(_("Year"), prices, prices * is_future, level)
        return self.sheet.row(_("Retail price"), recorded + weight * level, PRICE, first=0, bold=True)

    def _split(self, name: str, prices: Floats, future: Floats, level: Row) -> tuple[Term, Term]:
        """price = what is on record + a weight x the scenario's level"""
        weight = ratio(future, level.span().value(), 0.0)
        return (
            self.sheet.values(_("{period}: on record", period=name), prices - future, PRICE, first=0),
            self.sheet.values(_("{period}: weight of the scenario", period=name), weight, FACTOR, first=0),
        )

    def _scenario(self, name: str, given: Term | None = None) -> Term:
        """As `model.payment.market`: a path in today's money, which rises with inflation or with `price_growth`."""
        frame, tables, revenue = self.frame, self.payment.tables, self.frame.base.project.revenue
        present, has_growth = last_recorded_year(tables), "price_growth" in revenue.model_fields_set
        growth = 1 + (frame.inputs["revenue.price_growth"] if has_growth else ZERO)
        if given is not None:
            return given * growth ** largest(self.year - present, 0)
        scenario = price_rows(tables, name)
        case = frame.base.project.method_settings.get("price_case", "middle")
        rows = scenario.filter(case=case if case in scenario["case"] else "middle")
        if not (has_growth or scenario["price_year"].has_nulls()):
            growth = 1 + frame.inflation
        return self._path(rows, name, present) * growth ** largest(self.year - present, 0)

    def _path(self, rows: pl.DataFrame, name: str, present: int) -> Term:
        index, price_year = (
            consumer_prices(self.payment.tables),
            rows["price_year"].fill_null(present).to_numpy(),
        )
        prices = rows[f"{name}_ct_per_kwh"].to_numpy() * CT * index.factor(price_year, present)
        unrecorded = max(present, index.last_recorded) - np.maximum(price_year, index.last_recorded)
        points = self.sheet.table(_("Scenario: its years"), rows["year"].to_numpy(), WHOLE)
        stated = self.sheet.table(_("Scenario: its prices"), prices, PRICE)
        years = self.sheet.table(_("Scenario: years of inflation to {year}", year=present), unrecorded, WHOLE)
        real = self.sheet.row(
            _("Scenario: in money of {year}", year=present),
            stated * (1 + self.frame.inflation) ** years,
            PRICE,
            0,
        )
        real.columns = points.columns
        return interpolated(self.year, points, real)
