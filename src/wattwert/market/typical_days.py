"""Typical days of price, PV and wind, and their shaping to a year's base price and market values.

Each month's real days fall into thirds by sun, and each of these into thirds by wind. A typical day is the mean
of one such group, so there are 108. Means hide most negative hours: take their share from the outlook.
"""

from dataclasses import dataclass, replace
from functools import cache
from typing import Self

import numpy as np
import polars as pl

from wattwert.arrays import Floats, Ints, floats
from wattwert.data import BUNDLED

HOURS = 24
KWH_PER_MWH = 1000


@dataclass(frozen=True)
class TypicalDays:
    """Days x 24 hours of Central European standard time, in the order of the months."""

    month: Ints  # 1 to 12, for each day
    weight_days: Floats  # how many days of a year each stands for; 365 in all
    price_eur_per_kwh: Floats
    pv: Floats  # the hour's share of Germany's yearly output; times the weights, they add up to 1
    wind: Floats

    @classmethod
    def from_table(cls, table: pl.DataFrame) -> Self:
        """From rows like those of the table `typical_days`, whose outputs are multiples of the year's mean."""
        month, weight, price, pv, wind = (
            table[column].to_numpy().reshape(-1, HOURS)
            for column in ("month", "weight_days", "price_eur_per_mwh", "pv", "wind")
        )
        pv, wind = (output / (output * weight).sum() for output in (pv, wind))
        return cls(month[:, 0], weight[:, 0], price / KWH_PER_MWH, pv, wind)

    def output(self, technology: str) -> Floats:
        return self.pv if technology == "pv" else self.wind

    def shaped(
        self,
        base_eur_per_kwh: float,
        pv_eur_per_kwh: float,
        wind_eur_per_kwh: float,
        spread_factor: float = 1.0,
    ) -> Self:
        """The same days with this mean price and these market values.

        price = spread_factor x price + a + b x PV + c x wind, where a, b and c follow from the three means.
        """
        flat = np.full_like(self.pv, 1 / (HOURS * self.weight_days.sum()))
        shapes = np.stack([flat, self.pv, self.wind])
        weights = (shapes * self.weight_days[:, None]).reshape(3, -1)
        price = spread_factor * self.price_eur_per_kwh
        lacking = np.array([base_eur_per_kwh, pv_eur_per_kwh, wind_eur_per_kwh]) - weights @ price.ravel()
        multiples = np.linalg.solve(weights @ shapes.reshape(3, -1).T, lacking)
        return replace(self, price_eur_per_kwh=floats(price + np.tensordot(multiples, shapes, 1)))


@cache
def typical_days() -> TypicalDays:
    """Those of 2023 to 2025, from SMARD's series by scripts/typical_days.py."""
    return TypicalDays.from_table(BUNDLED["typical_days"])
