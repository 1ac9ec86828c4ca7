"""The rates that every kind of payment gives."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Protocol

import numpy as np

from wattwert.arrays import Floats, by_default, for_all
from wattwert.model.timeline import Timeline
from wattwert.model.usage import Usage


@dataclass(frozen=True)
class Rates:
    """In nominal money, periods x plants. Some acts pay only a share of the energy; that is a "paid" kWh."""

    support_eur_per_kwh: Floats = by_default(0)  # tariff or premium on a paid kWh
    sales_eur_per_kwh: Floats = by_default(0)  # what the buyer gives for a paid kWh
    unpaid_eur_per_kwh: Floats = by_default(0)  # and for any other kWh fed in
    resale_eur_per_kwh: Floats = by_default(0)  # what a tariff's kWh fetches the grid operator
    unpaid_share: Floats = by_default(0)  # of the energy; own use counts towards it
    own_use_bonus_eur_per_kwh: Floats = by_default(0)
    own_use_levy_eur_per_kwh: Floats = by_default(0)
    supported_share: Floats = by_default(0)  # of the paid kWh, those that draw support or pay back

    # What steers a battery: the support on one more kWh at a price that is not negative, and who bears that price.
    premium_eur_per_kwh: Floats = by_default(0)  # a payback is negative
    tariff_share: Floats = by_default(0)  # of the feed-in, on a fixed tariff
    agreed_share: Floats = by_default(0)  # of the feed-in, at an agreed price
    agreed_eur_per_kwh: Floats = by_default(0)  # that share times that price


class Payment(Protocol):
    def rates(self, timeline: Timeline, usage: Usage) -> Rates: ...


def in_sequence(phases: Sequence[tuple[Floats, Rates]], timeline: Timeline) -> Rates:
    """The rates of phases that follow one another, each given with the moment at which it ends.

    A period in which a phase ends takes the mean of the rates, weighted by the time that each holds.
    """
    mean, passed = {rate.name: for_all(0) for rate in fields(Rates)}, for_all(0)
    for end, rates in phases:
        share = np.maximum(timeline.shares_before(end) - passed, 0)
        passed = passed + share
        for name, rate in vars(rates).items():
            if rate.any():
                mean[name] = mean[name] + share * rate
    return Rates(**mean)
