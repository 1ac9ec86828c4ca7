"""Yearly readings, before they are matched to plants."""

from dataclasses import dataclass, field
from typing import Self

import polars as pl

# Numbers and keys are held as hashes: there are millions, and a key may contain a name.
SCHEMA: dict[str, pl.DataType] = {
    "year": pl.Int16(),
    "id": pl.UInt64(),  # of an own table: a plant's id, EEG number or key
    "number": pl.UInt64(),  # of the accounts: an EEG number or a unit's number
    "key": pl.UInt64(),
    "is_wind": pl.Boolean(),
    "energy_kwh": pl.Float64(),  # an own table has this, and the accounts have the next three
    "own_kwh": pl.Float64(),
    "feed_in_kwh": pl.Float64(),
    "sold_kwh": pl.Float64(),  # the part of the feed-in that the operator sold itself
    "paid_eur": pl.Float64(),
    "unknown_kwh": pl.Float32(),  # in categories that are left out
}
# What the accounts hold beside the support of PV and onshore wind, by plant. No fleet uses it.
REST: dict[str, pl.DataType] = {"technology": pl.String()} | {
    name: SCHEMA[name] for name in ("year", "number", "key", "own_kwh", "feed_in_kwh", "sold_kwh", "paid_eur")
}
AMOUNTS = ("energy_kwh", "own_kwh", "feed_in_kwh", "sold_kwh", "paid_eur", "unknown_kwh")
KWH = pl.coalesce("energy_kwh", pl.col("feed_in_kwh") + pl.col("own_kwh"))
SMALL_KWH = 54_000  # the most that PV of 30 kW makes


def count_small(kwh: pl.Series) -> int:
    """How many of these yearly readings may be of a small plant."""
    return int(kwh.is_between(0, SMALL_KWH, closed="right").sum())


def hashed(text: pl.Expr) -> pl.Expr:
    return pl.when(text.is_not_null()).then(text.cast(pl.String).hash())


def summed(name: str) -> pl.Expr:
    """Null where every part is."""
    return pl.when(pl.col(name).is_not_null().any()).then(pl.col(name).sum()).alias(name)


@dataclass(frozen=True)
class FileSums:
    """What one file holds for one year, of all technologies."""

    name: str
    year: int
    rows: int
    small_plants: int
    all_kwh: float  # with what some categories repeat or deduct
    feed_in_kwh: float
    pv_feed_in_kwh: float | None
    wind_feed_in_kwh: float | None
    generation_kwh: float
    paid_eur: float | None


@dataclass(frozen=True)
class Readings:
    table: pl.DataFrame = field(default_factory=lambda: pl.DataFrame(schema=SCHEMA))
    files: tuple[FileSums, ...] = ()
    notes: tuple[str, ...] = ()
    rest: pl.DataFrame = field(default_factory=lambda: pl.DataFrame(schema=REST))

    def __add__(self, other: Self) -> Self:
        table = pl.concat([self.table, other.table], how="diagonal_relaxed", rechunk=False)
        rest = pl.concat([self.rest, other.rest], rechunk=False)
        return type(self)(table, self.files + other.files, self.notes + other.notes, rest)
