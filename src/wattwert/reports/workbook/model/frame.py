"""What all parts of the spreadsheet model share."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from wattwert.arrays import Floats
from wattwert.language import _
from wattwert.model.plants import Plants
from wattwert.project.evaluation import BaseCase
from wattwert.reports.workbook.model.inputs import Inputs
from wattwert.reports.workbook.model.returns import Returns
from wattwert.reports.workbook.sheets import FACTOR, WHOLE, Row, Sheet
from wattwert.reports.workbook.terms import Term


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

    def of_half(self, by_period: ArrayLike, half: int) -> Floats:
        """An engine's array by period, for the part of each year before New Year (0) or after it (1)."""
        return np.broadcast_to(np.asarray(by_period, float).ravel(), 2 * self.last_year)[half::2]
