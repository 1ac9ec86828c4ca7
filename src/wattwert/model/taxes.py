"""A project's tax accounts. Yearly arrays are for the operating years from 1, in nominal money."""

from dataclasses import dataclass

import numpy as np

from wattwert.arrays import Floats
from wattwert.law import tax


@dataclass(frozen=True)
class TaxTerms:
    law: tax.TaxLaw
    owner: tax.Owner
    rate: Floats
    trade_tax_multiplier: Floats  # of the site
    seat_multiplier: Floats | None  # where the firm has its seat elsewhere
    depreciation_years: Floats
    declining_rate: Floats  # 0 for the straight line
    losses: tax.Losses
    units: Floats


@dataclass(frozen=True)
class OwnAsset:
    """A part that is written off apart from the plant, in equal parts, each time that it is bought."""

    bought_eur: Floats  # from t = 0
    years: Floats

    def depreciation_eur(self, last_year: Floats) -> Floats:
        """What is left in the plant's last year is written off then.

        >>> OwnAsset(np.array([[9.0], [0], [0], [12], [0], [0]]), np.array([3.0])).depreciation_eur(5).T.round(9)
        array([[3., 3., 3., 4., 8.]])
        """
        year, book_eur = np.arange(len(self.bought_eur))[:, None], np.zeros(self.bought_eur.shape)
        for then in np.flatnonzero(self.bought_eur.any(axis=1)):
            left = np.maximum(1 - (year - then) / self.years, 0) * (year >= then) * (year < last_year)
            book_eur = book_eur + self.bought_eur[then] * left
        return self.bought_eur[1:] - np.diff(book_eur, axis=0)


@dataclass(frozen=True)
class TaxedPlants:
    """All that decides the tax, but the debt."""

    terms: TaxTerms
    investment_eur: Floats  # less grants
    earnings_eur: Floats  # revenue less costs. Later purchases are expenses of their year
    lease_eur: Floats
    life_years: Floats
    capacity_kw: Floats
    count: Floats
    battery: OwnAsset | None = None  # the investment and the earnings include what it costs


@dataclass(frozen=True)
class TaxAccounts:
    depreciation_eur: Floats
    profit_eur: Floats
    taxes: tax.Taxes
    is_personal: bool

    @property
    def tax_eur(self) -> Floats:
        return self.taxes.total

    @property
    def of_business_eur(self) -> Floats:
        """What is paid before the bank. Partners and sole owners pay their income tax privately (GewStG s.5)."""
        return self.taxes.trade_tax if self.is_personal else self.tax_eur


def tax_accounts(plants: TaxedPlants, interest_eur: Floats, financing_cost_eur: Floats) -> TaxAccounts:
    """Profit = earnings - depreciation - interest. Fees and interest before t = 0 are written off with the plant."""
    terms, years = plants.terms, len(plants.earnings_eur)
    apart_eur = plants.battery.bought_eur if plants.battery else np.zeros((2, 1))
    depreciation_eur = tax.depreciation(
        plants.investment_eur - apart_eur[0] + financing_cost_eur,
        terms.depreciation_years,
        years,
        terms.declining_rate,
        plants.life_years,
    )
    if plants.battery:
        depreciation_eur = depreciation_eur + plants.battery.depreciation_eur(plants.life_years)
    profit_eur = plants.earnings_eur + apart_eur[1:] - depreciation_eur - interest_eur
    taxes = terms.law.taxes(
        profit_eur,
        terms.owner,
        multiplier=terms.trade_tax_multiplier,
        seat_multiplier=terms.seat_multiplier,
        rate=terms.rate,
        interest=interest_eur,
        lease=plants.lease_eur,
        losses=terms.losses,
        capacity_kw=np.nan_to_num(plants.capacity_kw, nan=np.inf),
        count=plants.count,
        units=terms.units,
    )
    return TaxAccounts(depreciation_eur, profit_eur, taxes, terms.owner == "personal")
