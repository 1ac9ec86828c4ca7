"""What the plant makes and what it is paid."""

import re
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from wattwert import units
from wattwert.language import _
from wattwert.project.schema.declaring import (
    LIFE_ENDS_BEFORE,
    NO_EEG_PAYMENT,
    REQUIRED,
    Amount,
    Condition,
    Day,
    IdleRule,
    Percent,
    Positive,
    Price,
    Rate,
    Section,
    Share,
    Year,
    Years,
    YieldCase,
    declare,
    needs,
    when,
)
from wattwert.project.schema.method_keys import PaymentKeys, YieldKeys
from wattwert.units import HOURS_OF_LEAP_YEAR

if TYPE_CHECKING:
    from wattwert.project.evaluation import BaseCase
    from wattwert.project.schema.project import Project

SITE_KEYS = ("postcode", "latitude", "state")
PV_KEYS = ("mounting", "azimuth_deg", "tilt_deg", "layout", "feed_in_cap")
WIND_KEYS = ("hub_height_m", "rotor_diameter_m", "turbine_type")
Postcode = Annotated[
    str, BeforeValidator(lambda v: str(v).zfill(5) if isinstance(v, int) and v > 999 else str(v))
]
AWARD, EXIT = "revenue.award_eur_per_kwh", "revenue.exit_year"
EXIT_NOTICE_YEARS = 10


def _exit_year(value: object) -> object:
    if value in ("best", "never"):
        return value
    if not re.fullmatch(r"20\d\d(\.0)?", str(value).strip()):
        raise ValueError(_('give a calendar year such as 2035, "best" or "never"'))
    return int(float(str(value)))


def _cannot_leave(_revenue: "Revenue", base: "BaseCase") -> str | None:
    return None if base.pays_back else _("only a plant that pays back under the bill can leave")


def _with_given_yield(is_needed: Condition) -> IdleRule:
    """For a key of the yield model, unless something else needs it."""
    return when(_("the yield is given"), lambda project: project.energy.is_given and not is_needed(project))


def _under_impres(is_needed: Condition) -> IdleRule:
    """For a key that the study's yield model ignores. A cap on a given yield is worked out without the study."""

    def is_ignored(project: "Project") -> bool:
        energy = project.energy
        return energy.method == "impres" and not (
            (energy.is_given and energy.feed_in_cap) or is_needed(project)
        )

    return when(_("the method impres does not use it"), is_ignored)


def _shapes_the_day(project: "Project") -> bool:
    return project.hourly is not None and project.hourly.generation_file is None


def _goes_by_law(project: "Project") -> bool:
    return project.gets_eeg_payment or project.needs_tax_law


def _needs_site(project: "Project") -> bool:
    hourly = project.hourly
    takes_region = hourly and not (hourly.generation_file and hourly.load_file)
    # The study picks a turbine by the site's wind, and the bill has its own floor for the coast.
    sets_rate = project.energy.method == "impres" or project.revenue.law != "current"
    sets_rate &= project.technology == "wind" and project.gets_eeg_payment
    return bool(takes_region or sets_rate or project.revenue.state_participation or project.valued_on)


def _no_own_use(revenue: "Revenue", base: "BaseCase") -> str | None:
    may_have_some = base.project.has_load or base.project.valued_on or revenue.given("self_consumption_share")
    return None if may_have_some or base.income.own_kwh.any() else _("no power is used on site")


YIELD_IS_GIVEN = _with_given_yield(lambda _project: False)
METHOD_UNUSED = _with_given_yield(lambda project: project.gets_eeg_payment)
TURBINE_UNUSED = _with_given_yield(lambda project: project.uses_turbine_model)
SITE_UNUSED = _with_given_yield(_needs_site)
SITE_BY_POSTCODE = when(_("the postcode decides the site"), lambda project: project.energy.given("postcode"))
NOT_IN_IMPRES = _under_impres(lambda _project: False)
MOUNTING_UNUSED = (
    _under_impres(_goes_by_law),
    _with_given_yield(
        lambda project: (
            _goes_by_law(project) or project.energy.feed_in_cap or project.revenue.state_participation
        )
    ),
)
ORIENTATION_UNUSED = (
    _under_impres(_shapes_the_day),
    _with_given_yield(
        lambda project: _shapes_the_day(project) or project.energy.feed_in_cap or project.valued_on
    ),
)
BY_LAYOUT = _("the layout decides it")
TRACKED = when(BY_LAYOUT, lambda project: project.energy.layout == "tracked" and not _shapes_the_day(project))
EAST_WEST = when(BY_LAYOUT, lambda project: project.energy.layout == "east_west")


class Energy(YieldKeys):
    """Give the yield, or a site from which the fleet's model computes it."""

    full_load_hours: Annotated[float, Field(gt=0, le=HOURS_OF_LEAP_YEAR)] | None = declare(
        None, _("Full-load hours"), "In year 1", units.HOURS
    )
    annual_kwh: Amount | None = declare(
        None, _("Yearly energy"), "Of one plant in year 1; 0 for a battery alone", units.KWH
    )
    degradation: Annotated[float, Field(ge=0, le=0.2)] | None = declare(
        None, _("Degradation"), "Yearly loss from year 2; 0, or with a site the method's", units.RATE
    )
    yield_factor: Annotated[float, Field(gt=0, le=10)] = declare(
        1.0, _("Yield factor"), "Multiplies the yield", units.RATIO
    )
    case: YieldCase = declare(
        "P50", _("Case of the yield"), "The yield that is beaten with this chance in percent"
    )
    uncertainty: Annotated[float, Field(ge=0, le=0.5)] | None = declare(
        None,
        _("Uncertainty of the yield"),
        "Standard deviation of the long-term yield, for P75 and P90",
        units.SHARE,
    )
    postcode: Postcode | None = declare(None, _("Postcode"), "The site", idle=[SITE_UNUSED])
    latitude: float | None = declare(
        None, _("Latitude"), "The site, with longitude", idle=[SITE_BY_POSTCODE, SITE_UNUSED]
    )
    longitude: float | None = declare(
        None, _("Longitude"), "Degrees east", idle=[SITE_BY_POSTCODE, SITE_UNUSED]
    )
    state: str | None = declare(None, _("State"), "The site, roughly: BY or Bayern", idle=[SITE_UNUSED])
    mounting: Literal["building", "ground", "plug_in", "other"] | None = declare(
        None,
        _("Mounting"),
        "PV",
        words={"building": _("Roof"), "ground": _("Ground"), "plug_in": _("Plug-in"), "other": _("Other")},
        idle=MOUNTING_UNUSED,
    )
    azimuth_deg: Annotated[float, Field(ge=0, le=360)] | None = declare(
        None,
        _("Direction"),
        "PV; 180 is south",
        units.DEGREES,
        idle=[EAST_WEST, TRACKED, *ORIENTATION_UNUSED],
    )
    tilt_deg: Annotated[float, Field(ge=0, le=90)] | None = declare(
        None, _("Tilt"), "PV; 0 is flat", units.DEGREES, idle=[TRACKED, *ORIENTATION_UNUSED]
    )
    layout: Literal["east_west", "tracked"] | None = declare(
        None,
        _("Layout"),
        "PV",
        words={"east_west": _("East and west"), "tracked": _("Tracked")},
        idle=ORIENTATION_UNUSED,
    )
    feed_in_cap: Annotated[float, Field(ge=0.3, le=1)] | None = declare(
        None,
        _("Feed-in cap"),
        "PV: the share of its capacity that it may feed in; it cuts a given yield too",
        units.SHARE,
        idle=[NOT_IN_IMPRES],
    )
    hub_height_m: Annotated[float, Field(ge=10, le=300)] | None = declare(
        None, _("Hub height"), "Wind", units.METRES, idle=[NOT_IN_IMPRES, TURBINE_UNUSED]
    )
    rotor_diameter_m: Annotated[float, Field(ge=1, le=300)] | None = declare(
        None, _("Rotor diameter"), "Wind", units.METRES, idle=[NOT_IN_IMPRES, TURBINE_UNUSED]
    )
    turbine_type: str | None = declare(
        None, _("Turbine type"), "Wind, such as E-82 E2", idle=[NOT_IN_IMPRES, TURBINE_UNUSED]
    )
    method: Literal["calibrated", "impres"] = declare(
        "calibrated",
        _("Method"),
        "For yield and EEG payment",
        words={"calibrated": _("calibrated"), "impres": "ImpRES (2014)"},
        idle=[METHOD_UNUSED],
    )
    weather: Literal["actual", "mean"] | None = declare(
        None,
        _("Weather of past years"),
        "Of past years; mean for a planned yield, else actual",
        words={"actual": _("as it was"), "mean": _("the long-term mean")},
        idle=[YIELD_IS_GIVEN],
        tried=True,
    )

    @property
    def has_site(self) -> bool:
        return bool(self.given(*SITE_KEYS))

    @property
    def is_given(self) -> bool:
        return bool(self.given("full_load_hours", "annual_kwh"))

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.at_most_one("full_load_hours", "annual_kwh")
        self.together("latitude", "longitude")
        return self


class Revenue(PaymentKeys):
    """Give a price. Without one, a PV plant or turbine with a commissioning date gets the EEG payment."""

    price_eur_per_kwh: Price | None = declare(None, _("Price"), "Fixed in nominal terms", units.CT_PER_KWH)
    price_growth: Rate = declare(
        0.0,
        _("Growth of the price"),
        "Nominal rise of that price from year 2; under the EEG, of the tables' future prices, in place of inflation",
        units.RATE,
        idle=[
            needs(
                "revenue.price_eur_per_kwh",
                lambda project: project.gets_eeg_payment or project.revenue.given("price_eur_per_kwh"),
            )
        ],
        tried=True,
    )
    price_years: Years | None = declare(
        None, _("Term of the price"), "How long that price lasts", units.WHOLE_YEARS
    )
    later_price_eur_per_kwh: Price | None = declare(
        None,
        _("Later price"),
        "The nominal price after that",
        units.CT_PER_KWH,
        idle=[
            when(
                LIFE_ENDS_BEFORE, lambda project: (project.revenue.price_years or 0) >= project.lifetime_years
            )
        ],
    )
    feed_in: Literal["full", "partial"] | None = declare(
        None,
        _("Feed-in"),
        "EEG: PV's kind of feed-in",
        words={"full": _("Full"), "partial": _("Partial")},
        tried=True,
    )
    award_eur_per_kwh: Annotated[float, Field(gt=0, le=0.5)] | None = declare(
        None, _("Award"), "EEG: the bid; for wind at the reference site", units.CT_PER_KWH
    )
    award_number: str | None = declare(
        None, _("Award number"), "EEG: names the round; without a bid, takes its mean award"
    )
    tariff_eur_per_kwh: Annotated[float, Field(ge=0, le=1)] | None = declare(
        None,
        _("Your own tariff"),
        "EEG: a fixed tariff for the term, in place of the law's",
        units.CT_PER_KWH,
    )
    claims_support: bool = declare(
        True, _("It claims support"), "EEG: false for a plant that only sells at the market value"
    )
    eeg_commissioned: Day | None = declare(
        None, _("EEG date"), "EEG: the date that sets the tariff, if it is another"
    )
    eeg_capacity_kw: Positive | None = declare(
        None,
        _("Capacity under the EEG"),
        "EEG: the size of the whole plant, if this is a part of it",
        units.KW,
    )
    site_quality_percent: Percent | None = declare(
        None,
        _("Given site quality"),
        "EEG: wind's yield against the reference",
        units.PERCENT,
        idle=[needs('technology = "wind"', lambda project: project.technology != "pv")],
    )
    grandfathered_2012: bool = declare(
        False,
        _("It keeps the rates of January 2012"),
        "EEG: PV of April to September 2012 keeps older rates",
        tried=True,
    )
    law: Literal["current", "eeg2027_bill"] = declare(
        "current",
        _("Law"),
        "EEG: the bill is not law",
        words={"current": _("Today's act"), "eeg2027_bill": _("The bill")},
        idle=[when(NO_EEG_PAYMENT, lambda project: not project.gets_eeg_payment)],
        tried=True,
    )
    exit_year: Annotated[Literal["best", "never"] | Year, BeforeValidator(_exit_year)] = declare(
        "best",
        _("Exit from the EEG"),
        "Under the bill: the first calendar year without premium and payback (section 21e), or best, or never",
        units.YEAR,
        words={"best": _("in the best year"), "never": _("never")},
        idle=[_cannot_leave],
    )
    self_consumption_share: Share | None = declare(
        None, _("Self-consumption"), "Share of the energy used on site", units.SHARE
    )
    retail_price_eur_per_kwh: Price | None = declare(
        None, _("Retail price"), "Its value, in prices of year 0", units.CT_PER_KWH, idle=[_no_own_use]
    )
    retail_escalation: Rate = declare(
        0.0, _("Rise of the retail price"), "Real rise of that value", units.RATE, idle=[_no_own_use]
    )
    municipal_payment: bool = declare(
        False, _("It pays under section 6 EEG"), "Pay the municipality 0.2 ct under section 6 EEG"
    )
    state_participation: bool = declare(
        False, _("It pays under the state's act"), "Pay what the state's participation act demands"
    )
    site_quality_review: bool = declare(
        False,
        _("The site quality is reviewed"),
        "EEG: review and settle a turbine's site quality after 5, 10 and 15 years",
        tried=True,
    )
    review_interest: Annotated[float, Field(ge=0, le=0.5)] = declare(
        0.03,
        _("Interest on repayments after a review"),
        "On what is paid back after a review: EURIBOR plus one point",
        units.RATE,
        idle=[needs("revenue.site_quality_review", lambda project: project.revenue.site_quality_review)],
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.at_most_one("price_eur_per_kwh", "award_eur_per_kwh")
        self.at_most_one("price_eur_per_kwh", "award_number")
        self.together("price_years", "later_price_eur_per_kwh")
        if self.price_years is not None:
            self.together("price_years", "price_eur_per_kwh")
        return self


class Ppa(Section):
    """A power purchase agreement. Its share draws no support; the rest, and all afterwards, is paid as without it."""

    price_eur_per_kwh: Price = declare(
        REQUIRED, _("Price"), "Fixed in nominal terms, for power as it is made", units.CT_PER_KWH
    )
    years: Years = declare(REQUIRED, _("Term"), "How long the contract lasts", units.WHOLE_YEARS)
    share: Share = declare(1.0, _("Share of the feed-in"), "The share that the buyer takes", units.SHARE)
    first_day: Day | None = declare(None, _("First day"), "By default valued_on, or else commissioned")
    paid_at_negative_prices: bool = declare(
        True,
        _("Paid at negative prices"),
        "False if the buyer pays nothing while the exchange price is negative",
    )
