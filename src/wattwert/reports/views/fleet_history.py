"""The charts of one technology of a fleet, over the years and by vintage. A chart that the plants cannot fill is left out."""

from collections.abc import Callable, Mapping
from functools import partial

import polars as pl

from wattwert import units
from wattwert.fleet import FleetResult
from wattwert.language import _, joined
from wattwert.model.uncertainty import spread
from wattwert.reports import charts
from wattwert.reports.bands import end_of
from wattwert.reports.labels import code_label, label, quantity
from wattwert.reports.model import Chart, Drawing

# The sums that are drawn over the years, by the name in their file.
SUMS = {"capacity": "capacity_kw", "energy": "energy_kwh", "support": "support_eur", "profit": "profit_eur"}
ONLY_AS_FILES = ("energy-by", "profit-by")
LEADING_STATES, LEAST_VINTAGES, CHARTED_YEARS_AHEAD = 6, 3, 10
AHEAD = _("Later years hold no new plants, and follow the price scenario.")


def parts_of_plants(result: FleetResult) -> str:
    """The note that a municipality's estimate needs beside counts and size classes."""
    if not result.estimate or not (result.plants["estimated_share"] < 1).any():
        return ""
    return _(
        "The estimate gives a municipality a share of its district's roofs, so a size class or a year may hold a part of a plant."
    )


def charts_of(result: FleetResult, technology: str) -> dict[str, Chart]:
    """By their name without the technology. Their sums are worked out only if they are drawn."""
    states, vintages = (
        result.cells.filter(technology=technology)[key].n_unique() for key in ("state", "commissioning_year")
    )
    wanted: dict[str, tuple[str, Callable[[FleetResult, str], Drawing]]] = {
        "profit": (_("The owners' result, with its band"), _profit_by_year),
        "band": (_("What the band of {year} hangs on", year=result.year), _what_the_band_hangs_on),
    }
    for short, name in SUMS.items():
        by_size, by_state = (partial(_by_year, name=name, by=by) for by in ("size_class", "state"))
        wanted[f"{short}-by-size_class"] = (_("{figure} by size", figure=label(name)), by_size)
        if states > 1:
            wanted[f"{short}-by-state"] = (_("{figure} by state", figure=label(name)), by_state)
    if vintages >= LEAST_VINTAGES:
        wanted |= {
            "irr": (_("Return against the cost of capital"), _irr_by_vintage),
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
        pl.col("year") <= result.year + CHARTED_YEARS_AHEAD, technology=technology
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


def _with_band(rows: pl.DataFrame, x: str, key: str, marks: Mapping[str, float] | None = None) -> Drawing:
    name, low, high = label(key), *(rows[end_of(key, end)].to_list() for end in ("low", "high"))
    lines = {name: rows[key].to_list()}
    return charts.plot(
        quantity(x), rows[x].to_list(), units.EUR, lines=lines, bands={name: (low, high)}, marks=marks
    )


def _npv_by_vintage(result: FleetResult, technology: str) -> Drawing:
    vintages = result.groups("commissioning_year").filter(technology=technology)
    return _with_band(vintages, "commissioning_year", "real_npv_eur")


def _profit_by_year(result: FleetResult, technology: str) -> Drawing:
    years = result.years.filter(pl.col("year") <= result.year + CHARTED_YEARS_AHEAD, technology=technology)
    return _with_band(years, "year", "profit_eur", {str(result.year): result.year})


def _what_the_band_hangs_on(result: FleetResult, technology: str) -> Drawing:
    parts = result.band_parts().filter(pl.col("up_eur") > pl.col("down_eur"), technology=technology)
    rows: dict[str, dict[str, float]] = {
        code_label("assumption", one["assumption"]): {_("worse"): one["down_eur"], _("better"): one["up_eur"]}
        for one in parts.sort(pl.col("down_eur") - pl.col("up_eur")).to_dicts()
    }
    return charts.bars(units.EUR, rows, stacked=False)


def _irr_by_vintage(result: FleetResult, technology: str) -> Drawing:
    """The return beside the cost of capital, each with its band."""
    is_given = result.settings["discount_rate"] is not None
    down, up = (0.0, 0.0) if is_given else spread(result.tables, "cost_of_capital", technology)
    groups = result.groups("commissioning_year").filter(technology=technology)
    columns = groups.with_columns(
        low=pl.col("cost_of_capital") + down,
        high=pl.col("cost_of_capital") + up,
    ).to_dict(as_series=False)
    irr, cost = label("irr"), label("cost_of_capital")
    return charts.plot(
        quantity("commissioning_year"),
        columns["commissioning_year"],
        units.RATE,
        lines={irr: columns["irr"], cost: columns["cost_of_capital"]},
        bands={
            irr: (columns[end_of("irr", "low")], columns[end_of("irr", "high")]),
            cost: (columns["low"], columns["high"]),
        },
    )
