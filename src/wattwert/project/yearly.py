"""The yearly and monthly columns of an appraisal, read from its ledger."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

import numpy as np

from wattwert.arrays import Floats
from wattwert.energy.seasons import season
from wattwert.model.comparing import in_succession
from wattwert.model.costs import total_real_eur
from wattwert.model.figures.figure import known
from wattwert.model.figures.formulas import yearly_dscr, yearly_dscr_after_tax
from wattwert.model.ledger import Ledger, from_start
from wattwert.model.money import grown
from wattwert.model.timeline import by_operating_year
from wattwert.project.cases import Cases
from wattwert.project.evaluation import BaseCase
from wattwert.results import json_value


def cash_flow(base: BaseCase) -> dict[str, Floats]:
    """Columns from t = 0, in nominal money."""
    ledger, unknown = base.ledger, 0.0 if base.has_revenue else np.nan
    net_eur = ledger.net_eur + unknown
    discounted = net_eur / grown(ledger.plants.money.nominal_rate, ledger.plants.timeline.year)
    columns = {
        "energy_kwh": ledger.energy_kwh,
        "revenue_eur": ledger.revenue_eur + unknown,
        "costs_eur": ledger.costs_eur,
        "net_eur": net_eur,
        "cumulative_eur": net_eur.cumsum(axis=0),
        "discounted_eur": discounted,
        "cumulative_discounted_eur": discounted.cumsum(axis=0),
    }
    if base.has_revenue and base.income.compensation_eur.any():
        columns["compensation_eur"] = by_operating_year(base.income.compensation_eur)
    if ledger.residual_value_eur.any():
        columns["residual_value_eur"] = ledger.residual_value_eur + 0.0
    if base.income.settlement_eur is not None:
        columns["settlement_eur"] = by_operating_year(base.income.settlement_eur)
    return columns | _debt_columns(ledger) | _tax_columns(ledger)


def cash_flow_with_successor(old: BaseCase, new: BaseCase, wait_years: float) -> dict[str, Floats]:
    """The new plant's money is discounted from its own day, so the last balance is the NPV of both."""
    first, second = cash_flow(old), cash_flow(new)
    second["discounted_eur"] = second["discounted_eur"] * grown(
        new.ledger.plants.money.nominal_rate, -wait_years
    )
    both = {
        name: in_succession(first[name], second[name], wait_years)
        for name in ("energy_kwh", "revenue_eur", "costs_eur", "net_eur", "discounted_eur")
    }
    return both | {
        "cumulative_eur": both["net_eur"].cumsum(axis=0),
        "cumulative_discounted_eur": both["discounted_eur"].cumsum(axis=0),
    }


def as_lists(columns: Mapping[str, Floats]) -> dict[str, list[Any]]:
    return {name: json_value(column[:, 0]) for name, column in columns.items()}


def with_years(base: BaseCase, columns: Mapping[str, Floats]) -> dict[str, list[Any]]:
    """As lists, with the years in front, and the calendar years behind if the project has a date."""
    lists = as_lists(columns)
    calendar = calendar_years(base, len(lists["net_eur"]))
    return (
        {"year": list(range(len(lists["net_eur"])))}
        | lists
        | ({"calendar_year": calendar} if calendar else {})
    )


def _debt_columns(ledger: Ledger) -> dict[str, Floats]:
    if not (debt := ledger.debt):
        return {}
    columns = {
        "interest_eur": from_start(debt.interest),
        "repayment_eur": from_start(debt.repayment),
        "debt_eur": np.vstack([debt.principal, debt.closing]),
        "dscr": np.vstack([[np.nan], yearly_dscr(ledger)]),
        "equity_eur": ledger.equity_eur,
    }
    if ledger.plants.bank.reserve_months.any():
        columns["debt_reserve_eur"] = known(ledger.funding).debt_reserve_eur
    if ledger.maintenance_reserve_eur is not None:
        columns["maintenance_reserve_eur"] = ledger.maintenance_reserve_eur
    if ledger.dismantling_reserve_eur is not None:
        columns["dismantling_reserve_eur"] = ledger.dismantling_reserve_eur
    return columns


def _tax_columns(ledger: Ledger) -> dict[str, Floats]:
    if not (tax := ledger.tax):
        return {}
    columns = {
        "depreciation_eur": from_start(tax.depreciation_eur),
        "tax_eur": from_start(tax.tax_eur),
        "equity_after_tax_eur": ledger.equity_after_tax_eur,
        "profit_before_tax_eur": from_start(tax.profit_eur),
    }
    if ledger.debt:
        columns["dscr_after_tax"] = np.vstack([[np.nan], yearly_dscr_after_tax(ledger)])
    if (at_seat := tax.taxes.seat_trade_tax) is not None:
        columns["site_trade_tax_eur"] = from_start(tax.taxes.trade_tax - at_seat)
        columns["seat_trade_tax_eur"] = from_start(at_seat)
    return columns


def sources_and_uses(ledger: Ledger) -> dict[str, dict[str, float]] | None:
    """Who pays what at t = 0. None without loans."""
    if not (ledger.funding and (debt := ledger.funding.debt)):
        return None
    sides = {
        "sources": {"debt_eur": debt.schedule.principal, "equity_paid_eur": -ledger.equity_eur[0]},
        "uses": {
            "investment_eur": ledger.investment_eur,
            "building_interest_eur": debt.building_interest_eur,
            "loan_fees_eur": debt.fees_eur,
            "debt_reserve_eur": ledger.funding.debt_reserve_eur[0],
        },
    }
    return {side: {name: eur.item() for name, eur in amounts.items()} for side, amounts in sides.items()}


def calendar_years(base: BaseCase, rows: int | None = None) -> list[int] | None:
    """The year of t = 0 and those in which the operating years end. None for a project without a date."""
    day = base.project.start_day
    if day is None:
        return None
    eve = day - timedelta(1)
    return [day.year, *(eve.year + year for year in range(1, rows or len(base.ledger.net_eur)))]


def parts(base: BaseCase) -> dict[str, Floats]:
    """What revenue and costs are made of."""
    ledger, nothing = base.ledger, np.zeros_like(base.ledger.net_eur)
    variable = [line for line in ledger.lines if line.is_per_kwh]
    fixed = [line for line in ledger.lines if line.kind in ("fixed", "lease") and not line.is_per_kwh]
    other = [line for line in ledger.lines if line.kind not in ("fixed", "lease") and not line.is_per_kwh]
    return {
        "own_kwh": by_operating_year(base.income.own_kwh),
        "sales_eur": by_operating_year(base.income.revenue_eur - base.income.own_use_eur),
        "fixed_real_eur": nothing + total_real_eur(fixed),
        "variable_real_eur": nothing + total_real_eur(variable),
        "other_real_eur": from_start(total_real_eur(other)[1:]),
    }


def monthly_kwh(base: BaseCase) -> tuple[float, ...] | None:
    """The energy of year 1 from January to December, spread as in a mean year.

    Modelled PV has the months of its own orientation. A plant with a generation file has no typical months.
    """
    project = base.project
    if project.technology not in ("pv", "wind") or (project.hourly and project.hourly.generation_file):
        return None
    shares = season(project.technology)
    if project.technology == "pv" and project.yield_basis:
        from wattwert.project.building.modelled import pv_monthly_shares  # loads Polars

        shares = pv_monthly_shares(base.ledger.plants, Cases.of(project, base.tables))
    return tuple((base.value("energy_kwh") * shares).tolist())
