"""The questions that the calculator starts from, and what each asks in everyday words."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from wattwert import units
from wattwert.language import _
from wattwert.model.settings import CalibratedSettings
from wattwert.reports.labels import code_label
from wattwert.web.fields import (
    Changes,
    Converted,
    Day,
    Detail,
    Field,
    LoadFile,
    Need,
    Number,
    Selection,
    Switch,
    TimeBands,
    Values,
)
from wattwert.web.forms import NAME, POSTCODE, Form
from wattwert.web.old_turbine import OLD_TURBINE


@dataclass(frozen=True)
class Question:
    title: str
    gives: str
    forms: Mapping[str, Form] = field(default_factory=dict)  # by the name in the page's address


def _facing(name: str, azimuth_deg: int) -> tuple[str, Changes]:
    return name, {"energy.azimuth_deg": azimuth_deg, "energy.layout": None}


def _one_of(key: str, label: str, *values: str) -> Selection:
    return Selection(key, label, options={value: (code_label(key, value), {key: value}) for value in values})


def _optional(key: str, label: str, hint: str, also: Changes | None = None) -> Number:
    return Number(key, label, hint, if_empty={key: None}, also=also or {})


def _with_vat(values: Values) -> float:
    return float(1 + values["solar_heat.vat"])


AGEING = CalibratedSettings.model_validate({"basis": "planned"}).pv_ageing
FUEL_EUR_PER_KWH = {
    "gas_condensing": 0.12,
    "old_gas": 0.12,
    "modern_oil": 0.105,
    "old_oil": 0.105,
    "pellets": 0.07,
    "district_heat": 0.15,
}  # recalled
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
OWN_YIELD = _optional(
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
TOTAL_PRICE = Number(
    "costs.capex_eur", _("Total price of the offer"), _("With the battery, if there is one.")
)
BATTERY = Number(
    "battery.capacity_kwh",
    _("Battery"),
    _("Enter 0 if there is none."),
    if_empty={"battery.capacity_kwh": 0},
)
CAR = Switch(
    "car.km",
    _("Electric car, if you have one"),
    _("Its distance a year. Leave its power out of your use."),
    usual={"car.km": 12_000},
)
DYNAMIC = Need(lambda values: values.get("hourly.tariff") == "dynamic", _("No effect at a fixed tariff."))
TARIFF = [
    Selection(
        "hourly.tariff",
        _("Your tariff"),
        _("A dynamic one follows the exchange, and lets the battery charge from the grid."),
        options={
            tariff: (
                code_label("hourly.tariff", tariff),
                {"hourly.tariff": tariff, "battery.charges_from_grid": from_grid},
            )
            for tariff, from_grid in {"fixed": None, "dynamic": True}.items()
        },
    ),
    replace(
        _optional("hourly.markup_eur_per_kwh", _("Supplier's markup"), _("Without VAT. Otherwise 2 ct.")),
        needs=DYNAMIC,
    ),
    TimeBands(
        "hourly.grid_fee",
        _("Time bands of the grid fee (section 14a)"),
        _("From your grid operator's sheet: hours and ct/kWh without VAT, like 0-7 0.95; 15-20 15.65"),
    ),
    replace(
        _optional("hourly.grid_fee_eur_per_kwh", _("Standard grid fee"), _("Without VAT. Otherwise 6 ct.")),
        needs=Need(
            lambda values: (
                DYNAMIC.is_met(values) or values.get("hourly.grid_fee", values.get("hourly.grid_fee.0.hours"))
            ),
            _("No effect at a fixed tariff without time bands."),
        ),
    ),
    replace(
        _optional(
            "hourly.heat_pump_price_eur_per_kwh",
            _("Power price of the heat pump"),
            _("If it has a meter and a tariff of its own."),
        ),
        needs=Need(lambda values: values.get("hourly.heat_pump_kwh"), _("No effect without a heat pump.")),
    ),
]

HOME = Form(
    _("My roof"),
    "home",
    [
        POSTCODE,
        Number("capacity_kw", _("Size of the plant"), own_unit=KWP),
        ROOF,
        TOTAL_PRICE,
        LOAD,
        POWER_PRICE,
        YEARS,
        BATTERY,
        _optional(
            "hourly.heat_pump_kwh",
            _("Heat pump, if you have one"),
            _("Its power a year, on top of your use. About 4,000 is usual."),
        ),
        CAR,
        replace(
            _one_of("car.charging", _("The car charges"), "surplus", "at_once", "cheapest"),
            needs=CAR.filled_in,
        ),
    ],
    [
        Number(
            "battery.capex_eur",
            _("The battery's part of the price"),
            _("Otherwise 500 € for each kWh."),
            if_empty={},
            also={"battery.capex_eur_per_kwh": None},
        ),
        replace(
            _one_of("car.pattern", _("The car is at home"), "commuter", "mostly_home"), needs=CAR.filled_in
        ),
        *(TILT, OWN_YIELD, START, RUNNING_COSTS, RATE, INFLATION, NAME),
    ],
    topics={_("Tariff for bought power"): TARIFF},
)
BALCONY = Form(
    _("My balcony"),
    "balcony",
    [
        POSTCODE,
        Number(
            "capacity_kw",
            _("Size of the modules"),
            _("The inverter gives at most 800 W, and feed-in is not paid."),
            own_unit=units.Unit("Wp", size=0.001),
        ),
        Selection("energy.azimuth_deg", _("The modules face"), options=ONE_SIDE),
        TILT,
        TOTAL_PRICE,
        LOAD,
        POWER_PRICE,
        YEARS,
        BATTERY,
    ],
    [RATE, INFLATION, NAME],
)
HAS_FILE = Need(lambda values: "hourly.load_file.path" in values, _("No effect without a load file."))
HAS_NO_FILE = Need(lambda values: not HAS_FILE.is_met(values), _("No effect: your load file says this."))
FIRM_BATTERY = Switch(
    "battery.capacity_kwh",
    _("Battery, if you plan one"),
    _("It stores the surplus and shaves the peak."),
    scales=("battery.power_kw", "battery.capex_eur", "battery.fixed_opex_eur"),
    usual={
        "battery.capacity_kwh": 100,
        "battery.capex_eur_per_kwh": 450,
        "battery.control": "prices",
        "battery.charges_from_grid": True,
        "battery.efficiency": 0.87,
        "battery.fade": 0.02,
        "battery.replacement_share": 0.6,
    },  # as in the template's comment
)
FIRM = Form(
    _("Our hall"),
    "firm",
    [
        POSTCODE,
        Number("capacity_kw", _("Size of the plant"), own_unit=KWP),
        ROOF,
        Number("costs.capex_eur_per_kw", _("Investment"), _("Without VAT and without a battery.")),
        replace(LOAD, needs=HAS_NO_FILE),
        LoadFile(
            "hourly.load_file",
            _("Your load file"),
            _("A year of quarter hours from your grid operator, as CSV or Excel. It shows your real peak."),
        ),
        replace(POWER_PRICE, hint=_("Without VAT and the demand charge, but with the grid fee per kWh.")),
        YEARS,
        FIRM_BATTERY,
    ],
    [
        Selection(
            "hourly.load_profile",
            _("Pattern of use"),
            options={
                "g25": (_("Business"), {"hourly.load_profile": "g25"}),
                "l25": (_("Farming"), {"hourly.load_profile": "l25"}),
            },
            needs=HAS_NO_FILE,
        ),
        Selection(
            "hourly.load_file.unit",
            _("Unit of the load file"),
            options={
                "stated": (_("As it says"), {"hourly.load_file.unit": None}),
                **{unit: (unit, {"hourly.load_file.unit": unit}) for unit in ("kW", "kWh")},
            },
            needs=HAS_FILE,
        ),
        Field(
            "hourly.load_file.column",
            _("Column of the load file"),
            _("Its heading, if several columns hold numbers."),
            needs=HAS_FILE,
        ),
        Detail(
            "battery.capex_eur_per_kwh",
            _("Price of the battery"),
            _("Turnkey, without VAT."),
            also={"battery.capex_eur": None},
            of=FIRM_BATTERY,
        ),
        *(TILT, OWN_YIELD, START, RUNNING_COSTS),
        Number("costs.marketing_eur_per_kwh", _("Direct marketer's fee")),
        Number("tax.trade_tax_multiplier", _("Trade-tax multiplier")),
        _one_of("tax.depreciation", _("Depreciation"), "straight", "declining"),
        *(RATE, INFLATION, NAME),
    ],
    topics={
        _("Demand charge and grid fee"): [
            Number(
                "hourly.demand_charge_eur_per_kw",
                _("Demand charge from 2,500 hours"),
                _(
                    "The hours are the kWh that you buy over your peak. All four prices are on your grid operator's sheet."
                ),
            ),
            Number("hourly.grid_fee_eur_per_kwh", _("Grid fee from 2,500 hours")),
            Number("hourly.low_use_demand_charge_eur_per_kw", _("Demand charge below 2,500 hours")),
            Number("hourly.low_use_grid_fee_eur_per_kwh", _("Grid fee below 2,500 hours")),
        ]
    },
)
OLD_ROOF = Form(
    _("My old roof"),
    "old-roof",
    [
        POSTCODE,
        Number("capacity_kw", _("Size of the plant"), own_unit=KWP, scales=("choices.new_capacity_kw",)),
        Day("commissioned", _("In service since"), _("Support ends with the 20th full year after that.")),
        OWN_YIELD,
        Selection(
            "revenue.feed_in",
            _("Its power today"),
            options={
                "full": (_("All is fed in"), {"revenue.feed_in": "full"}),
                "partial": (_("I use some"), {"revenue.feed_in": "partial"}),
            },
        ),
        replace(LOAD, key="choices.load_kwh"),
        POWER_PRICE,
    ],
    [
        *(ROOF, TILT, RUNNING_COSTS),
        Number("costs.dismantling_eur_per_kw", _("Dismantling")),
        _optional(
            "choices.conversion_eur",
            _("Rewiring for own use"),
            _("Otherwise 25 € for each kWp, and at least 800 €."),
        ),
        _optional(
            "choices.battery_kwh", _("Size of a new battery"), _("Otherwise it fits your plant and your use.")
        ),
        Number("choices.battery_eur_per_kwh", _("Price of a battery fitted later")),
        Number("choices.new_capacity_kw", _("Size of a new plant on this roof"), own_unit=KWP),
        _optional("choices.new_capex_eur_per_kw", _("Price of a new plant"), _("Otherwise a typical one.")),
        replace(LIFETIME, hint=_("Counted from its first day.")),
        Day("valued_on", _("Day of the decision")),
        *(RATE, NAME),
    ],
    {"choices.conversion_eur": None, "choices.battery_kwh": None},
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
    scales=("battery.power_kw", "battery.capex_eur", "battery.fixed_opex_eur"),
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
    _one_of("revenue.price_case", _("Future market prices"), "low", "middle", "high", "government"),
    FARM_BATTERY,
    CONTRACT,
]
FARM_FOLDED = [
    Detail(
        "battery.capex_eur_per_kwh",
        _("Price of the battery"),
        _("Turnkey, without VAT."),
        also={"battery.capex_eur": None},
        of=FARM_BATTERY,
    ),
    Detail(
        "battery.other_revenue_eur_per_kw",
        _("The battery's revenue from reserve and intraday"),
        _("On top of the day-ahead market, if a trader offers it."),
        of=FARM_BATTERY,
    ),
    Detail("ppa.years", _("Term of the contract"), of=CONTRACT),
    Detail("ppa.share", _("Share of the output under the contract"), of=CONTRACT),
    _optional(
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
    Number("costs.variable_opex_eur_per_kwh", _("Running costs for each kWh")),
    Number("costs.marketing_eur_per_kwh", _("Direct marketer's fee")),
    Number("costs.running.0.revenue_share", _("Rent for land"), _("As a share of the revenue.")),
    Number("loan.0.term_years", _("Term of the loan")),
    Number("loan.0.later_rate", _("Interest after ten years")),
    Number("loan.0.share", _("Largest share that the bank lends"), _("The cover below may allow less.")),
    Number(
        "loan.0.dscr",
        _("Cover that the bank asks (DSCR)"),
        _("A year's cash against its instalments, with a weak yield (P90)."),
    ),
    Number("tax.trade_tax_multiplier", _("Trade-tax multiplier")),
    Number("finance.discount_rate", _("Discount rate"), _("For the cost of a kWh, before debt and tax.")),
    *(LIFETIME, INFLATION, NAME),
]
WIND_FARM = Form(
    _("Wind farm"),
    "wind-bid",
    [POSTCODE, Number("count", _("Turbines")), Number("capacity_kw", _("Size of one turbine")), *FARM_ASKED],
    [
        Number("energy.hub_height_m", _("Hub height")),
        Number("energy.rotor_diameter_m", _("Rotor diameter")),
        *FARM_FOLDED,
    ],
)
SOLAR_PARK = Form(
    _("Solar park"),
    "pv-bid",
    [POSTCODE, Number("capacity_kw", _("Size of the plant"), own_unit=KWP), *FARM_ASKED],
    FARM_FOLDED,
)
PARK_WITH_BATTERY = replace(
    SOLAR_PARK,
    name=_("Solar park with a battery"),
    template="park-battery",
    asked=[*SOLAR_PARK.asked, Number("connection.export_kw", _("The connection takes at most"))],
)
SOLAR_HEAT = Form(
    _("Solar heat"),
    "home-heat",
    [
        Number("solar_heat.area_m2", _("Collector area")),
        Converted(
            "solar_heat.capex_eur_per_m2",
            _("Total price of the offer"),
            _("With tank, fitting and VAT."),
            own_unit=units.EUR,
            factor=lambda values: values["solar_heat.area_m2"] * _with_vat(values),
        ),
        Converted(
            "solar_heat.subsidy_share",
            _("Grant"),
            _("As a share of that price."),
            factor=lambda values: 1 / _with_vat(values),
        ),
        Selection(
            "solar_heat.boiler",
            _("Your heating"),
            options={
                boiler: (
                    code_label("solar_heat.boiler", boiler),
                    {"solar_heat.boiler": boiler, "solar_heat.fuel_price_eur_per_kwh": price},
                )
                for boiler, price in FUEL_EUR_PER_KWH.items()
            },
        ),
        Number(
            "solar_heat.fuel_price_eur_per_kwh",
            _("Fuel price"),
            _("A litre of oil or a m³ of gas has about 10 kWh."),
        ),
    ],
    [
        Number(
            "solar_heat.yield_kwh_per_m2",
            _("Heat that you can use"),
            _("A year. It is higher for hot water alone, and for vacuum tubes."),
        ),
        Number("solar_heat.price_rise", _("Yearly rise of the fuel price")),
        *(LIFETIME, RATE, NAME),
    ],
)
OTHERS = {
    "roof-pv": _("Roof PV"),
    "ground-pv": _("Ground PV"),
    "wind": _("Wind"),
    "solar-heat": _("Large solar heat"),
    "gas": _("Gas"),
    "coal": _("Coal"),
    "nuclear": _("Nuclear"),
}
MULTIPLIER = Number("multiplier_percent", _("Trade-tax multiplier"), own_unit=units.PERCENT)
PLACE = Question(
    _("What do the plants in my place earn?"),
    _("For a municipality, a district or a state, or for your own register files."),
)
QUESTIONS = (
    Question(
        _("Is this offer for my roof worth it?"),
        _(
            "What you save, how much of your use it covers, and whether the battery pays. Also for a balcony set."
        ),
        {"home": HOME, "balcony": BALCONY},
    ),
    Question(
        _("Does PV on our firm's roof pay?"),
        _("With your load, net prices, the demand charge, a battery for the peak, and tax."),
        {"firm": FIRM},
    ),
    Question(
        _("My support ends: what now?"),
        _("Keep the old roof, use its power yourself, add a battery, or replace it."),
        {"old-roof": OLD_ROOF},
    ),
    Question(
        _("My old turbine: run on or repower?"),
        _("Run on at the market, sign a contract, repower, or shut it down."),
        {"old-turbine": OLD_TURBINE},
    ),
    Question(
        _("What can our wind or solar farm bid, and will the bank lend?"),
        _("The lowest bid, the loan, tax and risk, and a workbook for the bank."),
        {"wind-bid": WIND_FARM, "pv-bid": SOLAR_PARK, "park-battery": PARK_WITH_BATTERY},
    ),
    Question(
        _("Does solar heat pay?"),
        _("The offer for your collectors, against the fuel that they save."),
        {"home-heat": SOLAR_HEAT},
    ),
)
ANY_OTHER = Question(
    _("Any other project"),
    _("Start from a template, or open a project file. Its amounts and rates get a field each."),
    {template: Form(name, template) for template, name in OTHERS.items()},
)
QUESTION_OF = {kind: question for question in (*QUESTIONS, ANY_OTHER) for kind in question.forms}
