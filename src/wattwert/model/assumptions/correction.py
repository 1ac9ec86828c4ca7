"""How the rate of turbines with a settled claim would move with their site quality."""

import numpy as np

from wattwert.arrays import Bools, Floats
from wattwert.data import Tables
from wattwert.law.eeg import bill_2027, wind
from wattwert.law.eeg.correction import Correction
from wattwert.law.eeg.rules import period_of, rule
from wattwert.model.assumptions.method import Claimants
from wattwert.units import CT


def correction_of(
    tables: Tables, claimants: Claimants, under_bill: Bools, tariff_factor: float
) -> Correction | None:
    """None where no correction factor follows the quality: for PV, two-stage tariffs and deemed qualities."""
    facts, claim = claimants.facts, claimants.claim
    if np.isnan(claim.correction_factor).any():
        return None
    if wind.site_quality_percent(tables, facts, np.zeros(1, bool))[1].any():
        return None
    by_bill, day = under_bill & claim.auctioned, claim.cohort_day
    act_year = rule(tables, "correction_factor_act", "wind", day)

    def factor_at(point: float) -> Floats:
        quality = np.full(len(day), point)
        by_act = wind.correction_factor(tables, act_year, quality, facts.south_region)
        return (
            np.where(by_bill, bill_2027.wind_factor(tables, facts, day, quality), by_act)
            if by_bill.any()
            else by_act
        )

    points = (
        tables["wind_correction_factors"]["site_quality_percent"].unique().sort().to_numpy().astype(float)
    )
    rows = wind.tariff_rows(tables)
    statutory = CT * rows["initial_ct_per_kwh"].to_numpy()[period_of(rows, facts.commissioned)]
    deduction = wind.deduction_eur_per_kwh(tables, facts)
    return Correction(
        quality_percent=points,
        factors=np.array([factor_at(point) for point in points]),
        reference_eur_per_kwh=np.where(claim.auctioned, facts.award_eur_per_kwh, statutory),
        ceiling_eur_per_kwh=np.where(by_bill, bill_2027.wind_ceiling_eur_per_kwh(tables, day), np.inf),
        deduction_eur_per_kwh=deduction * ~claim.auctioned,
        tariff_factor=tariff_factor,
    )
