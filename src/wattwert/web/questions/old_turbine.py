"""What the calculator asks the owner of a turbine whose support has ended."""

from wattwert import units
from wattwert.language import _
from wattwert.web.fields import (
    Detail,
    Number,
    Switch,
)
from wattwert.web.forms import NAME, POSTCODE, Form
from wattwert.web.questions.common_fields import (
    COSTS_PER_KWH,
    DECISION,
    DISMANTLING,
    IN_SERVICE,
    MARKETING,
    NEW_PRICE,
    PRICE_CASE,
    RENT,
    TURBINE_SIZE,
    TURBINES,
    optional,
)

OFFER = Switch(
    "ppa.price_eur_per_kwh",
    _("Price of a contract (PPA) on offer"),
    _("Leave it empty if you have no offer."),
    usual={"ppa.price_eur_per_kwh": 0.08, "ppa.years": 3},
)
OLD_TURBINE = Form(
    _("My old turbine"),
    "old-turbine",
    [
        POSTCODE,
        TURBINE_SIZE,
        IN_SERVICE,
        Number(
            "energy.annual_kwh",
            _("Yield of one turbine a year"),
            _("The mean of the last years. Otherwise it is estimated for your postcode."),
            own_unit=units.KWH,
            if_empty={"energy.annual_kwh": None},
        ),
        Number(
            "lifetime_years",
            _("Age up to which it may run"),
            _("By the report on its stability, the permit and the lease."),
        ),
        Number(
            "costs.fixed_opex_eur_per_kw",
            _("Fixed running costs"),
            _("Upkeep, usual repairs, insurance and management."),
        ),
        OFFER,
        optional(
            "choices.new_count",
            _("New turbines that the site allows"),
            _("Enter 0 if none would get a permit. Otherwise it is one for every three old ones."),
        ),
    ],
    [
        TURBINES,
        optional("energy.hub_height_m", _("Hub height"), _("Otherwise typical of its size and year.")),
        optional(
            "energy.rotor_diameter_m", _("Rotor diameter"), _("Otherwise typical of its size and year.")
        ),
        COSTS_PER_KWH,
        MARKETING,
        RENT,
        Number("costs.running.1.eur", _("Inspections for running on"), _("A year, for one turbine.")),
        DISMANTLING,
        Detail("ppa.years", _("Term of the contract"), of=OFFER),
        PRICE_CASE,
        Number("choices.new_capacity_kw", _("Size of a new turbine")),
        Number(
            "choices.new_lead_months",
            _("Time until a new turbine runs"),
            _("For permit, auction and building. With a permit in hand, about 24 months."),
        ),
        NEW_PRICE,
        DECISION,
        Number("finance.discount_rate", _("Interest the money should earn")),
        NAME,
    ],
)
