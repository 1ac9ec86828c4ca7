"""Find the value of one key at which a result reaches a target."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from wattwert.arrays import Floats, Ints
from wattwert.data import tables_in
from wattwert.errors import InputError
from wattwert.flags import Notice
from wattwert.language import _
from wattwert.project.building.disclosure import Disclosure
from wattwert.project.evaluation import BaseCase, evaluate, evaluate_anew, is_costly
from wattwert.project.project_file import Source, load_project, naming
from wattwert.project.result_notes import ProjectResult, disclose
from wattwert.project.schema import keys
from wattwert.project.schema.hourly_keys import DISPATCH_KEYS
from wattwert.project.schema.plant_keys import AWARD

POINTS, POINTS_OF_COSTLY_KEY, POINTS_OF_DISPATCH = 257, 17, 7
REFINEMENTS, HALVINGS = 6, 14
BISECTIONS = 24
NOTABLE_JUMP = 0.01  # of the result nearby
REACH = 1000  # times the present value, for a key without a natural upper bound


@dataclass(frozen=True, kw_only=True, repr=False)
class Solution(ProjectResult):
    """`value` is None where nothing between `low` and `high` reaches the target.

    Where the result jumps past the target, as with a tariff rounded to 0.01 ct, it is the first value beyond.
    The flags, warnings and assumptions are those of the project at that value.
    """

    key: str
    result: str
    target: float
    status: str  # unique, multiple (the one nearest the file's value is given) or none
    value: float | None
    reached: float | None
    present_value: float | None
    low: float
    high: float
    lowest_result: float
    highest_result: float


@dataclass(frozen=True)
class Search:
    """One result as a function of one key."""

    base: BaseCase
    key: keys.NumericKey
    result: str
    target: float

    @property
    def points(self) -> int:
        if self.moves_the_dispatch:
            return POINTS_OF_DISPATCH
        return POINTS_OF_COSTLY_KEY if is_costly(self.base.project, self.key.name) else POINTS

    @property
    def moves_the_dispatch(self) -> bool:
        """Then each value takes several runs of the optimiser, and the search halves its range."""
        return self.base.project.trades and self.key.name in DISPATCH_KEYS

    def at(self, values: Floats) -> Floats:
        if self.key.name == AWARD:  # the owner knows it before choosing an exit
            return evaluate_anew(self.base, AWARD, values, self.result)
        return evaluate(self.base, {self.key.name: values}, len(values), [self.result])[self.result]

    def crossings(self, results: Floats) -> Ints:
        """The cases after which the result passes the target."""
        return np.flatnonzero(np.diff(results >= self.target) & ~np.isnan(np.diff(results)))

    def scan(self, low: float, high: float) -> Floats:
        """Even steps, and steps that grow from the lower end."""
        shares = np.concatenate([np.linspace(0, 1, self.points), np.geomspace(1e-6, 1, self.points)])
        return np.unique(self.key.clip(np.minimum(low + shares * (high - low), high)))

    def narrowed(self, values: Floats, results: Floats) -> tuple[float, float, float]:
        """From two values on either side of the target to the one that reaches it, its result, and the other's."""
        steps, points = (HALVINGS, 3) if self.moves_the_dispatch else (REFINEMENTS, self.points)
        for _step in range(steps):
            finer = np.unique(self.key.clip(np.linspace(values[0], values[1], points)))
            found = self.at(finer)
            if not (crossings := self.crossings(found)).size:
                break
            pair = slice(crossings[0], crossings[0] + 2)
            values, results = finer[pair], found[pair]
        reaching = int(results[0] < self.target)
        return float(values[reaching]), float(results[reaching]), float(results[1 - reaching])

    def furthest_allowed(self, start: float, end: float) -> float:
        """`end`, or the value nearest to it that the project's other keys do not rule out."""
        good, bad, trial = start, end, end
        for _step in range(BISECTIONS):
            try:
                self.at(np.array([trial]))
                good = trial
            except InputError:
                bad = trial
            trial = float(self.key.clip(np.array((good + bad) / 2)))
            if trial in (good, bad):
                break
        return good


def solve(
    project: Source,
    key: str,
    result: str = "npv_eur",
    target: float = 0.0,
    *,
    between: tuple[float, float] | None = None,
    overrides: Mapping[str, object] | None = None,
    data: Path | str | None = None,
) -> Solution:
    """Find the value of a key at which a figure reaches a target: scan its range, then narrow the crossing down.

    Args:
        project: A project file, a mapping of its keys, or a loaded project.
        key: The dotted key to find, such as `revenue.award_eur_per_kwh`.
        result: The figure, by its JSON key.
        target: The value that it is to reach. Rates are fractions.
        between: The lowest and highest value to try; by default all that the project allows.
        overrides: Keys to change first, as `--set` does.
        data: A folder of your own tables.
    """
    loaded, tables = load_project(project, overrides), tables_in(data)
    if not math.isfinite(target) or (between and not between[0] < between[1]):
        raise InputError(_("Give a finite target, and a range from a lower to a higher value."), "target")
    with naming(project):
        bounds = keys.numeric_key(loaded, key)
        start = _start(bounds, between)
        base = BaseCase.of(load_project(loaded, {key: start}), tables)
        if math.isnan(base.value(result)) and not base.has_revenue:
            raise InputError(
                _("{result} needs revenue. Give a price or a commissioning date.", result=result), "revenue"
            )
        search, reach = Search(base, bounds, result, target), min(bounds.high, REACH * max(abs(start), 1))
        low, high = between or (
            search.furthest_allowed(start, bounds.low),
            search.furthest_allowed(start, reach),
        )
        search.at(np.array([low, high]))
        values = search.scan(low, high)
        results = search.at(values)
        crossings, value, reached = search.crossings(results), None, None
        if crossings.size:
            nearest = crossings[np.argmin(np.abs(values[crossings] - start))]
            pair = slice(nearest, nearest + 2)
            value, reached, missed = search.narrowed(values[pair], results[pair])
            base = base.changed(({} if bounds.name == AWARD else base.decided) | {key: value})
            if reached - target > NOTABLE_JUMP * np.abs(results[pair]).max():
                base = replace(base, disclosure=base.disclosure + _jump(base, result, missed, reached))
    return Solution(
        **vars(disclose(base)) | {"project": loaded},
        key=key,
        result=result,
        target=target,
        status=("none", "unique", "multiple")[min(len(crossings), 2)],
        value=value,
        reached=reached,
        present_value=bounds.value,
        low=low,
        high=high,
        lowest_result=float(np.fmin.reduce(results)),
        highest_result=float(np.fmax.reduce(results)),
    )


def _jump(base: BaseCase, result: str, missed: float, reached: float) -> Disclosure:
    unit = base.figures[result].unit
    message = _(
        "No value meets the target exactly: here the result jumps between {below} and {above}.",
        below=unit.amount(missed),
        above=unit.amount(reached),
    )
    return Disclosure(notices=(Notice("target_jumped", message),))


def _start(key: keys.NumericKey, between: tuple[float, float] | None) -> float:
    """The file's value, or for a key that it does not set one that is likely to be allowed."""
    if key.value is not None:
        return key.value
    return between[0] if between else float(key.clip(np.array(min(key.high / 10, 1000))))
