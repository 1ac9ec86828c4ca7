"""What the grid may do to a plant's feed-in: cap it, or curtail it against compensation."""

import numpy as np

from wattwert.arrays import Bools, Floats, Ints
from wattwert.data import Tables
from wattwert.law.eeg.calendar import new_years
from wattwert.law.eeg.dated_rows import rule
from wattwert.law.eeg.entitlement import LegalFacts

FULLY_PAID_BEYOND = 0.01  # of a year's revenue


def feed_in_cap(tables: Tables, facts: LegalFacts) -> Floats:
    """The share of its capacity that a small new plant may feed in until it has a smart meter (s.9(2)).

    Plug-in sets are exempt. NaN where there is no cap.
    """
    cap = rule(tables, "feed_in_cap", facts.technology, facts.commissioned, facts.kw, otherwise=np.nan)
    return np.where(facts.is_plug_in, np.nan, cap)


def can_be_curtailed(tables: Tables, facts: LegalFacts) -> Bools:
    """Redispatch reaches plants from 100 kW (EnWG s.13a(1))."""
    return rule(tables, "curtailable", facts.technology, facts.commissioned, facts.kw) > 0


def compensated_share(tables: Tables, technology: str, years: Ints, curtailed_share: Floats) -> Floats:
    """The share of the lost revenue that the grid operator pays in each year.

    From 2012 to 2020 it was 95 % of a loss up to 1 % of the year's revenue, and all of the rest (EEG 2012 s.12).
    """
    first_share = rule(tables, "curtailment_compensation", technology, new_years(years))
    loss = curtailed_share / (1 - curtailed_share)
    in_first_part = FULLY_PAID_BEYOND / np.maximum(loss, FULLY_PAID_BEYOND)
    return np.where(first_share > 0, 1 - (1 - first_share) * in_first_part, 0.0)
