"""Compare each variant with the base, group by group."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import polars as pl

from wattwert.errors import InputError
from wattwert.flags import Notice
from wattwert.fleet import sums
from wattwert.fleet.columns import PER_KWH, PLANT_YEARLY
from wattwert.fleet.fleet_run import FleetSource, assumptions_of, checked_request, read
from wattwert.fleet.scenarios.plan import Variant, read_plan, variants
from wattwert.fleet.scenarios.tasks import run_all
from wattwert.language import _
from wattwert.model.assumptions.record import Assumption
from wattwert.results import Shown, json_value

COMPARED = (*PLANT_YEARLY[:4], "npv_eur", *PER_KWH)


@dataclass(frozen=True, repr=False)
class ScenarioResult(Shown):
    """`groups` and `totals` (by technology) hold each variant's figures, and as `delta_…` their change.

    The first variant is the base. A positive `delta_npv_eur` means that the group's owners gain.
    """

    name: str
    year: int
    method: str
    by: tuple[str, ...]
    estimate: bool
    base_settings: Mapping[str, Any]
    variants: Mapping[str, Mapping[str, Any]]  # name -> the settings that differ from the base
    groups: pl.DataFrame = field(repr=False)
    totals: pl.DataFrame = field(repr=False)
    rows: Mapping[str, int]  # read, appraised and skipped, in the base
    reused: int  # variants that an earlier run had finished
    assumptions: tuple[Assumption, ...] = field(repr=False)  # of the base
    coded_warnings: tuple[Notice, ...]

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(notice.message for notice in self.coded_warnings)

    def to_dict(self) -> dict[str, Any]:
        fields = {key: value for key, value in vars(self).items() if not isinstance(value, pl.DataFrame)}
        return fields | {
            "by": list(self.by),
            "warnings": list(self.warnings),
            "coded_warnings": json_value(self.coded_warnings),
            "assumptions": json_value(self.assumptions),
            "groups": self.groups.to_dicts(),
            "totals": self.totals.to_dicts(),
        }


def scenarios(
    plan: Path | str | Mapping[str, Any],
    files: FleetSource = (),
    *,
    year: int | None = None,
    method: str | None = None,
    by: Sequence[str] = (),
    store: Path | str | None = None,
    scheduler: str | None = None,
    workers: int | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> ScenarioResult:
    """Run a scenario file over a fleet.

    Args:
        plan: A scenario file, or a mapping of its keys.
        files: The fleet, as for `appraise_fleet`.
        year: The calendar year to compare, in place of the file's.
        method: `calibrated` or `impres`, in place of the file's.
        by: The columns to group by, in place of the file's.
        store: Where finished variants are kept, so that they are not run again; by default the user's cache.
        scheduler: The address of a Dask scheduler, to run the variants there instead of on the local cores.
        workers: The number of local threads; by default one for each core.
        progress: Is called with the number of variants done and their total.
    """
    parsed = read_plan(plan)
    parsed.method = method or parsed.method
    found = variants(parsed, Path() if isinstance(plan, Mapping) else Path(plan).parent)
    year, by = checked_request(
        found[0].method.tables, parsed.year if year is None else year, by or parsed.by, None
    )
    if "year" in by:
        raise InputError(
            _("Scenarios compare one year. Choose it with year, and group by another column."), "by"
        )
    if "municipality" in by:
        raise InputError(
            _(
                "Scenarios cannot be grouped by municipality. Group them by district, or run wattwert place for each setting."
            ),
            "by",
        )
    register, estimate = read(files, workers)
    cells, reused = run_all(
        register.plants,
        [variant.method for variant in found],
        year,
        by,
        store=Path(store) if store else None,
        scheduler=scheduler,
        workers=workers,
        progress=progress,
    )
    appraised = [int(table["rows_appraised"].first() or 0) for table in cells]  # type: ignore[arg-type]
    return ScenarioResult(
        name=parsed.name,
        year=year,
        method=parsed.method,
        by=by,
        estimate=estimate,
        base_settings=found[0].method.settings.model_dump(mode="json"),
        variants={variant.name: _shown_changes(variant) for variant in found},
        groups=_compared(found, cells, by),
        totals=_compared(found, cells, ()),
        rows={
            "read": register.rows_read,
            "appraised": appraised[0],
            "skipped": register.rows_read - appraised[0],
        },
        reused=reused,
        assumptions=assumptions_of(found[0].method),
        coded_warnings=(
            *(Notice("register", text) for text in register.warnings),
            *_warnings(found, cells, appraised),
        ),
    )


def _shown_changes(variant: Variant) -> dict[str, Any]:
    understood = variant.method.settings.model_dump(mode="json")
    return {key: understood.get(key, value) for key, value in variant.changes.items()}


def _compared(found: Sequence[Variant], cells: Sequence[pl.DataFrame], by: tuple[str, ...]) -> pl.DataFrame:
    groups = [sums.Sums.of(table).by(*by) for table in cells]
    tables = [one.beside_keys(sums.group_figures(one)) for one in groups]
    stacked = pl.concat(
        table.select(pl.lit(variant.name).alias("variant"), pl.all())
        for variant, table in zip(found, tables, strict=True)
    )
    keys = ["technology", *by]
    base = tables[0].select(*keys, pl.col(COMPARED).name.prefix("delta_"))
    return stacked.join(base, on=keys, how="left", nulls_equal=True, maintain_order="left").with_columns(
        (pl.col(name) - pl.col(f"delta_{name}")).alias(f"delta_{name}") for name in COMPARED
    )


def _warnings(
    found: Sequence[Variant], cells: Sequence[pl.DataFrame], appraised: Sequence[int]
) -> list[Notice]:
    notes = []
    for variant, table, rows in zip(found[1:], cells[1:], appraised[1:], strict=True):
        if rows != appraised[0]:
            message = _(
                "{variant}: {rows:,} rows could be appraised, against {base:,} in the base.",
                variant=variant.name,
                rows=rows,
                base=appraised[0],
            )
            notes.append(Notice("rows_differ", message))
        elif "law" in variant.changes and table.equals(cells[0]):
            message = _(
                "{variant}: no plant was built on or after {day}. "
                "Set an earlier bill_from to see what the bill would have meant for existing plants.",
                variant=variant.name,
                day=variant.method.settings.bill_from,
            )
            notes.append(Notice("no_effect", message))
    return notes
