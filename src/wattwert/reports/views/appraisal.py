"""The report of one project."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from wattwert import units
from wattwert.language import _, joined
from wattwert.project import Appraisal
from wattwert.project.advice.cash_flow_steps import steps_of
from wattwert.reports import charts
from wattwert.reports.labels import code_label, label, quantity
from wattwert.reports.model import Block, Chapter, Chart, Document, Paragraph, TextTable
from wattwert.reports.tabulate import amount, listing, table
from wattwert.reports.views import (
    bank,
    battery,
    bill,
    cash_flow,
    closing,
    contract,
    government,
    household,
    power_bill,
    running,
    trading,
    verdict,
    view,
)
from wattwert.reports.views.warning_marks import beside
from wattwert.reports.views.yield_chapter import yield_chapters

HEADLINE = ("npv_eur", "irr", "payback_years", "investment_eur", "energy_kwh")
RATES_AND_LCOES = (
    "lcoe_static_eur_per_kwh",
    "lcoe_real_eur_per_kwh",
    "lcoe_nominal_eur_per_kwh",
    "nominal_rate",
    "real_rate",
)
PLAIN_LABELS: dict[str, str] = {
    "npv_eur": _("Result in today's money (NPV)"),
    "npv_after_tax_eur": _("Result after tax, in today's money (NPV)"),
    **dict.fromkeys(("equity_npv_eur", "equity_npv_after_tax_eur"), _("The owners' result in today's money")),
    "irr": _("Return a year (IRR)"),
    "payback_years": _("Time to pay back"),
    "lcoe_real_eur_per_kwh": _("Cost of a kWh (LCOE)"),
    "lcoe_nominal_eur_per_kwh": _("Cost of a kWh (LCOE)"),
}
BESIDE_TAX: dict[str, str] = {
    "irr": _("Return a year before tax (IRR)"),
    "payback_years": _("Time to pay back before tax"),
}
UNSETTLED = _("That is under today's act. The law from 2027 is not settled.")


@view.register
def appraisal(result: Appraisal) -> Document:
    years, steps = result.to_dict()["cash_flow"], {} if result.choices else steps_of(result.base)
    first = opening(result)
    chapters = [
        *first.chapters,
        *running.chapters(result),
        *household.chapters(result),
        *power_bill.chapters(result),
        *battery.chapters(result),
        *trading.chapters(result),
        *contract.chapters(result),
        *bill.chapters(result),
        *government.chapters(result),
        *bank.leading_chapters(result),
        _cost_and_return(result, steps),
        *yield_chapters(result),
        *([_solar_heat(result.solar_heat)] if result.solar_heat else ()),
        *([_points_of_view(result)] if any(one.name != "operator" for one in result.views) else ()),
        *([_external(result)] if result.external_costs else ()),
        *([] if result.choices else [_cash_flow(result, steps)]),
        *bank.yearly_chapters(result, years),
        *closing.of_project(result),
    ]
    if first.chapters:  # a short verdict stands alone on a phone
        chapters = [replace(chapter, starts_open=False) for chapter in chapters]
    return replace(first, chapters=chapters)


def opening(result: Appraisal) -> Document:
    """The verdict, the answer and the main figures. They rest on one result, which is that of the owners if there is one.

    A new plant that serves a load gets a short verdict, and the full one as a chapter.
    """
    deciding = result.base.deciding_figure
    if result.choices:
        figures, answer = running.figures(result), running.answer(result)
    else:
        figures, answer = (
            _figures(result, deciding),
            verdict.of_the_owners(result, deciding) or _answer(result),
        )
    paragraphs = [
        verdict.size_limit(result),
        joined([answer, bill.exit_answer(result, deciding), contract.answer(result, deciding)]),
        trading.answer(result),
        verdict.bids(result),
        "" if result.choices else household.answer(result),
        bank.answer(result),
        bill.answer(result, deciding),
    ]
    full = Document(
        _("Appraisal"),
        result.project.name,
        joined(paragraphs, "\n"),
        figures,
        verdict=verdict.verdict_of(result),
    )
    short = [] if result.choices else household.in_short(result, deciding)
    return verdict.shortened(full, short, paragraphs) if short else full


def _headline(result: Appraisal, deciding: str) -> list[str]:
    if deciding.startswith("equity"):
        return [deciding, *bank.headline(result), "investment_eur", "energy_kwh", _one_lcoe(result)]
    return [
        "npv_eur" if result.npv_eur is None else deciding,
        *bank.headline(result),
        *HEADLINE[1:],
        _one_lcoe(result),
    ]


def _figures(result: Appraisal, deciding: str) -> list[tuple[str, ...]]:
    figures = {name: result.figures[name] for name in _headline(result, deciding)}
    if result.npv_eur is None:
        figures = {name: value for name, value in figures.items() if value is not None}
    elif not result.energy_kwh:  # a battery alone
        figures = {name: value for name, value in figures.items() if not name.endswith("kwh")}
    if year := household.as_planned(result):
        figures |= {name: year[name] for name in ("self_sufficiency_share", "self_consumption_share")}
    # A short verdict leaves the bill to its chapter.
    marks = {deciding: [UNSETTLED]} if year and result.under_bill and result.under_bill["applies"] else {}
    labels = PLAIN_LABELS | (BESIDE_TAX if "after_tax" in deciding else {})
    return [
        (
            labels.get(name) or label(name),
            amount(name, value),
            *beside(name, result.warnings),
            *marks.get(name, ()),
        )
        for name, value in figures.items()
    ]


def _one_lcoe(result: Appraisal) -> str:
    """Beside revenue it is the nominal one, which compares with a tariff. Alone it is the real one, as in studies."""
    return "lcoe_real_eur_per_kwh" if result.npv_eur is None else "lcoe_nominal_eur_per_kwh"


def _cash_flow(result: Appraisal, steps: Mapping[int, list[str]]) -> Chapter:
    blocks = [*cash_flow.blocks(result.cash_flow, steps), *bank.settlements(result)]
    return Chapter(_("Cash flow, nominal, before debt and tax"), blocks)


def _answer(result: Appraisal) -> str:
    figures, project = result.figures, result.project
    if figures["npv_eur"] is None:
        cost, rate = (amount(name, figures[name]) for name in ("lcoe_real_eur_per_kwh", "real_rate"))
        return _(
            "Energy from this plant costs {cost} in real terms, at a real rate of {rate}.",
            cost=cost,
            rate=rate,
        )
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
        "Over {years} years, after all costs and that interest, its result is {npv} in today's money.",
        years=project.lifetime_years,
        npv=npv,
    )
    if result.energy_kwh:  # a battery alone makes none
        reason = joined(
            [reason, _("Its energy earns {earned} on average, and costs {cost}.", earned=earned, cost=cost)]
        )
    return joined([verdicts[pays, before_tax], reason])


def _real_and_nominal(result: Appraisal) -> str:
    static, real, nominal, nominal_rate, real_rate = (
        amount(name, result.figures[name]) for name in RATES_AND_LCOES
    )
    without_interest: str = _("Without any interest, a kWh would cost {static}.", static=static)
    if result.lcoe_static_eur_per_kwh >= result.lcoe_real_eur_per_kwh:  # as where costs rise with the years
        without_interest = ""
    if real == nominal:
        return without_interest
    text = _(
        "Nominal figures are in the euros of each year, and real ones in today's. A fixed price of {nominal} covers all costs at a "
        "nominal rate of {nominal_rate}. So does a price that starts at {real} and rises with inflation; that is the real LCOE, "
        "and the real rate is {real_rate}. The bars show its parts.",
        nominal=nominal,
        real=real,
        nominal_rate=nominal_rate,
        real_rate=real_rate,
    )
    return joined([text, without_interest])


def _cost_and_return(result: Appraisal, steps: Mapping[int, list[str]]) -> Chapter:
    stack: dict[str, dict[str, float]] = {}
    for cost in result.cost_stack:
        stack.setdefault(cost.name, {"": 0.0})[""] += cost.eur_per_kwh
    deciding = result.base.deciding_figure
    elsewhere = (*_headline(result, deciding), *RATES_AND_LCOES, *bank.FIGURES)
    rest = [
        name for name, value in result.figures.items() if name not in elsewhere and not isinstance(value, str)
    ]
    blocks: list[Block] = [Paragraph(_answer(result))] if verdict.of_the_owners(result, deciding) else []
    if result.npv_eur is not None and not result.choices:
        blocks.append(cash_flow.chart(result.cash_flow, _("Cash flow and balance"), result.payback_years))
    if result.energy_kwh:
        blocks.append(Chart("cost-stack", _("What makes up the cost"), charts.bars(units.CT_PER_KWH, stack)))
    blocks += [
        joined(
            [
                _("Year {year}: {reasons}.", year=year, reasons=joined(reasons, "; "))
                for year, reasons in steps.items()
            ]
        ),
        _real_and_nominal(result) if result.energy_kwh else "",
        listing(result.figures, rest, result.project.makes_heat),
    ]
    title = _("Cost and return of the plant as your file has it") if result.choices else _("Cost and return")
    return Chapter(title, [block for block in blocks if block])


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
