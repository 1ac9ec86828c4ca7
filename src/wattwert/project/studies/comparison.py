"""Rank projects by their real LCOE on one basis, and screen them over full-load hours."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from pathlib import Path

import numpy as np

from wattwert.arrays import Floats
from wattwert.data import tables_in
from wattwert.errors import InputError
from wattwert.flags import Notice, notices
from wattwert.language import _
from wattwert.model.assumptions.record import Assumption
from wattwert.model.figures.formulas import lcoe_mixed
from wattwert.model.money import price_factor
from wattwert.project.appraisal import Cost, appraisal_of
from wattwert.project.evaluation import BaseCase
from wattwert.project.project_file import Source, load_project, naming
from wattwert.project.schema import Project
from wattwert.results import Result
from wattwert.units import HOURS_A_YEAR

HOURS = np.arange(250.0, 8751, 250)


@dataclass(frozen=True)
class Ranked:
    """`lcoe_mixed_eur_per_kwh` is an error, shown for its size: a nominal rate with constant prices."""

    name: str
    product: str  # power or heat
    rank: int  # among the projects with the same product
    lcoe_real_eur_per_kwh: float
    lcoe_with_external_eur_per_kwh: float
    lcoe_mixed_eur_per_kwh: float
    mixed_error: float
    mixed_rank: int
    capacity_cost_eur_per_kw_year: float | None
    energy_cost_eur_per_kwh: float
    levelised_hours: float | None
    real_rate: float
    cost_stack: tuple[Cost, ...]
    external_costs: Mapping[str, float]
    screening_eur_per_kwh: Floats | None  # over the comparison's `hours`
    flags: tuple[str, ...]
    warnings: tuple[Notice, ...]
    assumptions: tuple[Assumption, ...]
    project: Project


@dataclass(frozen=True)
class BreakEven:
    cheaper_below: str
    cheaper_above: str
    hours: float


@dataclass(frozen=True, repr=False)
class Comparison(Result):
    projects: tuple[Ranked, ...]  # power before heat, and the cheapest first
    price_year: int | None
    hours: Floats
    break_even: tuple[BreakEven, ...]
    mix_changes_ranking: bool
    flags: tuple[str, ...]
    warnings: tuple[Notice, ...]


def compare(
    projects: Sequence[Source],
    overrides: Mapping[str, object] | None = None,
    *,
    data: Path | str | None = None,
) -> Comparison:
    """Rank projects by their real LCOE. Each keeps its own real rate and life, and heat is ranked apart from power.

    Args:
        projects: Project files, mappings of their keys, or loaded projects. Their costs move to the latest
            price year among them.
        overrides: Keys to change in every project, as `--set` does.
        data: A folder of your own tables.
    """
    if len(projects) < 2:
        raise InputError(_("A comparison needs at least two projects."))
    loaded, tables = [load_project(source, overrides) for source in projects], tables_in(data)
    price_year = max((project.price_year for project in loaded if project.price_year), default=None)
    names, unranked = [project.name for project in loaded], []
    for number, (source, project) in enumerate(zip(projects, loaded, strict=True), 1):
        name = project.name if names.count(project.name) == 1 else f"{project.name} ({number})"
        with naming(source):
            level = price_factor(tables, project.price_year, price_year, project.finance.inflation)
            unranked.append(_unranked(name, BaseCase.of(project, tables), level))
    ranked = sorted(
        (_ranked(one, unranked) for one in unranked), key=lambda one: (one.product == "heat", one.rank)
    )
    holds = {
        "rates_differ": np.ptp([one.real_rate for one in ranked]) > 1e-9,
        "price_year_missing": not all(project.price_year for project in loaded)
        and (price_year or len({one.commissioned.year for one in loaded if one.commissioned}) > 1),
        "heat_beside_power": len({one.product for one in ranked}) > 1,
    }
    flags = tuple(name for name, raised in holds.items() if raised)
    return Comparison(
        projects=tuple(ranked),
        price_year=price_year,
        hours=HOURS,
        break_even=tuple(point for pair in combinations(ranked, 2) if (point := _break_even(*pair))),
        mix_changes_ranking=any(one.rank != one.mixed_rank for one in ranked),
        flags=flags,
        warnings=notices(flags),
    )


def _unranked(name: str, base: BaseCase, level: float) -> Ranked:
    """A project's costs, times the price `level` of the common year against its own."""
    one, mixed = appraisal_of(base, is_brief=True), lcoe_mixed(base.ledger).item() * level
    real, energy_cost = one.lcoe_real_eur_per_kwh * level, one.energy_cost_eur_per_kwh * level
    capacity_cost = one.capacity_cost_eur_per_kw_year and one.capacity_cost_eur_per_kw_year * level
    external = {cost: eur_per_kwh * level for cost, eur_per_kwh in one.external_costs.items()}
    return Ranked(
        name=name,
        product="heat" if one.project.makes_heat else "power",
        rank=0,
        lcoe_real_eur_per_kwh=real,
        lcoe_with_external_eur_per_kwh=real + sum(external.values()),
        lcoe_mixed_eur_per_kwh=mixed,
        mixed_error=mixed / real - 1 if real else 0.0,
        mixed_rank=0,
        capacity_cost_eur_per_kw_year=capacity_cost,
        energy_cost_eur_per_kwh=energy_cost,
        levelised_hours=one.levelised_hours,
        real_rate=one.real_rate,
        cost_stack=tuple(replace(cost, eur_per_kwh=cost.eur_per_kwh * level) for cost in one.cost_stack),
        external_costs=external,
        screening_eur_per_kwh=None if capacity_cost is None else capacity_cost / HOURS + energy_cost,
        flags=one.flags,
        warnings=one.warnings,
        assumptions=one.assumptions,
        project=one.project,
    )


def _ranked(one: Ranked, everyone: Sequence[Ranked]) -> Ranked:
    rivals = [other for other in everyone if other.product == one.product]
    return replace(
        one,
        rank=1 + sum(other.lcoe_real_eur_per_kwh < one.lcoe_real_eur_per_kwh for other in rivals),
        mixed_rank=1 + sum(other.lcoe_mixed_eur_per_kwh < one.lcoe_mixed_eur_per_kwh for other in rivals),
    )


def _break_even(a: Ranked, b: Ranked) -> BreakEven | None:
    """Hours = difference in capacity cost / difference in energy cost, if a year has that many."""
    low, high = sorted((a, b), key=lambda one: one.energy_cost_eur_per_kwh)
    saving = high.energy_cost_eur_per_kwh - low.energy_cost_eur_per_kwh
    if a.product != b.product:
        return None
    if low.capacity_cost_eur_per_kw_year is None or high.capacity_cost_eur_per_kw_year is None or not saving:
        return None
    hours = (low.capacity_cost_eur_per_kw_year - high.capacity_cost_eur_per_kw_year) / saving
    return BreakEven(high.name, low.name, hours) if 0 < hours <= HOURS_A_YEAR else None
