"""A turbine's correction factor as a function of its site quality, and the review of that quality."""

from dataclasses import replace
from typing import Any

import numpy as np

from wattwert.model.assumptions.claims import correction_of
from wattwert.model.assumptions.earnings import SettledEarnings
from wattwert.model.assumptions.method import Method
from wattwert.model.assumptions.plant_yields import SettledYield
from wattwert.model.energy import UNCHANGED
from wattwert.model.income import site_kwh
from wattwert.model.plants import Plants
from wattwert.model.review import REVIEW_YEARS, SiteReview
from wattwert.project.building.yield_case import yield_factor
from wattwert.project.cases import Cases


def _is_reviewed(cases: Cases) -> bool:
    return cases.project.revenue.site_quality_review and cases.project.valued_on is None


def as_studied(yields: SettledYield, cases: Cases) -> SettledYield:
    """With a review, the first quality is that of the study. The yield's factor and case show only afterwards."""
    if not (_is_reviewed(cases) and (quality := yields.site_quality)):
        return yields
    return replace(
        yields, site_quality=replace(quality, percent_2017=quality.percent_2017 / yield_factor(cases))
    )


def with_correction(plants: Plants, cases: Cases, method: Method[Any], earnings: SettledEarnings) -> Plants:
    under_bill = np.asarray(earnings.flags["eeg_2027_bill"])
    correction = correction_of(cases.tables, earnings.claimants, under_bill, method.settings.tariff_factor)
    if correction is None or not _is_reviewed(cases):
        return replace(plants, correction=correction)
    in_mean_weather = replace(plants, generation=replace(plants.generation, weather=UNCHANGED))
    review = SiteReview(
        correction=correction,
        first_quality_percent=earnings.claimants.claim.site_quality_percent,
        planned_kwh=site_kwh(in_mean_weather)[:REVIEW_YEARS].sum(axis=0) / yield_factor(cases),
        interest_rate=cases["revenue.review_interest"],
    )
    return replace(plants, correction=correction, review=review)
