"""What the calculator asks those who plan a wind or solar farm."""

from dataclasses import replace

from wattwert import units
from wattwert.language import _
from wattwert.web.fields import (
    Detail,
    Field,
    Number,
    Switch,
)
from wattwert.web.forms import NAME, POSTCODE, Form
from wattwert.web.questions.common_fields import (
    BATTERY_SCALES,
    COSTS_PER_KWH,
    INFLATION,
    LIFETIME,
    MARKETING,
    PRICE_CASE,
    PV_SIZE,
    RENT,
    START,
    TRADE_TAX,
    TURBINE_SIZE,
    TURBINES,
    battery_price,
    optional,
)

USUAL_BATTERY = {
    "control": "prices",
    "capacity_kwh": 20_000,
    "capex_eur_per_kwh": 250,
    "upkeep_share": 0.015,
    "efficiency": 0.87,
    "fade": 0.02,
    "life_years": 15,
    "replacement_share": 0.6,
    "foresight": 0.9,
    "trader_share": 0.06,
}  # that of the template park-battery, which gives the sources
FARM_BATTERY = Switch(
    "battery.capacity_kwh",
    _("Battery, if you plan one"),
    _("It stores the plant's power and sells it when prices are high."),
    own_unit=units.Unit("MWh", size=1000),
    scales=BATTERY_SCALES,
    usual={f"battery.{key}": value for key, value in USUAL_BATTERY.items()},
)
CONTRACT = Switch(
    "ppa.price_eur_per_kwh",
    _("Price of a contract (PPA), if you have one"),
    _("A buyer pays it in place of the EEG and the market."),
    usual={"ppa.price_eur_per_kwh": 0.05, "ppa.years": 10},
)
FARM_ASKED = [
    Number(
        "costs.capex_eur_per_kw",
        _("Investment"),
        _("With all side costs, without VAT and without a battery."),
        scales=("risk.input.0.low", "risk.input.0.high"),
    ),
    Number("revenue.award_eur_per_kwh", _("Your bid"), _("It starts at the mean award of the last auction.")),
    Number("loan.0.rate", _("Interest on the loan"), scales=("loan.0.later_rate",)),
    Number("finance.cost_of_equity", _("Return the owners ask"), _("On their own money, after tax.")),
    PRICE_CASE,
    FARM_BATTERY,
    CONTRACT,
]
FARM_FOLDED = [
    battery_price(FARM_BATTERY),
    Detail(
        "battery.other_revenue_eur_per_kw",
        _("The battery's revenue from reserve and intraday"),
        _("On top of the day-ahead market, if a trader offers it."),
        of=FARM_BATTERY,
    ),
    Detail("ppa.years", _("Term of the contract"), of=CONTRACT),
    Detail("ppa.share", _("Share of the output under the contract"), of=CONTRACT),
    optional(
        "energy.full_load_hours",
        _("Full-load hours from a yield study"),
        _("Its P50. Otherwise they are estimated for your postcode."),
    ),
    START,
    Field(
        "revenue.award_number",
        _("Award number, if you have one"),
        _("An award from before 2027 keeps today's act."),
    ),
    Number(
        "costs.fixed_opex_eur_per_kw",
        _("Fixed running costs"),
        _("Without the rent for land, and without the two below."),
    ),
    COSTS_PER_KWH,
    MARKETING,
    RENT,
    Number("loan.0.term_years", _("Term of the loan")),
    Number("loan.0.later_rate", _("Interest after ten years")),
    Number("loan.0.share", _("Largest share that the bank lends"), _("The cover below may allow less.")),
    Number(
        "loan.0.dscr",
        _("Cover that the bank asks (DSCR)"),
        _("A year's cash against its instalments, with a weak yield (P90)."),
    ),
    TRADE_TAX,
    Number("finance.discount_rate", _("Discount rate"), _("For the cost of a kWh, before debt and tax.")),
    *(LIFETIME, INFLATION, NAME),
]
WIND_FARM = Form(
    _("Wind farm"),
    "wind-bid",
    [POSTCODE, TURBINES, TURBINE_SIZE, *FARM_ASKED],
    [
        Number("energy.hub_height_m", _("Hub height")),
        Number("energy.rotor_diameter_m", _("Rotor diameter")),
        *FARM_FOLDED,
    ],
)
SOLAR_PARK = Form(
    _("Solar park"),
    "pv-bid",
    [POSTCODE, PV_SIZE, *FARM_ASKED],
    FARM_FOLDED,
)
PARK_WITH_BATTERY = replace(
    SOLAR_PARK,
    name=_("Solar park with a battery"),
    template="park-battery",
    asked=[*SOLAR_PARK.asked, Number("connection.export_kw", _("The connection takes at most"))],
)
