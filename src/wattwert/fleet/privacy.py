"""Keep the reading of a small plant out of every sum from which it could be worked out.

Each figure that a result shows is a sum of cells, so any cell can be had as a difference of such figures. The small
plants of a cell with few of them therefore enter the sums with a share of a pool's readings, and a plant that finds
no pool enters them with the model's figures. Only the table of plants has their own.
"""

from collections.abc import Callable

import polars as pl

from wattwert.data import Tables
from wattwert.energy.sites import locate
from wattwert.fleet import regions
from wattwert.fleet.columns import AREA, PRIVATE_KW
from wattwert.fleet.pipeline import AppraisedTable, Keep
from wattwert.fleet.size_classes import LIMITS_KW
from wattwert.meters import Matched
from wattwert.meters.matching import running_share
from wattwert.meters.readings import AMOUNTS, summed
from wattwert.model.assumptions.rows import with_gaps_filled

C = pl.col
LEAST_IN_A_CELL = 5  # of fewer, the cell's several figures might be solved for each reading
LEAST_IN_A_POOL = 2
ALIKE = (AREA, "year", "technology", "kind")
CELL = ("state", "district", "municipality", "mounting", "is_smallest", "built", "closed")
# The nearest first. Each pool lies within the next, or the results of a place and of its parts could differ by one plant.
POOLS = tuple((*ALIKE, *CELL[:places]) for places in (3, 2, 1, 0))
# Units under one EEG number share one reading, so they count as one plant.
METER = pl.coalesce("eeg_number", "eeg_key", "id")
Appraise = Callable[[pl.DataFrame, pl.DataFrame, Keep], AppraisedTable]


def private_readings(plants: pl.DataFrame, readings: pl.DataFrame) -> pl.DataFrame:
    """The readings of the small plants, each with its `meter`."""
    small = plants.with_row_index("row").filter(C("capacity_kw") <= PRIVATE_KW).select("row", meter=METER)
    return readings.join(small, on="row")


def withheld(plants: pl.DataFrame, readings: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """The readings that find no pool."""
    exposed = _exposed(plants, readings, tables)
    return exposed if exposed.is_empty() else _by_pool(exposed)[1]


def appraised_privately(
    appraise: Appraise, plants: pl.DataFrame, matched: Matched, tables: Tables, keep: Keep
) -> tuple[AppraisedTable, Matched]:
    """`appraise` takes plants and their readings. The files' sums of a year are withheld if they hold more than ours."""
    readings = matched.table
    exposed = _exposed(plants, readings, tables)
    if exposed.is_empty():
        return appraise(plants, readings, keep), matched
    plants = plants.with_row_index("private_row")
    rows = exposed.select(C("row").unique().sort()).with_row_index("new")
    own_readings = readings.join(rows, on="row").with_columns(row="new")
    own = appraise(plants[rows["row"]], own_readings, pl.DataFrame.clone).plants
    tariffs = own.select("tariff_eur_per_kwh", "support_ends", row="private_row")
    pools, alone = _by_pool(exposed.join(tariffs, on="row"))
    pooled = pl.concat(map(_pooled, pools, POOLS)).select(readings.columns)
    blanks = alone.select(readings.columns).with_columns(pl.when(False).then(C(AMOUNTS)))
    others = readings.join(exposed, on=["row", "year"], how="anti")

    def with_own(chunk: pl.DataFrame) -> pl.DataFrame:
        table = pl.concat(
            [chunk.join(own, on="private_row", how="anti"), own.join(chunk, on="private_row", how="semi")]
        )
        return keep(table.sort("private_row").drop("private_row"))

    found = appraise(plants, pl.concat([others, pooled, blanks], how="vertical_relaxed"), with_own)
    return found, matched.withholding(alone["year"])


def _meters(*keys: str) -> pl.Expr:
    return C("meter").n_unique().over(keys)


def _exposed(plants: pl.DataFrame, readings: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """The small plants' readings that have too few like them in their cell.

    Readings are of one `kind` if they state the same amounts, so that no amount is that of a single plant.
    """
    private = private_readings(plants, readings)
    if private.is_empty():
        return private
    rows = private["row"].unique().sort()
    located, _flags = with_gaps_filled(locate(regions.with_municipalities(plants[rows], tables), tables))
    end = pl.min_horizontal("decommissioned", "paused_since")
    cells = located.select(
        "technology",
        "commissioned",
        *CELL[:4],
        is_smallest=C("capacity_kw") <= LIMITS_KW["pv"][0],
        built=C("commissioned").dt.year(),
        closed=end.dt.year(),
        end=end,
        kw=C("capacity_kw") * C("count"),
        row=rows,
        **{AREA: C(AREA) if AREA in plants else pl.lit(0)},
    )
    kind = pl.sum_horizontal(
        (C(name) != 0).cast(pl.Int32).fill_null(2) * 3**at for at, name in enumerate(AMOUNTS[:-1])
    )
    private = private.join(cells, on="row").with_columns(kind=kind)
    return private.filter(_meters(*ALIKE, *CELL) < LEAST_IN_A_CELL)


def _by_pool(readings: pl.DataFrame) -> tuple[list[pl.DataFrame], pl.DataFrame]:
    """The readings that meet in each of POOLS, and those that stay alone."""
    found = []
    for pool in POOLS:
        has_pool = _meters(*pool) >= LEAST_IN_A_POOL
        found.append(readings.filter(has_pool))
        readings = readings.filter(~has_pool)
    return found, readings


def _pooled(readings: pl.DataFrame, pool: tuple[str, ...]) -> pl.DataFrame:
    """Each pool's kWh are shared out by capacity and time in operation, and its payment by the tariff as well."""
    size = C("kw") * running_share(C("year"))
    is_supported = (C("support_ends").dt.year() >= C("year")).fill_null(False)
    by_tariff = size * C("tariff_eur_per_kwh") * is_supported
    weights = dict.fromkeys(AMOUNTS, size) | {
        "paid_eur": pl.when(by_tariff.sum() > 0).then(by_tariff).otherwise(size)
    }
    return readings.with_columns(
        (summed(name) * weight / weight.sum()).over(pool).alias(name) for name, weight in weights.items()
    )
