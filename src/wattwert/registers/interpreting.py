"""Which of a sheet's headings means which of our columns, where the heading alone does not settle it."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import polars as pl

from wattwert.errors import InputError
from wattwert.files import headings
from wattwert.files.tables import TextColumns
from wattwert.files.text import plain_word
from wattwert.language import _
from wattwert.registers import vocabulary
from wattwert.registers.file_options import ReadingOptions
from wattwert.registers.plant_table import SCHEMA
from wattwert.registers.vocabulary import HeadingMeaning

Meant = dict[str, HeadingMeaning]
SITE_COLUMNS = ("postcode", "latitude", "state", "easting", "municipality", "district")
# A needed column that a table of plants lacks is taken from one of these.
STAND_INS = {"capacity_kw": ("eeg_capacity_kw",), "commissioned": ("eeg_commissioned", "year")}
MAY_NAME_A_MODEL = ("anlagentyp", "typ", "type")
MODULE_KW = (0.1, 0.8)
NORTH_DEG = 60
DEGREES = r"^\s*([-+−]?[0-3]?\d?\d([.,]\d+)?\s*°?)?\s*$"


def meanings(sheet: TextColumns, format_name: str, options: ReadingOptions) -> Meant:
    meant = {
        heading: found
        for heading in sheet.cells.columns
        if (found := vocabulary.meaning(heading, format_name, options.columns))
    }
    for heading in [one for one in meant if plain_word(one) in MAY_NAME_A_MODEL and meant[one].rank >= 0]:
        labels = sheet.cells[heading].drop_nulls().unique().cast(pl.String)
        if not any(vocabulary.decode("technology", format_name, label.strip()) for label in labels.head(500)):
            meant[heading] = HeadingMeaning("turbine_type", rank=vocabulary.LAST_RANK)
    for heading in [one for one in meant if meant[one].column == "orientation" and format_name == "table"]:
        if sheet.cells[heading].cast(pl.String).str.contains(DEGREES).all():
            meant[heading] = replace(meant[heading], column="azimuth_deg")
    if {one.column for one in meant.values()}.isdisjoint(SITE_COLUMNS):
        return meant
    for heading in sheet.cells.columns:  # one heading of another format must not hide the table's own
        found = vocabulary.meaning(heading, "", options.columns)
        if heading not in meant and found and found.column == "technology" and not _has(meant, "technology"):
            meant[heading] = found
    for needed, others in STAND_INS.items():
        stand_in = next(
            (heading for other in others for heading in meant if meant[heading].column == other), None
        )
        if stand_in and not _has(meant, needed) and needed not in options.constants:
            meant[stand_in] = replace(meant[stand_in], column=needed)
    return meant


def _has(meant: Meant, column: str) -> bool:
    return any(one.column == column for one in meant.values())


def decisions(
    name: str, sheet: TextColumns, meant: Meant, format_name: str, stated: Mapping[str, pl.Series]
) -> Iterator[str]:
    """What was decided about the headings, and which were left unused. `stated` has the factors of units in cells."""
    for heading, one in meant.items():
        if heading in stated:
            cells, has_unit = sheet.cells[heading], stated[heading].is_not_null()
            yield _(
                "{name}: under {heading!r}, a cell such as {cell!r} is read in its own unit.",
                name=name,
                heading=heading,
                cell=cells.filter(has_unit)[0].strip()[:40],
            )
            if not cells.filter(~has_unit).str.contains(r"\d[\s.,]*$").any():
                continue
        if one.factor != 1:
            yield _(
                "{name}: {heading!r} is multiplied by {factor:g} to give {column}.",
                name=name,
                heading=heading,
                factor=one.factor,
                column=one.column,
            )
        elif (
            one.column == "capacity_kw"
            and format_name == "table"
            and not headings.stated_unit(heading, headings.POWER)
        ):
            yield _("{name}: {heading!r} states no unit and is read as kW.", name=name, heading=heading)
        elif one.column == "commissioned" and plain_word(heading) in ("year", "jahr"):
            yield _("{name}: {heading!r} is read as the commissioning date.", name=name, heading=heading)
    unused = [
        heading[:60] for heading in sheet.header if heading and heading not in meant and heading not in SCHEMA
    ]
    if unused and format_name != "result":
        yield _(
            "{name}: these columns are not used: {unused}. Map one with --column.",
            name=name,
            unused=", ".join(unused[:100]),
        )


def check_count(name: str, table: pl.DataFrame, meant: Mapping[str, HeadingMeaning]) -> Iterator[str]:
    """A heading such as Anzahl may count plants or modules."""
    heading = next((one for one in meant if meant[one].column == "count" and meant[one].rank > 0), None)
    if heading is None or not {"capacity_kw", "technology"} <= set(table.columns):
        return
    several = table.filter(pl.col("count") > 1, pl.col("technology") == "pv")
    if (
        len(several)
        and (several["capacity_kw"] / several["count"]).is_between(*MODULE_KW).sum() > len(several) / 2
    ):
        message = _(
            "{name}: {heading!r} seems to count modules, not plants. "
            "Say which with --column modules={heading} or --column count={heading}.",
            name=name,
            heading=heading,
        )
        raise InputError(message, "columns")
    if (table["count"] > 1).any():
        yield _(
            "{name}: {heading!r} is read as the number of plants, each of the row's capacity.",
            name=name,
            heading=heading,
        )


def with_compass_azimuth(name: str, table: pl.DataFrame) -> tuple[pl.DataFrame, list[str]]:
    """Many tools count from the south, with the east negative. Only negative values prove that."""
    if "azimuth_deg" not in table or (degrees := table["azimuth_deg"].drop_nulls()).is_empty():
        return table, []
    if (degrees < 0).any() and degrees.is_between(-135, 135).all():
        note = _("{name}: the azimuth has negative values, so 0 is read as south and -90 as east.", name=name)
        return table.with_columns(pl.col("azimuth_deg") + 180), [note]
    if (degrees.abs() <= NORTH_DEG).sum() > len(degrees) / 2:
        return table, [
            _("{name}: most plants face north. If 0 means south in your azimuth, add 180.", name=name)
        ]
    return table, []


def with_total_marked(table: pl.DataFrame) -> pl.DataFrame:
    """A last row that adds up the others, and lacks cells that they have. Constants would make a plant of it."""
    if "capacity_kw" not in table or len(table) < 2:
        return table
    kw, filled = table["capacity_kw"], table.select(pl.selectors.exclude("^bad_.*$"))
    before, last = (row.count(None) for row in filled.tail(2).rows())
    is_total = last > before and kw[-1] is not None and math.isclose(kw[-1], kw[:-1].sum(), rel_tol=1e-3)
    return table.with_columns(is_total=pl.int_range(pl.len()) == len(table) - 1) if is_total else table
