"""The rules that span the sections of a project file. Each yields the key at fault, and the cause and fix."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from wattwert.language import _
from wattwert.model.settings import SETTINGS
from wattwert.project.schema.declaring import needs_too
from wattwert.project.schema.hourly_keys import GIVE_LOAD, LOAD_KEYS
from wattwert.project.schema.method_keys import PAYMENT_SETTINGS, SETTING_OF_KEY, YIELD_SETTINGS
from wattwert.project.schema.plant_keys import PV_KEYS, SITE_KEYS, WIND_KEYS
from wattwert.project.schema.tariff_keys import TariffKeys
from wattwert.units import HOURS_OF_LEAP_YEAR

if TYPE_CHECKING:
    from wattwert.project.schema.project import Project

Faults = Iterator[tuple[str, str]]
EEG_KEYS = (
    "feed_in",
    "award_eur_per_kwh",
    "award_number",
    "site_quality_percent",
    "tariff_eur_per_kwh",
    "eeg_commissioned",
    "eeg_capacity_kw",
)
LARGEST_TURBINE_KW = 20_000
NEEDS_LOAD = _('It needs an [hourly] table with the load, or control = "prices".')
NEEDS_SIZED_PV = _("It needs PV with capacity_kw.")
NEEDS_RETAIL_PRICE = _("It is missing. Power used on site needs a value.")
NEEDS_EEG = _("It needs the EEG payment: give commissioned and no price.")


def faults(project: "Project") -> Faults:
    yield from _solar_heat(project) if project.solar_heat else _plant(project)
    yield from _method_settings(project)
    yield from _revenue(project)
    yield from _contracts(project)
    yield from _costs_and_tax(project)
    yield from _dispatch(project) if project.is_dispatched else _hourly(project)
    yield from _battery_price(project)
    yield from _car(project)
    yield from _bank(project)
    yield from _running_plant(project)
    yield from _plan(project)
    yield from _registered_plant(project)


def _plant(project: "Project") -> Faults:
    energy, technology, capacity_kw = project.energy, project.technology, project.capacity_kw
    foreign = {"pv": WIND_KEYS, "wind": PV_KEYS}.get(technology, (*SITE_KEYS, *PV_KEYS, *WIND_KEYS))
    for key in energy.given(*foreign):
        yield f"energy.{key}", _not_for(technology)
    if not (energy.is_given or energy.has_site):
        yield (
            "energy.full_load_hours",
            _("Give full_load_hours or annual_kwh, or for PV and wind a postcode."),
        )
    if energy.annual_kwh == 0 and not project.is_run_by_prices:
        yield (
            "energy.annual_kwh",
            _("It must be greater than 0, unless the project is a battery that trades."),
        )
    if capacity_kw is None and _needs_size(project):
        yield "capacity_kw", _("It is missing. Give the size in kW.")
    if energy.annual_kwh and capacity_kw and energy.annual_kwh > HOURS_OF_LEAP_YEAR * capacity_kw:
        yield (
            "energy.annual_kwh",
            _("It is more than capacity_kw can make in a year. Check the units of both."),
        )
    if technology == "wind" and energy.has_site and (capacity_kw or 0) > LARGEST_TURBINE_KW:
        yield (
            "capacity_kw",
            _("No turbine is that large. Give one turbine's size, and their number as count."),
        )
    if project.fuel and technology not in ("fuel", "other"):
        yield "fuel", _("A {technology} plant burns none.", technology=technology)
    if technology == "fuel" and not project.fuel:
        yield "fuel", _("A fuel-burning plant needs a [fuel] table.")


def _not_for(technology: str) -> str:
    return _("It does not apply to technology {technology}.", technology=technology)


def contradicts(other: str) -> str:
    return _("It contradicts {other}. Keep one of them.", other=other)


def _needs_size(project: "Project") -> bool:
    costs = project.costs
    return bool(
        project.energy.annual_kwh is None
        or project.gets_eeg_payment
        or costs.given("capex_eur_per_kw", "fixed_opex_eur_per_kw", "dismantling_eur_per_kw")
        or any(item.eur_per_kw is not None for item in (*costs.investment, *costs.running, *costs.one_off))
        or (project.system and project.system.capacity_credit is not None)
    )


def _solar_heat(project: "Project") -> Faults:
    if project.technology != "solar_thermal":
        yield "solar_heat", _('It needs technology = "solar_thermal".')
    for name in ("energy", "costs", "revenue", "fuel", "heat", "tax", "system"):
        if name in project.model_fields_set:
            yield (
                name,
                _(
                    "It contradicts [solar_heat], which holds the plant's yield, costs, savings and tax relief."
                ),
            )


def _method_settings(project: "Project") -> Faults:
    energy, technology = project.energy, project.technology
    of_yield, of_payment = YIELD_SETTINGS.get(technology, ()), PAYMENT_SETTINGS.get(technology, ())
    given = project.method_settings
    for key, name in SETTING_OF_KEY.items():
        if name not in given:
            continue
        if name not in (*of_yield, *of_payment):
            yield key, _not_for(technology)
        elif name not in SETTINGS[energy.method].model_fields:
            yield key, _("The method {method} has no such setting.", method=energy.method)
        elif name in of_payment and not project.gets_eeg_payment:
            yield key, NEEDS_EEG
        elif name in of_yield and energy.is_given:
            yield key, _("It is part of the yield model, and the yield is given. Remove one of them.")
        elif name in ("pv_ageing", "wind_ageing", "wind_old_ageing") and energy.degradation is not None:
            yield key, contradicts("energy.degradation")


def _revenue(project: "Project") -> Faults:
    revenue, gets_eeg_payment = project.revenue, project.gets_eeg_payment
    for key in () if gets_eeg_payment else revenue.given(*EEG_KEYS):
        if not (key == "feed_in" and project.hourly):
            yield f"revenue.{key}", NEEDS_EEG
    if revenue.price_growth and revenue.price_eur_per_kwh is None and not gets_eeg_payment:
        yield (
            "revenue.price_eur_per_kwh",
            needs_too("price_growth", "price_eur_per_kwh"),
        )
    if project.heat and revenue.price_eur_per_kwh is not None:
        yield "heat", contradicts("revenue.price_eur_per_kwh")
    if revenue.feed_in == "full" and revenue.self_consumption_share:
        yield (
            "revenue.self_consumption_share",
            contradicts('feed_in = "full"'),
        )
    uses_own_power = (revenue.self_consumption_share or project.has_load) and not project.has_dynamic_tariff
    if uses_own_power and revenue.retail_price_eur_per_kwh is None and not gets_eeg_payment:
        yield "revenue.retail_price_eur_per_kwh", NEEDS_RETAIL_PRICE


def _contracts(project: "Project") -> Faults:
    ppa, year, allowed = project.ppa, project.revenue.exit_year, project.exit_years
    if isinstance(year, int) and allowed and year not in allowed:
        yield (
            "revenue.exit_year",
            _(
                "An exit takes effect on 1 January, and notice is due within ten calendar years after commissioning. "
                "Give a year from {first} to {last}.",
                first=allowed[0],
                last=allowed[-1],
            ),
        )
    if ppa is None:
        return
    if not (project.gets_eeg_payment and (built := project.commissioned)):
        yield (
            "ppa",
            _("It needs PV or wind with commissioned and no price, so that the market pays afterwards."),
        )
        return
    if project.hourly and project.hourly.feed_in_paid != "always":
        yield "ppa", contradicts("hourly.feed_in_paid")
    if (day := ppa.first_day) and not built <= day < project.end_of_life:
        yield "ppa.first_day", _("It must lie between commissioned and the end of the plant's life.")


def _costs_and_tax(project: "Project") -> Faults:
    costs, life = project.costs, project.lifetime_years
    if not (
        costs.given("capex_eur_per_kw", "capex_eur")
        or costs.investment
        or project.solar_heat
        or project.valued_on
    ):
        yield "costs.capex_eur_per_kw", _("Give capex_eur_per_kw, capex_eur or [[costs.investment]] items.")
    if project.needs_tax_law and not project.commissioned:
        yield (
            "commissioned",
            _("It is missing. Tax, VAT and the payment to the municipality go by this date."),
        )
    if project.needs_tax_law and project.technology == "pv" and project.energy.mounting is None:
        yield (
            "energy.mounting",
            _("It is missing. Tax, VAT and the payment to the municipality differ for building and ground."),
        )
    if costs.price_year and not project.price_year:
        yield "price_year", _("Give the year to convert costs.price_year to.")
    if project.society and project.society.external and not project.price_year:
        yield "price_year", _("Give the year to convert the external costs to.")
    has_revenue = project.heat or _has_price(project)
    for at, cost in enumerate(costs.running):
        if cost.revenue_share is not None and not has_revenue:
            yield (
                f"costs.running.{at}.revenue_share",
                _("It needs revenue. Give a price or a commissioning date."),
            )
    years = {f"costs.one_off.{at}.year": item.year for at, item in enumerate(costs.one_off)}
    years |= {f"loan.{at}.term_years": loan.term_years for at, loan in enumerate(project.loan)}
    for key, year in years.items():
        if year > life:
            yield key, _("It is after the plant's life of {years} years.", years=life)


def _has_price(project: "Project") -> bool:
    at_market = project.is_dispatched and project.hourly and project.hourly.feed_in_paid == "market"
    return bool(project.gets_eeg_payment or project.revenue.price_eur_per_kwh is not None or at_market)


def _battery_price(project: "Project") -> Faults:
    if (battery := project.battery) and battery.price_included:
        price_eur = battery.capex_eur or battery.capacity_kwh * (battery.capex_eur_per_kwh or 0)
        if project.costs.capex_eur is None:
            yield (
                "battery.price_included",
                needs_too("price_included", "costs.capex_eur"),
            )
        elif price_eur > project.costs.capex_eur * (project.count if project.is_run_by_prices else 1):
            yield (
                "costs.capex_eur",
                _("The total price is below the battery's {price:,.0f} €. Check both.", price=price_eur),
            )


def _dispatch(project: "Project") -> Faults:
    """A plant without a load, which has a [connection], a battery that trades, or a farm's hourly files."""
    hourly = project.hourly
    table = "battery" if project.is_run_by_prices else "connection" if project.connection else "hourly"
    if project.battery and not project.is_run_by_prices:
        yield "battery", NEEDS_LOAD
    if project.technology not in ("pv", "wind", "other") or project.heat or project.fuel:
        yield table, _("It needs a plant that makes power from sun or wind.")
    if not _has_price(project):
        yield (
            "revenue.price_eur_per_kwh",
            _('Give a price, commissioned for the EEG payment, or hourly.feed_in_paid = "market".'),
        )
    if project.revenue.self_consumption_share or project.choices.retrofit:
        yield (
            table,
            _("It cannot go with a share of own use. Give the load in [hourly], or remove one of them."),
        )
    if project.energy.feed_in_cap:
        yield "energy.feed_in_cap", _("Give connection.export_kw instead.")
    if hourly is None:
        return
    for key in hourly.given(*LOAD_KEYS):
        instead = _("Give connection.export_kw instead.") if key == "feed_in_cap" else GIVE_LOAD
        yield f"hourly.{key}", instead
    for key in TariffKeys.model_fields:
        if getattr(hourly, key) not in (None, (), "fixed"):
            yield f"hourly.{key}", GIVE_LOAD
    if hourly.price_file is None:
        yield (
            "hourly.price_file",
            _("Give the prices of the generation's year, or remove [hourly] for typical days."),
        )
    if hourly.generation_file is None and project.technology == "wind":
        yield "hourly.generation_file", _("Give the wind farm's output in the year of the prices.")


def _hourly(project: "Project") -> Faults:
    revenue = project.revenue
    if project.hourly is None:
        if project.battery:
            yield "battery", NEEDS_LOAD
        return
    if not project.has_load:
        yield "hourly.load_kwh", GIVE_LOAD
    if project.hourly.has_tariff and project.choices.retrofit:
        yield "choices.retrofit", _("It needs a fixed tariff without time bands or a demand charge.")
    if project.technology != "pv" or not project.capacity_kw:
        yield "hourly", NEEDS_SIZED_PV
    if revenue.self_consumption_share is not None:
        yield "revenue.self_consumption_share", _("It contradicts [hourly], which computes it.")
    if project.energy.feed_in_cap:
        yield "energy.feed_in_cap", _("With [hourly], give it there.")
    if revenue.price_eur_per_kwh is None and not project.gets_eeg_payment:
        yield (
            "revenue.price_eur_per_kwh",
            _("[hourly] needs a price for what is fed in, or commissioned for the EEG payment."),
        )


def _car(project: "Project") -> Faults:
    if project.car and not (project.has_load or project.choices.load_kwh):
        yield (
            "car",
            _(
                "It needs the load of the house. Give hourly.load_kwh, or for a running roof choices.load_kwh."
            ),
        )


def _bank(project: "Project") -> Faults:
    bank, revenue, is_farm = project.bank, project.revenue, project.technology in ("pv", "wind")
    if bank.model_dump(exclude_defaults=True) and not project.loan:
        yield "bank", _("It needs a [[loan]].")
    if bank.dismantling_reserve_years and not project.costs.given(
        "dismantling_eur", "dismantling_eur_per_kw"
    ):
        yield (
            "bank.dismantling_reserve_years",
            _("It needs costs.dismantling_eur or costs.dismantling_eur_per_kw."),
        )
    if bank.size_after_tax and not project.tax:
        yield "bank.size_after_tax", _("It needs a [tax] table.")
    if bank.sizing_case != "P50" and project.solar_heat:
        yield "bank.sizing_case", _not_for(project.technology)
    if project.tax and project.tax.seat_trade_tax_multiplier is not None and not is_farm:
        yield "tax.seat_trade_tax_multiplier", _not_for(project.technology)
    if revenue.state_participation and not (
        project.energy.has_site and project.commissioned and project.capacity_kw
    ):
        yield "revenue.state_participation", _("It needs the site, capacity_kw and commissioned.")
    if revenue.state_participation and project.technology == "pv" and project.energy.mounting is None:
        yield "energy.mounting", _("It is missing. The participation acts bind only open fields.")


def _running_plant(project: "Project") -> Faults:
    day, built = project.valued_on, project.commissioned
    if day is None:
        if project.choices.model_dump(exclude_defaults=True):
            yield "choices", _("It needs valued_on.")
    elif project.solar_heat:
        yield "valued_on", _not_for(project.technology)
    elif built is None:
        yield "commissioned", _("It is missing. With valued_on, it says how old the plant is.")
    elif day < built:
        yield "valued_on", _("It lies before commissioned. Remove it to appraise a new plant.")
    elif day >= project.end_of_life:
        yield (
            "lifetime_years",
            _(
                "That life is over by valued_on. Give the whole life from commissioning, such as {years}.",
                years=day.year - built.year + 10,
            ),
        )


def _plan(project: "Project") -> Faults:
    """What a running plant is to do."""
    today, built, choices = project.valued_on, project.commissioned, project.choices
    if today is None or built is None:
        return
    for key, day in {
        "decommissioned": project.decommissioned,
        "choices.retrofit_on": choices.retrofit_on,
    }.items():
        if day and not today <= day <= project.end_of_life:
            yield key, _("It must lie between valued_on and the end of the plant's life.")
    if choices.retrofit_on and not choices.retrofit:
        yield "choices.retrofit", needs_too("retrofit_on", "retrofit")
    if not choices.retrofit:
        return
    if project.technology != "pv" or not project.capacity_kw:
        yield "choices.retrofit", NEEDS_SIZED_PV
    if project.battery:
        yield "choices.retrofit", contradicts("[battery]")
    if choices.retrofit == "battery" and project.revenue.feed_in == "full":
        yield "choices.retrofit", contradicts('feed_in = "full"')
    if project.revenue.retail_price_eur_per_kwh is None and not project.gets_eeg_payment:
        yield "revenue.retail_price_eur_per_kwh", NEEDS_RETAIL_PRICE


def _registered_plant(project: "Project") -> Faults:
    closed, built = project.decommissioned, project.commissioned
    used = {
        "decommissioned": closed is not None and not project.valued_on,
        "finance.past_inflation": project.finance.past_inflation == "recorded",
        "revenue.claims_support": not project.revenue.claims_support,
    }
    for key in filter(used.get, used):
        if not project.gets_eeg_payment:
            yield key, NEEDS_EEG
    if closed and built and closed <= built and not project.valued_on:
        yield "decommissioned", _("It must lie after commissioned.")
    if project.revenue.eeg_capacity_kw and project.technology != "pv":
        yield "revenue.eeg_capacity_kw", _not_for(project.technology)
