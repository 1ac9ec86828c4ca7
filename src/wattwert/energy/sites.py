"""From a postcode, coordinates or a state to a site's irradiation, wind and roughness."""

from dataclasses import dataclass
from functools import lru_cache, reduce

import numpy as np
import polars as pl
from numpy.typing import NDArray

from wattwert.arrays import Floats, Ints
from wattwert.data import BUNDLED, Tables
from wattwert.energy.column_arrays import numbers
from wattwert.files.frames import by_label

STATES_BY_KEY = ("SH", "HH", "NI", "HB", "NW", "HE", "RP", "BW", "BY", "SL", "BE", "BB", "MV", "SN", "ST", "TH")  # fmt: skip
STATES = tuple(sorted(STATES_BY_KEY))
STATE = pl.Enum(STATES)
KEYS = ("municipality", "district")
WIND_HEIGHT_M = 100
WIND_COLUMNS = ("wind_100m_m_s", "roughness_m", "elevation_m", "turbines_mw_km2")
SITE_FLAGS = (
    "unknown_postcode",
    "coordinates_outside_state",
    "state_mean_site",
    "state_differs_from_postcode",
    "coordinates_far_from_postcode",
)

# A raster of cells 1.1 km wide around Germany holds the nearest postcode centre.
SOUTH, WEST, CELL_LATITUDE, CELL_LONGITUDE, ROWS, COLUMNS = 46.5, 5.0, 0.01, 0.016, 920, 700
REACH_CELLS = 18  # 20 km
FAR_CELLS = 27  # 30 km


@dataclass(frozen=True, eq=False)
class SiteTable:
    """Rows for the postcodes, then one for each state, then an empty one, which index -1 selects."""

    table: pl.DataFrame
    postcodes: int
    row_of_postcode: Ints
    state: Ints
    latitude: Floats
    longitude: Floats


@lru_cache(maxsize=8)
def site_table(tables: Tables) -> SiteTable:
    sites = tables["sites"].with_columns(pl.col("state").cast(STATE))
    with_turbines = ~pl.col("wind_interpolated") | pl.col("wind_interpolated").all()
    states = sites.group_by("state").agg(
        pl.col("latitude", "longitude", "irradiation_kwh_m2").mean(),
        pl.col(WIND_COLUMNS).filter(with_turbines).mean(),
        south_region=pl.col("south_region").mean() > 0.5,
        wind_interpolated=pl.lit(False),
    )
    table = pl.concat([sites, states.sort("state"), sites.clear(1)], how="diagonal_relaxed", rechunk=True)
    row_of_postcode = np.full(100_001, -1)
    row_of_postcode[sites["postcode"].cast(pl.Int64).to_numpy()] = np.arange(len(sites))
    added = table.select(
        pl.col("district").cast(pl.Categorical),
        "irradiation_kwh_m2",
        *WIND_COLUMNS,
        "wind_interpolated",
        "south_region",
        site_latitude="latitude",
        site_longitude="longitude",
    )
    return SiteTable(
        added,
        len(sites),
        row_of_postcode,
        _codes(table["state"]),
        numbers(table, "latitude"),
        numbers(table, "longitude"),
    )


def _codes(state: pl.Series) -> Ints:
    return np.asarray(state.cast(STATE).to_physical().cast(pl.Int64).fill_null(-1).to_numpy())


def _cell(latitude: Floats, longitude: Floats) -> Ints:
    """What lies outside the raster lands on its rim, which no site reaches."""
    row = np.fmin(np.fmax((latitude - SOUTH) / CELL_LATITUDE, 0), ROWS - 1).astype(np.int64)
    return row * COLUMNS + np.fmin(np.fmax((longitude - WEST) / CELL_LONGITUDE, 0), COLUMNS - 1).astype(
        np.int64
    )


@lru_cache(maxsize=34)
def _raster(sites: SiteTable, state: int | None = None) -> NDArray[np.int32]:
    """Each cell's nearest site, of one state or of all. Sites paint their surroundings from far to near."""
    rows = np.arange(sites.postcodes, dtype=np.int32)
    rows = rows if state is None else rows[sites.state[rows] == state]
    cells = _cell(sites.latitude[rows], sites.longitude[rows])
    rows, cells = rows[np.argsort(cells, kind="stable")], np.sort(cells)
    north, east = np.mgrid[-REACH_CELLS : REACH_CELLS + 1, -REACH_CELLS : REACH_CELLS + 1].reshape(2, -1)
    distance = np.hypot(north, east)
    order = np.argsort(-distance, kind="stable")
    raster = np.full(ROWS * COLUMNS, -1, np.int32)
    for offset in (north * COLUMNS + east)[order[distance[order] <= REACH_CELLS]]:
        raster[cells + offset] = rows
    return raster


def _nearest_in_state(sites: SiteTable, cell: Ints, state: Ints) -> Ints:
    row = np.full(len(cell), -1)
    for code in np.unique(state):
        row[state == code] = _raster(sites, int(code))[cell[state == code]]
    return row


def state_of_key(key: str) -> str:
    """The state in which a district or a municipality lies."""
    return STATES_BY_KEY[int(key[:2]) - 1]


def _row_of(sites: SiteTable, postcodes: pl.Series) -> Ints:
    number = postcodes.cast(pl.String).cast(pl.UInt32, strict=False).fill_null(100_000)
    return np.asarray(sites.row_of_postcode.take(number.to_numpy(), mode="clip"))


def _own_district(plants: pl.DataFrame) -> pl.Series | None:
    """That of a plant's municipality key, or the one that it states. It wins over the postcode's."""
    own = [plants[name] for name in KEYS if name in plants and plants[name].count()]
    districts = [by_label(keys, lambda key: key[:5], pl.Categorical) for keys in own]
    return reduce(pl.Series.fill_null, districts) if districts else None


@lru_cache(maxsize=1)
def _postcodes_of_keys() -> pl.DataFrame:
    """A postcode of each municipality, and for each district that of its most populous one."""
    places = BUNDLED["municipalities"].sort("population", descending=True, maintain_order=True)
    of_districts = places.select(key=pl.col("municipality").str.head(5), postcode="site_postcode")
    return pl.concat(
        [
            places.select(key="municipality", postcode="site_postcode"),
            of_districts.unique("key", keep="first"),
        ]
    )


def postcode_by_key(plants: pl.DataFrame) -> pl.Series:
    """The postcode that stands for each plant's municipality, or else for its district."""
    keys, postcodes = _postcodes_of_keys()
    known = [pl.col(name).cast(pl.String) for name in KEYS if name in plants]
    tried = [*known, *(key.str.head(5) for key in known)]
    return plants.select(
        pl.coalesce(key.replace_strict(keys, postcodes, default=None) for key in tried)
    ).to_series()


def locate(plants: pl.DataFrame, tables: Tables = BUNDLED) -> pl.DataFrame:
    """Add each plant's site: its postcode's, else the nearest to its coordinates, else its key's, else its state's mean.

    A state that is given is kept, and near a border it decides the side. It is null where nothing is found.
    """
    sites, given_state, own_district = site_table(tables), _codes(plants["state"]), _own_district(plants)
    if own_district is not None:
        of_key = _codes(by_label(own_district, state_of_key, pl.Categorical))
        given_state = np.where(given_state < 0, of_key, given_state)
    latitude, longitude = numbers(plants, "latitude"), numbers(plants, "longitude")
    row = _row_of(sites, plants["postcode"])
    by_postcode, has_point = row >= 0, ~np.isnan(latitude + longitude)

    far = by_postcode & has_point
    if far.any():
        north = (latitude - sites.latitude[row]) / CELL_LATITUDE
        east = (longitude - sites.longitude[row]) / CELL_LONGITUDE
        far &= np.abs(north + 1j * east) > FAR_CELLS
    if (at := np.flatnonzero(has_point & ~by_postcode)).size:
        row[at] = _raster(sites)[_cell(latitude[at], longitude[at])]

    wrong_state = np.zeros(len(row), bool)
    if (at := np.flatnonzero((row >= 0) & (given_state >= 0) & (sites.state[row] != given_state))).size:
        cell = np.where(
            by_postcode[at],
            _cell(sites.latitude[row[at]], sites.longitude[row[at]]),
            _cell(latitude[at], longitude[at]),
        )
        across = _nearest_in_state(sites, cell, given_state[at])
        wrong_state[at] = (across < 0) & by_postcode[at]
        row[at] = np.where(wrong_state[at], row[at], across)

    if own_district is not None and (at := np.flatnonzero(row < 0)).size:
        row[at] = _row_of(
            sites, postcode_by_key(plants.select(pl.selectors.by_name(*KEYS, require_all=False))[at])
        )
    by_state = (row < 0) & (given_state >= 0)
    row[by_state] = sites.postcodes + given_state[by_state]
    unknown = plants["postcode"].is_not_null().to_numpy() & ~by_postcode
    flag = np.select([unknown, by_state & has_point, by_state, wrong_state, far], range(len(SITE_FLAGS)), -1)
    found = sites.table[row]
    return plants.with_columns(
        *found.drop("district").get_columns(),
        district=found["district"] if own_district is None else own_district.fill_null(found["district"]),
        state=pl.Series([*STATES, None], dtype=STATE).gather(
            np.where(given_state >= 0, given_state, sites.state[row])
        ),
        site_flag=pl.Series([*SITE_FLAGS, None], dtype=pl.Enum(SITE_FLAGS)).gather(flag),
    )
