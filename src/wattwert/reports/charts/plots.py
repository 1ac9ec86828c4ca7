"""Stacked columns and lines over a numeric axis, such as years."""

import math
from collections.abc import Mapping, Sequence
from itertools import groupby

import numpy as np

from wattwert.arrays import Floats
from wattwert.language import _, joined, translate
from wattwert.reports.charts.canvas import (
    FULL_LINE,
    INK,
    LETTER,
    LINE,
    SOFT,
    WIDTH,
    Canvas,
    Scale,
    colours,
    tick_labels,
    ticks,
)
from wattwert.reports.model import Drawing
from wattwert.units import YEAR, Quantity, Unit

Values = Sequence[float | None]
Series = Mapping[str, Values]
HEIGHT, MOST_SPOTS = 215, 60
MONTHS = (
    *(_("Jan"), _("Feb"), _("Mar"), _("Apr"), _("May"), _("Jun")),
    *(_("Jul"), _("Aug"), _("Sep"), _("Oct"), _("Nov"), _("Dec")),
)


def by_month(y_unit: Unit, *, columns: Series, lines: Series | None = None) -> Drawing:
    """A `plot` from January to December."""
    return plot(Quantity("", YEAR), range(12), y_unit, columns=columns, lines=lines, x_names=MONTHS)


def plot(
    x_axis: Quantity,
    x_values: Sequence[float],
    y_unit: Unit,
    *,
    columns: Series | None = None,
    lines: Series | None = None,
    bands: Mapping[str, tuple[Values, Values]] | None = None,
    marks: Mapping[str, float | None] | None = None,
    y_limit: float = math.inf,
    x_names: Sequence[str] = (),
) -> Drawing:
    """Columns and lines over one axis.

    Args:
        x_axis: Its label and unit.
        x_values: The places on it. Each series has one value for each.
        y_unit: The unit of the series. The chart may show a multiple of it.
        columns: Series that are stacked, by their label.
        lines: Series that are drawn as lines, by their label.
        bands: The low and the high end of some of those lines, by the same label. They are shaded.
        marks: Labelled places on the x axis.
        y_limit: Lines end where they rise above it.
        x_names: A name for each place, shown in place of its number.
    """

    def draw(title: str, lang: str) -> str:
        is_year = not x_axis.unit.grouped
        x_unit = x_axis.unit.fitted(x_values, climb_from=1e4)
        x = np.array(x_values, float) / x_unit.size
        stacked = np.nan_to_num(np.array([*(columns or {}).values()], float)).reshape(-1, len(x))
        curves = np.array([*(lines or {}).values()], float).reshape(-1, len(x))
        curves[curves > y_limit] = np.nan
        edges = np.array([*(bands or {}).values()], float).reshape(-1, 2, len(x))
        up, down = np.maximum(stacked, 0).cumsum(axis=0), np.minimum(stacked, 0).cumsum(axis=0)
        drawn = np.concatenate([[0.0], up.ravel(), down.ravel(), curves.ravel(), edges.ravel()])
        extent = [float(end(drawn[np.isfinite(drawn)])) for end in (np.min, np.max)]
        unit = y_unit.fitted(drawn.tolist() if y_unit.exact else extent, climb_from=1e4)
        colour = colours([*(columns or ()), *(lines or ())])
        canvas = Canvas(title, unit.symbol, colour, lang)
        canvas.top += 8 * bool(marks)

        y_marks = ticks(value / unit.size for value in extent)
        labels, bottom = tick_labels(y_marks), canvas.top + HEIGHT
        left = 8 + LETTER * max(map(len, labels))
        step = float(np.diff(x).min()) if len(x) > 1 else 1.0
        margin = step * 0.6 * (bool(columns) or len(x) == 1)
        across = Scale(float(x.min()) - margin, float(x.max()) + margin, left, WIDTH - 14)
        height = Scale(y_marks[0] * unit.size, y_marks[-1] * unit.size, bottom, canvas.top)
        for mark, label in zip(y_marks, labels, strict=True):
            y = height(mark * unit.size)
            canvas.line([(left, y), (WIDTH - 14, y)], SOFT if mark == 0 else LINE)
            canvas.text(left - 6, y + 4, label, "end")
        for mark, label in zip(x, x_names, strict=True) if x_names else _x_labels(x, is_year):
            if across.low - 1e-9 <= mark <= across.high + 1e-9:
                canvas.text(across(mark), bottom + 17, label, "middle")
        axis = joined([x_axis.label, x_unit.symbol], ", ")
        canvas.text((left + WIDTH) / 2, bottom + 35, axis, "middle")

        width = min((across(step) - across(0)) * 0.84, 48)
        for name, values, ends in zip(columns or (), stacked, np.where(stacked > 0, up, down), strict=True):
            boxes = np.array([across(x), height(ends), height(ends - values)]).T[values != 0]
            canvas.columns(boxes.tolist(), width, colour[name])
        for name, (low, high) in zip(bands or (), edges, strict=True):
            known = np.flatnonzero(np.isfinite(low + high))
            for span in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
                there_and_back = (
                    across(np.append(x[span], x[span][::-1])),
                    height(np.append(low[span], high[span][::-1])),
                )
                canvas.area(np.transpose(there_and_back).tolist(), colour[name])
        for name, values in zip(lines or (), curves, strict=True):
            placed = zip(across(x).tolist(), height(values).tolist(), strict=True)
            for finite, run in groupby(placed, lambda point: math.isfinite(point[1])):
                if finite:
                    points = list(run)
                    canvas.line(points, colour[name], 2.4)
                    canvas.circle(*points[-1], 2.5, colour[name])
        for name, place in (marks or {}).items():
            label = canvas.lines(name, FULL_LINE, most=1)[0]
            if place is not None and across.low <= place / x_unit.size <= across.high:
                at_x = across(place / x_unit.size)
                canvas.line([(at_x, canvas.top), (at_x, bottom)], INK, dash="3 3")
                half = LETTER * len(label) / 2
                canvas.text(min(max(at_x, half), WIDTH - half), canvas.top - 4, label, "middle", fill=INK)
        shown = list(
            zip([*(columns or ()), *(lines or ())], [*stacked.tolist(), *curves.tolist()], strict=True)
        )
        every, x_label = math.ceil(len(x) / MOST_SPOTS), translate(x_axis.label, lang)
        reach, middles = (across(step) - across(0)) * every, across(x).tolist()
        for at in range(0, len(x), every):
            heading = (
                x_names[at] if x_names else f"{x_label} {x_axis.unit.written(x_values[at], lang)}".lstrip()
            )
            values = [
                (name, y_unit.written(row[at], lang)) for name, row in shown if row[at] or len(shown) < 3
            ]
            canvas.spot((middles[at] - reach / 2, canvas.top, reach, HEIGHT), heading, values, canvas.top)
        return canvas.svg(bottom + (40 if axis else 24))

    return draw if len(x_values) else lambda title, lang: Canvas(title, "–", {}, lang).svg(50)


def _x_labels(x: Floats, is_year: bool) -> list[tuple[float, str]]:
    marks = ticks(x.tolist(), 6)
    if is_year:
        return [(mark, f"{mark:.0f}") for mark in marks if not mark % 1]
    return list(zip(marks, tick_labels(marks), strict=True))
