"""The map that leads from a place to the places within it. It needs no script.

No borders of municipalities are bundled. Each gets the part of its district that is nearest to its centre.
"""

import re
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from wattwert.arrays import Floats
from wattwert.data import BUNDLED
from wattwert.language import _
from wattwert.places.areas import code_of
from wattwert.places.finding import Place
from wattwert.reports.charts.germany import NO_VALUE, limit_text, on_the_map, outlines, shading

Point = tuple[float, float]
LETTERS_ACROSS, LONGEST_LABEL, MOST_LABELS, MOST_TRIES = 62, 24, 18, 60
FRAME = 1.06  # the map's extent over that of its places


@dataclass(frozen=True)
class Area:
    place: Place
    path: str
    fill: str
    centre: Point | None  # of a municipality, which may lie on an island that the outline lacks


@dataclass(frozen=True)
class ClickMap:
    view_box: str
    font_size: float
    areas: Sequence[Area]
    border: str  # at which the areas are cut, if they are schematic
    labels: Sequence[tuple[float, float, str]]
    legend: Sequence[tuple[str, str]]  # each shade with its text


def click_map(places: Sequence[Place], values: Mapping[str, float]) -> ClickMap:
    """Places of one level, shaded by those values that are known. Land without a centre is left out."""
    centres = {place.key: _centres(place.key) for place in places}
    level, places = places[0].level, [place for place in places if len(centres[place.key])]
    if level == "municipality":
        border, dots = outlines()["district"][places[0].key[:5]], np.concatenate([*centres.values()])
        extent = np.concatenate([_corners(border), dots])
    else:
        border, paths = "", [outlines()[level][code_of(place)] for place in places]
        extent = np.concatenate([*map(_corners, paths)])
    side = float(np.ptp(extent, axis=0).max()) * FRAME
    size = np.array([side, max(np.ptp(extent[:, 1]) * FRAME, side / 2)])
    low = (extent.min(axis=0) + extent.max(axis=0) - size) / 2
    if border:
        paths = [_path(nearest_land(dots, at, low, low + size)) for at in range(len(dots))]
    limits, shades = shading(values) if values else ([], ())
    fills = {key: shades[bisect_right(limits, value)] for key, value in values.items()}
    areas = [
        Area(place, path, fills.get(place.key, NO_VALUE), tuple(centres[place.key][0]) if border else None)
        for place, path in zip(places, paths, strict=True)
    ]
    legend = [entry for entry in zip(shades, _classes(limits), strict=True) if entry[0] in fills.values()]
    legend += [(NO_VALUE, _("no figure"))] * any(place.key not in values for place in places)
    letter = side / LETTERS_ACROSS
    labels = _labels(places, centres, letter, (low[0], low[0] + side))
    return ClickMap(
        " ".join(f"{one:.1f}" for one in (*low, *size)), 1.8 * letter, areas, border, labels, legend
    )


def nearest_land(centres: Floats, at: int, low: Floats, high: Floats) -> list[Point]:
    """The Voronoi cell of one centre within a box: the box is cut at the bisector with each near neighbour."""
    (left, top), (right, bottom) = (low - centres[at]).tolist(), (high - centres[at]).tolist()
    cell = [(left, top), (right, top), (right, bottom), (left, bottom)]
    others = centres - centres[at]
    for east, south in others[np.argsort((others**2).sum(axis=1))].tolist():
        half = (east**2 + south**2) / 2
        if half > 2 * max(x**2 + y**2 for x, y in cell):
            break
        beyond, kept = [(x, y, x * east + y * south - half) for x, y in (*cell, cell[0])], []
        for (x, y, here), (next_x, next_y, there) in pairwise(beyond):
            if here <= 0:
                kept.append((x, y))
            if here * there < 0:
                share = here / (here - there)
                kept.append((x + share * (next_x - x), y + share * (next_y - y)))
        cell = kept
    return [(x + centres[at, 0], y + centres[at, 1]) for x, y in cell]


@cache
def _all_centres() -> tuple[np.ndarray, Floats]:
    table = BUNDLED["municipalities"].drop_nulls("latitude").sort("municipality")
    return np.array(table["municipality"].to_list()), on_the_map(table["longitude", "latitude"].to_numpy())


def _centres(key: str) -> Floats:
    """Of the municipalities in a place, the most central first."""
    keys, centres = _all_centres()
    own = centres[slice(*np.searchsorted(keys, [key, f"{key}~"]))]
    return own[np.argsort(((own - own.mean(axis=0)) ** 2).sum(axis=1))] if len(own) else own


def _corners(outline: str) -> Floats:
    """Each ring of an outline is a point and the steps from it."""
    rings = (np.array(re.findall(r"-?\d+", ring), float) for ring in outline.split("M")[1:])
    return np.concatenate([ring.reshape(-1, 2).cumsum(axis=0) for ring in rings])


def _path(points: Sequence[Point]) -> str:
    return f"M{' '.join(f'{x:.2f} {y:.2f}' for x, y in points)}z"


def _classes(limits: Sequence[float]) -> list[str]:
    texts = [*map(limit_text, limits)]
    between = [_("{low} to {high}", low=low, high=high) for low, high in pairwise(texts)]
    return (
        [_("under {limit}", limit=texts[0]), *between, _("{limit} or more", limit=texts[-1])] if texts else []
    )


def _labels(
    places: Sequence[Place], centres: Mapping[str, Floats], letter: float, edges: tuple[float, float]
) -> list[tuple[float, float, str]]:
    """As many names as find room. Places with little choice of a spot go first, then the populous."""
    labels: list[tuple[float, float, str]] = []
    for place in sorted(places, key=lambda one: (min(len(centres[one.key]), 10), -one.population)):
        name = re.split(r" \(|/|, | (?:an|am|im|in|bei|a\.|i\.|b\.)", place.name)[0]
        half, spots = letter * len(name) / 2, centres[place.key]
        for x, y in spots[:: len(spots) // MOST_TRIES + 1].tolist() if len(name) <= LONGEST_LABEL else ():
            x = min(max(x, edges[0] + half), edges[1] - half)
            if all(
                other != name
                and (
                    abs(y - other_y) > 2.8 * letter or abs(x - other_x) > half + letter * (len(other) / 2 + 1)
                )
                for other_x, other_y, other in labels
            ):
                labels.append((x, y, name))
                break
    return labels[:MOST_LABELS]
