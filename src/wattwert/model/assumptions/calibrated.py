"""The default method: each plant's own hardware, today's law and market, yields fitted to metered ones."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import polars as pl

from wattwert.arrays import Bools, Dates, Floats
from wattwert.energy import calibrated_yield, weather
from wattwert.energy.modelled_yield import Yield
from wattwert.law.eeg.calendar import decimal_year
from wattwert.law.eeg.entitlement import LegalFacts
from wattwert.model.assumptions import cost_tables, grid
from wattwert.model.assumptions.method import Claimants, Flags, Method, TypicalCosts, TypicalUse
from wattwert.model.assumptions.own_use import typical_use
from wattwert.model.assumptions.payment_terms import eeg_payment
from wattwert.model.assumptions.typical_costs import typical_costs
from wattwert.model.payment.eeg import EegPayment
from wattwert.model.settings import CalibratedSettings
from wattwert.model.usage import Curtailment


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
        model = calibrated_yield.pv_yield if technology == "pv" else calibrated_yield.wind_yield
        return model(rows, self.settings, self.tables)

    def curtailment(self, facts: LegalFacts, is_modelled: Bools) -> Curtailment:
        given_share = (
            self.settings.pv_curtailment if facts.technology == "pv" else self.settings.wind_curtailment
        )
        return grid.curtailment(self.tables, facts, given_share, is_modelled)

    def statutory_cap(self, facts: LegalFacts) -> grid.FeedInCap:
        return grid.statutory_cap(self.tables, self.settings, facts)

    def typical_own_use(
        self, claimants: Claimants, may_have_battery: Bools, given_share: Floats | None
    ) -> TypicalUse:
        as_metered = ~claimants.has_given_yield & (self.settings.basis == "fleet")
        return typical_use(self.tables, claimants, may_have_battery, given_share, as_metered)

    def payment(self, claimants: Claimants, uses_own_power: Bools) -> EegPayment:
        return eeg_payment(self.tables, self.settings, claimants, uses_own_power)

    def typical_costs(self, claimants: Claimants, capex_eur_per_kw: Floats) -> TypicalCosts:
        """Investment and rate date from the award, if there is one."""
        facts = claimants.facts
        segment = cost_tables.segment_of(facts.technology, facts.kw, facts.on_roof, facts.is_plug_in)
        ordered = claimants.vintage.copy()
        awarded = np.flatnonzero(claimants.claim.auctioned & ~np.isnat(facts.auctioned_on))
        ordered[awarded] = np.minimum(decimal_year(facts.auctioned_on[awarded]), ordered[awarded])
        typical = typical_costs(self.tables, self.settings, segment, claimants.vintage, ordered)
        return typical.with_given_investment(capex_eur_per_kw)

    def flags(self, claimants: Claimants) -> Flags:
        return {}
