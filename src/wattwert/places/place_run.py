"""Appraise the plants of a place."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields, replace
from pathlib import Path

import polars as pl

from wattwert.data import Tables, tables_in
from wattwert.energy.sites import locate, state_of_key
from wattwert.errors import InputError
from wattwert.fleet import national_table, privacy, regions
from wattwert.fleet.building import load_tables
from wattwert.fleet.fleet_run import (
    FleetSource,
    appraise_register,
    checked_request,
    in_prices_of,
    is_empty,
    read_with_meters,
)
from wattwert.fleet.pipeline import appraise_table
from wattwert.language import _
from wattwert.meters import Matched, MeterSource
from wattwert.meters.readings import KWH
from wattwert.model.assumptions.catalogue import choose
from wattwert.model.money import consumer_prices
from wattwert.places import finding
from wattwert.places.doubts import warnings_of
from wattwert.places.finding import Place
from wattwert.places.income import IS_FARM, municipal_income
from wattwert.places.ranking import rank_of
from wattwert.places.result import PlaceResult
from wattwert.registers import Register
from wattwert.registers.cleaning import Sieve

C = pl.col
MULTIPLIERS_PERCENT = (200, 1200)
SITE = ("postcode", "latitude", "longitude", "state", "district", "municipality")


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
    """
    if (
        multiplier_percent is not None
        and not MULTIPLIERS_PERCENT[0] <= multiplier_percent <= MULTIPLIERS_PERCENT[1]
    ):
        message = _("The trade-tax multiplier is a percentage from 200 to 1200, such as 380.")
        raise InputError(message, "multiplier_percent")
    chosen = choose(method, settings, tables_in(data))
    year, by = checked_request(chosen.tables, year, by, prices)
    is_estimate = is_empty(files) and (metered is None or is_empty(metered))
    with ThreadPoolExecutor(1) as pool:
        pool.submit(load_tables, chosen)
        found = finding.find(str(name))
        if is_estimate:
            register, matched = national_table.register(found.key), None
        else:
            whole, _is_estimate, matched = read_with_meters(files, metered, metered_year, workers)
            register, matched = _within(found, whole, matched, chosen.tables)
        rank = pool.submit(rank_of, found, year)
        fleet = appraise_register(chosen, register, is_estimate, year, by, None, workers, None, matched, True)
    farms = register.plants.filter(IS_FARM.fill_null(True))
    income = municipal_income(
        fleet,
        found.key,
        multiplier_percent,
        lambda other: (
            appraise_table(chosen, farms, other, workers, with_band=False, by_municipality=True).cells
        ),
    )
    if prices is not None:
        factor = consumer_prices(chosen.tables, chosen.settings.future_inflation).factor(year, prices)
        fleet, income = (
            replace(in_prices_of(chosen, fleet, prices), prices=prices),
            income.times(float(factor)),
        )
    return PlaceResult(
        **{one.name: getattr(fleet, one.name) for one in fields(fleet)},
        place=found,
        rank=rank.result(),
        municipal_income=income,
        place_warnings=warnings_of(str(name), found, fleet),
    )


def _within(
    place: Place, register: Register, matched: Matched | None, tables: Tables
) -> tuple[Register, Matched | None]:
    """Readings are matched before, since a farm's meter may cover turbines in two places."""
    plants = regions.with_municipalities(register.plants, tables)
    code = state_of_key(place.key) if place.level == "state" else place.key
    is_here = (locate(plants.select(SITE), tables)[place.level] == code).fill_null(False)
    if not is_here.any():
        message = _(
            "No plant of these files lies in {place}. Check the files, or leave them out for the bundled estimate.",
            place=place.described,
        )
        raise InputError(message, "files")
    sieve = Sieve(plants.with_columns(is_here=is_here))
    sieve.skip(~C("is_here"), "in another place")
    if matched:
        rows = pl.DataFrame({"row": is_here.arg_true()}).with_row_index("new")
        table = matched.table.join(rows, on="row").with_columns(row="new").drop("new")
        outside = matched.table.join(rows, on="row", how="anti")
        matched = matched.withholding(privacy.years_with_one(privacy.private_readings(plants, outside)))
        elsewhere = outside.select("year", reason=pl.lit("elsewhere"), kwh=KWH)
        unmatched = pl.concat(
            [matched.unmatched_kwh, elsewhere.group_by("year", "reason").sum()], how="vertical_relaxed"
        )
        matched = replace(matched, table=table, unmatched_kwh=unmatched, plants=len(rows))
    skipped = pl.concat([register.skipped, *sieve.skipped], how="vertical_relaxed")
    return replace(register, plants=sieve.table.drop("is_here"), skipped=skipped), matched
