"""The default method: each plant's own hardware, today's law and market, yields fitted to metered ones."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import polars as pl

from wattwert.arrays import Bools, Dates, Floats, Ints
from wattwert.energy import calibrated, weather
from wattwert.energy.yields import Yield, by_vintage
from wattwert.law.eeg import negative_prices
from wattwert.law.eeg.calendar import YEARS, decimal_year
from wattwert.law.eeg.entitlement import EEG_START, MOUNTINGS, LegalFacts
from wattwert.law.eeg.own_use import own_use_bonus
from wattwert.law.eeg.rules import rule
from wattwert.model.assumptions import cost_tables
from wattwert.model.assumptions.method import Claimants, Flags, Method, TypicalCosts
from wattwert.model.money import consumer_prices
from wattwert.model.payment.eeg import NEVER, DirectSale, EegPayment
from wattwert.model.payment.market import market_values
from wattwert.model.settings import CalibratedSettings
from wattwert.model.usage import UseByShare

SMALL_ROOF_KW = 30
FIRST_OWN_USE_VINTAGE = 2009  # older plants earn more by feeding in, until their term ends
FIRST_TERMS_END = 2021.0


@dataclass(frozen=True)
class Calibrated(Method[CalibratedSettings]):
    name = "calibrated"
    stand_ins: ClassVar[Mapping[str, str]] = {
        "pv_curtailment": "curtailment",
        "wind_curtailment": "curtailment",
        "self_consumption_share": "self_consumption",
        "discount_rate": "bond_yields",
        "inflation": "cpi",
    }

    def lifetime_years(self, technology: str) -> int:
        return self.settings.pv_lifetime_years if technology == "pv" else self.settings.wind_lifetime_years

    def clock(self, technology: str, moments: Floats) -> Floats:
        return weather.energy_clock(technology, moments)

    def start(self, technology: str, commissioned: Dates) -> Floats:
        return self.clock(technology, decimal_year(commissioned))

    def yields(self, technology: str, rows: pl.DataFrame) -> Yield:
        model = calibrated.pv_yield if technology == "pv" else calibrated.wind_yield
        return model(rows, self.settings, self.tables)

    def uncurtailed_share(self, technology: str, years: Ints) -> Floats:
        return calibrated.grid_factor(technology, years, self.settings, self.tables)

    def typical_own_use(self, claimants: Claimants) -> UseByShare:
        """Under partial feed-in, the share in the table `self_consumption` for the plant's vintage and size."""
        table = self.tables["self_consumption"].sort("from_year", "up_to_kw", nulls_last=True)
        share = np.zeros(len(claimants.vintage))
        for at, rows in enumerate(table.partition_by("from_year")):
            by_size = rows["share"].to_numpy()[
                np.searchsorted(rows["up_to_kw"].to_numpy()[:-1], claimants.facts.kw)
            ]
            share = np.where((claimants.vintage >= rows["from_year"][0]) | (at == 0), by_size, share)
        from_year = np.where(claimants.vintage < FIRST_OWN_USE_VINTAGE, claimants.claim.term_end, 0.0)
        return UseByShare(share * ~claimants.facts.full_feed_in, from_year)

    def payment(self, claimants: Claimants, uses_own_power: Bools) -> EegPayment:
        tables, facts, claim, technology = (
            self.tables,
            claimants.facts,
            claimants.claim,
            claimants.facts.technology,
        )
        by_law = ~claimants.has_given_tariff
        exposed_kw = facts.kw * (by_law & self.settings.negative_prices)
        exposed = negative_prices.exposure(
            tables, technology, claim, exposed_kw, claimants.vintage, self.settings.smart_meter_year
        )
        term_end = self.clock(
            technology,
            negative_prices.extended_term_end(tables, technology, claim, exposed, claimants.vintage),
        )
        initial_end, has_two_rates = term_end.copy(), claim.initial_end < claim.term_end
        initial_end[has_two_rates] = self.clock(technology, claim.initial_end[has_two_rates])
        before_eeg = by_law & (decimal_year(claimants.commissioned) < EEG_START)
        if technology == "wind":
            has_expired_terms = claim.term_end == FIRST_TERMS_END
        else:
            is_small = rule(tables, "expired_small_plant", "pv", facts.commissioned, facts.kw) > 0
            has_expired_terms = is_small & ~claim.base_is_bonus
        return EegPayment(
            tables=tables,
            technology=technology,
            market=market_values(tables, self.settings, technology),
            tariff_factor=self.settings.tariff_factor,
            feed_in_act_end=before_eeg * self.clock(technology, np.array([EEG_START])),
            initial_eur_per_kwh=claim.initial_eur_per_kwh,
            initial_end=initial_end,
            base_eur_per_kwh=claim.base_eur_per_kwh,
            base_is_bonus=claim.base_is_bonus,
            term_end=term_end,
            direct_sale=self._direct_sale(claimants),
            negative_prices=exposed,
            own_use_bonus=own_use_bonus(tables, facts, uses_own_power & by_law),
            unpaid_share=1 - claim.paid_share,
            unpaid_from_year=rule(tables, "paid_share_from_year", technology, facts.commissioned, facts.kw),
            # Hardly any plug-in set has a meter that counts its surplus.
            sells_surplus=(facts.mounting != MOUNTINGS.index("plug_in")) | claimants.has_given_tariff,
            has_expired_terms=has_expired_terms,
        )

    def _direct_sale(self, claimants: Claimants) -> DirectSale:
        """Newer plants must sell their power themselves. Large older ones are taken to have chosen it."""
        settings, facts, claim, technology = (
            self.settings,
            claimants.facts,
            claimants.claim,
            claimants.facts.technology,
        )
        may_choose = rule(self.tables, "may_choose_premium", technology, facts.commissioned) > 0
        chooses = (
            may_choose
            & claim.fixed
            & ~claimants.has_given_tariff
            & (facts.kw > settings.direct_sale_above_kw)
        )
        chosen_year = settings.pv_direct_sale_year if technology == "pv" else settings.wind_direct_sale_year
        return DirectSale(
            from_year=np.select([~claim.fixed, chooses], [0.0, chosen_year], NEVER),
            is_by_choice=chooses,
            on_annual_value=~claim.fixed
            & (rule(self.tables, "annual_market_value", technology, claim.cohort_day) > 0),
            is_two_sided=claim.two_sided,
        )

    def typical_costs(self, claimants: Claimants, capex_eur_per_kw: Floats) -> TypicalCosts:
        """The rate is the bond yield of the commissioning year plus a premium."""
        tables, settings, modelled = self.tables, self.settings, np.isnan(capex_eur_per_kw)
        prices = consumer_prices(tables, settings.future_inflation)
        cell = cost_tables.cell_of(_segment(claimants.facts), claimants.vintage)
        capex, capex_flags = cost_tables.investment(tables, cell, modelled)
        price_year = np.rint(cost_tables.series(tables, "opex", "year")).astype(np.int64)
        early, late, opex_flags = cost_tables.running_costs(tables, cell, prices.factor(price_year, YEARS))
        premium = (
            settings.pv_risk_premium if claimants.facts.technology == "pv" else settings.wind_risk_premium
        )
        return TypicalCosts(
            capex_eur_per_kw=np.where(modelled, capex, capex_eur_per_kw),
            early_opex_eur_per_kw=early,
            late_opex_eur_per_kw=late,
            discount_rate=by_vintage(tables["bond_yields"], "yield_10y_percent", claimants.vintage) / 100
            + premium,
            flags=capex_flags | opex_flags,
            inflation=settings.future_inflation if settings.inflation is None else settings.inflation,
            consumer_prices=prices if settings.inflation is None else None,
        )

    def flags(self, claimants: Claimants) -> Flags:
        return {}


def _segment(facts: LegalFacts) -> Ints:
    """Each plant's index into `cost_tables.SEGMENTS`."""
    code = cost_tables.SEGMENTS.index
    if facts.technology == "wind":
        return np.full(len(facts.kw), code("wind"))
    return np.select(
        [facts.mounting == MOUNTINGS.index("plug_in"), facts.kw <= SMALL_ROOF_KW, facts.on_roof],
        [code("plug_in"), code("roof_small"), code("roof_large")],
        code("ground"),
    )
