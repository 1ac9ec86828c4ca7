"""The most that a site earns with its generation, its battery and its car, if it knows all prices ahead.

`_programme` holds the equations. A meter and a battery each run one way at a time, which no linear
programme can say; `_one_way_at_a_time` sees to that.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wattwert.arrays import Floats, Ints, floats
from wattwert.energy.hourly.linear_programme import LinearProgramme, Simplex, Vertex, each
from wattwert.errors import InputError
from wattwert.language import _

MONEY_SCALE = 1000.0
"""The solver's tolerances suit prices per MWh."""
NUDGE_EUR_PER_KWH = 1e-8
"""Settles ties: selling goes before curtailing, resting before cycling, green output before the rest."""
TRACE_KWH = 1e-6
"""A flow below this is the solver's rounding."""
MONTH_HOURS = 732
"""A twelfth of a leap year."""
SHORT_STEPS, MOST_BRANCHES = 48, 500
"""Series up to this length are searched for the best directions, with at most so many solutions."""


@dataclass(frozen=True)
class Store:
    """A battery as the optimiser sees it. `kwh` is usable, and `kw` holds each way at its terminals.

    `efficiency` is for the round trip, and the same share is lost each way. Wear is paid on each kWh given out.
    A cycle takes `kwh` out of the cells; `cycles_a_day` holds in each 24 hours from the first step.
    Each series ends as full as it began: at `level_share` of `kwh`, or else at the level that is best.
    """

    kwh: float = 0.0
    kw: float = np.inf
    efficiency: float = 1.0
    wear_eur_per_kwh: float = 0.0
    from_grid: bool = False
    cycles_a_day: float | None = None
    level_share: float | None = None
    to_grid: bool = True


@dataclass(frozen=True)
class Vehicle:
    """A load that can wait. It draws up to `kw` in each step, which is zero while it is away.

    It holds up to `kwh` of what it has drawn, and each trip takes its `due_kwh` from that. It gives nothing back.
    """

    kwh: float
    kw: ArrayLike
    due_kwh: ArrayLike


@dataclass(frozen=True)
class TradingSite:
    """All that lies behind one meter. Generation serves the load first, and the rest may be curtailed.

    Arrays are one continuous series, or days x steps for independent days that count `weights` times each.
    A single number holds for every step, also for the limits. `buy_eur_per_kwh` defaults to the price for selling.
    `premium_eur_per_kwh` is paid on top for green power: what is sold straight from the plant, and the battery's
    export up to efficiency x what the plant charged in that month or day (the metered split of EEG s.19(3b)).
    `peak_eur_per_kw` is paid once on the highest import, or on `least_peak_kw` if that is more.
    """

    sell_eur_per_kwh: Floats
    generation_kwh: ArrayLike = 0.0
    load_kwh: ArrayLike = 0.0
    buy_eur_per_kwh: ArrayLike | None = None
    premium_eur_per_kwh: ArrayLike = 0.0
    export_kw: ArrayLike = np.inf
    import_kw: ArrayLike = np.inf
    battery: Store = field(default_factory=Store)
    step_hours: float = 1.0
    weights: ArrayLike = 1.0
    car: Vehicle | None = None
    peak_eur_per_kw: float = 0.0
    least_peak_kw: float = 0.0


@dataclass(frozen=True)
class Dispatch:
    """The flows of each step, shaped like the prices, and the weighted sums of money.

    Generation + bought + discharged = load + car + sold + charged + curtailed. The level is that at the step's end.
    `revenue_eur` is sales and premium less purchases and the peak's price, before wear. No dispatch can earn more after wear
    than this one plus `gap_eur`, which is zero unless running both ways at once would have paid.
    """

    sold_kwh: Floats
    bought_kwh: Floats
    charged_kwh: Floats
    discharged_kwh: Floats
    curtailed_kwh: Floats
    level_kwh: Floats
    charged_from_grid_kwh: Floats
    sold_green_kwh: Floats
    car_kwh: Floats
    weights: Floats
    revenue_eur: float
    wear_eur: float
    gap_eur: float

    def total(self, by_step: ArrayLike) -> float:
        """The sum over all steps, with each day counted by its weight."""
        return float((self.weights * floats(by_step)).sum())


class _Columns(NamedTuple):
    """The variables, in kWh a step."""

    plant_to_grid: Ints
    plant_to_battery: Ints
    grid_to_battery: Ints
    grid_to_load: Ints
    battery_to_load: Ints
    green_to_grid: Ints
    grey_to_grid: Ints  # the battery's export that came from the grid
    level: Ints
    to_car: Ints  # from the plant, the grid and the battery; empty without a car

    @property
    def of_surplus(self) -> Ints:
        return np.array([self.plant_to_grid, self.plant_to_battery, *self.to_car[:1]])

    @property
    def charged(self) -> Ints:
        return np.array([self.plant_to_battery, self.grid_to_battery])

    @property
    def discharged(self) -> Ints:
        return np.array([self.battery_to_load, self.green_to_grid, self.grey_to_grid, *self.to_car[2:]])

    @property
    def bought(self) -> Ints:
        return np.array([self.grid_to_battery, self.grid_to_load, *self.to_car[1:2]])

    @property
    def sold(self) -> Ints:
        return np.array([self.plant_to_grid, self.green_to_grid, self.grey_to_grid])


class Optimiser:
    """Finds the best dispatch. Keep one for a row of similar sites, since each run starts from the last one's basis.

    >>> site = TradingSite(np.array([-0.02, 0.10]), [5, 0], battery=Store(kwh=1.8, efficiency=0.81))
    >>> best = Optimiser().run(site)
    >>> best.curtailed_kwh.round(2).tolist(), best.sold_kwh.round(2).tolist(), round(best.revenue_eur, 3)
    ([3.0, 0.0], [0.0, 1.62], 0.162)
    """

    def __init__(self) -> None:
        self._simplex = Simplex()

    def run(self, site: TradingSite) -> Dispatch:
        """The dispatch that earns most after wear."""
        programme, x = _programme(site)
        self._simplex.load(programme)
        best, bound = _one_way_at_a_time(self._simplex, x, site.battery.efficiency)
        kwh = np.where(best.values > TRACE_KWH, best.values, 0.0)
        sold, bought, charged, discharged = (
            kwh[columns].sum(axis=0) for columns in (x.sold, x.bought, x.charged, x.discharged)
        )
        green, weights = kwh[x.plant_to_grid] + kwh[x.green_to_grid], _weights(site)
        earned = sold * site.sell_eur_per_kwh + green * floats(site.premium_eur_per_kwh) - bought * _buy(site)
        unused = _surplus(site) - kwh[x.of_surplus].sum(axis=0)
        peak_eur = site.peak_eur_per_kw * max(bought.max() / site.step_hours, site.least_peak_kw)
        return Dispatch(
            sold_kwh=sold,
            bought_kwh=bought,
            charged_kwh=charged,
            discharged_kwh=discharged,
            curtailed_kwh=np.where(unused > TRACE_KWH, unused, 0.0),
            level_kwh=kwh[x.level],
            charged_from_grid_kwh=kwh[x.grid_to_battery],
            sold_green_kwh=green,
            car_kwh=kwh[x.to_car].sum(axis=0),
            weights=weights,
            revenue_eur=float((weights * earned).sum() - peak_eur),
            wear_eur=float((weights * discharged).sum()) * site.battery.wear_eur_per_kwh,
            gap_eur=max(bound - best.reward, 0.0) / MONEY_SCALE,
        )


def _programme(site: TradingSite) -> tuple[LinearProgramme, _Columns]:
    """The variables with their bounds and rewards, and then the constraints."""
    battery, hours, shape = site.battery, site.step_hours, site.sell_eur_per_kwh.shape
    sell, buy, premium = site.sell_eur_per_kwh, _buy(site), floats(site.premium_eur_per_kwh)
    surplus, deficit = np.maximum(_surplus(site), 0), np.maximum(-_surplus(site), 0)
    export, import_ = floats(site.export_kw) * hours, floats(site.import_kw) * hours
    one_way, nudge = battery.efficiency**0.5, NUDGE_EUR_PER_KWH
    power, wear = min(battery.kw * hours, battery.kwh / one_way), battery.wear_eur_per_kwh + 2 * nudge
    grid_power = np.minimum(power, import_) * battery.from_grid
    lowest, highest = np.zeros(shape), np.full(shape, float(battery.kwh))
    if battery.level_share is not None:
        lowest[..., -1] = highest[..., -1] = battery.level_share * battery.kwh

    lp, eur = LinearProgramme(shape), _weights(site) * MONEY_SCALE
    charger = floats(site.car.kw if site.car else 0) * hours
    sources = ((surplus, 0.0), (import_, -buy), (power, -wear)) if site.car else ()
    x = _Columns(
        plant_to_grid=lp.variable(np.minimum(surplus, export), eur * (sell + premium + nudge)),
        plant_to_battery=lp.variable(np.minimum(surplus, power)),
        grid_to_battery=lp.variable(grid_power, eur * -(buy + nudge)),
        grid_to_load=lp.variable(np.minimum(deficit, import_), eur * -buy),
        battery_to_load=lp.variable(np.minimum(deficit, power), eur * -wear),
        green_to_grid=lp.variable(power * battery.to_grid, eur * (sell + premium - wear + nudge)),
        grey_to_grid=lp.variable(power * battery.from_grid * battery.to_grid, eur * (sell - wear)),
        level=lp.variable(highest, least=lowest),
        to_car=np.array(
            [lp.variable(np.minimum(most, charger), eur * reward) for most, reward in sources], np.int64
        ).reshape(-1, *shape),
    )
    rise = [(1, x.level), (-1, np.roll(x.level, 1, axis=-1))]
    lp.equal(rise + each(-one_way, *x.charged) + each(1 / one_way, *x.discharged), 0)
    lp.at_most(each(1, *x.of_surplus), surplus)
    lp.at_most(each(1, *x.sold), export)
    if site.car:
        held = lp.variable(site.car.kwh)
        lp.equal([(1, np.roll(held, 1, axis=-1)), (-1, held), *each(1, *x.to_car)], site.car.due_kwh)
        lp.at_most(each(1, *x.to_car), charger)
    if site.peak_eur_per_kw:
        peak_kw = lp.single(-site.peak_eur_per_kw * MONEY_SCALE, site.least_peak_kw)
        lp.at_most([*each(1, *x.bought), (-hours, peak_kw)], 0)
    has_load = np.any(site.load_kwh) or site.car
    if has_load:
        lp.equal(each(1, x.grid_to_load, x.battery_to_load), deficit)
        lp.at_most(each(1, *x.bought), import_)
    if battery.from_grid or has_load:  # otherwise each direction is one variable, with its bound
        lp.at_most(each(1, *x.charged, *x.discharged), power)
    if battery.from_grid and battery.to_grid:
        green_beyond_plant = each(1, x.green_to_grid) + each(-battery.efficiency, x.plant_to_battery)
        lp.at_most(green_beyond_plant, 0, summed_by=_spans(site, MONTH_HOURS))
        # Unless buying is paid for, the grid only tops up what the plant gives. This spares most repairs.
        room = np.clip(power - surplus, 0, grid_power)
        share = np.divide(room, surplus, out=np.zeros(shape), where=surplus > TRACE_KWH)
        tops_up = (surplus > TRACE_KWH) & (buy >= 0)
        lp.at_most([(1, x.grid_to_battery), (-share, x.plant_to_battery)], np.where(tops_up, 0, np.inf))
    if battery.cycles_a_day is not None:
        cycled = battery.cycles_a_day * battery.kwh
        lp.at_most(each(1 / one_way, *x.discharged), cycled, summed_by=_spans(site, 24))
    return lp, x


def _one_way_at_a_time(simplex: Simplex, x: _Columns, efficiency: float) -> tuple[Vertex, float]:
    """The best solution found in which nothing runs both ways at once, and a reward that none can exceed.

    Where a step runs both ways, the weaker direction is closed and the programme solved again. That costs little,
    and the first solution's reward shows how little. A short series goes on to try the other directions as well
    (branch and bound), one step at a time.
    """
    is_short = x.level.size <= SHORT_STEPS
    best, solved = None, 0
    branches = [(np.inf, np.empty(0, dtype=np.int64))]  # the parent's reward, and the closed columns
    while branches and (best is None or (is_short and solved < MOST_BRANCHES)):
        closed, solved = branches.pop()[1], solved + 1
        found = simplex.solve(closed)
        if found is None or (best is not None and found.reward <= best.reward + 1e-7):
            continue
        weaker, stronger = _clashes(found.values, x, efficiency, only_first=is_short)
        if len(weaker):
            branches += [(found.reward, np.union1d(closed, side)) for side in (stronger, weaker)]
        else:
            best = found
    if best is None:
        raise InputError(
            _("The connection and the battery cannot cover the load at all times. Raise the import limit.")
        )
    return best, max([best.reward, *(reward for reward, _closed in branches)])


def _clashes(kwh: Floats, x: _Columns, efficiency: float, only_first: bool) -> tuple[Ints, Ints]:
    """The columns of the weaker and of the stronger direction where the battery, or else the meter, runs both ways."""
    weaker: list[Ints] = []
    stronger: list[Ints] = []
    free = np.ones(x.level.shape, dtype=bool)
    for inward, outward, kept in ((x.charged, x.discharged, efficiency), (x.bought, x.sold, 1.0)):
        into, out = kwh[inward].sum(axis=0), kwh[outward].sum(axis=0)
        both = free & (np.minimum(into, out) > TRACE_KWH)
        if only_first:
            both &= (both.cumsum().reshape(both.shape) == 1) & free.all()
        inward_wins, outward_wins = both & (into * kept >= out), both & (into * kept < out)
        weaker += [outward[:, inward_wins], inward[:, outward_wins]]
        stronger += [inward[:, inward_wins], outward[:, outward_wins]]
        free &= ~both
    return np.concatenate(weaker, axis=None), np.concatenate(stronger, axis=None)


def _spans(site: TradingSite, hours: float) -> Ints:
    """A number for each step, which changes after so many hours and with each series."""
    shape = site.sell_eur_per_kwh.shape
    series, step = np.divmod(np.arange(np.prod(shape)).reshape(shape), shape[-1])
    span = (step * site.step_hours / hours + 1e-9).astype(np.int64)
    return np.asarray(series * (span.max() + 1) + span)


def _surplus(site: TradingSite) -> Floats:
    """Generation less load."""
    return np.broadcast_to(floats(site.generation_kwh) - floats(site.load_kwh), site.sell_eur_per_kwh.shape)


def _buy(site: TradingSite) -> Floats:
    return site.sell_eur_per_kwh if site.buy_eur_per_kwh is None else floats(site.buy_eur_per_kwh)


def _weights(site: TradingSite) -> Floats:
    """How often each step counts."""
    return np.broadcast_to(floats(site.weights)[..., None], site.sell_eur_per_kwh.shape)
