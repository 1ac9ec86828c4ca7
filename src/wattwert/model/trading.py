"""A farm behind one connection, with a battery that is run by prices: its sums in each period and case.

They are interpolated between a few dispatches, by the year's yield and by the capacity that fade has left.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from wattwert.arrays import Floats, Ints, PerPlant, floats
from wattwert.finance.shapes import ratio
from wattwert.model.dispatch import PriceYears, SetUp, SiteChange, TradingYear, battery_flows, cut_flows
from wattwert.model.payment.payment_rates import Rates

YIELD_STEP, FADE_STEP, CUT_STEP = 1 / 4, 1 / 3, 1 / 40
"""The distance between the points that are worked out, as a share of the studied yield or of the new capacity."""
PLANNED_PREMIUMS = np.array([-0.03, 0, 0.03, 0.09, 0.27])
"""A plan sees the nearest of these. The money is then counted with the true premium."""

Points = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class MarketHours:
    """The hours in which a farm sells."""

    plans: tuple[tuple[int, TradingYear], ...]  # periods for which a battery is planned, in real prices
    prices: PriceYears
    row: Ints  # of those prices, for each period
    level: Floats  # brings them to nominal money, periods x plants


@dataclass(frozen=True)
class BatteryIncome:
    """What a battery that trades adds to the same farm without it, by period. Foresight has marked the gains down."""

    sales_eur: Floats  # less purchases and their grid fee
    premium_eur: Floats
    other_eur: Floats  # from reserves and intraday trade
    trader_eur: Floats
    discharged_kwh: Floats
    imported_kwh: Floats

    @property
    def gain_eur(self) -> Floats:
        return self.sales_eur + self.premium_eur + self.other_eur - self.trader_eur


def premium_kwh(change: SiteChange, rates: Rates) -> Floats:
    """Those that draw the premium. A plant that s.51 spares draws it at negative prices too."""
    is_spared = (rates.premium_eur_per_kwh > 0) & np.isclose(
        rates.support_eur_per_kwh, rates.premium_eur_per_kwh
    )
    return change.green_kwh + change.at_negative_kwh * is_spared


@dataclass(frozen=True)
class TradingBattery(PerPlant):
    """Amounts with a period are nominal, periods x plants."""

    kwh: Floats
    kw: Floats
    efficiency: Floats
    import_kw: Floats  # 0 if it charges green only
    wear_eur_per_kwh: Floats  # real
    cycles_a_day: Floats
    capacity_left: Floats  # by period
    fee_eur_per_kwh: Floats  # by period, on all that it draws
    foresight: Floats
    trader_share: Floats
    other_eur_a_year: Floats  # by period

    def income(
        self, plans: list[SiteChange], rates: Rates, price_index: Floats, lengths: Floats
    ) -> BatteryIncome:
        """Each period follows the plan that earns most after wear, or the battery rests.

        sales   = foresight x (the change in each hour's export x its price - the grid fee)
        premium = foresight x the change in the green kWh that draw it x the premium (s.19(3))

        A contract is settled on the plant's output, so the battery still trades at the exchange's prices.
        """
        best, most_eur = np.zeros((4, 1, 1)), np.zeros(1)
        for change in plans:
            sales_eur = change.sales_eur * (1 - rates.tariff_share) - change.bought_kwh * self.fee_eur_per_kwh
            premium_eur = premium_kwh(change, rates) * rates.premium_eur_per_kwh
            eur = sales_eur + premium_eur - change.discharged_kwh * self.wear_eur_per_kwh * price_index
            found = np.broadcast_arrays(sales_eur, premium_eur, change.discharged_kwh, change.bought_kwh)
            best, most_eur = np.where(eur > most_eur, found, best), np.maximum(eur, most_eur)
        sales_eur, premium_eur = best[:2] * self.foresight
        other_eur = self.other_eur_a_year * lengths * (self.kwh > 0)
        trader_eur = (sales_eur + premium_eur + other_eur) * self.trader_share
        return BatteryIncome(sales_eur, premium_eur, other_eur, trader_eur, best[2], best[3])


@dataclass(frozen=True)
class Trading(PerPlant):
    """Of the whole farm, unlike the other inputs of the stages."""

    hours: MarketHours
    price_index: Floats  # by period
    capacity_kw: Floats  # which the output never exceeds
    studied_kwh: Floats  # the yield from which the points that are worked out go up and down
    export_kw: Floats
    battery: TradingBattery | None = None

    def cut(self, yearly_kwh: Floats, lengths: Floats) -> SiteChange:
        """What the export limit changes in each period, which has `lengths` of a year with `yearly_kwh`."""
        year = self.hours.plans[0][1]

        def flows(setup: SetUp, points: Points) -> list[Floats]:
            return [cut_flows(year, setup, kwh) for kwh, _left in points]

        setups = (self.capacity_kw, self.export_kw)
        return self._interpolated(flows, setups, CUT_STEP, yearly_kwh, np.ones(1), lengths)

    def stored(self, yearly_kwh: Floats, lengths: Floats, rates: Rates) -> list[SiteChange]:
        """What the battery changes in each period, under each of its plans."""
        assert self.battery
        return [
            self._interpolated(
                lambda setup, points, year=year: battery_flows(year, setup, points),  # type: ignore[misc]
                self.setups(period, rates),
                YIELD_STEP,
                yearly_kwh,
                self.battery.capacity_left,
                lengths,
            )
            for period, year in self.hours.plans
        ]

    def setups(self, period: int, rates: Rates) -> SetUp:
        """The terms of one period, in real money, with an array in each field."""
        battery, shape = self.battery, (len(self.price_index), 1)
        assert battery

        def then(by_period: Floats) -> Floats:
            return floats((by_period + np.zeros(shape))[period])

        premium = then(rates.premium_eur_per_kwh / self.price_index)
        tariff_share = np.round(then(rates.tariff_share))
        premium = np.maximum(premium, PLANNED_PREMIUMS[3]) * tariff_share + premium * (1 - tariff_share)
        fields: Sequence[Any] = (
            *(self.capacity_kw, self.export_kw, battery.import_kw, battery.kwh, battery.kw),
            *(battery.efficiency, battery.wear_eur_per_kwh, battery.cycles_a_day),
            PLANNED_PREMIUMS[np.abs(premium[:, None] - PLANNED_PREMIUMS).argmin(axis=1)],
            tariff_share,
            np.round(then(battery.fee_eur_per_kwh / self.price_index), 5),
        )
        return SetUp(*fields)

    def _interpolated(
        self,
        flows: Callable[[SetUp, Points], list[Floats]],
        setups: Sequence[Any],
        step: float,
        yearly_kwh: Floats,
        capacity_left: Floats,
        lengths: Floats,
    ) -> SiteChange:
        """Each period of each case lies in a cell of yield and fade, and takes the weighted sums of its corners."""
        full_kwh = self.studied_kwh
        distinct, group = np.unique(
            np.column_stack(np.broadcast_arrays(full_kwh, *setups)), axis=0, return_inverse=True
        )
        runs, period = lengths > 0, np.arange(len(lengths))[:, None]
        down = np.where(runs, (1 - ratio(yearly_kwh, full_kwh, 1.0)) / step, 0.0)
        faded = np.where(runs, (1 - capacity_left) / FADE_STEP, 0.0)
        i, j = np.minimum(np.floor(down), round(1 / step) - 1), np.floor(faded)
        parts = np.broadcast_arrays(group.ravel(), i - i.min(), j)
        sizes = [int(part.max()) + 1 for part in parts]
        code = np.ravel_multi_index([part.astype(np.int64) for part in parts], sizes)
        cells, cell = np.unique(code, return_inverse=True)

        tables, fades = [], bool(faded.any())
        for at, row, column in zip(*np.unravel_index(cells, sizes), strict=True):
            kwh, *setup = distinct[at].tolist()
            points = tuple(
                (
                    kwh * (1 - step * float(row + i.min() + lower)),
                    1 - FADE_STEP * float(column + older) * fades,
                )
                for older in (0, 1)
                for lower in (0, 1)
            )
            tables.append([self.hours.prices.sums(corner) for corner in flows(SetUp(*setup), points)])
        table, x, y = np.array(tables).transpose(1, 2, 0, 3), down - i, faded - j
        where = cell.reshape(code.shape) * table.shape[-1] + self.hours.row[period]
        weights = ((1 - x) * (1 - y), x * (1 - y), (1 - x) * y, x * y)
        sales, *kwh_sums = sum(
            corner.reshape(len(corner), -1).take(where, axis=1) * (weight * lengths)
            for corner, weight in zip(table, weights, strict=True)
        )
        return SiteChange(sales * self.hours.level, *kwh_sums)
