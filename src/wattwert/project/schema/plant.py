"""What the plant makes and what it is paid."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from wattwert.project.fields import Day, Percent, Positive, Price, Rate, Share, Years, YieldCase
from wattwert.project.schema.method_keys import PaymentKeys, YieldKeys
from wattwert.units import HOURS_OF_LEAP_YEAR

SITE_KEYS = ("postcode", "latitude", "state")
PV_KEYS = ("mounting", "azimuth_deg", "tilt_deg", "layout", "feed_in_cap")
WIND_KEYS = ("hub_height_m", "rotor_diameter_m", "turbine_type")
Postcode = Annotated[
    str, BeforeValidator(lambda v: str(v).zfill(5) if isinstance(v, int) and v > 999 else str(v))
]


class Energy(YieldKeys):
    """Give the yield, or a site from which the fleet's model computes it."""

    full_load_hours: Annotated[float, Field(gt=0, le=HOURS_OF_LEAP_YEAR)] | None = Field(
        None, description="In year 1"
    )
    annual_kwh: Positive | None = Field(None, description="Of one plant in year 1")
    degradation: Annotated[float, Field(ge=0, le=0.2)] | None = Field(
        None, description="Yearly loss from year 2; 0, or with a site the method's"
    )
    yield_factor: Annotated[float, Field(gt=0, le=10)] = Field(1.0, description="Multiplies the yield")
    case: YieldCase = Field("P50", description="The yield that is beaten with this chance in percent")
    uncertainty: Annotated[float, Field(ge=0, le=0.5)] | None = Field(
        None, description="Standard deviation of the long-term yield, for P75 and P90"
    )
    postcode: Postcode | None = Field(None, description="The site")
    latitude: float | None = Field(None, description="The site, with longitude")
    longitude: float | None = Field(None, description="Degrees east")
    state: str | None = Field(None, description="The site, roughly: BY or Bayern")
    mounting: Literal["building", "ground", "plug_in", "other"] | None = Field(None, description="PV")
    azimuth_deg: Annotated[float, Field(ge=0, le=360)] | None = Field(None, description="PV; 180 is south")
    tilt_deg: Annotated[float, Field(ge=0, le=90)] | None = Field(None, description="PV; 0 is flat")
    layout: Literal["east_west", "tracked"] | None = Field(None, description="PV")
    feed_in_cap: Annotated[float, Field(ge=0.3, le=1)] | None = Field(
        None, description="PV: the share of its capacity that it may feed in; it cuts a given yield too"
    )
    hub_height_m: Annotated[float, Field(ge=10, le=300)] | None = Field(None, description="Wind")
    rotor_diameter_m: Annotated[float, Field(ge=1, le=300)] | None = Field(None, description="Wind")
    turbine_type: str | None = Field(None, description="Wind, such as E-82 E2")
    method: Literal["calibrated", "impres"] = Field("calibrated", description="For yield and EEG payment")
    weather: Literal["actual", "mean"] | None = Field(
        None, description="Of past years; mean for a planned yield, else actual"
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

    price_eur_per_kwh: Price | None = Field(None, description="Fixed in nominal terms")
    price_growth: Rate = Field(
        0.0,
        description="Nominal rise of that price from year 2; under the EEG, of the tables' future prices, in place of inflation",
    )
    price_years: Years | None = Field(None, description="How long that price lasts")
    later_price_eur_per_kwh: Price | None = Field(None, description="The nominal price after that")
    feed_in: Literal["full", "partial"] | None = Field(None, description="EEG: PV's kind of feed-in")
    award_eur_per_kwh: Annotated[float, Field(gt=0, le=0.5)] | None = Field(
        None, description="EEG: the bid; for wind at the reference site"
    )
    award_number: str | None = Field(
        None, description="EEG: names the round; without a bid, takes its mean award"
    )
    tariff_eur_per_kwh: Annotated[float, Field(ge=0, le=1)] | None = Field(
        None, description="EEG: a fixed tariff for the term, in place of the law's"
    )
    claims_support: bool = Field(
        True, description="EEG: false for a plant that only sells at the market value"
    )
    eeg_commissioned: Day | None = Field(
        None, description="EEG: the date that sets the tariff, if it is another"
    )
    eeg_capacity_kw: Positive | None = Field(
        None, description="EEG: the size of the whole plant, if this is a part of it"
    )
    site_quality_percent: Percent | None = Field(None, description="EEG: wind's yield against the reference")
    grandfathered_2012: bool = Field(
        False, description="EEG: PV of April to September 2012 keeps older rates"
    )
    law: Literal["current", "eeg2027_bill"] = Field("current", description="EEG: the bill is not law")
    self_consumption_share: Share | None = Field(None, description="Share of the energy used on site")
    retail_price_eur_per_kwh: Price | None = Field(None, description="Its value, in prices of year 0")
    retail_escalation: Rate = Field(0.0, description="Real rise of that value")
    municipal_payment: bool = Field(False, description="Pay the municipality 0.2 ct under section 6 EEG")
    state_participation: bool = Field(False, description="Pay what the state's participation act demands")
    site_quality_review: bool = Field(
        False, description="EEG: review and settle a turbine's site quality after 5, 10 and 15 years"
    )
    review_interest: Annotated[float, Field(ge=0, le=0.5)] = Field(
        0.03, description="On what is paid back after a review: EURIBOR plus one point"
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.at_most_one("price_eur_per_kwh", "award_eur_per_kwh")
        self.at_most_one("price_eur_per_kwh", "award_number")
        self.together("price_years", "later_price_eur_per_kwh")
        if self.price_years is not None:
            self.together("price_years", "price_eur_per_kwh")
        return self
