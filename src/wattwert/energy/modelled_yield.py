"""What a yield model hands to the appraisal."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from wattwert.arrays import Bools, Floats, floats

LARGEST_ONSHORE_KW = 10_000  # a larger entry is a farm
PLAUSIBLE_SITE_QUALITY_PERCENT = (30, 200)


@dataclass(frozen=True)
class SiteQuality:
    """A turbine's yield in percent of what it would make on the reference site of an act."""

    percent_2000: Floats  # the EEG 2000 to 2014
    percent_2017: Floats  # the auctions


@dataclass(frozen=True)
class Yield:
    """One entry per plant."""

    hours: Floats  # kWh per kW in a full year of mean weather, when new and before curtailment
    ageing: Floats | float  # loss per year of age, compounding
    flags: dict[str, Bools]
    hardware: dict[str, Floats]  # the angles, tower or rotor that were used, by their column's name
    site_quality: SiteQuality | None = None


def five_year_share(ageing: ArrayLike) -> Floats:
    """The mean yield of the first five years over that of the first. The law's site quality rests on it."""
    return floats(np.mean([(1 - floats(ageing)) ** age for age in range(5)], axis=0))
