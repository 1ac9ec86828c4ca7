"""The method of Breitschopf, Bürer and Lürich (Fraunhofer ISI 2014): 20 years at the fixed tariff."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from wattwert.arrays import Bools, Dates, Floats, for_all
from wattwert.energy import study
from wattwert.energy.modelled_yield import Yield
from wattwert.law.eeg.calendar import decimal_year
from wattwert.law.eeg.entitlement import EEG_START, LegalFacts
from wattwert.law.eeg.negative_prices import Exposure
from wattwert.law.eeg.own_use_bonus import own_use_bonus
from wattwert.model.assumptions import cost_tables
from wattwert.model.assumptions.grid import NO_CAP, FeedInCap
from wattwert.model.assumptions.method import (
    NO_USE,
    Claimants,
    Flags,
    Method,
    RunningCosts,
    TypicalCosts,
    TypicalUse,
)
from wattwert.model.payment.eeg import NEVER, DirectSale, EegPayment
from wattwert.model.payment.market import market_values
from wattwert.model.settings import ImpresSettings
from wattwert.model.usage import Curtailment, UseByShare

LARGE_PV_KW = 100
# The study's bond yields in percent, each from its year on. Later plants keep the last.
WIND_RATES = {1991: 9, 1992: 8, 1993: 6, 1994: 7, 1996: 6, 1997: 5, 1998: 4, 2008: 5, 2009: 4, 2012: 3}


@dataclass(frozen=True)
class Impres(Method[ImpresSettings]):
    name = "impres"
    applies_caps = False
    simplifies_law = True

    def lifetime_years(self, technology: str) -> int:
        return self.settings.lifetime_years

    def clock(self, technology: str, moments: Floats) -> Floats:
        return moments

    def start(self, technology: str, commissioned: Dates) -> Floats:
        """The commissioning year counts half."""
        return np.floor(decimal_year(commissioned)) + 0.5

    def yields(self, technology: str, rows: pl.DataFrame) -> Yield:
        model = study.pv_yield if technology == "pv" else study.wind_yield
        return model(rows, self.settings, self.tables)

    def curtailment(self, facts: LegalFacts, is_modelled: Bools) -> Curtailment:
        return Curtailment()

    def statutory_cap(self, facts: LegalFacts) -> FeedInCap:
        return NO_CAP

    def typical_own_use(
        self, claimants: Claimants, may_have_battery: Bools, given_share: Floats | None
    ) -> TypicalUse:
        if given_share is None:
            return NO_USE
        return replace(NO_USE, use=UseByShare(given_share * ~claimants.facts.full_feed_in))

    def payment(self, claimants: Claimants, uses_own_power: Bools) -> EegPayment:
        """The tariff for every kWh fed in, and the market value once the term is over."""
        claim, built, technology = (
            claimants.claim,
            decimal_year(claimants.commissioned),
            claimants.facts.technology,
        )
        # Periods that the law counts from commissioning move with the start to the middle of the year.
        shift = (self.start(technology, claimants.commissioned) - built) * (built >= EEG_START)
        term_end = claim.term_end + shift * (claim.auctioned | claim.base_is_bonus)
        has_one_rate = (claim.initial_eur_per_kwh == claim.base_eur_per_kwh) & ~claim.base_is_bonus
        no = np.zeros(1, bool)
        return EegPayment(
            tables=self.tables,
            technology=technology,
            market=market_values(self.tables, self.settings, technology),
            tariff_factor=self.settings.tariff_factor,
            feed_in_act_end=np.where((built < EEG_START) & ~claimants.has_given_tariff, EEG_START, 0.0),
            initial_eur_per_kwh=claim.initial_eur_per_kwh,
            initial_end=np.where(has_one_rate, term_end, np.minimum(claim.initial_end + shift, term_end)),
            base_eur_per_kwh=claim.base_eur_per_kwh,
            base_is_bonus=claim.base_is_bonus,
            term_end=term_end,
            direct_sale=DirectSale(for_all(NEVER), is_by_choice=no, on_annual_value=no, is_two_sided=no),
            negative_prices=Exposure.none(),
            own_use_bonus=own_use_bonus(
                self.tables, claimants.facts, uses_own_power & ~claimants.has_given_tariff
            ),
            unpaid_share=for_all(0),
            unpaid_from_year=for_all(0),
            sells_surplus=~no,
            has_expired_terms=no,
        )

    def typical_costs(self, claimants: Claimants, capex_eur_per_kw: Floats) -> TypicalCosts:
        """PV of every size takes the series of small roofs. Running costs do not rise."""
        settings, modelled, is_pv = (
            self.settings,
            np.isnan(capex_eur_per_kw),
            claimants.facts.technology == "pv",
        )
        segment = cost_tables.SEGMENTS.index("roof_small" if is_pv else "wind")
        cell = cost_tables.cell_of(np.array(segment), claimants.vintage)
        capex, flags = cost_tables.investment(self.tables, self.cost_table("capex"), cell)
        flags = {name: raised & modelled for name, raised in flags.items()}
        is_large_pv = is_pv & (claimants.facts.kw >= LARGE_PV_KW)
        capex = np.where(modelled, capex * (1 - settings.pv_large_discount * is_large_pv), capex_eur_per_kw)
        if is_pv:
            opex = settings.pv_opex_share * capex
            return TypicalCosts(capex, RunningCosts(opex, opex), for_all(settings.pv_discount_rate), flags)
        running, opex_flags = cost_tables.running_costs(self.tables, self.cost_table("opex"), cell)
        period = np.maximum(np.searchsorted(list(WIND_RATES), claimants.vintage, "right") - 1, 0)
        rate = np.array(list(WIND_RATES.values()))[period] / 100
        return TypicalCosts(capex, running, rate, flags | opex_flags, settings.wind_early_opex_share)

    def cost_table(self, name: str) -> str:
        """The method keeps the cost series with which it reproduces the study, unless the user gave their own."""
        return f"study_{name}" if self.tables.as_given(name) is None else name

    def flags(self, claimants: Claimants) -> Flags:
        return {"after_study": claimants.vintage > study.LAST_YEAR}
