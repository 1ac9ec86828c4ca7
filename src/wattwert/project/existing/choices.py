"""Keep a running plant as it is, convert it to own use, replace it, or shut it down.

Each choice is a project of its own. It is tried now and on the day after the support ends, and the better counts.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from wattwert.errors import InputError
from wattwert.finance import present_value
from wattwert.flags import Notice
from wattwert.language import _
from wattwert.model.figures.figure import known
from wattwert.model.figures.formulas import dismantling_eur, nominal_present_value, running_net_eur
from wattwert.model.ledger import ledger_of
from wattwert.model.money import grown
from wattwert.model.timeline import by_calendar_year
from wattwert.project.building.disclosure import Disclosure
from wattwert.project.evaluation import BaseCase
from wattwert.project.existing import assumed
from wattwert.project.existing.replacement import new_project
from wattwert.project.reading import load_project
from wattwert.project.schema import Project

HOUSE_KW, HOUSE_LOAD_KWH = 30, 4000.0
LARGEST_UNSTATED_ROOF_KW = 100  # above that, a plant without a mounting is not taken to have a load on site
BATTERY_KWH_PER_KW, BATTERY_KWH_PER_KWH_OF_LOAD = 1.0, 1.5e-3
LEAST_CONVERSION_EUR, CONVERSION_EUR_PER_KW = 800.0, 25.0
DAYS_A_YEAR = 365.25


@dataclass(frozen=True)
class Choice:
    """`name` is keep, own_use, own_use_with_battery, replace or shut_down."""

    name: str
    npv_eur: float  # as of valued_on
    investment_eur: float  # in the money of its day
    day: str  # on which it is best taken
    comparable_eur: float  # the NPV over the old plant's remaining life


class _Gain(NamedTuple):
    """What a choice adds to keeping the plant."""

    name: str
    eur: float
    investment_eur: float
    assumed: Disclosure
    later_eur: float = 0.0  # the part that is still to be had after any other choice


def choices_of(base: BaseCase) -> tuple[tuple[Choice, ...], Disclosure]:
    """The choices that are open to a plant with revenue, and what was assumed for them."""
    today, keep_eur = known(base.project.valued_on), base.value("npv_eur")
    best, told = {"keep": Choice("keep", keep_eur, 0.0, str(today), keep_eur)}, Disclosure()
    for day in _days(base):
        years = (day - today).days / DAYS_A_YEAR
        discount = grown(base.ledger.plants.money.nominal_rate, -years).item()
        try:
            for gain in _gains(_as_of(base, day, years)):
                told += gain.assumed if day == today else _unless_told(gain.assumed, told)
                npv_eur = keep_eur + gain.eur * discount
                choice = Choice(
                    gain.name, npv_eur, gain.investment_eur, str(day), npv_eur - gain.later_eur * discount
                )
                best[gain.name] = max(best.get(gain.name, choice), choice, key=lambda one: one.comparable_eur)
        except InputError as error:
            cause = (
                _("The tables of law have no rate for a new plant on that day.")
                if error.key == "commissioned"
                else error.message
            )
            message = _("A choice for {day:%Y-%m-%d} was left out. {cause}", day=day, cause=cause)
            told += Disclosure(notices=(Notice("choice_left_out", message),))
    cost_eur = dismantling_eur(base.ledger)[0].item()
    return (*best.values(), Choice("shut_down", 0.0 - cost_eur, cost_eur, str(today), 0.0 - cost_eur)), told


def _unless_told(found: Disclosure, told: Disclosure) -> Disclosure:
    codes = {one.code for one in told.notices}
    return Disclosure(notices=tuple(one for one in found.notices if one.code not in codes))


def loss_from_year(base: BaseCase) -> int | None:
    """The first calendar year of the rest of the life in which running costs more than it earns, on balance."""
    ledger, timeline = base.ledger, base.ledger.plants.timeline
    costs_eur = timeline.split((ledger.revenue_eur - running_net_eur(ledger))[1:], first_year=1)
    discount = grown(ledger.plants.money.nominal_rate, -timeline.operating_year)
    so_far = np.append(0, by_calendar_year((base.income.revenue_eur - costs_eur) * discount).cumsum())
    first_day = known(base.project.valued_on)
    return None if so_far[-1] >= so_far.max() else first_day.year + int(so_far.argmax())


def _days(base: BaseCase) -> list[date]:
    today, plants = known(base.project.valued_on), base.ledger.plants
    if plants.claim is None or plants.claim.term_end[0] > plants.timeline.stop[0] - 1:
        return [today]
    return sorted({today, max(today, plants.claim.last_day[0].item() + timedelta(1))})


def _as_of(base: BaseCase, day: date, years: float) -> BaseCase:
    """The same plant on a later day, with the file's prices and a given yield brought forward to it."""
    if not years:
        return base
    project, index = base.project, (1 + base.project.finance.inflation) ** years
    changes: dict[str, object] = {
        "valued_on": day,
        "costs.opex_factor": project.costs.opex_factor * index,
        "choices.conversion_eur": _conversion_eur(project) * index,
        "choices.battery_eur_per_kwh": project.choices.battery_eur_per_kwh * index,
    }
    for key in project.costs.given("dismantling_eur", "dismantling_eur_per_kw"):
        changes[f"costs.{key}"] = getattr(project.costs, key) * index
    for at, item in enumerate(project.costs.running):
        if item.revenue_share:  # it is no price, so it must not rise with the factor above
            changes[f"costs.running.{at}.revenue_share"] = item.revenue_share / index
    if project.energy.is_given:
        changes["energy.yield_factor"] = (
            project.energy.yield_factor * (1 - (project.energy.degradation or 0)) ** years
        )
    if price := project.revenue.retail_price_eur_per_kwh:
        changes["revenue.retail_price_eur_per_kwh"] = (
            price * index * (1 + project.revenue.retail_escalation) ** years
        )
    return base.changed(changes)


def _gains(base: BaseCase) -> Iterator[_Gain]:
    project, keep_eur, load_kwh = base.project, base.value("npv_eur"), _load_kwh(base.project)
    if project.technology not in ("pv", "wind") or project.capacity_kw is None:
        return
    if load_kwh and not project.battery:
        converted, gain_eur, cost_eur = base.changed(_for_own_use(project, load_kwh)), 0.0, 0.0
        if not base.income.own_kwh.any():
            cost_eur = _conversion_eur(project) * project.count
            gain_eur = converted.value("npv_eur") - cost_eur - keep_eur
            yield _Gain(
                "own_use", gain_eur, cost_eur, assumed.typical(conversion_eur=_conversion_eur(project))
            )
        battery_gain_eur, battery_eur = _battery(converted, _battery_kwh(project, load_kwh))
        yield _Gain(
            "own_use_with_battery",
            gain_eur + battery_gain_eur,
            cost_eur + battery_eur,
            assumed.of_own_use(converted, load_kwh, _battery_kwh(project, load_kwh)),
        )
    hours = base.ledger.plants.generation.annual_kwh.item() / project.capacity_kw
    new = BaseCase.of(load_project(new_project(project, base.tables, hours, load_kwh)), base.tables)
    removal_eur = dismantling_eur(base.ledger)[0].item()
    gain_eur, cost_eur = (
        new.value("npv_eur") - removal_eur - keep_eur,
        new.value("investment_eur") + removal_eur,
    )
    yield _Gain(
        "replace",
        gain_eur,
        cost_eur,
        assumed.of_new_plant(base, new, _is_roof(project) and not load_kwh),
        _after_the_old_life_eur(base, new),
    )


def _after_the_old_life_eur(old: BaseCase, new: BaseCase) -> float:
    """Who keeps the old plant can still build the new one afterwards. So its gain is spread over its life as a real annuity."""
    timeline, rate = old.ledger.plants.timeline, new.value("real_rate")
    left, whole = float(timeline.stop[0] - timeline.start[0]), new.project.lifetime_years
    share = present_value(1.0, rate, min(left, whole)) / present_value(1.0, rate, whole)
    return max(new.value("npv_eur"), 0) * (1 - share)


def _is_roof(project: Project) -> bool:
    mounting, is_small = project.energy.mounting, (project.capacity_kw or np.inf) <= LARGEST_UNSTATED_ROOF_KW
    return project.technology == "pv" and (mounting == "building" or (mounting is None and is_small))


def _load_kwh(project: Project) -> float | None:
    if not (_is_roof(project) and project.capacity_kw):
        return None
    typical = HOUSE_LOAD_KWH if project.capacity_kw <= HOUSE_KW else None
    return project.choices.load_kwh or (project.hourly.load_kwh if project.hourly else None) or typical


def _conversion_eur(project: Project) -> float:
    given = project.choices.conversion_eur
    return (
        max(LEAST_CONVERSION_EUR, CONVERSION_EUR_PER_KW * (project.capacity_kw or 0))
        if given is None
        else given
    )


def _battery_kwh(project: Project, load_kwh: float) -> float:
    typical = min(known(project.capacity_kw) * BATTERY_KWH_PER_KW, load_kwh * BATTERY_KWH_PER_KWH_OF_LOAD)
    return project.choices.battery_kwh or typical


def _for_own_use(project: Project, load_kwh: float) -> dict[str, object]:
    changes: dict[str, object] = {"hourly.load_kwh": load_kwh, "revenue.self_consumption_share": None}
    if cap := project.energy.feed_in_cap:
        changes |= {"energy.feed_in_cap": None, "hourly.feed_in_cap": cap}
    return changes | ({"revenue.feed_in": "partial"} if project.gets_eeg_payment else {})


def _battery(without: BaseCase, capacity_kwh: float) -> tuple[float, float]:
    """What a new battery adds to the NPV, and its price. It is worth nothing once the plant is shut down."""
    price = without.project.choices.battery_eur_per_kwh
    fitted = without.changed({"battery.capacity_kwh": capacity_kwh, "battery.capex_eur_per_kwh": price})
    plants = fitted.ledger.plants
    costs = replace(
        plants.costs, battery=replace(known(plants.costs.battery), age_years=None, has_residual_value=False)
    )
    ledger = ledger_of(replace(plants, costs=costs), fitted.income.yearly())
    npv_eur = nominal_present_value(ledger, ledger.net_eur).item()
    return npv_eur - without.value("npv_eur"), ledger.investment_eur.item()
