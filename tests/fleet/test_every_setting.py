"""Every setting of both methods moves a fleet's figures, and the other method refuses it."""

from datetime import date
from functools import cache

import polars as pl
import pytest

from wattwert import InputError, appraise_fleet, read_plants
from wattwert.model.settings import SETTINGS

# To add a setting, add a value to try.
VALUES = {
    "weather": "mean",
    "yield_factor": 0.9,
    "degradation": 0.02,
    "discount_rate": 0.09,
    "capex_factor": 1.1,
    "opex_factor": 1.1,
    "opex_eur_per_kw": 77,
    "self_consumption_share": 0.6,
    "retail_price_eur_per_kwh": 0.5,
    "tariff_factor": 0.9,
    "sdl_bonus": False,
    "repowering": True,
    "grandfathered_2012": True,
    "wind_award_lag_months": 50,
    "pv_award_lag_months": 50,
    "pv_market_value_eur_per_kwh": 0.2,
    "wind_market_value_eur_per_kwh": 0.2,
    "market_price_factor": 2,
    "price_case": "low",
    "price_growth": 0.03,
    "future_inflation": 0.05,
    "law": "eeg2027_bill",
    "bill_from": date(2024, 1, 1),
    "pv_performance_ratio": 0.7,
    "wind_speed_factor": 1.2,
    "wind_availability": 0.9,
    # calibrated
    "basis": "planned",
    "pv_new_roof_loss": 0.3,
    "wind_atlas_weight": 1,
    "wind_old_turbine_loss": 0.4,
    "wind_new_turbine_loss": 0.3,
    "wind_old_ageing": 0.03,
    "pv_ageing": 0.02,
    "pv_curtailment": 0.1,
    "wind_shear_exponent": 0.1,
    "wind_upland_gain_per_km": 0.5,
    "wind_crowding_loss": 0.4,
    "wind_large_rotor_loss": 0.1,
    "wind_ageing": 0.003,
    "wind_farm_loss": 0.2,
    "wind_curtailment": 0,
    "negative_prices": False,
    "smart_meter_year": 2027,
    "wind_direct_sale_year": 2020,
    "pv_direct_sale_year": 2020,
    "direct_sale_above_kw": 1e6,
    "pv_lifetime_years": 22,
    "wind_lifetime_years": 22,
    "pv_risk_premium": 0.05,
    "wind_risk_premium": 0.05,
    "inflation": 0.04,
    # impres
    "pv_area_m2_per_kw": 6,
    "pv_efficiency_factor": 1.2,
    "pv_orientation_factor": 1.1,
    "wind_profile": "hellmann",
    "wind_hellmann_exponent": 0.4,
    "wind_weibull_shape": 3,
    "wind_least_yield_share": 1,
    "lifetime_years": 25,
    "pv_discount_rate": 0.06,
    "pv_opex_share": 0.01,
    "pv_large_discount": 0.3,
    "wind_early_opex_share": 1,
}
# What must be set for a setting to matter.
BESIDE = {
    "bill_from": {"law": "eeg2027_bill"},
    "wind_hellmann_exponent": {"wind_profile": "hellmann"},
    "law": {"bill_from": date(2024, 1, 1)},
}
# The study assumes no own use, and its 20 years end before the market pays.
BESIDE_IN_STUDY = {
    "retail_price_eur_per_kwh": {"self_consumption_share": 0.3},
    "pv_market_value_eur_per_kwh": {"lifetime_years": 25},
    "wind_market_value_eur_per_kwh": {"lifetime_years": 25},
    "market_price_factor": {"lifetime_years": 25},
    "price_case": {"lifetime_years": 25},
    "price_growth": {"lifetime_years": 25},
}
COLUMNS = ("technology", "capacity_kw", "commissioned", "postcode", "mounting", "feed_in")
PLANTS = [
    ("pv", 3000.0, date(2011, 5, 1), "94315", "ground", "full"),
    ("pv", 500.0, date(2012, 5, 1), "94315", "ground", "full"),
    ("pv", 10.0, date(2025, 5, 1), "48143", "building", "partial"),
    ("pv", 5000.0, date(2025, 5, 1), "94315", "ground", "full"),
    ("wind", 2000.0, date(2011, 5, 1), "34117", None, None),
    ("wind", 2000.0, date(2011, 5, 1), "25813", None, None),
    ("wind", 1500.0, date(2006, 5, 1), "25813", None, None),
    ("wind", 5000.0, date(2025, 5, 1), "33142", None, None),
]


@cache
def register():
    return read_plants(pl.DataFrame(PLANTS, schema=COLUMNS, orient="row"))


@cache
def figures(method, **settings):
    result = appraise_fleet(register(), method=method, settings=settings, year=2030, prices=2020, workers=1)
    return result.plants.select("npv_eur", "revenue_eur").to_numpy()


def test_each_setting_has_a_value_to_try():
    assert set(VALUES) == {name for model in SETTINGS.values() for name in model.model_fields}


@pytest.mark.parametrize("method", SETTINGS)
@pytest.mark.parametrize("name", VALUES)
def test_a_setting_moves_a_plant_or_is_refused(method, name):
    if name not in SETTINGS[method].model_fields:
        with pytest.raises(InputError, match=f"{method} has no setting '{name}'"):
            figures(method, **{name: VALUES[name]})
        return
    beside = (BESIDE | BESIDE_IN_STUDY if method == "impres" else BESIDE).get(name, {})
    assert figures(method, **beside, **{name: VALUES[name]}) != pytest.approx(
        figures(method, **beside), rel=1e-6
    )
