"""The result of a validation."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import wattwert
from wattwert.results import Shown


@dataclass(frozen=True)
class Check:
    """One comparison. `error` is model / measured - 1, and `target` the largest size it should have.

    With `groups` above 1, `model` and `measured` are means over the groups and `error` is the mean absolute
    error, unless the name of the check says otherwise. `fitted` says whether the measurement was used to fit the model.
    """

    check: str
    model: float
    measured: float
    unit: str
    error: float
    target: float | None
    fitted: bool
    groups: int = 1

    @property
    def met(self) -> bool | None:
        return None if self.target is None else abs(self.error) <= self.target


@dataclass(frozen=True)
class CheckDetail:
    """One state, vintage, type or year of a check."""

    check: str
    group: str
    model: float
    measured: float
    unit: str
    error: float


@dataclass(frozen=True)
class Benchmark:
    """Our figure beside another model's or a published range, which are no measurements.

    `alike` is ours once more, on assumptions that are nearer to theirs. A single figure has `low` = `high`.
    """

    check: str
    group: str
    model: float | None
    alike: float | None
    low: float
    high: float
    unit: str


@dataclass(frozen=True, repr=False)
class Validation(Shown):
    """`turbines` names the register of turbines, and is None where the bundled cohorts stood in for it."""

    rows: tuple[Check, ...]
    details: tuple[CheckDetail, ...]
    turbines: str | None
    notes: tuple[str, ...]
    benchmarks: tuple[Benchmark, ...] = ()
    explanations: Mapping[str, str] = field(default_factory=dict)  # of each check among the benchmarks

    def to_dict(self) -> dict[str, Any]:
        return {
            "version": wattwert.__version__,
            "turbines": self.turbines,
            "rows": [asdict(row) | {"met": row.met} for row in self.rows],
            "details": [asdict(detail) for detail in self.details],
            "benchmarks": [asdict(one) for one in self.benchmarks],
            "explanations": dict(self.explanations),
            "notes": list(self.notes),
        }
