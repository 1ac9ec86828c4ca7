"""What plants earn under the EEG: their claim, their own use, and the value of that use."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from wattwert.arrays import Bools, Floats, for_all
from wattwert.data import Tables
from wattwert.energy.column_arrays import numbers, vintages
from wattwert.law.eeg import claim_limits, wind_tariffs
from wattwert.law.eeg.entitlement import FIRST_LAW_DAY, LegalFacts, term_start
from wattwert.model.assumptions.claims import settle_claim
from wattwert.model.assumptions.method import Claimants, Flags, Method
from wattwert.model.assumptions.payment_terms import with_levy
from wattwert.model.assumptions.plant_yields import SettledYield
from wattwert.model.payment.eeg import EegPayment
from wattwert.model.payment.market import retail_prices
from wattwert.model.payment.retail import RetailPrice
from wattwert.model.settings import Settings
from wattwert.model.timeline import CalendarSeries
from wattwert.model.usage import UseByShare

CUSTOMERS = ("household", "business", "industry")
CUSTOMER_UP_TO_KW = (30, 100)
OF_A_CLAIM = (
    "award_",
    "tariff_",
    "grandfathering_",
    "partly_paid",
    "above_auction_limit",
)  # beginnings of flags


@dataclass(frozen=True)
class SettledClaimants:
    claimants: Claimants
    is_partial: Bools  # their feed-in, as it was stated or assumed
    claims_nothing: Bools
    flags: Flags


@dataclass(frozen=True)
class SettledEarnings:
    claimants: Claimants
    own_use: UseByShare
    battery_kwh_per_kw: Floats  # that goes with an assumed own use
    uses_own_power: Bools
    payment: EegPayment  # its rates are NaN where the law's tables end
    retail_price: RetailPrice
    flags: Flags


def settle_earnings(
    method: Method[Any],
    facts: LegalFacts,
    rows: pl.DataFrame,
    yields: SettledYield,
    own_share: Floats | None,
    may_have_battery: Bools,
) -> SettledEarnings:
    """`own_share` holds for plants with partial feed-in from their first day. Without it, the method decides.

    It assumes a battery only for plants that `may_have_battery`, which are those whose costs it fills in too.
    """
    claimed = settle_claimants(method, facts, rows, yields)
    return earnings_of(method, claimed, yields.generation.annual_kwh, own_share, may_have_battery)


def settle_claimants(
    method: Method[Any], facts: LegalFacts, rows: pl.DataFrame, yields: SettledYield
) -> SettledClaimants:
    """The part that holds whatever the market's prices are."""
    tables, settings, is_partial = method.tables, method.settings, ~facts.full_feed_in
    given_tariff = numbers(rows, "tariff_eur_per_kwh")
    facts, quality_flags = _with_site_quality(method, facts, rows, yields)
    facts, claim, claim_flags = settle_claim(
        tables, settings, facts, rows["award_number"], given_tariff, method.simplifies_law
    )
    if (
        claims_nothing := rows["claims_support"].not_().fill_null(False).to_numpy() & np.isnan(given_tariff)
    ).any():
        claim = claim_limits.without_claim(facts, claim, claims_nothing)
        claim_flags = {
            name: raised & ~claims_nothing if name.startswith(OF_A_CLAIM) else raised
            for name, raised in claim_flags.items()
        }
    claimants = Claimants(
        facts,
        claim,
        rows["commissioned"].to_numpy(),
        vintages(rows),
        ~np.isnan(given_tariff),
        numbers(rows, "battery_kwh"),
        numbers(rows, "capacity_kw"),
        yields.generation.is_given,
    )
    flags = {
        **quality_flags,
        "before_1991": claimants.commissioned < FIRST_LAW_DAY,
        "own_tariff": claimants.has_given_tariff,
        **claim_flags,
    }
    return SettledClaimants(claimants, is_partial, claims_nothing, flags)


def earnings_of(
    method: Method[Any],
    claimed: SettledClaimants,
    annual_kwh: Floats,
    own_share: Floats | None,
    may_have_battery: Bools,
) -> SettledEarnings:
    """The rest of `settle_earnings`."""
    tables, settings, claimants, is_partial = (
        method.tables,
        method.settings,
        claimed.claimants,
        claimed.is_partial,
    )
    facts, claim = claimants.facts, claimants.claim
    typical = method.typical_own_use(claimants, may_have_battery, own_share)
    uses_own_power = is_partial & (typical.use.share > 0) if own_share is None else is_partial
    own_use = typical.use
    is_recalled = (
        settings.retail_price_eur_per_kwh is None and "recalled" in tables["retail_prices"]["status"]
    )
    flags = {
        **claimed.flags,
        "self_consumption_assumed": uses_own_power & (own_share is None),
        "battery_assumed": (typical.battery_kwh_per_kw > 0) & np.isnan(claimants.battery_kwh),
        "retail_price_recalled": uses_own_power & is_recalled,
        **method.flags(claimants),
    }
    payment = method.payment(claimants, uses_own_power)
    if (has_no_term := claim.term_end <= term_start(facts.commissioned)).any():
        payment = payment.without_term(has_no_term, claimed.claims_nothing)
    if not method.simplifies_law:
        payment = with_levy(payment, facts, own_use, uses_own_power, annual_kwh)
    return SettledEarnings(
        claimants,
        own_use,
        typical.battery_kwh_per_kw,
        uses_own_power,
        payment,
        retail_price(tables, settings, facts.kw),
        flags,
    )


def _with_site_quality(
    method: Method[Any], facts: LegalFacts, rows: pl.DataFrame, yields: SettledYield
) -> tuple[LegalFacts, Flags]:
    """A turbine's site quality is the given one, or else follows its yield. So its rate follows the yield too."""
    if yields.site_quality is None:
        return facts, {}
    given = numbers(rows, "site_quality_percent")
    is_derived = np.isnan(given)
    percent_2000 = np.where(is_derived, yields.site_quality.percent_2000, given)
    percent_2017 = np.where(is_derived, yields.site_quality.percent_2017, given)
    # A turbine that stands had shown 60 % beforehand, whatever the model or a later review says.
    least = wind_tariffs.least_site_quality_percent(method.tables, facts.commissioned, facts.kw)
    sets_rate = is_derived & rows["tariff_eur_per_kwh"].is_null().to_numpy()
    flags = {
        "site_quality_below_60": percent_2000 < least,
        "site_quality_from_assumed_turbine": sets_rate
        & yields.generation.is_given
        & yields.has_assumed_hardware,
    }
    return replace(
        facts,
        site_quality_percent_2000=np.maximum(percent_2000, least),
        site_quality_percent_2017=percent_2017,
    ), flags


def retail_price(tables: Tables, settings: Settings, capacity_kw: Floats) -> RetailPrice:
    """The larger a plant, the larger the customer whose price it saves."""
    if settings.retail_price_eur_per_kwh is not None:
        return RetailPrice(for_all(settings.retail_price_eur_per_kwh))
    prices = np.column_stack([retail_prices(tables, settings, customer) for customer in CUSTOMERS])
    return RetailPrice(
        by_calendar_year=CalendarSeries(prices, np.searchsorted(CUSTOMER_UP_TO_KW, capacity_kw))
    )
