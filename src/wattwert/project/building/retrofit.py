"""`choices.retrofit`: a running roof is rewired for own use, or gets a battery."""

from dataclasses import replace
from datetime import date

from wattwert.arrays import Floats, for_all
from wattwert.errors import InputError
from wattwert.language import _
from wattwert.model.costs import CostItems, Purchase, SinglePayment
from wattwert.model.figures.figure import known
from wattwert.model.plants import Plants
from wattwert.model.usage import Retrofitted, UseByLoad
from wattwert.project.building.rest_of_life import last_day_of_support
from wattwert.project.cases import Cases, years_between
from wattwert.project.schema import Project
from wattwert.project.schema.hourly_keys import BATTERY_KW_PER_KWH, Battery, Hourly

HOUSE_KW, HOUSE_LOAD_KWH = 30, 4000.0
BATTERY_KWH_PER_KW, BATTERY_KWH_PER_KWH_OF_LOAD = 1.0, 1.5e-3
LEAST_CONVERSION_EUR, CONVERSION_EUR_PER_KW = 800.0, 25.0
REWIRING, NEW_BATTERY = _("Rewiring for own use"), _("New battery")
USUAL_BATTERY = Battery.model_construct()


def load_kwh(project: Project) -> float | None:
    """The load that [choices] gives, or a house's under a small roof. None where [hourly] gives it."""
    typical_kwh = HOUSE_LOAD_KWH if known(project.capacity_kw) <= HOUSE_KW else None
    return None if project.hourly else project.choices.load_kwh or typical_kwh


def retrofit_terms(project: Project) -> dict[str, float]:
    """The keys of [choices] for a retrofit, with their defaults filled in."""
    capacity_kw, own_load_kwh = known(project.capacity_kw), load_kwh(project)
    whole_load_kwh = own_load_kwh or (project.hourly and project.hourly.load_kwh) or HOUSE_LOAD_KWH
    typical = {
        "conversion_eur": max(LEAST_CONVERSION_EUR, CONVERSION_EUR_PER_KW * capacity_kw),
        "battery_kwh": min(capacity_kw * BATTERY_KWH_PER_KW, whole_load_kwh * BATTERY_KWH_PER_KWH_OF_LOAD),
    }
    given = project.choices.model_dump(include=set(typical), exclude_none=True)
    return typical | given | ({"load_kwh": own_load_kwh} if own_load_kwh else {})


def with_its_load(cases: Cases) -> tuple[Cases, Hourly]:
    """The cases and the table [hourly], with the load of [choices] in them."""
    hourly, given_kwh = cases.project.hourly, load_kwh(cases.project)
    if given_kwh:
        cases = replace(cases, numbers={**cases.numbers, "hourly.load_kwh": _term(cases, "load_kwh")})
    elif hourly is None:
        raise InputError(_("To compare own use, give choices.load_kwh."), "choices.load_kwh")
    return cases, hourly or Hourly.model_validate({"load_kwh": given_kwh})


def _term(cases: Cases, name: str) -> Floats:
    return cases.or_else(f"choices.{name}", retrofit_terms(cases.project)[name])


def with_retrofit_costs(items: CostItems, cases: Cases) -> CostItems:
    """They are paid at the nearest end of a year. A battery has no residual value unless it was bought again."""
    project, choices = cases.project, cases.project.choices
    today = known(project.valued_on)
    left_years = project.lifetime_years - years_between(known(project.commissioned), today)
    year = min(round(years_between(today, choices.retrofit_on or today)), max(int(left_years - 0.5), 0))
    if choices.converts:
        rewiring = SinglePayment(
            name=REWIRING, kind="one_off", eur=_term(cases, "conversion_eur"), year=for_all(year)
        )
        items = replace(items, single=(*items.single, rewiring))
    if choices.retrofit != "own_use":
        battery = Purchase(
            name=NEW_BATTERY,
            eur=cases["choices.battery_eur_per_kwh"] * _term(cases, "battery_kwh"),
            life_years=for_all(USUAL_BATTERY.life_years),
            age_years=-year or None,
            has_residual_value=left_years - year > USUAL_BATTERY.life_years,
        )
        items = replace(items, battery=battery)
    return items


def retrofitted(plants: Plants, cases: Cases, by_load: UseByLoad, moment: Floats) -> Plants:
    """`by_load` is the plant with the load on site, and without a battery."""
    choices, as_built, fitted = cases.project.choices, plants.own_use, by_load
    assert not isinstance(as_built, Retrofitted)
    if choices.converts and plants.claim and choices.retrofit_on not in (None, cases.project.valued_on):
        _refuse_within_term(plants, known(choices.retrofit_on))
    if choices.retrofit != "own_use":
        battery_kwh = _term(cases, "battery_kwh")
        fitted = replace(
            by_load,
            battery_kwh=battery_kwh,
            battery_kw=battery_kwh * BATTERY_KW_PER_KWH,
            battery_efficiency=for_all(USUAL_BATTERY.efficiency),
        )
    unfitted = as_built if choices.converts else by_load
    return replace(plants, own_use=Retrofitted(as_built, unfitted, fitted, moment))


def _refuse_within_term(plants: Plants, day: date) -> None:
    """The tariff and the bonus follow the kind of feed-in, and the model has one kind for the whole term."""
    last_day = last_day_of_support(plants)
    if day <= last_day:
        message = _(
            "choices.retrofit_on: give valued_on, or a day after the support ends on {day}.", day=last_day
        )
        raise InputError(message, "choices.retrofit_on")
