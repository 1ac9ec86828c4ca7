"""The report of a fleet. It rests on sums alone, so its size does not grow with the register."""

from collections.abc import Callable, Sequence
from functools import partial

import polars as pl

from wattwert import units
from wattwert.fleet import FleetResult
from wattwert.fleet.sums import STATE_FIGURES
from wattwert.language import _, joined
from wattwert.reports import charts
from wattwert.reports.bands import Banded
from wattwert.reports.labels import code_label, label, quantity
from wattwert.reports.model import Block, Chapter, Chart, Document, Drawing
from wattwert.reports.tabulate import amount, table
from wattwert.reports.views import closing, fleet_money, register_rows, view

SUMS = ("plants", "capacity_kw", "energy_kwh", "support_eur", "revenue_eur")
REST = ("tariff_eur_per_kwh", "lcoe_eur_per_kwh")
# The sums that are drawn over the years, by the name in their file.
HISTORY = {
    "capacity": "capacity_kw",
    "energy": "energy_kwh",
    "support": "support_eur",
    "profit": "profit_eur",
}
MOST_ROWS, LEADING_STATES, YEARS_AHEAD = 900, 6, 10


@view.register
def fleet(result: FleetResult) -> Document:
    total, profit = result.total, Banded.of(result.total, "profit_eur")
    shown = {
        name: amount(name, total[name])
        if name in SUMS[:2]
        else Banded.modelled(name, total[name]).amount(total[name])
        for name in SUMS
    }
    shown["profit_eur"] = profit.span_with_unit()
    year, energy, support = result.year, shown["energy_kwh"], shown["support_eur"]
    if total["plants"] == 1:
        output = _(
            "In {year}, one plant generates {energy} and receives {support} under the EEG.",
            year=year,
            energy=energy,
            support=support,
        )
    else:
        output = _(
            "In {year}, {plants} plants generate {energy} and receive {support} under the EEG.",
            year=year,
            plants=shown["plants"],
            energy=energy,
            support=support,
        )
    answer, title = joined([output, fleet_money.verdict(total)]), _("PV and onshore wind, {year}", year=year)
    if result.estimate:
        answer, title = joined([answer, closing.ESTIMATE]), _("Germany: an estimate, {year}", year=year)
    summary = result.summary.head(MOST_ROWS).to_dicts()
    names = [name for name in (*SUMS, *REST) if name in result.summary]
    sums = table(summary, ["technology", *result.by], names, in_terminal=7)
    chapters = [
        fleet_money.each_euro(result, MOST_ROWS),
        *fleet_money.bands(result, MOST_ROWS),
        Chapter(_("Sums"), [sums, _money_note(result)]),
    ]
    for technology in result.groups()["technology"]:
        chapters += [*_over_time(result, technology), _places(result, technology)]
    files = {file.name: file.sha256 or "" for file in result.register.files}
    chapters += [
        register_rows.meters(result.metered),
        register_rows.rows_read(result.rows),
        register_rows.flag_counts(result.flags, result.register.warnings),
        closing.assumptions(result.assumptions),
        closing.details({"method": result.method, "sha256": files}, _("This run")),
        closing.sources(modelled=True),
    ]
    kind = _("Fleet {year} · {method}", year=year, method=result.method)
    return Document(kind, title, answer, [(label(name), text) for name, text in shown.items()], chapters)


def _money_note(result: FleetResult) -> str:
    money = _("Method {method}; money is nominal.", method=result.method)
    if result.prices:
        money = _("Method {method}; money is in prices of {year}.", method=result.method, year=result.prices)
    return joined([money, _("The LCOE covers each plant's whole life.")])


def _over_time(result: FleetResult, technology: str) -> list[Chapter]:
    def chart(name: str, title: str, make: Callable[[], Drawing]) -> Chart:
        """Its sums are worked out only if it is drawn."""
        return Chart(f"{technology}-{name}", title, lambda heading, lang: make()(heading, lang))

    history = [
        chart(f"{short}-by-{by}", title, partial(_by_year, result, technology, name, by))
        for short, name in HISTORY.items()
        for by, title in (
            ("state", _("{figure} by state", figure=label(name))),
            ("size_class", _("{figure} by size", figure=label(name))),
        )
    ]
    ahead = _("Later years hold no new plants, and follow the price scenario.")
    surplus = [
        chart(
            "profit",
            _("The owners' result, with its band"),
            partial(fleet_money.profit_by_year, result, technology),
        ),
        chart(
            "band",
            _("What the band of {year} hangs on", year=result.year),
            partial(fleet_money.what_the_band_hangs_on, result, technology),
        ),
    ]
    vintages = [
        chart(
            "irr",
            _("Return against the cost of capital"),
            partial(fleet_money.irr_by_vintage, result, technology),
        ),
        chart(
            "tariff-and-lcoe",
            _("Initial tariff against LCOE"),
            partial(_tariff_by_vintage, result, technology),
        ),
        chart("npv", _("NPV by vintage"), partial(_npv_by_vintage, result, technology)),
    ]
    named = code_label("technology", technology)
    return [
        Chapter(
            _("{technology}: over the years", technology=named),
            [*surplus, *history, ahead],
            in_terminal=False,
        ),
        Chapter(_("{technology}: by vintage", technology=named), vintages, in_terminal=False),
    ]


def _by_year(result: FleetResult, technology: str, name: str, by: str) -> Drawing:
    series = result.series.filter(pl.col("year") <= result.year + YEARS_AHEAD, technology=technology)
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
    columns = {label("npv_eur"): sums["npv_eur"]}
    return charts.plot(quantity("commissioning_year"), sums["commissioning_year"], units.EUR, columns=columns)


def _places(result: FleetResult, technology: str) -> Chapter:
    shares = result.state_shares.filter(technology=technology).sort(
        "capacity_share", "state", descending=True
    )
    names = ("capacity_share", "population_share", "farms_share")
    rows = {row["name"]: {label(name): row[name] for name in names} for row in shares.to_dicts()}
    pictures = [
        Chart(f"{technology}-shares", _("The states' shares"), charts.bars(units.SHARE, rows, stacked=False))
    ]
    own = result.cells.filter(
        pl.col("district").is_not_null(), pl.col("capacity_kw") > 0, technology=technology
    )
    districts = own.group_by("district").agg(pl.col("capacity_kw").sum())
    if len(districts):
        capacity = dict(districts.select("district", "capacity_kw").rows())
        drawn = charts.district_map(result.tables, units.KW, capacity, int(technology == "pv"))
        pictures.append(Chart(f"{technology}-map", _("Capacity by district"), drawn))
    correlations = result.correlations.filter(technology=technology).to_dicts()
    columns = [
        "capacity_share",
        "support_share",
        "profit_share",
        *(f"{name}_share" for name in STATE_FIGURES),
    ]
    no_profit = _("Together these plants make no profit this year, so there are no shares of it.")
    tables: list[Block] = [
        table(shares.to_dicts(), ["state"], columns),
        *([no_profit] if shares["profit_share"].has_nulls() else []),
        _("Correlation over the 16 states; it is high by their size alone:"),
        table(correlations, ["quantity"], list(STATE_FIGURES)),
    ]
    several = (shares["capacity_share"] > 0).sum() > 1
    blocks: Sequence[Block] = [*pictures, *tables] if several else pictures[1:]
    title = _("{technology}: by region", technology=code_label("technology", technology))
    return Chapter(title, blocks, in_terminal="state" in result.by)
