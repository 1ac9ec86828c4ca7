"""A few days step by step, in panels that share the time axis."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from wattwert.arrays import Floats
from wattwert.language import joined
from wattwert.reports.charts.canvas import LINE, SOFT, WIDTH, Canvas, Scale, colours, tick_labels, ticks
from wattwert.reports.model import Drawing
from wattwert.units import Unit

LEFT, RIGHT, GAP, SPOTS_A_DAY = 40, WIDTH - 4, 32, 8


@dataclass(frozen=True)
class Panel:
    """Series of days x steps, by their label. `shaded` ones are filled down to zero."""

    unit: Unit
    height: int
    shaded: Mapping[str, Floats]
    lines: Mapping[str, Floats]

    @property
    def series(self) -> dict[str, Floats]:
        return {name: values.ravel() for name, values in {**self.shaded, **self.lines}.items()}


def by_step(day_names: Sequence[str], panels: Sequence[Panel]) -> Drawing:
    """The panels one below the other, each with its own unit."""

    def draw(title: str, lang: str) -> str:
        series = [(name, values, panel.unit) for panel in panels for name, values in panel.series.items()]
        colour, steps = colours(name for name, _values, _unit in series), len(series[0][1])
        canvas = Canvas(title, "", colour, lang)
        across, a_day = Scale(0, steps, LEFT, RIGHT), steps // len(day_names)
        x, bottom = [across(step + 0.5) for step in range(steps)], canvas.top - 12
        for panel in panels:
            extent = np.concatenate([[0.0], *panel.series.values()])
            unit = panel.unit.fitted(extent, climb_from=2e3)
            top, bottom = bottom + GAP, bottom + GAP + panel.height
            marks = ticks(extent / unit.size, panel.height // 25)
            low, high = extent.min(), max(extent.max(), marks[1] * unit.size)
            height = Scale(low, high, bottom, top)
            canvas.text(0, top - 11, unit.symbol)
            for day in range(len(day_names) + 1):
                canvas.line([(across(day * a_day), top), (across(day * a_day), bottom)])
            for mark, label in zip(marks, tick_labels(marks), strict=True):
                if top - 4 <= (y := height(mark * unit.size)) <= bottom + 4:
                    canvas.line([(LEFT, y), (RIGHT, y)], SOFT if mark == 0 else LINE)
                    canvas.text(LEFT - 6, y + 4, label, "end")
            for name, values in panel.series.items():
                points = list(zip(x, map(height, values), strict=True))
                if name in panel.shaded:
                    canvas.area([(x[0], height(0)), *points, (x[-1], height(0))], colour[name])
                canvas.line(points, colour[name], 1 if name in panel.shaded else 1.8)
        for day, name in enumerate(day_names):
            canvas.text(across((day + 0.5) * a_day), bottom + 17, name, "middle")
        every = a_day // SPOTS_A_DAY
        for step in range(0, steps, every):
            at = step + every // 2
            heading = joined([day_names[at // a_day], f"{at % a_day * 24 // a_day}:00"], ", ")
            shown = [(name, unit.written(values[at], lang)) for name, values, unit in series]
            width = across(every) - across(0)
            canvas.spot((across(step), canvas.top, width, bottom - canvas.top), heading, shown, canvas.top)
        return canvas.svg(bottom + 24)

    return draw
