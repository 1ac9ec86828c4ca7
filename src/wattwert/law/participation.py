"""The states' acts that give municipalities and residents a part of what turbines and open fields earn.

The table `participation_acts` has them at second hand. An act that goes by the permit or the application is taken
to bind plants that are commissioned `lead_months` after it began.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wattwert.arrays import Bools, Dates, Floats, floats
from wattwert.data import rows
from wattwert.units import CT


@dataclass(frozen=True)
class Participation:
    """What each plant owes in a year. All is zero where no act binds it."""

    eur_per_kwh: Floats
    least_eur_per_kw: Floats
    eur_per_kw: Floats
    eur_per_plant: Floats
    years: Floats
    is_bound: Bools
    is_unknown: Bools  # it is bound, but the table lacks the rate

    def due_eur(
        self, fed_in_kwh: Floats, capacity_kw: Floats, plants: Floats, section_6_eur: Floats
    ) -> Floats:
        """max(rate x kWh, least x kW), less what was paid under section 6 EEG, and any fixed sum on top."""
        by_energy_eur = np.maximum(
            self.eur_per_kwh * fed_in_kwh, self.least_eur_per_kw * capacity_kw * plants
        )
        fixed_eur = (self.eur_per_kw * capacity_kw + self.eur_per_plant) * plants
        return floats(np.maximum(by_energy_eur - section_6_eur, 0) + fixed_eur)


def participation(
    technology: str, state: NDArray[Any], commissioned: Dates, capacity_kw: Floats
) -> Participation:
    """The newest act that binds each turbine or open field. `state` holds codes such as BB."""
    acts = [act for act in rows("participation_acts") if act["technology"] == technology]
    chosen = np.full(np.broadcast_shapes(state.shape, commissioned.shape, capacity_kw.shape), -1)
    for index, act in enumerate(acts):
        first_day = np.datetime64(act["valid_from"]) + np.timedelta64(
            365 * int(act["lead_months"]) // 12, "D"
        )
        chosen[
            (state == act["state"]) & (commissioned >= first_day) & (capacity_kw > float(act["above_kw"]))
        ] = index

    def column(name: str) -> Floats:
        return floats(np.take([*(float(act[name] or "inf") for act in acts), 0.0], chosen))

    return Participation(
        eur_per_kwh=column("ct_per_kwh") * CT,
        least_eur_per_kw=column("least_eur_per_kw"),
        eur_per_kw=column("eur_per_kw"),
        eur_per_plant=column("eur_per_plant"),
        years=column("years"),
        is_bound=chosen >= 0,
        is_unknown=np.array([*(act["status"] == "not_found" for act in acts), False])[chosen],
    )
