"""No payment while the exchange price is negative (s.51), and the longer term that makes up for it (s.51a)."""

from dataclasses import dataclass, field
from functools import cache
from typing import Self

import numpy as np
import polars as pl

from wattwert.arrays import Floats, Ints, PerPlant, floats
from wattwert.data import Tables
from wattwert.errors import InputError
from wattwert.language import _
from wattwert.law.eeg.calendar import YEARS, new_years
from wattwert.law.eeg.dated_rows import rule
from wattwert.law.eeg.entitlement import TERM_YEARS, Entitlement
from wattwert.units import HOURS_A_YEAR

FIRST_EXTENDED_COHORT = 2021
QUARTER_HOUR_COHORT = 2025
# s.51a(2): the full-load quarter hours that each month makes up for, January first.
PV_MONTHLY_QUOTAS = np.array([87, 189, 340, 442, 490, 508, 498, 453, 371, 231, 118, 73])


@dataclass(frozen=True)
class Exposure(PerPlant):
    """Which version of s.51 binds each plant, and from which year."""

    cohort: Ints  # the year in which that version began; 0 for exempt plants
    first_year: Ints
    # A column over all YEARS: each year's negative hours and energy as a multiple of the table's.
    growth: Floats = field(default_factory=lambda: np.ones((len(YEARS), 1)))

    @classmethod
    def none(cls) -> Self:
        return cls(np.zeros(1, np.int64), np.zeros(1, np.int64))


def exposure(
    tables: Tables,
    technology: str,
    claim: Entitlement,
    kw: Floats,
    vintage: Ints,
    smart_meter_year: int,
    negative_share: Floats,
) -> Exposure:
    """Small plants are spared to the end of the year in which they get a smart meter.

    `negative_share` is the share of the energy in all negative hours, in all YEARS.
    """
    cohort = rule(tables, "negative_price_cohort", technology, claim.cohort_day, kw).astype(np.int64)
    at_once = rule(tables, "negative_prices_without_smart_meter", technology, claim.cohort_day, kw) > 0
    first_year = np.where(at_once | (cohort == 0), vintage, np.maximum(smart_meter_year, vintage) + 1)
    return Exposure(cohort, first_year, _growth(tables, technology, negative_share)[:, None])


def _growth(tables: Tables, technology: str, negative_share: Floats) -> Floats:
    """After the table, the hours and the long stretches grow in step with the share of the energy."""
    last = (
        tables["negative_prices"].sort("year", "trigger_hours", descending=[True, False]).row(0, named=True)
    )
    is_later, last_share = last["year"] < YEARS, last[f"{technology}_energy_share"]
    if last_share == 0 and negative_share[is_later].any():
        raise InputError(
            _(
                "The outlook has negative prices, but the last year of your table negative_prices has none. Drop one of the two."
            ),
            "data",
        )
    return np.where(is_later, negative_share / (last_share or 1), 1.0)


@cache
def _by_year(tables: Tables, technology: str, cohort: int) -> Floats:
    """Unpaid hours and their share of the energy in all YEARS. Years after the table repeat its last."""
    trigger = rule(tables, f"negative_trigger_hours_{cohort}", technology, new_years(YEARS))
    record = tables["negative_prices"]
    wanted = pl.DataFrame({"year": YEARS, "trigger_hours": trigger.astype(np.int64)})
    found = (
        wanted.with_columns(pl.col("year").clip(upper_bound=record["year"].sort()[-1]))
        .join(record, on=["year", "trigger_hours"], how="left", maintain_order="left")
        .select("hours", f"{technology}_energy_share")
        .fill_null(0)
    )
    return found.to_numpy().astype(float).T


def unpaid_share(tables: Tables, technology: str, plants: Exposure, years: Ints) -> Floats:
    """The share of each year's energy that falls in unpaid hours, years x plants."""
    cohorts, column = np.unique(plants.cohort, return_inverse=True)
    shares = np.column_stack([_by_year(tables, technology, cohort)[1] for cohort in cohorts.tolist()])
    shares = (shares * plants.growth)[years - YEARS[0]]
    return floats(shares.take(column, axis=1) * (years[:, None] >= plants.first_year))


def unpaid_hours(tables: Tables, technology: str, plants: Exposure, vintage: Ints) -> Floats:
    """The unpaid hours of the commissioning year and the next 19."""
    hours, last = np.zeros(len(vintage)), vintage + TERM_YEARS - 1 - YEARS[0]
    spared = np.minimum(plants.first_year - 1 - YEARS[0], last)
    for cohort in np.unique(plants.cohort).tolist():
        so_far = (_by_year(tables, technology, cohort)[0] * plants.growth[:, 0]).cumsum()
        hours = np.where(plants.cohort == cohort, so_far[last] - so_far[spared], hours)
    return hours


def extended_term_end(
    tables: Tables, technology: str, claim: Entitlement, plants: Exposure, vintage: Ints
) -> Floats:
    """Awards from 2021 and all plants from 25 February 2025 get the unpaid hours back, in whole days (s.51a)."""
    is_new = plants.cohort >= QUARTER_HOUR_COHORT
    at = np.flatnonzero(
        (is_new | (claim.auctioned & (plants.cohort >= FIRST_EXTENDED_COHORT))) & ~claim.base_is_bonus
    )
    end, hours = claim.term_end.copy(), unpaid_hours(tables, technology, plants.take(at), vintage[at])
    by_days = end[at] + np.ceil(hours / 24) * 24 / HOURS_A_YEAR
    end[at] = np.where(
        is_new[at] & (technology == "pv") & (hours > 0), _by_monthly_quotas(end[at], hours), by_days
    )
    return end


def _by_monthly_quotas(term_end: Floats, unpaid: Floats) -> Floats:
    """For new PV, half the unpaid quarter hours are used up against monthly quotas instead (s.51a(2)).

    The term then runs to the end of the month in which the last of them is used.
    """
    months, used = np.linspace(0, 1, 13), np.concatenate([[0], np.cumsum(PV_MONTHLY_QUOTAS)])
    year, part = np.divmod(term_end, 1)
    more_years, rest = np.divmod(np.interp(part, months, used) + 0.5 * 4 * unpaid, used[-1])
    return floats(year + more_years + months[np.searchsorted(used, rest - 1e-9)])
