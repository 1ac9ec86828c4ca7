"""A fleet over the years and by vintage. A chart that the plants cannot fill is left out."""

from collections.abc import Callable
from functools import partial

import polars as pl

from wattwert import units
from wattwert.fleet import FleetResult
from wattwert.language import _, joined
from wattwert.reports import charts
from wattwert.reports.labels import code_label, label, quantity
from wattwert.reports.model import Chart, Drawing
from wattwert.reports.views import fleet_money
from wattwert.reports.views.fleet_money import YEARS_AHEAD

# The sums that are drawn over the years, by the name in their file.
SUMS = {"capacity": "capacity_kw", "energy": "energy_kwh", "support": "support_eur", "profit": "profit_eur"}
ONLY_AS_FILES = ("energy-by", "profit-by")
LEADING_STATES, LEAST_VINTAGES = 6, 3
AHEAD = _("Later years hold no new plants, and follow the price scenario.")


def charts_of(result: FleetResult, technology: str) -> dict[str, Chart]:
    """By their name without the technology. Their sums are worked out only if they are drawn."""
    states, vintages = (
        result.cells.filter(technology=technology)[key].n_unique() for key in ("state", "commissioning_year")
    )
    wanted: dict[str, tuple[str, Callable[[FleetResult, str], Drawing]]] = {
        "profit": (_("The owners' result, with its band"), fleet_money.profit_by_year),
        "band": (_("What the band of {year} hangs on", year=result.year), fleet_money.what_the_band_hangs_on),
    }
    for short, name in SUMS.items():
        by_size, by_state = (partial(_by_year, name=name, by=by) for by in ("size_class", "state"))
        wanted[f"{short}-by-size_class"] = (_("{figure} by size", figure=label(name)), by_size)
        if states > 1:
            wanted[f"{short}-by-state"] = (_("{figure} by state", figure=label(name)), by_state)
    if vintages >= LEAST_VINTAGES:
        wanted |= {
            "irr": (_("Return against the cost of capital"), fleet_money.irr_by_vintage),
            "tariff-and-lcoe": (_("Initial tariff against LCOE"), _tariff_by_vintage),
        }
    if not result.groups().filter(technology=technology)["energy_kwh"].sum():
        del wanted["band"]
    return {name: _chart(result, technology, name, *one) for name, one in wanted.items()}


def npv_charts(result: FleetResult) -> list[Chart]:
    vintages = result.groups("commissioning_year")["technology"]
    return [
        _chart(result, technology, "npv", _("NPV by vintage"), _npv_by_vintage)
        for technology in vintages.unique(maintain_order=True)
        if (vintages == technology).sum() >= LEAST_VINTAGES
    ]


def _chart(
    result: FleetResult, technology: str, name: str, title: str, make: Callable[[FleetResult, str], Drawing]
) -> Chart:
    return Chart(
        f"{technology}-{name}",
        joined([code_label("technology", technology), title], ": "),
        lambda heading, lang: make(result, technology)(heading, lang),
        not name.startswith(ONLY_AS_FILES),
    )


def _by_year(result: FleetResult, technology: str, name: str, by: str) -> Drawing:
    series = result.groups("year", by).filter(
        pl.col("year") <= result.year + YEARS_AHEAD, technology=technology
    )
    group, others = pl.col(by).cast(pl.String), _("others")
    series = series.sort(by)
    if by == "state":
        order = series.group_by(group).agg(pl.col("energy_kwh").sum()).sort("energy_kwh", by, descending=True)
        leading = order[by].drop_nulls().head(LEADING_STATES).to_list()
        series = series.sort(group.replace_strict(leading, range(len(leading)), default=LEADING_STATES))
        group = pl.when(group.is_in(leading)).then(group).otherwise(pl.lit(str(others)))
    wide = (
        series.with_columns(group.alias(by))
        .pivot(by, index="year", values=name, aggregate_function="sum")
        .sort("year")
    )
    columns = {
        others if column.name == others else column.name: column.to_list() for column in wide.drop("year")
    }
    marks = {str(result.year): result.year}
    return charts.plot(
        quantity("year"), wide["year"].to_list(), quantity(name).unit, columns=columns, marks=marks
    )


def _tariff_by_vintage(result: FleetResult, technology: str) -> Drawing:
    sums = result.groups("commissioning_year").filter(technology=technology).to_dict(as_series=False)
    lines = {label(name): sums[name] for name in ("tariff_eur_per_kwh", "lcoe_eur_per_kwh")}
    return charts.plot(
        quantity("commissioning_year"), sums["commissioning_year"], units.CT_PER_KWH, lines=lines
    )


def _npv_by_vintage(result: FleetResult, technology: str) -> Drawing:
    sums = result.groups("commissioning_year").filter(technology=technology).to_dict(as_series=False)
    name = label("real_npv_eur")
    return charts.plot(
        quantity("commissioning_year"),
        sums["commissioning_year"],
        units.EUR,
        lines={name: sums["real_npv_eur"]},
        bands={name: (sums["real_npv_low_eur"], sums["real_npv_high_eur"])},
    )
