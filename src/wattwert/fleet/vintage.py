"""Appraise plants of one technology and one vintage, and add them up by group and calendar year."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from wattwert.arrays import Floats, Ints, even_slices, floats, for_all, occurring
from wattwert.finance.shapes import ratio
from wattwert.fleet import stakes
from wattwert.fleet.columns import PRIVATE_KW, SOURCES, USES
from wattwert.model.figures.formulas import nominal_present_value, project_return
from wattwert.model.ledger import ledger_of
from wattwert.model.metered import MeteredYear, with_meters
from wattwert.model.paths import SharedIncome, shared_income
from wattwert.model.payment.eeg import EegPayment
from wattwert.model.plants import Plants
from wattwert.model.profit import CostsByUse, write_off_years
from wattwert.model.shared_amount import SharedAmount, by_group
from wattwert.model.timeline import Timeline, by_calendar_year

BLOCK_ROWS = 12_288  # plants whose ledger fits the processor's cache
ALL = slice(None)
Columns = dict[str, NDArray[Any]]


@dataclass(frozen=True)
class VintageSeries:
    first_year: int
    groups: Ints
    sums: Columns  # each is calendar years from `first_year` x `groups`


@dataclass(frozen=True)
class VintageResult:
    columns: Columns  # one entry for each plant; yearly figures are of the chosen calendar year
    flows_eur: Floats  # the net cash flow from t = 0 x cells
    series: VintageSeries


def appraise_vintage(
    plants: Plants,
    assumed: stakes.Assumed | None,
    group: Ints,
    cell: Ints,
    year: int,
    meters: Sequence[MeteredYear] = (),
) -> VintageResult:
    """Appraise plants that start in one year.

    Args:
        plants: The plants.
        assumed: Which of their inputs are uncertain. Without it there are no stakes, and so no band.
        group: Each plant's group in the series over the years.
        cell: Each plant's cell, counted from 0. The cash flows of a cell are added up.
        year: The calendar year of the yearly columns.
        meters: The plants' readings in each year that has any.
    """
    timeline, (groups, member) = plants.timeline, occurring(group)
    income = shared_income(plants, cast(EegPayment, plants.payment), assumed.prices if assumed else ())
    metered = with_meters(plants, income, meters, year) if meters else None
    if metered:
        income = metered.income
        assumed = assumed and replace(assumed, energy=assumed.energy * np.sqrt(1 - metered.trust))
    in_year, early_periods = timeline.calendar_year == year, 2 * write_off_years(timeline)

    blocks, later_by_group = [], np.zeros((len(in_year), len(groups)))
    flows_eur = np.zeros((int(timeline.life_years.max()) + 1, cell.max() + 1))
    for block in even_slices(0, len(group), BLOCK_ROWS):
        some = plants.take(block) if len(group) > BLOCK_ROWS else plants
        some = replace(
            some, costs=some.costs.take(ALL, squeeze=True), money=some.money.take(ALL, squeeze=True)
        )
        costs = CostsByUse.of(ledger_of(some, income.yearly(block, some.timeline.last_year)))
        later_eur = costs.later_eur()
        _add_up(later_by_group[early_periods:], later_eur, member[block])
        _add_up(flows_eur, costs.ledger.net_eur, cell[block])
        found = _lifetime_figures(costs) | (
            stakes.of_ledger(costs, assumed.last_recorded_year) if assumed else {}
        )
        found["later_eur"] = later_eur[in_year[early_periods:][: len(later_eur)]].sum(axis=0)
        blocks.append({name: np.broadcast_to(values, len(cell[block])) for name, values in found.items()})
    columns = {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}

    amounts = _amounts(plants, assumed, income, columns)
    of_year = {name: amount.weighted(floats(in_year[:, None])) for name, amount in amounts.items()}
    of_groups = by_group(amounts, member, len(groups))
    columns |= _with_totals(of_year, columns["later_eur"], assumed)
    if assumed:
        columns |= stakes.npv_stakes(assumed, plants, income, columns, 1 - _lease_share(plants))
    if metered:
        columns |= {"energy_source": metered.source, "lacks_own_use": metered.lacks_own_use}
        columns["meter_doubtful"] = metered.is_doubtful
        columns["is_private"] = metered.has_reading & (plants.capacity_kw <= PRIVATE_KW)
    columns["in_operation"] = (timeline.first_year <= year) & (timeline.stop >= year + 1)
    sums = {
        "plants": _standing(timeline, member, plants.count),
        "capacity_kw": _standing(timeline, member, plants.count * plants.capacity_kw),
        **{
            name: by_calendar_year(eur)
            for name, eur in _with_totals(of_groups, later_by_group, assumed).items()
        },
    }
    return VintageResult(columns, flows_eur, VintageSeries(timeline.first_year, groups, sums))


def _add_up(sums: Floats, amounts: Floats, column: Ints) -> None:
    """Add each row of `amounts` to its row of `sums`, in each plant's column."""
    rows = np.broadcast_to(amounts, (len(amounts), len(column)))
    if len(rows):
        sums[: len(rows)] += [np.bincount(column, row, sums.shape[1]) for row in rows]


def _lifetime_figures(costs: CostsByUse) -> Columns:
    """The LCOE is nominal, like a tariff. The margin is the NPV for each discounted kWh."""
    ledger, irr = costs.ledger, project_return(costs.ledger)
    npv_eur, present_cost_eur, present_kwh = (
        nominal_present_value(ledger, yearly)
        for yearly in (ledger.net_eur, ledger.costs_eur, ledger.energy_kwh)
    )
    capital, operation = costs.written_off_eur_per_kwh(ledger.plants.money.nominal_rate)
    return {
        "npv_eur": npv_eur,
        "lcoe_eur_per_kwh": ratio(present_cost_eur, present_kwh),
        "margin_eur_per_kwh": ratio(npv_eur, present_kwh),
        "irr": irr.rate,
        "irr_status": irr.code,
        "investment_eur": ledger.investment_eur,
        "present_cost_eur": present_cost_eur,
        "capital_eur_per_kwh": capital,
        "operation_eur_per_kwh": operation,
    }


def _lease_share(plants: Plants) -> Floats:
    return sum(
        (cost.revenue_share for cost in plants.costs.running if cost.revenue_share is not None), for_all(0)
    )


def _amounts(
    plants: Plants, assumed: stakes.Assumed | None, income: SharedIncome, found: Columns
) -> dict[str, SharedAmount]:
    """The energy, where the revenue comes from and where it goes, by period. See `model.profit`."""
    early_kwh, lease_share = (
        income.energy_kwh.before(2 * write_off_years(plants.timeline)),
        _lease_share(plants),
    )
    sources = (income.support_eur, income.sales_eur, income.savings_eur, income.compensation_eur)
    uses = {
        "capital_cost_eur": early_kwh.times(found["capital_eur_per_kwh"]),
        "operation_eur": early_kwh.times(found["operation_eur_per_kwh"]),
        "lease_eur": income.revenue_eur.times(lease_share),
    }
    amounts = {"energy_kwh": income.energy_kwh, **dict(zip(SOURCES, sources, strict=True)), **uses}
    amounts |= {
        "own_kwh": income.own_kwh,
        "resale_eur": income.resale_eur,
        "avoided_fees_eur": income.avoided_fees_eur,
    }
    if assumed:
        slope = early_kwh.times(found["written_off_slope"])
        amounts |= stakes.profit_stakes(assumed, income, uses, slope, 1 - lease_share)
    return amounts


def _with_totals(sums: Columns, later_eur: Floats, assumed: stakes.Assumed | None) -> Columns:
    """Add the operation after the write-off, and the figures that follow from others."""
    sums["operation_eur"] += later_eur
    if assumed:
        sums["profit_stake_running_costs"] -= later_eur * assumed.running_costs
    revenue_eur = sum(sums[name] for name in SOURCES)
    profit_eur = revenue_eur - sum(sums[name] for name in USES[:-1])
    return sums | {
        "revenue_eur": floats(revenue_eur),
        "profit_eur": floats(profit_eur),
        "fed_in_kwh": sums["energy_kwh"] - sums["own_kwh"],
        "net_support_eur": sums["support_eur"] - sums["resale_eur"],
    }


def _standing(timeline: Timeline, member: Ints, weight: Floats) -> Floats:
    """The weight of each group's plants that still run at the end of each calendar year."""
    years, groups = timeline.last_year + 1, member.max() + 1
    year_of_stop = (timeline.stop - timeline.first_year).astype(int)
    stopping = np.bincount(year_of_stop * groups + member, weight, (years + 1) * groups).reshape(-1, groups)
    return floats(stopping[:0:-1].cumsum(axis=0)[::-1])
