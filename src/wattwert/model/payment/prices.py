"""Payment outside the EEG: an agreed price, the fuel that heat saves, or a series of exchange prices."""

from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from wattwert.arrays import Floats, by_default
from wattwert.energy.hourly.balance import Balance
from wattwert.finance.shapes import ratio
from wattwert.model.fuel import FuelUse
from wattwert.model.money import Money, grown
from wattwert.model.payment.payment_rates import Payment, Rates
from wattwert.model.timeline import Timeline, by_period
from wattwert.model.usage import Usage


@dataclass(frozen=True)
class AgreedPrice:
    """A nominal price that grows from year 2 and lasts for some years. NaN where a project has no revenue."""

    eur_per_kwh: Floats
    growth: Floats
    years: Floats = by_default(np.inf)
    later_eur_per_kwh: Floats = by_default(0)

    def rates(self, timeline: Timeline, usage: Usage) -> Rates:
        year = timeline.operating_year
        price = self.eur_per_kwh * grown(self.growth, year - 1)
        agreed = np.clip(ratio(self.years + 1 - year, by_period(timeline.running_share()[1:]), 1.0), 0, 1)
        price = agreed * price + np.where(agreed < 1, (1 - agreed) * self.later_eur_per_kwh, 0)
        return Rates(sales_eur_per_kwh=price, agreed_share=np.ones(1), agreed_eur_per_kwh=price)


@dataclass(frozen=True)
class SavedFuel:
    """A kWh of heat is worth the fuel and the CO₂ that a boiler would have needed for it."""

    boiler: FuelUse
    money: Money

    def rates(self, timeline: Timeline, usage: Usage) -> Rates:
        real = self.boiler.fuel_eur_per_kwh(timeline.year) + self.boiler.co2_eur_per_kwh(timeline.year)
        return Rates(sales_eur_per_kwh=by_period((real * self.money.price_index(timeline))[1:]))


@dataclass(frozen=True)
class ExchangePrice:
    """Each quarter hour's feed-in fetches the price of the user's series, which rises with inflation."""

    money: Money
    factor: Floats = by_default(1)  # on the series

    def rates(self, timeline: Timeline, usage: Usage) -> Rates:
        balance = cast(Balance, usage.balance)  # a price series comes with an hourly balance
        market_value = ratio(balance.market_revenue_eur, balance.fed_in_kwh, 0.0) * self.factor
        return Rates(sales_eur_per_kwh=by_period(market_value * self.money.price_index(timeline)[1:]))


@dataclass(frozen=True)
class UnlessNegative:
    """Another payment, but nothing for what is fed in while the user's price series is negative."""

    payment: Payment

    def rates(self, timeline: Timeline, usage: Usage) -> Rates:
        rates, balance = self.payment.rates(timeline, usage), cast(Balance, usage.balance)
        kept = by_period(1 - ratio(balance.fed_in_at_negative_price_kwh, balance.fed_in_kwh, 0.0))
        return replace(
            rates,
            support_eur_per_kwh=rates.support_eur_per_kwh * kept,
            sales_eur_per_kwh=rates.sales_eur_per_kwh * kept,
            unpaid_eur_per_kwh=rates.unpaid_eur_per_kwh * kept,
            supported_share=rates.supported_share * kept,
        )
