"""What all charts share: colours, title, legend and round scales."""

import json
import math
import textwrap
from collections.abc import Iterable
from contextvars import ContextVar
from dataclasses import dataclass
from functools import lru_cache
from html import escape
from typing import TypeVar

from wattwert.arrays import Floats
from wattwert.language import translate
from wattwert.units import number

WIDTH, FONT, LETTER = 480, 13, 6.7  # LETTER: the mean width of a character
FULL_LINE, TITLE_LINE, LEADING = 66, 58, 15  # letters in a line, and the pixels from one line to the next
READOUT = (WIDTH, 33)
INK, SOFT, LINE = "#1c2733", "#5b6875", "#dde3e9"
COLOURS = ("#17628f", "#e69f00", "#3a9d7c", "#c8553d", "#7db9de", "#8a6bb1", "#a9b3bd", "#b5a642")
LOSS = COLOURS[3]
Placed = TypeVar("Placed", float, Floats)
# A site's script draws the boxes of `Canvas.spot` from their data, which takes a sixth of the space.
TIPS_AS_DATA = ContextVar("TIPS_AS_DATA", default=False)


def colours(names: Iterable[str]) -> dict[str, str]:
    return {name: COLOURS[at % len(COLOURS)] for at, name in enumerate(dict.fromkeys(names))}


@dataclass(frozen=True)
class Scale:
    """From values to pixels."""

    low: float
    high: float
    start: float
    stop: float

    def __call__(self, value: Placed) -> Placed:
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


@lru_cache(maxsize=1024)
def _wrapped(text: str, letters: int, most: int) -> tuple[str, ...]:
    if len(text) <= letters:
        return (text.rstrip(),)
    return tuple(textwrap.wrap(text, letters, max_lines=most, placeholder="…") or [""])


def _path(points: Iterable[tuple[float, float]]) -> str:
    return " ".join([f"{x:.1f},{y:.1f}" for x, y in points]).replace(".0", "")


class Canvas:
    """It translates each text that it draws. `top` is where the plot may begin, below title and legend."""

    def __init__(self, title: str, unit: str, legend: dict[str, str], lang: str) -> None:
        self.title, self.lang, self.parts = title, lang, list[str]()
        self.tip_names, self.tips = dict[str, int](), list[list[object]]()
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

    def lines(self, text: str, letters: int, most: int = 4) -> tuple[str, ...]:
        """The text in the chart's language, broken into lines. Only what overflows the last of them is cut."""
        return _wrapped(self._plain(text), letters, most)

    def _plain(self, text: str) -> str:
        text = translate(text, self.lang).replace("\xa0", " ")
        return text if text.isprintable() else "".join(filter(str.isprintable, text))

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
        """Only what differs from the whole chart's style is written."""
        style = f' text-anchor="{anchor}"' * (anchor != "start") + f' font-size="{size}"' * (size != FONT)
        style += f' fill="{fill}"' * (fill != SOFT) + f' font-weight="{weight}"' * (weight != 400)
        if text:
            self.parts.append(f'<text x="{x:.0f}" y="{y:.0f}"{style}>{escape(self._plain(text))}</text>')

    def rect(self, x: float, y: float, width: float, height: float, fill: str) -> None:
        """Width and height may be negative."""
        box = f'x="{min(x, x + width):.1f}" y="{min(y, y + height):.1f}" width="{abs(width):.1f}" height="{abs(height):.1f}"'
        self.parts.append(f'<rect {box} fill="{fill}"/>')

    def columns(self, boxes: Iterable[tuple[float, float, float]], width: float, fill: str) -> None:
        """Each has its middle, and its two ends."""
        path = "".join([f"M{x:.1f} {start:.1f}V{end:.1f}" for x, start, end in boxes]).replace(".0", "")
        self.parts.append(f'<path d="{path}" stroke="{fill}" stroke-width="{width:.1f}"/>')

    def line(
        self, points: Iterable[tuple[float, float]], stroke: str = LINE, width: float = 1, dash: str = "none"
    ) -> None:
        style = f' stroke-width="{width}"' * (width != 1) + f' stroke-dasharray="{dash}"' * (dash != "none")
        self.parts.append(f'<polyline points="{_path(points)}" fill="none" stroke="{stroke}"{style}/>')

    def area(self, points: Iterable[tuple[float, float]], fill: str) -> None:
        """A pale shade. Its outline keeps an area without width visible."""
        self.parts.append(
            f'<polygon points="{_path(points)}" fill="{fill}" stroke="{fill}" stroke-width="2" opacity="0.2"/>'
        )

    def circle(self, x: float, y: float, radius: float, fill: str) -> None:
        self.parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius:.1f}" fill="{fill}"/>')

    def spot(
        self,
        area: tuple[float, float, float, float],
        heading: str,
        values: Iterable[tuple[str, str]],
        top: float,
    ) -> None:
        """An area that shows a box under the pointer or a finger, at `top` on the other side.

        Args:
            area: Its x, y, width and height.
            heading: The box's first line.
            values: A name for each further line, with its value in the chart's language.
            top: Where the box begins.
        """
        x, y, width, height = area
        if TIPS_AS_DATA.get():
            tip: list[object] = [round(x), round(y), math.ceil(width), round(height), self._plain(heading)]
            for name, value in values:
                tip += (self.tip_names.setdefault(name, len(self.tip_names)), value)
            self.tips.append(tip)
            return
        lines = [heading, *(f"{self._plain(name)}: {value}" for name, value in values)]
        texts = [part for line in lines for part in self.lines(line, FULL_LINE)]
        box_width = 12 + LETTER * max(map(len, texts))
        left = 0 if x + width / 2 > WIDTH / 2 or width > WIDTH / 2 else WIDTH - box_width
        spans = "".join(f'<tspan x="{left + 6:.0f}" dy="16">{escape(text)}</tspan>' for text in texts)
        place = f'x="{x:.1f}" y="{y:.0f}" width="{width:.1f}" height="{height:.0f}"'
        box = f'x="{left:.0f}" y="{top:.0f}" width="{box_width:.0f}" height="{16 * len(texts) + 7}" rx="4"'
        self.parts.append(
            f'<g class="spot"><rect {place} opacity="0"/><g class="tip" display="none"><rect {place} opacity=".1"/>'
            f'<rect {box} fill="{INK}"/><text y="{top:.0f}" fill="#fff">{spans}</text></g></g>'
        )

    def readout(self, shape: str, text: str) -> str:
        """Markup that shows a text beside the unit while the shape is under the pointer or a finger."""
        tip = f'<text class="tip" display="none">{escape(self._plain(text))}</text>'
        return f'<g class="spot">{shape}{tip}</g>'

    def with_readouts(self, parts: Iterable[str]) -> None:
        """Their shapes are placed from the right end of the unit's line."""
        style = f'fill="{INK}" text-anchor="end" font-weight="600"'
        self.parts.append(f'<g transform="translate({READOUT[0]} {READOUT[1]})" {style}>{"".join(parts)}</g>')

    def svg(self, height: float) -> str:
        top, tips = -2 - self.above, ""
        if self.tips:
            data = json.dumps(
                [[*map(self._plain, self.tip_names)], *self.tips], ensure_ascii=False, separators=(",", ":")
            )
            tips = " data-tips='{}'".format(escape(data, quote=False).replace("'", "&#39;"))
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="-4 {top} {WIDTH + 8} {height + 2 - top:.0f}" role="img" '
            f'aria-label="{escape(self._plain(self.title))}" font-family="Helvetica, Arial, Liberation Sans, DejaVu Sans, sans-serif" '
            f'font-size="{FONT}" fill="{SOFT}" stroke-linejoin="round"{tips}>'
            f'<rect x="-4" y="{top}" width="100%" height="100%" fill="#fff"/>{"".join(self.parts)}</svg>'
        )
