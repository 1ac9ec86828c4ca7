"""Eastings and northings, as the states' lists of turbines have them, to latitude and longitude."""

import re
from typing import Any

import numpy as np
import polars as pl

from wattwert.arrays import Floats
from wattwert.errors import InputError, require
from wattwert.language import _

DEGREES = "EPSG:4326"
ZONE_PREFIX_M = 1e6  # German lists often write the UTM zone in front: 32503000 is 503,000 m in zone 32
UTM_ZONES, UTM_SCALE = (31, 32, 33), 0.9996
MERIDIAN, SCALE, FALSE_EASTING = "8802", "8805", "8806"  # EPSG's codes of a projection's parameters
LOCAL_CODES = {
    "325833": "25833"
}  # Brandenburg's name for zone 33 with a 3 in front, which EPSG does not list
LATITUDES, LONGITUDES = (47, 55.2), (4.9, 15.2)  # a box around Germany


def with_degrees(name: str, table: pl.DataFrame, crs: str | None) -> tuple[pl.DataFrame, list[str]]:
    """Without `crs`, they count only if they are degrees already."""
    if not {"easting", "northing"} <= set(table.columns):
        return table, []
    east, north = (table[column].to_numpy().astype(float) for column in ("easting", "northing"))
    notes: list[str] = []
    if crs:
        east, north, notes = _degrees(name, east, north, crs)
    elif (np.abs(north) > 90).any():
        fix = _("{name} has coordinates in metres. Name their system, as in --crs EPSG:25832.", name=name)
        if "postcode" not in table and "latitude" not in table:
            raise InputError(fix, "crs")
        return table, [fix]
    found = {"longitude": pl.Series(east).fill_nan(None), "latitude": pl.Series(north).fill_nan(None)}
    return table.with_columns(
        **{column: table[column].fill_null(new) if column in table else new for column, new in found.items()}
    ), notes


def _degrees(name: str, east: Floats, north: Floats, crs: str) -> tuple[Floats, Floats, list[str]]:
    """Surveyors call the northing X and the easting Y, so the two are swapped if only that leads to Germany."""
    degrees = _transformed(east, north, crs)
    if not _any_in_germany(*degrees) and _any_in_germany(*(swapped := _transformed(north, east, crs))):
        return *swapped, [
            _("{name}: easting and northing are swapped, since only then they lie in Germany.", name=name)
        ]
    return *degrees, []


def _any_in_germany(longitude: Floats, latitude: Floats) -> bool:
    (west, east), (south, north) = LONGITUDES, LATITUDES
    return bool(((west <= longitude) & (longitude <= east) & (south <= latitude) & (latitude <= north)).any())


def _transformed(east: Floats, north: Floats, crs: str) -> tuple[Floats, Floats]:
    pyproj = require("pyproj", "grids")
    code = re.fullmatch(r"(?:epsg)?[\s:]*(\d+)", crs.strip(), re.IGNORECASE)
    try:
        system = pyproj.CRS.from_user_input(
            f"EPSG:{LOCAL_CODES.get(code[1], code[1])}" if code else crs
        ).to_2d()
        transformer = pyproj.Transformer.from_crs(system, DEGREES, always_xy=True)
    except pyproj.exceptions.ProjError:
        system = None
    if system is None or not (system.is_projected or system.is_geographic):
        raise InputError(_("crs = {crs!r} is unknown. Write it as EPSG:25832.", crs=crs), "crs")
    degrees = np.array(transformer.transform(_with_own_prefix(east, system, crs), north))
    longitude, latitude = np.where(np.isfinite(degrees), degrees, np.nan)
    return longitude, latitude


def _with_own_prefix(east: Floats, system: Any, crs: str) -> Floats:
    """Eastings as the system counts them, whether or not the list writes the zone in front.

    In zone 32, EPSG:25832 counts from 500,000 m and EPSG:4647 from 32,500,000 m, and lists mix the two up.
    The zone follows from the central meridian: it is 6° wide in UTM and 3° in Gauss-Krüger.
    """
    projection = (system.source_crs if system.is_bound else system).coordinate_operation
    given = {parameter.code: parameter.value for parameter in projection.params} if projection else {}
    if given.get(FALSE_EASTING, 0) % ZONE_PREFIX_M != ZONE_PREFIX_M / 2 or MERIDIAN not in given:
        return east
    is_utm = given.get(SCALE) == UTM_SCALE
    zone = round((given[MERIDIAN] + 183) / 6 if is_utm else given[MERIDIAN] / 3)
    prefix = east // ZONE_PREFIX_M
    if (others := prefix[np.isin(prefix, UTM_ZONES) & (prefix != zone)]).size:
        message = _(
            "The eastings begin with zone {found:.0f}, but {crs} is zone {zone}.",
            found=others[0],
            crs=crs,
            zone=zone,
        )
        raise InputError(message, "crs")
    own_m = given[FALSE_EASTING] - ZONE_PREFIX_M / 2
    return np.where(np.isin(prefix, (0, zone, zone % 10)), east % ZONE_PREFIX_M + own_m, east)
