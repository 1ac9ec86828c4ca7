"""A turbine's applicable value as a function of its site quality (s.36h), for the review and for the workbook."""

from dataclasses import dataclass

import numpy as np

from wattwert.arrays import Floats


def corrected(reference_eur_per_kwh: Floats, factor: Floats) -> Floats:
    """The applicable value: the value at the reference site times the factor, rounded half up to 0.01 ct."""
    return np.floor(reference_eur_per_kwh * factor * 1e4 + 0.5 + 1e-7) / 1e4


@dataclass(frozen=True)
class Correction:
    """The factor is linear between its points and flat beyond them."""

    quality_percent: Floats  # the points
    factors: Floats  # points x plants
    reference_eur_per_kwh: Floats  # the award, or the act's value for a turbine that needs none
    ceiling_eur_per_kwh: Floats  # the bill cuts an award to it
    deduction_eur_per_kwh: Floats  # for a small turbine on the fixed tariff
    tariff_factor: float

    def value_eur_per_kwh(self, quality_percent: Floats) -> Floats:
        weights = [np.interp(quality_percent, self.quality_percent, one) for one in np.eye(len(self.factors))]
        factor = (np.array(weights) * self.factors).sum(axis=0)
        value = corrected(np.minimum(self.reference_eur_per_kwh, self.ceiling_eur_per_kwh), factor)
        return (value - self.deduction_eur_per_kwh) * self.tariff_factor
