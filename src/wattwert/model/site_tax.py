"""The trade tax that turbines and parks bring their site in one calendar year, by a project's tax accounts.

Each firm is taken to be a partnership that has borrowed three quarters of the investment, repays evenly over
15 years, writes off in a straight line from the middle of its first year, and brings no losses forward.
"""

from dataclasses import dataclass
from datetime import date

import numpy as np

from wattwert.arrays import Floats, Ints, floats, for_all
from wattwert.law.tax import FIRST_TAX_YEAR, TaxLaw
from wattwert.model.taxes import TaxedPlants, TaxTerms, tax_accounts

DEBT_SHARE, LOAN_YEARS = 0.75, 15  # assumed


@dataclass(frozen=True)
class Firms:
    """Of one technology, with the nominal sums of `year`."""

    technology: str
    year: int
    vintage: Ints
    revenue_eur: Floats
    operation_eur: Floats
    lease_eur: Floats
    investment_eur: Floats
    cost_of_capital: Floats
    multiplier: Floats  # of the site: 4.0 for 400 %


def law_of(technology: str, vintage: int, year: int) -> tuple[TaxLaw, int]:
    """The law of a vintage, and the operating year of it that `year` is. The tables of law begin in 2008."""
    first = max(vintage, FIRST_TAX_YEAR)
    return TaxLaw(technology, date(first, 1, 1)), year - first + 1


def site_share(firms: Firms) -> Floats:
    """What the site gets wherever the firm has its seat. It is 0 where the law splits by wages alone."""
    vintages, index = np.unique(firms.vintage, return_inverse=True)
    laws = (law_of(firms.technology, vintage, firms.year) for vintage in vintages.tolist())
    return floats([law.site_share(years)[-1].item() for law, years in laws])[index]


def trade_tax_eur(firms: Firms, revenue_factor: float = 1.0, debt_share: float = DEBT_SHARE) -> Floats:
    """Each firm's whole tax at its site's multiplier."""
    law, age_years = TaxLaw(firms.technology, date(firms.year, 1, 1)), firms.year - firms.vintage
    life_years, part_of_year = law.depreciation_years(), np.where(age_years == 0, 0.5, 1)
    left_years = np.clip(life_years + 0.5 - age_years, 0, life_years)
    terms = TaxTerms(
        law=law,
        owner="personal",
        rate=for_all(0),
        trade_tax_multiplier=firms.multiplier,
        seat_multiplier=None,
        depreciation_years=left_years / part_of_year,
        declining_rate=for_all(0),
        losses="carry_forward",
        units=for_all(1),
    )
    of_this_year = TaxedPlants(
        terms=terms,
        investment_eur=firms.investment_eur * left_years / life_years,  # the book value
        earnings_eur=(firms.revenue_eur * revenue_factor - firms.operation_eur - firms.lease_eur)[None],
        lease_eur=firms.lease_eur[None],
        life_years=for_all(np.inf),
        capacity_kw=for_all(np.inf),
        count=for_all(1),
    )
    debt_eur = firms.investment_eur * debt_share * np.clip(1 - age_years / LOAN_YEARS, 0, 1)
    interest_eur = debt_eur * firms.cost_of_capital * part_of_year
    return floats(tax_accounts(of_this_year, interest_eur[None], for_all(0)).taxes.trade_tax[0])
