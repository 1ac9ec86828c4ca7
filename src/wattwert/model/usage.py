"""Stage 2: where one plant's energy goes. It is used on site, fed in, or lost in a battery or at a cap."""

from dataclasses import dataclass, field

import numpy as np

from wattwert.arrays import Floats, PerPlant, for_all
from wattwert.energy.hourly.balance import Balance, Profiles, energy_balance
from wattwert.finance.shapes import ratio
from wattwert.model.timeline import Timeline, by_operating_year, by_period


@dataclass(frozen=True)
class Usage:
    """By period. What is lost is in neither sum, so losses raise the cost of a kWh."""

    own_kwh: Floats
    fed_in_kwh: Floats
    own_share: Floats  # own / (own + fed in)
    balance: Balance | None = None  # by operating year from 1, where quarter hours were simulated


@dataclass(frozen=True)
class UseByShare(PerPlant):
    """A fixed share of the energy is used on site, from a calendar year on."""

    share: Floats = field(default_factory=lambda: for_all(0))
    from_year: Floats = field(default_factory=lambda: for_all(0))

    def usage(self, generated_kwh: Floats, timeline: Timeline) -> Usage:
        share = self.share * (timeline.calendar_year[:, None] >= self.from_year)
        own_kwh = generated_kwh * share
        return Usage(own_kwh, generated_kwh - own_kwh, share)


@dataclass(frozen=True)
class UseByLoad(PerPlant):
    """The load on site takes what it can in each quarter hour, directly or through a battery."""

    profiles: Profiles
    load_kwh: Floats
    feed_in_cap_kw: Floats
    feed_in_cap_years: Floats
    battery_kwh: Floats
    battery_kw: Floats
    battery_efficiency: Floats  # of the round trip

    def usage(self, generated_kwh: Floats, timeline: Timeline) -> Usage:
        """Each operating year is balanced as a whole, and its two periods get its shares."""
        yearly_kwh = by_operating_year(generated_kwh)[1:]
        balance = energy_balance(
            self.profiles,
            yearly_kwh,
            self.load_kwh,
            feed_in_cap_kw=np.where(timeline.year[1:] <= self.feed_in_cap_years, self.feed_in_cap_kw, np.inf),
            battery_kwh=self.battery_kwh,
            battery_kw=self.battery_kw,
            efficiency=self.battery_efficiency,
        )
        own = by_period(ratio(balance.self_supplied_kwh, yearly_kwh, 0.0))
        fed_in = by_period(ratio(balance.fed_in_kwh, yearly_kwh, 0.0))
        return Usage(generated_kwh * own, generated_kwh * fed_in, ratio(own, own + fed_in, 0.0), balance)
