"""The report of a fleet: first the argument, then the tables. Its size does not grow with the register."""

from collections.abc import Sequence
from dataclasses import replace

from wattwert.fleet import FleetResult
from wattwert.language import _, joined
from wattwert.reports.model import Block, Chapter, Document, Paragraph
from wattwert.reports.tabulate import table
from wattwert.reports.views import (
    closing,
    fleet_history,
    fleet_money,
    fleet_opening,
    fleet_regions,
    fleet_vintages,
    register_rows,
    short_view,
    view,
)
from wattwert.reports.views.assumptions import assumptions

SUMS = ("plants", "capacity_kw", "energy_kwh", "support_eur", "revenue_eur")
REST = ("tariff_eur_per_kwh", "lcoe_eur_per_kwh")
ON_THE_RESULT, ON_THE_YEARS = ("irr", "profit"), ("capacity-by-size_class", "support-by-size_class")
VINTAGES = _("Which vintages gain or lose")


@view.register
def fleet(result: FleetResult) -> Document:
    by_technology = table(result.groups().to_dicts(), ["technology"], SUMS)
    chapters = [
        Chapter(_("PV and wind in {year}", year=result.year), [by_technology], in_terminal=False),
        vintages(result),
        fleet_money.each_euro(result),
        fleet_regions.maps(result),
        fleet_regions.social_question(result),
        *background(result),
    ]
    return replace(_opened(result), chapters=chapters)


@short_view.register
def short_fleet(result: FleetResult) -> Document:
    clear = fleet_vintages.table(result) if result.estimate and not result.by else []
    return replace(
        _opened(result), chapters=[sums(result, SUMS), Chapter(VINTAGES, clear), *short_end(result)]
    )


def _opened(result: FleetResult) -> Document:
    title = _("PV and onshore wind, {year}", year=result.year)
    if result.estimate:
        title = _("Germany: an estimate, {year}", year=result.year)
    kind = _("Fleet {year} · {method}", year=result.year, method=result.method)
    return fleet_opening.of_fleet(result).document(result, kind, title)


def vintages(result: FleetResult, lead: str = "") -> Chapter:
    blocks: list[Block] = [Paragraph(lead)] if lead else []
    return Chapter(VINTAGES, [*blocks, *fleet_history.npv_charts(result), *fleet_vintages.table(result)])


def sums(result: FleetResult, names: Sequence[str] = (*SUMS, *REST)) -> Chapter:
    """By technology, and by what the user asked for."""
    records, texts, cut = fleet_money.listed(result)
    found = table(records, texts, [name for name in names if name in result.summary], in_terminal=7)
    money = _("Method {method}; money is nominal.", method=result.method)
    if result.prices:
        money = _("Method {method}; money is in prices of {year}.", method=result.method, year=result.prices)
    lcoe = [_("The LCOE covers each plant's whole life.")] * ("lcoe_eur_per_kwh" in names)
    return Chapter(_("Sums"), [found, *cut, joined([money, *lcoe])])


def short_end(result: FleetResult) -> list[Chapter]:
    """Even a short report says what became of the user's own rows."""
    more = _("--full prints all tables. --out report.html writes the report with its charts.")
    return [*([] if result.estimate else _rows(result)), Chapter("", [more])]


def _rows(result: FleetResult) -> list[Chapter]:
    return [
        register_rows.meters(result.metered),
        register_rows.rows_read(result.rows),
        register_rows.flag_counts(result.flags, result.register.warnings),
    ]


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
    run = {
        "method": result.method,
        "sha256": {file.name: file.sha256 or "" for file in result.register.files},
    }
    return [
        Chapter(
            _("Who keeps the difference"),
            [Paragraph(lead), *on_the_result] * bool(charts),
            False,
            starts_page=True,
        ),
        Chapter(
            _("How it came about"),
            [*on_the_years, joined([fleet_history.AHEAD, fleet_history.parts_of_plants(result)])]
            * bool(charts),
            in_terminal=False,
        ),
        Chapter(_("More charts"), [chart for own in charts for chart in own.values()], in_terminal=False),
        replace(fleet_money.each_euro_in_tables(result), starts_page=True),
        *(replace(chapter, in_terminal=True) for chapter in fleet_money.bands(result)),
        sums(result),
        *(fleet_regions.state_shares(result, technology) for technology in technologies),
        *_rows(result),
        replace(assumptions(result.assumptions, has_json=not result.published), in_terminal=True),
        Chapter("", []) if result.published else closing.details(run, _("This run")),
        closing.fleet_sources(result.cells["technology"].unique().to_list()),
    ]
