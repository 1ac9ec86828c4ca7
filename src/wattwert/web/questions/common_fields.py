"""The fields that several questions share."""

from dataclasses import replace

from wattwert import units
from wattwert.language import _
from wattwert.model.settings import CalibratedSettings
from wattwert.reports.labels import code_label
from wattwert.web.fields import (
    Changes,
    Day,
    Detail,
    Number,
    Selection,
    Switch,
)


def _facing(name: str, azimuth_deg: int) -> tuple[str, Changes]:
    return name, {"energy.azimuth_deg": azimuth_deg, "energy.layout": None}


def one_of(key: str, label: str, *values: str) -> Selection:
    return Selection(key, label, options={value: (code_label(key, value), {key: value}) for value in values})


def optional(key: str, label: str, hint: str, also: Changes | None = None) -> Number:
    return Number(key, label, hint, if_empty={key: None}, also=also or {})


AGEING = CalibratedSettings.model_validate({"basis": "planned"}).pv_ageing
KWP = units.Unit("kWp")
ONE_SIDE = {
    "south": _facing(_("South"), 180),
    "south-east": _facing(_("South-east"), 135),
    "south-west": _facing(_("South-west"), 225),
    "east": _facing(_("East"), 90),
    "west": _facing(_("West"), 270),
    "north": _facing(_("North"), 360),
}
BOTH_SIDES: dict[str, tuple[str, Changes]] = {
    "east-west": (
        code_label("energy.layout", "east_west"),
        {"energy.azimuth_deg": None, "energy.layout": "east_west"},
    )
}
ROOF = Selection("energy.azimuth_deg", _("The roof faces"), options={**ONE_SIDE, **BOTH_SIDES})
TILT = Number("energy.tilt_deg", _("Tilt"), _("0 is flat, and 90 is upright."))
LOAD = Number("hourly.load_kwh", _("Power you use in a year"), _("It is on your bill."))
POWER_PRICE = Number(
    "revenue.retail_price_eur_per_kwh", _("Your power price"), _("Without the standing charge.")
)
RUNNING_COSTS = Number("costs.fixed_opex_eur_per_kw", _("Running costs"), _("Meter, insurance and upkeep."))
OWN_YIELD = optional(
    "energy.annual_kwh",
    _("Yield a year, if you know it"),
    _("Otherwise it is estimated for your postcode."),
    {"energy.degradation": AGEING},
)
START = Day("commissioned", _("Planned start"), _("It decides which tariff and which law apply."))
LIFETIME = Number("lifetime_years", _("Lifetime"))
YEARS = replace(LIFETIME, hint=_("The result is counted over these years."))
RATE = Number(
    "finance.discount_rate",
    _("Interest the money should earn"),
    _("What it would earn elsewhere, or what a loan costs."),
)
INFLATION = Number("finance.inflation", _("Inflation"), _("Costs and power prices rise with it."))
MARKETING = Number("costs.marketing_eur_per_kwh", _("Direct marketer's fee"))
TRADE_TAX = Number("tax.trade_tax_multiplier", _("Trade-tax multiplier"))
DISMANTLING = Number("costs.dismantling_eur_per_kw", _("Dismantling"))
PV_SIZE = Number("capacity_kw", _("Size of the plant"), own_unit=KWP)
TURBINE_SIZE = Number("capacity_kw", _("Size of one turbine"))
TURBINES = Number("count", _("Turbines"))
COSTS_PER_KWH = Number("costs.variable_opex_eur_per_kwh", _("Running costs for each kWh"))
RENT = Number("costs.running.0.revenue_share", _("Rent for land"), _("As a share of the revenue."))
IN_SERVICE = Day("commissioned", _("In service since"), _("Support ends with the 20th full year after that."))
DECISION = Day("valued_on", _("Day of the decision"))
NEW_PRICE = optional("choices.new_capex_eur_per_kw", _("Price of a new plant"), _("Otherwise a typical one."))
PRICE_CASE = one_of("revenue.price_case", _("Future market prices"), "low", "middle", "high", "government")
BATTERY_SCALES = ("battery.power_kw", "battery.capex_eur", "battery.fixed_opex_eur")


def battery_price(battery: Switch) -> Detail:
    return Detail(
        "battery.capex_eur_per_kwh",
        _("Price of the battery"),
        _("Turnkey, without VAT."),
        also={"battery.capex_eur": None},
        of=battery,
    )
