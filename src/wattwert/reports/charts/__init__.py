"""Static SVG charts. Each function returns a `Drawing`, which makes the markup when it is called."""

from wattwert.reports.charts.bars import bars
from wattwert.reports.charts.days import Panel, by_step
from wattwert.reports.charts.germany import district_map
from wattwert.reports.charts.plots import by_month, plot
from wattwert.reports.charts.points import points
from wattwert.reports.charts.sankey import ribbons

__all__ = ["Panel", "bars", "by_month", "by_step", "district_map", "plot", "points", "ribbons"]
