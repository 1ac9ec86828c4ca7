"""The bundled table of Germany, and each municipality's part of it.

Turbines and parks are listed by municipality. Roofs and retired turbines are listed by district, and the table
`municipal_shares` says how much of each such row lies in each municipality. That depends on the row's slot:
small or large PV of one period, or retired turbines.
"""

import hashlib
from collections.abc import Sequence
from functools import cache

import polars as pl

from wattwert.data import BUNDLED, bundled_path
from wattwert.fleet.columns import AREA
from wattwert.fleet.size_classes import LABELS
from wattwert.registers import Register
from wattwert.registers.cleaning import plant_table
from wattwert.registers.plant_table import SKIPPED
from wattwert.registers.register import InputFile

C = pl.col
TABLE = "germany_cohorts"
PERIODS = (2018, 2021, 2023, 2025)  # the last year of each
RETIRED = "retired_wind"
PLANTS_HERE = C("count") * C("estimated_share").fill_null(1)  # a municipality has only a share of some rows
SMALL_KW, SMALL_CLASSES = 30, LABELS[:2]


def _slot(is_small: pl.Expr, year: pl.Expr) -> pl.Expr:
    period = pl.coalesce(*(pl.when(year <= end).then(end) for end in PERIODS), PERIODS[-1])
    of_pv = pl.format("{}_{}", pl.when(is_small).then(pl.lit("small")).otherwise(pl.lit("large")), period)
    return pl.when(C("technology") == "wind").then(pl.lit(RETIRED)).otherwise(of_pv)


SLOT_OF_ROW = _slot(C("capacity_kw") <= SMALL_KW, C("commissioned").dt.year())
SLOT_OF_CELL = _slot(C("size_class").is_in(SMALL_CLASSES), C("commissioning_year"))


def stands_in(year: int) -> pl.Expr:
    """At the end of that year."""
    return (C("commissioned").dt.year() <= year) & (C("decommissioned").dt.year() > year).fill_null(True)


@cache
def cohorts() -> pl.DataFrame:
    """The rows of all Germany."""
    rows = BUNDLED[TABLE].with_row_index("source_row", 2)
    return rows.with_columns(district=pl.coalesce("district", C("municipality").str.head(5)))


def cohorts_of(keys: Sequence[str]) -> pl.DataFrame:
    """The rows of some states, districts or municipalities, in the order of their keys, which `area` counts."""
    digits = len(keys[0])
    areas = pl.DataFrame({"key": keys}).with_row_index(AREA)
    rows = cohorts().filter(C("district").str.head(digits).is_in([key[:5] for key in keys]))
    if digits <= 5:
        return (
            rows.join(areas, left_on=C("district").str.head(digits), right_on="key")
            .drop("key")
            .sort(AREA, "source_row")
        )
    estimated = rows.filter(C("municipality").is_null()).drop("municipality").with_columns(slot=SLOT_OF_ROW)
    estimated = estimated.join(shares(C("municipality").is_in(keys)), on=["district", "slot"]).drop("slot")
    rows = pl.concat([rows.drop_nulls("municipality"), estimated], how="diagonal")
    return rows.join(areas, left_on="municipality", right_on="key").sort(AREA, "source_row")


def register(keys: Sequence[str] = ()) -> Register:
    """Those rows as a register; by default all. The script that wrote them has checked them."""
    path, rows = bundled_path(TABLE), cohorts_of(keys) if keys else cohorts()
    is_real = C("municipality").is_not_null() & (
        C("estimated_share").is_null() if "estimated_share" in rows else True
    )
    name = pl.format("{}-{}-{}", "municipality", "technology", C("commissioned").dt.year())
    plants = plant_table(rows.with_columns(id=pl.when(is_real).then(name), source_file=pl.lit(path.name)))
    plants = plants.with_columns(rows[AREA]) if keys else plants
    file = InputFile(path.name, "table", hashlib.sha256(path.read_bytes()).hexdigest(), len(rows))
    return Register(plants, pl.DataFrame(schema=SKIPPED), len(rows), (file,), ())


def shares(chosen: pl.Expr | bool = True) -> pl.DataFrame:
    """The `estimated_share` of some municipalities in each `slot` of their `district`."""
    table = BUNDLED["municipal_shares"].with_columns(district=C("municipality").str.head(5))
    table = table.join(table.filter(chosen), on="district", how="semi", maintain_order="left")
    slots = pl.selectors.integer().as_expr()
    table = table.with_columns(slots / slots.sum().over("district")).filter(chosen)
    long = table.unpivot(
        index=["municipality", "district"], variable_name="slot", value_name="estimated_share"
    )
    return long.filter(C("estimated_share") > 0)


def by_municipality(cells: pl.DataFrame, keys: Sequence[str]) -> pl.DataFrame:
    """Share out the districts' cells among their municipalities. Of the cells' keys, only these are kept."""
    keys, amounts = [key for key in keys if key != "municipality"], pl.selectors.float()
    of_districts = (
        cells.filter(C("municipality").is_null()).group_by(*keys, slot=SLOT_OF_CELL).agg(amounts.sum())
    )
    weights = shares().cast(dict.fromkeys(("municipality", "district"), pl.Categorical))
    shared = of_districts.join(weights, on=["district", "slot"]).select(
        *keys,
        "municipality",
        (amounts - pl.selectors.by_name("estimated_share")).as_expr() * C("estimated_share"),
    )
    return pl.concat([shared, cells.filter(C("municipality").is_not_null()).select(shared.columns)])
