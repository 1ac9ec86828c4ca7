"""Appraise a plant table on all cores. Every row ends appraised or skipped.

The table is taken in chunks, to bound the memory. Each chunk is sorted by technology and commissioning day and
cut into parts for the thread pool, so that plants which can share a payment path meet in one part.
"""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import polars as pl

from wattwert.arrays import Bools, Floats, Ints, even_slices, run_starts
from wattwert.energy.sites import locate
from wattwert.energy.yields import vintages
from wattwert.finance import IRR_STATUSES
from wattwert.fleet import series
from wattwert.fleet.building import plants_of
from wattwert.fleet.remarks import flag_words, skipped_rows
from wattwert.fleet.size_classes import LABELS, SIZE_CLASS, size_class
from wattwert.fleet.vintage import YEARLY, Columns, appraise_vintage
from wattwert.model.assumptions.method import Flags, Method
from wattwert.model.assumptions.rows import with_gaps_filled
from wattwert.model.figures.figure import known

CHUNK_ROWS = 1_000_000
PART_ROWS = 260_000
NOT_READ = ("id", "status", "source_file", "source_row")
FILLED_IN = ("state", "mounting", "feed_in")
FIGURES = ("npv_eur", "tariff_eur_per_kwh", "lcoe_eur_per_kwh", "margin_eur_per_kwh", "irr")


@dataclass(frozen=True)
class AppraisedTable:
    plants: pl.DataFrame
    skipped: pl.DataFrame
    series: Floats


@dataclass(frozen=True)
class AppraisedPart:
    rows: pl.DataFrame  # the columns that the appraisal adds or fills in, also for rows without a result
    series: Floats


def appraise_table(
    method: Method[Any],
    rows: pl.DataFrame,
    year: int,
    workers: int | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> AppraisedTable:
    """The rows keep their order, and the result does not depend on the number of workers."""
    firsts = range(0, max(len(rows), 1), CHUNK_ROWS)
    appraised, skipped, sums = [], [], series.empty()
    with ThreadPoolExecutor(workers or os.cpu_count()) as pool:
        for done, first in enumerate(firsts, 1):
            chunk = rows.slice(first, CHUNK_ROWS)
            indexes, tables = list(_parts(chunk)), []
            for part in pool.map(partial(_appraise_part, method, chunk, year), indexes):
                tables.append(part.rows)
                sums += part.series
            found = _in_first_order(pl.concat(tables), np.concatenate(indexes))
            table = chunk.drop("flags", *FIGURES, strict=False).with_columns(found)
            has_no_rate = table["tariff_eur_per_kwh"].is_null()
            appraised.append((table.filter(~has_no_rate) if has_no_rate.any() else table).drop("is_located"))
            skipped.append(skipped_rows(method, table.filter(has_no_rate)))
            if progress:
                progress(done, len(firsts))
    return AppraisedTable(pl.concat(appraised, rechunk=False), pl.concat(skipped), sums)


def _parts(chunk: pl.DataFrame) -> Iterator[Ints]:
    """The indexes of each part's rows, which have one technology and are sorted by day."""
    by_day = chunk["commissioned"].arg_sort().to_numpy().astype(np.int64)
    is_wind = (chunk["technology"] == "wind").to_numpy()[by_day]
    for indexes in (by_day[is_wind], by_day[~is_wind]):
        yield from (indexes[part] for part in even_slices(0, len(indexes), PART_ROWS))
    if chunk.is_empty():
        yield by_day


def _in_first_order(table: pl.DataFrame, indexes: Ints) -> pl.DataFrame:
    position = np.empty_like(indexes)
    position[indexes] = np.arange(len(indexes))
    return table[position]


def _appraise_part(method: Method[Any], chunk: pl.DataFrame, year: int, indexes: Ints) -> AppraisedPart:
    rows, flags = with_gaps_filled(locate(chunk.drop(NOT_READ)[indexes], method.tables))
    rows, flags["national_mean_site"] = _with_national_sun(method, rows)
    is_located = rows["irradiation_kwh_m2"].is_not_null()
    columns, sums = _empty_columns(len(rows)), series.empty()
    if is_located.any():
        flags |= _appraise_located(method, rows, is_located, year, columns, sums)
    table = rows.select(
        *FILLED_IN,
        "district",
        size_class=pl.Series(LABELS, dtype=SIZE_CLASS).gather(columns["size_class"]),
        commissioning_year=pl.col("commissioned").dt.year(),
        in_operation=pl.Series(columns["in_operation"]),
        **{name: pl.Series(columns[name], nan_to_null=True) for name in (*YEARLY, *FIGURES)},
        irr_status=pl.Series(IRR_STATUSES, dtype=pl.Enum(IRR_STATUSES)).gather(columns["irr_status"]),
        flags=flag_words(rows, flags),
        is_located=is_located,
    )
    return AppraisedPart(table, sums)


def _appraise_located(
    method: Method[Any], part: pl.DataFrame, is_located: pl.Series, year: int, columns: Columns, sums: Floats
) -> Flags:
    """Fill in `columns` and `sums` for the rows that have a site and a rate. Gives the flags of all rows."""
    rows, at = part if is_located.all() else part.filter(is_located), np.flatnonzero(is_located.to_numpy())
    technology = rows["technology"][0]
    plants, raised = plants_of(method, technology, rows)
    columns["size_class"][at] = size = size_class(technology, plants.capacity_kw)
    columns["tariff_eur_per_kwh"][at] = tariff = known(plants.claim).initial_eur_per_kwh
    group, vintage = series.group_of(size, rows["state"]), vintages(rows)

    for first, stop in pairwise([*run_starts(vintage), len(vintage)]):
        has_rate = ~np.isnan(tariff[first:stop])
        chosen = slice(first, stop) if has_rate.all() else first + np.flatnonzero(has_rate)
        if has_rate.any():
            result = appraise_vintage(plants.take(chosen), group[chosen], year)
            series.add(sums, result)
            for name, values in result.columns.items():
                columns[name][at[chosen]] = values

    flags = {name: np.zeros(len(part), bool) for name in raised}
    for name, holds in raised.items():
        flags[name][at[holds]] = True
    return flags


def _empty_columns(size: int) -> Columns:
    return {
        **{name: np.zeros(size) for name in YEARLY},
        **{name: np.full(size, np.nan) for name in FIGURES},
        "irr_status": np.zeros(size, np.uint8),
        "size_class": np.zeros(size, np.uint8),
        "in_operation": np.zeros(size, bool),
    }


def _with_national_sun(method: Method[Any], rows: pl.DataFrame) -> tuple[pl.DataFrame, Bools]:
    """PV that cannot be placed takes Germany's mean and has no state. Wind differs too much for that."""
    unplaced = rows["state"].is_null() & (rows["technology"] == "pv")
    mean = pl.when(unplaced).then(method.tables["sites"]["irradiation_kwh_m2"].mean())
    return rows.with_columns(pl.col("irradiation_kwh_m2").fill_null(mean)), unplaced.to_numpy()
