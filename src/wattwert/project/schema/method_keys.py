"""The settings of a fleet's methods, as keys of [energy] and [revenue]. A project can set whatever a fleet can.

Their bounds, defaults and meanings are those of the methods. Each is tried for its effect.
"""

from collections.abc import Iterable, Mapping
from datetime import date
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import create_model

from wattwert import units
from wattwert.language import _
from wattwert.model.settings import CalibratedSettings, ImpresSettings
from wattwert.project.schema.declaring import (
    NO_EEG_PAYMENT,
    Declaration,
    IdleRule,
    Section,
    needs,
    table,
    when,
)
from wattwert.project.schema.outlook_keys import OwnOutlook

if TYPE_CHECKING:
    from wattwert.project.schema.project import Project

LAST_DAY_OF_EEG_2012 = date(2014, 7, 31)
OTHER_DATE = _("it does not apply to a plant of this date")
BY_PRICE_SERIES = when(
    _("the price series decides instead"),
    lambda project: project.hourly and project.hourly.feed_in_paid != "always",
)


def _built_between(first: date, last: date) -> IdleRule:
    """For a setting that only the plants of these days have."""
    return when(OTHER_DATE, lambda project: project.law_day and not first <= project.law_day <= last)


def _built_from(year: int, or_awarded: bool = True) -> IdleRule:
    """For a setting that reaches an older plant only under the bill, or through an award."""

    def is_older(project: "Project") -> bool:
        day, revenue = project.law_day, project.revenue
        is_reached = revenue.law != "current" or (or_awarded and revenue.award_eur_per_kwh is not None)
        return day is not None and day.year < year and not is_reached

    return when(OTHER_DATE, is_older)


_setting = partial(Declaration, tried=True)
_OF_YIELD = {
    "basis": _setting(
        _("Kind of yield"), words={"fleet": _("as such plants meter"), "planned": _("as planned")}
    ),
    "pv_performance_ratio": _setting(_("Performance ratio"), units.SHARE),
    "pv_new_roof_loss": _setting(_("Loss of new roofs"), units.SHARE),
    "pv_ageing": _setting(_("Ageing of PV"), units.RATE),
    "pv_curtailment": _setting(_("Curtailment of PV"), units.SHARE),
    "pv_area_m2_per_kw": _setting(_("Module area"), units.SQUARE_METRES_PER_KW),
    "pv_efficiency_factor": _setting(_("Factor on efficiency"), units.RATIO),
    "pv_orientation_factor": _setting(_("Gain of the module plane"), units.RATIO),
    "wind_speed_factor": _setting(_("Factor on wind speed"), units.RATIO),
    "wind_atlas_weight": _setting(_("Weight of the wind atlas"), units.SHARE),
    "wind_shear_exponent": _setting(_("Shear exponent"), units.RATIO),
    "wind_upland_gain_per_km": _setting(_("Speed gained per km of elevation"), units.SHARE),
    "wind_crowding_loss": _setting(_("Wake loss per MW/km²"), units.SHARE),
    "wind_large_rotor_loss": _setting(_("Loss of large rotors"), units.SHARE),
    "wind_old_turbine_loss": _setting(_("Loss of old turbines"), units.SHARE),
    "wind_new_turbine_loss": _setting(_("Loss of new turbines"), units.SHARE),
    "wind_ageing": _setting(_("Ageing of turbines"), units.RATE),
    "wind_old_ageing": _setting(_("Ageing of old turbines"), units.RATE),
    "wind_farm_loss": _setting(_("Farm losses"), units.SHARE),
    "wind_availability": _setting(_("Availability"), units.SHARE),
    "wind_curtailment": _setting(_("Curtailment of wind"), units.SHARE),
    "wind_profile": _setting(_("Growth of the wind with height"), words={"log": _("logarithmic")}),
    "wind_hellmann_exponent": _setting(_("Hellmann exponent"), units.RATIO),
    "wind_weibull_shape": _setting(_("Weibull shape"), units.RATIO),
    "wind_least_yield_share": _setting(_("Least share of the reference yield"), units.SHARE),
}
_OF_PAYMENT = {
    "tariff_factor": _setting(_("Factor on the tariff"), units.RATIO),
    "market_price_factor": _setting(_("Factor on market values"), units.RATIO),
    "price_case": _setting(
        _("Future market prices"),
        words={
            "low": _("low case"),
            "middle": _("middle case"),
            "high": _("high case"),
            "government": _("the government's case"),
        },
    ),
    "bill_from": _setting(
        _("The bill applies from"),
        idle=[needs('law = "eeg2027_bill"', lambda project: project.revenue.law != "current")],
        tried=(date(1991, 1, 1), date(2100, 1, 1)),
    ),
    "negative_prices": _setting(
        _("Negative prices cut the support"), idle=[_built_from(2016), BY_PRICE_SERIES]
    ),
    "smart_meter_year": _setting(
        _("Year of the smart meter"), units.YEAR, idle=[_built_from(2025, or_awarded=False), BY_PRICE_SERIES]
    ),
    "direct_sale_above_kw": _setting(
        _("Direct sale above"), units.KW, idle=[_built_between(date.min, LAST_DAY_OF_EEG_2012)]
    ),
    "pv_market_value_eur_per_kwh": _setting(_("Future market value of PV"), units.CT_PER_KWH),
    "pv_award_lag_months": _setting(
        _("Time from auction to PV plant"), units.MONTHS, idle=[_built_from(2015)]
    ),
    "pv_direct_sale_year": _setting(
        _("First year of direct sale for PV"),
        units.YEAR,
        idle=[_built_between(date.min, LAST_DAY_OF_EEG_2012)],
    ),
    "wind_market_value_eur_per_kwh": _setting(_("Future market value of wind"), units.CT_PER_KWH),
    "wind_award_lag_months": _setting(
        _("Time from auction to turbine"), units.MONTHS, idle=[_built_from(2015)]
    ),
    "wind_direct_sale_year": _setting(
        _("First year of direct sale for wind"),
        units.YEAR,
        idle=[_built_between(date.min, LAST_DAY_OF_EEG_2012)],
    ),
    "sdl_bonus": _setting(
        _("Bonus for system services"), idle=[_built_between(date(2009, 1, 1), LAST_DAY_OF_EEG_2012)]
    ),
    "repowering": _setting(_("Bonus for repowering")),
}


def _by_technology(names: Iterable[str]) -> dict[str, tuple[str, ...]]:
    foreign = {"pv": ("wind_", "sdl_bonus", "repowering"), "wind": ("pv_",)}
    return {one: tuple(name for name in names if not name.startswith(foreign[one])) for one in foreign}


YIELD_SETTINGS, PAYMENT_SETTINGS = _by_technology(_OF_YIELD), _by_technology(_OF_PAYMENT)
SETTING_OF_KEY = {
    f"{section}.{name}": name
    for section, names in (("energy", _OF_YIELD), ("revenue", _OF_PAYMENT))
    for name in names
}
# These settings stand in for what a project states itself, under another name.
OTHERWISE_NAMED = {
    "opex_eur_per_kw": "costs.fixed_opex_eur_per_kw",
    "pv_opex_share": "costs.fixed_opex_share",
    "wind_early_opex_share": "costs.running.first_year",
    "pv_large_discount": "costs.capex_factor",
    "pv_discount_rate": "finance.discount_rate",
    "pv_risk_premium": "finance.risk_premium",
    "wind_risk_premium": "finance.risk_premium",
    "future_inflation": "finance.inflation",
    "pv_lifetime_years": "lifetime_years",
    "wind_lifetime_years": "lifetime_years",
}


def _optional_keys(settings: Mapping[str, Declaration]) -> dict[str, Any]:
    """Each setting with its bounds and description. Left out, it has the method's default."""
    known = ImpresSettings.model_fields | CalibratedSettings.model_fields
    keys = {}
    for name, declaration in settings.items():
        field = known[name]
        kind: Any = Annotated[field.annotation, *field.metadata] if field.metadata else field.annotation
        keys[name] = (kind | None, declaration.field(None, field.description))
    return keys


class _OutlookKey(Section):
    outlook: OwnOutlook | None = table(
        None, _("Own outlook"), idle=[when(NO_EEG_PAYMENT, lambda project: not project.gets_eeg_payment)]
    )


if TYPE_CHECKING:
    YieldKeys = Section
    PaymentKeys = _OutlookKey
else:
    YieldKeys = create_model("YieldKeys", __base__=Section, **_optional_keys(_OF_YIELD))
    PaymentKeys = create_model("PaymentKeys", __base__=_OutlookKey, **_optional_keys(_OF_PAYMENT))
