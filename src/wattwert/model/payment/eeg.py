"""What the EEG pays, phase by phase: the Feed-in Act, the initial rate, the base rate, and after the term."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from wattwert.arrays import Bools, Dates, Floats, Ints, PerPlant, by_default, floats, for_all
from wattwert.data import Tables
from wattwert.energy.seasons import season
from wattwert.energy.weather import energy_clock
from wattwert.law.eeg import levy, negative_prices, payment
from wattwert.law.eeg.calendar import YEARS, last_days_before
from wattwert.law.eeg.entitlement import EEG_START
from wattwert.law.eeg.own_use_bonus import OwnUseBonus
from wattwert.model.payment.contract import Contract
from wattwert.model.payment.market import MarketValues, month_shares
from wattwert.model.payment.payment_rates import Rates, in_sequence
from wattwert.model.timeline import Timeline
from wattwert.model.usage import Usage

NEVER = np.inf


@dataclass(frozen=True)
class DirectSale(PerPlant):
    """A plant that sells its power itself gets a market premium in place of the tariff (s.20)."""

    from_year: Floats  # NEVER for a plant that stays on the fixed tariff
    is_by_choice: Bools  # a plant from before August 2014, which adds the management premium
    on_annual_value: Bools  # the premium goes by the year's market value, not by each month's
    is_two_sided: Bools  # the premium may be negative


@dataclass(frozen=True)
class EegPayment(PerPlant):
    """A plant's claim, with all that depends on its size and date already looked up."""

    tables: Tables
    technology: str
    market: MarketValues
    tariff_factor: float  # the rates below include it; the Feed-in Act's and the own-use bonus get it here

    feed_in_act_end: Floats
    initial_eur_per_kwh: Floats
    initial_end: Floats
    base_eur_per_kwh: Floats
    base_is_bonus: Bools  # it comes on top of the market value
    term_end: Floats  # with any extension for negative prices

    direct_sale: DirectSale
    negative_prices: negative_prices.Exposure
    own_use_bonus: OwnUseBonus
    unpaid_share: Floats
    unpaid_from_year: Floats
    sells_surplus: Bools  # a plug-in set gives it away
    has_expired_terms: Bools  # after the term: small PV's capped price, or the turbines' bonus of 2021
    own_use_levy: levy.Liability = field(default_factory=levy.Liability.none)
    follows_season: bool = False  # the moments above are counted in energy, not in equal months
    exit_year: Floats = by_default(NEVER)  # the first outside the act (s.21e)
    sells_until: Floats = by_default(NEVER)  # then a small roof gives its surplus away
    contract: Contract | None = None

    @property
    def last_day(self) -> Dates:
        """Each plant's last day of support: `term_end` as a date."""
        if not self.follows_season:
            return last_days_before(self.term_end)
        months, (year, part) = np.linspace(0, 1, 13), np.divmod(self.term_end, 1)
        return last_days_before(year + np.interp(part, energy_clock(self.technology, months), months))

    @property
    def is_proportional_to_tariff(self) -> Bools:
        """Whether all of a plant's support is a multiple of its one fixed tariff."""
        has_one_tariff = (self.initial_eur_per_kwh == self.base_eur_per_kwh) & (self.initial_eur_per_kwh > 0)
        has_other_support = (
            (self.feed_in_act_end > 0)
            | (self.own_use_bonus.first_tier_eur_per_kwh + self.own_use_bonus.second_tier_eur_per_kwh > 0)
            | (self.has_expired_terms & (self.technology == "wind"))
        )
        return np.asarray(has_one_tariff & (self.direct_sale.from_year == NEVER) & ~has_other_support)

    def without_term(self, has_none: Bools, claims_nothing: Bools) -> Self:
        """A term that does not exist is not extended, and has none of the terms that follow its end.

        Such a plant gets the market value from its first day, or from the end of the Feed-in Act if it claimed that.
        """
        end = self.feed_in_act_end * ~claims_nothing
        return replace(
            self,
            feed_in_act_end=end,
            initial_end=np.where(has_none, end, self.initial_end),
            term_end=np.where(has_none, end, self.term_end),
            has_expired_terms=self.has_expired_terms & ~has_none,
        )

    def rates(self, timeline: Timeline, usage: Usage) -> Rates:
        years, sells = timeline.calendar_year, self.sells_surplus * timeline.shares_before(self.sells_until)
        phases = []
        if timeline.first_year < EEG_START:
            phases.append((self.feed_in_act_end, self._under_feed_in_act(years)))
        initial = self._in_term(years, usage, self.initial_eur_per_kwh, on_top=np.zeros(1, bool))
        phases.append((np.minimum(self.initial_end, self.exit_year), initial))
        if np.any(self.initial_end < self.term_end):
            base = self._in_term(years, usage, self.base_eur_per_kwh, on_top=self.base_is_bonus)
            phases.append((np.minimum(self.term_end, self.exit_year), base))
        phases.append((for_all(NEVER), self._after_term(years)))
        if self.contract:
            phases = [*self.contract.within(phases, self.negative_share(years))]
        rates = in_sequence(phases, timeline)
        return replace(
            rates,
            support_eur_per_kwh=rates.support_eur_per_kwh * sells,
            sales_eur_per_kwh=rates.sales_eur_per_kwh * sells,
            unpaid_eur_per_kwh=rates.unpaid_eur_per_kwh * sells,
            resale_eur_per_kwh=rates.resale_eur_per_kwh * sells,
            premium_eur_per_kwh=rates.premium_eur_per_kwh * sells,
            own_use_levy_eur_per_kwh=self._levy_eur_per_kwh(timeline),
        )

    def negative_share(self, years: Ints) -> Floats:
        """Of each year's energy, what is made at any negative price. As a column."""
        return np.asarray(self.market.outlook().negative_share[self.technology][years - YEARS[0], None])

    def paid_prices(self, years: Ints) -> tuple[Floats, Floats]:
        """The prices that are not negative, and the shares of the energy made at them. Both are years x levels."""
        prices, shares = self.market.outlook().energy_by_price(self.technology, years)
        is_paid = (prices >= 0).all(axis=0)
        return prices[:, is_paid], shares[:, is_paid] / shares[:, is_paid].sum(axis=1, keepdims=True)

    def _levy_eur_per_kwh(self, timeline: Timeline) -> Floats:
        due = self.own_use_levy
        if not due.share.any():
            return np.zeros(1)
        by_period = levy.levy_eur_per_kwh(self.tables, self.technology, timeline.calendar_year)[:, None]
        return by_period * due.share * timeline.shares_before(due.end)

    def _under_feed_in_act(self, years: Ints) -> Rates:
        return Rates(
            support_eur_per_kwh=self.tariff_factor * payment.feed_in_act_rate(self.tables, years)[:, None],
            resale_eur_per_kwh=self.market.annual(years),
        )

    def _in_term(self, years: Ints, usage: Usage, rate_eur_per_kwh: Floats, on_top: Bools) -> Rates:
        """The fixed tariff alone, or the market value and the premium. Negative prices cut both kinds of support."""
        support, market_value = rate_eur_per_kwh, self.market.annual(years)
        gets_premium = (years[:, None] >= self.direct_sale.from_year) & ~on_top
        supported_share = np.where(support > 0, 1.0, 0.0)
        if gets_premium.any():
            premium, sold_at, share_with_premium = self._direct_sale(years, rate_eur_per_kwh)
            supported_share = np.where(gets_premium, share_with_premium, supported_share)
            support = np.where(gets_premium, premium, support)
            market_value = np.where(gets_premium, sold_at, market_value)
        at_negative_prices = negative_prices.unpaid_share(
            self.tables, self.technology, self.negative_prices, years
        )
        return Rates(
            support_eur_per_kwh=self._relieved(years, support) * (1 - at_negative_prices),
            sales_eur_per_kwh=market_value * (gets_premium | on_top),
            unpaid_eur_per_kwh=market_value,
            resale_eur_per_kwh=market_value * ~(gets_premium | on_top),
            unpaid_share=self.unpaid_share * (years[:, None] >= self.unpaid_from_year),
            own_use_bonus_eur_per_kwh=self.tariff_factor * self.own_use_bonus.eur_per_kwh(usage.own_share),
            supported_share=supported_share * (1 - at_negative_prices),
            premium_eur_per_kwh=support,
            tariff_share=np.where(gets_premium | on_top, 0.0, 1.0),
        )

    def _relieved(self, years: Ints, support_eur_per_kwh: Floats) -> Floats:
        """A cheap hour pays back less than the year's rate."""
        if not (pays_back := support_eur_per_kwh < 0).any():
            return support_eur_per_kwh
        due = payment.payback(self.technology, -support_eur_per_kwh, *self.paid_prices(years))
        return np.where(pays_back, -due, support_eur_per_kwh)

    def _direct_sale(self, years: Ints, value_eur_per_kwh: Floats) -> tuple[Floats, Floats, Floats]:
        """The market premium, the mean price at which the plant sells, and the share of kWh with a premium or payback."""
        sale, annual = self.direct_sale, self.market.annual(years)
        by_year = np.maximum(value_eur_per_kwh - annual, np.where(sale.is_two_sided, -np.inf, 0.0))
        if sale.on_annual_value.all():
            return by_year, annual, floats(by_year != 0)
        monthly, shares = self.market.monthly(years), month_shares(self.tables, self.technology, years)
        management = (
            payment.management_premium(self.tables, self.technology, years)[:, None] * sale.is_by_choice
        )
        by_month = payment.market_premium(value_eur_per_kwh + management, monthly, shares)
        share_by_month = payment.share_with_premium(value_eur_per_kwh + management, monthly, shares)
        return (
            np.where(sale.on_annual_value, by_year, by_month),
            np.where(sale.on_annual_value, annual, (monthly * shares).sum(axis=1, keepdims=True)),
            np.where(sale.on_annual_value, by_year != 0, share_by_month),
        )

    def _after_term(self, years: Ints) -> Rates:
        """The annual market value, with the two exceptions of s.23b."""
        annual = self.market.annual(years)
        if self.technology == "wind":
            bonus = payment.expired_wind_bonus(self.tables, years, season("wind"))[:, None]
            return Rates(support_eur_per_kwh=bonus * self.has_expired_terms, sales_eur_per_kwh=annual)
        capped = payment.expired_small_pv_price(self.tables, years, annual[:, 0])[:, None]
        return Rates(sales_eur_per_kwh=np.where(self.has_expired_terms, capped, annual))
