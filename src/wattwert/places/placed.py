"""A user's plants and readings, each with the places in which it lies."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import polars as pl

from wattwert.data import Tables
from wattwert.energy.sites import locate
from wattwert.fleet import privacy, regions
from wattwert.fleet.columns import AREA
from wattwert.fleet.regions import LEVELS, Level
from wattwert.meters import Matched
from wattwert.meters.readings import KWH
from wattwert.places.areas import Areas, code_of
from wattwert.places.finding import Place
from wattwert.registers import Register
from wattwert.registers.cleaning import Sieve
from wattwert.registers.register import reason_counts

C = pl.col
SITE = ("postcode", "latitude", "longitude", "state", "district", "municipality")
ELSEWHERE = "in another place"
OF_A_YEAR = {"kwh": KWH.sum(), "readings": pl.len()}


@dataclass(frozen=True)
class Extract:
    """The rows of some areas, with as much of the rest as their reports tell."""

    register: Register  # its plants have an `area`, and its skipped rows are only counted
    skipped_rows: Mapping[str, int]
    all_plants: int
    matched: Matched | None = None
    all_readings: pl.DataFrame | None = None  # OF_A_YEAR and the small plants' `meters`
    small_meters: pl.DataFrame | None = None  # those that lie wholly in an area, by area and year

    @property
    def has_small_readings(self) -> bool:
        return self.all_readings is not None and bool(self.all_readings["meters"].sum())

    def skipped_beside(self, plants: int) -> dict[str, int]:
        """The rows by reason that a place with so many does not count."""
        return {**self.skipped_rows, ELSEWHERE: self.all_plants - plants}

    def metered(self, areas: Areas, tables: Tables) -> list[Mapping[str, Any] | None]:
        """What each area's readings are of the files'. Shares are rounded where they would tell a single small plant's."""
        if self.matched is None or self.all_readings is None or self.small_meters is None:
            return [None] * len(areas)
        plants, whole = self.register.plants, self.matched

        def with_area(readings: pl.DataFrame) -> pl.DataFrame:
            return readings.with_columns(plants[AREA].gather(readings["row"]))

        readings = with_area(whole.table)
        inside = (
            readings.group_by(AREA, "year").agg(**OF_A_YEAR).join(self.small_meters, [AREA, "year"], "left")
        )
        outside = (
            pl.DataFrame({AREA: range(len(areas))}, {AREA: pl.UInt32})
            .join(self.all_readings, how="cross")
            .join(inside, [AREA, "year"], "left")
            .select(
                AREA, "year", *(C(name) - C(f"{name}_right").fill_null(0) for name in (*OF_A_YEAR, "meters"))
            )
            .filter(C("readings") > 0)
        )
        withheld = pl.concat(
            [
                with_area(privacy.withheld(plants, whole.table, tables)).select(AREA, "year"),
                outside.filter(meters=1).select(AREA, "year"),
            ]
        )
        elsewhere = outside.select(AREA, "year", reason=pl.lit("elsewhere"), kwh="kwh")
        return [
            replace(
                whole.withholding(years["year"]),
                table=own,
                unmatched_kwh=pl.concat([whole.unmatched_kwh, others], how="vertical_relaxed"),
                plants=len(rows),
            ).to_dict()
            for rows, own, others, years in zip(
                *map(areas.split, (plants.select(AREA), readings, elsewhere, withheld)), strict=True
            )
        ]


@dataclass(frozen=True)
class PlacedFiles:
    """Readings are matched before the plants are placed, since a farm's meter may cover turbines in two places."""

    register: Register
    matched: Matched | None
    codes: pl.DataFrame  # each plant's municipality, district and state

    @classmethod
    def of(cls, register: Register, matched: Matched | None, tables: Tables) -> Self:
        plants = regions.with_municipalities(register.plants, tables)
        return cls(
            replace(register, plants=plants), matched, locate(plants.select(SITE), tables).select(LEVELS)
        )

    def plants_in(self, place: Place) -> int:
        return self._counts[place.level].get(code_of(place), 0)

    @cached_property
    def _counts(self) -> dict[Level, dict[str, int]]:
        return {level: dict(self.codes[level].value_counts().rows()) for level in LEVELS}

    @cached_property
    def _skipped_rows(self) -> dict[str, int]:
        return reason_counts(self.register.skipped)

    @cached_property
    def _small_readings(self) -> pl.DataFrame:
        """With the number of `units` that share their meter."""
        assert self.matched
        small = privacy.private_readings(self.register.plants, self.matched.table.select("row", "year"))
        return small.with_columns(units=pl.len().over("year", "meter"))

    @cached_property
    def _all_readings(self) -> pl.DataFrame:
        assert self.matched
        meters = self._small_readings.group_by("year").agg(meters=C("meter").n_unique())
        return self.matched.table.group_by("year").agg(**OF_A_YEAR).join(meters, "year", "left").fill_null(0)

    def extract(self, areas: Areas) -> Extract:
        is_here = C(areas.level).is_in([code_of(place) for place in areas.places])
        rows = areas.numbered(self.codes.select(areas.level).with_row_index("row").filter(is_here))
        rows = rows.sort(AREA, "row").select("row", AREA).with_row_index("new")
        plants = self.register.plants[rows["row"]].with_columns(rows[AREA])
        register = replace(self.register, plants=plants, skipped=self.register.skipped.clear())
        found = Extract(register, self._skipped_rows, len(self.codes))
        if self.matched is None:
            return found
        table = self.matched.table.join(rows, on="row", maintain_order="left").with_columns(row="new")
        small = self._small_readings.join(rows, on="row").filter(
            pl.len().over(AREA, "year", "meter") == C("units")
        )
        return replace(
            found,
            matched=replace(self.matched, table=table.drop("new", AREA)),
            all_readings=self._all_readings,
            small_meters=small.group_by(AREA, "year").agg(meters=C("meter").n_unique()),
        )

    def skipped_for(self, place: Place) -> pl.DataFrame:
        """The rows that the reader skipped, and those that lie in another place."""
        plants = self.register.plants.select("source_file", "source_row", "id")
        sieve = Sieve(plants.with_columns(is_elsewhere=self.codes[place.level].ne_missing(code_of(place))))
        sieve.skip(C("is_elsewhere"), ELSEWHERE)
        return pl.concat([self.register.skipped, *sieve.skipped], how="vertical_relaxed")

    def account(self, within: Place | None) -> dict[str, Any]:
        """Each row read is skipped, or counts for the finest known place in which it lies, or lies in none."""
        codes = self.codes.filter(C(within.level) == code_of(within)) if within else self.codes
        skipped = self._skipped_rows | ({ELSEWHERE: len(self.codes) - len(codes)} if within else {})
        placed: dict[str, int] = {}
        for level in LEVELS:
            is_known = C(level).is_in(regions.places(level)["code"].to_list()).fill_null(False)
            rest = codes.filter(~is_known)
            placed[level], codes = len(codes) - len(rest), rest
        return {
            "read": self.register.rows_read,
            "placed": placed | {"nowhere": len(codes)},
            "skipped": {reason: rows for reason, rows in skipped.items() if rows},
        }
