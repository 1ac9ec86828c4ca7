"""Appraise one project."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wattwert.data import tables_in
from wattwert.flags import Notice
from wattwert.language import _
from wattwert.model.figures.formulas import levelised_real
from wattwert.model.figures.table import FIGURES, RATES_OF_RETURN
from wattwert.model.ledger import Ledger
from wattwert.model.solar_heat import SolarHeatPlant
from wattwert.model.solar_heat.meissner import meissner_figures, meissner_years
from wattwert.project import yearly
from wattwert.project.advice.choices import Outcome, Ranking
from wattwert.project.advice.feed_in import hourly_results, kinds_of_feed_in
from wattwert.project.advice.what_if import WhatIf
from wattwert.project.building.disclosure import Disclosure
from wattwert.project.evaluation import BaseCase
from wattwert.project.figure_attributes import ProjectFigures
from wattwert.project.project_file import Source, load_project, naming
from wattwert.project.result_notes import ProjectResult, disclose
from wattwert.project.views import View, external_costs, points_of_view
from wattwert.results import as_rows, json_value

if TYPE_CHECKING:
    from wattwert.project.advice.running_plant import Choice

TAX_CODES = (
    "small_pv_tax_free",
    "least_trade_tax_multiplier",
    "interest_barrier",
    "no_municipal_payment",
    "tax_rule_recalled",
)
MEISSNER_NOTE = _(
    "The solar heat price leaves out running costs and interest, and the two returns are not an IRR. "
    "For a comparison with other investments, use the discounted appraisal."
)


@dataclass(frozen=True)
class Cost:
    """One layer of the cost stack, levelised in prices of year 0."""

    name: str
    kind: str
    eur_per_kwh: float


@dataclass(frozen=True, kw_only=True, repr=False)
class Appraisal(ProjectResult, ProjectFigures):
    """The result for one project. Each figure is an attribute.

    Attributes:
        figures: The figures that this project has, by name.
        monthly_kwh: The energy of year 1 from January to December, for PV and wind.
        fleet_energy_kwh: Beside a planned yield, the energy of year 1 that such plants meter.
        fleet_npv_eur: The NPV with that yield, before tax.
        cash_flow: Columns over the years 0 to n, in nominal money.
        parts: What revenue and costs are made of, by year.
        cost_stack: What each cost adds to the real LCOE.
        external_costs: What others bear, in EUR/kWh.
        views: The plant as its operator, the market, the power system and society see it.
        solar_heat: Meißner's results.
        hourly: The balance and the value of each way to run the plant.
        under_bill: Where the law is not settled, the headline figures under the EEG 2027 bill.
        sources_and_uses: With loans, who pays what at t = 0.
        yield_cases: With loans, the headline figures in P50, P75 and P90.
        stressed_dscr: With loans under the EEG, the lowest DSCR at low prices, on the award alone and under the bill.
        exit_year: Under the bill, the first calendar year outside the EEG. None for a plant that stays.
        staying: With an exit, the headline figures if the plant stayed.
        without_ppa: For a new plant with a contract, the headline figures without it.
        bids: With an award, the lowest for the owners, for the bank, and for the owners under the bill.
        bids_status: For each of them found or above_ceiling, or why there is none: not_needed or out_of_reach.
        bids_terms: The loans that the bank's bid is for, and the bids at which the contract is dropped.
        lowest_bid: The owners' bid, and whether it lies above the ceiling. It is 2 ct where the market alone pays.
        choices: With valued_on, what each way to go on is worth.
        advised: With valued_on, the name, the day and the cash flow of the best choice.
        loss_from_year: With valued_on, the calendar year from which running the plant loses money, if any.
        repair_turn: For a running turbine, the extra yearly cost above which the advice turns, and to what.
        contract_lead: For a running plant, what its contract adds, also at lower and higher market prices.
        notes: The messages of the warnings that come from tax law.
    """

    figures: Mapping[str, Any] = field(repr=False)
    monthly_kwh: tuple[float, ...] | None = field(repr=False)
    fleet_energy_kwh: float | None
    fleet_npv_eur: float | None
    cash_flow: Mapping[str, list[Any]] = field(repr=False)
    parts: Mapping[str, list[Any]] = field(repr=False)
    cost_stack: tuple[Cost, ...]
    external_costs: Mapping[str, float]
    views: tuple[View, ...]
    solar_heat: Mapping[str, Any] | None
    hourly: Mapping[str, Any] | None
    notes: tuple[str, ...]
    under_bill: Mapping[str, Any] | None = None
    sources_and_uses: Mapping[str, Mapping[str, float]] | None = field(default=None, repr=False)
    yield_cases: Mapping[str, Mapping[str, Any]] | None = field(default=None, repr=False)
    stressed_dscr: Mapping[str, float | None] | None = None
    choices: tuple["Choice", ...] | None = None
    exit_year: int | None = None
    staying: Mapping[str, Any] | None = field(default=None, repr=False)
    without_ppa: Mapping[str, Any] | None = field(default=None, repr=False)
    bids: Mapping[str, float | None] | None = None
    bids_status: Mapping[str, str | None] | None = field(default=None, repr=False)
    bids_terms: Mapping[str, Any] | None = field(default=None, repr=False)
    lowest_bid: Mapping[str, Any] | None = field(default=None, repr=False)
    loss_from_year: int | None = None
    advised: Mapping[str, Any] | None = field(default=None, repr=False)
    repair_turn: Mapping[str, Any] | None = field(default=None, repr=False)
    contract_lead: Mapping[str, float] | None = field(default=None, repr=False)

    # For the reports; not part of the stable interface.
    base: BaseCase = field(repr=False, compare=False)
    rivals: tuple[Outcome, ...] = field(default=(), repr=False, compare=False)  # the choices, the best first
    afterwards: Outcome | None = field(
        default=None, repr=False, compare=False
    )  # a new plant that comes too late

    def to_dict(self) -> dict[str, Any]:
        hidden = ("figures", "parts", "base", "rivals", "afterwards", *ProjectFigures.__dataclass_fields__)
        rest = json_value({key: value for key, value in vars(self).items() if key not in hidden})
        if advised := rest["advised"]:
            advised["cash_flow"] = as_rows(advised["cash_flow"])
        return {"name": self.project.name, **self.figures, **rest, "cash_flow": as_rows(self.cash_flow)}


def appraise(
    project: Source, overrides: Mapping[str, object] | None = None, *, data: Path | str | None = None
) -> Appraisal:
    """LCOE, NPV, IRR, payback and the yearly cash flow of one project.

    Args:
        project: A project file, a mapping of its keys, or a loaded project.
        overrides: Keys to change, by their dotted names, as `--set` does.
        data: A folder of your own tables.
    """
    loaded, tables = load_project(project, overrides), tables_in(data)
    with naming(project):
        return appraisal_of(BaseCase.of(loaded, tables))


def appraisal_of(base: BaseCase, is_brief: bool = False, probes: bool = True) -> Appraisal:
    """A brief one leaves out the figures that need further runs. `probes` are the runs that find keys without effect."""
    project, ledger, found, what_if = base.project, base.ledger, _figures(base), WhatIf(base)
    heat, fleet = ledger.plants.solar_heat, None if is_brief else what_if.on_fleet_basis()
    beside = {} if is_brief else _on_other_terms(what_if)
    kinds = kinds_of_feed_in(base)
    of_running_plant, assumed = _of_running_plant(base, is_brief)
    assumed += Disclosure(notices=(*what_if.left_out, *(kinds.left_out if kinds else ())))

    def side_results(case: BaseCase) -> object:
        is_at_hand = beside and case.project is project
        return _side_results(case, beside if is_at_hand else _on_other_terms(WhatIf(case)))

    told = disclose(replace(base, disclosure=base.disclosure + assumed), probes=probes, beside=side_results)
    several = [
        Notice(
            "several_irrs",
            _(
                "{figure}: several rates make the NPV zero, and the largest is shown.",
                figure=FIGURES[name].label,
            ),
        )
        for name in RATES_OF_RETURN
        if found.get(f"{name}_status") == "multiple"
    ]
    return Appraisal(
        **vars(told) | {"warnings": (*told.warnings, *several)},
        **found,
        figures=found,
        monthly_kwh=yearly.monthly_kwh(base),
        fleet_energy_kwh=fleet.value("energy_kwh") if fleet else None,
        fleet_npv_eur=json_value(fleet.value("npv_eur")) if fleet else None,
        cash_flow=yearly.with_years(base, yearly.cash_flow(base)),
        parts=yearly.as_lists(yearly.parts(base)),
        cost_stack=_cost_stack(ledger),
        external_costs=external_costs(project, ledger, base.tables),
        views=tuple(points_of_view(project, ledger, base.tables)),
        solar_heat=_meissner(heat, project.solar_heat.fuel_unit) if heat and project.solar_heat else None,
        hourly=hourly_results(base, is_brief),
        notes=tuple(sorted({notice.message for notice in told.warnings if notice.code in TAX_CODES})),
        sources_and_uses=yearly.sources_and_uses(ledger),
        exit_year=base.exit_year,
        **beside,
        **of_running_plant,
        base=base,
    )


def _on_other_terms(what_if: WhatIf) -> dict[str, Any]:
    return {
        "under_bill": what_if.under_bill(),
        "yield_cases": what_if.yield_cases(),
        "stressed_dscr": what_if.stressed_dscr(),
        "staying": what_if.staying(),
        "without_ppa": what_if.without_ppa(),
        **what_if.bids(),
    }


def _choices(base: BaseCase) -> Ranking | None:
    if not (base.project.valued_on and base.has_revenue):
        return None
    from wattwert.project.advice.running_plant import choices_of  # loads Polars

    return choices_of(base)


def _side_results(base: BaseCase, on_other_terms: Mapping[str, Any]) -> object:
    """A key that moves one of these has an effect, even if the project as it is written stays the same."""
    rankings = (_choices(base), kinds_of_feed_in(base))
    outcomes = [outcome for ranking in rankings if ranking for outcome in ranking.outcomes.values()]
    return [outcome.value("npv_eur") for outcome in outcomes], on_other_terms


def _of_running_plant(base: BaseCase, is_brief: bool) -> tuple[dict[str, Any], Disclosure]:
    if (ranking := _choices(base)) is None:
        return {}, Disclosure()
    from wattwert.project.advice import running_plant, turning_points

    rivals, new = running_plant.rivals(ranking), ranking.outcomes.get("replace")
    best, is_turbine = rivals[0], base.project.technology == "wind"
    flow = yearly.cash_flow(best.case)
    if best.successor:
        flow = yearly.cash_flow_with_successor(best.case, best.successor, best.wait_years)
    return {
        "choices": running_plant.as_choices(ranking),
        "loss_from_year": running_plant.loss_from_year(best.base),
        "advised": {
            "name": best.alternative.name,
            "day": str(best.alternative.day),
            "cash_flow": yearly.with_years(base, flow),
        },
        "repair_turn": turning_points.repair_turn(base, best) if is_turbine and not is_brief else None,
        "contract_lead": None if is_brief else turning_points.contract_lead(ranking),
        "rivals": tuple(rivals),
        "afterwards": new if new and running_plant.comes_afterwards(new) else None,
    }, running_plant.assumed_for(ranking, is_brief)


def _figures(base: BaseCase) -> dict[str, Any]:
    found, society = {}, base.project.society
    for name in filter(FIGURES.get, base.figures):
        found[name] = json_value(base.value(name))
        if name in RATES_OF_RETURN:
            found[f"{name}_status"] = RATES_OF_RETURN[name](base.ledger).status.item()
    if society and society.past_subsidy_eur_per_kw:
        found["past_subsidy_kw"] = (society.past_subsidy_eur or 0) / society.past_subsidy_eur_per_kw
    return found


def _cost_stack(ledger: Ledger) -> tuple[Cost, ...]:
    """A residual value is set off against its purchase."""
    stack: list[Cost] = []
    for line in ledger.lines:
        eur_per_kwh = levelised_real(ledger, line.real_eur).item()
        stack.append(
            Cost(line.name, line.kind, eur_per_kwh + (0 if line.is_cash else stack.pop().eur_per_kwh))
        )
    return tuple(cost for cost in stack if cost.eur_per_kwh)


def _meissner(plant: SolarHeatPlant, fuel_unit: str | None) -> dict[str, Any]:
    columns = yearly.as_lists(meissner_years(plant))
    years = [
        {"year": at + 1} | {name: column[at] for name, column in columns.items()}
        for at in range(len(columns["saving_eur"]))
    ]
    found = {
        name: json_value(figure.formula(plant).item()) for name, figure in meissner_figures(plant).items()
    }
    return found | {"fuel_unit": fuel_unit, "years": years, "notes": [MEISSNER_NOTE]}
