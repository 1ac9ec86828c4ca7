"""The questions that the calculator starts from. The modules hold their forms, by audience."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from wattwert import units
from wattwert.language import _
from wattwert.web.fields import Field, Number
from wattwert.web.forms import Form
from wattwert.web.questions.farms import PARK_WITH_BATTERY, SOLAR_PARK, WIND_FARM
from wattwert.web.questions.firms import FIRM
from wattwert.web.questions.households import BALCONY, HOME, OLD_ROOF, SOLAR_HEAT
from wattwert.web.questions.old_turbine import OLD_TURBINE


@dataclass(frozen=True)
class Question:
    title: str
    gives: str
    forms: Mapping[str, Form] = field(default_factory=dict)  # by the name in the page's address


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
PLACE_FIELDS = (Field("place", _("Place")), MULTIPLIER)
PLACE = Question(
    _("What do the plants in my place earn?"),
    _("For a municipality, a district or a state."),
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
