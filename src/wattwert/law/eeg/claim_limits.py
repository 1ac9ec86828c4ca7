"""Limits on a claim: the size of a PV plant, and the time that may pass after an award.

`published` is the decimal year in which an award was published. It is endless where the round is not known.
"""

from dataclasses import replace

import numpy as np

from wattwert.arrays import Bools, Floats
from wattwert.data import Tables
from wattwert.law.eeg import bill_2027
from wattwert.law.eeg.calendar import decimal_year
from wattwert.law.eeg.dated_rows import rule
from wattwert.law.eeg.entitlement import TERM_YEARS, Entitlement, LegalFacts, term_start


def is_too_large(tables: Tables, facts: LegalFacts) -> Bools:
    """Until 2003 the EEG left out open fields above 100 kW and all PV above 5 MW (EEG 2000 s.2(2))."""
    field_kw, structure_kw = (
        rule(tables, name, facts.technology, facts.commissioned, otherwise=np.inf)
        for name in ("largest_open_field_kw", "largest_on_structure_kw")
    )
    return facts.kw > np.where(facts.in_open_field, field_kw, structure_kw)


def without_claim(facts: LegalFacts, claim: Entitlement, excluded: Bools) -> Entitlement:
    """An excluded plant has no rate and owes nothing back, and its term ends when it would begin."""
    start = term_start(facts.commissioned)
    return replace(
        claim,
        initial_eur_per_kwh=np.where(excluded, 0.0, claim.initial_eur_per_kwh),
        base_eur_per_kwh=np.where(excluded, 0.0, claim.base_eur_per_kwh),
        initial_end=np.where(excluded, start, claim.initial_end),
        term_end=np.where(excluded, start, claim.term_end),
        auctioned=claim.auctioned & ~excluded,
        two_sided=claim.two_sided & ~excluded,
        base_is_bonus=claim.base_is_bonus & ~excluded,
        correction_factor=np.where(excluded, np.nan, claim.correction_factor),
    )


def cannot_have_award(tables: Tables, facts: LegalFacts) -> Bools:
    """Whether a plant is older than the auctions of its kind, or too small to have bid in them."""
    on_roof, elsewhere = (
        rule(tables, name, facts.technology, facts.commissioned, facts.kw) > 0
        for name in ("no_auction_on_roof", "no_auction")
    )
    return np.where(facts.on_roof & (facts.technology == "pv"), on_roof, elsewhere)


def awardable_share(tables: Tables, facts: LegalFacts, under_bill: Bools) -> Floats:
    """The share of an open field that an award of its round can cover: min(1, limit / size) (s.38a(1))."""
    limit_kw = _of_round_or_bill(tables, "largest_award_kw", facts, under_bill)
    return np.where(facts.in_open_field, np.minimum(limit_kw / facts.kw, 1.0), 1.0)


def latest_term_end(tables: Tables, facts: LegalFacts, published: Floats, under_bill: Bools) -> Floats:
    """A turbine's term starts at most 30 months after its award, or 36 under the bill (s.36i).

    A roof's ends after 252 (s.38g).
    """
    of_turbine = _of_round_or_bill(tables, "award_term_starts_months", facts, under_bill) + 12 * TERM_YEARS
    return published + np.minimum(of_turbine, _months_of_roof_award(tables, facts)) / 12


def has_lapsed(tables: Tables, facts: LegalFacts, published: Floats) -> Bools:
    """Whether a plant came too late for an award that was not extended (ss.36e, 37e). A roof's does not lapse."""
    is_late = (
        decimal_year(facts.commissioned) > published + _of_round(tables, "award_lapses_months", facts) / 12
    )
    return is_late & np.isinf(_months_of_roof_award(tables, facts))


def _of_round(tables: Tables, name: str, facts: LegalFacts) -> Floats:
    return rule(tables, name, facts.technology, facts.auctioned_on, otherwise=np.inf)


def _of_round_or_bill(tables: Tables, name: str, facts: LegalFacts, under_bill: Bools) -> Floats:
    by_bill = rule(tables, f"bill_{name}", facts.technology, np.array([bill_2027.START]), otherwise=np.inf)
    return np.where(under_bill, by_bill, _of_round(tables, name, facts))


def _months_of_roof_award(tables: Tables, facts: LegalFacts) -> Floats:
    return np.where(facts.on_roof, _of_round(tables, "roof_award_ends_months", facts), np.inf)
