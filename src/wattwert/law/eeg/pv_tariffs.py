"""PV: the capacity-weighted mean of the size slices, or an award."""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np
import polars as pl

from wattwert.arrays import Bools, Floats, Ints
from wattwert.data import Tables
from wattwert.law.eeg import continued
from wattwert.law.eeg.dated_rows import period_of, rule
from wattwert.law.eeg.entitlement import MOUNTINGS, Entitlement, LegalFacts, term_end
from wattwert.units import CT

KINDS = ("applicable_value", "fixed_tariff")
FEED_INS = ("partial", "full")
# Which of our mountings a row of the table serves. Later entries are more specific and win.
SERVES = {
    "any": MOUNTINGS,
    "building": ("building", "plug_in", "facade"),
    "ground": ("ground", "ground_conversion", "other"),
    "facade": ("facade",),
    "ground_conversion": ("ground_conversion",),
    "other_structure": ("other",),
}


@dataclass(frozen=True)
class Schedules:
    """Every set of slices in the table. Schedule 0 is the empty one."""

    periods: pl.DataFrame
    index: Ints  # period x mounting x feed-in x kind -> schedule; the last period is "no law"
    up_to_kw: Floats  # slice x schedule
    eur_per_kwh: Floats
    rows: pl.DataFrame  # act, source and status of each slice, by `schedule`


@cache
def schedules(tables: Tables) -> Schedules:
    keys = ["valid_from", "valid_to", "mounting", "feed_in", "kind"]
    rows = (
        continued.pv_tariffs(tables)
        .with_columns(pl.col("up_to_kw").cast(pl.Float64).fill_null(np.inf))
        .sort(*keys, "up_to_kw")
        .with_columns(schedule=pl.struct(keys).rle_id() + 1, slice=pl.int_range(pl.len()).over(keys))
    )
    schedule, position = rows["schedule"].to_numpy(), rows["slice"].to_numpy()
    up_to_kw, eur_per_kwh = np.zeros((2, position.max() + 1, schedule.max() + 1))
    up_to_kw[position, schedule] = rows["up_to_kw"]
    eur_per_kwh[position, schedule] = rows["ct_per_kwh"] * CT

    edges = np.union1d(rows["valid_from"].to_numpy(), rows["valid_to"].to_numpy() + 1)
    index = np.zeros((len(edges), len(MOUNTINGS), 2, 2), np.int64)
    for mounting, served in SERVES.items():
        for row in rows.filter(slice=0, mounting=mounting).iter_rows(named=True):
            first, last = np.searchsorted(
                edges, np.array([row["valid_from"], row["valid_to"]], "M8[D]"), "right"
            )
            feed_in = slice(None) if row["feed_in"] == "any" else FEED_INS.index(row["feed_in"])
            for name in served:
                index[first - 1 : last, MOUNTINGS.index(name), feed_in, KINDS.index(row["kind"])] = row[
                    "schedule"
                ]
    periods = pl.DataFrame({"valid_from": edges[:-1], "valid_to": edges[1:] - 1})
    return Schedules(periods, index, np.maximum.accumulate(up_to_kw), eur_per_kwh, rows)


def schedule_of(tables: Tables, facts: LegalFacts) -> tuple[Ints, Bools]:
    """Each plant's schedule, and whether it is a fixed tariff: it is where the plant may take one."""
    known = schedules(tables)
    period = period_of(known.periods, facts.commissioned)
    at = (period * len(MOUNTINGS) + facts.mounting) * len(FEED_INS) + facts.full_feed_in
    value, tariff = (known.index[..., kind].ravel()[at] for kind in range(len(KINDS)))
    fixed = (tariff > 0) & ((facts.kw <= known.up_to_kw[-1][tariff]) | (value == 0))
    return np.where(fixed, tariff, value), fixed


def slices_kw(kw: Floats, up_to_kw: Floats) -> Floats:
    """How much of each plant falls in each slice (slice x plant); EEG 2004 s.12(2).

    >>> slices_kw(np.array([120.0]), np.array([[30.0], [100.0], [1000.0]])).ravel().tolist()
    [30.0, 70.0, 20.0]
    """
    filled = np.minimum(kw, up_to_kw)
    for upper, lower in pairwise(filled[::-1]):
        upper -= lower
    return filled


def needs_award(tables: Tables, facts: LegalFacts) -> Bools:
    """Open fields from September 2015 to 2016, and from 2017 whatever exceeds the last slice (s.22(3))."""
    known = schedules(tables)
    schedule, _ = schedule_of(tables, facts)
    too_large = facts.kw > known.up_to_kw[-1][schedule]
    by_law = rule(tables, "award_needed_above_last_tier", "pv", facts.commissioned) > 0
    return np.asarray(
        (period_of(known.periods, facts.commissioned) >= 0) & too_large & (by_law | (schedule == 0))
    )


def entitlement(tables: Tables, facts: LegalFacts) -> Entitlement:
    """The rate of PV plants. Before the auctions, capacity above the last slice (10 MW) went unpaid."""
    known = schedules(tables)
    schedule, fixed = schedule_of(tables, facts)
    kw = slices_kw(facts.kw, known.up_to_kw.take(schedule, axis=1))
    paid_kw = np.where(schedule > 0, kw.sum(axis=0), np.nan)
    statutory = np.einsum("ij,ij->j", kw, known.eur_per_kwh.take(schedule, axis=1)) / paid_kw
    roof_share = rule(tables, "roof_paid_share", "pv", facts.commissioned, facts.kw, otherwise=1.0)
    share = np.where(facts.on_roof, roof_share, 1.0) * np.fmin(paid_kw / facts.kw, 1.0)

    auctioned = ~np.isnan(facts.award_eur_per_kwh)
    rate = np.where(auctioned, facts.award_eur_per_kwh, statutory)
    end = term_end(facts.commissioned, auctioned)
    return Entitlement(
        initial_eur_per_kwh=rate,
        base_eur_per_kwh=rate,
        initial_end=end,
        term_end=end,
        fixed=fixed & ~auctioned,
        auctioned=auctioned,
        cohort_day=np.where(auctioned, facts.auctioned_on, facts.commissioned),
        paid_share=np.where(auctioned, 1.0, share),
        two_sided=np.zeros_like(fixed),
        base_is_bonus=np.zeros_like(fixed),
        site_quality_percent=np.full_like(rate, np.nan),
        correction_factor=np.full_like(rate, np.nan),
    )
