"""Where a year's PV energy goes: to the load, through the battery, to the grid, or nowhere.

`battery_flow` is the battery's rule, and `step_through_year` the balance of one year. The rest makes them quick.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, fields

import numpy as np
from numpy.typing import ArrayLike

from wattwert.arrays import Floats, floats
from wattwert.energy.hourly import DAYS, STEP_HOURS, STEPS_A_DAY

NODE_RATIO = 1.03
"""Years and cases are interpolated between simulations whose generation differs by this factor."""
BATCH, MOST_KEPT = 64, 4096
FIRST_DAYS = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])  # of the months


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
    simulated: dict[bytes, Floats] = field(
        default_factory=dict, repr=False
    )  # by set-up, since a report needs many twice


@dataclass(frozen=True)
class Balance:
    """Yearly sums. Generation = direct + charged + fed in + curtailed; load = direct + discharged + bought.

    The last two are NaN without a price series.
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

    @property
    def self_supplied_kwh(self) -> Floats:
        """The load that is not bought."""
        return self.direct_kwh + self.discharged_kwh


def in_year(values: Floats) -> Floats:
    return floats(values.sum(axis=0).sum(axis=0))


def by_month(values: Floats) -> Floats:
    return floats(np.add.reduceat(values.sum(axis=0), FIRST_DAYS))


def step_through_year(
    profiles: Profiles,
    generation_kwh: Floats,
    load_kwh: Floats,
    cap_kw: Floats,
    battery_kwh: Floats,
    battery_kw: Floats,
    efficiency: Floats,
    inverter_kw: Floats,
    total: Callable[[Floats], Floats] = in_year,
) -> Floats:
    """The fields of Balance (first axis) for each set-up (last axis), step by step. `total` adds the steps up."""
    generation, load = _by_time_of_day(profiles.generation), _by_time_of_day(profiles.load)
    generated_kwh, needed_kwh = total(generation) * generation_kwh, total(load) * load_kwh
    surplus, output_kwh = generation * generation_kwh, generated_kwh
    if np.isfinite(inverter_kw).any():
        output_kwh = total(np.minimum(surplus, inverter_kw * STEP_HOURS, out=surplus))
    surplus -= load * load_kwh
    direct = np.where(load_kwh > 0, output_kwh - total(np.maximum(surplus, 0)), 0.0)
    charged = discharged = np.zeros_like(direct)
    if battery_kwh.any():
        flow = _flow_of_all_days(surplus, battery_kwh, battery_kw * STEP_HOURS, efficiency)
        charged, discharged = total(np.maximum(flow, 0)), -total(np.minimum(flow, 0))
        surplus -= flow
    fed_in = np.clip(surplus, 0, cap_kw * STEP_HOURS)
    curtailed = total(np.maximum(surplus, 0) - fed_in) + (generated_kwh - output_kwh)
    at_negative_price = market = np.full_like(direct, np.nan)
    if profiles.price_eur_per_kwh is not None:
        price = _by_time_of_day(profiles.price_eur_per_kwh)
        at_negative_price, market = total(fed_in * (price < 0)), total(fed_in * price)
    own, bought = [generated_kwh, needed_kwh, direct, charged, discharged], -total(np.minimum(surplus, 0))
    return np.array([*own, total(fed_in), curtailed, bought, at_negative_price, market]) + 0.0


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
) -> Balance:
    """The balance for arguments of any shape, such as years x cases. `efficiency` is for the round trip.

    The battery follows `battery_flow`, and never trades with the grid.
    What the inverter cannot pass counts as curtailed.
    """
    generation, *setup = np.broadcast_arrays(
        *map(
            floats,
            (generation_kwh, load_kwh, feed_in_cap_kw, battery_kwh, battery_kw, efficiency, inverter_kw),
        )
    )
    # Each case needs the two nodes around its generation. Cases that share a node and a set-up share its run.
    node = np.floor(np.log(np.maximum(generation, 1e-9)) / np.log(NODE_RATIO)).ravel()
    wanted = np.column_stack([np.r_[node, node + 1], *(np.tile(values.ravel(), 2) for values in setup)])
    distinct, index = np.unique(wanted, axis=0, return_inverse=True)
    distinct[:, 0] = NODE_RATIO ** distinct[:, 0]
    simulated = _simulated(profiles, distinct)
    below, above = np.split(simulated[:, index.ravel()], 2, axis=1)
    share_of_way = (generation.ravel() - below[0]) / (above[0] - below[0])  # row 0 is the generation
    sums = below + (above - below) * share_of_way
    return Balance(*sums.reshape(len(fields(Balance)), *generation.shape))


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
    """`battery_flow` for steps of the day x days x set-ups.

    A day moves the charge s to clip(s + the day's sum, end if it began empty, end if it began full).
    So all days can run at once, and only that one line has to run from day to day.
    """
    one_way = np.sqrt(efficiency)
    wish = np.clip(surplus, -limit, limit)
    wish = np.minimum(wish * one_way, wish / one_way)
    ends = np.zeros((2, *wish.shape[1:]))
    ends[1] = size
    for step in wish:
        ends += step
        np.clip(ends, 0, size, out=ends)
    charge, daily = np.zeros(wish.shape[1:]), wish.sum(axis=0)
    for day in range(DAYS - 1):
        charge[day + 1] = np.minimum(np.maximum(charge[day] + daily[day], ends[0, day]), ends[1, day])
    for step in wish:
        np.clip(step, -charge, size - charge, out=step)
        charge += step
    return floats(np.maximum(wish / one_way, wish * one_way))


def _by_time_of_day(series: Floats) -> Floats:
    """Steps of the day x days x 1."""
    return np.ascontiguousarray(series.reshape(DAYS, STEPS_A_DAY).T)[:, :, None]
