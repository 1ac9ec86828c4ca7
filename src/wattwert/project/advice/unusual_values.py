"""Values that are allowed but are probably slips, each with what was likely meant."""

from collections.abc import Iterator
from dataclasses import dataclass

from wattwert.energy.modelled_yield import LARGEST_ONSHORE_KW
from wattwert.flags import Notice
from wattwert.language import _, joined
from wattwert.project.schema import Project
from wattwert.project.schema.keys import written_values

Slips = Iterator[tuple[str, str]]
# Below these, a value is about a hundred times too small. It was typed in euros or as a fraction where ct or % were asked.
LEAST_EUR_PER_KWH = {
    "revenue.retail_price_eur_per_kwh": 0.03,
    "revenue.price_eur_per_kwh": 0.005,
    "revenue.award_eur_per_kwh": 0.005,
    "revenue.tariff_eur_per_kwh": 0.005,
    "solar_heat.fuel_price_eur_per_kwh": 0.004,
    "solar_heat.power_price_eur_per_kwh": 0.03,
}
LEAST_SHARE = {
    "finance.discount_rate": 0.001,
    "finance.inflation": 0.001,
    "finance.cost_of_equity": 0.002,
    "loan.0.rate": 0.001,
    "revenue.self_consumption_share": 0.008,
    "solar_heat.subsidy_share": 0.01,
    "tax.trade_tax_multiplier": 0.12,
}
MOST_HOURS, LEAST_HOURS = {"pv": 1500, "wind": 5000}, 250
MOST_EUR_PER_KW, LEAST_EUR_PER_KW = 8000, 200
FUEL_PRICE, KWH_PER_LITRE = "solar_heat.fuel_price_eur_per_kwh", 10
LEAST_FUEL_EUR_PER_KWH, MOST_FUEL_EUR_PER_KWH, MOST_RETAIL_EUR_PER_KWH = 0.02, 0.55, 0.9
LEAST_HEAT_PUMP_KWH, MOST_PLUG_IN_KW, LEAST_PARK_KW = 100, 2, 100
LEAST_OLD_TURBINE_KW = 500
MOST_STORED_HOURS = 48  # of the plant's full power, in a battery that serves no load
# A firm begins where direct marketing does, or at several times a large family's use. Few firms pay this price net of VAT.
FIRM_KW, FIRM_KWH, HOUSEHOLD_EUR_PER_KWH = 100, 30_000, 0.32
NORTH_DEG, FLAT_DEG = 45, 10


@dataclass(frozen=True)
class Unusual(Notice):
    key: str


def unusual_values(project: Project) -> list[Unusual]:
    slips = [*_hundredths(project), *_other_units(project), *_household(project)]
    if project.technology in MOST_HOURS and project.capacity_kw:
        # A wrong size makes all else per kW look wrong.
        size = [*_size(project, project.capacity_kw)] or [*_firm(project)]
        slips += [
            *(size or (*_price(project, project.capacity_kw), *_yield(project, project.capacity_kw))),
            *_direction(project),
        ]
    return [Unusual("unusual_value", message, key) for key, message in slips]


def _hundredths(project: Project) -> Slips:
    for key, value, _is_given in written_values(project):
        if key in LEAST_EUR_PER_KWH and 0 < value < LEAST_EUR_PER_KWH[key]:
            yield (
                key,
                _(
                    "A price of {given:.2f} ct/kWh is unusually low. Did you mean {meant:.1f} ct?",
                    given=100 * value,
                    meant=1e4 * value,
                ),
            )
        elif key in LEAST_SHARE and 0 < value < LEAST_SHARE[key]:
            yield (
                key,
                _("{given:.2%} is unusually low. Did you mean {meant:.0%}?", given=value, meant=100 * value),
            )


def _other_units(project: Project) -> Slips:
    fuel = project.solar_heat.fuel_price_eur_per_kwh if project.solar_heat else None
    if fuel and (
        fuel > MOST_FUEL_EUR_PER_KWH or LEAST_EUR_PER_KWH[FUEL_PRICE] <= fuel < LEAST_FUEL_EUR_PER_KWH
    ):
        eur_per_litre = fuel if fuel > MOST_FUEL_EUR_PER_KWH else 100 * fuel
        message = _(
            "That is unusual for a kWh of fuel. If you pay {given:.2f} € for a litre of oil or a m³ of gas, a kWh costs about {meant:.1f} ct.",
            given=eur_per_litre,
            meant=100 * eur_per_litre / KWH_PER_LITRE,
        )
        yield FUEL_PRICE, message
    if (price := project.revenue.retail_price_eur_per_kwh or 0) > MOST_RETAIL_EUR_PER_KWH:
        yield (
            "revenue.retail_price_eur_per_kwh",
            _(
                "{given:.0f} ct/kWh is unusually high. Give the price of one kWh, not the monthly instalment.",
                given=100 * price,
            ),
        )
    if project.hourly and 0 < (kwh := project.hourly.heat_pump_kwh or 0) < LEAST_HEAT_PUMP_KWH:
        yield (
            "hourly.heat_pump_kwh",
            _(
                "{given:,.0f} kWh is unusually little for a heat pump. Give its power use in a year, not its size in kW.",
                given=kwh,
            ),
        )


def _size(project: Project, kw: float) -> Slips:
    load_kwh = (project.hourly.load_kwh if project.hourly else None) or project.choices.load_kwh
    is_a_roof = project.technology == "pv" and project.energy.mounting == "building"
    is_a_home = is_a_roof and load_kwh is not None and load_kwh < 20_000
    if is_a_home and project.valued_on and kw >= LEAST_OLD_TURBINE_KW:
        message = _(
            "{given:,.0f} kW is too large for a house, whose roof has about 3 to 30 kWp. For a wind turbine, choose "
            "“My old turbine” on the start page, or the template old-turbine.",
            given=kw,
        )
        yield "capacity_kw", message
    elif (project.energy.mounting == "plug_in" and kw >= 100) or (is_a_home and kw >= 1000):
        yield (
            "capacity_kw",
            _(
                "{given:,.0f} kW is unusually large here. Did you mean watts, that is {meant:.1f} kW?",
                given=kw,
                meant=kw / 1e3,
            ),
        )
    elif project.energy.mounting == "plug_in" and kw > MOST_PLUG_IN_KW:
        yield "capacity_kw", _("A plug-in set may have at most 2,000 Wp. Appraise a larger plant as a roof.")
    elif (
        project.technology == "wind"
        and kw > LARGEST_ONSHORE_KW
        and project.count > 1
        and project.energy.has_site
    ):
        yield (
            "capacity_kw",
            _(
                "No turbine on land has {given:,.0f} kW. If that is the whole farm, each has {meant:,.0f} kW.",
                given=kw,
                meant=kw / project.count,
            ),
        )
    elif project.energy.mounting == "ground" and kw < LEAST_PARK_KW and project.revenue.award_eur_per_kwh:
        yield (
            "capacity_kw",
            _(
                "{given:.1f} kW is too small for an auction. Did you mean {meant:,.0f} kW?",
                given=kw,
                meant=kw * 1e3,
            ),
        )
    elif project.technology == "wind" and kw < 20 and (project.energy.hub_height_m or 0) > 50:
        yield (
            "capacity_kw",
            _(
                "{given:.1f} kW is unusually small for this tower. Did you mean {meant:,.0f} kW?",
                given=kw,
                meant=kw * 1e3,
            ),
        )
    elif project.technology == "wind" and kw < 20 and (project.choices.new_capacity_kw or 0) >= 1000:
        message = _(
            "{given:.1f} kW is unusually small. If these are MW, give {meant:,.0f} kW.",
            given=kw,
            meant=kw * 1e3,
        )
        yield "capacity_kw", message


def looks_like_a_firm(project: Project) -> bool:
    return any(_firm(project)) and not any(_size(project, project.capacity_kw or 0))


def _firm(project: Project) -> Slips:
    """A firm's roof or load, with a family's pattern of use or an untaxed owner's household price."""
    hourly, kw = project.hourly if project.has_load else None, project.capacity_kw or 0
    profile = (hourly.load_profile or "single_family") if hourly and not hourly.load_file else None
    is_household_price = (project.revenue.retail_price_eur_per_kwh or 0) >= HOUSEHOLD_EUR_PER_KWH
    is_for_a_house = profile in ("single_family", "flat") or (
        is_household_price and not project.tax and profile not in ("multi_family", "h25")
    )
    if not is_for_a_house or project.technology != "pv" or project.valued_on:
        return
    advice = _(
        "Use the calculator's question for firms, or wattwert new firm: it has a business's hours, net prices and tax."
    )
    if kw >= FIRM_KW and project.energy.mounting != "ground":
        found = _("{given:,.0f} kW is a firm's roof, but it is appraised as a home's.", given=kw)
        yield "capacity_kw", joined([found, advice])
    elif hourly and (kwh := hourly.load_kwh or 0) > FIRM_KWH:
        found = _("{given:,.0f} kWh a year is a firm's use, but it is appraised as a home's.", given=kwh)
        yield "hourly.load_kwh", joined([found, advice])


def _price(project: Project, kw: float) -> Slips:
    per_kw, total = project.costs.capex_eur_per_kw, project.costs.capex_eur
    if per_kw and per_kw > MOST_EUR_PER_KW and kw > 1:
        message = _(
            "{given:,.0f} € for each kW is unusually high. If that is the total price, it is {meant:,.0f} € for each kW.",
            given=per_kw,
            meant=per_kw / kw,
        )
        yield "costs.capex_eur_per_kw", message
    if (
        total
        and total / kw < (2 if kw < 100 else 1) * LEAST_EUR_PER_KW
        and kw > 2
        and not project.costs.investment
    ):
        message = _(
            "A total price of {given:,.0f} € is unusually low. If that is the price of each kW, the total is {meant:,.0f} €.",
            given=total,
            meant=total * kw,
        )
        yield "costs.capex_eur", message


def _yield(project: Project, kw: float) -> Slips:
    hours, kwh = project.energy.full_load_hours, project.energy.annual_kwh
    if hours and hours > MOST_HOURS[project.technology]:
        message = _(
            "{given:,.0f} full-load hours are more than such a plant reaches in Germany. If these are the kWh of a year, "
            "they make {meant:,.0f} hours.",
            given=hours,
            meant=hours / kw,
        )
        yield "energy.full_load_hours", message
    is_turbine = project.technology == "wind"
    if kwh and is_turbine and kwh / kw > MOST_HOURS["wind"] and project.count > 1:
        message = _(
            "No such turbine makes {given:,.0f} kWh a year. If that is the whole farm, each makes {meant:,.0f} kWh.",
            given=kwh,
            meant=kwh / project.count,
        )
        yield "energy.annual_kwh", message
    elif kwh and is_turbine and 1e3 * kwh / kw <= MOST_HOURS["wind"]:
        message = _(
            "{given:,.0f} kWh a year is unusually little. If these are MWh, give {meant:,.0f} kWh.",
            given=kwh,
            meant=1e3 * kwh,
        )
        yield "energy.annual_kwh", message
    elif kwh and kwh / kw < LEAST_HOURS:
        message = _(
            "{given:,.0f} kWh a year is unusually little. If that is for each kW, the plant makes {meant:,.0f} kWh.",
            given=kwh,
            meant=kwh * kw,
        )
        yield "energy.annual_kwh", message


def _direction(project: Project) -> Slips:
    degrees, tilt = project.energy.azimuth_deg, project.energy.tilt_deg
    if (
        degrees is not None
        and degrees <= NORTH_DEG
        and project.energy.layout is None
        and (tilt is None or tilt > FLAT_DEG)
    ):
        message = _(
            "A direction of {given:.0f}° faces north. If you count from the south, give {meant:.0f}°.",
            given=degrees,
            meant=degrees + 180,
        )
        yield "energy.azimuth_deg", message


def _household(project: Project) -> Slips:
    key, load_kwh = (
        ("hourly.load_kwh", project.hourly.load_kwh)
        if project.hourly
        else ("choices.load_kwh", project.choices.load_kwh)
    )
    if load_kwh and load_kwh < 600:
        meant = load_kwh * (1000 if load_kwh < 20 else 12)
        yield (
            key,
            _(
                "{given:,.0f} kWh is unusually little for a whole year. Did you mean {meant:,.0f} kWh?",
                given=load_kwh,
                meant=meant,
            ),
        )
    most_kwh = load_kwh / 20 if load_kwh else MOST_STORED_HOURS * project.count * (project.capacity_kw or 0)
    if project.battery and most_kwh and project.battery.capacity_kwh > max(most_kwh, 100):
        kwh = project.battery.capacity_kwh
        message = _(
            "A battery of {given:,.0f} kWh is unusually large here. Did you mean {meant:.1f} kWh?",
            given=kwh,
            meant=kwh / 1e3,
        )
        yield "battery.capacity_kwh", message
