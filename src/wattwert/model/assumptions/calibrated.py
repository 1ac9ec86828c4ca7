"""The default method: each plant's own hardware, today's law and market, yields fitted to metered ones."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import polars as pl

from wattwert.arrays import Bools, Dates, Floats, Ints
from wattwert.energy import calibrated, weather
from wattwert.energy.yields import Yield, by_vintage
from wattwert.law.eeg.calendar import YEARS, decimal_year
from wattwert.law.eeg.entitlement import MOUNTINGS, LegalFacts
from wattwert.model.assumptions import cost_tables, grid
from wattwert.model.assumptions.method import Claimants, Flags, Method, TypicalCosts
from wattwert.model.assumptions.payment_terms import eeg_payment
from wattwert.model.money import consumer_prices
from wattwert.model.payment.eeg import EegPayment
from wattwert.model.settings import CalibratedSettings
from wattwert.model.usage import Curtailment, UseByShare

SMALL_ROOF_KW = 30
FIRST_OWN_USE_VINTAGE = 2009  # older plants earn more by feeding in, until their term ends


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

    def curtailment(self, facts: LegalFacts, is_modelled: Bools) -> Curtailment:
        given_share = (
            self.settings.pv_curtailment if facts.technology == "pv" else self.settings.wind_curtailment
        )
        return grid.curtailment(self.tables, facts, given_share, is_modelled)

    def statutory_cap(self, facts: LegalFacts) -> grid.FeedInCap:
        return grid.statutory_cap(self.tables, self.settings, facts)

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
        return eeg_payment(self.tables, self.settings, claimants, uses_own_power)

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
