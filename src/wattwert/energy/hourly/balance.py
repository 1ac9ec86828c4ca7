"""Where a year's PV energy goes: to the load, through the battery, to the grid, or nowhere.

`battery_flow` is the battery's rule, and `step_through_year` the balance of one year. The rest makes them quick.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, fields

import numpy as np
from numpy.typing import ArrayLike

from wattwert.arrays import Floats, floats
from wattwert.energy.hourly import MONTH_DAYS, STEP_HOURS
from wattwert.energy.hourly.car import NO_CAR, Car, charging_of_all_days
from wattwert.energy.hourly.days import by_time_of_day, picked, scaled, within_store

NODE_RATIO = 1.03
"""Years and cases are interpolated between simulations whose generation differs by this factor."""
FADE_RATIO = 0.9
"""And between those whose battery has faded by this factor."""
BATCH, MOST_KEPT = 16, 4096  # a larger batch outgrows the processor's cache
FIRST_DAYS = np.cumsum([0, *MONTH_DAYS[:-1]])  # of the months


def battery_flow(surplus_kwh: Floats, size_kwh: float, limit_kwh: float, efficiency: float) -> Floats:
    """The rule for own use: energy into (+) and out of (-) the battery at its terminals, step by step.

    It takes any surplus and covers any deficit, as far as its power (`limit_kwh` a step) and its charge allow.
    It is empty at first, and loses the same share each way. `_flow_of_all_days` gives the same for many set-ups at once.

    >>> battery_flow(np.array([3.0, 3.0, -1.0, -3.0]), size_kwh=2.7, limit_kwh=2, efficiency=0.81).round(2).tolist()
    [2.0, 1.0, -1.0, -1.43]
    """
    one_way, stored, flow = efficiency**0.5, 0.0, np.zeros(len(surplus_kwh))
    for step, surplus in enumerate(surplus_kwh):
        if surplus > 0:
            flow[step] = min(surplus, limit_kwh, (size_kwh - stored) / one_way)
            stored += flow[step] * one_way
        else:
            flow[step] = -min(-surplus, limit_kwh, stored * one_way)
            stored += flow[step] / one_way
    return flow


@dataclass(frozen=True, eq=False)
class Profiles:
    """By quarter hour: the shares of the year's generation and load, and the exchange price if known."""

    generation: Floats
    load: Floats
    price_eur_per_kwh: Floats | None = None
    steps_at_home: Floats | None = None  # of a car
    simulated: dict[bytes, Floats] = field(default_factory=dict, repr=False)
    """The balances by set-up, since a report needs many twice."""


@dataclass(frozen=True)
class Balance:
    """Yearly sums. Generation = direct + charged + fed in + curtailed; load = direct + discharged + bought.

    The load includes the car. The battery's standby use is a part of what it is charged with, or is taken off what
    it gives out. The two figures at prices are NaN without a price series.
    """

    generation_kwh: Floats
    load_kwh: Floats
    direct_kwh: Floats
    charged_kwh: Floats
    discharged_kwh: Floats
    fed_in_kwh: Floats
    curtailed_kwh: Floats
    bought_kwh: Floats
    fed_in_at_negative_price_kwh: Floats
    market_revenue_eur: Floats
    car_kwh: Floats
    car_bought_kwh: Floats  # the house has the first call on the plant and the battery
    added_load_kwh: Floats  # what the car loses by charging slowly, which it would not do without PV
    peak_kw: Floats  # the highest import, and no sum

    @property
    def self_supplied_kwh(self) -> Floats:
        """The load that is not bought."""
        return self.direct_kwh + self.discharged_kwh

    @property
    def saved_kwh(self) -> Floats:
        """How much less is bought than without the plant."""
        return self.self_supplied_kwh - self.added_load_kwh


def in_year(values: Floats, joined: np.ufunc = np.add) -> Floats:
    return floats(joined.reduce(joined.reduce(values)))


def by_month(values: Floats, joined: np.ufunc = np.add) -> Floats:
    return floats(joined.reduceat(joined.reduce(values), FIRST_DAYS))


def step_through_year(
    profiles: Profiles,
    generation_kwh: Floats,
    load_kwh: Floats,
    cap_kw: Floats,
    battery_kwh: Floats,
    battery_kw: Floats,
    efficiency: Floats,
    inverter_kw: Floats,
    standby_kw: Floats | float = 0.0,
    *of_car: Floats | float,
    total: Callable[..., Floats] = in_year,
) -> Floats:
    """The fields of Balance (first axis) for each set-up (last axis), step by step. `total` adds the steps up.

    The plant serves the house, then the car, then the battery. `of_car` are the fields of `Car`.
    """
    generation, load = by_time_of_day(profiles.generation), by_time_of_day(profiles.load)
    generated_kwh, needed_kwh = total(generation) * generation_kwh, total(load) * load_kwh
    surplus, output_kwh = scaled(generation, generation_kwh), generated_kwh
    if np.isfinite(inverter_kw).any():
        output_kwh = total(np.minimum(surplus, inverter_kw * STEP_HOURS, out=surplus))
    surplus -= load * _shared(load_kwh)
    car, drawn = Car(*map(_shared, of_car)), None
    car_kwh = car_bought = added = charged = discharged = np.zeros_like(generated_kwh)
    if profiles.steps_at_home is not None and np.any(car.daily_kwh):
        # The car comes before the battery and the cap, so set-ups that differ only in those share its charging.
        before = np.column_stack(np.broadcast_arrays(generation_kwh, load_kwh, inverter_kw, *of_car))
        first, each = np.unique(before, axis=0, return_index=True, return_inverse=True)[1:]
        car = Car(*map(_shared, before[first, 3:].T))
        drawn, stored = charging_of_all_days(
            car, by_time_of_day(profiles.steps_at_home), picked(surplus, first)
        )
        lost = (total(drawn) - total(stored) / car.full_power_efficiency) + np.zeros(len(first))
        drawn, added = picked(drawn, each.ravel()), lost[..., each.ravel()]
        car_kwh = car_kwh + total(drawn)
        surplus -= drawn
    needed_kwh, left_kwh = needed_kwh + car_kwh, total(np.maximum(surplus, 0))
    direct = np.where(needed_kwh > 0, output_kwh - left_kwh, 0.0)
    lacking_kwh = -total(np.minimum(surplus, 0))
    if battery_kwh.any():
        surplus -= standby_kw * STEP_HOURS * (battery_kwh > 0)
        surplus -= _flow_of_all_days(surplus, battery_kwh, battery_kw * STEP_HOURS, efficiency)
    exported = np.maximum(surplus, 0)
    imported, fed_in = exported - surplus, np.minimum(exported, cap_kw * STEP_HOURS)
    exported_kwh, bought, fed_in_kwh = total(exported), total(imported), total(fed_in)
    if battery_kwh.any():
        charged, discharged = left_kwh - exported_kwh, lacking_kwh - bought
    if drawn is not None:
        car_bought = total(np.minimum(drawn, imported))
    curtailed = (exported_kwh - fed_in_kwh) + (generated_kwh - output_kwh)
    at_negative_price = market = np.full_like(direct, np.nan)
    if profiles.price_eur_per_kwh is not None:
        price = by_time_of_day(profiles.price_eur_per_kwh)
        at_negative_price, market = total(fed_in * (price < 0)), total(fed_in * price)
    flows = [generated_kwh, needed_kwh, direct, charged, discharged, fed_in_kwh, curtailed, bought]
    peak_kw = total(imported, np.maximum) / STEP_HOURS
    return np.array([*flows, at_negative_price, market, car_kwh, car_bought, added, peak_kw]) + 0.0


def _shared(values: Floats | float) -> Floats:
    """A single entry where all set-ups have the same, which spares work."""
    values = np.atleast_1d(floats(values))
    return values if np.ptp(values) else values[:1]


def energy_balance(
    profiles: Profiles,
    generation_kwh: ArrayLike,
    load_kwh: ArrayLike,
    *,
    feed_in_cap_kw: ArrayLike = np.inf,
    battery_kwh: ArrayLike = 0.0,
    battery_kw: ArrayLike = np.inf,
    efficiency: ArrayLike = 1.0,
    inverter_kw: ArrayLike = np.inf,
    standby_kw: ArrayLike = 0.0,
    capacity_left: ArrayLike = 1.0,
    car: Car = NO_CAR,
) -> Balance:
    """The balance for arguments of any shape, such as years x cases. `efficiency` is for the round trip.

    The battery follows `battery_flow`, and never trades with the grid.
    What the inverter cannot pass counts as curtailed.
    """
    # A faded battery lies between two sizes. One that has not faded is at both.
    fades = np.log(capacity_left) / np.log(FADE_RATIO)
    more, less = FADE_RATIO ** np.floor(fades), FADE_RATIO ** np.ceil(fades)
    plant, rest = (
        (generation_kwh, load_kwh, feed_in_cap_kw),
        (battery_kw, efficiency, inverter_kw, standby_kw, *car),
    )
    size_kwh = np.broadcast_arrays(*map(floats, (battery_kwh, capacity_left, *plant, *rest)))[0]
    sizes = [size_kwh * more, size_kwh * less] if np.any(more > less) else [size_kwh * more]
    both = _between_nodes(profiles, *plant, np.array(sizes), *rest)
    larger, smaller = both[:, 0], both[:, -1]
    share_of_way = (more - floats(capacity_left)) / np.where(more > less, more - less, np.inf)
    return Balance(*(larger + (smaller - larger) * share_of_way))


def _between_nodes(profiles: Profiles, *arguments: ArrayLike) -> Floats:
    """What `step_through_year` gives for its arguments, interpolated in the first: the generation."""
    generation, *setup = np.broadcast_arrays(*map(floats, arguments))
    # Each case needs the two nodes around its generation. Cases that share a node and a set-up share its run.
    node = np.floor(np.log(np.maximum(generation, 1e-9)) / np.log(NODE_RATIO)).ravel()
    wanted = np.column_stack([np.r_[node, node + 1], *(np.tile(values.ravel(), 2) for values in setup)])
    distinct, index = np.unique(wanted, axis=0, return_inverse=True)
    distinct[:, 0] = NODE_RATIO ** distinct[:, 0]
    simulated = _simulated(profiles, distinct)
    below, above = np.split(simulated[:, index.ravel()], 2, axis=1)
    share_of_way = (generation.ravel() - below[0]) / (above[0] - below[0])  # row 0 is the generation
    sums = below + (above - below) * share_of_way
    return floats(sums.reshape(len(fields(Balance)), *generation.shape))


def _simulated(profiles: Profiles, setups: Floats) -> Floats:
    """The fields of Balance (rows) for each row of `setups` (columns)."""
    known = dict(profiles.simulated)
    new = setups[[setup.tobytes() not in known for setup in setups]]
    for batch in (new[start : start + BATCH] for start in range(0, len(new), BATCH)):
        known |= zip(
            (setup.tobytes() for setup in batch), step_through_year(profiles, *batch.T).T, strict=True
        )
    profiles.simulated.clear()
    profiles.simulated.update(known if len(known) <= MOST_KEPT else {})
    return np.column_stack([known[setup.tobytes()] for setup in setups])


def _flow_of_all_days(surplus: Floats, size: Floats, limit: Floats, efficiency: Floats) -> Floats:
    """`battery_flow` for steps of the day x days x set-ups."""
    one_way = np.sqrt(efficiency)
    wish = np.clip(surplus, -limit, limit)
    wish = within_store(np.minimum(wish * one_way, wish / one_way), size)
    return floats(np.maximum(wish / one_way, wish * one_way))
