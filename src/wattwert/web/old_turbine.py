"""What the calculator asks the owner of a turbine whose support has ended."""

from wattwert import units
from wattwert.language import _
from wattwert.reports.labels import code_label
from wattwert.web.fields import Day, Detail, Number, Selection, Switch
from wattwert.web.forms import NAME, POSTCODE, Form

OFFER = Switch(
    "ppa.price_eur_per_kwh",
    _("Price of a contract (PPA) on offer"),
    _("Leave it empty if you have no offer."),
    usual={"ppa.price_eur_per_kwh": 0.08, "ppa.years": 3},
)
PRICE_CASE = "revenue.price_case"
OLD_TURBINE = Form(
    _("My old turbine"),
    "old-turbine",
    [
        POSTCODE,
        Number("capacity_kw", _("Size of one turbine")),
        Day("commissioned", _("In service since"), _("Support ends with the 20th full year after that.")),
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
        Number(
            "choices.new_count",
            _("New turbines that the site allows"),
            _("Enter 0 if none would get a permit. Otherwise it is one for every three old ones."),
            if_empty={"choices.new_count": None},
        ),
    ],
    [
        Number("count", _("Turbines")),
        Number(
            "energy.hub_height_m",
            _("Hub height"),
            _("Otherwise typical of its size and year."),
            if_empty={"energy.hub_height_m": None},
        ),
        Number(
            "energy.rotor_diameter_m",
            _("Rotor diameter"),
            _("Otherwise typical of its size and year."),
            if_empty={"energy.rotor_diameter_m": None},
        ),
        Number("costs.variable_opex_eur_per_kwh", _("Running costs for each kWh")),
        Number("costs.marketing_eur_per_kwh", _("Direct marketer's fee")),
        Number("costs.running.0.revenue_share", _("Rent for land"), _("As a share of the revenue.")),
        Number("costs.running.1.eur", _("Inspections for running on"), _("A year, for one turbine.")),
        Number("costs.dismantling_eur_per_kw", _("Dismantling")),
        Detail("ppa.years", _("Term of the contract"), of=OFFER),
        Selection(
            PRICE_CASE,
            _("Future market prices"),
            options={
                case: (code_label(PRICE_CASE, case), {PRICE_CASE: case})
                for case in ("low", "middle", "high", "government")
            },
        ),
        Number("choices.new_capacity_kw", _("Size of a new turbine")),
        Number(
            "choices.new_lead_months",
            _("Time until a new turbine runs"),
            _("For permit, auction and building. With a permit in hand, about 24 months."),
        ),
        Number(
            "choices.new_capex_eur_per_kw",
            _("Price of a new plant"),
            _("Otherwise a typical one."),
            if_empty={"choices.new_capex_eur_per_kw": None},
        ),
        Day("valued_on", _("Day of the decision")),
        Number("finance.discount_rate", _("Interest the money should earn")),
        NAME,
    ],
)
