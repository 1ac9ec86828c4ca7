"""A place's capacity a head against that of places of its size. It always rests on the bundled table."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import polars as pl

from wattwert.arrays import Floats
from wattwert.energy.column_arrays import numbers
from wattwert.fleet import national_table, regions
from wattwert.fleet.regions import Level
from wattwert.places.finding import Place

C = pl.col
LEAST_PEOPLE = {
    "municipality": (1, 1_000, 5_000, 20_000, 100_000),
    "district": (1, 150_000, 300_000),
    "state": (1,),
}


@dataclass(frozen=True)
class Rank:
    """The first has the most. Places with equally much share a rank."""

    rank: int
    places: int
    kw_a_head: float
    median_kw_a_head: float
    least_people: int
    most_people: int | None


def rank_of(place: Place, year: int) -> Rank | None:
    """A forest without people has none."""
    limits = LEAST_PEOPLE[place.level]
    if place.population < limits[0]:
        return None
    least = max(limit for limit in limits if limit <= place.population)
    most = next((limit - 1 for limit in limits if limit > place.population), None)
    keys, people, kw = _capacities(place.level, year)
    is_peer = (people >= least) & (people <= (most or np.inf))
    a_head, own = kw[is_peer] / people[is_peer], float(kw[keys[place.key]] / place.population)
    return Rank(int((a_head > own).sum()) + 1, len(a_head), own, float(np.median(a_head)), least, most)


@lru_cache(maxsize=8)
def _capacities(level: Level, year: int) -> tuple[dict[str, int], Floats, Floats]:
    """The position of each key, and the people and kW of all places of a level."""
    places = regions.places(level)
    places = places.join(_capacity_by_key(year, len(places["key"][0])), on="key", how="left").fill_null(0)
    keys = {key: at for at, key in enumerate(places["key"].to_list())}
    return keys, numbers(places, "population"), numbers(places, "kw")


def _capacity_by_key(year: int, digits: int) -> pl.DataFrame:
    """At the end of the year, by keys of this length."""
    rows = national_table.cohorts().filter(national_table.stands_in(year))
    kw = (C("count") * C("capacity_kw")).alias("kw")
    if digits <= 5:
        return rows.group_by(key=C("district").str.head(digits)).agg(kw.sum())
    estimated = (
        rows.filter(C("municipality").is_null())
        .group_by("district", slot=national_table.SLOT_OF_ROW)
        .agg(kw.sum())
    )
    shared = estimated.join(national_table.shares(), on=["district", "slot"]).select(
        "municipality", C("kw") * C("estimated_share")
    )
    listed = rows.drop_nulls("municipality").select("municipality", kw)
    return pl.concat([shared, listed]).group_by(key="municipality").agg(C("kw").sum())
