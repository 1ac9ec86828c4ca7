"""Sweep one key, two keys as a grid, or all keys as a tornado."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from wattwert.arrays import Floats, floats
from wattwert.data import tables_in
from wattwert.errors import InputError
from wattwert.language import _
from wattwert.project.evaluation import BaseCase, Progress, evaluate
from wattwert.project.project_file import Source, load_project, naming
from wattwert.project.result_notes import ProjectResult, disclose
from wattwert.project.schema import Project, keys

MOST_CASES = 250_000
DEFAULT_STEPS = 11
YIELD_KEYS = (
    "energy.yield_factor",
    "energy.full_load_hours",
    "energy.annual_kwh",
    "solar_heat.yield_kwh_per_m2",
)
Columns = dict[str, Floats]


@dataclass(frozen=True)
class Bar:
    key: str
    low: float
    high: float
    at_low: float  # the result
    at_high: float


@dataclass(frozen=True, kw_only=True, repr=False)
class Sensitivity(ProjectResult):
    """`values` and `results` hold one entry per case. In a grid, the second key runs fastest."""

    kind: str  # sweep, grid or tornado
    result: str  # the figure that charts and bars show
    base: Mapping[str, float]
    values: Mapping[str, Floats]
    results: Mapping[str, Floats]
    tornado: tuple[Bar, ...]  # the widest first


def sensitivity(
    project: Source,
    vary: Mapping[str, ArrayLike | None] | None = None,
    *,
    result: str | None = None,
    change: float = 0.1,
    overrides: Mapping[str, object] | None = None,
    data: Path | str | None = None,
    progress: Progress | None = None,
) -> Sensitivity:
    """How the figures move with the inputs. Each case gives what a single appraisal with its values gives.

    Args:
        project: A project file, a mapping of its keys, or a loaded project.
        vary: One or two dotted keys with their values. None stands for half to one and a half times the
            file's value. Without any key, the result is a tornado over the yield and all keys that the file sets.
        result: The figure to show; by default the NPV, or without revenue the LCOE.
        change: The share by which a tornado moves each key down and up.
        overrides: Keys to change first, as `--set` does.
        data: A folder of your own tables.
        progress: Is called with the number of cases done and their total.
    """
    loaded, tables = load_project(project, overrides), tables_in(data)
    with naming(project):
        base = BaseCase.of(loaded, tables)
        result = result or base.main_result
        base.value(result)
        as_given = {name: base.value(name) for name in base.figures}
        if vary:
            values = _grid(loaded, vary)
            results = evaluate(
                base, values, len(next(iter(values.values()))), list(as_given), progress=progress
            )
        else:
            values, results = _tornado_cases(base, as_given, change)
    return Sensitivity(
        **vars(disclose(base)),
        kind=("tornado", "sweep", "grid")[len(vary or ())],
        result=result,
        base=as_given,
        values=values,
        results=results,
        tornado=() if vary else _bars(values, results[result], as_given[result]),
    )


def _grid(project: Project, vary: Mapping[str, ArrayLike | None]) -> Columns:
    axes = []
    for name, values in vary.items():
        key = keys.numeric_key(project, name)
        if values is None and not key.value:
            raise InputError(
                _("{key} is zero or not set, so give its range: {key}=FROM:TO:STEPS.", key=name), name
            )
        around = np.unique(key.clip((key.value or 0) * np.linspace(0.5, 1.5, DEFAULT_STEPS)))
        axes.append(around if values is None else floats(values).ravel())
    if len(axes) > 2 or not 0 < np.prod([len(axis) for axis in axes]) <= MOST_CASES:
        raise InputError(_("Vary one or two keys, over 1 to {most:,} cases in all.", most=MOST_CASES), "vary")
    return {name: axis.ravel() for name, axis in zip(vary, np.meshgrid(*axes, indexing="ij"), strict=True)}


def _tornado_cases(base: BaseCase, as_given: Mapping[str, float], change: float) -> tuple[Columns, Columns]:
    """Two cases for each key. An end that the file's other keys rule out stays at the present value."""
    if not 0 < change < 1:
        raise InputError(
            _("change = {change:g} must lie between 0 and 1: for 10 %, write 0.1.", change=change), "change"
        )
    names, base = _with_yield(base)
    values, results = {}, {name: np.full(2 * len(names), value) for name, value in as_given.items()}
    for at, name in enumerate(names):
        key = keys.numeric_key(base.project, name)
        values[name] = np.full(2 * len(names), floats(key.value))
        for case, factor in ((2 * at, 1 - change), (2 * at + 1, 1 + change)):
            end = key.clip(floats(key.value).reshape(1) * factor)
            try:
                found = evaluate(base, {name: end}, 1, list(as_given))
            except InputError:
                continue
            values[name][case] = end[0]
            for figure, column in results.items():
                column[case] = found[figure][0]
    return values, results


def _with_yield(base: BaseCase) -> tuple[list[str], BaseCase]:
    """The keys that the file sets, and one for the yield where that is modelled or a preset."""
    names, heat = list(keys.given_keys(base.project)), base.ledger.plants.solar_heat
    if set(names) & set(YIELD_KEYS):
        return names, base
    if heat:
        in_numbers = {YIELD_KEYS[-1]: heat.yield_kwh_per_m2.item(), "solar_heat.application": None}
        return [*names, YIELD_KEYS[-1]], base.changed(base.decided | in_numbers)
    return [*names, YIELD_KEYS[0]], base


def _bars(values: Columns, outcome: Floats, as_given: float) -> tuple[Bar, ...]:
    bars = []
    for at, (key, column) in enumerate(values.items()):
        pair = slice(2 * at, 2 * at + 2)
        bars.append(Bar(key, *column[pair].tolist(), *outcome[pair].tolist()))
    return tuple(
        sorted(bars, key=lambda bar: -np.nan_to_num(np.ptp([bar.at_low, as_given, bar.at_high]), nan=np.inf))
    )
