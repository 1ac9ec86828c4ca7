"""What the law needs to know of a plant, and what it then grants."""

from dataclasses import dataclass, field

import numpy as np

from wattwert.arrays import Bools, Dates, Floats, Ints, PerPlant
from wattwert.law.eeg.calendar import decimal_year, last_days_before

FIRST_LAW_DAY = np.datetime64("1991-01-01")
EEG_START = 2000.25
TERM_YEARS = 20
MOUNTINGS = ("building", "ground", "plug_in", "other", "facade", "ground_conversion")
WIND_REGIONS = ("coast", "middle_north", "south", "other")  # annex 4 of the EEG 2027 bill


@dataclass(frozen=True)
class LegalFacts(PerPlant):
    """What the EEG asks about plants of one technology."""

    technology: str
    commissioned: Dates
    kw: Floats  # of the whole EEG plant
    mounting: Ints  # index into MOUNTINGS
    full_feed_in: Bools
    south_region: Bools  # of today's act
    wind_region: Ints  # index into WIND_REGIONS
    site_quality_percent_2000: Floats  # against the reference site of the EEG 2000 to 2014
    site_quality_percent_2017: Floats  # against that of the auctions
    award_eur_per_kwh: Floats  # NaN where none is known
    auctioned_on: Dates  # NaT where not known

    @property
    def on_roof(self) -> Bools:
        roofs = [mounting in ("building", "plug_in", "facade") for mounting in MOUNTINGS]
        return np.array(roofs)[self.mounting]

    @property
    def is_plug_in(self) -> Bools:
        return np.equal(self.mounting, MOUNTINGS.index("plug_in"))

    @property
    def in_open_field(self) -> Bools:
        """Neither on a building nor on another structure, such as a landfill (s.3 no. 22)."""
        fields = [mounting in ("ground", "ground_conversion") for mounting in MOUNTINGS]
        return np.array(fields)[self.mounting]


@dataclass(frozen=True)
class Entitlement(PerPlant):
    """The initial rate until `initial_end`, then the base rate until `term_end` (decimal years).

    The rates are fixed tariffs where `fixed`, and applicable values (anzulegende Werte) elsewhere.
    """

    initial_eur_per_kwh: Floats  # NaN where the tables do not cover the plant
    base_eur_per_kwh: Floats
    initial_end: Floats
    term_end: Floats
    fixed: Bools
    auctioned: Bools
    cohort_day: Dates  # the auction if there was one, else commissioning: it selects the act
    paid_share: Floats  # of the energy generated
    two_sided: Bools  # pays back what the market gives above the value
    base_is_bonus: Bools  # the base rate comes on top of the market value
    site_quality_percent: Floats  # the one that set a turbine's rates; NaN for PV
    correction_factor: Floats  # of s.36h; NaN where none applies
    by_bill: Bools = field(default_factory=lambda: np.zeros(1, bool))  # the EEG 2027 bill set these terms

    @property
    def last_day(self) -> Dates:
        """Of the term, before any extension for negative prices. Without a claim, it is over before it begins."""
        return last_days_before(self.term_end)


def term_start(commissioned: Dates) -> Floats:
    """A plant from before the EEG is paid under it from April 2000."""
    return np.maximum(decimal_year(commissioned), EEG_START)


def term_end(commissioned: Dates, auctioned: Bools) -> Floats:
    """Exactly 20 years for an award, else 20 calendar years after the first (EEG 2017 s.25).

    Plants older than the EEG count as built in 2000 (EEG 2000 s.9(1)).
    """
    start = decimal_year(commissioned)
    return np.where(auctioned, start, np.floor(np.maximum(start, EEG_START)) + 1) + TERM_YEARS
