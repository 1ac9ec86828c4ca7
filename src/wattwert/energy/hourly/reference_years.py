"""The 15 test reference years (TRY 2010) of the German weather service, as demandlib ships them."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from wattwert.arrays import Floats, floats
from wattwert.errors import require

POTSDAM = (52.38, 13.07)
"""The customary reference climate of Germany, for a plant without a site."""
REGIONS = range(1, 16)
EXTRA = ("pvlib", "demandlib", "pandas", "holidays")


@dataclass(frozen=True)
class ReferenceYear:
    """8,760 hourly means. Radiation is on the horizontal, and centres on noon: it is in solar time."""

    station: str
    latitude: float
    horizontal_w_m2: Floats
    temperature_c: Floats
    wind_m_s: Floats
    cloud_eighths: Floats


def vdi_folder() -> Path:
    """Where demandlib keeps its files. It is not imported for this, since it would bring pandas."""
    with suppress(ImportError):
        if (spec := find_spec("demandlib")) and spec.origin:
            return Path(spec.origin).parent / "vdi"
    return Path(str(require("demandlib", "hourly").__file__)).parent / "vdi"


def _weather_file(name: str) -> str:
    return (vdi_folder() / "resources_weather" / name).read_text(encoding="utf-8")


@cache
def reference_year(region: int) -> ReferenceYear:
    """The mean year of a climate region, 1 to 15."""
    header, body = _weather_file(f"TRY2010_{region:02d}_Jahr.dat").split("***")
    values = np.loadtxt(body.strip().splitlines())
    column = dict(zip(header.strip().splitlines()[-1].split(), values.T, strict=True))
    station, degrees, minutes = re.findall(r"Station: (.+?) +WMO.*\nLage: *(\d+)°(\d+)", header)[0]
    latitude = int(degrees) + int(minutes) / 60
    return ReferenceYear(station, latitude, column["B"] + column["D"], column["t"], column["WG"], column["N"])


@cache
def _borders() -> dict[int, list[Floats]]:
    return {
        int(feature["properties"]["TRY_code"]): [
            floats(ring) for shape in feature["geometry"]["coordinates"] for ring in shape
        ]
        for feature in json.loads(_weather_file("TRY_polygons.geojson"))["features"]
    }


@lru_cache(maxsize=64)
def region_at(latitude: float, longitude: float) -> int:
    """The climate region that holds the place, or else the one with the nearest border."""
    distances = {}
    for region, border in _borders().items():
        rings = [ring - (longitude, latitude) for ring in border]
        inside = sum(_crossings(ring) for ring in rings) % 2
        distances[region] = -1.0 if inside else min(np.hypot(*ring.T).min() for ring in rings)
    return min(distances, key=distances.__getitem__)


def _crossings(ring: Floats) -> int:
    """How often the ring crosses the ray from the origin to the east."""
    (x0, y0), (x1, y1) = ring[:-1].T, ring[1:].T
    return int(np.count_nonzero(((y0 > 0) != (y1 > 0)) & ((x0 * y1 > x1 * y0) == (y1 > y0))))
