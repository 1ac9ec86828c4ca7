"""One figure against another, with a point for each place."""

from collections.abc import Sequence

from wattwert.language import joined
from wattwert.reports.charts import canvas as c
from wattwert.reports.model import Drawing
from wattwert.units import Quantity, Unit

HEIGHT = 215
Point = tuple[str, str, float, float]  # its name, its series, x and y


def points(x_axis: Quantity, y_unit: Unit, places: Sequence[Point]) -> Drawing:
    """Each series has its colour."""

    def draw(title: str, lang: str) -> str:
        _names, series, xs, ys = zip(*places, strict=True)
        colour = c.colours(series)
        canvas = c.Canvas(title, y_unit.symbol, colour, lang)
        x_marks, y_marks, bottom = c.ticks(xs), c.ticks([0, *ys]), canvas.top + HEIGHT
        labels = c.tick_labels(y_marks)
        left = 8 + c.LETTER * max(map(len, labels))
        across, up = (
            c.Scale(x_marks[0], x_marks[-1], left, c.WIDTH - 22),
            c.Scale(y_marks[0], y_marks[-1], bottom, canvas.top),
        )
        for mark, label in zip(y_marks, labels, strict=True):
            canvas.line([(left, up(mark)), (c.WIDTH - 22, up(mark))], c.SOFT if mark == 0 else c.LINE)
            canvas.text(left - 6, up(mark) + 4, label, "end")
        for mark, label in zip(x_marks, c.tick_labels(x_marks), strict=True):
            canvas.text(across(mark), bottom + 17, label, "middle")
        canvas.text(
            (left + c.WIDTH) / 2, bottom + 35, joined([x_axis.label, x_axis.unit.symbol], ", "), "middle"
        )
        dots = [
            f'<circle cx="{across(x) - c.READOUT[0]:.0f}" cy="{up(y) - c.READOUT[1]:.0f}" r="3" fill="{colour[kind]}" opacity=".6"/>'
            for _name, kind, x, y in places
        ]
        texts = [joined([name, y_unit.amount(y)], ": ") for name, _kind, _x, y in places]
        canvas.with_readouts(map(canvas.readout, dots, texts))
        return canvas.svg(bottom + 40)

    return draw
