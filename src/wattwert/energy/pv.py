"""What a module's orientation gains over the horizontal, and what a feed-in cap takes away."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import polars as pl

from wattwert.arrays import Bools, Floats, Ints
from wattwert.data import Tables
from wattwert.energy.column_arrays import by_vintage, numbers

LAYOUTS = ("fixed", "east_west", "tracked")
CAPS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8)
MONTH_COLUMNS = tuple(f"share_of_month_{month}" for month in range(1, 13))
AZIMUTHS, TILTS = np.arange(361), np.arange(91)


@dataclass(frozen=True)
class Orientation:
    """One entry per plant."""

    gain: Floats  # usable irradiation on the module over that on the horizontal, less any loss in weak light
    cell: Ints  # its place in the table by degree
    azimuth_deg: Floats
    tilt_deg: Floats
    assumed: Bools


@lru_cache(maxsize=8)
def _grids(tables: Tables) -> list[tuple[pl.DataFrame, Floats, Floats]]:
    """The rows of each layout, and the weights that interpolate between their azimuths and their tilts."""

    def weights(wanted: Ints, given: pl.Series) -> Floats:
        points = np.unique(given.to_numpy())
        return np.column_stack([np.interp(wanted, points, unit) for unit in np.eye(len(points))])

    each = (
        tables["pv_orientation"].filter(layout=layout).sort("azimuth_deg", "tilt_deg") for layout in LAYOUTS
    )
    return [(rows, weights(AZIMUTHS, rows["azimuth_deg"]), weights(TILTS, rows["tilt_deg"])) for rows in each]


@lru_cache(maxsize=64)
def _by_degree(tables: Tables, column: str) -> Floats:
    """A column of the table at every whole degree, LAYOUTS x AZIMUTHS x TILTS, interpolated linearly."""
    return np.array(
        [
            azimuth @ rows[column].to_numpy().reshape(azimuth.shape[1], -1) @ tilt.T
            for rows, azimuth, tilt in _grids(tables)
        ]
    )


def _holds(column: pl.Series, *words: str) -> Bools:
    return np.asarray(np.logical_or.reduce([(column == word).fill_null(False).to_numpy() for word in words]))


def orientation(plants: pl.DataFrame, vintage: Ints, tables: Tables) -> Orientation:
    """Where azimuth or tilt is missing, the typical one of the plant's mounting and year stands in."""
    mounting, azimuth, tilt = plants["mounting"], numbers(plants, "azimuth_deg"), numbers(plants, "tilt_deg")
    layout = _holds(plants["layout"], "east_west") + 2 * _holds(plants["layout"], "tracked")
    on_ground, plug_in = _holds(mounting, "ground"), _holds(mounting, "plug_in")
    assumed = (np.isnan(azimuth) & (layout == 0)) | (np.isnan(tilt) & (layout != 2))

    def filled(given: Floats, angle: str) -> Floats:
        angles, missing = given.copy(), np.isnan(given)
        for name, kind in (("building", ~(on_ground | plug_in)), ("ground", on_ground), ("plug_in", plug_in)):
            at = np.flatnonzero(missing & kind)
            angles[at] = by_vintage(tables["pv_vintages"], f"{name}_{angle}", vintage[at])
        return angles

    azimuth, tilt = filled(azimuth, "azimuth_deg"), filled(tilt, "tilt_deg")
    column = (azimuth + 0.5).astype(np.int64) % 360
    row = np.clip(tilt + 0.5, 0, TILTS[-1]).astype(np.int64)
    cell = (layout * len(AZIMUTHS) + column) * len(TILTS) + row

    return Orientation(_by_degree(tables, "gain").take(cell), cell, azimuth, tilt, assumed)


def monthly_shares(tables: Tables, plane: Orientation) -> Floats:
    """Each month's share of a mean year's energy, months x plants."""
    shares = np.array([_by_degree(tables, column).take(plane.cell) for column in MONTH_COLUMNS])
    return np.asarray(shares / shares.sum(axis=0))


@lru_cache(maxsize=8)
def _kept_table(tables: Tables) -> Floats:
    """Caps of 0, 0.1 ... 1 x cells."""
    listed = [_by_degree(tables, f"kept_at_cap_{100 * cap:.0f}").ravel() for cap in CAPS]
    return np.array([0 * listed[0], *listed, *np.ones((2, len(listed[0])))])


def kept_under_cap(tables: Tables, plane: Orientation, cap: Floats) -> Floats:
    """The share of a year's energy that is made at or below `cap`, a share of the capacity."""
    table, (step, part) = _kept_table(tables), np.divmod(10 * np.clip(cap, 0, 0.9), 1)
    below, above = (table[step.astype(np.int64) + up, plane.cell] for up in (0, 1))
    return np.asarray(below + part * (above - below))
