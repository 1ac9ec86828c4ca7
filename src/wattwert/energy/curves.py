"""The library of power curves, and their full-load hours tabulated over the mean wind speed.

A curve also serves a turbine of another specific power s: below its rating a rotor's power grows with the
cube of the speed, so the curve is stretched along the speed axis by (s / s_curve)^(1/3).
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from wattwert.arrays import Floats, Ints
from wattwert.data import BUNDLED, Tables
from wattwert.energy.wind import BETZ_LIMIT, PowerCurve, specific_power_w_m2, weibull_yield_kwh
from wattwert.errors import InputError, suggestion
from wattwert.language import _

GENERIC = "generic"  # the mean shape of the library's curves
SPEED_STEP_M_S = 0.05
MEAN_SPEEDS_M_S = np.arange(0, 20, SPEED_STEP_M_S)
EARLIEST_CUT_OUT_M_S = 20
RATING_TOLERANCE = 0.2


@dataclass(frozen=True, eq=False)
class CurveLibrary:
    """One entry per turbine type."""

    names: tuple[str, ...]
    rated_kw: Floats
    rotor_diameter_m: Floats
    curves: tuple[PowerCurve, ...]


@lru_cache(maxsize=16)
def library(tables: Tables = BUNDLED) -> CurveLibrary:
    types = tables["power_curves"].group_by("turbine_type", maintain_order=True).all()
    curves = []
    for name, kw, rotor, speed, power in types.select(
        "turbine_type", "rated_kw", "rotor_diameter_m", "wind_speed_m_s", "power_kw"
    ).iter_rows():
        try:
            curves.append(PowerCurve(speed, power))
            if len(set(kw)) > 1 or len(set(rotor)) > 1:
                raise InputError(_("Give the same rated_kw and rotor_diameter_m in all its rows."))
            check(curves[-1], kw[0], rotor[0])
        except InputError as error:
            place = _("{file}, type {name!r}", file=tables.origin("power_curves"), name=name)
            raise error.at(place, "data") from None
    return CurveLibrary(
        tuple(types["turbine_type"]),
        np.asarray(types["rated_kw"].list.first(), float),
        np.asarray(types["rotor_diameter_m"].list.first(), float),
        tuple(curves),
    )


def check(curve: PowerCurve, rated_kw: float, rotor_diameter_m: float) -> None:
    """Refuse a curve that misses its rating, beats the Betz limit or stops early."""
    peak_kw, coefficient = curve.power_kw.max(), curve.peak_power_coefficient(rotor_diameter_m)
    if abs(peak_kw / rated_kw - 1) > RATING_TOLERANCE:
        raise InputError(
            _(
                "The curve peaks at {peak_kw:g} kW, but is rated {rated_kw:g}. Give both in kW.",
                peak_kw=peak_kw,
                rated_kw=rated_kw,
            )
        )
    if coefficient > BETZ_LIMIT:
        raise InputError(
            _(
                "The curve takes {coefficient:.0%} of the wind's power, and the Betz limit is {limit:.0%}. "
                "Check the rotor diameter and the units.",
                coefficient=coefficient,
                limit=BETZ_LIMIT,
            )
        )
    if curve.speed_m_s[-1] < EARLIEST_CUT_OUT_M_S and curve.power_kw[-1] > 0:
        raise InputError(
            _(
                "The curve stops at {speed:g} m/s while it still gives power. "
                "Continue it to the cut-out speed, or end it with a power of 0.",
                speed=curve.speed_m_s[-1],
            )
        )


def power_curve(turbine_type: str, tables: Tables = BUNDLED) -> PowerCurve:
    """The curve of a type, by its name in the library.

    Args:
        turbine_type: A name in the table `power_curves`, such as `E-82/2300`.
        tables: The tables to take the library from. By default, the bundled ones.
    """
    known = library(tables)
    if turbine_type not in known.names:
        raise InputError(
            _(
                "There is no power curve {turbine_type!r}. {suggestion}",
                turbine_type=turbine_type,
                suggestion=suggestion(turbine_type, known.names),
            ),
            "turbine_type",
        )
    return known.curves[known.names.index(turbine_type)]


def generic_curve(capacity_kw: float, rotor_diameter_m: float, tables: Tables = BUNDLED) -> PowerCurve:
    """A curve for a type that the library lacks, from its specific power.

    Args:
        capacity_kw: The turbine's rated power in kW.
        rotor_diameter_m: Its rotor's diameter in m.
        tables: The tables to take the library from. By default, the bundled ones.
    """
    if not (0 < capacity_kw < np.inf and 0 < rotor_diameter_m < np.inf):
        raise InputError(_("capacity_kw and rotor_diameter_m must be numbers above zero."))
    known = library(tables)
    at = known.names.index(GENERIC)
    factor = stretch(known, np.array(at), specific_power_w_m2(capacity_kw, rotor_diameter_m))
    curve = known.curves[at]
    return PowerCurve(curve.speed_m_s * factor, curve.power_kw * capacity_kw / known.rated_kw[at])


def stretch(known: CurveLibrary, curve: Ints, specific_power: Floats) -> Floats:
    """How much more wind than the curve's own turbine a plant needs for the same share of its rating."""
    return np.asarray(
        np.cbrt(specific_power / specific_power_w_m2(known.rated_kw, known.rotor_diameter_m)[curve])
    )


@lru_cache(maxsize=64)
def hours_table(known: CurveLibrary, weibull_shape: float) -> Floats:
    """Loss-free full-load hours, curves x MEAN_SPEEDS_M_S."""
    kwh = np.array([weibull_yield_kwh(curve, MEAN_SPEEDS_M_S, weibull_shape) for curve in known.curves])
    return np.asarray(kwh / known.rated_kw[:, None])


@lru_cache(maxsize=16)
def rising_hours_table(known: CurveLibrary) -> Floats:
    """`hours_table` for Rayleigh speeds, held at its peak.

    Stretching a curve for a larger rotor would also lower its cut-out speed, which a real rotor does not.
    """
    return np.maximum.accumulate(hours_table(known, 2.0), axis=1)


def look_up(table: Floats, curve: Ints, mean_speed_m_s: Floats) -> Floats:
    """Interpolate each plant's row of a table over MEAN_SPEEDS_M_S."""
    position = np.minimum(mean_speed_m_s / SPEED_STEP_M_S, len(MEAN_SPEEDS_M_S) - 1.001)
    step = position.astype(np.int64)
    at = curve * len(MEAN_SPEEDS_M_S) + step
    below = table.take(at)
    return np.asarray(below + (position - step) * (table.take(at + 1) - below))
