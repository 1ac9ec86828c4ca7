"""Yields as Breitschopf, Bürer and Lürich (Fraunhofer ISI 2014) model them."""

from functools import lru_cache

import numpy as np
import polars as pl

from wattwert.arrays import Floats
from wattwert.data import BUNDLED, Tables
from wattwert.energy import curves, wind
from wattwert.energy.column_arrays import by_vintage, numbers, vintages
from wattwert.energy.modelled_yield import SiteQuality, Yield
from wattwert.energy.sites import WIND_HEIGHT_M
from wattwert.energy.yield_settings import StudyYield

LAST_YEAR = 2012
# Module and inverter efficiency, each up to its commissioning year.
PV_EFFICIENCY = {2006: 0.13 * 0.93, 2011: 0.14 * 0.95, LAST_YEAR: 0.15 * 0.97}
SMALLEST_TURBINE_KW = 500
FARM_TURBINE_KW = 2000
STRONG_WIND_M_S = 8.5


def pv_yield(plants: pl.DataFrame, assumptions: StudyYield, tables: Tables = BUNDLED) -> Yield:
    """kWh per kWp = irradiation x area x module x inverter x orientation x performance ratio."""
    period = np.searchsorted(list(PV_EFFICIENCY), np.minimum(vintages(plants), LAST_YEAR))
    efficiency = np.array(list(PV_EFFICIENCY.values())) * assumptions.pv_efficiency_factor
    factor = (
        assumptions.pv_area_m2_per_kw * assumptions.pv_orientation_factor * assumptions.pv_performance_ratio
    )
    return Yield(numbers(plants, "irradiation_kwh_m2") * (efficiency * factor)[period], 0.0, {}, {})


def wind_yield(plants: pl.DataFrame, assumptions: StudyYield, tables: Tables = BUNDLED) -> Yield:
    """A reference turbine of the plant's class on the mean tower of its year, whatever its own hardware."""
    typical, vintage = tables["turbine_vintages"], np.minimum(vintages(plants), LAST_YEAR)
    hub, kw = by_vintage(typical, "hub_height_m", vintage), numbers(plants, "capacity_kw")
    farm = kw > by_vintage(typical, "largest_kw", vintage)
    kw = np.where(farm, kw / (kw // FARM_TURBINE_KW + 1), kw)

    speed = numbers(plants, "wind_100m_m_s") * assumptions.wind_speed_factor
    if assumptions.wind_profile == "log":
        speed = wind.log_profile(speed, WIND_HEIGHT_M, hub, numbers(plants, "roughness_m"))
    else:
        speed = wind.hellmann_profile(speed, WIND_HEIGHT_M, hub, assumptions.wind_hellmann_exponent)

    limits, table = _classes(tables, assumptions.wind_weibull_shape)
    curve = 2 * np.minimum(np.searchsorted(limits, kw), len(limits) - 1) + (speed > STRONG_WIND_M_S)
    hours = curves.look_up(table, curve, speed) * assumptions.wind_availability
    rayleigh = _classes(tables, 2.0)[1]
    reference_2000 = curves.look_up(rayleigh, curve, wind.reference_speed_m_s(hub, 2000))
    reference_2017 = curves.look_up(rayleigh, curve, wind.reference_speed_m_s(hub, 2017))
    least = assumptions.wind_least_yield_share
    flags = {
        "farm_split": farm,
        "below_study_size": kw < SMALLEST_TURBINE_KW,
        "yield_raised_to_floor": hours < least * reference_2000,
    }
    share = np.maximum(hours / reference_2000, least)
    hours = share * reference_2000
    quality = SiteQuality(100 * share, 100 * hours / reference_2017)
    return Yield(hours, 0.0, flags, {"hub_height_m": hub}, quality)


@lru_cache(maxsize=16)
def _classes(tables: Tables, weibull_shape: float) -> tuple[Floats, Floats]:
    """The classes' upper limits, and for weak and strong wind in each the mean hours of its turbines."""
    types, known = tables["study_turbines"], curves.library(tables)

    def hours(name: str, kw: float, rotor_m: float) -> Floats:
        curve = (
            curves.power_curve(name, tables)
            if name in known.names
            else curves.generic_curve(kw, rotor_m, tables)
        )
        return wind.weibull_yield_kwh(curve, curves.MEAN_SPEEDS_M_S, weibull_shape) / kw

    each = np.array(
        [hours(*row) for row in types["turbine_type", "rated_kw", "rotor_diameter_m"].iter_rows()]
    )
    limits = types["up_to_kw"].unique().sort()
    members = [
        ((types["up_to_kw"] == limit) & types["wind"].is_in([kind, "any"])).to_numpy()
        for limit in limits
        for kind in ("weak", "strong")
    ]
    return limits.to_numpy(), np.array([each[chosen].mean(axis=0) for chosen in members])
