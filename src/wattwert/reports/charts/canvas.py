"""What all charts share: colours, title, legend and round scales."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape

from wattwert.language import translate
from wattwert.units import number

WIDTH, FONT, LETTER = 480, 13, 6.7  # LETTER: the mean width of a character
FULL_LINE, TITLE_LINE, LEADING = 66, 58, 15  # letters in a line, and the pixels from one line to the next
READOUT = (WIDTH, 33)
INK, SOFT, LINE = "#1c2733", "#5b6875", "#dde3e9"
COLOURS = ("#17628f", "#e69f00", "#3a9d7c", "#c8553d", "#7db9de", "#8a6bb1", "#a9b3bd", "#b5a642")
LOSS = COLOURS[3]


def colours(names: Iterable[str]) -> dict[str, str]:
    return {name: COLOURS[at % len(COLOURS)] for at, name in enumerate(dict.fromkeys(names))}


@dataclass(frozen=True)
class Scale:
    """From values to pixels."""

    low: float
    high: float
    start: float
    stop: float

    def __call__(self, value: float) -> float:
        return self.start + (value - self.low) / (self.high - self.low or 1) * (self.stop - self.start)


def ticks(values: Iterable[float], about: int = 5) -> list[float]:
    """Round steps that enclose the values."""
    finite = [value for value in values if math.isfinite(value)] or [0.0]
    low, high = min(finite), max(finite)
    rough = (high - low if high - low > 1e-9 * abs(high) else abs(high) or 1) / about
    power = 10 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough * 0.8)
    first = math.floor(low / step + 1e-9)
    return [step * at for at in range(first, max(math.ceil(high / step - 1e-9), first + 1) + 1)]


def tick_labels(marks: list[float]) -> list[str]:
    decimals = max(-math.floor(math.log10(marks[1] - marks[0]) + 1e-9), 0)
    return [number(mark, decimals) for mark in marks]


class Canvas:
    """It translates each text that it draws. `top` is where the plot may begin, below title and legend."""

    def __init__(self, title: str, unit: str, legend: dict[str, str], lang: str) -> None:
        self.title, self.lang, self.parts = title, lang, list[str]()
        heading = self.lines(title, TITLE_LINE)
        self.above = 18 * (len(heading) - 1)  # a long title grows upwards, so that nothing else moves
        for at, line in enumerate(heading):
            self.text(0, 15 + 18 * at - self.above, line, size=15, fill=INK, weight=600)
        self.text(0, 33, unit)
        x, self.top = 0.0, 52.0
        for name, colour in legend.items() if len(legend) > 1 else ():
            label = self.lines(name, FULL_LINE, most=1)[0]
            if x + 16 + LETTER * len(label) > WIDTH:
                x, self.top = 0, self.top + 18
            self.rect(x, self.top - 10, 11, 11, colour)
            self.text(x + 15, self.top, label)
            x += 30 + LETTER * len(label)
        self.top += 16 * (len(legend) > 1)

    def lines(self, text: str, letters: int, most: int = 4) -> list[str]:
        """The text in the chart's language, broken into lines. Only what overflows the last of them is cut."""
        return textwrap.wrap(self._plain(text), letters, max_lines=most, placeholder="…") or [""]

    def _plain(self, text: str) -> str:
        return "".join(filter(str.isprintable, translate(text, self.lang).replace("\xa0", " ")))

    def text(
        self,
        x: float,
        y: float,
        text: str,
        anchor: str = "start",
        size: int = FONT,
        fill: str = SOFT,
        weight: int = 400,
    ) -> None:
        self.parts.append(
            f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" font-size="{size}" fill="{fill}" '
            f'font-weight="{weight}">{escape(self._plain(text))}</text>'
        )

    def rect(self, x: float, y: float, width: float, height: float, fill: str) -> None:
        """Width and height may be negative."""
        box = f'x="{min(x, x + width):.1f}" y="{min(y, y + height):.1f}" width="{abs(width):.1f}" height="{abs(height):.1f}"'
        self.parts.append(f'<rect {box} fill="{fill}"/>')

    def columns(self, boxes: Iterable[tuple[float, float, float]], width: float, fill: str) -> None:
        """Each has its middle, and its two ends."""
        path = "".join(f"M{x:.1f} {start:.1f}V{end:.1f}" for x, start, end in boxes)
        self.parts.append(f'<path d="{path}" stroke="{fill}" stroke-width="{width:.1f}"/>')

    def line(
        self, points: Iterable[tuple[float, float]], stroke: str = LINE, width: float = 1, dash: str = "none"
    ) -> None:
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        self.parts.append(
            f'<polyline points="{path}" fill="none" stroke="{stroke}" stroke-width="{width}" '
            f'stroke-dasharray="{dash}" stroke-linejoin="round"/>'
        )

    def area(self, points: Iterable[tuple[float, float]], fill: str) -> None:
        """A pale shade. Its outline keeps an area without width visible."""
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        self.parts.append(
            f'<polygon points="{path}" fill="{fill}" stroke="{fill}" stroke-width="2" opacity="0.2"/>'
        )

    def circle(self, x: float, y: float, radius: float, fill: str) -> None:
        self.parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius:.1f}" fill="{fill}"/>')

    def spot(self, x: float, y: float, width: float, height: float, lines: Sequence[str], top: float) -> None:
        """An area that shows these lines under the pointer or a finger, in a box at `top` on the other side."""
        texts = [part for line in lines for part in self.lines(line, FULL_LINE)]
        box_width = 12 + LETTER * max(map(len, texts))
        left = 0 if x + width / 2 > WIDTH / 2 or width > WIDTH / 2 else WIDTH - box_width
        spans = "".join(f'<tspan x="{left + 6:.0f}" dy="16">{escape(text)}</tspan>' for text in texts)
        area = f'x="{x:.1f}" y="{y:.0f}" width="{width:.1f}" height="{height:.0f}"'
        box = f'x="{left:.0f}" y="{top:.0f}" width="{box_width:.0f}" height="{16 * len(texts) + 7}" rx="4"'
        self.parts.append(
            f'<g class="spot"><rect {area} opacity="0"/><g class="tip" display="none"><rect {area} opacity=".1"/>'
            f'<rect {box} fill="{INK}"/><text y="{top:.0f}" font-size="{FONT}" fill="#fff">{spans}</text></g></g>'
        )

    def readout(self, shape: str, text: str) -> str:
        """Markup that shows a text beside the unit while the shape is under the pointer or a finger."""
        tip = f'<text class="tip" display="none">{escape(self._plain(text))}</text>'
        return f'<g class="spot">{shape}{tip}</g>'

    def with_readouts(self, parts: Iterable[str]) -> None:
        """Their shapes are placed from the right end of the unit's line."""
        style = f'font-size="{FONT}" fill="{INK}" text-anchor="end" font-weight="600"'
        self.parts.append(f'<g transform="translate({READOUT[0]} {READOUT[1]})" {style}>{"".join(parts)}</g>')

    def svg(self, height: float) -> str:
        top = -2 - self.above
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="-4 {top} {WIDTH + 8} {height + 2 - top:.0f}" role="img" '
            f'aria-label="{escape(self._plain(self.title))}" font-family="Helvetica, Arial, Liberation Sans, DejaVu Sans, sans-serif">'
            f'<rect x="-4" y="{top}" width="100%" height="100%" fill="#fff"/>{"".join(self.parts)}</svg>'
        )
