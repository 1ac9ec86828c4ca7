"""What plants earn under the EEG: their claim, their own use, and the value of that use."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from wattwert.arrays import Bools, Floats, for_all
from wattwert.energy.yields import numbers, vintages
from wattwert.law.eeg import wind
from wattwert.law.eeg.entitlement import FIRST_LAW_DAY, LegalFacts
from wattwert.model.assumptions.claims import settle_claim
from wattwert.model.assumptions.method import Claimants, Flags, Method
from wattwert.model.assumptions.payment_terms import with_levy
from wattwert.model.assumptions.yields import SettledYield
from wattwert.model.payment.eeg import EegPayment
from wattwert.model.payment.market import retail_prices
from wattwert.model.payment.retail import RetailPrice
from wattwert.model.timeline import CalendarSeries
from wattwert.model.usage import UseByShare

HOUSEHOLD_KW = 30


@dataclass(frozen=True)
class SettledEarnings:
    claimants: Claimants
    own_use: UseByShare
    uses_own_power: Bools
    payment: EegPayment  # its rates are NaN where the law's tables end
    retail_price: RetailPrice
    flags: Flags


def settle_earnings(
    method: Method[Any], facts: LegalFacts, rows: pl.DataFrame, yields: SettledYield, own_share: Floats | None
) -> SettledEarnings:
    """`own_share` holds for plants with partial feed-in from their first day. Without it, the method decides."""
    tables, settings, is_partial = method.tables, method.settings, ~facts.full_feed_in
    given_tariff = numbers(rows, "tariff_eur_per_kwh")
    facts, quality_flags = _with_site_quality(method, facts, rows, yields)
    facts, claim, claim_flags = settle_claim(
        tables, settings, facts, rows["award_number"], given_tariff, method.simplifies_law
    )
    claimants = Claimants(
        facts, claim, rows["commissioned"].to_numpy(), vintages(rows), ~np.isnan(given_tariff)
    )

    if own_share is None:
        own_use = method.typical_own_use(claimants)
        uses_own_power = is_partial & (own_use.share > 0)
    else:
        own_use, uses_own_power = UseByShare(own_share * is_partial), is_partial
    is_recalled = (
        settings.retail_price_eur_per_kwh is None and "recalled" in tables["retail_prices"]["status"]
    )
    flags = {
        **quality_flags,
        "before_1991": claimants.commissioned < FIRST_LAW_DAY,
        "own_tariff": claimants.has_given_tariff,
        **claim_flags,
        "self_consumption_assumed": uses_own_power & (own_share is None),
        "retail_price_recalled": uses_own_power & is_recalled,
        **method.flags(claimants),
    }
    payment = method.payment(claimants, uses_own_power)
    if not method.simplifies_law:
        payment = with_levy(payment, facts, own_use, uses_own_power, yields.generation.annual_kwh)
    return SettledEarnings(
        claimants,
        own_use,
        uses_own_power,
        payment,
        _retail_price(method, facts),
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
    least = wind.least_site_quality_percent(method.tables, facts.commissioned, facts.kw)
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


def _retail_price(method: Method[Any], facts: LegalFacts) -> RetailPrice:
    """Small plants save the price of a household, and larger ones that of a business."""
    if method.settings.retail_price_eur_per_kwh is not None:
        return RetailPrice(for_all(method.settings.retail_price_eur_per_kwh))
    prices = [
        retail_prices(method.tables, method.settings, customer) for customer in ("household", "business")
    ]
    return RetailPrice(
        by_calendar_year=CalendarSeries(np.column_stack(prices), (facts.kw > HOUSEHOLD_KW).astype(np.int64))
    )
