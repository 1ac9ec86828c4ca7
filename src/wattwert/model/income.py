"""Stage 4: kWh times rates. All revenue of a project or a fleet is worked out here."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, cast

import numpy as np

from wattwert.arrays import Floats, Ints, by_default, floats, for_all
from wattwert.finance.shapes import ratio
from wattwert.law.eeg.calendar import YEARS
from wattwert.model.energy import generated_kwh
from wattwert.model.figures.figure import known
from wattwert.model.payment.payment_rates import Rates
from wattwert.model.plants import Plants
from wattwert.model.supply import Bills, plain_bills
from wattwert.model.timeline import by_operating_year, by_period
from wattwert.model.trading import BatteryIncome, Trading, premium_kwh
from wattwert.model.usage import Usage, UseByLoad

if TYPE_CHECKING:  # it loads Polars
    from wattwert.model.payment.eeg import EegPayment

MUNICIPAL_EUR_PER_KWH = 0.003  # allows for s.6 EEG and a state's participation act
BUYING_YEARS = 3  # over which a supplier buys a year's power


@dataclass(frozen=True)
class YearlyIncome:
    """What the ledger needs of the income: by operating year, from t = 0."""

    energy_kwh: Floats
    revenue_eur: Floats
    fed_in_kwh: Floats = by_default(0)  # only a project's costs need these two
    unsupported_kwh: Floats = by_default(0)  # fed in without support
    settlement_eur: Floats | None = None
    battery_eur: Floats | None = None  # the part of the revenue that a battery earns by trading


@dataclass(frozen=True)
class Income:
    """Of all `count` plants, in nominal money, periods x plants."""

    energy_kwh: Floats  # used on site or fed in
    own_kwh: Floats
    supported_kwh: Floats  # fed in with a tariff or a premium
    support_eur: Floats  # under the EEG: tariff, premium and own-use bonus
    bonus_eur: Floats  # that bonus alone
    resale_eur: (
        Floats  # what the grid operators get for the power on a fixed tariff. Support less this is net
    )
    sales_eur: Floats  # on the exchange, or at an agreed price
    savings_eur: Floats  # by which the bill for bought power falls, less any levy on own use
    compensation_eur: Floats  # for curtailed energy. Grid charges pay for it, so it is no support
    compensated_support_eur: Floats  # the part of it that stands in for support
    usage: Usage  # of one plant
    settlement_eur: Floats | None = None  # the part of the support that a review of the site quality brings
    cut_kwh: Floats = by_default(0)  # at an export limit; the sums above lack it
    cut_eur: Floats = by_default(0)
    battery: BatteryIncome | None = None

    @property
    def battery_eur(self) -> Floats:
        return self.battery.gain_eur if self.battery else for_all(0)

    @property
    def revenue_eur(self) -> Floats:
        of_plant_eur = self.support_eur + self.sales_eur + self.savings_eur + self.compensation_eur
        return of_plant_eur + self.battery_eur if self.battery else of_plant_eur

    @property
    def own_use_eur(self) -> Floats:
        return self.savings_eur + self.bonus_eur

    def yearly(self) -> YearlyIncome:
        fed_in_kwh = self.energy_kwh - self.own_kwh
        periods = (self.energy_kwh, self.revenue_eur, fed_in_kwh, fed_in_kwh - self.supported_kwh)
        settled = () if self.settlement_eur is None else (self.settlement_eur,)
        yearly = YearlyIncome(*map(by_operating_year, (*periods, *settled)))
        return replace(yearly, battery_eur=by_operating_year(self.battery_eur)) if self.battery else yearly


def usage_of(plants: Plants) -> Usage:
    """Run the stages energy and usage."""
    usage = plants.own_use.usage(generated_kwh(plants.generation, plants.timeline), plants.timeline)
    if plants.supply:
        usage = plants.supply.steered(usage, shares_of_year(plants))
    return plants.curtailment.applied_to(usage, plants.timeline)


def shares_of_year(plants: Plants) -> Floats:
    """Each period's share of its operating year's energy."""
    kwh = generated_kwh(plants.generation, plants.timeline)
    return ratio(kwh, by_period(by_operating_year(kwh)[1:]), 0.0)


def bills_of(plants: Plants, usage: Usage) -> Bills:
    """Of one plant's site, which has a load."""
    balance, price = known(usage.balance), plants.retail_price.eur_per_kwh(plants.timeline)
    if plants.supply:
        return plants.supply.bills(balance, price)
    return plain_bills(balance, cast(UseByLoad, plants.own_use), price)


def _savings_eur(plants: Plants, usage: Usage, own_kwh: Floats, levy_eur_per_kwh: Floats) -> Floats:
    """The bill without the plants less the bill with them, on the same tariff, less the levy on own use."""
    if plants.supply is None:
        return own_kwh * (plants.retail_price.eur_per_kwh(plants.timeline) - levy_eur_per_kwh)
    bills = bills_of(plants, usage)
    fall_eur = (bills.without_plant.eur - bills.with_plant.eur) * shares_of_year(plants)
    return fall_eur * plants.count - own_kwh * levy_eur_per_kwh


def avoided_fees_eur(plants: Plants, savings_eur: Floats, own_kwh: Floats, years: Ints) -> Floats:
    """What own use saves beyond the supplier's cost of the power: grid fees, levies, taxes and the supplier's margin.

    That cost is the mean base price of each period's year and the two before it.
    """
    base = cast("EegPayment", plants.payment).market.outlook().base_eur_per_kwh
    bought_in = np.maximum(years[:, None] - YEARS[0] - np.arange(BUYING_YEARS), 0)
    return floats(np.maximum(savings_eur - own_kwh * base[bought_in].mean(axis=1, keepdims=True), 0))


def income_of(plants: Plants, usage: Usage | None = None) -> Income:
    """Run the stages up to payment, and multiply. A caller that has the plants' `usage` already can pass it."""
    usage = usage or usage_of(plants)
    income, rates = plant_income_of(plants, usage)
    return _traded(income, plants, plants.trading, rates) if plants.trading else income


def plant_income_of(plants: Plants, usage: Usage) -> tuple[Income, Rates]:
    """Before an export limit and a battery that trades, with the rates as they are paid."""
    if plants.review is None:
        rates = plants.payment.rates(plants.timeline, usage)
        return _income(plants, rates, usage), rates
    rates, due_rates = (
        replace(cast("EegPayment", plants.payment), initial_eur_per_kwh=value).rates(plants.timeline, usage)
        for value in plants.review.values_eur_per_kwh(site_kwh(plants))
    )
    paid, due = _income(plants, rates, usage), _income(plants, due_rates, usage)
    shortfall_eur = by_operating_year(due.revenue_eur - paid.revenue_eur)[1:]
    settlement_eur = plants.review.settlement_eur(shortfall_eur, plants.timeline)
    return replace(paid, support_eur=paid.support_eur + settlement_eur, settlement_eur=settlement_eur), rates


def site_kwh(plants: Plants) -> Floats:
    """What one plant could generate in each operating year from 1, with all that curtailment takes."""
    return by_operating_year(generated_kwh(plants.generation, plants.timeline))[1:]


def _income(plants: Plants, rates: Rates, usage: Usage) -> Income:
    """Energy times rates.

    support      = paid kWh x tariff or premium + own kWh x own-use bonus
    resale       = paid kWh x market value, if on a fixed tariff
    sales        = paid kWh x market value, if sold directly + other kWh fed in x market value
    savings      = own kWh x (retail price - levy), or with a tariff by the hour the fall of the bill less the levy
    compensation = the support and sales that curtailment took x the share that the law makes good
    """
    timeline, count = plants.timeline, plants.count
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
        resale_eur=paid_kwh * rates.resale_eur_per_kwh,
        sales_eur=sales_eur,
        savings_eur=_savings_eur(plants, usage, own_kwh, rates.own_use_levy_eur_per_kwh),
        compensation_eur=(lost_support_eur + lost_sales_eur) * compensated,
        compensated_support_eur=lost_support_eur * compensated,
        usage=usage,
    )


def _for_feed_in(fed_in_kwh: Floats, own_kwh: Floats, rates: Rates) -> tuple[Floats, Floats, Floats]:
    """The paid kWh, the support and the sales."""
    paid_kwh = np.minimum(fed_in_kwh, (own_kwh + fed_in_kwh) * (1 - rates.unpaid_share))
    sales_eur = paid_kwh * rates.sales_eur_per_kwh + (fed_in_kwh - paid_kwh) * rates.unpaid_eur_per_kwh
    return paid_kwh, paid_kwh * rates.support_eur_per_kwh, sales_eur


def _traded(income: Income, plants: Plants, trading: Trading, rates: Rates) -> Income:
    """The export limit costs what it cuts, at the hour's price or the agreed one, with its support.

    It gets no credit for a stop that the owners could make without it. So it cuts nothing in unpaid hours at
    negative prices, and a kWh that it cuts loses at least what it would have cost to make.
    """
    lengths = plants.timeline.lengths()
    yearly_kwh = ratio(income.usage.fed_in_kwh * plants.count, lengths, 0.0)
    if np.isfinite(trading.export_kw).any():
        change = trading.cut(yearly_kwh, lengths)
        paid_kwh = premium_kwh(change, rates)
        kwh = np.minimum(paid_kwh, change.green_kwh + change.at_negative_kwh * rates.agreed_share)
        sales_eur = change.sales_eur * (1 - rates.tariff_share - rates.agreed_share)
        sales_eur = sales_eur + (change.green_kwh + change.at_negative_kwh) * rates.agreed_eur_per_kwh
        support_eur = paid_kwh * rates.premium_eur_per_kwh
        mean_eur_per_kwh = ratio(income.revenue_eur, income.energy_kwh, 0.0)
        least_eur_per_kwh = np.minimum(_cost_eur_per_kwh(plants, trading.price_index), mean_eur_per_kwh)
        sales_eur = np.minimum(sales_eur, kwh * least_eur_per_kwh - support_eur)
        income = replace(
            income,
            energy_kwh=income.energy_kwh + kwh,
            supported_kwh=income.supported_kwh + paid_kwh * (rates.supported_share > 0),
            support_eur=income.support_eur + support_eur,
            sales_eur=income.sales_eur + sales_eur,
            cut_kwh=0 - kwh,
            cut_eur=0 - sales_eur - support_eur,
        )
    if trading.battery is None:
        return income
    plans = trading.stored(yearly_kwh, lengths, rates)
    return replace(income, battery=trading.battery.income(plans, rates, trading.price_index, lengths))


def _cost_eur_per_kwh(plants: Plants, price_index: Floats) -> Floats:
    """About what a kWh must earn to cover the costs that go by energy and by revenue; rather more than less."""
    running = plants.costs.running
    real = sum((cost.eur_per_kwh for cost in running if cost.eur_per_kwh is not None), np.zeros(1))
    shared = sum((cost.revenue_share for cost in running if cost.revenue_share is not None), np.zeros(1))
    return ratio(real * price_index + MUNICIPAL_EUR_PER_KWH * bool(plants.municipal), 1 - shared, np.inf)
