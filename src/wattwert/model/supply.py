"""What a site pays for the power that it buys, with its plant and without it, on one tariff.

    bill = kWh x price + VAT x (the kWh of each hour x (exchange price + the band's fee - the standard fee))
           + VAT x highest import x demand charge + the heat pump's kWh x its own price

The balance gives the kWh. `energy/hourly/purchases.py` says when they are bought, at a few points.
"""

from dataclasses import dataclass, replace

import numpy as np

from wattwert.arrays import Floats, Ints, PerPlant, for_all
from wattwert.energy.hourly import STEP_HOURS
from wattwert.energy.hourly.balance import Balance
from wattwert.energy.hourly.purchases import STEP_HOURS_OF_USE, Point, Purchases, SiteYear, purchases
from wattwert.finance.shapes import ratio
from wattwert.model.figures.figure import known
from wattwert.model.timeline import by_period
from wattwert.model.usage import Usage, UseByLoad


@dataclass(frozen=True)
class GridPrices(PerPlant):
    """One pair of an operator's sheet, without VAT."""

    eur_per_kw: Floats
    eur_per_kwh: Floats


@dataclass(frozen=True)
class Bill:
    """By period, at the rate of a whole year, in nominal money and without the standing charge."""

    kwh: Floats
    peak_kw: Floats
    energy_eur: Floats
    demand_eur: Floats

    @property
    def eur(self) -> Floats:
        return self.energy_eur + self.demand_eur


@dataclass(frozen=True)
class Bills:
    with_plant: Bill
    without_plant: Bill


def _bought_kwh(balance: Balance) -> tuple[Floats, Floats]:
    """By period, with the plant and without it."""
    return by_period(balance.bought_kwh), by_period(balance.bought_kwh + balance.saved_kwh)


def plain_bills(balance: Balance, use: UseByLoad, retail_eur_per_kwh: Floats) -> Bills:
    """Of a site without a `Supply`, which pays the retail price for each kWh and nothing for its peak."""
    after_kwh, before_kwh = _bought_kwh(balance)
    before_kw = use.without_pv_kwh().max(axis=0) / STEP_HOURS
    return Bills(
        with_plant=Bill(after_kwh, by_period(balance.peak_kw), after_kwh * retail_eur_per_kwh, for_all(0)),
        without_plant=Bill(before_kwh, before_kw, before_kwh * retail_eur_per_kwh, for_all(0)),
    )


@dataclass(frozen=True)
class ExchangeYears:
    """The nominal price of each slot of the site's year, in some years. Each period takes a row, times its level."""

    eur_per_kwh: Floats
    row: Ints
    level: Floats


@dataclass(frozen=True)
class Supply(PerPlant):
    """The tariff of a site. Its prices are of year 0, and rise with `index`."""

    year: SiteYear
    with_plant: Point  # of arrays by case. The balance gives each year's generation
    without_plant: Point
    index: Floats  # by period
    with_vat: Floats  # 1 + VAT
    high_use: GridPrices
    low_use: GridPrices
    surcharges_eur_per_kwh: Floats  # levies, tax and markup of a dynamic tariff
    exchange: ExchangeYears | None  # None at a fixed tariff
    heat_pump_eur_per_kwh: Floats

    def steered(self, usage: Usage, shares_of_year: Floats) -> Usage:
        """The plain rule's usage, and on top what battery and car change by following prices.

        What the battery takes from the grid is netted in what it gives out, so the balance still adds up.
        """
        if not (self.year.steers_battery or self.year.steers_car):
            return usage
        old = known(usage.balance)
        change = self._with_plant(old).change
        fed_in_kwh = np.maximum(old.fed_in_kwh + change.surplus_kwh, 0)
        kept = ratio(fed_in_kwh, old.fed_in_kwh, 1.0)
        balance = replace(
            old,
            direct_kwh=old.direct_kwh - change.surplus_kwh - change.charged_kwh,
            charged_kwh=old.charged_kwh + change.charged_kwh,
            discharged_kwh=old.discharged_kwh + change.surplus_kwh + change.charged_kwh - change.bought_kwh,
            fed_in_kwh=fed_in_kwh,
            curtailed_kwh=old.curtailed_kwh + change.surplus_kwh + old.fed_in_kwh - fed_in_kwh,
            bought_kwh=old.bought_kwh + change.bought_kwh,
            fed_in_at_negative_price_kwh=old.fed_in_at_negative_price_kwh * kept,
            market_revenue_eur=old.market_revenue_eur * kept,
            car_bought_kwh=np.clip(old.car_bought_kwh + change.car_bought_kwh, 0, old.car_kwh),
            peak_kw=old.peak_kw + change.peak_kw,
        )
        own = usage.own_kwh - by_period(change.bought_kwh) * shares_of_year
        fed_in = usage.fed_in_kwh * by_period(kept)
        share = np.clip(ratio(own, own + fed_in, 0.0), 0, 1)
        return replace(usage, own_kwh=own, fed_in_kwh=fed_in, own_share=share, balance=balance)

    def bills(self, balance: Balance, retail_eur_per_kwh: Floats) -> Bills:
        """A fixed retail price holds the grid fee that is due without the plant."""
        before = purchases(self.year, self.without_plant, self._prices)
        after_kwh, before_kwh = _bought_kwh(balance)
        before_kw, after_kw = before.peak_kw + 0 * before_kwh, by_period(balance.peak_kw)
        gross = self.with_vat * self.index
        held_eur_per_kwh = self._pair(before_kwh, before_kw).eur_per_kwh * gross
        rest_eur_per_kwh = (
            self.surcharges_eur_per_kwh * gross if self.exchange else retail_eur_per_kwh - held_eur_per_kwh
        )

        def bill(bought: Purchases, kwh: Floats, peak_kw: Floats) -> Bill:
            pair, years = self._pair(kwh, peak_kw), np.arange(len(kwh)) // 2 % len(bought.kwh)
            all_kwh, heat_kwh = bought.kwh[years], bought.heat_pump_kwh[years]
            timed_eur = bought.band_eur[years] * gross
            if self.exchange:
                at_exchange_eur = bought.exchange_eur[self.exchange.row, years] * self.exchange.level
                timed_eur = timed_eur + at_exchange_eur * self.with_vat
            price = rest_eur_per_kwh + pair.eur_per_kwh * gross
            timed_eur = timed_eur + heat_kwh * (self.heat_pump_eur_per_kwh * self.index - price)
            energy_eur = kwh * (price + ratio(timed_eur, all_kwh, 0.0))
            return Bill(kwh, peak_kw, energy_eur, peak_kw * pair.eur_per_kw * gross)

        return Bills(
            bill(self._with_plant(balance), after_kwh, after_kw), bill(before, before_kwh, before_kw)
        )

    @property
    def _prices(self) -> Floats | None:
        return self.exchange.eur_per_kwh if self.exchange else None

    def _with_plant(self, balance: Balance) -> Purchases:
        point = self.with_plant._replace(generation_kwh=balance.generation_kwh)
        return purchases(self.year, point, self._prices)

    def _pair(self, kwh: Floats, peak_kw: Floats) -> GridPrices:
        is_high, high, low = kwh >= STEP_HOURS_OF_USE * peak_kw, self.high_use, self.low_use
        return GridPrices(
            np.where(is_high, high.eur_per_kw, low.eur_per_kw),
            np.where(is_high, high.eur_per_kwh, low.eur_per_kwh),
        )
