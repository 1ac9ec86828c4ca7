"""The government's EEG 2027 bill of 29 July 2026. It is not law and applies only when asked for."""

from dataclasses import replace

import numpy as np

from wattwert.arrays import Bools, Dates, Floats, floats
from wattwert.data import Tables
from wattwert.law.eeg import wind_tariffs
from wattwert.law.eeg.calendar import decimal_year
from wattwert.law.eeg.correction_factor import corrected
from wattwert.law.eeg.dated_rows import rule
from wattwert.law.eeg.entitlement import WIND_REGIONS, Entitlement, LegalFacts, term_end
from wattwert.units import CT

START = np.datetime64("2027-01-01")
FIRST_YEAR = 2027
FIRST_DEGRESSION = FIRST_YEAR + 7 / 12  # 1 August 2027


def feed_in_cap(tables: Tables, facts: LegalFacts) -> Floats:
    """The share of its capacity that a new roof plant may feed in; NaN where there is no limit."""
    cap = rule(
        tables,
        "bill_roof_feed_in_cap",
        facts.technology,
        np.maximum(facts.commissioned, START),
        facts.kw,
        np.nan,
    )
    return np.where(facts.is_plug_in, np.nan, cap)


def amended(tables: Tables, facts: LegalFacts, current: Entitlement, affected: Bools) -> Entitlement:
    """Replace the entitlement of the affected plants. One built before 2027 gets the bill's first terms."""
    days = np.maximum(current.cohort_day, START)
    proposed = replace(
        (_pv if facts.technology == "pv" else _wind)(tables, facts, current, days),
        cohort_day=days,
        paid_share=np.where(current.auctioned, current.paid_share, 1.0),
        by_bill=affected,
        two_sided=rule(tables, "bill_two_sided", facts.technology, days, facts.kw) > 0,
    )
    return Entitlement(
        **{name: np.where(affected, new, getattr(current, name)) for name, new in vars(proposed).items()}
    )


def _pv(tables: Tables, facts: LegalFacts, current: Entitlement, days: Dates) -> Entitlement:
    """One value for all. A plant too small for the premium takes the transitional tariff, then the bonus."""

    def term(name: str) -> Floats:
        return rule(tables, f"bill_{name}", "pv", days, facts.kw)

    steps = np.maximum(np.floor(2 * (decimal_year(days) - FIRST_DEGRESSION) + 1e-9) + 1, 0)
    statutory = np.round(term("value_ct") * (1 - term("half_yearly_degression")) ** steps, 2) * CT
    award = np.minimum(
        facts.award_eur_per_kwh, np.where(facts.on_roof, ceiling_eur_per_kwh(tables, facts, days), np.inf)
    )
    value = np.where(current.auctioned, award, statutory)

    small = (term("premium") == 0) & ~current.auctioned
    in_transition = facts.kw < term("transition_below_kw")
    switch = decimal_year(facts.commissioned) + in_transition * term("transition_months") / 12
    end = term_end(facts.commissioned, current.auctioned)
    return replace(
        current,
        initial_eur_per_kwh=np.where(
            small, in_transition * (value - term("transition_deduction_ct") * CT), value
        ),
        base_eur_per_kwh=np.where(small, term("direct_sale_bonus_ct") * CT, value),
        initial_end=np.where(small, switch, end),
        term_end=np.where(small, switch + term("direct_sale_bonus_months") / 12, end),
        fixed=small,
        base_is_bonus=small,
    )


def wind_factor(tables: Tables, facts: LegalFacts, days: Dates, quality_percent: Floats) -> Floats:
    """The factor of s.36h. The south counts a quality down to 50 % and other regions to 60 %, where the table ends.

    The coast and the middle north have higher floors, which go by the day of the round.
    """
    coast, middle_north, south, _other = (facts.wind_region == at for at in range(len(WIND_REGIONS)))
    floor = coast * rule(tables, "bill_lowest_quality_coast_percent", "wind", days)
    floor += middle_north * rule(tables, "bill_lowest_quality_middle_percent", "wind", days)
    quality = np.maximum(quality_percent, floor)
    return wind_tariffs.correction_factor(tables, np.full(len(days), 2027.0), quality, south)


def ceiling_eur_per_kwh(tables: Tables, facts: LegalFacts, days: Dates) -> Floats:
    """The highest bid of a round on these days.

    That of turbines and of roofs falls each year from 2028 (ss.36b, 38e). That of other PV is 108 % of the last
    rounds' highest awards, within a limit (s.37b). Those awards are assumed, so no bid is cut to this ceiling.
    """

    def term(name: str) -> Floats:
        return rule(tables, f"bill_{name}", facts.technology, days)

    left = (1 - term("ceiling_degression")) ** np.floor(decimal_year(days) - FIRST_YEAR)
    if facts.technology == "wind":
        return floats(CT * np.round(term("ceiling_ct") * left, 2))
    of_parks = np.minimum(
        term("ground_ceiling_factor") * term("ground_top_award_ct"), term("ground_ceiling_ct")
    )
    return floats(CT * np.round(np.where(facts.on_roof, term("roof_ceiling_ct") * left, of_parks), 2))


def needs_award(tables: Tables, facts: LegalFacts) -> Bools:
    """A roof does above 750 kW (s.22(3))."""
    days = np.maximum(facts.commissioned, START)
    return facts.on_roof & (rule(tables, "bill_roof_award_needed", facts.technology, days, facts.kw) > 0)


def _wind(tables: Tables, facts: LegalFacts, current: Entitlement, days: Dates) -> Entitlement:
    factor = wind_factor(tables, facts, days, facts.site_quality_percent_2017)
    award = np.minimum(facts.award_eur_per_kwh, ceiling_eur_per_kwh(tables, facts, days))
    value = corrected(award, factor)
    return replace(
        current,
        initial_eur_per_kwh=np.where(current.auctioned, value, current.initial_eur_per_kwh),
        base_eur_per_kwh=np.where(current.auctioned, value, current.base_eur_per_kwh),
        correction_factor=np.where(current.auctioned, factor, current.correction_factor),
    )
