"""An electric car at home: when it is plugged in, and what it draws by the plain rule.

Without PV it charges at full power as soon as it comes home, until the next trip is covered. Surplus lets it get
ahead of that plan, and it then skips as much of the plan as it is ahead. So it is never behind, and no trip lacks energy.
"""

from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from wattwert.arrays import Bools, Floats, floats
from wattwert.energy.hourly import DAYS, STEP_HOURS, STEPS, STEPS_A_DAY
from wattwert.energy.hourly.days import by_time_of_day, within_store
from wattwert.energy.hourly.load import CALENDAR_YEAR
from wattwert.files.german_time import GERMANY

Hours = tuple[float, float]
"""When the car leaves and when it returns, by the local clock. It may return on the next day."""
SATURDAY = 5


class Car(NamedTuple):
    """Its fields may be arrays, with an entry for each case. Stored = efficiency x drawn - overhead x hours."""

    daily_kwh: Floats | float = 0.0  # that its battery needs for each trip
    spare_kwh: Floats | float = 0.0  # how far it can charge ahead
    most_kw: Floats | float = 1.0
    least_kw: Floats | float = 0.0
    efficiency: Floats | float = 1.0
    overhead_kw: Floats | float = 0.0
    follows_sun: Floats | float = 0.0  # 1 or 0

    def stored_kwh(self, drawn_kwh: Floats | float) -> Floats:
        """Of a whole step of charging."""
        return floats(self.efficiency * drawn_kwh - self.overhead_kw * STEP_HOURS)

    @property
    def full_step_kwh(self) -> Floats:
        return self.stored_kwh(self.most_kw * STEP_HOURS)

    @property
    def full_power_efficiency(self) -> Floats:
        return self.full_step_kwh / (self.most_kw * STEP_HOURS)


NO_CAR = Car()


@lru_cache(maxsize=8)
def steps_at_home_of(weekdays: Hours, weekends: Hours) -> Floats:
    """For each quarter hour, how many have passed since the car came home. Infinite while it is away."""
    is_away, first_noon = np.zeros(STEPS, bool), datetime(CALENDAR_YEAR, 1, 1, 12, tzinfo=GERMANY)
    for day in range(DAYS):
        noon = first_noon + timedelta(days=day)
        leaves, returns = weekdays if noon.weekday() < SATURDAY else weekends
        start = day * STEPS_A_DAY + round((leaves - bool(noon.dst())) / STEP_HOURS)
        steps = max(round((returns - leaves) % 24 / STEP_HOURS), 1)
        is_away[(start + np.arange(steps)) % STEPS] = True
    steps_of_two_years = np.arange(2 * STEPS)
    last_away = np.maximum.accumulate(steps_of_two_years * np.tile(is_away, 2))
    return np.where(is_away, np.inf, (steps_of_two_years - last_away - 1)[STEPS:])


def is_plugged_in(steps_at_home: Floats) -> Bools:
    return np.isfinite(steps_at_home)


def is_leaving(steps_at_home: Floats) -> Bools:
    """The first step of each trip."""
    return ~is_plugged_in(steps_at_home) & np.roll(is_plugged_in(steps_at_home), 1)


def stays_in_steps(steps_at_home: Floats) -> Floats:
    """The length of the stay before each trip."""
    return np.roll(steps_at_home, 1)[is_leaving(steps_at_home)] + 1


def due_kwh(car: Car, steps_at_home: Floats) -> Floats:
    """What a trip takes from its battery, in the step in which it leaves."""
    return floats(car.daily_kwh * is_leaving(steps_at_home))


def at_once_kwh(car: Car, steps_at_home: Floats) -> Floats:
    """What it draws without PV."""
    return _planned_kwh(car, steps_at_home) / car.full_power_efficiency


def _planned_kwh(car: Car, steps_at_home: Floats) -> Floats:
    return floats(np.clip(car.daily_kwh - steps_at_home * car.full_step_kwh, 0, car.full_step_kwh))


def drawn_kwh(car: Car, steps_at_home: Floats, surplus_kwh: Floats) -> Floats:
    """What one car draws in each quarter hour of the year."""
    return charging_of_all_days(car, by_time_of_day(steps_at_home), by_time_of_day(surplus_kwh))[0].T.ravel()


def charging_of_all_days(car: Car, steps_at_home: Floats, surplus_kwh: Floats) -> tuple[Floats, Floats]:
    """The kWh that it draws and those that it stores, for steps of the day x days x set-ups.

    It takes the surplus from its lowest power on. Where it needs less, it stops early in the step. Where it needs
    more, it spends a part of the step at full power.
    """
    planned, most = _planned_kwh(car, steps_at_home), car.most_kw * STEP_HOURS
    if not np.any(car.follows_sun):
        return planned / car.full_power_efficiency, planned
    least = np.where(car.follows_sun, car.least_kw * STEP_HOURS, np.inf)
    offered = np.minimum(surplus_kwh, most) * ((surplus_kwh >= least) & is_plugged_in(steps_at_home))
    of_sun = np.maximum(car.stored_kwh(offered), 0)
    stored = planned + within_store(of_sun - planned, floats(car.spare_kwh), is_cyclic=True)
    tiny = np.finfo(float).eps
    at_full_power = np.maximum(stored - of_sun, 0) / np.maximum(car.full_step_kwh - of_sun, tiny)
    in_sun = np.minimum(stored / np.maximum(of_sun, tiny), 1 - at_full_power)
    return offered * in_sun + most * at_full_power, stored
