"""The report of a comparison."""

from wattwert.language import _
from wattwert.project import Comparison
from wattwert.project.reading import as_mapping
from wattwert.reports import charts, units
from wattwert.reports.labels import code_label, quantity
from wattwert.reports.model import Block, Chapter, Chart, Document
from wattwert.reports.tabulate import table
from wattwert.reports.views import closing, view


@view.register
def comparison(result: Comparison) -> Document:
    ranked = result.projects
    first, second = ranked[:2]
    answer = _(
        "{first} is cheapest at {lowest} in real terms, followed by {second} at {next}.",
        first=first.name,
        lowest=units.CT_PER_KWH.amount(first.lcoe_real_eur_per_kwh),
        second=second.name,
        next=units.CT_PER_KWH.amount(second.lcoe_real_eur_per_kwh),
    )
    chapters = [
        _ranking(result),
        _screening(result),
        _common_error(result),
        closing.flags(dict.fromkeys([*result.flags, *(flag for one in ranked for flag in one.flags)])),
        *(
            closing.assumptions(as_mapping(one.project), _("Assumptions: {name}", name=one.name))
            for one in ranked
        ),
        closing.sources(any(one.project.energy.has_site for one in ranked)),
    ]
    title = _("{count} projects by their cost", count=len(ranked))
    return Document(_("Comparison"), title, answer, chapters=chapters)


def _ranking(result: Comparison) -> Chapter:
    ranked = result.projects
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
    return Chapter(_("Ranking"), [*pictures, table([vars(one) for one in ranked], ["name"], columns)])


def _screening(result: Comparison) -> Chapter:
    curves = {
        one.name: one.screening_eur_per_kwh.tolist()
        for one in result.projects
        if one.screening_eur_per_kwh is not None
    }
    limit = 2.5 * result.projects[-1].lcoe_real_eur_per_kwh
    drawn = charts.plot(
        quantity("full_load_hours"), result.hours.tolist(), units.CT_PER_KWH, lines=curves, y_limit=limit
    )
    crossings = [vars(point) for point in result.break_even]
    blocks: list[Block] = [
        Chart("screening", _("Screening curves"), drawn),
        *([table(crossings, ["cheaper_below", "cheaper_above"], ["hours"])] if crossings else []),
        _("Wind and PV cannot choose their hours: only their own apply."),
    ]
    return Chapter(_("Cost over full-load hours"), blocks)


def _common_error(result: Comparison) -> Chapter:
    costs = table(
        [vars(one) for one in result.projects],
        ["name", "rank", "mixed_rank"],
        ["lcoe_real_eur_per_kwh", "lcoe_mixed_eur_per_kwh", "mixed_error"],
    )
    effect = (
        _("It would change the ranking.")
        if result.mix_changes_ranking
        else _("It would not change the ranking.")
    )
    return Chapter(_("A common error: nominal rate with constant prices"), [costs, effect])
