"""Appraise the plants of a place."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import polars as pl

from wattwert.fleet.fleet_run import FleetSource
from wattwert.meters import MeterSource
from wattwert.places.doubts import also_a_postcode
from wattwert.places.keeping import kept_result
from wattwert.places.many import Places
from wattwert.places.result import PlaceResult


def place(
    name: str | int,
    files: FleetSource = (),
    *,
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
    cache: bool = False,
) -> PlaceResult:
    """What the plants of a municipality, a district or a state produce and earn, and what the municipality gets.

    Args:
        name: Its name, its official key or a postcode. An ambiguous one raises an error that lists the candidates.
        files: Register files or a plant table. Plants elsewhere are skipped. Without any, it is the bundled estimate.
        year: The calendar year of the yearly figures; by default the last with weather data.
        multiplier_percent: The trade-tax multiplier (Hebesatz), such as 380; by default each municipality's own of 2021.
        method: As in `appraise_fleet`, like the arguments below.
        by: The columns to group by.
        prices: Give all money in the prices of this year.
        settings: Assumptions to change.
        data: A folder of your own tables.
        metered: The grid operators' accounts, or your own readings. They need `files`.
        metered_year: The year of such files whose name and columns have none.
        workers: The number of threads.
        cache: Keep the result in the user's cache folder if it rests on the bundled data alone. The folder then
            tells which places were asked for.
    """
    places = Places.of(
        files,
        within=name,
        year=year,
        multiplier_percent=multiplier_percent,
        method=method,
        by=by,
        prices=prices,
        settings=settings,
        data=data,
        metered=metered,
        metered_year=metered_year,
        workers=workers,
    )
    assert places.within
    result = kept_result(places, places.within) if cache else places.result(places.within)
    if places.files:
        elsewhere = places.files.skipped_for(result.place)
        result = replace(
            result,
            skipped=pl.concat([elsewhere, result.skipped], how="vertical_relaxed"),
            register=replace(result.register, skipped=elsewhere),
        )
    return replace(result, place_warnings=(*also_a_postcode(str(name), result.place), *result.place_warnings))
