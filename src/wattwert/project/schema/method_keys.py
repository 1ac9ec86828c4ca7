"""The settings of a fleet's methods, as keys of [energy] and [revenue]. A project can set whatever a fleet can."""

from typing import TYPE_CHECKING, Annotated, Any

from pydantic import Field, create_model

from wattwert.model.settings import CalibratedSettings, ImpresSettings
from wattwert.project.fields import Section

YIELD_SETTINGS = {
    "pv": (
        "basis",
        "pv_performance_ratio",
        "pv_new_roof_loss",
        "pv_ageing",
        "pv_curtailment",
        "pv_area_m2_per_kw",
        "pv_efficiency_factor",
        "pv_orientation_factor",
    ),
    "wind": (
        "basis",
        "wind_speed_factor",
        "wind_atlas_weight",
        "wind_shear_exponent",
        "wind_upland_gain_per_km",
        "wind_crowding_loss",
        "wind_large_rotor_loss",
        "wind_old_turbine_loss",
        "wind_new_turbine_loss",
        "wind_ageing",
        "wind_old_ageing",
        "wind_farm_loss",
        "wind_availability",
        "wind_curtailment",
        "wind_profile",
        "wind_hellmann_exponent",
        "wind_weibull_shape",
        "wind_least_yield_share",
    ),
}
_OF_BOTH = (
    "tariff_factor",
    "market_price_factor",
    "price_case",
    "bill_from",
    "negative_prices",
    "smart_meter_year",
    "direct_sale_above_kw",
)
PAYMENT_SETTINGS = {
    "pv": (*_OF_BOTH, "pv_market_value_eur_per_kwh", "pv_award_lag_months", "pv_direct_sale_year"),
    "wind": (
        *_OF_BOTH,
        "wind_market_value_eur_per_kwh",
        "wind_award_lag_months",
        "wind_direct_sale_year",
        "sdl_bonus",
        "repowering",
    ),
}
SETTING_OF_KEY = {
    f"{section}.{name}": name
    for section, settings in (("energy", YIELD_SETTINGS), ("revenue", PAYMENT_SETTINGS))
    for names in settings.values()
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


def _optional_keys(settings: dict[str, tuple[str, ...]]) -> dict[str, Any]:
    """Each setting with its bounds and description. Left out, it has the method's default."""
    known = ImpresSettings.model_fields | CalibratedSettings.model_fields
    keys = {}
    for name in (*settings["pv"], *settings["wind"]):
        field = known[name]
        kind: Any = Annotated[field.annotation, *field.metadata] if field.metadata else field.annotation
        keys[name] = (kind | None, Field(None, description=field.description))
    return keys


if TYPE_CHECKING:
    YieldKeys = Section
    PaymentKeys = Section
else:
    YieldKeys = create_model("YieldKeys", __base__=Section, **_optional_keys(YIELD_SETTINGS))
    PaymentKeys = create_model("PaymentKeys", __base__=Section, **_optional_keys(PAYMENT_SETTINGS))
