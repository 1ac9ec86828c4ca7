"""Horizontal bars: stacked, as for costs, or side by side, as in a tornado."""

import math
from collections.abc import Mapping

from wattwert.reports.charts import canvas as c
from wattwert.reports.model import Drawing
from wattwert.units import Unit

MOST_LINES, LABEL_LETTERS = 8, 26


def bars(
    base_unit: Unit,
    rows: Mapping[str, Mapping[str, float | None]],
    stacked: bool = True,
    origin: float = 0.0,
) -> Drawing:
    """A bar for each row.

    Args:
        base_unit: The unit of the values. The chart may show a multiple of it.
        rows: Each label with its parts.
        stacked: Whether the parts lie end to end, with their sum shown, or side by side.
        origin: The value from which the parts are measured.
    """

    def draw(title: str, lang: str) -> str:
        spans = {label: _spans(parts, stacked, origin) for label, parts in rows.items()}
        ends = [origin, *(end for parts in spans.values() for _, _, end in parts)]
        unit, colour = (
            base_unit.fitted(ends, climb_from=1e4),
            c.colours(part for row in rows.values() for part in row),
        )
        canvas = c.Canvas(title, unit.symbol, colour, lang)
        labels = [canvas.lines(label, LABEL_LETTERS) for label in rows]
        marks = c.ticks((end / unit.size for end in ends), 6 if max(map(abs, ends)) / unit.size < 1000 else 4)
        left = 18 + c.LETTER * max((len(line) for lines in labels for line in lines), default=0)
        across = c.Scale(marks[0] * unit.size, marks[-1] * unit.size, left, c.WIDTH - (58 if stacked else 20))
        thickness = (26 if len(rows) < 8 else 16) if stacked else 8 if len(colour) < 3 else 6
        height = thickness * (1 if stacked else len(colour))
        pitch = max([height, *(c.LEADING * len(lines) for lines in labels)]) + 8
        bottom = canvas.top + pitch * len(rows)
        for mark, text in zip(marks, c.tick_labels(marks), strict=True):
            x = across(mark * unit.size)
            canvas.line([(x, canvas.top), (x, bottom)])
            canvas.text(x, bottom + 16, text, "middle")
        for at, (lines, parts) in enumerate(zip(labels, spans.values(), strict=True)):
            middle = canvas.top + (at + 0.5) * pitch
            for row, line in enumerate(lines):
                y = middle + 4 + c.LEADING * (row - (len(lines) - 1) / 2)
                canvas.text(left - 8, y, line, "end", fill=c.INK)
            for part, start, end in parts:
                offset = 0 if stacked else thickness * list(colour).index(part)
                fill = colour[part] if len(colour) > 1 or end >= start else c.LOSS
                canvas.rect(
                    across(start), middle - height / 2 + offset, across(end) - across(start), thickness, fill
                )
            if stacked:
                total = unit.number(sum(end - start for _, start, end in parts))
                canvas.text(c.WIDTH, middle + 4, total, "end", fill=c.INK, weight=600)
        canvas.line([(across(origin), canvas.top), (across(origin), bottom)], c.SOFT)
        for at, (label, parts) in enumerate(spans.items()):
            y = canvas.top + at * pitch
            values = [(part, base_unit.written(end - start * stacked, lang)) for part, start, end in parts]
            top = max(min(y, bottom - 16 * len(values) - 4), 0)
            canvas.spot((0, y, c.WIDTH, pitch), label, values[:MOST_LINES], top)
        return canvas.svg(bottom + 22)

    return draw


def _spans(parts: Mapping[str, float | None], stacked: bool, origin: float) -> list[tuple[str, float, float]]:
    spans, reached = [], {True: origin, False: origin}
    for part, value in parts.items():
        if value is not None and math.isfinite(value):
            start = reached[value > 0]
            spans.append((part, start, start + value))
            reached[value > 0] += value * stacked
    return spans
