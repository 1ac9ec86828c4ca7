"""What the grid takes from a plant: a cap on its feed-in, and curtailment."""

from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
import polars as pl

from wattwert.arrays import Bools, Floats, for_all
from wattwert.data import Tables
from wattwert.energy import pv
from wattwert.energy.column_arrays import by_vintage, numbers, vintages
from wattwert.law.eeg import bill_2027, feed_in_limits
from wattwert.law.eeg.calendar import YEARS, decimal_year
from wattwert.law.eeg.entitlement import LegalFacts
from wattwert.model.settings import CalibratedSettings
from wattwert.model.timeline import CalendarSeries
from wattwert.model.usage import Curtailment, UseByShare

# Of a technology's generation, what plants from 100 kW feed in. They bear all of the national curtailment.
CURTAILABLE_SHARE = {"pv": 0.45, "wind": 1.0}
TYPICAL_PV_HOURS, DAYLIGHT_HOURS = 1000, 4380


@dataclass(frozen=True)
class FeedInCap:
    """The share of its capacity that each plant may feed in; NaN where it has no cap."""

    share: Floats
    end_year: Floats  # the first calendar year without it
    is_assumed: Bools = field(default_factory=lambda: np.zeros(1, bool))

    @property
    def flags(self) -> dict[str, Bools]:
        return {"feed_in_cap_assumed": self.is_assumed}


NO_CAP = FeedInCap(for_all(np.nan), for_all(np.inf))


def statutory_cap(tables: Tables, settings: CalibratedSettings, facts: LegalFacts) -> FeedInCap:
    """60 % to the end of the year in which the smart meter comes; under the bill, a roof's 50 % for good."""
    share = feed_in_limits.feed_in_cap(tables, facts)
    vintage = np.floor(decimal_year(facts.commissioned))
    end_year = np.maximum(settings.smart_meter_year, vintage) + 1.0
    if (is_new := settings.is_under_bill(facts.commissioned)).any():
        under_bill = is_new & facts.on_roof
        share = np.where(under_bill, bill_2027.feed_in_cap(tables, facts), share)
        end_year = np.where(under_bill, np.inf, end_year)
    return FeedInCap(share, np.where(np.isnan(share), np.inf, end_year))


def cap_in_force(rows: pl.DataFrame, by_law: FeedInCap, applies: Bools) -> FeedInCap:
    """A plant's own cap holds for its life. Without one, that of the law holds where it `applies`."""
    given = numbers(rows, "feed_in_cap")
    is_assumed = np.isnan(given) & applies & ~np.isnan(by_law.share)
    return FeedInCap(
        np.where(is_assumed, by_law.share, given), np.where(is_assumed, by_law.end_year, np.inf), is_assumed
    )


def under_cap(tables: Tables, use: UseByShare, cap: FeedInCap, rows: pl.DataFrame) -> UseByShare:
    """The cap holds at the grid connection, so the plant may make more by the mean load on site in daylight."""
    effective = cap.share + use.share * TYPICAL_PV_HOURS / DAYLIGHT_HOURS
    if not (at := np.flatnonzero(effective < 1)).size:
        return use
    capped, kept = rows[at] if len(rows) > 1 else rows, np.ones(len(effective))
    kept[at] = pv.kept_under_cap(tables, pv.orientation(capped, vintages(capped), tables), effective[at])
    return replace(use, capped_share=1 - kept, cap_end_year=cap.end_year)


def own_shares_at_kinks(cap_share: float) -> Floats:
    """The shares of own use between which the loss of `under_cap` is linear. Its table goes by tenths."""
    kinks = (np.arange(11) - 10 * cap_share % 1) / 10 * DAYLIGHT_HOURS / TYPICAL_PV_HOURS
    return np.unique(np.clip([0, *kinks], 0, 1))


def curtailment(tables: Tables, facts: LegalFacts, given_share: float | None, applies: Bools) -> Curtailment:
    """A given share holds for plants of every size. The recorded one holds for those that redispatch reaches."""
    is_curtailed = applies & (given_share is not None or feed_in_limits.can_be_curtailed(tables, facts))
    share, compensated = _by_year(tables, facts.technology, given_share)
    return Curtailment(
        CalendarSeries(np.column_stack([0 * share, share]), is_curtailed.astype(np.int64)),
        CalendarSeries.for_all(compensated),
    )


@lru_cache(maxsize=16)
def _by_year(tables: Tables, technology: str, given_share: float | None) -> tuple[Floats, Floats]:
    """The curtailed and the compensated share in all YEARS. The last recorded year continues."""
    national = by_vintage(tables["curtailment"], f"{technology}_share", YEARS)
    share = np.minimum(national / CURTAILABLE_SHARE[technology], 0.99)
    share = share if given_share is None else np.full(len(YEARS), given_share)
    return share, feed_in_limits.compensated_share(tables, technology, YEARS, share)
