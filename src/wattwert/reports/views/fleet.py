"""The report of a fleet: first the argument, then the tables. Its size does not grow with the register."""

from dataclasses import replace

from wattwert.fleet import FleetResult
from wattwert.language import _, joined
from wattwert.reports.bands import Banded
from wattwert.reports.labels import label
from wattwert.reports.model import Chapter, Document, Paragraph
from wattwert.reports.tabulate import amount, capacity, table
from wattwert.reports.views import closing, fleet_history, fleet_money, fleet_regions, register_rows, view
from wattwert.reports.views.assumptions import assumptions

SUMS = ("plants", "capacity_kw", "energy_kwh", "support_eur", "revenue_eur")
REST = ("tariff_eur_per_kwh", "lcoe_eur_per_kwh")
ON_THE_RESULT, ON_THE_YEARS = ("irr", "profit"), ("capacity-by-size_class", "support-by-size_class")


@view.register
def fleet(result: FleetResult) -> Document:
    year, shown = result.year, totals(result)
    answer, title = (
        joined([output(result), fleet_money.answer(result.total)]),
        _("PV and onshore wind, {year}", year=year),
    )
    if result.estimate:
        answer, title = joined([answer, closing.ESTIMATE]), _("Germany: an estimate, {year}", year=year)
    by_technology = table(result.groups().to_dicts(), ["technology"], SUMS)
    chapters = [
        Chapter(_("PV and wind in {year}", year=year), [by_technology], in_terminal=False),
        fleet_money.each_euro(result),
        fleet_regions.maps(result),
        fleet_regions.social_question(result),
        *background(result),
    ]
    kind = _("Fleet {year} · {method}", year=year, method=result.method)
    figures = [(label(name), text) for name, text in shown.items()]
    return Document(kind, title, answer, figures, chapters, verdict=fleet_money.verdict(result))


def totals(result: FleetResult) -> dict[str, str]:
    total = result.total
    shown = {"plants": amount("plants", total["plants"]), "capacity_kw": capacity(total["capacity_kw"])}
    shown |= {name: Banded.modelled(name, total[name]).amount(total[name]) for name in SUMS[2:]}
    return shown | {"profit_eur": Banded.of(total, "profit_eur").span_with_unit()}


def output(result: FleetResult) -> str:
    shown = totals(result)
    values = {"year": result.year, "energy": shown["energy_kwh"], "support": shown["support_eur"]}
    if result.groups().is_empty() and len(result.plants):
        return _(
            "The figures of a single small plant with a meter are not shown. They are in plants.parquet."
        )
    if result.total["plants"] == 1:
        return _("In {year}, one plant generates {energy} and receives {support} under the EEG.", **values)
    return _(
        "In {year}, {plants} plants generate {energy} and receive {support} under the EEG.",
        plants=shown["plants"],
        **values,
    )


def background(result: FleetResult) -> list[Chapter]:
    """What follows the opening of a fleet's or a place's report: more charts, then all tables."""
    technologies = result.groups()["technology"]
    charts = [fleet_history.charts_of(result, technology) for technology in technologies]
    on_the_result, on_the_years = (
        [own.pop(name) for name in names for own in charts if name in own]
        for names in (ON_THE_RESULT, ON_THE_YEARS)
    )
    lead = _(
        "A plant pays where its return lies above the cost of capital of its time. The shaded bands show how far each may be off."
    )
    records, texts, cut = fleet_money.listed(result)
    sums = table(records, texts, [name for name in (*SUMS, *REST) if name in result.summary], in_terminal=7)
    files = {file.name: file.sha256 or "" for file in result.register.files}
    return [
        Chapter(
            _("Who keeps the difference"),
            [Paragraph(lead), *on_the_result] * bool(charts),
            False,
            starts_page=True,
        ),
        Chapter(
            _("How it came about"), [*on_the_years, fleet_history.AHEAD] * bool(charts), in_terminal=False
        ),
        Chapter(_("More charts"), [chart for own in charts for chart in own.values()], in_terminal=False),
        replace(fleet_money.each_euro_in_tables(result), starts_page=True),
        *fleet_money.bands(result),
        Chapter(_("Sums"), [sums, *cut, _money_note(result)]),
        *(fleet_regions.state_shares(result, technology) for technology in technologies),
        register_rows.meters(result.metered),
        register_rows.rows_read(result.rows),
        register_rows.flag_counts(result.flags, result.register.warnings),
        assumptions(result.assumptions),
        closing.details({"method": result.method, "sha256": files}, _("This run")),
        closing.sources(modelled=True, technologies=result.cells["technology"].unique().to_list()),
    ]


def _money_note(result: FleetResult) -> str:
    money = _("Method {method}; money is nominal.", method=result.method)
    if result.prices:
        money = _("Method {method}; money is in prices of {year}.", method=result.method, year=result.prices)
    return joined([money, _("The LCOE covers each plant's whole life.")])
