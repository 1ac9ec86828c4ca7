"""When a site buys its power, and what battery and car change if they follow prices.

The plain rule runs through all quarter hours of the year. The optimiser runs by the hour through one week in four,
and what it does differently from the plain rule in those weeks is put on top. So the coarser steps and the sample
touch only that change. Years and cases are interpolated between a few sizes of the generation.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from wattwert.arrays import Floats, Ints, floats, for_all
from wattwert.energy.hourly import DAYS, STEP_HOURS, STEPS, STEPS_A_DAY
from wattwert.energy.hourly.balance import Balance, Profiles, step_through_year
from wattwert.energy.hourly.car import NO_CAR, Car, due_kwh, is_plugged_in
from wattwert.energy.hourly.optimiser import Dispatch, Optimiser, Store, TradingSite, Vehicle
from wattwert.finance.shapes import ratio

ZERO = for_all(0)
NODE_RATIO = 1.3
WEEKS, WEEK_STEPS, EVERY = 13, 7 * STEPS_A_DAY, 4
SAMPLE_STEPS = WEEKS * WEEK_STEPS
SAMPLE_WEIGHT = STEPS / SAMPLE_STEPS
STEP_HOURS_OF_USE = 2500
"""From these hours of use on, a firm pays the other pair of prices (StromNEV s.17(2) and annex 4)."""


@dataclass(frozen=True, eq=False)
class SiteYear:
    """By quarter hour. A step's exchange price is that of its `slot` in some year, times its `scale`."""

    profiles: Profiles
    heat_pump: Floats  # its share of the year's power
    band_eur_per_kwh: Floats  # the grid fee above the standard one
    planned_eur_per_kwh: Floats  # the exchange price that battery and car go by
    slot: Ints
    scale: Floats
    steers_battery: bool = False
    steers_car: bool = False
    from_grid: bool = False


class Point(NamedTuple):
    """One set-up of a site, or arrays of them. The prices only steer."""

    generation_kwh: Floats = ZERO
    load_kwh: Floats = ZERO  # with the heat pump, and without the car
    heat_pump_kwh: Floats = ZERO
    battery_kwh: Floats = ZERO
    battery_kw: Floats = ZERO
    efficiency: Floats = for_all(1)
    inverter_kw: Floats = for_all(np.inf)
    standby_kw: Floats = ZERO
    buy_eur_per_kwh: Floats = ZERO  # the part that is the same in every hour
    with_vat: Floats = for_all(1)
    sell_eur_per_kwh: Floats = ZERO
    wear_eur_per_kwh: Floats = ZERO
    high_use_eur_per_kw: Floats = ZERO
    low_use_eur_per_kw: Floats = ZERO
    foresight: Floats = for_all(0.9)  # as a battery's default
    peak_foresight: Floats = for_all(1)
    car: Car = NO_CAR


class Change(NamedTuple):
    """Against the plain rule, in a year."""

    bought_kwh: Floats
    surplus_kwh: Floats  # left for the grid
    charged_kwh: Floats  # from the plant
    car_bought_kwh: Floats
    peak_kw: Floats


class Purchases(NamedTuple):
    """Years x cases, with the change. The sums of money leave out the heat pump and VAT."""

    kwh: Floats
    heat_pump_kwh: Floats
    band_eur: Floats
    peak_kw: Floats
    change: Change
    exchange_eur: Floats  # at each row of the prices, on a first axis


def purchases(year: SiteYear, point: Point, prices_eur_per_kwh: Floats | None) -> Purchases:
    """`point.generation_kwh` is years x cases, and the prices are rows x slots."""
    generation, *rest = np.broadcast_arrays(*map(np.atleast_2d, (*point[:-1], *point.car)))
    setups, setup = np.unique(np.column_stack([values[0] for values in rest]), axis=0, return_inverse=True)
    node = np.floor(np.log(np.maximum(generation, 1)) / np.log(NODE_RATIO)).astype(np.int64)
    both = np.array([node, node + 1]) * (generation > 0)
    wanted, index = np.unique(both * len(setups) + setup.ravel(), return_inverse=True)
    found = []
    for at, which in zip(*np.divmod(wanted, len(setups)), strict=True):
        sums, by_slot = _at(year, (float(NODE_RATIO**at if at else 0), *setups[which].tolist()))
        found.append(sums if prices_eur_per_kwh is None else np.r_[sums, prices_eur_per_kwh @ by_slot])
    below, above = np.moveaxis(np.array(found).T[:, index.reshape(both.shape)], 1, 0)
    sums = below + (above - below) * np.maximum(generation / NODE_RATIO**node - 1, 0) / (NODE_RATIO - 1)
    return Purchases(sums[0], sums[1], sums[2], sums[3], Change(*sums[4:9]), sums[9:])


@lru_cache(maxsize=512)
def _at(year: SiteYear, numbers: tuple[float, ...]) -> tuple[Floats, Floats]:
    """The first fields of `Purchases` at one point, and the kWh of each slot."""
    *own, _car = Point._fields
    point = Point._make([*floats(numbers[: len(own)]), Car(*numbers[len(own) :])])
    plain = _by_step(year.profiles, point)
    heat_kwh = year.heat_pump * point.heat_pump_kwh
    bought = _by_meter(plain.bought_kwh, heat_kwh)
    peak_kw, change = plain.peak_kw.max(), np.zeros(len(Change._fields))
    if (year.steers_battery and point.battery_kwh) or (year.steers_car and point.car.daily_kwh):
        steps = _sample(year.profiles)
        before, after, change = _steered(year, point, plain)
        moved = _by_meter(after, heat_kwh[steps]) - _by_meter(before, heat_kwh[steps])
        bought[:, steps] += moved * SAMPLE_WEIGHT * point.foresight
    house, heat_pump = bought
    sums = [bought.sum(), heat_pump.sum(), house @ year.band_eur_per_kwh, peak_kw + change[-1], *change]
    return floats(sums), floats(np.bincount(year.slot, house * year.scale, minlength=year.slot.max() + 1))


def _by_meter(bought_kwh: Floats, heat_pump_kwh: Floats) -> Floats:
    """What the house buys, and what the heat pump buys. The plant serves the house first."""
    of_heat_pump = np.minimum(bought_kwh, heat_pump_kwh)
    return np.array([bought_kwh - of_heat_pump, of_heat_pump])


def _by_step(profiles: Profiles, point: Point) -> Balance:
    """The plain rule's flows in each quarter hour."""
    battery = (point.battery_kwh, point.battery_kw, point.efficiency)
    setup = (point.generation_kwh, point.load_kwh, np.inf, *battery, point.inverter_kw, point.standby_kw)
    flows = step_through_year(
        profiles, *map(np.atleast_1d, (*setup, *point.car)), total=lambda values, *_how: values
    )
    return Balance(*flows[..., 0].swapaxes(1, 2).reshape(len(flows), STEPS))


def _steered(year: SiteYear, point: Point, whole: Balance) -> tuple[Floats, Floats, Floats]:
    """What is bought in the sample's steps by the plain rule and by the optimiser, and the marked-down `Change`.

    In both the car charges without the losses of low power, which therefore stay as the plain rule has them.
    """
    steps, car, profiles = _sample(year.profiles), point.car, _repeated_sample(year.profiles)
    lossless = car._replace(least_kw=0.0, efficiency=car.full_power_efficiency, overhead_kw=0.0)
    settled = slice(2 * SAMPLE_STEPS, 3 * SAMPLE_STEPS)
    flows = vars(_by_step(profiles, point._replace(car=lossless))).values()
    plain = Balance(*(_by_hour(values[settled]) for values in flows))
    net_kwh = plain.bought_kwh - plain.fed_in_kwh
    fixed_kwh, store, vehicle = net_kwh, Store(), None
    least_peak_kw = plain_peak_kw = float(whole.peak_kw.max())
    has_demand_charge = bool(point.high_use_eur_per_kw or point.low_use_eur_per_kw)
    if year.steers_battery and point.battery_kwh:
        store = Store(
            kwh=float(point.battery_kwh),
            kw=float(point.battery_kw),
            efficiency=float(point.efficiency),
            wear_eur_per_kwh=float(point.wear_eur_per_kwh),
            from_grid=year.from_grid,
            to_grid=False,
        )
        fixed_kwh = _without_battery(plain) + point.standby_kw
        if has_demand_charge:
            least_peak_kw = lowest_peak_kw(_without_battery(whole) / STEP_HOURS + point.standby_kw, store)
    if year.steers_car and profiles.steps_at_home is not None:
        at_home, efficiency = profiles.steps_at_home, float(car.full_power_efficiency)
        vehicle = Vehicle(
            kwh=float(car.daily_kwh + car.spare_kwh) / efficiency,
            kw=_by_hour(floats(is_plugged_in(at_home)[settled])) * STEP_HOURS * car.most_kw,
            due_kwh=_by_hour(due_kwh(car, at_home)[settled]) / efficiency,
        )
        fixed_kwh = fixed_kwh - plain.car_kwh
    signal = _by_hour((year.planned_eur_per_kwh + year.band_eur_per_kwh)[steps]) * STEP_HOURS
    buy = point.buy_eur_per_kwh + point.with_vat * signal
    is_high_use = whole.bought_kwh.sum() >= STEP_HOURS_OF_USE * least_peak_kw
    site = TradingSite(
        sell_eur_per_kwh=np.minimum(point.sell_eur_per_kwh, buy),
        generation_kwh=np.maximum(-fixed_kwh, 0),
        load_kwh=np.maximum(fixed_kwh, 0),
        buy_eur_per_kwh=buy,
        battery=store,
        weights=SAMPLE_WEIGHT,
        car=vehicle,
        peak_eur_per_kw=float(point.high_use_eur_per_kw if is_high_use else point.low_use_eur_per_kw),
        least_peak_kw=least_peak_kw,
    )
    before = np.repeat(np.maximum(net_kwh, 0), 4) * STEP_HOURS
    if not (has_demand_charge or np.ptp(signal)):  # at one price, the plain rule stands
        return before, before, np.zeros(len(Change._fields))
    best = Optimiser().run(site)
    car_kwh = best.car_kwh if vehicle else plain.car_kwh
    solar_kwh = best.charged_kwh - best.charged_from_grid_kwh
    planned_kwh = np.maximum(plain.charged_kwh - plain.discharged_kwh - point.standby_kw, 0)
    by_hour = [
        best.bought_kwh - np.maximum(net_kwh, 0),
        best.sold_kwh + best.curtailed_kwh - np.maximum(-net_kwh, 0),
        (solar_kwh - planned_kwh) * bool(store.kwh),
        _car_from_grid(car_kwh, best, store.efficiency) - np.clip(net_kwh, 0, plain.car_kwh),
    ]
    more_kw = max(best.bought_kwh.max(), least_peak_kw) - plain_peak_kw
    change = np.r_[
        np.sum(by_hour, axis=1) * SAMPLE_WEIGHT * point.foresight,
        max(more_kw, more_kw * point.peak_foresight),
    ]
    return before, np.repeat(best.bought_kwh, 4) * STEP_HOURS, change


def _car_from_grid(car_kwh: Floats, plan: Dispatch, efficiency: float) -> Floats:
    """By hour, also by way of the battery. The house has the first call on the plant's power that a week stores."""
    direct = np.minimum(car_kwh, plan.bought_kwh - plan.charged_from_grid_kwh)
    stored = np.minimum(car_kwh - direct, plan.discharged_kwh).reshape(WEEKS, -1)
    bought = plan.charged_from_grid_kwh.reshape(WEEKS, -1).sum(axis=1, keepdims=True) * efficiency
    share = np.minimum(ratio(bought, stored.sum(axis=1, keepdims=True), 0.0), 1)
    return floats(direct + (stored * share).ravel())


def _without_battery(flows: Balance) -> Floats:
    """Import less export."""
    return flows.bought_kwh - flows.fed_in_kwh + flows.discharged_kwh - flows.charged_kwh


def lowest_peak_kw(import_kw: Floats, battery: Store) -> float:
    """The lowest import that a battery can hold through all quarter hours, if it keeps itself as full as it can.

    >>> round(lowest_peak_kw(np.array([10.0, 50, 50, 10]), Store(kwh=5, from_grid=True)), 3)
    40.0
    """
    one_way, high = battery.efficiency**0.5, max(float(import_kw.max()), 0.0)
    low = max(high - battery.kw, 0.0)
    for _halving in range(24):
        limit = (low + high) / 2
        room = limit - import_kw
        room = np.minimum(room, battery.kw if battery.from_grid else np.clip(-import_kw, 0, battery.kw))
        level = np.cumsum(np.r_[0, np.minimum(room * one_way, room / one_way)]) * STEP_HOURS
        holds = (np.maximum.accumulate(level) - level).max() <= battery.kwh
        low, high = (low, limit) if holds else (limit, high)
    return high


def _by_hour(by_step: Floats) -> Floats:
    return floats(by_step.reshape(-1, 4).sum(axis=1))


@lru_cache(maxsize=8)
def _sample(profiles: Profiles) -> Ints:
    """The steps of the week in each four whose generation and load are nearest to their mean."""
    steps = np.arange((DAYS - 1) * STEPS_A_DAY).reshape(WEEKS, EVERY, WEEK_STEPS)
    weekly = np.array([profiles.generation[steps], profiles.load[steps]]).sum(axis=-1)
    distance = ((weekly - weekly.mean(axis=-1, keepdims=True)) ** 2).sum(axis=0)
    return np.asarray(steps[np.arange(WEEKS), distance.argmin(axis=1)].ravel())


@lru_cache(maxsize=8)
def _repeated_sample(profiles: Profiles) -> Profiles:
    """A year of the sample over and over, even within each hour. The plain rule soon ends each round as it began."""
    steps, at_home = np.resize(_sample(profiles), STEPS), profiles.steps_at_home
    generation, load = (
        np.repeat(_by_hour(one[steps]) / 4, 4) for one in (profiles.generation, profiles.load)
    )
    return Profiles(generation, load, steps_at_home=None if at_home is None else at_home[steps])
