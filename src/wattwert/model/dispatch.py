"""What an export limit and a battery change in each hour of a year, and what that comes to at any year's prices.

The optimiser plans when the battery charges and discharges. That order of the hours changes little from year to
year, so one plan serves many years and cases: only the stop at negative prices follows each year's own.
"""

from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from wattwert.arrays import Floats, Ints, floats
from wattwert.energy.hourly.optimiser import Dispatch, Optimiser, Store, TradingSite
from wattwert.law.eeg.stored_power import green_share

CAPPING_ROUNDS = 12
ON_PLANNED: ContextVar[Callable[[], object]] = ContextVar("on_planned", default=lambda: None)
"""Is called after each run of the optimiser, so that a long appraisal can show progress."""


@dataclass(frozen=True, eq=False)
class TradingYear:
    """One continuous series, or typical days x hours. `weights` and `month` broadcast to that shape."""

    price_eur_per_kwh: Floats
    output: Floats  # the step's share of the plant's yearly energy
    weights: Floats
    month: Ints  # 1 to 12
    step_hours: float = 1.0

    def generation_kwh(self, yearly_kwh: float, capacity_kw: float) -> Floats:
        """The output scaled to a yield. What would exceed the capacity is made up in the other steps."""
        most, wanted = capacity_kw * self.step_hours, self.output * yearly_kwh
        for _round in range(CAPPING_ROUNDS * bool(wanted.max() > most)):
            wanted = wanted * (yearly_kwh / (self.weights * np.minimum(wanted, most)).sum())
        return np.minimum(wanted, most)


class SetUp(NamedTuple):
    """All that steers a dispatch but prices and yield. Its fields may be arrays, with an entry for each case."""

    capacity_kw: float
    export_kw: float
    import_kw: float = 0.0
    battery_kwh: float = 0.0
    battery_kw: float = 0.0
    efficiency: float = 1.0
    wear_eur_per_kwh: float = 0.0
    cycles_a_day: float = 0.0
    premium_eur_per_kwh: float = 0.0  # or the fixed tariff
    tariff_share: float = 0.0
    fee_eur_per_kwh: float = 0.0  # on what is drawn


class SiteChange(NamedTuple):
    """What changes in a year, against the same site without the limit or without the battery."""

    sales_eur: Floats  # at the hours' prices, less purchases
    green_kwh: Floats  # the plant's power, stored or not, that is fed in at prices that are not negative
    at_negative_kwh: Floats  # what the plant could feed in at negative prices
    bought_kwh: Floats
    discharged_kwh: Floats


@dataclass(frozen=True, eq=False)
class PriceYears:
    """The prices of some years, as years x the steps of a `TradingYear`."""

    eur_per_kwh: Floats

    @cached_property
    def _by_sign(self) -> tuple[Floats, Floats]:
        is_selling = self.eur_per_kwh >= 0
        counts = floats(np.hstack([is_selling, ~is_selling]))
        return counts, counts * np.tile(self.eur_per_kwh, 2)

    def sums(self, flows: Floats) -> Floats:
        """The fields of `SiteChange` x years, from `flows` as `_flows` gives them."""
        counts, prices = self._by_sign
        return np.vstack([prices @ flows[0], flows[1:] @ counts.T])


def _flows(year: TradingYear, *by_sign: tuple[Floats | float, Floats | float]) -> Floats:
    """A row for each field of `SiteChange`: the weighted kWh of each step if its price is not negative, and then if it is."""
    weights = np.broadcast_to(year.weights, year.output.shape)
    return np.array([np.concatenate([(weights * kwh).ravel() for kwh in pair]) for pair in by_sign])


def cut_flows(year: TradingYear, setup: SetUp, yearly_kwh: float) -> Floats:
    """What the export limit takes from the plant alone. At a negative price it would have stopped anyway."""
    generated = year.generation_kwh(yearly_kwh, setup.capacity_kw)
    change = np.minimum(setup.export_kw * year.step_hours - generated, 0)
    return _flows(year, (change, 0), (change, 0), (0, change), (0, 0), (0, 0))


def site_of(
    year: TradingYear, setup: SetUp, generation_kwh: Floats, capacity_left: float = 1.0
) -> TradingSite:
    """Neither premium nor tariff is paid at a negative price (EEG s.51)."""
    price = year.price_eur_per_kwh
    return TradingSite(
        sell_eur_per_kwh=price * (1 - setup.tariff_share),
        generation_kwh=generation_kwh,
        buy_eur_per_kwh=price + setup.fee_eur_per_kwh if setup.import_kw else None,
        premium_eur_per_kwh=setup.premium_eur_per_kwh * (price >= 0),
        export_kw=setup.export_kw,
        import_kw=setup.import_kw,
        battery=Store(
            kwh=setup.battery_kwh * capacity_left,
            kw=setup.battery_kw,
            efficiency=setup.efficiency,
            wear_eur_per_kwh=setup.wear_eur_per_kwh,
            from_grid=setup.import_kw > 0,
            cycles_a_day=setup.cycles_a_day,
        ),
        step_hours=year.step_hours,
        weights=year.weights.squeeze(),
    )


@lru_cache(maxsize=64)
def battery_flows(year: TradingYear, setup: SetUp, points: tuple[tuple[float, float], ...]) -> list[Floats]:
    """What the battery changes, for each pair of a yearly yield and a share of its capacity that is left.

    The points share one optimiser, which is quick, and no others do, so that no result depends on earlier ones.
    """
    optimiser, found = Optimiser(), {}
    for yearly_kwh, capacity_left in dict.fromkeys(points):
        generated = year.generation_kwh(yearly_kwh, setup.capacity_kw)
        plan = optimiser.run(site_of(year, setup, generated, capacity_left))
        found[yearly_kwh, capacity_left] = _of_plan(year, plan, generated, setup.export_kw * year.step_hours)
        ON_PLANNED.get()()
    return [found[point] for point in points]


def _of_plan(year: TradingYear, plan: Dispatch, generated: Floats, most_kwh: float) -> Floats:
    """The plant sells all that it can, unless the price is negative. Then it runs only to charge."""
    charged, discharged = plan.charged_kwh, plan.discharged_kwh
    alone, selling = np.minimum(generated, most_kwh), np.minimum(generated + discharged - charged, most_kwh)
    drawn = np.where(year.price_eur_per_kwh < 0, plan.charged_from_grid_kwh, np.maximum(-selling, 0))
    month = np.broadcast_to(year.month, charged.shape)
    monthly = (floats(np.bincount(month.ravel(), (year.weights * kwh).ravel())) for kwh in (charged, drawn))
    green = np.maximum(selling, 0) - discharged * (1 - green_share(*monthly)[month])
    return _flows(
        year,
        (selling - alone, discharged - drawn),
        (green - alone, 0),
        (0, np.minimum(generated - (charged - drawn), most_kwh) - alone),
        (np.maximum(-selling, 0), drawn),
        (discharged, discharged),
    )
