"""Keys that a project may hold although they cannot move its result.

Stored files may hold them, so they are not refused. A result warns of each that the user gave, and
leaves the defaults of the others out of its assumptions.
"""

from collections.abc import Iterator, Sequence
from datetime import date

from wattwert.language import _
from wattwert.project.evaluation import BaseCase
from wattwert.project.keys import written_values
from wattwert.project.probing import PROBED_KEYS, moves_nothing
from wattwert.project.schema import Project
from wattwert.project.schema.plant import SITE_KEYS, WIND_KEYS
from wattwert.project.schema.solar_heat import SolarHeat

Idle = Iterator[tuple[str, str]]
ORIENTATION = ("azimuth_deg", "tilt_deg", "layout")
COOLING = (
    "power_price_eur_per_kwh",
    "solar_chiller_cop",
    "electric_chiller_cop",
    "cooling_running_cost_share",
    "chiller",
    "chiller_eur_per_m2",
)
LAST_DAY_OF_EEG_2012 = date(2014, 7, 31)


def idle_keys(base: BaseCase, probes: bool = True) -> dict[str, str]:
    """Each such key with the reason. Without `probes`, only those that need no run to find."""
    project = base.project
    if project.solar_heat:
        return dict((*_solar_heat(project.solar_heat), *_by_date(project), *_risk(project), *_bank(project)))
    parts = (_energy, _revenue, _by_date, _costs, _fuel, _risk, _bank, _running_plant)
    idle = {key: reason for part in parts for key, reason in part(project)} | dict(_retail_price(base))
    for key, value, is_given in written_values(project):
        if probes and is_given and key in PROBED_KEYS and key not in idle and moves_nothing(base, key, value):
            idle[key] = _("no value of it changes this plant's figures")
    return idle


def _each(table: str, names: Sequence[str], reason: str) -> Idle:
    return ((f"{table}.{name}", reason) for name in names)


def _needs(key: str) -> str:
    return _("it matters only with {key}", key=key)


def _energy(project: Project) -> Idle:
    energy, hourly, is_given = project.energy, project.hourly, _("the yield is given")
    shapes_the_day = hourly is not None and hourly.generation_file is None
    takes_region = hourly is not None and not (hourly.generation_file and hourly.load_file)
    if energy.is_given:
        yield "energy.weather", is_given
        if not (
            project.gets_eeg_payment
            or project.needs_tax_law
            or energy.feed_in_cap
            or project.revenue.state_participation
        ):
            yield "energy.mounting", is_given
        if not project.gets_eeg_payment:
            yield "energy.method", is_given
        if not (shapes_the_day or energy.feed_in_cap or project.valued_on):
            yield from _each("energy", ORIENTATION, is_given)
        # The study picks a turbine by the site's wind, and the bill has its own floor for the coast.
        sets_rate = energy.method == "impres" or project.revenue.law != "current"
        sets_rate &= project.technology == "wind" and project.gets_eeg_payment
        if not (takes_region or sets_rate or project.revenue.state_participation or project.valued_on):
            yield from _each("energy", (*SITE_KEYS, "longitude"), is_given)
        if not project.uses_turbine_model:
            yield from _each("energy", WIND_KEYS, is_given)
    if energy.method == "impres":
        ignored = (*WIND_KEYS, *(() if shapes_the_day else ORIENTATION))
        if not (project.gets_eeg_payment or project.needs_tax_law):
            ignored = (*ignored, "mounting")
        if not (energy.is_given and energy.feed_in_cap):
            yield from _each("energy", (*ignored, "feed_in_cap"), _("the method impres does not use it"))
    if energy.layout == "east_west" or (energy.layout == "tracked" and not shapes_the_day):
        fixed = ("azimuth_deg", "tilt_deg") if energy.layout == "tracked" else ("azimuth_deg",)
        yield from _each("energy", fixed, _("the layout decides it"))
    if energy.postcode is not None:
        yield from _each("energy", ("latitude", "longitude"), _("the postcode decides the site"))


def _retail_price(base: BaseCase) -> Idle:
    project = base.project
    if not (
        base.income.own_kwh.any()
        or project.hourly
        or project.valued_on
        or project.revenue.given("self_consumption_share")
    ):
        yield from _each(
            "revenue", ("retail_price_eur_per_kwh", "retail_escalation"), _("no power is used on site")
        )


def _revenue(project: Project) -> Idle:
    revenue, is_eeg = project.revenue, project.gets_eeg_payment
    if not is_eeg:
        yield "revenue.law", _("the plant gets no EEG payment")
    if not is_eeg and revenue.price_eur_per_kwh is None:
        yield "revenue.price_growth", _needs("revenue.price_eur_per_kwh")
    if revenue.law == "current":
        yield "revenue.bill_from", _needs('law = "eeg2027_bill"')
    if project.technology == "pv":
        yield "revenue.site_quality_percent", _needs('technology = "wind"')
    if revenue.price_years is not None and revenue.price_years >= project.lifetime_years:
        yield "revenue.later_price_eur_per_kwh", _("the plant's life ends before")
    if project.hourly and project.hourly.feed_in_paid != "always":
        yield from _each(
            "revenue", ("negative_prices", "smart_meter_year"), _("the price series decides instead")
        )


def _by_date(project: Project) -> Idle:
    day, other_date = project.law_day, _("it does not apply to a plant of this date")
    if day is None:
        return
    has_own_yield = project.energy.is_given or project.solar_heat
    if has_own_yield and not (
        project.gets_eeg_payment
        or project.needs_tax_law
        or project.tax
        or project.valued_on
        or project.revenue.state_participation
    ):
        yield "commissioned", _("the plant gets no EEG payment")
    if day > LAST_DAY_OF_EEG_2012:
        yield from _each(
            "revenue", ("direct_sale_above_kw", "pv_direct_sale_year", "wind_direct_sale_year"), other_date
        )
    if not date(2009, 1, 1) <= day <= LAST_DAY_OF_EEG_2012:
        yield "revenue.sdl_bonus", other_date
    if project.revenue.law == "current" and project.revenue.award_eur_per_kwh is None:
        if day.year < 2016:
            yield "revenue.negative_prices", other_date
        if day.year < 2015:
            yield from _each("revenue", ("pv_award_lag_months", "wind_award_lag_months"), other_date)
    if project.revenue.law == "current" and day.year < 2025:
        yield "revenue.smart_meter_year", other_date


def _costs(project: Project) -> Idle:
    costs = project.costs
    has_short_keys = (
        costs.given("fixed_opex_eur_per_kw", "fixed_opex_eur", "fixed_opex_share")
        or costs.variable_opex_eur_per_kwh
        or costs.marketing_eur_per_kwh
    )
    if not has_short_keys:
        yield "costs.opex_escalation", _needs("costs.fixed_opex_eur_per_kw")
    if not (has_short_keys or costs.running):
        yield "costs.opex_factor", _needs("costs.fixed_opex_eur_per_kw")
    for index, item in enumerate(costs.investment):
        if item.life_years is None:
            yield from _each(
                f"costs.investment.{index}", ("escalation", "residual_value"), _needs("life_years")
            )
        elif project.lifetime_years % item.life_years == 0:
            yield f"costs.investment.{index}.residual_value", _("its life ends with the plant's")
    for index, cost in enumerate(costs.running):
        if cost.revenue_share is not None and cost.minimum_eur is None:
            yield f"costs.running.{index}.escalation", _needs("minimum_eur")
        if cost.first_year > project.lifetime_years:
            yield f"costs.running.{index}.first_year", _("the plant's life ends before")
    if project.battery and project.battery.life_years >= project.lifetime_years:
        yield "battery.replacement_share", _("the plant's life ends before")
    is_roof = project.technology == "pv" and project.energy.mounting in ("building", "plug_in")
    if project.tax and (project.tax.owner == "flat" or not is_roof):
        yield "tax.units", _("it matters only for PV on a building under German tax law")
    if project.society and project.society.accident_probability is None:
        yield "society.accident_cover_eur", _needs("society.accident_probability")


def _fuel(project: Project) -> Idle:
    for table, fuel in (("fuel", project.fuel), ("heat", project.heat)):
        if fuel and not fuel.co2_kg_per_kwh:
            yield from _each(
                table, ("co2_price_eur_per_t", "co2_escalation"), _needs(f"{table}.co2_kg_per_kwh")
            )
        elif fuel and not fuel.co2_price_eur_per_t:
            yield from _each(
                table, ("co2_kg_per_kwh", "co2_escalation"), _needs(f"{table}.co2_price_eur_per_t")
            )


def _risk(project: Project) -> Idle:
    if not project.loan:
        yield "risk.least_dscr", _needs("[[loan]]")


def _bank(project: Project) -> Idle:
    if not project.loan:
        yield "finance.cost_of_equity", _needs("[[loan]]")
    if not any(loan.dscr for loan in project.loan):
        yield from _each("bank", ("size_after_tax", "sizing_case"), _needs("loan.dscr"))
    if not project.revenue.site_quality_review:
        yield "revenue.review_interest", _needs("revenue.site_quality_review")
    for index, loan in enumerate(project.loan):
        if loan.fixed_years and loan.fixed_years >= loan.term_years:
            yield f"loan.{index}.later_rate", _("the loan is repaid before")


def _running_plant(project: Project) -> Idle:
    if project.valued_on is None:
        return
    for key, _value, _is_given in written_values(project):
        if key.split(".")[0] in ("loan", "bank", "tax") or key == "finance.cost_of_equity":
            yield key, _("a running plant is valued before debt and tax")
    yield from _each("costs", ("grant_eur", "grant_share"), _("it lies in the past"))
    costs = project.costs
    items = (*costs.investment, *costs.running, *costs.one_off)
    if costs.fixed_opex_share is None and all(item.share is None for item in items):
        yield from _each("costs", ("capex_eur", "capex_eur_per_kw"), _("it lies in the past"))


def _solar_heat(plant: SolarHeat) -> Idle:
    other_owner = _("it does not apply to this kind of owner")
    if plant.owner == "commercial":
        yield "solar_heat.vat", other_owner
    if plant.owner == "private":
        yield from _each("solar_heat", ("tax_relief_share", "depreciation_years"), other_owner)
    elif not plant.tax_relief_share:
        yield "solar_heat.depreciation_years", _needs("solar_heat.tax_relief_share")
    if not plant.cooling_share:
        yield from _each("solar_heat", COOLING, _needs("solar_heat.cooling_share"))
    elif plant.chiller == "existing":
        yield "solar_heat.chiller_eur_per_m2", _needs('chiller = "new"')
    if plant.loan_interest is None:
        yield "solar_heat.loan_form", _needs("solar_heat.loan_interest")
