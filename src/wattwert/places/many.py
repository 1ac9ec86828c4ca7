"""The results of many places from one reading of the files, in parts that other processes can take."""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import Any, Self

from wattwert.data import tables_in
from wattwert.errors import InputError
from wattwert.fleet import FleetResult, national_table
from wattwert.fleet.building import load_tables
from wattwert.fleet.fleet_run import (
    FleetSource,
    appraise_register,
    checked_request,
    is_empty,
    read_with_meters,
)
from wattwert.fleet.regions import LEVELS
from wattwert.fleet.result import published
from wattwert.language import _
from wattwert.meters import MeterSource
from wattwert.model.assumptions.catalogue import choose
from wattwert.places import finding, slicing
from wattwert.places.areas import Areas
from wattwert.places.finding import Place
from wattwert.places.placed import Extract, PlacedFiles
from wattwert.places.result import PlaceResult
from wattwert.places.slicing import PlaceRequest

MULTIPLIERS_PERCENT = (200, 1200)
PART_PLACES, PART_PLANTS = 100, 100_000  # a part is closed at either; its series take 1 MB for each place
HEADLINE = ("plants", "capacity_kw", "energy_kwh", "support_eur", "revenue_eur", "profit_eur")


@dataclass(frozen=True)
class Part:
    """Some places with the inputs of their results. It can be pickled."""

    request: PlaceRequest
    runs: Sequence[tuple[Areas, Extract | None]]  # one for each level, the finest first

    @property
    def places(self) -> list[Place]:
        return [place for areas, _extract in self.runs for place in areas.places]

    def results(self) -> Iterator[PlaceResult]:
        """The levels are appraised apart: a municipality's estimated roofs have its own sun, and pools end at a place's border."""
        for areas, extract in self.runs:
            yield from slicing.results(self.request, areas, extract)


@dataclass(frozen=True)
class Places:
    """All states, districts and municipalities, or those within one of them."""

    request: PlaceRequest
    within: Place | None
    files: PlacedFiles | None  # none for the bundled estimate

    @classmethod
    def of(
        cls,
        files: FleetSource = (),
        *,
        within: str | int | None = None,
        year: int | None = None,
        multiplier_percent: float | None = None,
        method: str = "calibrated",
        by: Sequence[str] = (),
        prices: int | None = None,
        settings: Mapping[str, object] | None = None,
        data: Path | str | None = None,
        metered: MeterSource | None = None,
        metered_year: int | None = None,
        workers: int | None = None,
        published: bool = False,
    ) -> Self:
        """The arguments are those of `place`. A `published` result hides every lone small plant, with a meter or without."""
        least, most = MULTIPLIERS_PERCENT
        if multiplier_percent is not None and not least <= multiplier_percent <= most:
            message = _("The trade-tax multiplier is a percentage from 200 to 1200, such as 380.")
            raise InputError(message, "multiplier_percent")
        chosen = choose(method, settings, tables_in(data))
        year, by = checked_request(chosen.tables, year, by, prices)
        request = PlaceRequest(chosen, year, by, prices, multiplier_percent, workers, published)
        found = None if within is None else finding.find(str(within))
        if is_empty(files) and (metered is None or is_empty(metered)):
            return cls(request, found, None)
        with ThreadPoolExecutor(1) as pool:
            pool.submit(load_tables, chosen)
            register, _is_estimate, matched = read_with_meters(files, metered, metered_year, workers)
        placed = PlacedFiles.of(register, matched, chosen.tables)
        if found and not placed.plants_in(found):
            message = _(
                "No plant of these files lies in {place}. Check the files, or leave them out for the bundled estimate.",
                place=found.described,
            )
            raise InputError(message, "files")
        return cls(request, found, placed)

    @cached_property
    def places(self) -> list[Place]:
        """In the order of their keys."""
        return finding.within(self.within.key if self.within else "")

    @property
    def account(self) -> dict[str, Any] | None:
        """What became of the rows of the files: `read` is the sum of `placed` and `skipped`."""
        return self.files.account(self.within) if self.files else None

    def parts(self) -> Iterator[Part]:
        """Whole districts with their municipalities, a few at a time; then each state."""
        some: list[Place] = []
        lower = (place for place in self.places if place.level != "state")
        for _district, places in groupby(lower, lambda place: place.key[:5]):
            some += places
            plants = (
                sum(self.files.plants_in(one) for one in some if one.level == "district") if self.files else 0
            )
            if len(some) >= PART_PLACES or plants >= PART_PLANTS:
                yield self.part(some)
                some = []
        if some:
            yield self.part(some)
        yield from (self.part([place]) for place in self.places if place.level == "state")

    def part(self, places: Sequence[Place]) -> Part:
        by_level = (Areas([one for one in places if one.level == level]) for level in LEVELS)
        runs = [(areas, self.files.extract(areas) if self.files else None) for areas in by_level if areas]
        return Part(self.request, runs)

    def result(self, place: Place | str) -> PlaceResult:
        """Of one place, or of the one with this key."""
        return next(self.part([finding.find(place) if isinstance(place, str) else place]).results())

    def germany(self) -> FleetResult:
        """All plants as one fleet, with those that lie in no known place."""
        asked, files = self.request, self.files
        register, matched = (files.register, files.matched) if files else (national_table.register(), None)
        result = appraise_register(
            asked.method,
            register,
            not files,
            asked.year,
            asked.by,
            asked.prices,
            asked.workers,
            None,
            matched,
        )
        return published(result, bool(result.cells["private"].sum())) if asked.published else result


def headline(result: PlaceResult) -> dict[str, Any]:
    """The figures for a map or a list. They are those of the report, and so hide what it hides."""
    place, kw = result.place, dict(result.groups()["technology", "capacity_kw"].rows())
    return {
        **{"key": place.key, "name": place.name, "level": place.level, "population": place.population},
        **{name: result.total[name] for name in HEADLINE},
        **{f"{technology}_kw": kw.get(technology, 0.0) for technology in ("pv", "wind")},
    }
