"""A power purchase agreement: a fixed price for some years on a share of what is fed in."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from wattwert.arrays import Floats, PerPlant
from wattwert.model.payment.payment_rates import Rates

Phase = tuple[Floats, Rates]


@dataclass(frozen=True)
class Contract(PerPlant):
    """The buyer takes the power as it is made. That is "other direct sale" (s.21a EEG), which draws no support."""

    eur_per_kwh: Floats  # nominal
    share: Floats
    start: Floats
    end: Floats
    pays_at_negative_prices: bool = True

    def within(self, phases: Iterable[Phase], negative_share: Floats) -> Iterator[Phase]:
        """Each phase of a payment, cut into the time before, under and after the contract."""
        for end, rates in phases:
            yield np.minimum(end, self.start), rates
            yield np.minimum(end, self.end), self._applied_to(rates, negative_share)
            yield end, rates

    def _applied_to(self, rates: Rates, negative_share: Floats) -> Rates:
        """Its share gets the price and no support, but still pays back (s.21d(1) of the EEG 2027 bill)."""
        price = self.eur_per_kwh * (1 if self.pays_at_negative_prices else 1 - negative_share)
        rest = 1 - self.share
        in_the_act = np.where(rates.support_eur_per_kwh < 0, 1.0, rest)
        return replace(
            rates,
            support_eur_per_kwh=rates.support_eur_per_kwh * in_the_act,
            premium_eur_per_kwh=rates.premium_eur_per_kwh * in_the_act,
            tariff_share=rates.tariff_share * rest,
            agreed_share=self.share,
            agreed_eur_per_kwh=self.share * price,
            supported_share=rates.supported_share * in_the_act,
            sales_eur_per_kwh=rest * rates.sales_eur_per_kwh + self.share * price,
            unpaid_eur_per_kwh=rest * rates.unpaid_eur_per_kwh + self.share * price,
        )
