"""What the calculator asks a household: about a new roof, a balcony, an old roof and solar heat."""

from dataclasses import replace

from wattwert import units
from wattwert.language import _
from wattwert.reports.labels import code_label
from wattwert.web.fields import (
    Converted,
    Need,
    Number,
    Selection,
    Switch,
    TimeBands,
    Values,
)
from wattwert.web.forms import NAME, POSTCODE, Form
from wattwert.web.questions.common_fields import (
    DECISION,
    DISMANTLING,
    IN_SERVICE,
    INFLATION,
    KWP,
    LIFETIME,
    LOAD,
    NEW_PRICE,
    ONE_SIDE,
    OWN_YIELD,
    POWER_PRICE,
    PV_SIZE,
    RATE,
    ROOF,
    RUNNING_COSTS,
    START,
    TILT,
    YEARS,
    one_of,
    optional,
)


def _with_vat(values: Values) -> float:
    return float(1 + values["solar_heat.vat"])


FUEL_EUR_PER_KWH = {
    "gas_condensing": 0.12,
    "old_gas": 0.12,
    "modern_oil": 0.105,
    "old_oil": 0.105,
    "pellets": 0.07,
    "district_heat": 0.15,
}  # recalled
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
        optional("hourly.markup_eur_per_kwh", _("Supplier's markup"), _("Without VAT. Otherwise 2 ct.")),
        needs=DYNAMIC,
    ),
    TimeBands(
        "hourly.grid_fee",
        _("Time bands of the grid fee (section 14a)"),
        _("From your grid operator's sheet: hours and ct/kWh without VAT, like 0-7 0.95; 15-20 15.65"),
    ),
    replace(
        optional("hourly.grid_fee_eur_per_kwh", _("Standard grid fee"), _("Without VAT. Otherwise 6 ct.")),
        needs=Need(
            lambda values: (
                DYNAMIC.is_met(values) or values.get("hourly.grid_fee", values.get("hourly.grid_fee.0.hours"))
            ),
            _("No effect at a fixed tariff without time bands."),
        ),
    ),
    replace(
        optional(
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
        PV_SIZE,
        ROOF,
        TOTAL_PRICE,
        LOAD,
        POWER_PRICE,
        YEARS,
        BATTERY,
        optional(
            "hourly.heat_pump_kwh",
            _("Heat pump, if you have one"),
            _("Its power a year, on top of your use. About 4,000 is usual."),
        ),
        CAR,
        replace(
            one_of("car.charging", _("The car charges"), "surplus", "at_once", "cheapest"),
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
            one_of("car.pattern", _("The car is at home"), "commuter", "mostly_home"), needs=CAR.filled_in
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
OLD_ROOF = Form(
    _("My old roof"),
    "old-roof",
    [
        POSTCODE,
        replace(PV_SIZE, scales=("choices.new_capacity_kw",)),
        IN_SERVICE,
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
        DISMANTLING,
        optional(
            "choices.conversion_eur",
            _("Rewiring for own use"),
            _("Otherwise 25 € for each kWp, and at least 800 €."),
        ),
        optional(
            "choices.battery_kwh", _("Size of a new battery"), _("Otherwise it fits your plant and your use.")
        ),
        Number("choices.battery_eur_per_kwh", _("Price of a battery fitted later")),
        Number("choices.new_capacity_kw", _("Size of a new plant on this roof"), own_unit=KWP),
        NEW_PRICE,
        replace(LIFETIME, hint=_("Counted from its first day.")),
        DECISION,
        *(RATE, NAME),
    ],
    {"choices.conversion_eur": None, "choices.battery_kwh": None},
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
            known_as="solar_heat.price_with_vat_eur",
            factor=lambda values: values["solar_heat.area_m2"] * _with_vat(values),
        ),
        Converted(
            "solar_heat.subsidy_share",
            _("Grant"),
            _("As a share of that price."),
            known_as="solar_heat.grant_share",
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
