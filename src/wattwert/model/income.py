"""Stage 4: kWh times rates. All revenue of a project or a fleet is worked out here."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, cast

import numpy as np

from wattwert.arrays import Floats, for_all
from wattwert.model.energy import generated_kwh
from wattwert.model.payment.payment_rates import Payment, Rates
from wattwert.model.plants import Plants
from wattwert.model.timeline import by_operating_year
from wattwert.model.usage import Usage

if TYPE_CHECKING:  # it loads Polars
    from wattwert.model.payment.eeg import EegPayment


@dataclass(frozen=True)
class YearlyIncome:
    """What the ledger needs of the income: by operating year, from t = 0."""

    energy_kwh: Floats
    revenue_eur: Floats
    fed_in_kwh: Floats = field(default_factory=lambda: for_all(0))  # only a project's costs need these two
    unsupported_kwh: Floats = field(default_factory=lambda: for_all(0))  # fed in without support
    settlement_eur: Floats | None = None


@dataclass(frozen=True)
class Income:
    """Of all `count` plants, in nominal money, periods x plants."""

    energy_kwh: Floats  # used on site or fed in
    own_kwh: Floats
    supported_kwh: Floats  # fed in with a tariff or a premium
    support_eur: Floats  # under the EEG: tariff, premium and own-use bonus
    bonus_eur: Floats  # that bonus alone
    sales_eur: Floats  # on the exchange, or at an agreed price
    savings_eur: Floats  # the retail price saved, less any levy on own use
    compensation_eur: Floats  # for curtailed energy. Grid charges pay for it, so it is no support
    compensated_support_eur: Floats  # the part of it that stands in for support
    usage: Usage  # of one plant
    settlement_eur: Floats | None = None  # the part of the support that a review of the site quality brings

    @property
    def revenue_eur(self) -> Floats:
        return self.support_eur + self.sales_eur + self.savings_eur + self.compensation_eur

    @property
    def own_use_eur(self) -> Floats:
        return self.savings_eur + self.bonus_eur

    def yearly(self) -> YearlyIncome:
        fed_in_kwh = self.energy_kwh - self.own_kwh
        by_period = (self.energy_kwh, self.revenue_eur, fed_in_kwh, fed_in_kwh - self.supported_kwh)
        settled = () if self.settlement_eur is None else (self.settlement_eur,)
        return YearlyIncome(*map(by_operating_year, (*by_period, *settled)))


def usage_of(plants: Plants) -> Usage:
    """Run the stages energy and usage."""
    usage = plants.own_use.usage(generated_kwh(plants.generation, plants.timeline), plants.timeline)
    return plants.curtailment.applied_to(usage, plants.timeline)


def income_of(plants: Plants, usage: Usage | None = None) -> Income:
    """Run the stages up to payment, and multiply. A caller that has the plants' `usage` already can pass it."""
    usage = usage or usage_of(plants)
    if plants.review is None:
        return _income(plants, plants.payment, usage)
    paid, due = (
        _income(plants, replace(cast("EegPayment", plants.payment), initial_eur_per_kwh=value), usage)
        for value in plants.review.values_eur_per_kwh(site_kwh(plants))
    )
    shortfall_eur = by_operating_year(due.revenue_eur - paid.revenue_eur)[1:]
    settlement_eur = plants.review.settlement_eur(shortfall_eur, plants.timeline)
    return replace(paid, support_eur=paid.support_eur + settlement_eur, settlement_eur=settlement_eur)


def site_kwh(plants: Plants) -> Floats:
    """What one plant could generate in each operating year from 1, with all that curtailment takes."""
    return by_operating_year(generated_kwh(plants.generation, plants.timeline))[1:]


def _income(plants: Plants, payment: Payment, usage: Usage) -> Income:
    """Energy times rates.

    support      = paid kWh x tariff or premium + own kWh x own-use bonus
    sales        = paid kWh x market value, if sold directly + other kWh fed in x market value
    savings      = own kWh x (retail price - levy)
    compensation = the support and sales that curtailment took x the share that the law makes good
    """
    timeline, count = plants.timeline, plants.count
    rates = payment.rates(timeline, usage)

    own_kwh, fed_in_kwh = usage.own_kwh * count, usage.fed_in_kwh * count
    paid_kwh, support_eur, sales_eur = _for_feed_in(fed_in_kwh, own_kwh, rates)
    bonus_eur, lost_support_eur = own_kwh * rates.own_use_bonus_eur_per_kwh, np.zeros(1)
    lost_sales_eur = lost_support_eur
    if usage.curtailed_kwh.any():
        _paid, full_support, full_sales = _for_feed_in(
            fed_in_kwh + usage.curtailed_kwh * count, own_kwh, rates
        )
        lost_support_eur, lost_sales_eur = full_support - support_eur, full_sales - sales_eur
    compensated = plants.curtailment.compensated_share.over(timeline)
    return Income(
        energy_kwh=own_kwh + fed_in_kwh,
        own_kwh=own_kwh,
        supported_kwh=paid_kwh * rates.supported_share,
        support_eur=support_eur + bonus_eur,
        bonus_eur=bonus_eur,
        sales_eur=sales_eur,
        savings_eur=own_kwh * (plants.retail_price.eur_per_kwh(timeline) - rates.own_use_levy_eur_per_kwh),
        compensation_eur=(lost_support_eur + lost_sales_eur) * compensated,
        compensated_support_eur=lost_support_eur * compensated,
        usage=usage,
    )


def _for_feed_in(fed_in_kwh: Floats, own_kwh: Floats, rates: Rates) -> tuple[Floats, Floats, Floats]:
    """The paid kWh, the support and the sales."""
    paid_kwh = np.minimum(fed_in_kwh, (own_kwh + fed_in_kwh) * (1 - rates.unpaid_share))
    sales_eur = paid_kwh * rates.sales_eur_per_kwh + (fed_in_kwh - paid_kwh) * rates.unpaid_eur_per_kwh
    return paid_kwh, paid_kwh * rates.support_eur_per_kwh, sales_eur
