"""Appraise a plant table on all cores. Every row ends appraised or skipped.

The table is taken in chunks, to bound the memory. Each chunk is sorted by technology and commissioning year and
cut into parts for the thread pool, so that plants which can share a payment path meet in one part. A finished chunk
is handed on in its first order, and only its sums need stay.
"""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, pairwise
from typing import Any, cast

import numpy as np
import polars as pl
from numpy.typing import NDArray

from wattwert.arrays import Bools, Ints, distinct, even_slices, run_starts
from wattwert.energy.column_arrays import vintages
from wattwert.energy.sites import locate
from wattwert.finance import IRR_STATUSES
from wattwert.fleet import cells
from wattwert.fleet import sums as series
from wattwert.fleet.building import plants_of
from wattwert.fleet.columns import (
    NPV_STAKES,
    PER_KWH,
    PLANT_FIGURES,
    PLANT_YEARLY,
    PROFIT_STAKES,
    SERIES,
    YEARLY,
)
from wattwert.fleet.remarks import flag_words, skipped_rows
from wattwert.fleet.size_classes import LABELS, size_class
from wattwert.fleet.stakes import assumed_of
from wattwert.fleet.vintage import Columns, VintageSeries, appraise_vintage
from wattwert.model import metered
from wattwert.model.assumptions.method import Flags, Method
from wattwert.model.assumptions.rows import with_gaps_filled
from wattwert.model.figures.figure import known
from wattwert.model.payment.eeg import EegPayment

HELD_ROWS = 1_000_000  # with their results: one chunk, or one that is appraised and one that is being written
PART_ROWS, MOST_PARTS = 80_000, 6  # larger parts share more paths, and need more memory
FEW_ROWS = 100_000  # up to here, threads would only wait for one another
NOT_READ = ("id", "status", "source_file", "source_row", "eeg_number", "eeg_key", "location_number")
FILLED_IN = ("state", "mounting", "feed_in")
LARGE_KW = 100
NO_DAY = np.datetime64("NaT", "D")
Keep = Callable[[pl.DataFrame], pl.DataFrame]


@dataclass(frozen=True)
class AppraisedTable:
    plants: pl.DataFrame
    skipped: pl.DataFrame
    cells: pl.DataFrame
    series: pl.DataFrame


@dataclass
class ChunkSums:
    """What the chunks so far add up to."""

    cells: pl.DataFrame = field(default_factory=pl.DataFrame)
    series: VintageSeries = field(default_factory=lambda: series.merged([], ()))


@dataclass
class PartSums:
    """What the vintages of a part add up to."""

    series: list[VintageSeries] = field(default_factory=list)
    cells: list[Columns] = field(default_factory=list)
    cell_rows: list[Ints] = field(default_factory=list)  # a row of the part for each cell


@dataclass(frozen=True)
class Request:
    method: Method[Any]
    year: int
    with_band: bool
    by_municipality: bool
    readings: pl.DataFrame | None = None  # as `Matched.table`, with the rows counted within the chunk

    @property
    def summed(self) -> tuple[str, ...]:
        return (
            *YEARLY,
            "npv_eur",
            "investment_eur",
            *((*PROFIT_STAKES, *NPV_STAKES) if self.with_band else ()),
        )


def appraise_table(
    method: Method[Any],
    rows: pl.DataFrame,
    year: int,
    workers: int | None = None,
    progress: Callable[[int, int], object] | None = None,
    with_band: bool = True,
    readings: pl.DataFrame | None = None,
    by_municipality: bool = False,
    keep: Keep = pl.DataFrame.clone,
) -> AppraisedTable:
    """The rows keep their order, and the result does not depend on the number of workers.

    `keep` is given the appraised plants of each chunk in turn, and returns what the result is to hold of them.
    """
    longest = HELD_ROWS if len(rows) <= HELD_ROWS else HELD_ROWS // 2
    chunks = even_slices(0, len(rows), longest) or [slice(0, 0)]
    plants, skipped, sums = [], [], ChunkSums()
    with ThreadPoolExecutor(workers or (os.cpu_count() if len(rows) > FEW_ROWS else 1)) as pool:
        for done, chunk in enumerate(chunks, 1):
            request = Request(method, year, with_band, by_municipality, _readings_of(chunk, readings))
            table = _appraise_chunk(request, rows[chunk], pool, sums)
            has_no_rate = table["tariff_eur_per_kwh"].is_null()
            skipped.append(skipped_rows(method, table.filter(has_no_rate)))
            table = (table.filter(~has_no_rate) if has_no_rate.any() else table).drop("is_located")
            plants.append(keep(table))
            del table  # or it would stay in memory beside the next
            if progress:
                progress(done, len(chunks))
    over_years = series.table(sums.series, rows.schema)
    whole_cells = cells.with_squares(sums.cells) if with_band else sums.cells
    return AppraisedTable(pl.concat(plants, rechunk=False), pl.concat(skipped), whole_cells, over_years)


def _readings_of(chunk: slice, readings: pl.DataFrame | None) -> pl.DataFrame | None:
    if readings is None:
        return None
    row = pl.col("row")
    return readings.filter(row.is_between(chunk.start, chunk.stop, closed="left")).with_columns(
        row - chunk.start
    )


def _appraise_chunk(request: Request, chunk: pl.DataFrame, pool: Executor, sums: ChunkSums) -> pl.DataFrame:
    """The rows with their results, also those that have none. Their cells and series are added to `sums`."""
    indexes, columns = _parts(chunk), _empty_columns(len(chunk))
    work = partial(_appraise_part, request, chunk, columns)
    words, part_cells, part_series = zip(*pool.map(work, indexes), strict=True)
    sums.cells = cells.merged(pl.concat([sums.cells, *part_cells], how="diagonal"))
    names = (*SERIES, *(PROFIT_STAKES if request.with_band else ()))
    sums.series = series.merged([sums.series, *chain(*part_series)], names)
    found = _in_first_order(pl.concat(words, rechunk=True), np.concatenate(indexes))
    return chunk.drop("flags", *PLANT_FIGURES, strict=False).with_columns(
        *found.drop("flags"),
        size_class=_labelled(columns["size_class"], LABELS),
        commissioning_year=pl.col("commissioned").dt.year(),
        in_operation=pl.Series(columns["in_operation"]),
        **{name: pl.Series(columns[name], nan_to_null=True) for name in (*PLANT_YEARLY, *PLANT_FIGURES)},
        irr_status=_labelled(columns["irr_status"], IRR_STATUSES),
        energy_source=_labelled(columns["energy_source"], metered.SOURCES),
        support_ends=pl.Series(columns["support_ends"]),
        flags=found["flags"],
    )


def _labelled(codes: NDArray[np.uint8], labels: Sequence[str]) -> pl.Series:
    return pl.Series(labels, dtype=pl.Enum(labels)).gather(codes)


def _parts(chunk: pl.DataFrame) -> list[Ints]:
    """The indexes of each part's rows. They have one technology, and are sorted by year and kind.

    The large plants of a year come last, so that the many small roofs before them are spared the work that
    only awards and leases need. Parts with many large plants take longest, so they start first.
    """
    is_large = (
        ((chunk["capacity_kw"] >= LARGE_KW) | (chunk["mounting"] == "ground")).fill_null(False).to_numpy()
    )
    order = np.argsort((vintages(chunk) * 2 + is_large).astype(np.int16), kind="stable")
    is_wind = (chunk["technology"] == "wind").to_numpy()[order]
    longest = max(PART_ROWS, len(chunk) // MOST_PARTS)
    parts = [
        indexes[part]
        for indexes in (order[is_wind], order[~is_wind])
        for part in even_slices(0, len(indexes), longest)
    ]
    return sorted(parts, key=lambda part: -np.count_nonzero(is_large[part])) or [order]


def _in_first_order(table: pl.DataFrame, indexes: Ints) -> pl.DataFrame:
    position = np.empty(len(indexes), np.uint32)
    position[indexes] = np.arange(len(indexes))
    return table[position]


def _appraise_part(
    request: Request, chunk: pl.DataFrame, columns: Columns, indexes: Ints
) -> tuple[pl.DataFrame, pl.DataFrame, list[VintageSeries]]:
    """Fill in the part's rows of the chunk's `columns`. Gives its columns of words, its cells and its series."""
    method = request.method
    rows, flags = with_gaps_filled(locate(chunk.drop(NOT_READ)[indexes], method.tables))
    rows, flags["national_mean_site"] = _with_national_sun(method, rows)
    is_located = rows["irradiation_kwh_m2"].is_not_null()
    sums = PartSums()
    if is_located.any():
        flags |= _appraise_located(request, rows, is_located, indexes, columns, sums)
        flags |= {
            "own_use_not_metered": columns["lacks_own_use"][indexes],
            "meter_doubtful": columns["meter_doubtful"][indexes],
        }
    table = rows.select(*FILLED_IN, "district", flags=flag_words(rows, flags), is_located=is_located)
    at = np.concatenate([np.zeros(0, int), *sums.cell_rows])
    keys = cells.places_of(rows, request.by_municipality)[at].with_columns(
        size_class=_labelled(columns["size_class"][indexes[at]], LABELS),
        commissioning_year=rows["commissioned"][at].dt.year(),
    )
    names = (
        sums.cells[0]
        if sums.cells
        else (
            "plants",
            "built",
            "private",
            "capacity_kw",
            *request.summed,
            *PER_KWH,
            "weight",
            "interest_eur",
            "flow_0",
        )
    )
    summed = {name: np.concatenate([np.zeros(0), *(one[name] for one in sums.cells)]) for name in names}
    return table, keys.hstack(pl.DataFrame(summed)), sums.series


def _appraise_located(
    request: Request,
    part: pl.DataFrame,
    is_located: pl.Series,
    indexes: Ints,
    columns: Columns,
    sums: PartSums,
) -> Flags:
    """Fill in `columns` and `sums` for the rows that have a site and a rate. Gives the flags of all rows."""
    rows, at = part if is_located.all() else part.filter(is_located), np.flatnonzero(is_located.to_numpy())
    technology, in_chunk = rows["technology"][0], indexes[at]
    meters = () if request.readings is None else metered.by_year(request.readings, in_chunk)
    plants, raised = plants_of(request.method, technology, rows)
    assumed = assumed_of(request.method, technology, rows, raised) if request.with_band else None
    columns["size_class"][in_chunk] = size = size_class(technology, plants.capacity_kw)
    columns["tariff_eur_per_kwh"][in_chunk] = tariff = known(plants.claim).initial_eur_per_kwh
    last_day = cast(EegPayment, plants.payment).last_day
    columns["support_ends"][in_chunk] = np.where(last_day > rows["commissioned"].to_numpy(), last_day, NO_DAY)
    group, vintage = series.group_of(size, rows), vintages(rows)
    key = cells.key_of(cells.places_of(rows, request.by_municipality), size)

    for first, stop in pairwise([*run_starts(vintage), len(vintage)]):
        has_rate = ~np.isnan(tariff[first:stop])
        chosen = slice(first, stop) if has_rate.all() else first + np.flatnonzero(has_rate)
        if has_rate.any():
            cell_rows, cell = distinct(key[chosen])
            some = plants.take(chosen)
            result = appraise_vintage(
                some,
                assumed and assumed.take(chosen),
                group[chosen],
                cell,
                request.year,
                [one.take(chosen) for one in meters],
            )
            found = result.columns | {"tariff_eur_per_kwh": tariff[chosen]}
            sums.series.append(result.series)
            sums.cells.append(cells.sums_of(some, found, request.summed, cell, result.flows_eur))
            sums.cell_rows.append(at[chosen][cell_rows])
            for name in columns.keys() & found.keys():
                columns[name][in_chunk[chosen]] = found[name]

    flags = {name: np.zeros(len(part), bool) for name in raised}
    for name, holds in raised.items():
        flags[name][at[holds]] = True
    return flags


def _empty_columns(size: int) -> Columns:
    return {
        **{name: np.zeros(size) for name in (*PLANT_YEARLY, *PLANT_FIGURES)},
        "tariff_eur_per_kwh": np.full(size, np.nan),  # a row that keeps this is skipped
        "support_ends": np.zeros(size, NO_DAY.dtype),
        "irr_status": np.zeros(size, np.uint8),
        "size_class": np.zeros(size, np.uint8),
        "energy_source": np.zeros(size, np.uint8),
        "in_operation": np.zeros(size, bool),
        "lacks_own_use": np.zeros(size, bool),
        "meter_doubtful": np.zeros(size, bool),
    }


def _with_national_sun(method: Method[Any], rows: pl.DataFrame) -> tuple[pl.DataFrame, Bools]:
    """PV that cannot be placed takes Germany's mean and has no state. Wind differs too much for that."""
    unplaced = rows["state"].is_null() & (rows["technology"] == "pv")
    mean = pl.when(unplaced).then(method.tables["sites"]["irradiation_kwh_m2"].mean())
    return rows.with_columns(pl.col("irradiation_kwh_m2").fill_null(mean)), unplaced.to_numpy()
