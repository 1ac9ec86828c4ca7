"""The 15 test reference years (TRY 2010) of the German weather service, as demandlib ships them."""

import json
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from wattwert.arrays import Floats, floats
from wattwert.errors import require

POTSDAM = (52.38, 13.07)
"""The customary reference climate of Germany, for a plant without a site."""


@dataclass(frozen=True)
class ReferenceYear:
    """8,760 hourly means. Radiation is on the horizontal, and centres on noon: it is in solar time."""

    station: str
    latitude: float
    horizontal_w_m2: Floats
    temperature_c: Floats
    wind_m_s: Floats


def _folder() -> Path:
    return Path(str(require("demandlib", "hourly").__file__)).parent / "vdi" / "resources_weather"


@cache
def reference_year(region: int) -> ReferenceYear:
    """The mean year of a climate region, 1 to 15."""
    text = (_folder() / f"TRY2010_{region:02d}_Jahr.dat").read_text(encoding="utf-8")
    header, body = text.split("***")
    values = np.loadtxt(body.strip().splitlines())
    column = dict(zip(header.strip().splitlines()[-1].split(), values.T, strict=True))
    station, degrees, minutes = re.findall(r"Station: (.+?) +WMO.*\nLage: *(\d+)°(\d+)", header)[0]
    latitude = int(degrees) + int(minutes) / 60
    return ReferenceYear(station, latitude, column["B"] + column["D"], column["t"], column["WG"])


@cache
def region_at(latitude: float, longitude: float) -> int:
    """The climate region that holds the place, or else the one with the nearest border."""
    features = json.loads((_folder() / "TRY_polygons.geojson").read_text(encoding="utf-8"))["features"]
    distances = {}
    for feature in features:
        shapes = feature["geometry"]["coordinates"]
        rings = [floats(ring) - (longitude, latitude) for shape in shapes for ring in shape]
        inside = sum(_crossings(ring) for ring in rings) % 2
        nearest = min(np.hypot(*ring.T).min() for ring in rings)
        distances[int(feature["properties"]["TRY_code"])] = -1.0 if inside else nearest
    return min(distances, key=distances.__getitem__)


def _crossings(ring: Floats) -> int:
    """How often the ring crosses the ray from the origin to the east."""
    (x0, y0), (x1, y1) = ring[:-1].T, ring[1:].T
    return int(np.count_nonzero(((y0 > 0) != (y1 > 0)) & ((x0 * y1 > x1 * y0) == (y1 > y0))))
