"""Eastings and northings, as the states' lists of turbines have them, to latitude and longitude."""

import numpy as np
import polars as pl

from wattwert.arrays import Floats
from wattwert.errors import InputError, require
from wattwert.language import _

DEGREES = "EPSG:4326"
ZONE_PREFIX_M = 1e6  # German lists often write the UTM zone in front: 32503000 is 503,000 m in zone 32


def with_degrees(name: str, table: pl.DataFrame, crs: str | None) -> tuple[pl.DataFrame, list[str]]:
    """Without `crs`, they count only if they are degrees already."""
    if not {"easting", "northing"} <= set(table.columns):
        return table, []
    east, north = (table[column].to_numpy().astype(float) for column in ("easting", "northing"))
    if crs:
        east, north = _transformed(east, north, crs)
    elif (np.abs(north) > 90).any():
        fix = _("{name} has coordinates in metres. Name their system, as in --crs EPSG:25832.", name=name)
        if "postcode" not in table and "latitude" not in table:
            raise InputError(fix, "crs")
        return table, [fix]
    found = {"longitude": pl.Series(east).fill_nan(None), "latitude": pl.Series(north).fill_nan(None)}
    return table.with_columns(
        **{column: table[column].fill_null(new) if column in table else new for column, new in found.items()}
    ), []


def _transformed(east: Floats, north: Floats, crs: str) -> tuple[Floats, Floats]:
    pyproj = require("pyproj", "grids")
    try:
        system = pyproj.CRS.from_user_input(f"EPSG:{crs}" if crs.isdecimal() else crs)
    except pyproj.exceptions.ProjError:
        raise InputError(_("crs = {crs!r} is unknown. Write it as EPSG:25832.", crs=crs), "crs") from None
    if system.utm_zone:
        zone, prefix = int(system.utm_zone[:-1]), east // ZONE_PREFIX_M
        if (others := prefix[np.isin(prefix, (32, 33)) & (prefix != zone)]).size:
            message = _(
                "The eastings begin with zone {found:.0f}, but {crs} is zone {zone}.",
                found=others[0],
                crs=crs,
                zone=zone,
            )
            raise InputError(message, "crs")
        east = np.where(np.isin(prefix, (zone, zone % 10)), east % ZONE_PREFIX_M, east)
    longitude, latitude = pyproj.Transformer.from_crs(system, DEGREES, always_xy=True).transform(east, north)
    return np.where(np.isfinite(longitude), longitude, np.nan), np.where(
        np.isfinite(latitude), latitude, np.nan
    )
