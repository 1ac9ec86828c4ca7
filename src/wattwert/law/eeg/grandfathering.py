"""PV plants that were under way when the rates were cut in April 2012 (EEG 2012 s.66(18), (18a), (19)).

A roof qualifies by a grid request before 24 February, and an open field by a plan resolved before 1 March.
No register says which did, so `qualifies` is the user's statement or an assumption.
"""

from dataclasses import replace

import numpy as np

from wattwert.arrays import Bools, Floats
from wattwert.data import Tables
from wattwert.law.eeg.calendar import new_years
from wattwert.law.eeg.dated_rows import rule
from wattwert.law.eeg.entitlement import Entitlement, LegalFacts
from wattwert.units import CT


def is_likely(tables: Tables, facts: LegalFacts) -> Bools:
    """A large park that ran by the end of June cannot have been planned after February."""
    is_large = rule(tables, "grandfathering_assumed", facts.technology, facts.commissioned, facts.kw) > 0
    return is_large & facts.in_open_field


def as_of_january(tables: Tables, facts: LegalFacts, qualifies: Bools) -> LegalFacts:
    """Plants of April to June count as built in January: its rates and own-use bonus, and no unpaid share."""
    year = rule(tables, "grandfathered_rates_year", facts.technology, facts.commissioned) * qualifies
    at, days = np.flatnonzero(year), facts.commissioned.copy()
    days[at] = new_years(year[at].astype(np.int64))
    return replace(facts, commissioned=days)


def conversion_eur_per_kwh(tables: Tables, facts: LegalFacts, qualifies: Bools) -> Floats:
    """From July to September only a field on conversion land can qualify. Zero for every other plant."""
    rate = CT * rule(tables, "grandfathered_conversion_ct", facts.technology, facts.commissioned)
    return rate * (qualifies & facts.in_open_field)


def with_conversion_rate(
    tables: Tables, facts: LegalFacts, claim: Entitlement, qualifies: Bools
) -> Entitlement:
    """Such a field gets one rate on all of its capacity, without the limit of 10 MW."""
    rate = conversion_eur_per_kwh(tables, facts, qualifies & ~claim.auctioned)
    return replace(
        claim,
        initial_eur_per_kwh=np.where(rate > 0, rate, claim.initial_eur_per_kwh),
        base_eur_per_kwh=np.where(rate > 0, rate, claim.base_eur_per_kwh),
        paid_share=np.where(rate > 0, 1.0, claim.paid_share),
    )
