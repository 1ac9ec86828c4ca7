"""States, districts and municipalities: their names and people, and the municipality of a plant without a key."""

from functools import cache
from typing import Literal

import polars as pl

from wattwert.data import BUNDLED, Tables
from wattwert.energy.sites import locate
from wattwert.fleet.remarks import with_flag

C = pl.col
Level = Literal["municipality", "district", "state"]
LEVELS: tuple[Level, ...] = ("municipality", "district", "state")  # the finest first
WIDTH_OF_LONGITUDE = 0.63  # against a degree of latitude, in Germany


@cache
def places(level: Level) -> pl.DataFrame:
    """The official `key`, `name` and `population` of each, with the `code` that a fleet's groups have.

    The name of land without people says so, since a forest is often called as the town beside it.
    """
    if level != "state":
        table = BUNDLED["municipalities" if level == "municipality" else "districts"]
        is_unmarked = (C("population") == 0) & ~C("name").str.contains("(?i)gutsbez|gebiet")
        name = pl.when(is_unmarked).then(C("name") + " (gemeindefreies Gebiet)").otherwise("name")
        return table.select(name, "population", key=level, code=level)
    people = places("district").group_by(key=C("key").str.head(2)).agg(C("population").sum())
    states = BUNDLED["states"].select("name", key="state_id", code="state")
    return states.join(people, on="key", maintain_order="left").select(places("district").columns)


def with_names(groups: pl.DataFrame) -> pl.DataFrame:
    """Add the `name` of the finest place that the groups have. A key that is not known has none."""
    level = next((level for level in LEVELS if level in groups), None)
    if level is None:
        return groups
    names = [*map(_names(level).get, groups[level].to_list())]
    return groups.with_columns(name=pl.Series(names, dtype=pl.String))


@cache
def _names(level: Level) -> dict[str, str]:
    return dict(places(level)["code", "name"].rows())


def with_municipalities(plants: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """Give each plant without a key a municipality of its postcode, or else of the district of its coordinates.

    Of several, it gets the one with the nearest centre, or else the most populous in its district, and a flag.
    """
    rows = plants.with_row_index("row").filter(C("municipality").is_null())
    if rows.is_empty():
        return plants
    site = ["postcode", "latitude", "longitude", "district"]
    rows = locate(rows.select("row", "state", *site), tables).with_columns(C("district").cast(pl.String))
    chosen = _likeliest(rows.select(site).unique().with_row_index("site"))
    found = rows.join(chosen, on=site, nulls_equal=True).select("row", "found", "is_assumed")
    found = plants.select(row=pl.int_range(pl.len(), dtype=pl.UInt32)).join(
        found, on="row", how="left", maintain_order="left"
    )
    return with_flag(plants, "municipality_assumed", found["is_assumed"]).with_columns(
        C("municipality").fill_null(found["found"].cast(pl.Categorical)),
    )


def _likeliest(sites: pl.DataFrame) -> pl.DataFrame:
    centres = BUNDLED["municipalities"].select(
        "population",
        found="municipality",
        lies_in=C("municipality").str.head(5),
        north="latitude",
        east="longitude",
    )
    by_postcode = sites.join(BUNDLED["postcodes"].rename({"municipality": "found"}), on="postcode").join(
        centres, on="found"
    )
    others = sites.join(by_postcode, on="site", how="anti").filter(C("latitude").is_not_null())
    by_district = others.join(centres, left_on="district", right_on="lies_in", coalesce=False)
    distance = (C("latitude") - C("north")) ** 2 + ((C("longitude") - C("east")) * WIDTH_OF_LONGITUDE) ** 2
    return (
        pl.concat([by_postcode, by_district], how="diagonal")
        .with_columns(is_assumed=pl.len().over("site") > 1)
        .sort(distance, C("lies_in") != C("district"), -C("population"), "found", nulls_last=True)
        .unique("site", keep="first")
    )
