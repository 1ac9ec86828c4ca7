"""The model against the user's own meters: by state, vintage and size."""

from collections.abc import Mapping
from pathlib import Path

import polars as pl

from wattwert.data import tables_in
from wattwert.errors import InputError
from wattwert.fleet.columns import PRIVATE_KW
from wattwert.fleet.fleet_run import FleetSource, read_with_meters
from wattwert.fleet.pipeline import appraise_table
from wattwert.fleet.privacy import LEAST_IN_A_POOL, METER
from wattwert.language import _, joined
from wattwert.meters import Matched, MeterSource
from wattwert.meters.readings import KWH
from wattwert.model.assumptions.catalogue import choose
from wattwert.validation.comparisons import Comparisons
from wattwert.validation.measured import ran_all_of
from wattwert.validation.result import Check

C = pl.col
GROUPINGS: dict[str, str] = {
    "state": _("by state"),
    "commissioning_year": _("by vintage"),
    "size_class": _("by size"),
}
TECHNOLOGIES: dict[str, str] = {"pv": _("PV"), "wind": _("Wind")}


def whole_years(plants: pl.DataFrame, matched: Matched) -> pl.DataFrame:
    """The plants' columns with `year` and `metered_kwh`, for each year that shows all that a plant made.

    That leaves out parts of a year, years without energy, and roofs whose own use the accounts lack.
    """
    table = plants.with_row_index("row").join(
        matched.table.select("row", "year", "own_kwh", metered_kwh=KWH), on="row"
    )
    lacks_own_use = (C("technology") == "pv") & (C("own_kwh") <= 0) & C("feed_in").ne_missing("full")
    return table.filter(ran_all_of(C("year")), C("metered_kwh") > 0, ~lacks_own_use.fill_null(False)).drop(
        "own_kwh"
    )


def compared(
    files: FleetSource,
    metered: MeterSource,
    year: int | None,
    settings: Mapping[str, object],
    data: Path | str | None,
) -> Comparisons:
    method = choose("calibrated", settings, tables_in(data))
    register, _estimate, matched = read_with_meters(files, metered, year)
    readings = whole_years(register.plants, matched) if matched else pl.DataFrame()
    if readings.is_empty():
        message = _("No reading belongs to a plant that ran for that whole year. Check the ids and the year.")
        raise InputError(message, "metered")
    pairs = pl.concat(
        appraise_table(method, of_year.drop("row", "year"), one_year, with_band=False).plants.select(
            "technology",
            *GROUPINGS,
            "energy_kwh",
            "metered_kwh",
            is_private=C("capacity_kw") <= PRIVATE_KW,
            meter=METER,
            kw=C("capacity_kw") * C("count"),
        )
        for (one_year,), of_year in readings.partition_by("year", as_dict=True).items()
    )
    pairs = _without_lone_plants(pairs)
    used = _(
        "{readings:,} whole years of {plants:,} plants are compared.",
        readings=len(pairs),
        plants=pairs["meter"].n_unique(),
    )
    found = Comparisons(
        notes=[
            used,
            _("A plant up to 30 kW that is the only one of its state, year and size is left out."),
            *register.warnings,
        ]
    )
    for (technology,), some in pairs.sort("technology").partition_by("technology", as_dict=True).items():
        _add(found, TECHNOLOGIES[technology], some)
    return found


def _without_lone_plants(pairs: pl.DataFrame) -> pl.DataFrame:
    """Their readings could be had as the difference of two groups."""
    like_it = C("meter").n_unique().over("technology", "is_private", *GROUPINGS)
    return pairs.filter(~C("is_private") | (like_it >= LEAST_IN_A_POOL))


def _add(found: Comparisons, technology: str, pairs: pl.DataFrame) -> None:
    hours = {name: C(f"{name}_kwh").sum() / C("kw").sum() for name in ("energy", "metered")}
    model, metered = pairs.select(**hours).row(0)
    errors = pairs["energy_kwh"] / pairs["metered_kwh"] - 1
    for name, error in (
        (_("your meters: all energy"), model / metered - 1),
        (
            _("your meters: median error of a plant's year"),
            errors.to_frame("error").select(C("error").abs().median()).item(),
        ),
    ):
        found.rows.append(
            Check(
                joined([technology, name], ", "), model, metered, "h", float(error), None, False, len(pairs)
            )
        )
    for column, grouping in GROUPINGS.items():
        groups = pairs.group_by(C(column).cast(pl.String).fill_null("?")).agg(**hours).sort(column)
        if len(groups):
            ours, theirs = (dict(groups[column, side].iter_rows()) for side in hours)
            found.add(
                joined([technology, _("your meters"), grouping], ", "),
                ours,
                theirs,
                "h",
                None,
                fitted=False,
                is_listed=True,
            )
