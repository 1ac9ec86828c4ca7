"""A Sankey diagram: money flows from left to right through columns of nodes."""

from collections.abc import Sequence
from dataclasses import dataclass

from wattwert.reports.charts import canvas as c
from wattwert.reports.model import Drawing
from wattwert.units import Unit

LEFT_EDGES = (0, 138, 228, c.WIDTH - 8)  # of the four columns
LABEL_LETTERS = (19, 20, 18, 16)
HUB, LAST = 1, 3
BAR, GAP, FULL_HEIGHT = 8, 8, 280


@dataclass(frozen=True)
class Node:
    name: str
    column: int
    colour: str


@dataclass(frozen=True)
class Ribbon:
    source: Node
    target: Node
    value: float  # above zero


def ribbons(base_unit: Unit, nodes: Sequence[Node], flows: Sequence[Ribbon]) -> Drawing:
    """All widths have one scale. A ribbon has the colour of its source, or of its target if it leaves the hub.

    Args:
        base_unit: The unit of the values. The chart may show a multiple of it.
        nodes: From top to bottom. The second column holds one hub, and the last one stands on the bottom line.
        flows: What passes between them. A node without any is left out.
    """

    def draw(title: str, lang: str) -> str:
        sizes = {node: size for node in nodes if (size := _size(node, flows))}
        unit = base_unit.fitted(sizes.values(), climb_from=1e4)
        canvas = c.Canvas(title, unit.symbol, {}, lang)
        columns = [[node for node in sizes if node.column == at] for at in range(len(LEFT_EDGES))]
        scale = FULL_HEIGHT / max(sum(sizes[node] for node in column) for column in columns)
        labels = {
            node: [*canvas.lines(node.name, LABEL_LETTERS[node.column]), unit.number(size)]
            for node, size in sizes.items()
        }
        slots = {node: max(scale * size, c.LEADING * len(labels[node])) + GAP for node, size in sizes.items()}
        heights = [sum(slots[node] for node in column) for column in columns]
        start = canvas.top + c.LEADING
        middles = {}
        for at, column in enumerate(columns):
            y = start + (max(heights) - heights[at]) * (at == LAST)
            for node in column:
                middles[node] = y + slots[node] / 2
                y += slots[node]
        tops = {node: middles[node] - scale * size / 2 for node, size in sizes.items()}
        leaving, arriving = dict(tops), dict(tops)
        for flow in sorted(flows, key=lambda one: (nodes.index(one.source), nodes.index(one.target))):
            width = scale * flow.value
            _ribbon(canvas, flow, leaving[flow.source], arriving[flow.target], width)
            leaving[flow.source] += width
            arriving[flow.target] += width
        for node, size in sizes.items():
            canvas.rect(LEFT_EDGES[node.column], tops[node], BAR, max(scale * size, 1), node.colour)
            _label(canvas, node, labels[node], tops[node] if node.column == HUB else middles[node])
        return canvas.svg(start + max(heights))

    return draw


def _size(node: Node, flows: Sequence[Ribbon]) -> float:
    return max(
        sum(flow.value for flow in flows if flow.source == node),
        sum(flow.value for flow in flows if flow.target == node),
    )


def _ribbon(canvas: c.Canvas, flow: Ribbon, from_y: float, to_y: float, width: float) -> None:
    """One that skips the hub runs level until it has passed beneath it."""
    left, right = LEFT_EDGES[flow.source.column] + BAR, LEFT_EDGES[flow.target.column]
    bend = max(left, LEFT_EDGES[flow.target.column - 1] + BAR)
    half = (bend + right) / 2
    path = (
        f"M{left} {from_y:.1f}H{bend}C{half} {from_y:.1f} {half} {to_y:.1f} {right} {to_y:.1f}v{width:.1f}"
        f"C{half} {to_y + width:.1f} {half} {from_y + width:.1f} {bend} {from_y + width:.1f}H{left}z"
    )
    colour = (flow.target if flow.source.column == HUB else flow.source).colour
    canvas.parts.append(f'<path d="{path}" fill="{colour}" opacity="0.28"/>')


def _label(canvas: c.Canvas, node: Node, lines: Sequence[str], y: float) -> None:
    """The hub's name stands above `y`. Other labels are centred on it and end in their value."""
    left = LEFT_EDGES[node.column]
    if node.column == HUB:
        canvas.text(left + BAR / 2, y - 8, node.name, "middle", fill=c.INK)
        return
    x, anchor = (left - 4, "end") if node.column == LAST else (left + BAR + 4, "start")
    for row, line in enumerate(lines, 1):
        weight = 600 if row == len(lines) else 400
        canvas.text(x, y - 3 + c.LEADING * (row - len(lines) / 2), line, anchor, fill=c.INK, weight=weight)
