"""The choices of a plant that runs already: keep it, sign a contract, retrofit it, replace it, or shut it down."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

from wattwert.flags import Notice
from wattwert.language import _
from wattwert.model.assumptions.record import Assumption
from wattwert.model.comparing import outlay_eur, years_that_pay
from wattwert.model.figures.figure import known
from wattwert.model.figures.formulas import value_by_last_year
from wattwert.model.usage import UseByShare
from wattwert.project.advice import replacement
from wattwert.project.advice.choices import Alternative, Changes, Outcome, Ranking, rank
from wattwert.project.advice.what_if import WhatIf
from wattwert.project.building.cost_items import DISMANTLING
from wattwert.project.building.disclosure import Disclosure
from wattwert.project.building.rest_of_life import last_day_of_support
from wattwert.project.building.retrofit import NEW_BATTERY, REWIRING, retrofit_terms
from wattwert.project.evaluation import BaseCase
from wattwert.project.schema import Project
from wattwert.project.schema.plant_keys import Ppa
from wattwert.project.schema.project import months_after
from wattwert.results import json_value

NO_PLAN: Changes = {
    "ppa": None,
    "decommissioned": None,
    "choices.retrofit": None,
    "choices.retrofit_on": None,
}
NAMES = ("keep", "ppa", "own_use", "own_use_with_battery", "replace", "shut_down")


@dataclass(frozen=True)
class Choice:
    """`name` is keep, ppa, own_use, own_use_with_battery, replace or shut_down."""

    name: str
    npv_eur: float  # as of valued_on
    investment_eur: float  # in the money of its day
    day: str  # on which it is best taken
    comparable_eur: float  # the NPV over the old plant's remaining life
    changes: Mapping[str, Any] = field(
        default_factory=dict
    )  # the keys that turn the project into this choice
    new_project: Mapping[str, Any] | None = None  # the plant that replaces it


def choices_of(base: BaseCase) -> Ranking:
    """Each is tried on each day that suits it. A plan that the file holds is set aside."""
    ppa, under_contract = base.project.ppa, [*_under_contract(base.project)]
    if base.project.decommissioned or base.project.choices.retrofit or under_contract:
        base = base.changed(NO_PLAN)
    stops, alternatives = _days_to_stop(base), [Alternative("keep", day=base.project.valued_on)]
    if base.project.technology in ("pv", "wind") and base.project.capacity_kw:
        alternatives += _retrofits(base)
        if base.project.choices.new_count != 0:
            alternatives += _replacements(base, stops, ppa)
    return rank(base, [*alternatives, *under_contract, *map(_shut_down, stops)], "npv_eur")


def rivals(ranking: Ranking) -> list[Outcome]:
    """The best first. A new plant that cannot come before the old one ends is no rival to the other choices."""
    return [one for one in ranking.order if not comes_afterwards(one)]


def comes_afterwards(outcome: Outcome) -> bool:
    return (
        outcome.successor is not None and known(outcome.alternative.day) >= outcome.base.project.end_of_life
    )


def loss_from_year(base: BaseCase) -> int | None:
    """The first calendar year of the rest of the life in which running costs more than it earns, on balance."""
    years = years_that_pay(base.ledger, base.income.revenue_eur)
    return None if years is None else known(base.project.valued_on).year + years


def _days(base: BaseCase, first: date) -> list[date]:
    """The first day on which a choice can be taken, and the day after the support or an agreed price ends."""
    plants = base.ledger.plants
    after_support = last_day_of_support(plants) + timedelta(1) if plants.claim else first
    if years := base.project.revenue.price_years:
        after_support = months_after(known(base.project.commissioned), 12 * years)
    return [first, after_support] if first < after_support < base.project.end_of_life else [first]


def _days_to_stop(base: BaseCase) -> list[date]:
    """Those two, and where running on loses money, the New Year and the anniversary at which to stop."""
    today, year = known(base.project.valued_on), loss_from_year(base)
    days = [*_days(base, today), months_after(today, 12 * int(value_by_last_year(base.ledger).argmax()))]
    days += [date(year, 1, 1)] if year else []
    return sorted({day for day in days if today <= day < base.project.end_of_life})


def _shut_down(day: date) -> Alternative:
    return Alternative("shut_down", {"decommissioned": day}, day)


def _signed(ppa: Ppa) -> dict[str, object]:
    return {"ppa": ppa.model_dump(exclude_unset=True, exclude_none=True)}


def _end_of(ppa: Ppa, project: Project) -> date:
    return months_after(ppa.first_day or known(project.valued_on), 12 * ppa.years)


def _under_contract(project: Project) -> Iterator[Alternative]:
    """The file's contract, after which the plant runs on or is shut down."""
    if not (ppa := project.ppa):
        return
    today = known(project.valued_on)
    changes, first = _signed(ppa), ppa.first_day or today
    yield Alternative("ppa", changes, max(first, today))
    if today < (end := _end_of(ppa, project)) < project.end_of_life:
        yield Alternative("ppa", changes | {"decommissioned": end}, max(first, today))


def _could_be_retrofitted(project: Project) -> bool:
    if not project.capacity_kw or (project.has_battery and known(project.battery).capacity_kwh):
        return False
    return replacement.is_roof(project) and replacement.could_serve_load(project)


def tariff_bars_retrofit(project: Project) -> bool:
    """A retrofit is worked out at one fixed price of power only."""
    return bool(project.hourly and project.hourly.has_tariff) and _could_be_retrofitted(project)


def _retrofits(base: BaseCase) -> Iterator[Alternative]:
    project = base.project
    if not _could_be_retrofitted(project):
        return
    kinds = {"own_use": "own_use", "own_use_with_battery": "own_use_with_battery"}
    if base.income.own_kwh.any():
        kinds = {"own_use_with_battery": "battery"}
    terms: dict[str, object] = {f"choices.{key}": value for key, value in retrofit_terms(project).items()}
    terms |= {"battery": None} if project.battery else {}  # one that is not in use
    for name, kind in kinds.items():
        for day in _days(base, known(project.valued_on)):
            yield Alternative(name, terms | {"choices.retrofit": kind, "choices.retrofit_on": day}, day)


def _replacements(base: BaseCase, stops: list[date], ppa: Ppa | None) -> Iterator[Alternative]:
    """The old plant runs until the new one starts, unless it pays to stop earlier. It may see out a contract first."""
    project = base.project
    for day in _days(
        base, months_after(known(project.valued_on), replacement.new_terms(base)["new_lead_months"])
    ):
        in_time = _shut_down(day) if day < project.end_of_life else Alternative("shut_down")
        earlier = [_shut_down(stop) for stop in stops if stop < day]
        ways = [in_time, *earlier, *(_seeing_out(base, ppa, in_time, day) if ppa else ())]
        old = rank(base, ways, "npv_eur").order[0].alternative
        for new in replacement.new_projects(base, day):
            yield Alternative("replace", old.changes, day, new)


def _seeing_out(base: BaseCase, ppa: Ppa, in_time: Alternative, day: date) -> list[Alternative]:
    """A contract that beats the market and ends by `day`. The old plant stops on that day, or when the contract ends."""
    project, signed = base.project, Alternative("ppa", _signed(ppa))
    end = _end_of(ppa, project)
    if end > day or rank(base, [Alternative("keep"), signed], "npv_eur").order[0].alternative is not signed:
        return []
    is_earlier = known(project.valued_on) < end < min(day, project.end_of_life)
    stops = [in_time, _shut_down(end)] if is_earlier else [in_time]
    return [Alternative("shut_down", {**signed.changes, **stop.changes}) for stop in stops]


def as_choices(ranking: Ranking) -> tuple[Choice, ...]:
    return tuple(_as_choice(ranking.outcomes[name]) for name in NAMES if name in ranking.outcomes)


def _as_choice(outcome: Outcome) -> Choice:
    alternative, new = outcome.alternative, outcome.successor
    is_removed = alternative.name in ("replace", "shut_down")
    paid_eur = outlay_eur(outcome.case.ledger, (DISMANTLING,) if is_removed else (REWIRING, NEW_BATTERY))
    return Choice(
        alternative.name,
        outcome.value("npv_eur", is_within_span=False),
        paid_eur + (new.value("investment_eur") if new else 0.0),
        str(alternative.day),
        outcome.value("npv_eur"),
        json_value(alternative.changes),
        json_value(alternative.successor),
    )


def assumed_for(ranking: Ranking, is_brief: bool) -> Disclosure:
    """What the choices had to assume, and which were left out."""
    base, outcomes = ranking.outcomes["keep"].base, ranking.outcomes
    told = Disclosure(notices=(*ranking.left_out, *_of_own_use(base)))
    if fitted := outcomes.get("own_use_with_battery"):
        terms = retrofit_terms(base.project)
        if "own_use" not in outcomes:
            del terms["conversion_eur"]
        of_load = tuple(
            one for one in fitted.case.disclosure.assumptions if one.key.startswith("hourly.load")
        )
        told += _typical(terms) + Disclosure(assumptions=of_load)
    if "replace" in outcomes:
        told += _typical(replacement.new_terms(base)) + _of_new_plant(
            known(outcomes["replace"].successor), is_brief
        )
    return told


def _typical(terms: Mapping[str, float]) -> Disclosure:
    source = _("A typical value; give your own")
    typical = (Assumption(f"choices.{name}", value, "default", source) for name, value in terms.items())
    return Disclosure(assumptions=tuple(typical))


def _of_own_use(base: BaseCase) -> Iterator[Notice]:
    project, use = base.project, base.ledger.plants.own_use
    if project.capacity_kw and replacement.is_roof(project) and not replacement.could_serve_load(project):
        yield Notice("choice_left_out", _("To compare own use, give choices.load_kwh."))
    if isinstance(use, UseByShare) and use.share.any() and use.from_year.any():
        message = _(
            "The plant is taken to serve the house once its support has ended, with no cost of rewiring. "
            'If it feeds in everything, give revenue.feed_in = "full".'
        )
        yield Notice("choice_left_out", message)


def _of_new_plant(new: BaseCase, is_brief: bool) -> Disclosure:
    notices, source = [], _("Of the new plant, by the law and the tables")
    if bill := None if is_brief else WhatIf(new).under_bill():
        message = _(
            "The law for a new plant from 2027 is not settled. Under the EEG 2027 bill its own result would be {bill:,.0f} € instead of {npv:,.0f} €.",
            bill=bill["npv_eur"],
            npv=new.value("npv_eur"),
        )
        notices.append(Notice("law_not_settled", message))
    figures = {name: new.value(name) for name in ("tariff_eur_per_kwh", "energy_kwh")}
    figures["running_costs_eur"] = new.ledger.costs_eur[1].item()
    modelled = (
        Assumption(f"choices.new_{name}", value, "modelled", source) for name, value in figures.items()
    )
    return Disclosure(notices=tuple(notices), assumptions=tuple(modelled))
