"""The report of a comparison."""

from collections.abc import Sequence
from dataclasses import replace

from wattwert import units
from wattwert.flags import Notice
from wattwert.language import _, joined
from wattwert.project import Comparison
from wattwert.project.studies.comparison import Ranked
from wattwert.reports import charts
from wattwert.reports.labels import code_label, quantity
from wattwert.reports.model import Block, Chapter, Chart, Document, Verdict
from wattwert.reports.tabulate import table
from wattwert.reports.views import closing, view
from wattwert.reports.views.assumptions import assumptions
from wattwert.reports.views.verdict import with_slips

CLEAR_LEAD = 0.1  # of the cost; costs and yields are seldom known better
PRODUCTS = {"power": _("Power"), "heat": _("Heat")}


@view.register
def comparison(result: Comparison) -> Document:
    """Heat and power each get their own answer and chapters."""
    ranked = result.projects
    by_product = {product: [one for one in ranked if one.product == product] for product in PRODUCTS}
    answers, chapters = [], []
    for product, rivals in by_product.items():
        prefix = PRODUCTS[product] if len(rivals) < len(ranked) else ""
        answers += [joined([prefix, _answer(rivals)], ": ")] if rivals else []
        own = [_ranking(rivals), *_screening(result, rivals), _common_error(rivals)] if rivals else []
        chapters += [_named(chapter, prefix, product) for chapter in own]
    chapters += [
        closing.warnings(
            [*result.warnings, *(_of_project(one, notice) for one in ranked for notice in one.warnings)]
        ),
        *(
            assumptions(one.assumptions, _("Assumptions: {name}", name=one.name), one.project)
            for one in ranked
        ),
        closing.project_sources(one.project for one in ranked),
    ]
    title, verdict = _("{count} projects by their cost", count=len(ranked)), _verdict(ranked)
    return Document(_("Comparison"), title, joined(answers), chapters=chapters, verdict=verdict)


def _verdict(ranked: Sequence[Ranked]) -> Verdict | None:
    if len(ranked) < 2 or len({one.product for one in ranked}) > 1:
        return None
    first, second, *_rest = ranked
    lead = 1 - first.lcoe_real_eur_per_kwh / (second.lcoe_real_eur_per_kwh or 1)
    largest = [
        (one.name, max(one.cost_stack, key=lambda cost: cost.eur_per_kwh))
        for one in (first, second)
        if one.cost_stack
    ]
    hinges = [
        joined([name, joined([cost.name, units.CT_PER_KWH.amount(cost.eur_per_kwh)], ", ")], ": ")
        for name, cost in largest
    ]
    sureness = _(
        "The lead is {lead:.0%}. Costs and yields are seldom known to better than a tenth.", lead=lead
    )
    names = {"first": first.name, "second": second.name}
    headline = (
        _("{first} is cheapest.", first=first.name)
        if lead > CLEAR_LEAD
        else _("{first} and {second} cost about the same.", **names)
    )
    found = Verdict("good" if lead > CLEAR_LEAD else "open", headline, sureness, hinges)
    return with_slips(found, [notice for one in ranked for notice in one.warnings])


def _of_project(one: Ranked, notice: Notice) -> Notice:
    return replace(notice, message=joined([one.name, notice.message], ": "))


def _named(chapter: Chapter, prefix: str, product: str) -> Chapter:
    """Beside power, the charts of heat need files of their own."""
    if not prefix:
        return chapter
    blocks = [
        replace(block, name=f"{block.name}-heat") if isinstance(block, Chart) and product == "heat" else block
        for block in chapter.blocks
    ]
    return replace(chapter, title=joined([prefix, chapter.title], ": "), blocks=blocks)


def _answer(ranked: Sequence[Ranked]) -> str:
    first, lowest = ranked[0], units.CT_PER_KWH.amount(ranked[0].lcoe_real_eur_per_kwh)
    if len(ranked) == 1:
        return _("{name} costs {cost} in real terms.", name=first.name, cost=lowest)
    return _(
        "{first} is cheapest at {lowest} in real terms, followed by {second} at {next}.",
        first=first.name,
        lowest=lowest,
        second=ranked[1].name,
        next=units.CT_PER_KWH.amount(ranked[1].lcoe_real_eur_per_kwh),
    )


def _ranking(ranked: Sequence[Ranked]) -> Chapter:
    kinds = [code_label("cost_kind", cost.kind) for one in ranked for cost in one.cost_stack]
    stacks = {one.name: dict.fromkeys(kinds, 0.0) for one in ranked}
    for one in ranked:
        for cost in one.cost_stack:
            stacks[one.name][code_label("cost_kind", cost.kind)] += cost.eur_per_kwh
    pictures = [Chart("cost-stacks", _("Cost stacks"), charts.bars(units.CT_PER_KWH, stacks))]
    columns = [
        "lcoe_real_eur_per_kwh",
        "capacity_cost_eur_per_kw_year",
        "energy_cost_eur_per_kwh",
        "real_rate",
    ]
    if any(one.external_costs for one in ranked):
        external = {
            one.name: {**stacks[one.name], _("External costs"): sum(one.external_costs.values())}
            for one in ranked
        }
        pictures.append(Chart("external", _("With external costs"), charts.bars(units.CT_PER_KWH, external)))
        columns.insert(1, "lcoe_with_external_eur_per_kwh")
    return Chapter(
        _("Ranking"),
        [
            *pictures,
            table([vars(one) for one in ranked], ["name"], columns, heat=ranked[0].product == "heat"),
        ],
    )


def _screening(result: Comparison, ranked: Sequence[Ranked]) -> list[Chapter]:
    curves = {
        one.name: one.screening_eur_per_kwh.tolist()
        for one in ranked
        if one.screening_eur_per_kwh is not None
    }
    if not curves:
        return []
    limit = 2.5 * ranked[-1].lcoe_real_eur_per_kwh
    drawn = charts.plot(
        quantity("full_load_hours"), result.hours.tolist(), units.CT_PER_KWH, lines=curves, y_limit=limit
    )
    crossings = [vars(point) for point in result.break_even if point.cheaper_below in curves]
    blocks: list[Block] = [
        Chart("screening", _("Screening curves"), drawn),
        *([table(crossings, ["cheaper_below", "cheaper_above"], ["hours"])] if crossings else []),
        _("Wind and PV cannot choose their hours: only their own apply."),
    ]
    return [Chapter(_("Cost over full-load hours"), blocks)]


def _common_error(ranked: Sequence[Ranked]) -> Chapter:
    costs = table(
        [vars(one) for one in ranked],
        ["name", "rank", "mixed_rank"],
        ["lcoe_real_eur_per_kwh", "lcoe_mixed_eur_per_kwh", "mixed_error"],
        heat=ranked[0].product == "heat",
    )
    effect = (
        _("It would change the ranking.")
        if any(one.rank != one.mixed_rank for one in ranked)
        else _("It would not change the ranking.")
    )
    return Chapter(_("A common error: nominal rate with constant prices"), [costs, effect])
