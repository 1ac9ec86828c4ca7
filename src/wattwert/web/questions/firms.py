"""What the calculator asks a firm about PV on its own roof."""

from dataclasses import replace

from wattwert.language import _
from wattwert.web.fields import (
    Field,
    LoadFile,
    Need,
    Number,
    Selection,
    Switch,
)
from wattwert.web.forms import NAME, POSTCODE, Form
from wattwert.web.questions.common_fields import (
    BATTERY_SCALES,
    INFLATION,
    LOAD,
    MARKETING,
    OWN_YIELD,
    POWER_PRICE,
    PV_SIZE,
    RATE,
    ROOF,
    RUNNING_COSTS,
    START,
    TILT,
    TRADE_TAX,
    YEARS,
    battery_price,
    one_of,
)

HAS_FILE = Need(lambda values: "hourly.load_file.path" in values, _("No effect without a load file."))
HAS_NO_FILE = Need(lambda values: not HAS_FILE.is_met(values), _("No effect: your load file says this."))
FIRM_BATTERY = Switch(
    "battery.capacity_kwh",
    _("Battery, if you plan one"),
    _("It stores the surplus and shaves the peak."),
    scales=BATTERY_SCALES,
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
        PV_SIZE,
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
        battery_price(FIRM_BATTERY),
        *(TILT, OWN_YIELD, START, RUNNING_COSTS),
        MARKETING,
        TRADE_TAX,
        one_of("tax.depreciation", _("Depreciation"), "straight", "declining"),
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
