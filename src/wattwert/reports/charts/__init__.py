"""Static SVG charts. Each function returns a `Drawing`, which makes the markup when it is called."""

from wattwert.reports.charts.bars import bars
from wattwert.reports.charts.germany import district_map
from wattwert.reports.charts.plots import by_month, plot
from wattwert.reports.charts.points import points

__all__ = ["bars", "by_month", "district_map", "plot", "points"]
