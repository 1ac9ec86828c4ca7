"""A place's capacity a head against that of places of its size. It always rests on the bundled table."""

from dataclasses import dataclass

import polars as pl

from wattwert.fleet import national_table, regions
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
    peers = regions.places(place.level).filter(C("population").is_between(least, most or 10**9))
    peers = peers.join(capacity_by_key(year, len(place.key)), on="key", how="left")
    a_head = peers.select("key", kw=C("kw").fill_null(0) / C("population"))
    own = a_head.filter(key=place.key)["kw"].item()
    return Rank(
        int((a_head["kw"] > own).sum()) + 1,
        len(peers),
        own,
        a_head.select(C("kw").median()).item(),
        least,
        most,
    )


def capacity_by_key(year: int, digits: int) -> pl.DataFrame:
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
