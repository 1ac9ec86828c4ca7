"""Appraise plants of one technology and one vintage, and add them up by group and calendar year."""

from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from wattwert.arrays import Floats, Ints, even_slices, floats
from wattwert.finance.shapes import ratio
from wattwert.model import profit
from wattwert.model.figures.formulas import nominal_present_value, project_return
from wattwert.model.ledger import Ledger, ledger_of
from wattwert.model.paths import shared_income
from wattwert.model.payment.eeg import EegPayment
from wattwert.model.plants import Plants
from wattwert.model.timeline import Timeline, by_calendar_year

BLOCK_ROWS = 8192  # plants whose ledger fits the processor's cache
YEARLY = ("energy_kwh", "revenue_eur", "support_eur", "profit_eur")
SERIES = ("plants", "capacity_kw", *YEARLY)
Columns = dict[str, NDArray[Any]]


@dataclass(frozen=True)
class VintageResult:
    columns: Columns  # one entry for each plant; those in YEARLY are of the chosen calendar year
    first_year: int
    groups: Ints
    sums: Floats  # SERIES x calendar years from `first_year` x `groups`


def appraise_vintage(plants: Plants, group: Ints, year: int) -> VintageResult:
    """`group` numbers the group of each plant, and `year` is the calendar year of the yearly columns."""
    timeline, income = plants.timeline, shared_income(plants, cast(EegPayment, plants.payment))
    groups = np.flatnonzero(np.bincount(group))
    member = np.searchsorted(groups, group)
    in_year, early_periods = timeline.calendar_year == year, 2 * profit.write_off_years(timeline)

    blocks, later_by_group = [], np.zeros((len(in_year), len(groups)))
    for block in even_slices(0, len(group), BLOCK_ROWS):
        some = plants.take(block) if len(group) > BLOCK_ROWS else plants
        ledger = ledger_of(some, income.yearly(block, some.timeline.last_year))
        later_eur = profit.later_costs_eur(ledger)
        for period, costs_eur in enumerate(later_eur, early_periods):
            later_by_group[period] += np.bincount(member[block], costs_eur, len(groups))
        is_in_year = in_year[early_periods:][: len(later_eur)]
        blocks.append(_lifetime_figures(ledger) | {"later_eur": later_eur[is_in_year].sum(axis=0)})
    columns = {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}

    is_early, energy = np.arange(len(in_year))[:, None] < early_periods, income.energy_kwh
    written_off = replace(
        energy, by_path=energy.by_path * is_early, factor=energy.factor * columns.pop("written_off")
    )
    amounts = (income.energy_kwh, income.support_eur, income.other_revenue_eur, written_off)
    of_year = _yearly([amount.in_periods(in_year) for amount in amounts], columns.pop("later_eur"))
    by_group = _yearly([amount.by_group(member, len(groups)) for amount in amounts], later_by_group)
    sums = [
        _standing(timeline, member, plants.count),
        _standing(timeline, member, plants.count * plants.capacity_kw),
        *map(by_calendar_year, by_group.values()),
    ]
    in_operation = (timeline.first_year <= year) & (timeline.stop >= year + 1)
    return VintageResult(
        columns | of_year | {"in_operation": in_operation}, timeline.first_year, groups, np.array(sums)
    )


def _lifetime_figures(ledger: Ledger) -> Columns:
    """The LCOE is nominal, like a tariff. The margin is the NPV for each discounted kWh."""
    npv_eur, present_kwh = (
        nominal_present_value(ledger, ledger.net_eur),
        nominal_present_value(ledger, ledger.energy_kwh),
    )
    irr = project_return(ledger)
    return {
        "npv_eur": npv_eur,
        "lcoe_eur_per_kwh": ratio(nominal_present_value(ledger, ledger.costs_eur), present_kwh),
        "margin_eur_per_kwh": ratio(npv_eur, present_kwh),
        "irr": irr.rate,
        "irr_status": irr.code,
        "written_off": profit.written_off_eur_per_kwh(ledger),
    }


def _yearly(amounts: list[Floats], later_eur: Floats) -> Columns:
    energy_kwh, support_eur, other_eur, written_off_eur = amounts
    revenue_eur = support_eur + other_eur
    profit_eur = revenue_eur - written_off_eur - later_eur
    return dict(zip(YEARLY, (energy_kwh, revenue_eur, support_eur, profit_eur), strict=True))


def _standing(timeline: Timeline, member: Ints, weight: Floats) -> Floats:
    """The weight of each group's plants that still run at the end of each calendar year."""
    years, groups = timeline.last_year + 1, member.max() + 1
    year_of_stop = (timeline.stop - timeline.first_year).astype(int)
    stopping = np.bincount(year_of_stop * groups + member, weight, (years + 1) * groups).reshape(-1, groups)
    return floats(stopping[:0:-1].cumsum(axis=0)[::-1])
