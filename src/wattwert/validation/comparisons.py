"""What every module of checks works with: the runs of the fleet, and the list that gathers the results."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from statistics import fmean, median
from typing import Literal

from wattwert.fleet import FleetResult, appraise_fleet
from wattwert.fleet.fleet_run import FleetSource
from wattwert.language import _
from wattwert.validation.measured import METERED_YEAR, ByGroup
from wattwert.validation.result import Benchmark, Check, CheckDetail

Statistic = Literal["mean_absolute", "median_absolute", "bias"]
MILLION_EUR = _("m EUR")


@dataclass(frozen=True)
class Runs:
    """Runs of the fleet with the user's settings and tables."""

    turbines: FleetSource | None
    settings: Mapping[str, object]
    data: Path | str | None

    def fleet(self, plants: FleetSource = (), year: int = METERED_YEAR, **settings: object) -> FleetResult:
        return appraise_fleet(plants, year=year, settings={**self.settings, **settings}, data=self.data)

    @cached_property
    def germany(self) -> FleetResult:
        return self.fleet()

    @cached_property
    def register(self) -> FleetResult:
        """The user's register of turbines, or else the bundled cohorts."""
        return self.fleet(self.turbines) if self.turbines is not None else self.germany

    def national_millions(self, technology: str, column: str) -> ByGroup:
        years = self.germany.years.filter(technology=technology)
        return {str(year): value / 1e6 for year, value in years["year", column].rows()}


@dataclass
class Comparisons:
    rows: list[Check] = field(default_factory=list)
    details: list[CheckDetail] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    benchmarks: list[Benchmark] = field(default_factory=list)
    explanations: dict[str, str] = field(default_factory=dict)

    def add(
        self,
        check: str,
        model: ByGroup,
        real: ByGroup,
        unit: str,
        target: float | None,
        fitted: bool,
        statistic: Statistic = "mean_absolute",
        is_listed: bool = False,
    ) -> None:
        """Compare over the measured groups. One that the model lacks counts as zero. A bias, or a single group
        unless it `is_listed`, lists no details.
        """
        pairs = [(group, float(model.get(group, 0)), float(value)) for group, value in real.items()]
        each = [
            CheckDetail(check, group, ours, theirs, unit, ours / theirs - 1) for group, ours, theirs in pairs
        ]
        errors = [one.error for one in each]
        if (len(each) == 1 and not is_listed) or statistic == "bias":
            error = median(errors)
        else:
            error = (fmean if statistic == "mean_absolute" else median)([abs(one) for one in errors])
            self.details += each
        means = fmean(one.model for one in each), fmean(one.measured for one in each)
        self.rows.append(Check(check, *means, unit, error, target, fitted, len(each)))
