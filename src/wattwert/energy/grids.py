"""Turn DWD's grids of irradiation or wind speed into the user's own site table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import polars as pl

from wattwert.arrays import Floats
from wattwert.data import BUNDLED, Tables
from wattwert.data.schema import LIMITS, table_files
from wattwert.energy.ascii_grid import Grid, read_grid
from wattwert.energy.column_arrays import numbers
from wattwert.energy.sites import WIND_HEIGHT_M
from wattwert.energy.wind import log_profile
from wattwert.errors import InputError
from wattwert.files.atomic import replacing
from wattwert.language import _

IRRADIATION, WIND = "irradiation_kwh_m2", "wind_100m_m_s"
RADIUS_KM = 3
KM_PER_DEGREE = 111.2
MISSING_WIND_FROM = 999


@dataclass(frozen=True)
class ImportedColumn:
    """One column of the site table. `scale` is what the grids' values were multiplied by."""

    path: Path
    column: str
    postcodes: int
    uncovered: int
    grid_mean: float
    scale: float


def import_grids(
    files: Sequence[Path],
    folder: Path,
    *,
    height_m: float | None = None,
    crs: str | None = None,
    as_is: bool = False,
) -> list[ImportedColumn]:
    """Write folder/sites.csv with the mean within 3 km of each postcode's centre. Other columns there stay.

    A grid gives the pattern and the bundled table the level, unless `as_is`: one year is not the long-term
    mean, and the yield models are fitted to the bundled level. Several grids of one kind are averaged.
    """
    path, present = folder / "sites.csv", table_files(folder) if folder.exists() else {}
    if present.get("sites", path) != path:
        raise InputError(
            _("{path} is in the way. Save it as sites.csv, or choose another folder.", path=present["sites"])
        )
    tables = Tables(folder) if present else BUNDLED
    sites, own = tables["sites"], tables.as_given("sites")
    bundled = sites.select("postcode").join(
        BUNDLED["sites"], on="postcode", how="left", maintain_order="left"
    )

    layers: dict[str, list[pl.Series]] = {}
    means: dict[str, list[float]] = {}
    for file in files:
        column, values = _at_sites(file, read_grid(file, crs), sites, height_m)
        layers.setdefault(column, []).append(values)
        means.setdefault(column, []).append(float(np.nanmean(values.to_numpy())))

    imported = []
    for column, each in layers.items():
        scales = [1.0 if as_is else _scale(values, bundled, column) for values in each]
        scaled = {
            str(at): values * scale for at, (values, scale) in enumerate(zip(each, scales, strict=True))
        }
        mean = pl.DataFrame(scaled).mean_horizontal().clip(*LIMITS[column]).round(2)
        new = sites.select("postcode", mean.alias(column)).drop_nulls()
        own = new if own is None else _updated(own, new, column)
        level, scale = float(np.mean(means[column])), float(np.mean(scales))
        imported.append(ImportedColumn(path, column, len(new), len(sites) - len(new), level, scale))
    if own is None or not imported:
        raise InputError(_("Name at least one grid file."))
    with replacing(path) as temporary:
        own.sort("postcode").write_csv(temporary)
    return imported


def _updated(own: pl.DataFrame, new: pl.DataFrame, column: str) -> pl.DataFrame:
    if column not in own.columns:
        own = own.with_columns(pl.lit(None, pl.Float64).alias(column))
    return own.update(new, on="postcode", how="full")


def _at_sites(file: Path, grid: Grid, sites: pl.DataFrame, height_m: float | None) -> tuple[str, pl.Series]:
    label = f"{file.name} {grid.preamble}".lower()
    if "weibull" in label:
        raise InputError(
            _("{file} holds a Weibull parameter. Give the grid of the mean wind speed.", file=file)
        )
    if not re.search("strahlung|radiation", label) and (
        re.search("wind(?!ows)", label) or height_m is not None
    ):
        column, height = WIND, _height_m(file, height_m)
        values = _around(replace(grid, values=_metres_per_second(grid.values)), sites)
        known = ~np.isnan(values)
        values[known] = log_profile(
            values[known], height, WIND_HEIGHT_M, numbers(sites, "roughness_m")[known]
        )
        fix = _("Give a grid of the mean wind speed.")
    else:
        column, values = IRRADIATION, _around(grid, sites)
        fix = _("Give a yearly sum of global radiation in kWh/m², or for a wind grid its --height.")
    if np.isnan(values).all():
        raise InputError(
            _("{file} covers no German postcode. Check its coordinate system (--crs).", file=file), "crs"
        )
    (low, high), typical = LIMITS[column], np.nanmedian(values)
    if not low <= typical <= high:
        raise InputError(
            _(
                "{file} gives about {typical:,.4g}, and {column} lies from {low:,} to {high:,}. {fix}",
                file=file,
                typical=typical,
                column=column,
                low=low,
                high=high,
                fix=fix,
            )
        )
    return column, pl.Series(values, nan_to_null=True)


def _height_m(file: Path, given: float | None) -> float:
    named = re.search(r"_(\d{2,3})m[_.]", file.name)
    height = float(named[1]) if given is None and named else given
    if height is None or not 10 <= height <= 300:
        raise InputError(
            _("{file}: give the height of its speeds above ground, 10 to 300 m, as --height.", file=file),
            "height",
        )
    return height


def _metres_per_second(values: Floats) -> Floats:
    """Some wind grids count in tenths, and mark gaps with 0 or 999."""
    known = (values > 0) & (values < MISSING_WIND_FROM)
    in_tenths = known.any() and np.median(values[known]) > LIMITS[WIND][1]
    return np.where(known, values / (10 if in_tenths else 1), np.nan)


def _around(grid: Grid, sites: pl.DataFrame) -> Floats:
    """The mean of the grid at every whole kilometre within the radius."""
    north, east = np.mgrid[-RADIUS_KM : RADIUS_KM + 1, -RADIUS_KM : RADIUS_KM + 1]
    inside = np.hypot(north, east) <= RADIUS_KM
    latitude = numbers(sites, "latitude") + north[inside, None] / KM_PER_DEGREE
    longitude = numbers(sites, "longitude") + east[inside, None] / KM_PER_DEGREE / np.cos(
        np.radians(latitude)
    )
    return np.asarray(np.ma.masked_invalid(grid.at(latitude, longitude)).mean(axis=0).filled(np.nan))


def _scale(values: pl.Series, bundled: pl.DataFrame, column: str) -> float:
    """The bundled mean over the grid's; for wind over the postcodes with turbines, if it covers any."""
    both = bundled.with_columns(grid=values).drop_nulls(["grid", column])
    if column == WIND and not both["wind_interpolated"].all():
        both = both.filter(~pl.col("wind_interpolated"))
    return float(both[column].sum()) / float(both["grid"].sum()) if len(both) else 1.0
