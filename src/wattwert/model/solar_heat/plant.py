"""A solar-thermal plant: from its inputs to Meißner's collector, and to the inputs of the ordinary stages."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from wattwert.arrays import Floats, floats, for_all
from wattwert.finance.debt import Schedule, loan_by_repayment_rate
from wattwert.language import _
from wattwert.model.costs import CostItems, Purchase, RunningCost, SinglePayment
from wattwert.model.energy import Generation
from wattwert.model.payment.prices import AgreedPrice
from wattwert.model.solar_heat.collector import Collector


@dataclass(frozen=True)
class HeatLoan:
    amount_eur: Floats | None  # by default the net investment
    interest: Floats
    first_repayment: Floats
    is_annuity: bool


@dataclass(frozen=True, kw_only=True)
class SolarHeatPlant:
    """Most fields are keys of [solar_heat]. Prices are those of year 1."""

    owner: Literal["private", "commercial", "non_profit"]
    area_m2: Floats
    yield_kwh_per_m2: Floats
    ageing: Floats
    net_price_eur_per_m2: Floats  # without VAT, with a new chiller
    vat: Floats
    subsidy_share: Floats
    subsidy_eur_per_m2: Floats
    tax_relief_share: Floats
    depreciation_years: Floats
    running_cost_share: Floats
    overhaul_share: Floats
    overhaul_year: Floats
    boiler_efficiency: Floats
    fuel_price_eur_per_kwh: Floats
    fuel_kwh_per_unit: Floats
    price_rise: Floats
    co2_kg_per_kwh: Floats
    cooling_share: Floats
    power_per_heat: Floats  # the kWh of power that a kWh of heat saves in cooling: solar COP / electric COP
    power_price_eur_per_kwh: Floats
    cooling_running_cost_share: Floats
    loan: HeatLoan | None
    life_years: Floats
    interest: Floats  # nominal
    inflation: Floats

    @property
    def fuel_saved_eur_per_kwh(self) -> Floats:
        return (1 - self.cooling_share) * self.fuel_price_eur_per_kwh / self.boiler_efficiency

    @property
    def power_saved_eur_per_kwh(self) -> Floats:
        return self.cooling_share * self.power_per_heat * self.power_price_eur_per_kwh

    @cached_property
    def collector(self) -> Collector:
        """A commercial owner bears no VAT. A private one has no tax relief, and a grant on the net price."""
        fuel_eur = self.yield_kwh_per_m2 * self.fuel_saved_eur_per_kwh
        power_eur = self.yield_kwh_per_m2 * self.power_saved_eur_per_kwh
        price_eur = self.net_price_eur_per_m2 * (1 + self.vat * (self.owner != "commercial"))
        grant_eur = self.subsidy_share * (self.net_price_eur_per_m2 if self.owner == "private" else price_eur)
        return Collector(
            life_years=self.life_years,
            heat_kwh=self.yield_kwh_per_m2,
            saving_eur=fuel_eur + power_eur,
            running_cost_eur=fuel_eur * self.running_cost_share + power_eur * self.cooling_running_cost_share,
            price_eur=price_eur,
            grants_eur=grant_eur + self.subsidy_eur_per_m2,
            tax_relief_eur=(price_eur - grant_eur) * self.tax_relief_share * (self.owner != "private"),
            relief_years=self.depreciation_years,
            ageing=self.ageing,
            price_rise=self.price_rise,
            inflation=self.inflation,
            interest=self.interest,
            overhaul_share=self.overhaul_share,
            overhaul_year=self.overhaul_year,
        )

    @property
    def net_investment_eur(self) -> Floats:
        return self.area_m2 * self.collector.investment(self.life_years)

    @property
    def yearly_saving_eur(self) -> Floats:
        """S(t) - S(t - 1) of the whole plant, for the years from 1."""
        return self.area_m2 * np.diff(self.collector.savings(self.collector.year_ends), axis=0)

    def debt(self, loan: HeatLoan) -> Schedule:
        amount_eur = np.maximum(self.net_investment_eur, 0) if loan.amount_eur is None else loan.amount_eur
        years = int(self.life_years.max())
        return loan_by_repayment_rate(amount_eur, loan.interest, loan.first_repayment, years, loan.is_annuity)

    # In the discounted appraisal, price rise and ageing multiply, and the overhaul is paid in its year.

    def generation(self) -> Generation:
        return Generation(self.area_m2 * self.yield_kwh_per_m2, self.ageing)

    def payment(self) -> AgreedPrice:
        return AgreedPrice(self.fuel_saved_eur_per_kwh + self.power_saved_eur_per_kwh, self.price_rise)

    def costs(self) -> CostItems:
        """Prices of year 1 become those of year 0. The tax relief is the same sum in each year."""
        one, area = self.collector, self.area_m2
        to_year_0 = 1 / (1 + self.inflation)
        overhaul_eur = area * one.price_eur * self.overhaul_share * (self.overhaul_year < self.life_years)
        relief = RunningCost(
            name=_("Tax relief"),
            kind="grant",
            eur=floats(-area * one.tax_relief_eur / self.depreciation_years),
            escalation=to_year_0 - 1,
            last_year=self.depreciation_years,
        )
        return CostItems(
            purchases=(Purchase(name=_("Investment"), eur=area * one.investment(for_all(0))),),
            running=(
                RunningCost(name=_("Running costs"), eur=area * one.running_cost_eur * to_year_0),
                relief,
            ),
            single=(
                SinglePayment(
                    name=_("Overhaul"), kind="one_off", eur=overhaul_eur * to_year_0, year=self.overhaul_year
                ),
            ),
        )
