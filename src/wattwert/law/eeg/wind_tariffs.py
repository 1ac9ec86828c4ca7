"""Onshore wind: an initial and a base rate until 2018, then an award times a correction factor."""

from functools import cache

import numpy as np
import polars as pl

from wattwert.arrays import Bools, Dates, Floats, Ints
from wattwert.data import Tables
from wattwert.law.eeg import continued
from wattwert.law.eeg.calendar import decimal_year
from wattwert.law.eeg.correction_factor import corrected
from wattwert.law.eeg.dated_rows import period_of, rule
from wattwert.law.eeg.entitlement import EEG_START, Entitlement, LegalFacts, term_end, term_start
from wattwert.units import CT

LEAST_INITIAL_MONTHS = 60
LEAST_INITIAL_MONTHS_OF_OLD_PLANTS = 48


@cache
def tariff_rows(tables: Tables, date_basis: str = "commissioning") -> pl.DataFrame:
    return continued.wind_tariffs(tables).filter(date_basis=date_basis).sort("valid_from")


def site_quality_percent(tables: Tables, facts: LegalFacts, two_stage: Bools) -> tuple[Floats, Bools]:
    """The quality against the act's own reference site, and whether it is deemed, as it is up to 50 kW."""
    deemed = rule(tables, "deemed_site_quality_percent", "wind", facts.commissioned, facts.kw)
    own = np.where(two_stage, facts.site_quality_percent_2000, facts.site_quality_percent_2017)
    return np.where(deemed > 0, deemed, own), deemed > 0


def least_site_quality_percent(tables: Tables, commissioned: Dates, kw: Floats) -> Floats:
    """The 60 % clause: from August 2005 to 2011 a weaker site had no claim to payment."""
    return rule(tables, "minimum_site_quality_percent", "wind", commissioned, kw)


def initial_months(
    tables: Tables, commissioned: Dates, quality_percent: Floats, repowering: bool = False
) -> Floats:
    """Months at the initial rate, before the term cuts them off.

    To July 2014: 60 + 2 (150 - q) / 0.75. Then: 60 + (130 - q) / 0.36 + (100 - q) / 0.48, no term negative.
    Plants older than the EEG lose half the months they had run, but keep 48 (EEG 2000 s.7(2)).
    Repowering from August 2004 to 2008 has 0.6 in place of 0.75 (EEG 2004 s.10(2)).
    """

    def extension(below: Floats | float, step: str) -> Floats:
        points_per_month = rule(tables, step, "wind", commissioned, otherwise=np.inf)
        return np.maximum(below - quality_percent, 0) / points_per_month

    below = rule(tables, "extension_below_percent", "wind", commissioned)
    months = (
        LEAST_INITIAL_MONTHS
        + np.maximum(
            extension(below, "extension_points_per_month"),
            extension(below, "repowering_points_per_month") * repowering,
        )
        + extension(100, "extension_points_per_month_below_100")
    )
    months_run = 12 * np.maximum(EEG_START - decimal_year(commissioned), 0)
    return np.maximum(months - months_run / 2, LEAST_INITIAL_MONTHS_OF_OLD_PLANTS)


def correction_factor(tables: Tables, act_year: Floats, quality_percent: Floats, south: Bools) -> Floats:
    """The factor of s.36h: linear between the act's points and flat beyond them."""
    factor = np.full(quality_percent.shape, np.nan)
    for year in np.unique(act_year[act_year > 0]):
        for in_south in (False, True):
            at = (act_year == year) & (south == in_south)
            factor[at] = np.interp(quality_percent[at], *_factor_points(tables, int(year), in_south))
    return factor


@cache
def _factor_points(tables: Tables, act_year: int, south: bool) -> tuple[Floats, Floats]:
    points = (
        tables["wind_correction_factors"]
        .filter(pl.col("act").str.contains(str(act_year)), (pl.col("region") == "all") | south)
        .sort("site_quality_percent")
    )
    return points["site_quality_percent"].to_numpy(), points["correction_factor"].to_numpy()


def needs_award(tables: Tables, facts: LegalFacts) -> Bools:
    """Large turbines from 2019. Those of 2017 and 2018 are taken to hold a permit from before 2017."""
    return rule(tables, "award_needed", "wind", facts.commissioned, facts.kw) > 0


def has_two_stages(tables: Tables, row: Ints, auctioned: Bools) -> Bools:
    """Whether an initial and a base rate apply, given each plant's row of `tariff_rows`."""
    kind = tariff_rows(tables)["kind"]
    return np.asarray((row >= 0) & ~auctioned & (kind != "reference_site_value").to_numpy()[row])


def entitlement(
    tables: Tables, facts: LegalFacts, sdl_bonus: bool = True, repowering: bool = False
) -> Entitlement:
    """The rates of turbines. The bonuses for grid services (SDL) and for repowering are part of the initial rate.

    A deemed quality counts in full in every region, as any quality does in the south (s.46(3)).
    """
    rows = tariff_rows(tables)
    row = period_of(rows, facts.commissioned)

    def eur_per_kwh(name: str) -> Floats:
        return np.where(row >= 0, rows[f"{name}_ct_per_kwh"].fill_null(0).to_numpy()[row] * CT, np.nan)

    auctioned = ~np.isnan(facts.award_eur_per_kwh)
    cohort_day = np.where(auctioned, facts.auctioned_on, facts.commissioned)
    two_stage = has_two_stages(tables, row, auctioned)
    quality, is_deemed = site_quality_percent(tables, facts, two_stage)
    act_year = rule(tables, "correction_factor_act", "wind", cohort_day)
    factor = correction_factor(tables, act_year, quality, facts.south_region | is_deemed)
    single = corrected(np.where(auctioned, facts.award_eur_per_kwh, eur_per_kwh("initial")), factor)
    deduction = deduction_eur_per_kwh(tables, facts) * ~auctioned
    bonus = sdl_bonus * eur_per_kwh("sdl_bonus") + repowering * eur_per_kwh("repowering_bonus")
    initial = np.where(two_stage, eur_per_kwh("initial") + bonus, single)
    base = np.where(two_stage, eur_per_kwh("base"), single)
    eligible = ~two_stage | (quality >= least_site_quality_percent(tables, facts.commissioned, facts.kw))

    start = term_start(facts.commissioned)
    end = term_end(facts.commissioned, auctioned)
    months = initial_months(tables, facts.commissioned, quality, repowering)
    switch = np.where(two_stage, start + months / 12, end)
    return Entitlement(
        initial_eur_per_kwh=(initial - deduction) * eligible,
        base_eur_per_kwh=(base - deduction) * eligible,
        initial_end=np.where(eligible, np.minimum(switch, end), start),
        term_end=np.where(eligible, end, start),
        fixed=(two_stage & (rows["kind"] == "fixed_tariff").to_numpy()[row]) | (deduction > 0),
        auctioned=auctioned,
        cohort_day=cohort_day,
        paid_share=np.ones_like(end),
        two_sided=np.zeros_like(auctioned),
        base_is_bonus=np.zeros_like(auctioned),
        site_quality_percent=quality,
        correction_factor=np.where(two_stage, np.nan, factor),
    )


def deduction_eur_per_kwh(tables: Tables, facts: LegalFacts) -> Floats:
    """What a small turbine on a fixed tariff gets less than the applicable value."""
    return CT * rule(tables, "fixed_tariff_deduction_ct", "wind", facts.commissioned, facts.kw)
