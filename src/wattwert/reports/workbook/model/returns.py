"""Rates of return. Where several rates make the NPV zero, the engine takes the largest, and so must IRR."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wattwert.language import _
from wattwert.reports.workbook.functions import largest, rate_of_return, sum_product, where
from wattwert.reports.workbook.sheets import SHARE, Row, Sheet
from wattwert.reports.workbook.terms import Term
from wattwert.units import NOTHING

TRIAL_RATES = np.append(np.arange(-0.6, 0.6, 0.025), [0.6, 0.8, 1.2, 2, 4]).round(3)


@dataclass(frozen=True)
class Returns:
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
