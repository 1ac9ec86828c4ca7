"""What the EEG pays in one part of each operating year, as `model.payment.eeg` has it."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from wattwert.arrays import Ints
from wattwert.energy.seasons import season
from wattwert.finance.shapes import ratio
from wattwert.language import _
from wattwert.law.eeg import negative_prices, payment
from wattwert.law.eeg.own_use_bonus import FIRST_TIER
from wattwert.model.payment.eeg import EegPayment
from wattwert.project.schema.plant_keys import EXIT
from wattwert.reports.workbook.functions import absolute, clipped, largest, least, sum_of, sum_product, where
from wattwert.reports.workbook.model.claim_rows import Claim
from wattwert.reports.workbook.model.frame import Frame
from wattwert.reports.workbook.model.price_rows import Prices
from wattwert.reports.workbook.model.rate_rows import RateRows
from wattwert.reports.workbook.sheets import FACTOR, PRICE, RATIO, SHARE, WHOLE, Look, Row, Sheet
from wattwert.reports.workbook.terms import ZERO, Term, term

SHORTEST_YEARS = 1e-9
Phase = tuple[Term, RateRows]  # its share of the time, and its rates


@dataclass(frozen=True)
class EegHalf:
    """The part of each operating year before New Year (`half` 0) or after it (1)."""

    frame: Frame
    sheet: Sheet
    prices: Prices
    claim: Claim
    own_share: Term
    half: int

    @property
    def payment(self) -> EegPayment:
        return self.prices.payment

    @property
    def years(self) -> Ints:
        return self.frame.plants.timeline.calendar_year

    def rates(self, sheet: Sheet, initial: Term) -> RateRows:
        """The mean over the phases of the claim, by the time that each holds. The working goes on `sheet`."""
        before_eeg, at_initial, at_base, after = self._phase_shares
        in_order = [
            (before_eeg, self._under_feed_in_act),
            (at_initial, self._in_term(sheet, initial, on_top=False)),
        ]
        if at_base.any():
            on_top = bool(self.payment.base_is_bonus[0])
            in_order.append((at_base, self._in_term(sheet, self.claim.base, on_top)))
        phases = [*self._with_contract(sheet, [*in_order, (after, self._after_term)])]
        mean = {
            name: sum_of(share * getattr(rates, name) for share, rates in phases)
            for name in (one.name for one in fields(RateRows))
        }
        sells = term(self.payment.sells_surplus)
        if np.isfinite(self.payment.sells_until[0]):
            selling = self.frame.plants.timeline.shares_before(self.payment.sells_until)
            sells = sells * self._values(_("Share of the time in which it sells"), selling, SHARE)
        return RateRows(**mean | {name: mean[name] * sells for name in ("support", "sales", "unpaid")})

    def _with_contract(self, sheet: Sheet, phases: list[Phase]) -> Iterator[Phase]:
        """As `model.payment.contract`. Each phase gives up the time in which the contract runs."""
        if not (contract := self.payment.contract):
            yield from phases
            return
        inputs, passed = self.frame.inputs, ZERO
        start = self.sheet.cell(_("The contract begins, as a decimal year"), contract.start, RATIO, "value")
        first, last = (
            clipped(self._time_to(moment), 0, 1) for moment in (start, start + inputs["ppa.years"])
        )
        price, share = inputs["ppa.price_eur_per_kwh"], inputs["ppa.share"]
        if not contract.pays_at_negative_prices:
            negative = self.payment.negative_share(self.years)
            price = price * (1 - self._values(_("Share that the buyer does not pay"), negative, SHARE))
        for time, rates in (phase for phase in phases if phase[0].any()):
            overlap = largest(least(passed + time, last) - largest(passed, first), 0)
            under, passed = sheet.row(_("Time under the contract"), overlap, SHARE), passed + time
            in_the_act = where(rates.support < 0, 1, 1 - share)
            yield time - under, rates
            yield (
                under,
                replace(
                    rates,
                    support=rates.support * in_the_act,
                    supported_share=rates.supported_share * in_the_act,
                    sales=(1 - share) * rates.sales + share * price,
                    unpaid=(1 - share) * rates.unpaid + share * price,
                ),
            )

    @cached_property
    def _span(self) -> tuple[Term, Term]:
        timeline = self.frame.plants.timeline
        lengths = timeline.lengths()
        begins = timeline.start + lengths.cumsum(axis=0) - lengths
        return (
            self._values(_("Begins, as a decimal year"), begins, RATIO),
            self._values(_("Length in years"), np.maximum(lengths, SHORTEST_YEARS), FACTOR),
        )

    def _time_to(self, moment: Term) -> Term:
        """In lengths of the period, from its beginning."""
        begins, length = self._span
        return (moment - begins) / length

    def _values(self, label: str, by_period: ArrayLike, look: Look) -> Term:
        return self.sheet.values(label, self.frame.of_half(by_period, self.half), look)

    def _of_calendar(self, by_calendar_year: Term) -> Term:
        return by_calendar_year.shifted(self.half - 1)

    @cached_property
    def _phase_shares(self) -> tuple[Term, Term, Term, Term]:
        """Under the Feed-in Act, at the initial rate, at the base rate, and after the term."""
        timeline, sheet = self.frame.plants.timeline, self.sheet
        before_eeg = self._values(
            _("Time under the Feed-in Act"), timeline.shares_before(self.payment.feed_in_act_end), SHARE
        )

        def until(moment: Term) -> Term:
            if np.isfinite(year := self.payment.exit_year[0]):
                moment = least(moment, self.frame.inputs.cell(EXIT, year, is_fixed=True))
            return clipped(self._time_to(moment), before_eeg, 1) - before_eeg

        in_term = sheet.step(_("Time with support"), until(self.claim.term_end), SHARE)
        if self.claim.initial_end is self.claim.term_end:
            return before_eeg, in_term, ZERO, 1 - before_eeg - in_term
        at_initial = sheet.step(_("Time at the initial rate"), until(self.claim.initial_end), SHARE)
        return before_eeg, at_initial, in_term - at_initial, 1 - before_eeg - in_term

    @cached_property
    def _market_value(self) -> Term:
        return self.sheet.row(_("Annual market value"), self._of_calendar(self.prices.annual), PRICE)

    @cached_property
    def _by_law(self) -> tuple[Term, Term, Term]:
        """Whether it sells directly, the share that negative prices leave, and the share that the act does not pay."""
        eeg, years = self.payment, self.years
        at_negative_prices = negative_prices.unpaid_share(
            eeg.tables, eeg.technology, eeg.negative_prices, years
        )
        return (
            self._values(_("Sells directly"), years >= eeg.direct_sale.from_year, WHOLE),
            1 - self._values(_("Share at negative prices"), at_negative_prices, SHARE),
            self._values(
                _("Share without a claim"), eeg.unpaid_share * (years >= eeg.unpaid_from_year), SHARE
            ),
        )

    def _in_term(self, sheet: Sheet, rate: Term, on_top: bool) -> RateRows:
        sells_directly, kept, unpaid_share = self._by_law
        support, sold_at, supported = rate, self._market_value, rate > 0
        gets_premium = ZERO if on_top else sells_directly
        if gets_premium.any():
            premium, price, with_premium = self._direct_sale(sheet, rate)
            support, sold_at = where(gets_premium, premium, support), where(gets_premium, price, sold_at)
            supported = where(gets_premium, with_premium, supported)
        bonus, first_tier = self.payment.own_use_bonus, FIRST_TIER / largest(self.own_share, FIRST_TIER)
        of_own_use = (
            first_tier * bonus.first_tier_eur_per_kwh + (1 - first_tier) * bonus.second_tier_eur_per_kwh
        )
        return RateRows(
            support=support * kept,
            sales=sold_at * (1 if on_top else gets_premium),
            unpaid=sold_at,
            unpaid_share=unpaid_share,
            bonus=of_own_use * self.payment.tariff_factor,
            supported_share=supported * kept,
        )

    def _direct_sale(self, sheet: Sheet, value: Term) -> tuple[Term, Term, Term]:
        """The market premium, the mean price at which the plant sells, and the share of kWh with a premium."""
        eeg, sale = self.payment, self.payment.direct_sale
        if sale.on_annual_value[0]:
            gap = value - self._market_value
            premium = sheet.row(_("Market premium"), largest(gap, 0), PRICE)
            if not sale.is_two_sided[0]:
                return premium, self._market_value, premium > 0
            return premium - self._payback(sheet, gap), self._market_value, absolute(gap) > 0
        management = payment.management_premium(eeg.tables, eeg.technology, self.years) * sale.is_by_choice
        value = value + self._values(_("Management premium"), management, PRICE)
        monthly, shares = self._of_calendar(self.prices.monthly), self._of_calendar(self.prices.month_shares)
        return (
            sheet.row(
                _("Market premium"), sum_product(shares * (value > monthly) * (value - monthly)), PRICE
            ),
            sheet.row(_("Mean of the monthly market values"), sum_product(shares * monthly), PRICE),
            sum_product(shares * (value > monthly)),
        )

    def _payback(self, sheet: Sheet, gap: Term) -> Term:
        """As `law.eeg.payment.payback`. The prices of the hours keep their ratios to the market value."""
        rate = sheet.row(_("Yearly rate of the payback"), largest(0 - gap, 0), PRICE)
        levels, shares, mean_price = self._price_levels
        room = levels.span() * mean_price - payment.KEPT_EUR_PER_KWH[self.payment.technology]
        due = (room > 0) * (room < rate) * room + (room >= rate) * rate
        return sheet.row(_("Payback, less in cheap hours"), sum_product(shares.span() * due), PRICE)

    @cached_property
    def _price_levels(self) -> tuple[Row, Row, Term]:
        """Of the hours whose price is not negative: each level against the mean, its share of the energy, the mean."""
        prices, shares = self.payment.paid_prices(self.years)
        means, market_values = (prices * shares).sum(axis=1), self.payment.market.annual(self.years)[:, 0]
        at = means.argmax()
        weight = self._values(
            _("Mean price that is not negative, to the market value"),
            ratio(means, market_values, 1.0),
            FACTOR,
        )
        return (
            self.sheet.table(
                _("Levels of that price, to its mean"), ratio(prices[at], means[at], 1.0), FACTOR
            ),
            self.sheet.table(_("Share of the energy at each level"), shares[at], SHARE),
            self.sheet.row(_("Mean price that is not negative"), weight * self._market_value, PRICE),
        )

    @cached_property
    def _under_feed_in_act(self) -> RateRows:
        if not self._phase_shares[0].any():
            return RateRows()
        rate = payment.feed_in_act_rate(self.payment.tables, self.years) * self.payment.tariff_factor
        return RateRows(support=self._values(_("Rate of the Feed-in Act"), rate, PRICE))

    @cached_property
    def _after_term(self) -> RateRows:
        eeg, rates = self.payment, RateRows(sales=self._market_value)
        if not eeg.has_expired_terms[0]:
            return rates
        if eeg.technology == "wind":
            bonus = payment.expired_wind_bonus(eeg.tables, self.years, season("wind"))
            return replace(rates, support=self._values(_("Bonus after the term"), bonus, PRICE))
        cap, deduction = payment.expired_small_pv_terms(eeg.tables, self.years)
        capped = least(
            self._market_value, self._values(_("Highest price after the term"), np.minimum(cap, 9), PRICE)
        )
        return RateRows(sales=capped - self._values(_("Deduction after the term"), deduction, PRICE))
