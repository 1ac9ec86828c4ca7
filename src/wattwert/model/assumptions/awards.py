"""Each plant's award and its round, from what the user gave or else from the date."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import polars as pl

from wattwert.arrays import Bools, Floats, Ints
from wattwert.data import Tables
from wattwert.law.eeg import auctions, claim_limits
from wattwert.law.eeg.calendar import decimal_year
from wattwert.law.eeg.dated_rows import rule
from wattwert.law.eeg.entitlement import LegalFacts
from wattwert.model.assumptions.method import Flags
from wattwert.model.settings import Settings
from wattwert.units import CT


@dataclass(frozen=True)
class SettledAwards:
    facts: LegalFacts  # with the award and the day of its round
    published: Floats  # as a decimal year; endless unless a number names a known round
    is_assumed: Bools  # neither a bid nor a number shows that the plant has an award
    flags: Flags

    def assumed_from(self, day: np.datetime64, chosen: Bools) -> Self:
        """The chosen plants had no round open to them before this day, so none is assumed for them."""
        is_moved = chosen & self.is_assumed & (self.facts.auctioned_on < day)
        return replace(
            self,
            facts=replace(self.facts, auctioned_on=np.where(is_moved, day, self.facts.auctioned_on)),
            flags=self.flags | {"award_round_missing": self.flags["award_round_missing"] | is_moved},
        )

    def is_from_before(self, day: np.datetime64) -> Bools:
        """Whether a plant has an award of an earlier round, and so stays under that round's act (s.100(1)).

        A bid without its number may be from any round, so it does not count as earlier.
        """
        return np.asarray((np.isfinite(self.published) | self.is_assumed) & (self.facts.auctioned_on < day))


def settle_awards(
    tables: Tables, settings: Settings, facts: LegalFacts, numbers: pl.Series, needed: Bools
) -> SettledAwards:
    """The user's own bid wins over the mean of the round. The round is that of the number, or a lag earlier."""
    rounds = auctions.by_number(tables, facts.technology, numbers)
    has_bid = ~np.isnan(facts.award_eur_per_kwh)
    # No round can lie after commissioning: such a number belongs to a later extension, or is mistyped.
    is_named = rounds.day <= facts.commissioned
    is_known, is_guessed = is_named & ~rounds.is_stand_in, (needed | has_bid) & ~is_named
    at = np.flatnonzero(is_guessed)
    for name, values in vars(_by_lag(tables, settings, facts, at)).items():
        getattr(rounds, name)[at] = values

    has_round = is_named | is_guessed
    mean_eur_per_kwh = np.where(has_round, rounds.eur_per_kwh, np.nan)
    published = np.full(len(has_bid), np.inf)
    days = rounds.day[is_known]
    published[is_known] = (
        decimal_year(days) + rule(tables, "award_published_months", facts.technology, days) / 12
    )
    of_parks = CT * rule(tables, "ground_ceiling_ct", facts.technology, rounds.day, otherwise=np.inf)
    of_parks[facts.on_roof] = np.inf
    return SettledAwards(
        facts=replace(
            facts,
            award_eur_per_kwh=np.where(has_bid, facts.award_eur_per_kwh, mean_eur_per_kwh),
            auctioned_on=rounds.day,
        ),
        published=published,
        is_assumed=is_guessed & ~has_bid,
        flags={
            "award_of_round": is_known & ~has_bid,
            "award_round_missing": has_round & rounds.is_stand_in,
            "award_assumed": is_guessed,
            "award_number_unknown": numbers.is_not_null().to_numpy() & ~is_named,
            "award_recalled": rounds.recalled & has_round & ~has_bid,
            "award_impossible": (has_bid | is_named) & claim_limits.cannot_have_award(tables, facts),
            "award_above_ceiling": auctions.exceeds(
                facts.award_eur_per_kwh, np.minimum(rounds.ceiling_eur_per_kwh, of_parks)
            ),
        },
    )


def _by_lag(tables: Tables, settings: Settings, facts: LegalFacts, at: Ints) -> auctions.Awards:
    days, bids = facts.commissioned[at], facts.award_eur_per_kwh[at]
    if facts.technology == "wind":
        return auctions.by_lag(tables, "wind_onshore", days, settings.wind_award_lag_months, bids)
    lag_months = settings.pv_award_lag_months
    ground, roof = (
        auctions.by_lag(tables, name, days, lag_months, bids) for name in ("pv_ground", "pv_roof")
    )
    # Large roofs bid against open fields until they got auctions of their own.
    first = decimal_year(auctions.rounds(tables, "pv_roof")["day"].to_numpy()[:1])
    return roof.where(facts.on_roof[at] & (first <= decimal_year(days) - lag_months / 12 + 1e-9), ground)
