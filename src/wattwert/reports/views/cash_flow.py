"""A project's yearly cash flow, as a chart and as a table."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from wattwert import units
from wattwert.language import _, joined
from wattwert.reports import charts
from wattwert.reports.labels import label, quantity
from wattwert.reports.model import Block, Chart
from wattwert.reports.tabulate import table
from wattwert.results import as_rows

Columns = Mapping[str, Sequence[Any]]
FLOWS = ("energy_kwh", "revenue_eur", "costs_eur", "net_eur", "cumulative_eur", "cumulative_discounted_eur")


def chart(flow: Columns, title: str, payback_years: float | None = None) -> Chart:
    drawn = charts.plot(
        quantity("year"),
        flow["year"],
        units.EUR,
        columns={label("net_eur"): flow["net_eur"]},
        lines={label(name): flow[name] for name in ("cumulative_eur", "cumulative_discounted_eur")},
        marks={label("payback_years"): payback_years},
    )
    return Chart("cash-flow", title, drawn)


def year_columns(flow: Columns) -> list[str]:
    return [name for name in ("year", "calendar_year") if name in flow]


def blocks(flow: Columns, steps: Mapping[int, list[str]]) -> list[Block]:
    """The table, with the reasons for its steps, and a note on any residual value."""
    years = as_rows(flow)
    shown = ("energy_kwh", "costs_eur") if flow["net_eur"][0] is None else FLOWS
    flows = table(years, year_columns(flow), shown)
    if steps:
        rows = [(*row, joined(steps.get(year, ()), "; ")) for year, row in enumerate(flows.rows)]
        head = [*flows.head, _("Why it changes")]
        flows = replace(flows, head=head, rows=rows, ends_in_text=True, terminal_columns=len(flows.head))
    if "residual_value_eur" not in flow:
        return [flows]
    note = _(
        "The last year's costs are less a residual value of {value}. It is no cash, so tax, debt cover and payback leave it out.",
        value=units.EUR.amount(flow["residual_value_eur"][-1]),
    )
    return [flows, note]
