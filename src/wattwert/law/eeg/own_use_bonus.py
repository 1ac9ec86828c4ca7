"""The bonus that roofs of 2009 to March 2012 get for power used on site (EEG 2009 s.33(2)).

Its rates are in the table `pv_self_consumption`. It comes on top of the retail price that the owner saves.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from wattwert.arrays import Bools, Floats, PerPlant
from wattwert.data import Tables
from wattwert.law.eeg.entitlement import LegalFacts
from wattwert.law.eeg.pv_tariffs import slices_kw
from wattwert.units import CT

FIRST_TIER = 0.3


@dataclass(frozen=True)
class OwnUseBonus(PerPlant):
    """The rate for own use up to 30 % of the output, and the rate for the rest. They differ from July 2010."""

    first_tier_eur_per_kwh: Floats
    second_tier_eur_per_kwh: Floats

    def eur_per_kwh(self, own_share: Floats) -> Floats:
        """The mean bonus on a kWh used on site, where `own_share` of the output is used there.

        >>> OwnUseBonus(np.array([0.1]), np.array([0.2])).eur_per_kwh(np.array([0.6])).round(9).tolist()
        [0.15]
        """
        in_first_tier = FIRST_TIER / np.maximum(own_share, FIRST_TIER)
        return (
            in_first_tier * self.first_tier_eur_per_kwh + (1 - in_first_tier) * self.second_tier_eur_per_kwh
        )


def own_use_bonus(tables: Tables, facts: LegalFacts, uses_own_power: Bools) -> OwnUseBonus:
    """The size slices are weighted as for the tariff. A plant larger than the last slice gets nothing."""
    rates = np.zeros((2, len(facts.kw)))
    roofs = np.flatnonzero(uses_own_power & facts.on_roof)
    day, kw = facts.commissioned[roofs], facts.kw[roofs]
    for first, last, up_to_kw, ct_per_kwh in _periods(tables) if facts.technology == "pv" else ():
        at = roofs[(day >= first) & (day <= last) & (kw <= up_to_kw[-1])]
        rates[:, at] = CT * ct_per_kwh @ (slices_kw(facts.kw[at], up_to_kw[:, None]) / facts.kw[at])
    return OwnUseBonus(*rates)


@cache
def _periods(tables: Tables) -> list[tuple[np.datetime64, np.datetime64, Floats, Floats]]:
    """Each period's first and last day, its slices' limits, and the two tiers' rates for those slices."""
    rates = ("ct_per_kwh_first_30_percent", "ct_per_kwh_above_30_percent")
    return [
        (
            np.datetime64(first),
            np.datetime64(last),
            rows["up_to_kw"].to_numpy(),
            rows.select(rates).to_numpy().T,
        )
        for (first, last), rows in tables["pv_self_consumption"]
        .sort("up_to_kw")
        .group_by("valid_from", "valid_to")
    ]
