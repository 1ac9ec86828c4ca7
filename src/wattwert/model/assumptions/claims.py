"""Each plant's claim under the EEG, with the assumptions that stand in for what a register lacks."""

from dataclasses import replace
from functools import cache

import numpy as np
import polars as pl

from wattwert.arrays import Bools, Floats
from wattwert.data import Tables
from wattwert.errors import InputError
from wattwert.language import _, joined
from wattwert.law.eeg import (
    auctions,
    bill_2027,
    claim_limits,
    continued,
    grandfathering,
    pv_tariffs,
    wind_tariffs,
)
from wattwert.law.eeg.correction_factor import Correction
from wattwert.law.eeg.dated_rows import period_of, rule
from wattwert.law.eeg.entitlement import Entitlement, LegalFacts, term_end
from wattwert.model.assumptions.awards import SettledAwards, settle_awards
from wattwert.model.assumptions.method import Claimants, Flags
from wattwert.model.settings import Settings
from wattwert.units import CT


@cache
def last_law_day(tables: Tables) -> np.datetime64:
    """The last commissioning date that has a rate."""
    known = (continued.pv_tariffs(tables), continued.wind_tariffs(tables))
    return np.datetime64(max(table["valid_to"].sort()[-1] for table in known))


def settle_claim(
    tables: Tables,
    settings: Settings,
    facts: LegalFacts,
    award_numbers: pl.Series,
    given_tariff_eur_per_kwh: Floats,
    simplifies_law: bool = False,
) -> tuple[LegalFacts, Entitlement, Flags]:
    """The facts with awards filled in, the claim, and flags. A user's own tariff is fixed for the term."""
    under_bill = settings.is_under_bill(facts.commissioned)
    is_given = ~np.isnan(given_tariff_eur_per_kwh)
    needed = _needs_award(tables, facts, under_bill)
    only_by_bill = under_bill & ~needed & bill_2027.needs_award(tables, facts)
    awards = settle_awards(tables, settings, facts, award_numbers, needed | only_by_bill)
    awards = awards.assumed_from(bill_2027.START, only_by_bill)
    # An earlier day asks what the bill would have done.
    if np.datetime64(settings.bill_from) >= bill_2027.START:
        under_bill &= ~awards.is_from_before(bill_2027.START)
    if facts.technology == "pv":
        facts, claim, flags = _pv_claim(tables, settings, awards, under_bill, simplifies_law)
    else:
        facts, claim, flags = _wind_claim(tables, settings, awards.facts)
    flags |= awards.flags
    if under_bill.any():
        claim = bill_2027.amended(tables, facts, claim, under_bill)
        ceiling = bill_2027.ceiling_eur_per_kwh(tables, facts, claim.cohort_day)
        is_above = auctions.exceeds(facts.award_eur_per_kwh, ceiling)
        flags["award_above_ceiling"] = flags["award_above_ceiling"] & ~under_bill
        flags["award_above_bill_ceiling"] = is_above & under_bill
    latest_end = claim_limits.latest_term_end(tables, facts, awards.published, under_bill)
    flags |= {
        "award_term_shortened": latest_end < claim.term_end,
        "award_lapsed": claim_limits.has_lapsed(tables, facts, awards.published),
        "partly_paid": claim.paid_share < 1,
        "eeg_2027_bill": under_bill,
        "law_not_settled": _is_unsettled(tables, awards) & ~under_bill,
    }
    claim = replace(
        claim,
        initial_end=np.minimum(claim.initial_end, latest_end),
        term_end=np.minimum(claim.term_end, latest_end),
    )
    flags = {name: raised & ~is_given for name, raised in flags.items()}
    flags["beyond_law_tables"] = (facts.commissioned > last_law_day(tables)) & ~under_bill
    if is_given.any():
        claim = _with_given_tariff(facts, claim, given_tariff_eur_per_kwh)
    claim = replace(
        claim,
        initial_eur_per_kwh=claim.initial_eur_per_kwh * settings.tariff_factor,
        base_eur_per_kwh=claim.base_eur_per_kwh * settings.tariff_factor,
    )
    return facts, claim, flags


def refuse_uncovered(tables: Tables, facts: LegalFacts, claim: Entitlement) -> None:
    """For a single plant, a date without a rate is an error."""
    if np.isnan(claim.initial_eur_per_kwh).any():
        day, ends = facts.commissioned[0].item(), last_law_day(tables).item()
        if day > ends:
            cause = _("commissioned = {day}: the tables of law end on {ends}.", day=day, ends=ends)
        else:
            cause = _(
                "commissioned = {day}: the tables of law have no rate for this kind of plant on that day.",
                day=day,
            )
        fix = _(
            "Give the plant's own award or price, a newer tariff table with --data, "
            "or choose the EEG 2027 bill (law = eeg2027_bill)."
        )
        raise InputError(joined([cause, fix]), "commissioned")


def _is_unsettled(tables: Tables, awards: SettledAwards) -> Bools:
    """An award settles the law only if its round is known, and was held while the law was settled."""
    facts = awards.facts
    day = np.where(np.isfinite(awards.published), facts.auctioned_on, facts.commissioned)
    return rule(tables, "law_not_settled", facts.technology, day) > 0


def _needs_award(tables: Tables, facts: LegalFacts, under_bill: Bools) -> Bools:
    """Beyond the tables, only the bill says who needs one."""
    last_day = last_law_day(tables)
    known_law = replace(facts, commissioned=np.minimum(facts.commissioned, last_day))
    needed = (pv_tariffs if facts.technology == "pv" else wind_tariffs).needs_award(tables, known_law)
    return np.asarray(needed & (under_bill | (facts.commissioned <= last_day)))


def _wind_claim(
    tables: Tables, settings: Settings, facts: LegalFacts
) -> tuple[LegalFacts, Entitlement, Flags]:
    claim, rows = (
        wind_tariffs.entitlement(tables, facts, settings.sdl_bonus, settings.repowering),
        wind_tariffs.tariff_rows(tables),
    )
    recalled = (rows["status"] == "recalled").to_numpy()[period_of(rows, facts.commissioned)]
    return facts, claim, {"tariff_recalled": recalled & ~claim.auctioned}


def _pv_claim(
    tables: Tables, settings: Settings, awards: SettledAwards, under_bill: Bools, simplifies_law: bool
) -> tuple[LegalFacts, Entitlement, Flags]:
    """Where the user does not say who is grandfathered, large parks are."""
    stated = settings.grandfathered_2012
    is_likely = grandfathering.is_likely(tables, awards.facts) & (not simplifies_law)
    qualifies = is_likely if stated is None else np.array([stated])
    facts = grandfathering.as_of_january(tables, awards.facts, qualifies)
    claim = grandfathering.with_conversion_rate(
        tables, facts, pv_tariffs.entitlement(tables, facts), qualifies
    )
    flags = {
        "tariff_recalled": _pv_recalled(tables, facts) & ~claim.auctioned,
        "grandfathering_assumed": is_likely & (stated is None),
        "grandfathering_possible": is_likely & (stated is False),
    }
    if simplifies_law:
        return facts, claim, flags

    # A park with an award of its own is taken to consist of several plants that each keep to the limit.
    share, too_large = (
        claim_limits.awardable_share(tables, facts, under_bill),
        claim_limits.is_too_large(tables, facts),
    )
    claim = replace(claim, paid_share=np.where(awards.is_assumed, share, claim.paid_share))
    flags |= {"above_auction_limit": claim.auctioned & (share < 1), "too_large_for_claim": too_large}
    return facts, claim_limits.without_claim(facts, claim, too_large) if too_large.any() else claim, flags


def _pv_recalled(tables: Tables, facts: LegalFacts) -> Bools:
    recalled = pv_tariffs.schedules(tables).rows.filter(status="recalled")["schedule"]
    if recalled.is_empty():
        return np.zeros(len(facts.kw), bool)
    return np.isin(pv_tariffs.schedule_of(tables, facts)[0], recalled)


def _with_given_tariff(facts: LegalFacts, claim: Entitlement, eur_per_kwh: Floats) -> Entitlement:
    is_given = ~np.isnan(eur_per_kwh)
    end = np.where(is_given, term_end(facts.commissioned, np.zeros_like(is_given)), claim.term_end)
    return replace(
        claim,
        initial_eur_per_kwh=np.where(is_given, eur_per_kwh, claim.initial_eur_per_kwh),
        base_eur_per_kwh=np.where(is_given, eur_per_kwh, claim.base_eur_per_kwh),
        initial_end=np.where(is_given, end, claim.initial_end),
        term_end=end,
        fixed=claim.fixed | is_given,
        auctioned=claim.auctioned & ~is_given,
        paid_share=np.where(is_given, 1.0, claim.paid_share),
        base_is_bonus=claim.base_is_bonus & ~is_given,
        by_bill=claim.by_bill & ~is_given,
        correction_factor=np.where(is_given, np.nan, claim.correction_factor),
    )


# How the rate of turbines with a settled claim would move with their site quality.


def correction_of(
    tables: Tables, claimants: Claimants, under_bill: Bools, tariff_factor: float
) -> Correction | None:
    """None where no correction factor follows the quality: for PV, two-stage tariffs and deemed qualities."""
    facts, claim = claimants.facts, claimants.claim
    if np.isnan(claim.correction_factor).any():
        return None
    if wind_tariffs.site_quality_percent(tables, facts, np.zeros(1, bool))[1].any():
        return None
    by_bill, day = under_bill & claim.auctioned, claim.cohort_day
    act_year = rule(tables, "correction_factor_act", "wind", day)

    def factor_at(point: float) -> Floats:
        quality = np.full(len(day), point)
        by_act = wind_tariffs.correction_factor(tables, act_year, quality, facts.south_region)
        return (
            np.where(by_bill, bill_2027.wind_factor(tables, facts, day, quality), by_act)
            if by_bill.any()
            else by_act
        )

    points = (
        tables["wind_correction_factors"]["site_quality_percent"].unique().sort().to_numpy().astype(float)
    )
    rows = wind_tariffs.tariff_rows(tables)
    statutory = CT * rows["initial_ct_per_kwh"].to_numpy()[period_of(rows, facts.commissioned)]
    deduction = wind_tariffs.deduction_eur_per_kwh(tables, facts)
    return Correction(
        quality_percent=points,
        factors=np.array([factor_at(point) for point in points]),
        reference_eur_per_kwh=np.where(claim.auctioned, facts.award_eur_per_kwh, statutory),
        ceiling_eur_per_kwh=np.where(by_bill, bill_2027.ceiling_eur_per_kwh(tables, facts, day), np.inf),
        deduction_eur_per_kwh=deduction * ~claim.auctioned,
        tariff_factor=tariff_factor,
    )
