"""The terms on which the calibrated method pays a claim: direct sale, negative prices, bonus and the time after."""

from dataclasses import replace

import numpy as np

from wattwert.arrays import Bools, Floats
from wattwert.data import Tables
from wattwert.energy.weather import energy_clock
from wattwert.law.eeg import levy, negative_prices
from wattwert.law.eeg.calendar import YEARS, decimal_year, new_years
from wattwert.law.eeg.dated_rows import rule
from wattwert.law.eeg.entitlement import EEG_START, LegalFacts
from wattwert.law.eeg.own_use_bonus import own_use_bonus
from wattwert.market.price_paths import negative_shares
from wattwert.model.assumptions.method import Claimants
from wattwert.model.payment.eeg import NEVER, DirectSale, EegPayment
from wattwert.model.payment.market import market_values
from wattwert.model.settings import CalibratedSettings
from wattwert.model.usage import UseByShare

FIRST_TERMS_END = 2021.0


def eeg_payment(
    tables: Tables, settings: CalibratedSettings, claimants: Claimants, uses_own_power: Bools
) -> EegPayment:
    facts, claim, technology = (claimants.facts, claimants.claim, claimants.facts.technology)
    by_law = ~claimants.has_given_tariff
    exposed_kw = facts.kw * (by_law & settings.negative_prices)
    exposed = negative_prices.exposure(
        tables,
        technology,
        claim,
        exposed_kw,
        claimants.vintage,
        settings.smart_meter_year,
        negative_shares(tables, technology, settings.price_case),
    )
    if claim.by_bill.any():  # who sells directly has a smart meter (s.51(2))
        sells_from = np.where(claim.fixed, claim.initial_end, claimants.vintage).astype(np.int64)
        first_year = np.where(claim.by_bill, np.minimum(exposed.first_year, sells_from), exposed.first_year)
        exposed = replace(exposed, first_year=first_year)
    term_end = energy_clock(
        technology,
        negative_prices.extended_term_end(tables, technology, claim, exposed, claimants.vintage),
    )
    initial_end, has_two_rates = term_end.copy(), claim.initial_end < claim.term_end
    initial_end[has_two_rates] = energy_clock(technology, claim.initial_end[has_two_rates])
    before_eeg = by_law & (decimal_year(claimants.commissioned) < EEG_START)
    if technology == "wind":
        has_expired_terms = claim.term_end == FIRST_TERMS_END
    else:
        is_small = rule(tables, "expired_small_plant", "pv", facts.commissioned, facts.kw) > 0
        has_expired_terms = is_small & ~claim.base_is_bonus
    return EegPayment(
        tables=tables,
        technology=technology,
        market=market_values(tables, settings, technology),
        tariff_factor=settings.tariff_factor,
        feed_in_act_end=before_eeg * energy_clock(technology, np.array([EEG_START])),
        initial_eur_per_kwh=claim.initial_eur_per_kwh,
        initial_end=initial_end,
        base_eur_per_kwh=claim.base_eur_per_kwh,
        base_is_bonus=claim.base_is_bonus,
        term_end=term_end,
        direct_sale=_direct_sale(tables, settings, claimants),
        negative_prices=exposed,
        own_use_bonus=own_use_bonus(tables, facts, uses_own_power & by_law),
        unpaid_share=1 - claim.paid_share,
        unpaid_from_year=rule(tables, "paid_share_from_year", technology, facts.commissioned, facts.kw),
        # Hardly any plug-in set has a meter that counts its surplus.
        sells_surplus=~facts.is_plug_in | claimants.has_given_tariff,
        has_expired_terms=has_expired_terms,
        follows_season=True,
    )


def with_levy(
    payment: EegPayment, facts: LegalFacts, own_use: UseByShare, uses_own_power: Bools, annual_kwh: Floats
) -> EegPayment:
    """Add the levy on own use. Its allowance is in kWh, so the liable share is settled here, from the first year."""
    first_year = np.clip(own_use.from_year, YEARS[0], YEARS[-1]).astype(np.int64)
    begun = np.maximum(facts.commissioned, new_years(first_year))
    due = levy.liability(payment.tables, facts.technology, facts.kw, begun, annual_kwh * own_use.share)
    if not due.share.any():
        return payment
    end = energy_clock(facts.technology, due.end)
    return replace(payment, own_use_levy=levy.Liability(due.share * uses_own_power, end * uses_own_power))


def _direct_sale(tables: Tables, settings: CalibratedSettings, claimants: Claimants) -> DirectSale:
    """Newer plants must sell their power themselves. Large older ones are taken to have chosen it."""
    facts, claim, technology = (claimants.facts, claimants.claim, claimants.facts.technology)
    may_choose = rule(tables, "may_choose_premium", technology, facts.commissioned) > 0
    chooses = (
        may_choose & claim.fixed & ~claimants.has_given_tariff & (facts.kw > settings.direct_sale_above_kw)
    )
    chosen_year = settings.pv_direct_sale_year if technology == "pv" else settings.wind_direct_sale_year
    return DirectSale(
        from_year=np.select([~claim.fixed, chooses], [0.0, chosen_year], NEVER),
        is_by_choice=chooses,
        on_annual_value=~claim.fixed
        & (rule(tables, "annual_market_value", technology, claim.cohort_day) > 0),
        is_two_sided=claim.two_sided,
    )
