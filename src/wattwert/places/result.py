"""The result for a place."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any

import polars as pl

from wattwert.flags import Notice
from wattwert.fleet import FleetResult, regions
from wattwert.fleet.columns import PRIVATE_KW
from wattwert.fleet.national_table import PLANTS_HERE
from wattwert.places.finding import Place
from wattwert.places.income import MunicipalIncome
from wattwert.places.ranking import Rank

C = pl.col
YEARS_AHEAD = 20  # no support lasts longer
LISTED = (
    *("id", "technology", "mounting", "municipality", "name", "commissioned", "count", "capacity_kw"),
    *("energy_kwh", "support_eur", "revenue_eur", "support_ends", "energy_source", "flags"),
)


@dataclass(frozen=True, kw_only=True, repr=False)
class PlaceResult(FleetResult):
    """A fleet's result for the plants of one municipality, district or state."""

    place: Place
    rank: Rank | None
    municipal_income: MunicipalIncome
    place_warnings: tuple[Notice, ...] = field(default=(), repr=False)
    skipped_rows: Mapping[str, int] = field(repr=False)  # by reason, with those of other places

    @property
    def rows(self) -> dict[str, Any]:
        return super().rows | {"skipped": dict(self.skipped_rows)}

    @property
    def warnings(self) -> tuple[Notice, ...]:
        return (*self.place_warnings, *super().warnings)

    @cached_property
    def support_ends(self) -> pl.DataFrame:
        """The running plants and their capacity by technology and by the last year of their support, 20 years ahead."""
        year, plants = C("support_ends").dt.year(), PLANTS_HERE
        ends = (
            self.plants.filter("in_operation", year.is_between(self.year + 1, self.year + YEARS_AHEAD))
            .group_by(year.alias("year"), "technology")
            .agg(plants=plants.sum().round().cast(pl.Int64), capacity_kw=(plants * C("capacity_kw")).sum())
            .sort("year", "technology")
        )
        return (
            ends.filter((C("plants") > 1) | (C("capacity_kw") > PRIVATE_KW))
            if self.hides_small_plants
            else ends
        )

    @cached_property
    def larger_plants(self) -> pl.DataFrame:
        """The running plants above 30 kW, the largest first. Of the bundled table, only those that are not estimated."""
        is_listed = C("id").is_not_null() | (not self.estimate)
        rows = self.plants.filter("in_operation", is_listed, C("capacity_kw") > PRIVATE_KW)
        rows = rows.sort(C("capacity_kw") * C("count"), "id", descending=[True, False])
        return regions.with_names(rows).select(LISTED)

    @property
    def a_head(self) -> dict[str, float | None]:
        people, names = self.place.population, ("plants", "capacity_kw", "energy_kwh", "support_eur")
        return {name: self.total[name] / people if people else None for name in names}

    def to_dict(self) -> dict[str, Any]:
        return {
            "place": {"key": self.place.key, "name": self.place.name, "level": self.place.level},
            "population": self.place.population,
            "a_head": self.a_head,
            "rank": self.rank and asdict(self.rank),
            **super().to_dict(),
            "support_ends": self.support_ends.to_dicts(),
            "municipal_income": asdict(self.municipal_income),
        }
