"""Each plant's claim under the EEG, with the assumptions that stand in for what a register lacks."""

from dataclasses import replace
from functools import cache

import numpy as np
import polars as pl

from wattwert.arrays import Bools, Floats, Ints
from wattwert.data import Tables
from wattwert.errors import InputError
from wattwert.language import _, joined
from wattwert.law.eeg import auctions, bill_2027, pv, wind
from wattwert.law.eeg.calendar import decimal_year
from wattwert.law.eeg.entitlement import Entitlement, LegalFacts, term_end
from wattwert.law.eeg.rules import period_of
from wattwert.model.assumptions.method import Flags
from wattwert.model.settings import Settings


@cache
def last_law_day(tables: Tables) -> np.datetime64:
    """The last commissioning date that the tariff tables cover."""
    return np.datetime64(max(tables[name]["valid_to"].sort()[-1] for name in ("pv_tariffs", "wind_tariffs")))


def settle_claim(
    tables: Tables,
    settings: Settings,
    facts: LegalFacts,
    award_numbers: pl.Series,
    given_tariff_eur_per_kwh: Floats,
) -> tuple[LegalFacts, Entitlement, Flags]:
    """The facts with awards filled in, the claim, and flags. A user's own tariff is fixed for the term."""
    under_bill = (settings.law == "eeg2027_bill") & (facts.commissioned >= np.datetime64(settings.bill_from))
    is_given = ~np.isnan(given_tariff_eur_per_kwh)
    facts, flags = _with_awards(tables, settings, facts, award_numbers, under_bill)
    if facts.technology == "pv":
        claim = pv.entitlement(tables, facts)
        recalled = _pv_recalled(tables, facts)
    else:
        claim = wind.entitlement(tables, facts, settings.sdl_bonus)
        rows = wind.tariff_rows(tables)
        recalled = (rows["status"] == "recalled").to_numpy()[period_of(rows, facts.commissioned)]
    if under_bill.any():
        claim = bill_2027.amended(tables, facts, claim, under_bill)
    flags |= {
        "tariff_recalled": recalled & ~claim.auctioned,
        "partly_paid": claim.paid_share < 1,
        "eeg_2027_bill": under_bill,
    }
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


def _pv_recalled(tables: Tables, facts: LegalFacts) -> Bools:
    recalled = pv.schedules(tables).rows.filter(status="recalled")["schedule"]
    if recalled.is_empty():
        return np.zeros(len(facts.kw), bool)
    return np.isin(pv.schedule_of(tables, facts)[0], recalled)


def _with_awards(
    tables: Tables, settings: Settings, facts: LegalFacts, numbers: pl.Series, under_bill: Bools
) -> tuple[LegalFacts, Flags]:
    """The user's own award wins, then the round in the award number, then the round a stated lag earlier."""
    last_day = last_law_day(tables)
    known_law = replace(facts, commissioned=np.minimum(facts.commissioned, last_day))
    needed = (pv if facts.technology == "pv" else wind).needs_award(tables, known_law)
    needed &= under_bill | (facts.commissioned <= last_day)

    named = auctions.by_number(tables, facts.technology, numbers)
    given = ~np.isnan(facts.award_eur_per_kwh)
    # No round can lie after commissioning: such a number belongs to a later extension, or is mistyped.
    from_number = named.day <= facts.commissioned
    price, day = np.where(from_number, named.eur_per_kwh, np.nan), named.day
    recalled = named.recalled & from_number
    lagged = np.flatnonzero((needed | given) & ~from_number)
    assumed = _by_lag(tables, settings, facts, lagged)
    price[lagged], recalled[lagged] = assumed.eur_per_kwh, assumed.recalled
    day[lagged] = assumed.day
    flags = {
        "award_of_round": from_number & ~given,
        "award_assumed": needed & ~given & ~from_number,
        "award_number_unknown": numbers.is_not_null().to_numpy() & ~from_number,
        "award_recalled": recalled & ~given,
    }
    return replace(
        facts, award_eur_per_kwh=np.where(given, facts.award_eur_per_kwh, price), auctioned_on=day
    ), flags


def _by_lag(tables: Tables, settings: Settings, facts: LegalFacts, at: Ints) -> auctions.Awards:
    days = facts.commissioned[at]
    if facts.technology == "wind":
        return auctions.by_lag(tables, "wind_onshore", days, settings.wind_award_lag_months)
    ground, roof = (
        auctions.by_lag(tables, s, days, settings.pv_award_lag_months) for s in ("pv_ground", "pv_roof")
    )
    # Large roofs bid against open fields until they got auctions of their own.
    own_auction = facts.on_roof[at] & (
        decimal_year(roof.day) <= decimal_year(days) - settings.pv_award_lag_months / 12 + 1e-9
    )
    return auctions.Awards(
        **{name: np.where(own_auction, values, getattr(ground, name)) for name, values in vars(roof).items()}
    )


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
        correction_factor=np.where(is_given, np.nan, claim.correction_factor),
    )
