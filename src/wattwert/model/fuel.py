"""What fuel and CO₂ add to a useful kWh: price / efficiency, in prices of year 0."""

from dataclasses import dataclass

import numpy as np

from wattwert.arrays import Floats, floats
from wattwert.model.money import grown

KG_PER_TONNE = 1000


@dataclass(frozen=True)
class FuelUse:
    """Prices are per kWh of fuel."""

    efficiency: Floats
    price_eur_per_kwh: Floats
    escalation: Floats
    price_path: dict[int, Floats]  # in place of the escalation: the price in some later years
    co2_kg_per_kwh: Floats
    co2_price_eur_per_t: Floats
    co2_escalation: Floats

    def fuel_eur_per_kwh(self, year: Floats) -> Floats:
        """A price path is linear between its years and flat after the last."""
        if not self.price_path:
            return self.price_eur_per_kwh * grown(self.escalation, year) / self.efficiency
        points = {0: self.price_eur_per_kwh} | dict(sorted(self.price_path.items()))
        weights = (np.interp(year, list(points), only_one) for only_one in np.eye(len(points)))
        price = sum(weight * price for weight, price in zip(weights, points.values(), strict=True))
        return floats(price / self.efficiency)

    def co2_eur_per_kwh(self, year: Floats) -> Floats:
        price_eur_per_kg = self.co2_price_eur_per_t / KG_PER_TONNE * grown(self.co2_escalation, year)
        return self.co2_kg_per_kwh * price_eur_per_kg / self.efficiency
