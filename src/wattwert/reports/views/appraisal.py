"""The report of one project."""

from collections.abc import Mapping
from typing import Any

from wattwert import units
from wattwert.language import _, joined
from wattwert.project import Appraisal
from wattwert.project.disclosing import ProjectResult
from wattwert.reports import charts
from wattwert.reports.labels import code_label, label, quantity
from wattwert.reports.model import Block, Chapter, Chart, Document, TextTable
from wattwert.reports.tabulate import amount, listing, table
from wattwert.reports.views import bank, bill, closing, running, view
from wattwert.reports.views.yields import yield_chapters

HEADLINE = ("lcoe_real_eur_per_kwh", "npv_eur", "irr", "payback_years", "energy_kwh", "investment_eur")
FLOWS = ("energy_kwh", "revenue_eur", "costs_eur", "net_eur", "cumulative_eur", "cumulative_discounted_eur")
HOURLY = (
    "self_consumption_share",
    "self_sufficiency_share",
    "fed_in_kwh",
    "curtailed_kwh",
    "present_value_eur",
)


@view.register
def appraisal(result: Appraisal) -> Document:
    project, figures, years = result.project, result.figures, result.to_dict()["cash_flow"]
    has_revenue = figures["npv_eur"] is not None
    chapters = [
        *running.chapters(result),
        *bill.chapters(result),
        *bank.leading_chapters(result),
        _cost_and_return(result),
        *yield_chapters(result),
        *([_solar_heat(result.solar_heat)] if result.solar_heat else ()),
        *(_hourly(result.hourly, project.count) if result.hourly else ()),
        *([_points_of_view(result)] if any(one.name != "operator" for one in result.views) else ()),
        *([_external(result)] if result.external_costs else ()),
        Chapter(
            _("Cash flow, nominal, before debt and tax"),
            [
                table(
                    years, bank.year_columns(result), FLOWS if has_revenue else ("energy_kwh", "costs_eur")
                ),
                *bank.settlements(result),
                *_residual_value(result),
            ],
        ),
        *bank.yearly_chapters(result, years),
        *project_closing(result),
    ]
    names = running.HEADLINE if result.choices else (*bank.headline(result), *HEADLINE)
    headline = [
        (label(name, project.makes_heat), amount(name, figures[name]))
        for name in names
        if has_revenue or figures[name] is not None
    ]
    answer = running.answer(result) if result.choices else _answer(result)
    answer = joined([*filter(None, [answer, bank.answer(result), bill.answer(result)])])
    return Document(_("Appraisal"), project.name, answer, headline, chapters)


def project_closing(result: ProjectResult, notes: tuple[str, ...] = ()) -> list[Chapter]:
    modelled = result.project.energy.has_site or result.project.gets_eeg_payment
    return [
        closing.warnings(result.warnings, notes),
        closing.assumptions(result.assumptions),
        closing.sources(modelled),
    ]


def _residual_value(result: Appraisal) -> list[str]:
    if "residual_value_eur" not in result.cash_flow:
        return []
    note = _(
        "The last year's costs are less a residual value of {value}. It is no cash, so tax, debt cover and payback leave it out.",
        value=units.EUR.amount(result.cash_flow["residual_value_eur"][-1]),
    )
    return [note]


def _answer(result: Appraisal) -> str:
    figures, project = result.figures, result.project
    if figures["npv_eur"] is None:
        cost = units.CT_PER_KWH.amount(figures["lcoe_real_eur_per_kwh"])
        return _("Energy from this plant costs {cost} in real terms.", cost=cost)
    cost, earned, npv, rate = (
        amount(name, figures[name])
        for name in ("lcoe_nominal_eur_per_kwh", "revenue_nominal_eur_per_kwh", "npv_eur", "nominal_rate")
    )
    pays, before_tax = figures["npv_eur"] >= 0, not project.solar_heat  # solar heat has its tax relief
    verdicts = {
        (True, True): _("At a rate of {rate}, the project pays before tax.", rate=rate),
        (True, False): _("At a rate of {rate}, the project pays.", rate=rate),
        (False, True): _("At a rate of {rate}, the project does not pay before tax.", rate=rate),
        (False, False): _("At a rate of {rate}, the project does not pay.", rate=rate),
    }
    reason = _(
        "Its net present value over {years} years is {npv}. In nominal terms it earns {earned} and costs {cost}.",
        years=project.lifetime_years,
        npv=npv,
        earned=earned,
        cost=cost,
    )
    return joined([verdicts[pays, before_tax], reason])


def _cost_and_return(result: Appraisal) -> Chapter:
    stack: dict[str, dict[str, float]] = {}
    for cost in result.cost_stack:
        stack.setdefault(cost.name, {"": 0.0})[""] += cost.eur_per_kwh
    rest = [
        name
        for name, value in result.figures.items()
        if name not in (*HEADLINE, *bank.FIGURES) and not isinstance(value, str)
    ]
    blocks: list[Block] = [] if result.npv_eur is None else [_cash_flow_chart(result)]
    blocks += [
        Chart("cost-stack", _("What makes up the cost"), charts.bars(units.CT_PER_KWH, stack)),
        listing(result.figures, rest, result.project.makes_heat),
    ]
    return Chapter(_("Cost and return"), blocks)


def _cash_flow_chart(result: Appraisal) -> Chart:
    flow, lines = result.cash_flow, ("cumulative_eur", "cumulative_discounted_eur")
    drawn = charts.plot(
        quantity("year"),
        flow["year"],
        units.EUR,
        columns={label("net_eur"): flow["net_eur"]},
        lines={label(name): flow[name] for name in lines},
        marks={label("payback_years"): result.payback_years},
    )
    return Chart("cash-flow", _("Cash flow and balance"), drawn)


def _external(result: Appraisal) -> Chapter:
    records = [{"name": name, "eur_per_kwh": cost} for name, cost in result.external_costs.items()]
    return Chapter(_("External costs"), [table(records, ["name"], ["eur_per_kwh"])])


def _points_of_view(result: Appraisal) -> Chapter:
    records = [vars(one) | {"view": one.name} for one in result.views]
    gains = {code_label("view", one.name): {"": one.gain_eur_per_year} for one in result.views}

    def summed(parts: Mapping[str, float]) -> str:
        terms = [joined([name, units.CT_PER_KWH.amount(value)]) for name, value in parts.items()]
        return joined(terms, " + ")

    sums = [
        _(
            "{view}: {values} against {costs}.",
            view=code_label("view", one.name),
            values=summed(one.values),
            costs=summed(one.costs),
        )
        for one in result.views
    ]
    return Chapter(
        _("Points of view"),
        [
            Chart("views", _("Yearly gain or loss"), charts.bars(units.EUR, gains)),
            table(records, ["view"], ["gain_eur_per_kwh", "gain_eur_per_plant_year", "gain_eur_per_year"]),
            *sums,
        ],
    )


def _solar_heat(heat: Mapping[str, Any]) -> Chapter:
    years = heat["years"]
    drawn = charts.plot(
        quantity("year"),
        [year["year"] for year in years],
        units.EUR,
        lines={label(name): [year[name] for year in years] for name in ("total_savings_eur", "capital_eur")},
        marks={label("solar_heat.payback_years"): heat["payback_years"]},
    )
    figures = {
        f"solar_heat.{name}": value for name, value in heat.items() if isinstance(value, float) and value
    }
    own_units = {"solar_heat.fuel_saved_units": units.FUEL_UNITS.get(heat["fuel_unit"])}
    rows = [(label(key), (own_units.get(key) or quantity(key).unit).amount(figures[key])) for key in figures]
    loan = ("saving_eur", "instalment_eur", "saving_after_instalment_eur")
    return Chapter(
        _("Solar heat after Meißner"),
        [
            Chart("savings", _("Savings against capital"), drawn),
            TextTable((), rows),
            *([table(years, ["year"], loan)] if "instalment_eur" in years[0] else []),
            _(
                "This heat price leaves out running costs and interest, and these returns are not an IRR. "
                "Compare with other investments by the discounted figures above."
            ),
        ],
    )


def _hourly(hourly: Mapping[str, Any], count: int) -> list[Chapter]:
    options = [figures | {"option": name} for name, figures in hourly["options"].items()]
    prices = listing(
        hourly | options[-1], ("mean_price_eur_per_kwh", "market_value_eur_per_kwh", "negative_price_hours")
    )
    each = [_("These figures are for one of the {count:,} plants.", count=count)] if count > 1 else []
    blocks: list[Block] = [
        *each,
        table(options, ["option"], HOURLY),
        _("Pays best: {option}.", option=code_label("option", hourly["best_option"])),
        *([prices] if hourly["negative_price_hours"] is not None else []),
    ]
    chapters = [Chapter(_("Own use or feed-in"), blocks)]
    if battery := hourly["battery"]:
        figures = {f"battery.{name}": value for name, value in battery.items() if name != "irr_status"}
        chapters.append(Chapter(_("The battery on its own"), [*each, listing(figures)]))
    return chapters
