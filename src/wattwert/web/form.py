"""The calculator's fields: which keys of which template, in the units that people use."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from wattwert.language import _
from wattwert.project import Project
from wattwert.project.keys import numeric_key
from wattwert.project.reading import from_mapping, parse
from wattwert.project.templates import template_text
from wattwert.reports.labels import quantity
from wattwert.units import number

KINDS = {
    "roof-pv": _("Roof PV"),
    "ground-pv": _("Ground PV"),
    "wind": _("Wind"),
    "solar-heat": _("Solar heat"),
}
# In the order of the page. A key that is in neither TEXT_HINTS nor CHOICES takes a number.
LABELS = {
    "name": _("Name"),
    "energy.postcode": _("Postcode"),
    "commissioned": _("Commissioning"),
    "capacity_kw": _("Capacity"),
    "count": _("Turbines"),
    "energy.hub_height_m": _("Hub height"),
    "energy.rotor_diameter_m": _("Rotor diameter"),
    "energy.azimuth_deg": _("Direction (180 = south)"),
    "energy.tilt_deg": _("Tilt"),
    "energy.full_load_hours": _("Own yield (optional)"),
    "costs.capex_eur_per_kw": _("Investment"),
    "costs.fixed_opex_eur_per_kw": _("Running costs"),
    "revenue.self_consumption_share": _("Self-consumption"),
    "revenue.retail_price_eur_per_kwh": _("Your power price"),
    "revenue.award_eur_per_kwh": _("Award"),
    "solar_heat.owner": _("Owner"),
    "solar_heat.area_m2": _("Collector area"),
    "solar_heat.application": _("Use"),
    "solar_heat.capex_eur_per_m2": _("Investment"),
    "solar_heat.subsidy_share": _("Grant"),
    "solar_heat.fuel_price_eur_per_kwh": _("Fuel price"),
    "solar_heat.price_rise": _("Its yearly rise"),
    "lifetime_years": _("Lifetime"),
    "finance.discount_rate": _("Discount rate"),
    "finance.basis": _("The rate is"),
    "finance.inflation": _("Inflation"),
}
TEXT_HINTS = {
    "name": "",
    "energy.postcode": _("Enter a German postcode with five digits."),
    "commissioned": _("Enter a day from 1991 to January 2027, like 2026-12-01."),
}
CHOICES = {
    "solar_heat.owner": {
        "private": _("Private"),
        "commercial": _("Commercial"),
        "non_profit": _("Non-profit"),
    },
    "solar_heat.application": {
        "hot_water_preheating": _("Preheating water"),
        "hot_water_and_heating": _("Water, heating"),
        "space_heating": _("Heating only"),
    },
    "finance.basis": {"real": _("real"), "nominal": _("nominal")},
}
LARGEST_NAMED_BOUND = 1e7


@dataclass(frozen=True)
class FormField:
    key: str
    label: str
    hint: str = ""  # shown where what was typed is refused
    choices: Mapping[str, str] = field(default_factory=dict)
    unit: str = ""
    scale: float = 0  # what is typed for a stored 1; 0 for what is not a number
    low: float = 0
    high: float = 0


def fields() -> list[FormField]:
    """The page shows a field if the project at hand has its key."""
    project = from_mapping(parse(template_text("roof-pv")))
    return [
        FormField(key, label, TEXT_HINTS.get(key, ""), CHOICES.get(key, {}))
        if key in TEXT_HINTS or key in CHOICES
        else _number_field(project, key, label)
        for key, label in LABELS.items()
    ]


def _number_field(project: Project, key: str, label: str) -> FormField:
    bounds, unit = numeric_key(project, key), quantity(key).unit
    scale = 1 / unit.size
    low, high = bounds.low * scale, bounds.high * scale
    hint = _("Enter a positive number.")
    if high < LARGEST_NAMED_BOUND:
        hint = _("Enter a number between {low} and {high}.", low=number(low), high=number(high))
    return FormField(key, label, hint, unit=unit.symbol, scale=scale, low=low, high=high)
