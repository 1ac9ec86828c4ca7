"""The parameters of the two yield models. scripts/fit_yields.py writes those that are fitted."""

from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from wattwert.data import rows

FITTED = {(row["method"], row["parameter"]): float(row["value"]) for row in rows("calibration")}

# What a planner assumes, in place of the defaults below. Those describe the fleet as it meters.
PLANNED = {
    "weather": "mean",
    "pv_performance_ratio": FITTED["planned", "pv_performance_ratio"],
    "pv_new_roof_loss": 0.0,
    "pv_curtailment": 0.0,
    "wind_crowding_loss": 0.0,
    "wind_old_turbine_loss": 0.0,
    "wind_new_turbine_loss": 0.05,  # the limits of today's permits on noise, shadow and bats
    "wind_ageing": 0.003,
    "wind_old_ageing": 0.003,
    "wind_curtailment": 0.0,
}


def _fitted(name: str, description: str, **bounds: Any) -> Any:
    return Field(FITTED["calibrated", name], description=f"{description} (fitted)", **bounds)


class CalibratedYield(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    basis: Literal["fleet", "planned"] = Field(
        "fleet",
        description="Yields as such plants meter them, or as a planner expects them, which changes other defaults. "
        "A project from 2026 or without a date takes planned",
    )
    pv_performance_ratio: float = _fitted("pv_performance_ratio", "Of a new plant of today", gt=0, le=1)
    pv_new_roof_loss: float = _fitted(
        "pv_new_roof_loss", "Further loss of roofs from 2022, rising from none in 2012", ge=0, lt=1
    )
    pv_ageing: float = Field(0.005, ge=0, le=0.2, description="Yearly loss of yield")
    pv_curtailment: float | None = Field(
        None, ge=0, lt=1, description="Share of the feed-in of every plant, in place of the record"
    )
    wind_speed_factor: float = _fitted(
        "wind_speed_factor", "Multiplies the site table's speeds", ge=0.1, le=2
    )
    wind_atlas_weight: float = _fitted(
        "wind_atlas_weight", "How far the site table's differences from 7 m/s count; 1 is fully", ge=0, le=1.5
    )
    wind_shear_exponent: float = _fitted("wind_shear_exponent", "Hellmann exponent over 0.1 m", ge=0, le=0.6)
    wind_upland_gain_per_km: float = Field(0.0, ge=-0.5, le=1, description="Speed gained per km of elevation")
    wind_crowding_loss: float = _fitted(
        "wind_crowding_loss", "Wake loss per MW/km² of turbines around", ge=0, le=0.5
    )
    wind_large_rotor_loss: float = Field(
        0.0, ge=0, lt=1, description="Further loss from 160 m of rotor, rising from none at 100 m"
    )
    wind_old_turbine_loss: float = _fitted(
        "wind_old_turbine_loss", "Further loss of turbines up to 1998, falling to none in 2012", ge=0, lt=1
    )
    wind_new_turbine_loss: float = _fitted(
        "wind_new_turbine_loss", "Further loss of turbines from 2021, rising from none in 2013", ge=0, lt=1
    )
    wind_ageing: float = _fitted("wind_ageing", "Yearly loss of yield", ge=0, le=0.2)
    wind_old_ageing: float = _fitted(
        "wind_old_ageing",
        "That of turbines up to 2002; left out, it follows a given wind_ageing",
        ge=0,
        le=0.2,
    )
    wind_farm_loss: float = Field(0.1, ge=0, lt=1, description="Wakes, cables and icing")
    wind_availability: float = Field(0.97, gt=0, le=1, description="Share of the time a new turbine can run")
    wind_curtailment: float | None = Field(
        None, ge=0, lt=1, description="Share of the feed-in of every plant, in place of the record"
    )

    @model_validator(mode="after")
    def _with_dependent_defaults(self) -> Self:
        """A value that the user gave holds on either basis."""
        defaults = dict(PLANNED) if self.basis == "planned" else {}
        if "wind_ageing" in self.model_fields_set:
            defaults["wind_old_ageing"] = self.wind_ageing
        left_open = vars(self).keys() - self.model_fields_set
        vars(self).update({name: value for name, value in defaults.items() if name in left_open})
        return self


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
