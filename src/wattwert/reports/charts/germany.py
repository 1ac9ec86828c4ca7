"""A map by district, drawn from the site table alone: its postcodes outline the country."""

import math
from collections.abc import Mapping

import numpy as np

from wattwert.data import Tables
from wattwert.language import _
from wattwert.reports.charts.canvas import COLOURS, LINE, WIDTH, Canvas, Scale
from wattwert.reports.model import Drawing
from wattwert.units import Unit

HEIGHT, LARGEST_RADIUS, GRID = 470, 13, 5
SOUTH, NORTH, WEST, EAST = 47.2, 55.1, 5.8, 15.1


def district_map(tables: Tables, unit: Unit, values: Mapping[str, float], colour: int) -> Drawing:
    """A circle for each district, its area in proportion to the value.

    Args:
        tables: They hold the sites.
        unit: The unit of the values.
        values: A value for each district.
        colour: The circles' place in `COLOURS`.
    """

    def draw(title: str, lang: str) -> str:
        import polars as pl

        largest = max(values.values())
        canvas = Canvas(title, _("Largest circle: {amount}", amount=unit.amount(largest)), {}, lang)
        width = HEIGHT * (EAST - WEST) / (NORTH - SOUTH) * math.cos(math.radians(51))
        x, y = (
            Scale(WEST, EAST, (WIDTH - width) / 2, (WIDTH + width) / 2),
            Scale(SOUTH, NORTH, 45 + HEIGHT, 45),
        )
        sites = tables["sites"].select("district", x=x(pl.col("longitude")), y=y(pl.col("latitude")))  # type: ignore[arg-type]
        cells = np.unique((sites.select("x", "y").to_numpy() / GRID).round().astype(int) @ [1000, 1])
        dots = "".join(f"M{cell // 1000 * GRID} {cell % 1000 * GRID}h0" for cell in cells.tolist())
        canvas.parts.append(f'<path d="{dots}" stroke="{LINE}" stroke-width="13" stroke-linecap="round"/>')
        for district, east, south in sites.group_by("district").mean().sort("district").iter_rows():
            if (value := values.get(district, 0)) > 0:
                canvas.circle(east, south, LARGEST_RADIUS * math.sqrt(value / largest), COLOURS[colour], 0.75)
        return canvas.svg(HEIGHT + 50)

    return draw
