"""Stage 7: the yearly table, from which every figure is read."""

from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from wattwert.arrays import Bools, Floats, floats
from wattwert.finance.debt import Schedule
from wattwert.model.costs import CostLine, battery_lines, cost_lines, total_real_eur
from wattwert.model.funding import Funding, Operation, funding_of
from wattwert.model.income import YearlyIncome, income_of
from wattwert.model.municipal import municipal_lines
from wattwert.model.plants import Plants
from wattwert.model.reserves import dismantling_reserve_eur, maintenance_reserve_eur
from wattwert.model.taxes import OwnAsset, TaxAccounts, TaxedPlants

ROUNDING = 1e-9  # of the investment


@dataclass(frozen=True)
class Ledger:
    """For all `count` plants, in nominal money. Rows are t = 0 and the operating years of the plants' life."""

    plants: Plants
    lines: list[CostLine]  # in prices of year 0
    energy_kwh: Floats
    revenue_eur: Floats
    costs_eur: Floats  # less the residual value
    net_eur: Floats  # revenue - costs, before debt and tax
    funding: Funding | None = None  # with loans or tax
    dismantling_reserve_eur: Floats | None = None  # the balance
    maintenance_reserve_eur: Floats | None = None  # the balance

    def real_eur(self, kind: str) -> Floats:
        """The sum of the cost lines of one kind, in prices of year 0."""
        return total_real_eur([line for line in self.lines if line.kind == kind])

    def nominal_eur(self, kind: str) -> Floats:
        """The same in the money of each year."""
        return self.real_eur(kind) * self.plants.price_index

    @property
    def debt(self) -> Schedule | None:
        """From year 1."""
        return self.funding.debt.schedule if self.funding and self.funding.debt else None

    @property
    def tax(self) -> TaxAccounts | None:
        """From year 1."""
        return self.funding.tax if self.funding else None

    @property
    def investment_eur(self) -> Floats:
        """Less grants."""
        return floats(self.costs_eur[0])

    @property
    def residual_value_eur(self) -> Floats:
        lines = [line for line in self.lines if not line.is_cash]
        return -(total_real_eur(lines) * self.plants.price_index)[: len(self.net_eur)]

    @property
    def cash_eur(self) -> Floats:
        """Revenue less the costs paid. Nobody pays out a residual value."""
        return self.net_eur - self.residual_value_eur

    @property
    def maintained_eur(self) -> Floats:
        """The purchases and single payments of each year, which a maintenance reserve can save for."""
        plants = self.plants
        lines = [line for line in self.lines if line.is_cash and line.kind in plants.bank.maintained_kinds]
        return sum(np.maximum(line.real_eur, 0) for line in lines) * plants.price_index

    @property
    def equity_eur(self) -> Floats:
        """What the owners pay in and take out, before tax."""
        if not (self.funding and (debt := self.funding.debt)):
            return self.net_eur
        lent_eur = np.broadcast_arrays(
            debt.schedule.principal - debt.financing_cost_eur, *-debt.schedule.service
        )
        reserves = (self.dismantling_reserve_eur, self.maintenance_reserve_eur)
        held_eur = sum((one for one in reserves if one is not None), self.funding.debt_reserve_eur)
        return floats(self.net_eur + lent_eur - np.diff(held_eur, axis=0, prepend=0))

    @property
    def equity_after_tax_eur(self) -> Floats:
        return self.equity_eur - from_start(self.tax.tax_eur) if self.tax else self.equity_eur

    @property
    def net_after_tax_eur(self) -> Floats:
        """The project on its own, taxed as if it had no debt."""
        tax = self.funding.tax_without_debt if self.funding else None
        return self.net_eur - from_start(tax.tax_eur) if tax else self.net_eur

    @property
    def has_equity(self) -> Bools:
        """Whether the owners pay anything in at the start."""
        return np.asarray(-self.equity_eur[0] > ROUNDING * np.abs(self.investment_eur))

    @property
    def is_overborrowed(self) -> Bools:
        """Whether the loans add up to more than the investment."""
        principal_eur = self.debt.principal if self.debt else 0.0
        return np.asarray(principal_eur > np.maximum(self.investment_eur, 0) * (1 + ROUNDING))


def ledger_of(plants: Plants, income: YearlyIncome | None = None) -> Ledger:
    """Take plants through all stages. A caller that has their `income` already can pass it."""
    timeline, life = plants.timeline, slice(int(plants.timeline.life_years.max()) + 1)
    price_index = plants.price_index

    income = income or income_of(plants).yearly()
    energy_kwh, revenue_eur = income.energy_kwh, income.revenue_eur
    # A lease or any other share of the revenue takes nothing from a battery that trades.
    of_plant_eur = revenue_eur if income.battery_eur is None else revenue_eur - income.battery_eur

    lines = cost_lines(
        plants.costs, plants.count, timeline, energy_kwh, of_plant_eur, price_index, income.fed_in_kwh
    )
    if plants.rent_cap:
        lines = plants.rent_cap.applied_to(lines, timeline, price_index)
    if plants.municipal:
        lines += municipal_lines(
            plants.municipal,
            energy_kwh=energy_kwh,
            fed_in_kwh=income.fed_in_kwh,
            unsupported_kwh=income.unsupported_kwh,
            capacity_kw=plants.capacity_kw,
            count=plants.count,
            running_share=timeline.running_share(),
            price_index=price_index,
        )
    costs_eur = _costs_eur(lines, price_index)[life]
    net_eur = revenue_eur[life] - costs_eur
    ledger = Ledger(plants, lines, energy_kwh[life], revenue_eur[life], costs_eur, net_eur)
    return _with_funding(ledger, income) if plants.loans or plants.tax else ledger


def _with_funding(ledger: Ledger, income: YearlyIncome) -> Ledger:
    """What is set aside for dismantling counts against the profit of its year, and the cost itself does not.

    The maintenance reserve moves only cash, and nobody keeps one for a loan that comes to nothing.
    """
    plants, timeline, cash_eur = ledger.plants, ledger.plants.timeline, ledger.cash_eur[1:]
    reserve_eur, set_aside_eur = None, np.zeros(1)
    if (saving_years := plants.bank.dismantling_reserve_years) is not None:
        cost_eur = ledger.nominal_eur("dismantling").sum(axis=0)
        reserve_eur = dismantling_reserve_eur(cost_eur, saving_years, timeline.closing_year, timeline.year)
        set_aside_eur = np.diff(reserve_eur, axis=0)
    taxed = None
    if plants.tax:
        taxed = TaxedPlants(
            terms=plants.tax,
            investment_eur=ledger.investment_eur,
            earnings_eur=cash_eur - set_aside_eur,
            lease_eur=ledger.nominal_eur("lease")[1:],
            life_years=timeline.life_years,
            capacity_kw=plants.capacity_kw,
            count=plants.count,
            battery=_battery_as_asset(plants),
        )
    windfall_eur = np.zeros(1) if income.settlement_eur is None else np.maximum(income.settlement_eur[1:], 0)
    if (maintenance_eur := _maintenance_reserve_eur(ledger)) is not None:
        set_aside_eur = set_aside_eur + np.diff(maintenance_eur, axis=0)
    operation = Operation(ledger.investment_eur, cash_eur - set_aside_eur, windfall_eur, taxed)
    funding = funding_of(operation, plants.loans, plants.bank, plants.bank_case)
    if maintenance_eur is not None and funding.debt:
        maintenance_eur = maintenance_eur * (funding.debt.schedule.principal > 0)
    return replace(
        ledger, funding=funding, dismantling_reserve_eur=reserve_eur, maintenance_reserve_eur=maintenance_eur
    )


def _battery_as_asset(plants: Plants) -> OwnAsset | None:
    if (battery := plants.costs.battery) is None or battery.depreciation_years is None:
        return None
    bought = battery_lines(plants.costs, plants.count, plants.timeline)[0]
    return OwnAsset(
        bought.real_eur * plants.price_index,
        np.minimum(battery.depreciation_years, floats(battery.life_years)),
    )


def _maintenance_reserve_eur(ledger: Ledger) -> Floats | None:
    """It saves for replacements and single payments that fall due while a loan runs. None if there are none."""
    plants = ledger.plants
    if not (plants.loans and plants.bank.has_maintenance_reserve):
        return None
    last_year = reduce(np.maximum, (loan.term_years for loan in plants.loans))
    due_eur = (ledger.maintained_eur * (plants.timeline.year <= last_year))[1:]
    return maintenance_reserve_eur(due_eur) if due_eur.any() else None


def from_start(yearly: Floats) -> Floats:
    """Put a row of zeros for t = 0 in front of the years from 1."""
    return np.vstack([np.zeros_like(yearly[:1]), yearly])


def _costs_eur(lines: list[CostLine], price_index: Floats) -> Floats:
    """A grant of the whole investment leaves exactly nothing, and no rounding error on which to earn a return."""
    costs_eur = total_real_eur(lines) * price_index
    if grants := [line for line in lines if line.kind == "grant"]:
        costs_eur[0] *= np.abs(costs_eur[0]) > ROUNDING * np.abs(total_real_eur(grants)[0])
    return costs_eur
