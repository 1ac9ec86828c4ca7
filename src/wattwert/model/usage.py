"""Stage 2: where one plant's energy goes. It is used on site, fed in, curtailed, or lost at a cap or in a battery."""

from dataclasses import dataclass, replace

import numpy as np

from wattwert.arrays import Floats, PerPlant, by_default
from wattwert.energy.hourly.balance import Balance, Profiles, by_month, energy_balance, step_through_year
from wattwert.energy.hourly.car import NO_CAR, Car, at_once_kwh
from wattwert.finance.shapes import ratio
from wattwert.model.timeline import CalendarSeries, Timeline, by_operating_year, by_period

NONE = CalendarSeries.for_all(0.0)


@dataclass(frozen=True)
class Usage:
    """By period. What is lost is in neither sum, so losses raise the cost of a kWh."""

    own_kwh: Floats
    fed_in_kwh: Floats
    own_share: Floats  # of the output
    balance: Balance | None = None  # by operating year from 1, where quarter hours were simulated
    curtailed_kwh: Floats = by_default(0)


@dataclass(frozen=True)
class Curtailment(PerPlant):
    """What the grid operator turns down of the power that a plant would feed in. Own use goes on."""

    share: CalendarSeries = NONE
    compensated_share: CalendarSeries = NONE  # of the revenue that is lost with it

    def applied_to(self, usage: Usage, timeline: Timeline) -> Usage:
        curtailed_kwh = usage.fed_in_kwh * self.share.over(timeline)
        return replace(usage, fed_in_kwh=usage.fed_in_kwh - curtailed_kwh, curtailed_kwh=curtailed_kwh)


@dataclass(frozen=True)
class UseByShare(PerPlant):
    """A fixed share of the energy is used on site, from a calendar year on. A cap takes only from the rest."""

    share: Floats = by_default(0)
    from_year: Floats = by_default(0)
    capped_share: Floats = by_default(0)  # of the energy, lost at a feed-in cap
    cap_end_year: Floats = by_default(np.inf)  # the first year without it

    def usage(self, generated_kwh: Floats, timeline: Timeline) -> Usage:
        year = timeline.calendar_year[:, None]
        own = self.share * (year >= self.from_year)
        fed_in = np.maximum(1 - own - self.capped_share * (year < self.cap_end_year), 0)
        return Usage(generated_kwh * own, generated_kwh * fed_in, own)


@dataclass(frozen=True)
class UseByLoad(PerPlant):
    """The load on site takes what it can in each quarter hour, directly or through a battery.

    Own use is what the site buys less than without the plant, so what a car loses by charging slowly is not in it.
    """

    profiles: Profiles
    load_kwh: Floats  # without the car
    feed_in_cap_kw: Floats
    feed_in_cap_years: Floats
    battery_kwh: Floats = by_default(0)
    battery_kw: Floats = by_default(0)
    battery_efficiency: Floats = by_default(1)  # of the round trip
    capacity_left: Floats = by_default(1)  # of the battery, by operating year from 1
    inverter_kw: Floats = by_default(np.inf)
    export_kw: Floats = by_default(np.inf)
    battery_standby_kw: Floats = by_default(0)
    car: Car = NO_CAR

    def without_pv_kwh(self) -> Floats:
        """What the site would buy without the plant, as quarter hours x plants."""
        load_kwh, steps = self.profiles.load[:, None] * self.load_kwh, self.profiles.steps_at_home
        return load_kwh if steps is None else load_kwh + at_once_kwh(self.car, steps[:, None])

    def _limit_kw(self, year: Floats | int) -> Floats:
        return np.minimum(
            np.where(year <= self.feed_in_cap_years, self.feed_in_cap_kw, np.inf), self.export_kw
        )

    def usage(self, generated_kwh: Floats, timeline: Timeline) -> Usage:
        """Each operating year is balanced as a whole, and its two periods get its shares."""
        yearly_kwh = by_operating_year(generated_kwh)[1:]
        balance = energy_balance(
            self.profiles,
            yearly_kwh,
            self.load_kwh,
            feed_in_cap_kw=self._limit_kw(timeline.year[1:]),
            battery_kwh=self.battery_kwh,
            capacity_left=self.capacity_left,
            battery_kw=self.battery_kw,
            efficiency=self.battery_efficiency,
            inverter_kw=self.inverter_kw,
            standby_kw=self.battery_standby_kw,
            car=self.car,
        )
        own = by_period(ratio(balance.saved_kwh, yearly_kwh, 0.0))
        fed_in = by_period(ratio(balance.fed_in_kwh, yearly_kwh, 0.0))
        return Usage(generated_kwh * own, generated_kwh * fed_in, ratio(own, own + fed_in, 0.0), balance)

    def first_year_by_month(self, generation_kwh: Floats) -> Balance:
        """Months x plants."""
        battery = (self.battery_kwh * self.capacity_left[0], self.battery_kw, self.battery_efficiency)
        setup = (generation_kwh, self.load_kwh, self._limit_kw(1), *battery, self.inverter_kw)
        return Balance(
            *step_through_year(self.profiles, *setup, self.battery_standby_kw, *self.car, total=by_month)
        )


@dataclass(frozen=True)
class Retrofitted(PerPlant):
    """From a moment on, a running plant serves the load on site, or has a battery.

    usage = as built + (fitted - unfitted), so that a share which the owner knows keeps its level. If that share
    leaves less surplus than the balance has, the battery gains less in proportion.
    """

    as_built: UseByShare | UseByLoad
    unfitted: UseByShare | UseByLoad
    fitted: UseByLoad
    moment: Floats

    def usage(self, generated_kwh: Floats, timeline: Timeline) -> Usage:
        built, before, after = (
            use.usage(generated_kwh, timeline) for use in (self.as_built, self.unfitted, self.fitted)
        )
        later = 1 - timeline.shares_before(self.moment)
        weight = later * np.minimum(ratio(built.fed_in_kwh, before.fed_in_kwh, 1.0), 1)
        own_kwh = built.own_kwh + weight * (after.own_kwh - before.own_kwh)
        fed_in_kwh = built.fed_in_kwh + weight * (after.fed_in_kwh - before.fed_in_kwh)
        balance = after.balance
        if built.balance and after.balance:
            is_fitted = timeline.start + timeline.year[1:] - 0.5 > self.moment
            sums = zip(vars(after.balance).values(), vars(built.balance).values(), strict=True)
            balance = Balance(*(np.where(is_fitted, new, old) for new, old in sums))
        return Usage(own_kwh, fed_in_kwh, ratio(own_kwh, own_kwh + fed_in_kwh, 0.0), balance)
