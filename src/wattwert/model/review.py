"""The review of a turbine's site quality after 5, 10 and 15 years (EEG s.36h(2))."""

from dataclasses import dataclass

import numpy as np

from wattwert.arrays import Floats, floats
from wattwert.law.eeg.correction_factor import Correction
from wattwert.model.money import grown
from wattwert.model.timeline import Timeline, by_period

REVIEW_YEARS = 5
REVIEWS = 3
TOLERANCE_POINTS = 2 + 1e-9  # a quality that moved by no more than 2 is not settled


@dataclass(frozen=True)
class SiteReview:
    """The quality starts as the study gave it, and then moves in proportion to what the site yields."""

    correction: Correction
    first_quality_percent: Floats
    planned_kwh: Floats  # of one turbine in the first five years, as that study has it
    interest_rate: Floats  # on what the operator pays back

    def qualities_percent(self, site_kwh: Floats) -> Floats:
        """The first quality and that of each review, 4 x plants. `site_kwh` is by operating year from 1."""
        found = (
            site_kwh[first : first + REVIEW_YEARS].sum(axis=0) / self.planned_kwh for first in _first_years()
        )
        return floats(self.first_quality_percent * np.array(np.broadcast_arrays(1.0, *found)))

    def values_eur_per_kwh(self, site_kwh: Floats) -> tuple[Floats, Floats]:
        """The applicable value that is paid in each period, and the one that the next review settles."""
        quality = self.qualities_percent(site_kwh)
        paid = np.array([self.correction.value_eur_per_kwh(one) for one in quality])
        is_settled = np.abs(np.diff(quality, axis=0)) > TOLERANCE_POINTS
        due = np.vstack([np.where(is_settled, paid[1:], paid[:-1]), paid[-1:]])
        stage = np.minimum(np.arange(len(site_kwh)) // REVIEW_YEARS, REVIEWS)
        return by_period(paid[stage]), by_period(due[stage])

    def settlement_eur(self, shortfall_eur: Floats, timeline: Timeline) -> Floats:
        """What was paid too little in each operating year from 1 is made good in the year after its review.

        The result is by period. Only what the operator pays back bears interest.
        """
        settled = np.zeros(
            (2 * len(shortfall_eur), *np.broadcast_shapes(shortfall_eur.shape[1:], self.interest_rate.shape))
        )
        for first in _first_years():
            if (reviewed := first + REVIEW_YEARS) < len(shortfall_eur):
                owed = shortfall_eur[first:reviewed]
                with_interest = owed * grown(self.interest_rate, np.arange(REVIEW_YEARS, 0, -1)[:, None])
                total = np.where(owed.sum(axis=0) < 0, with_interest.sum(axis=0), owed.sum(axis=0))
                settled[2 * reviewed] = total * (reviewed < timeline.life_years)
        return floats(settled)


def _first_years() -> range:
    """The index of the first year that each review looks at."""
    return range(0, REVIEWS * REVIEW_YEARS, REVIEW_YEARS)
