"""Yields from each plant's own hardware and site, with a few physical parameters fitted to metered energy."""

from datetime import date

import numpy as np
import polars as pl

from wattwert.arrays import Floats, Ints
from wattwert.data import BUNDLED, Tables
from wattwert.energy import curves, pv, wind
from wattwert.energy.column_arrays import by_vintage, numbers, vintages
from wattwert.energy.modelled_yield import PLAUSIBLE_SITE_QUALITY_PERCENT, SiteQuality, Yield, five_year_share
from wattwert.energy.sites import WIND_HEIGHT_M
from wattwert.energy.turbines import Turbines, describe
from wattwert.energy.yield_settings import CalibratedYield

HIGHEST_UPLAND_M = 800
TYPICAL_ATLAS_SPEED_M_S = 7
WEAK_SITE_M_S = 6  # only 5 % of the fitted capacity stands below this atlas speed
LARGE_ROTOR_M = (100, 160)
# The commissioning years between which an effect sets in or fades, linearly.
NEW_ROOFS = (2012, 2022)
OLD_TURBINES = (1998, 2012)
NEW_TURBINES = (2013, 2021)
FAST_AGEING_TURBINES = (2002, 2008)
TYPICAL_ROUGHNESS_M = 0.1
LAWFUL_AVAILABILITY = 0.98  # EEG 2023 annex 2 no. 7: downtime beyond 2 % is added back
FIRST_DAY_OF_2017_SITE = date(2019, 1, 1)  # earlier only for plants with an award


def pv_yield(plants: pl.DataFrame, assumptions: CalibratedYield, tables: Tables = BUNDLED) -> Yield:
    """kWh per kWp = irradiation x gain of the orientation x performance ratio x share that a new roof keeps."""
    vintage = vintages(plants)
    plane = pv.orientation(plants, vintage, tables)
    ratio = assumptions.pv_performance_ratio * by_vintage(
        tables["pv_vintages"], "relative_performance", vintage
    )
    on_roof = (plants["mounting"] != "ground").fill_null(True).to_numpy()
    kept = 1 - assumptions.pv_new_roof_loss * on_roof * np.interp(vintage, NEW_ROOFS, (0, 1))
    hours = numbers(plants, "irradiation_kwh_m2") * plane.gain * ratio * kept
    hardware = {"azimuth_deg": plane.azimuth_deg, "tilt_deg": plane.tilt_deg}
    return Yield(hours, assumptions.pv_ageing, {"orientation_assumed": plane.assumed}, hardware)


def hub_speed_m_s(plants: pl.DataFrame, hub_height_m: Floats, assumptions: CalibratedYield) -> Floats:
    """v = factor x 7 m/s x (atlas speed / 7 m/s)^weight x (1 + gain x elevation) x (h / 100 m)^exponent.

    A weight below 1 draws the atlas towards a typical site, as meters do: in a calm postcode the turbines stand
    on its best spots. The exponent follows the roughness as the logarithmic profile does, 1 / ln(100 m / z0).
    """
    relative = (numbers(plants, "wind_100m_m_s") / TYPICAL_ATLAS_SPEED_M_S) ** assumptions.wind_atlas_weight
    elevation_km = np.minimum(numbers(plants, "elevation_m"), HIGHEST_UPLAND_M) / 1000
    factor = assumptions.wind_speed_factor * (1 + assumptions.wind_upland_gain_per_km * elevation_km)
    slope = np.log(WIND_HEIGHT_M / TYPICAL_ROUGHNESS_M) / np.log(
        WIND_HEIGHT_M / numbers(plants, "roughness_m")
    )
    speed, exponent = factor * TYPICAL_ATLAS_SPEED_M_S * relative, assumptions.wind_shear_exponent * slope
    return wind.hellmann_profile(speed, WIND_HEIGHT_M, hub_height_m, exponent)


def kept_share(plants: pl.DataFrame, rotor_diameter_m: Floats, assumptions: CalibratedYield) -> Floats:
    """What a new turbine keeps of its curve's yield.

    Old turbines fall short of the library's curves, which are of later designs. Recent ones meter less too,
    whatever their rotor. Limits on noise, shadow and bats are a likely cause, but the data cannot tell.
    """
    vintage = vintages(plants)
    stated = (1 - assumptions.wind_farm_loss) * assumptions.wind_availability
    crowding = np.exp(-assumptions.wind_crowding_loss * numbers(plants, "turbines_mw_km2"))
    old = 1 - assumptions.wind_old_turbine_loss * np.interp(vintage, OLD_TURBINES, (1, 0))
    new = 1 - assumptions.wind_new_turbine_loss * np.interp(vintage, NEW_TURBINES, (0, 1))
    size = 1 - assumptions.wind_large_rotor_loss * np.interp(rotor_diameter_m, LARGE_ROTOR_M, (0, 1))
    return np.asarray(stated * crowding * old * new * size)


def wind_ageing(vintage: Ints, assumptions: CalibratedYield) -> Floats:
    """The yearly loss of yield. Meters show that turbines up to 2002 lose more than those from 2008."""
    rates = (assumptions.wind_old_ageing, assumptions.wind_ageing)
    return np.asarray(np.interp(vintage, FAST_AGEING_TURBINES, rates))


def loss_free_hours(turbines: Turbines, speed_m_s: Floats, tables: Tables) -> Floats:
    """Full-load hours of each turbine's curve under Rayleigh speeds with this mean."""
    table = curves.rising_hours_table(curves.library(tables))
    return curves.look_up(table, turbines.curve, speed_m_s / turbines.stretch)


def wind_hours(
    turbines: Turbines, plants: pl.DataFrame, assumptions: CalibratedYield, tables: Tables
) -> Floats:
    """Full-load hours when new = loss-free hours at the hub's speed x kept share."""
    speed_m_s = hub_speed_m_s(plants, turbines.hub_height_m, assumptions)
    return loss_free_hours(turbines, speed_m_s, tables) * kept_share(
        plants, turbines.rotor_diameter_m, assumptions
    )


def wind_yield(plants: pl.DataFrame, assumptions: CalibratedYield, tables: Tables = BUNDLED) -> Yield:
    """The turbine's curve under Rayleigh speeds at its hub, less losses; or what its site quality implies."""
    turbines, ageing = describe(plants, tables), wind_ageing(vintages(plants), assumptions)
    hub, hours = turbines.hub_height_m, wind_hours(turbines, plants, assumptions, tables)

    # The law's site yield is that of the first five years, with curtailed energy added back.
    aged = 100 * five_year_share(ageing)
    repaired = max(LAWFUL_AVAILABILITY / assumptions.wind_availability, 1.0)
    per_hour_2000 = aged / loss_free_hours(turbines, wind.reference_speed_m_s(hub, 2000), tables)
    per_hour_2017 = aged * repaired / loss_free_hours(turbines, wind.reference_speed_m_s(hub, 2017), tables)

    given = numbers(plants, "site_quality_percent")
    usable = (given >= PLAUSIBLE_SITE_QUALITY_PERCENT[0]) & (given <= PLAUSIBLE_SITE_QUALITY_PERCENT[1])
    if usable.any():
        on_2017_site = plants.select(
            (pl.coalesce("eeg_commissioned", "commissioned") >= FIRST_DAY_OF_2017_SITE)
            | pl.col("award_number").is_not_null()
            | pl.col("award_eur_per_kwh").is_not_null()
        ).to_series()
        hours = np.where(
            usable, given / np.where(on_2017_site.to_numpy(), per_hour_2017, per_hour_2000), hours
        )
    flags = turbines.flags | {
        "yield_from_site_quality": usable,
        "site_quality_implausible": ~usable & ~np.isnan(given),
        "wind_speed_interpolated": ~usable & plants["wind_interpolated"].to_numpy(),
        "weak_wind_site": ~usable & (numbers(plants, "wind_100m_m_s") < WEAK_SITE_M_S),
    }
    hardware = {"hub_height_m": hub, "rotor_diameter_m": turbines.rotor_diameter_m}
    quality = SiteQuality(hours * per_hour_2000, hours * per_hour_2017)
    return Yield(hours, ageing, flags, hardware, quality)
