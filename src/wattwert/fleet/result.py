"""The result of a fleet run."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import polars as pl

import wattwert
from wattwert.arrays import Bools
from wattwert.data import Tables
from wattwert.errors import InputError
from wattwert.flags import Notice, notices
from wattwert.fleet import band, national_table, regions, sums
from wattwert.fleet.cells import KEYS
from wattwert.fleet.columns import PRIVATE_KW, PROFIT_STAKES, SERIES
from wattwert.fleet.sums import Sums
from wattwert.language import _
from wattwert.model.assumptions.record import Assumption
from wattwert.registers import Register
from wattwert.registers.plant_table import write_parquet
from wattwert.registers.register import flag_counts, reason_counts
from wattwert.results import Shown, json_value

FORMAT_VERSION = 1
Result = TypeVar("Result", bound="FleetResult")
Span = tuple[str, int, int]  # a technology, and its first and last vintage


@dataclass(frozen=True, repr=False)
class FleetResult(Shown):
    """Yearly figures are those of `year`. NPV covers each plant's life, as of its commissioning.

    Money is nominal unless `prices` names a year. `real_npv_eur` is always in one year's money: that of `prices`,
    or else of `year`. `estimate` is true for the bundled table of Germany.
    """

    year: int
    method: str
    by: tuple[str, ...]
    prices: int | None
    estimate: bool
    settings: Mapping[str, Any]  # every assumption, defaults included
    assumptions: tuple[Assumption, ...] = field(repr=False)  # the same with origin and source, and the tables
    changed_settings: tuple[str, ...]
    plants: pl.DataFrame = field(repr=False)
    cells: pl.DataFrame = field(repr=False)  # the sums of the finest groups; not part of the stable interface
    yearly_cells: pl.DataFrame = field(repr=False)  # the same for `series`
    skipped: pl.DataFrame = field(repr=False)
    register: Register = field(repr=False)
    tables: Tables = field(repr=False)
    metered: Mapping[str, Any] | None = None  # what the meter files hold, and what share of it was matched
    has_municipalities: bool = field(default=False, repr=False)  # whether the cells tell them apart
    published: bool = field(default=False, repr=False)  # whether strangers read it; see `published`

    @property
    def hides_small_plants(self) -> bool:
        """Even those without a meter. The bundled estimate has no real ones."""
        return self.published and not self.estimate

    @cached_property
    def series(self) -> pl.DataFrame:
        """The yearly sums by technology, state, size class and year."""
        return self.yearly_cells.drop(PROFIT_STAKES)

    @cached_property
    def _cells(self) -> Sums:
        return Sums.of(self.cells)

    @cached_property
    def _years(self) -> Sums:
        return Sums.of(self.yearly_cells)

    @cached_property
    def _sums(self) -> dict[tuple[str, ...], Sums]:
        return {}

    @cached_property
    def _groups(self) -> dict[tuple[str, ...], pl.DataFrame]:
        return {}

    def groups(self, *by: str) -> pl.DataFrame:
        """Sums by technology and any of state, district, municipality, size_class, commissioning_year and mounting.

        Profit, NPV and IRR come with the low and high end of their band, and a place with its `name`.
        A group that is a single metered plant up to 30 kW is left out.
        With `year` it gives the series over all years instead, which goes with state and size_class.
        """
        if by not in self._groups:
            self._groups[by] = regions.with_names(self._figures(self._summed(by), self._cells))
        return self._groups[by].clone()

    def _figures(self, summed: Sums, cells: Sums) -> pl.DataFrame:
        shown = _without_lone_plants(summed, cells)
        return shown.beside_keys(band.banded_figures(self.tables, shown))

    def _summed(self, by: tuple[str, ...]) -> Sums:
        if by not in self._sums:
            cells = self._cells_by_municipality(by) if "municipality" in by else self._cells
            self._sums[by] = band.with_concentration((self._years if "year" in by else cells).by(*by), cells)
        return self._sums[by]

    def _cells_by_municipality(self, by: tuple[str, ...]) -> Sums:
        if not self.has_municipalities:
            raise InputError(_("To group by municipality, run the fleet with by=['municipality']."), "by")
        keys = [*dict.fromkeys(("technology", "state", "district", *by))]
        return Sums.of(national_table.by_municipality(self.cells, keys)) if self.estimate else self._cells

    @cached_property
    def total(self) -> dict[str, float]:
        """The sums of PV and wind together, with the bands of profit and NPV."""
        summed = _without_lone_plants(self._summed(()), self._cells)
        found = {name: summed[name].sum().item() for name in (*SERIES, "npv_eur", "real_npv_eur")}
        for figure in band.BANDED:
            low, high = found[f"{figure}_eur"] + band.total_reach(self.tables, summed, figure)
            found |= {f"{figure}_low_eur": float(low), f"{figure}_high_eur": float(high)}
        return found

    def vintages(self, technology: str, first: int, last: int) -> dict[str, Any] | None:
        """The plants built in these years as one row of `groups`, or None. Bands of single years do not add up."""
        return self.spans(((technology, first, last),))[0]

    @cached_property
    def _spans(self) -> dict[tuple[Span, ...], list[dict[str, Any] | None]]:
        return {}

    def spans(self, spans: tuple[Span, ...]) -> list[dict[str, Any] | None]:
        """`vintages` of several technologies and years at once."""
        if spans and spans not in self._spans:
            kind, year = (self.cells[name].to_numpy() for name in ("technology", "commissioning_year"))
            rows = [
                np.flatnonzero((kind == name) & (year >= first) & (year <= last))
                for name, first, last in spans
            ]
            cells = self._cells.take(np.concatenate(rows))
            span = pl.Series("span", np.repeat(range(len(spans)), [*map(len, rows)]))
            cells = Sums(cells.keys.hstack([span]), cells.amounts)
            found = self._figures(band.with_concentration(cells.by("span"), cells), cells).to_dicts()
            by_span = {one.pop("span"): one for one in found}
            self._spans[spans] = [by_span.get(at) for at in range(len(spans))]
        return [one and dict(one) for one in self._spans.get(spans, ())]

    def band_parts(self, figure: str = "profit") -> pl.DataFrame:
        """How far each assumption alone moves each technology's `profit`, `npv` or `real_npv` down and up."""
        summed = self._summed(())
        changes = band.changes(self.tables, summed, figure)
        moves = np.concatenate([*changes.values()], axis=1)
        return pl.DataFrame(
            [
                summed.keys["technology"].gather(np.tile(np.arange(len(summed)), len(changes))),
                pl.Series("assumption", [name for name in changes for _row in range(len(summed))], pl.String),
                pl.Series("down_eur", moves.min(axis=0)),
                pl.Series("up_eur", moves.max(axis=0)),
            ]
        )

    @cached_property
    def summary(self) -> pl.DataFrame:
        return self.groups(*self.by)

    @cached_property
    def years(self) -> pl.DataFrame:
        return self.groups("year")

    @cached_property
    def state_shares(self) -> pl.DataFrame:
        return sums.state_shares(self.tables, self.groups("state"))

    @cached_property
    def correlations(self) -> pl.DataFrame:
        return sums.correlations(self.state_shares)

    @cached_property
    def flags(self) -> dict[str, int]:
        return flag_counts(self.plants)

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """What the reader remarked on the files, and each flag that a row carries."""
        return (*(Notice("register", text) for text in self.register.warnings), *notices(self.flags))

    @property
    def rows(self) -> dict[str, Any]:
        return {
            "read": self.register.rows_read,
            "appraised": len(self.plants),
            "skipped": reason_counts(self.skipped),
        }

    def to_dict(self) -> dict[str, Any]:
        return {
            "year": self.year,
            "method": self.method,
            "prices": self.prices,
            "estimate": self.estimate,
            "rows": self.rows,
            "total": self.total,
            "groups": self.summary.to_dicts(),
            "years": self.years.to_dicts(),
            "state_shares": self.state_shares.to_dicts(),
            "correlations": self.correlations.to_dicts(),
            "metered": self.metered,
            "flags": self.flags,
            "warnings": list(self.register.warnings),  # the format has plain texts here
            "coded_warnings": json_value(self.warnings),
            "assumptions": json_value(self.assumptions),
        }

    def run_record(self) -> dict[str, Any]:
        """What is needed to repeat the run."""
        return {
            "format_version": FORMAT_VERSION,
            "version": wattwert.__version__,
            "method": self.method,
            "year": self.year,
            "by": list(self.by),
            "prices": self.prices,
            "estimate": self.estimate,
            "assumptions": dict(self.settings),
            "inputs": [asdict(file) for file in self.register.files],
            "metered": self.metered,
            "own_tables": self.tables.hashes(),
            "rows": self.rows,
            "flags": self.flags,
        }

    def write_plants(self, path: Path) -> None:
        """Write every plant as Parquet, which can be read again as a plant table."""
        if "id" not in self.plants:
            raise InputError(_("The plants went to on_plants. To write them, run the fleet without it."))
        write_parquet(self.plants, path)


def _without_lone_plants(groups: Sums, cells: Sums) -> Sums:
    """A group that is a single small plant would be taken for that plant's readings. See `privacy` and `published`."""
    keys = [name for name in groups.keys.columns if name != "year"]

    def holds(mark: str) -> Bools:
        if mark not in cells.amounts or not cells[mark].any():
            return np.zeros(len(groups), bool)
        marked = set(cells.keys[keys].filter(cells[mark] > 0).unique().rows())
        return np.array([key in marked for key in groups.keys[keys].rows()], bool)

    is_single = (groups["plants"] == 1) | (groups.amounts.get("built", 1) <= 1)
    is_lone = (groups["plants"] <= 1) & (groups["capacity_kw"] <= PRIVATE_KW)
    is_hidden = is_lone & (holds("private") | (holds("small") & is_single))
    return groups.take(np.flatnonzero(~is_hidden)) if is_hidden.any() else groups


def published(result: Result, hides_meter_shares: bool) -> Result:
    """For a report that strangers read. It names and quotes no file, and no group is a single small plant.

    The shares of the metered energy in all places would add up to a lone plant's reading, so where the files hold
    small plants' readings they are left out. `plants` stays as it is, and must not be published.
    """
    by_publisher = _("Set by the publisher")
    result = replace(
        result,
        published=True,
        register=replace(result.register, files=(), warnings=()),
        assumptions=tuple(
            replace(one, source=by_publisher) if one.origin == "given" else one for one in result.assumptions
        ),
    )
    if result.estimate:
        return result
    keys = [key for key in KEYS[:-1] if key != "municipality" or result.has_municipalities]
    small = result.plants.filter(pl.col("capacity_kw") <= PRIVATE_KW).select(keys).unique()
    marked = result.cells.select(keys).join(
        small.with_columns(small=1.0), on=keys, how="left", nulls_equal=True, maintain_order="left"
    )
    metered = result.metered
    if metered and hides_meter_shares:
        hidden: dict[str, Any] = {"matched_energy_share": None, "unmatched_shares": {}}
        metered = {"years": [one | hidden for one in metered["years"]], "files": []}
    cells = result.cells.with_columns(marked["small"].fill_null(0))
    return replace(result, cells=cells, metered=metered)
