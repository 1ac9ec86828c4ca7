"""Wind physics over arrays: height profiles, the yield of a power curve, and the EEG's reference sites."""

import calendar
import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from wattwert.arrays import Floats, floats
from wattwert.errors import InputError
from wattwert.language import _
from wattwert.units import HOURS_A_YEAR, HOURS_OF_LEAP_YEAR

AIR_DENSITY_KG_M3 = 1.225
BETZ_LIMIT = 16 / 27
HIGHEST_POINT_OF_A_CURVE_KW = 30_000
REFERENCE_ROUGHNESS_M = 0.1
REFERENCE_YEARS = 5
ReferenceSite = Literal[2000, 2017]


def _positive(name: str, values: ArrayLike) -> Floats:
    checked = floats(values)
    if not np.all(np.isfinite(checked) & (checked > 0)):
        raise InputError(_("{name} must be a number above zero.", name=name), name)
    return checked


def _above_roughness(name: str, height_m: ArrayLike, roughness_m: Floats) -> Floats:
    checked = floats(height_m)
    if not np.all(np.isfinite(checked) & (checked > roughness_m)):
        raise InputError(_("{name} must be a number above the roughness length.", name=name), name)
    return checked


def _not_negative(name: str, values: ArrayLike) -> Floats:
    checked = floats(values)
    if not np.all(np.isfinite(checked) & (checked >= 0)):
        raise InputError(_("{name} must be a number of zero or more.", name=name), name)
    return checked


def log_profile(speed_m_s: ArrayLike, from_m: ArrayLike, to_m: ArrayLike, roughness_m: ArrayLike) -> Floats:
    """The mean speed at another height: v2 = v1 ln(z2 / z0) / ln(z1 / z0).

    Args:
        speed_m_s: The mean wind speed at `from_m`, in m/s.
        from_m: The height above ground at which the speed is known, in m.
        to_m: The height at which it is wanted, in m.
        roughness_m: The roughness length z0 of the terrain in m, such as 0.1 for farmland.

    >>> round(float(log_profile(6, 80, 111, 0.1)), 6)
    6.293962
    """
    z0 = _positive("roughness_m", roughness_m)
    z1, z2 = _above_roughness("from_m", from_m, z0), _above_roughness("to_m", to_m, z0)
    return np.asarray(_not_negative("speed_m_s", speed_m_s) * np.log(z2 / z0) / np.log(z1 / z0))


def hellmann_profile(speed_m_s: ArrayLike, from_m: ArrayLike, to_m: ArrayLike, exponent: ArrayLike) -> Floats:
    """The mean speed at another height: v2 = v1 (z2 / z1)^exponent.

    Args:
        speed_m_s: The mean wind speed at `from_m`, in m/s.
        from_m: The height above ground at which the speed is known, in m.
        to_m: The height at which it is wanted, in m.
        exponent: The Hellmann exponent, such as 0.25 on the EEG's reference site.
    """
    ratio = _positive("to_m", to_m) / _positive("from_m", from_m)
    return np.asarray(_not_negative("speed_m_s", speed_m_s) * ratio ** _not_negative("exponent", exponent))


@dataclass(frozen=True)
class PowerCurve:
    """Power by wind speed: linear between the points, and zero before the first and after the last.

    Args:
        speed_m_s: Two or more wind speeds at the hub in m/s, in any order.
        power_kw: The power at each of them in kW.
    """

    speed_m_s: Floats
    power_kw: Floats

    def __init__(self, speed_m_s: ArrayLike, power_kw: ArrayLike) -> None:
        speed, power = _not_negative("speed_m_s", speed_m_s), _not_negative("power_kw", power_kw)
        if speed.ndim != 1 or speed.shape != power.shape or len(speed) < 2:
            raise InputError(_("A power curve needs two or more speeds, and one power for each."), "power_kw")
        if len(np.unique(speed)) < len(speed):
            raise InputError(_("A speed occurs twice in the power curve. Give each once."), "speed_m_s")
        if power.max() > HIGHEST_POINT_OF_A_CURVE_KW:
            raise InputError(
                _(
                    "The power curve reaches {peak_kw:,.0f} kW. If it is in W, divide it by 1000.",
                    peak_kw=power.max(),
                ),
                "power_kw",
            )
        order = np.argsort(speed)
        object.__setattr__(self, "speed_m_s", speed[order])
        object.__setattr__(self, "power_kw", power[order])

    def __call__(self, speed_m_s: ArrayLike) -> Floats:
        speed = _not_negative("speed_m_s", speed_m_s)
        return np.asarray(np.interp(speed, self.speed_m_s, self.power_kw, left=0.0, right=0.0))

    def peak_power_coefficient(self, rotor_diameter_m: float) -> float:
        """The largest share of the wind's power that the curve claims. No rotor exceeds 16/27 (Betz)."""
        moving = self.speed_m_s >= 3  # below that, rounding to whole kW decides
        wind_kw = AIR_DENSITY_KG_M3 / 2 * swept_area_m2(rotor_diameter_m) * self.speed_m_s[moving] ** 3 / 1000
        return float(np.max(self.power_kw[moving] / wind_kw, initial=0.0))


def swept_area_m2(rotor_diameter_m: ArrayLike) -> Floats:
    return np.asarray(np.pi / 4 * floats(rotor_diameter_m) ** 2)


def specific_power_w_m2(capacity_kw: ArrayLike, rotor_diameter_m: ArrayLike) -> Floats:
    return np.asarray(1000 * floats(capacity_kw) / swept_area_m2(rotor_diameter_m))


def hours_in(year: int | None) -> int:
    """The hours of a calendar year, or 8,760 for a mean one."""
    return HOURS_OF_LEAP_YEAR if year is not None and calendar.isleap(year) else HOURS_A_YEAR


def weibull_yield_kwh(
    curve: PowerCurve,
    mean_speed_m_s: ArrayLike,
    shape: float = 2.0,
    availability: float = 1.0,
    year: int | None = None,
) -> Floats:
    """A year's energy at each mean speed. Shape 2 is the Rayleigh distribution.

    E = hours x availability x sum of (P_i + P_i-1) / 2 x (F(v_i) - F(v_i-1)) over the curve's points,
    with F(v) = 1 - exp(-(v Gamma(1 + 1/k) / mean)^k).

    Args:
        curve: The turbine's power curve.
        mean_speed_m_s: The yearly mean wind speed at the hub in m/s.
        shape: The Weibull shape k, from 0.5 to 10.
        availability: The share of the time in which the turbine can run, as a fraction.
        year: The calendar year, which tells whether it has 8,784 hours. By default it has 8,760.
    """
    if not 0.5 <= shape <= 10:
        raise InputError(
            _("shape = {shape} is not a wind's Weibull shape. It lies near 2.", shape=shape), "shape"
        )
    mean = np.maximum(_not_negative("mean_speed_m_s", mean_speed_m_s), 1e-9)
    exceeded = np.exp(-((curve.speed_m_s * math.gamma(1 + 1 / shape) / mean[..., None]) ** shape))
    share_between_points = -np.diff(exceeded)
    mean_kw = share_between_points @ (curve.power_kw[1:] + curve.power_kw[:-1]) / 2
    return np.asarray(_running_hours(availability, year) * mean_kw)


def histogram_yield_kwh(
    curve: PowerCurve,
    speed_m_s: ArrayLike,
    frequency: ArrayLike,
    availability: float = 1.0,
    year: int | None = None,
) -> Floats:
    """A year's energy from a histogram of measured speeds.

    Args:
        curve: The turbine's power curve.
        speed_m_s: The centres of the bins in m/s, at the hub.
        frequency: Counts, hours or shares for each bin. One sequence, or one case per row.
        availability: The share of the time in which the turbine can run, as a fraction.
        year: The calendar year, which tells whether it has 8,784 hours. By default it has 8,760.
    """
    weight, power = _not_negative("frequency", frequency), curve(speed_m_s)
    if power.ndim != 1 or weight.shape[-1:] != power.shape or not np.all(weight.sum(axis=-1) > 0):
        raise InputError(
            _("A histogram needs one frequency for each speed, and not only zeros."), "frequency"
        )
    return np.asarray(_running_hours(availability, year) * (weight @ power) / weight.sum(axis=-1))


def _running_hours(availability: float, year: int | None) -> float:
    if not 0 <= availability <= 1:
        raise InputError(
            _("availability = {availability} must be a fraction, such as 0.97.", availability=availability),
            "availability",
        )
    return hours_in(year) * availability


def reference_speed_m_s(hub_height_m: ArrayLike, site: ReferenceSite) -> Floats:
    """The mean speed at the hub on a reference site, where speeds are Rayleigh distributed.

    2000: 5.5 m/s at 30 m, logarithmic over 0.1 m (EEG 2004 annex no. 4).
    2017: 6.45 m/s at 100 m, Hellmann exponent 0.25 (EEG 2023 annex 2 no. 4).

    Args:
        hub_height_m: The hub's height above ground in m.
        site: 2000 or 2017, the act that defines the reference site.
    """
    if site == 2000:
        return log_profile(5.5, 30, hub_height_m, REFERENCE_ROUGHNESS_M)
    if site == 2017:
        return hellmann_profile(6.45, 100, hub_height_m, 0.25)
    raise InputError(_("site = {site!r}: the reference sites are those of 2000 and 2017.", site=site), "site")


def reference_yield_kwh(curve: PowerCurve, hub_height_m: ArrayLike, site: ReferenceSite) -> Floats:
    """What the turbine would make on the reference site without losses, in five years.

    Args:
        curve: The turbine's power curve.
        hub_height_m: The hub's height above ground in m.
        site: 2000 or 2017, the act that defines the reference site.
    """
    return REFERENCE_YEARS * weibull_yield_kwh(curve, reference_speed_m_s(hub_height_m, site))


def corrected_reference_yield_kwh(
    listed_kwh: ArrayLike,
    listed_hub_height_m: ArrayLike,
    listed_kw: ArrayLike,
    hub_height_m: ArrayLike,
    capacity_kw: ArrayLike,
) -> Floats:
    """A published reference yield moved to another tower and rating, as Breitschopf et al. (2014) do.

    R = R_listed x (ln(h / z0) / ln(h_listed / z0))^3 x P / P_listed. The cube ignores that power is capped at
    the rating and so overstates the effect of height; with a power curve, prefer `reference_yield_kwh`.

    Args:
        listed_kwh: The published reference yield in kWh.
        listed_hub_height_m: The hub height for which it is published, in m.
        listed_kw: The rated power for which it is published, in kW.
        hub_height_m: The turbine's own hub height in m.
        capacity_kw: Its own rated power in kW.
    """
    speed_ratio = log_profile(1.0, listed_hub_height_m, hub_height_m, REFERENCE_ROUGHNESS_M)
    rating_ratio = _positive("capacity_kw", capacity_kw) / _positive("listed_kw", listed_kw)
    return np.asarray(_not_negative("listed_kwh", listed_kwh) * speed_ratio**3 * rating_ratio)


def site_quality_percent(annual_kwh: ArrayLike, reference_kwh: ArrayLike) -> Floats:
    """Five years' yield in percent of the reference yield.

    Args:
        annual_kwh: The turbine's yield in one year, in kWh.
        reference_kwh: Its reference yield for five years, in kWh.
    """
    return np.asarray(
        100
        * REFERENCE_YEARS
        * _not_negative("annual_kwh", annual_kwh)
        / _positive("reference_kwh", reference_kwh)
    )
