"""A map of the districts, shaded by a value."""

import json
import math
from collections.abc import Mapping
from functools import cache

import numpy as np

from wattwert.arrays import Floats
from wattwert.data import bundled_path
from wattwert.language import _, joined
from wattwert.reports.charts.canvas import READOUT, SOFT, WIDTH, Canvas
from wattwert.reports.model import Drawing
from wattwert.units import Unit, number

CREDIT = "© GeoBasis-DE / BKG, dl-de/by-2-0 (Daten verändert)"
HEIGHT, TOP, SCALE = 500, 44, 0.5  # an outline is 1,000 high
RISING = ("#eaf2f8", "#c3dbec", "#8dbbdb", "#4f94c4", "#17628f", "#0b3550")
ABOUT_ZERO = ("#a3321c", "#dd8a6e", "#f7dcd0", "#d5eae0", "#7dbfa3", "#17694b")
NO_VALUE = "#f1f1ee"
MAP_HEIGHT, SOUTH, NORTH, WEST = 1000, 47.2, 55.1, 5.8


def on_the_map(degrees: Floats) -> Floats:
    """Rows of longitude and latitude on the outlines' plane, which is true to scale at 51° north."""
    scale = MAP_HEIGHT / (NORTH - SOUTH)
    stretch = [math.cos(math.radians(51)) * scale, -scale]
    return np.asarray((degrees - np.array([WEST, NORTH])) * stretch, float)


@cache
def outlines() -> dict[str, dict[str, str]]:
    """The SVG path of each `district` and `state`."""
    return dict(json.loads(bundled_path("outlines").with_suffix(".json").read_text(encoding="utf-8")))


@cache
def definitions() -> str:
    """The outlines, to be used by their id. A page with several maps needs them once."""
    placed = f'transform="matrix({SCALE} 0 0 {SCALE} {-READOUT[0]} {TOP - READOUT[1]})"'
    districts = [
        f'<path id="d{key}" {placed} stroke="#fff" d="{path}"/>'
        for key, path in outlines()["district"].items()
    ]
    states = f'<path id="states" {placed} fill="none" stroke="{SOFT}" stroke-width="1.4" d="{"".join(outlines()["state"].values())}"/>'
    return f"<defs>{''.join(districts)}{states}</defs>"


def shading(values: Mapping[str, float]) -> tuple[list[float], tuple[str, ...]]:
    """Round limits and their shades: about equally many places in each class, or as many steps on each side of zero."""

    def rounded(shares: list[float], of: object) -> list[float]:
        return [float(f"{limit:.2g}") for limit in np.quantile(np.abs(np.array(of)), shares)]

    if min(values.values()) < 0:
        near, far = rounded([0.45, 0.85], [*values.values()])
        return [-far, -near, 0, near, far], ABOUT_ZERO
    return rounded([0.2, 0.4, 0.6, 0.8, 0.95], [*values.values()]), RISING


def limit_text(limit: float) -> str:
    return number(limit, len(f"{abs(limit):f}".rstrip("0").partition(".")[2]))


def district_map(base_unit: Unit, values: Mapping[str, float], names: Mapping[str, str]) -> Drawing:
    """Each district with a value is shaded, and shows its name and value under the pointer.

    Args:
        base_unit: The unit of the values.
        values: By the districts' keys.
        names: By the same keys.
    """

    def draw(title: str, lang: str) -> str:
        limits, shades = shading(values)
        canvas = Canvas(title, base_unit.symbol, {}, lang)
        fills = {key: shades[int(np.searchsorted(limits, value, "right"))] for key, value in values.items()}
        districts = [
            canvas.readout(
                f'<use href="#d{key}" fill="{fills.get(key, NO_VALUE)}"/>',
                joined([names[key], base_unit.amount(values.get(key))], ": "),
            )
            for key in outlines()["district"]
        ]
        canvas.with_readouts([definitions(), *districts, '<use href="#states" pointer-events="none"/>'])
        for at, shade in enumerate(reversed(shades)):
            canvas.rect(WIDTH - 84, HEIGHT - 170 + 26 * at, 16, 26, shade)
        for at, limit in enumerate(reversed(limits), 1):
            canvas.text(WIDTH - 62, HEIGHT - 166 + 26 * at, limit_text(limit))
        canvas.text(0, TOP + HEIGHT + 12, _("Borders: {credit}", credit=CREDIT), size=11)
        return canvas.svg(TOP + HEIGHT + 16)

    return draw
