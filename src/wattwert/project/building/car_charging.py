"""The table [car]: the energy of each trip, and the hours in which it can be charged."""

import numpy as np

from wattwert.arrays import Floats, for_all
from wattwert.energy.hourly import STEP_HOURS
from wattwert.energy.hourly.car import NO_CAR, Car, Hours, stays_in_steps, steps_at_home_of
from wattwert.errors import InputError
from wattwert.language import _
from wattwert.project.cases import Cases
from wattwert.project.schema import Project
from wattwert.project.schema.car_keys import WEEKEND_HOURS_AWAY


def hours_away(project: Project) -> tuple[Hours, Hours] | None:
    """On weekdays and at weekends. None without a car."""
    return (project.car.weekday_hours, WEEKEND_HOURS_AWAY) if project.car else None


def car_of(cases: Cases) -> Car:
    section, hours = cases.project.car, hours_away(cases.project)
    if not (section and hours):
        return NO_CAR
    stays, size_kwh = stays_in_steps(steps_at_home_of(*hours)), cases["car.battery_kwh"]
    daily_kwh = cases["car.km"] * cases["car.kwh_per_100_km"] / 100 * cases["car.home_share"] / len(stays)
    car = Car(
        daily_kwh=daily_kwh,
        spare_kwh=(size_kwh - np.maximum(size_kwh * cases["car.reserve_share"], daily_kwh)) * (daily_kwh > 0),
        most_kw=cases["car.charger_kw"],
        least_kw=np.minimum(cases["car.lowest_kw"], cases["car.charger_kw"]),
        efficiency=cases["car.efficiency"],
        overhead_kw=cases["car.overhead_kw"],
        follows_sun=for_all(section.charging != "at_once"),
    )
    _check_trips(daily_kwh, size_kwh, car.full_step_kwh, stays.min())
    return car


def _check_trips(daily_kwh: Floats, size_kwh: Floats, step_kwh: Floats, shortest_stay: float) -> None:
    if (daily_kwh > size_kwh).any():
        message = _(
            "car.km: a day needs {kwh:,.0f} kWh from home, which is more than the car's battery holds. "
            "Check km, home_share and battery_kwh.",
            kwh=daily_kwh.max(),
        )
        raise InputError(message, "car.km")
    if (daily_kwh > step_kwh * shortest_stay).any():
        message = _(
            "car.km: the charger cannot give a day's {kwh:,.1f} kWh in the car's shortest stay of {hours:g} h. "
            "Check km, home_share, charger_kw and the hours.",
            kwh=daily_kwh.max(),
            hours=shortest_stay * STEP_HOURS,
        )
        raise InputError(message, "car.km")
