"""Stage 4: kWh times rates. All revenue of a project or a fleet is worked out here."""

from dataclasses import dataclass

import numpy as np

from wattwert.arrays import Floats
from wattwert.model.energy import generated_kwh
from wattwert.model.plants import Plants
from wattwert.model.timeline import by_operating_year
from wattwert.model.usage import Usage


@dataclass(frozen=True)
class YearlyIncome:
    """What the ledger needs of the income: by operating year, from t = 0."""

    energy_kwh: Floats
    revenue_eur: Floats
    unsupported_kwh: Floats | None = None  # fed in without support; only the municipality's share needs it


@dataclass(frozen=True)
class Income:
    """Of all `count` plants, in nominal money, periods x plants."""

    energy_kwh: Floats  # used on site or fed in
    own_kwh: Floats
    supported_kwh: Floats  # fed in with a tariff or a premium
    support_eur: Floats  # from the grid operator: tariff, premium and bonus
    own_use_eur: Floats  # the retail price saved, and any bonus
    revenue_eur: Floats  # support, sales and savings
    usage: Usage  # of one plant

    def yearly(self) -> YearlyIncome:
        unsupported_kwh = self.energy_kwh - self.own_kwh - self.supported_kwh
        return YearlyIncome(*map(by_operating_year, (self.energy_kwh, self.revenue_eur, unsupported_kwh)))


def income_of(plants: Plants) -> Income:
    """Run the stages energy, usage and payment, and multiply.

    support = paid kWh x tariff or premium + own kWh x own-use bonus
    sales   = paid kWh x market value, if sold directly + other kWh fed in x market value
    savings = own kWh x retail price
    """
    timeline = plants.timeline
    usage = plants.own_use.usage(generated_kwh(plants.generation, timeline), timeline)
    rates = plants.payment.rates(timeline, usage)

    own_kwh, fed_in_kwh = usage.own_kwh * plants.count, usage.fed_in_kwh * plants.count
    energy_kwh = own_kwh + fed_in_kwh
    paid_kwh = np.minimum(fed_in_kwh, energy_kwh * (1 - rates.unpaid_share))

    bonus_eur = own_kwh * rates.own_use_bonus_eur_per_kwh
    support_eur = paid_kwh * rates.support_eur_per_kwh + bonus_eur
    sales_eur = paid_kwh * rates.sales_eur_per_kwh + (fed_in_kwh - paid_kwh) * rates.unpaid_eur_per_kwh
    savings_eur = own_kwh * plants.retail_price.eur_per_kwh(timeline)
    return Income(
        energy_kwh=energy_kwh,
        support_eur=support_eur,
        revenue_eur=support_eur + sales_eur + savings_eur,
        own_kwh=own_kwh,
        own_use_eur=savings_eur + bonus_eur,
        supported_kwh=paid_kwh * rates.supported_share,
        usage=usage,
    )
