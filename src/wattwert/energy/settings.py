"""The parameters of the two yield models. scripts/fit_yields.py writes those that are fitted."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from wattwert.data import rows

FITTED = {(row["method"], row["parameter"]): float(row["value"]) for row in rows("calibration")}


def _fitted(name: str, description: str, **bounds: Any) -> Any:
    return Field(FITTED["calibrated", name], description=f"{description} (fitted)", **bounds)


class CalibratedYield(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    pv_performance_ratio: float = _fitted("pv_performance_ratio", "Of a new plant of today", gt=0, le=1)
    pv_ageing: float = Field(0.005, ge=0, le=0.2, description="Yearly loss of yield")
    pv_curtailment: float | None = Field(
        None, ge=0, lt=1, description="Share of the feed-in of every plant, in place of the record"
    )
    wind_speed_factor: float = _fitted(
        "wind_speed_factor", "Multiplies the site table's speeds", ge=0.1, le=2
    )
    wind_shear_exponent: float = _fitted("wind_shear_exponent", "Hellmann exponent over 0.1 m", ge=0, le=0.6)
    wind_upland_gain_per_km: float = _fitted(
        "wind_upland_gain_per_km", "Speed gained per km of elevation", ge=-0.5, le=1
    )
    wind_crowding_loss: float = _fitted(
        "wind_crowding_loss", "Wake loss per MW/km² of turbines around", ge=0, le=0.5
    )
    wind_large_rotor_loss: float = _fitted(
        "wind_large_rotor_loss", "Further loss from 160 m of rotor, rising from none at 100 m", ge=0, lt=1
    )
    wind_ageing: float = _fitted("wind_ageing", "Yearly loss of yield", ge=0, le=0.2)
    wind_farm_loss: float = Field(0.1, ge=0, lt=1, description="Wakes, cables and icing")
    wind_availability: float = Field(0.97, gt=0, le=1, description="Share of the time a new turbine can run")
    wind_curtailment: float | None = Field(
        None, ge=0, lt=1, description="Share of the feed-in of every plant, in place of the record"
    )


class StudyYield(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    pv_area_m2_per_kw: float = Field(7.5, gt=0, le=30, description="Module area per kWp")
    pv_efficiency_factor: float = Field(
        1.0, gt=0, le=3, description="Multiplies the study's module and inverter efficiency"
    )
    pv_orientation_factor: float = Field(1.0, gt=0, le=2, description="Gain of the module plane")
    pv_performance_ratio: float = Field(0.84, gt=0, le=1, description="Share left after all other losses")
    wind_speed_factor: float = Field(
        FITTED["impres", "wind_speed_factor"], ge=0.1, le=2, description="Multiplies the site table's speeds"
    )
    wind_profile: Literal["log", "hellmann"] = Field("log", description="How speed grows with height")
    wind_hellmann_exponent: float = Field(0.14, ge=0, le=1, description="For the Hellmann profile")
    wind_weibull_shape: float = Field(2.0, ge=1, le=5, description="Spread of speeds; 2 is Rayleigh")
    wind_availability: float = Field(0.97, gt=0, le=1, description="Share of the time a turbine can run")
    wind_least_yield_share: float = Field(
        0.6, ge=0, le=1, description="Floor on the yield, as a share of the reference yield"
    )
