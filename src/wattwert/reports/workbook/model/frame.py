"""What all parts of the spreadsheet model share."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from wattwert.arrays import Floats
from wattwert.language import _
from wattwert.model.plants import Plants
from wattwert.project.evaluation import BaseCase
from wattwert.reports.workbook.functions import largest, rate_of_return, sum_product, where
from wattwert.reports.workbook.model.input_sheet import Inputs
from wattwert.reports.workbook.sheets import FACTOR, SHARE, WHOLE, Row, Sheet
from wattwert.reports.workbook.terms import Term
from wattwert.units import NOTHING

TRIAL_RATES = np.append(np.arange(-0.6, 0.6, 0.025), [0.6, 0.8, 1.2, 2, 4]).round(3)


@dataclass(frozen=True)
class Returns:
    """Where several rates make the NPV zero, the engine takes the largest, and so must IRR."""

    sheet: Sheet
    year: Row

    @cached_property
    def _rates(self) -> Row:
        self.sheet.heading(_("IRR starts from the highest trial rate at which the NPV is positive"))
        return self.sheet.table(_("Trial rate"), TRIAL_RATES, SHARE)

    def irr(self, flows: Row, has_outlay: Term) -> Term:
        rates = self._rates
        npv = sum_product(flows.span() / (1 + rates) ** self.year.span())
        paying = self.sheet.row(flows.label, where(npv > 0, rates, TRIAL_RATES[0]), SHARE, first=0)
        paying.columns = rates.columns
        return where(has_outlay, rate_of_return(flows, largest(paying.span()) + 0.0125), NOTHING)


@dataclass(frozen=True)
class Frame:
    base: BaseCase
    inputs: Inputs
    year: Row
    inflation: Term
    price_index: Row
    returns: Returns

    @classmethod
    def of(cls, base: BaseCase, inputs: Inputs, sheet: Sheet, search: Sheet) -> Self:
        """Solar heat has the inflation in its own formulas, which the workbook takes as values."""
        plants, year = base.ledger.plants, sheet.table(_("Operating year"), range(sheet.columns), WHOLE)
        inflation = inputs.cell("finance.inflation", plants.money.inflation, plants.solar_heat is not None)
        level: Term = (1 + inflation) ** year
        if record := plants.money.record:
            first = plants.timeline.first_year
            recorded = np.clip(record.last_recorded - first, 0, np.arange(sheet.columns))
            years = sheet.table(_("Years with recorded prices"), recorded, WHOLE)
            index = sheet.table(
                _("Consumer prices in those years"), record.factor(first, first + recorded), FACTOR
            )
            level = index * (1 + inflation) ** (year - years)
        return cls(
            base,
            inputs,
            year,
            inflation,
            sheet.row(_("Price level"), level, FACTOR, 0),
            Returns(search, year),
        )

    @property
    def plants(self) -> Plants:
        return self.base.ledger.plants

    @property
    def last_year(self) -> int:
        return self.year.columns - 1

    def running_share(self, sheet: Sheet) -> Term:
        shares = self.plants.timeline.running_share()[1:]
        return sheet.values(_("Share of the year in operation"), shares, SHARE)

    def of_half(self, by_period: ArrayLike, half: int) -> Floats:
        """An engine's array by period, for the part of each year before New Year (0) or after it (1)."""
        return np.broadcast_to(np.asarray(by_period, float).ravel(), 2 * self.last_year)[half::2]
