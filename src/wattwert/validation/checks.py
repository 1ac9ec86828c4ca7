"""Run the fleet as a user would, and set its sums beside the measured ones."""

from collections.abc import Mapping
from pathlib import Path

from wattwert.fleet.fleet_run import FleetSource
from wattwert.language import _
from wattwert.meters import MeterSource
from wattwert.validation import (
    battery_days,
    economics,
    eeg_totals,
    fleet_yields,
    net_flows,
    planned_yields,
    pv_series,
    state_wind,
    support,
    trade_tax,
)
from wattwert.validation.comparisons import Comparisons, Runs
from wattwert.validation.own_meters import compared
from wattwert.validation.result import Validation

# To add checks, write a module with a function `check(found, runs)` and name it here.
CHECKS = (
    fleet_yields.check,
    state_wind.check,
    pv_series.check,
    planned_yields.check,
    support.check,
    eeg_totals.check,
    net_flows.check,
    trade_tax.check,
    economics.check,
    battery_days.check,
)
ESTIMATE_NOTE = _("National figures rest on the bundled table of Germany, which is an estimate.")


def validate(
    turbines: FleetSource | None = None,
    *,
    settings: Mapping[str, object] | None = None,
    data: Path | str | None = None,
    metered: MeterSource | None = None,
    metered_year: int | None = None,
) -> Validation:
    """Compare the calibrated method with metered yields, national generation and the support paid.

    Args:
        turbines: A register file with all of Germany's turbines. Without it, the bundled cohorts stand in.
            With `metered`, it is the register of the metered plants.
        settings: The fleet's settings, as in `appraise_fleet`.
        data: A folder of tables that replace the bundled ones.
        metered: Your own readings, as in `appraise_fleet`. The model is then compared with these alone.
        metered_year: The year of such files whose name and columns have none.
    """
    if metered is not None:
        found = compared(() if turbines is None else turbines, metered, metered_year, settings or {}, data)
    else:
        found, runs = Comparisons(notes=[ESTIMATE_NOTE]), Runs(turbines, settings or {}, data)
        for check in CHECKS:
            check(found, runs)
    name = Path(turbines).name if isinstance(turbines, Path | str) else None
    return Validation(
        tuple(found.rows),
        tuple(found.details),
        name,
        tuple(found.notes),
        tuple(found.benchmarks),
        found.explanations,
    )
