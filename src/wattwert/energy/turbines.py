"""Each turbine's tower, rotor and power curve, from whatever the register says about it."""

import re
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import polars as pl

from wattwert.arrays import Bools, Floats, Ints
from wattwert.data import Tables
from wattwert.energy import curves
from wattwert.energy.column_arrays import by_vintage, numbers, vintages
from wattwert.energy.modelled_yield import LARGEST_ONSHORE_KW
from wattwert.energy.wind import specific_power_w_m2, swept_area_m2
from wattwert.files.text import plain_word

PLAUSIBLE_SPECIFIC_POWER_W_M2 = (100, 800)
PLAUSIBLE_HUB_HEIGHT_M = (5, 400)

FARM_ROTOR_M = (20, 250)
ROTOR_TOLERANCE = 0.04
RATING_RATIO = 1.35  # a sister model serves up to this far from its own rating
LEAST_GROUND_CLEARANCE_M = 10

# Makers name a family by its rotor diameter. Key: the prefix in the library's names.
_MW = r"\d[.,][\dX]+\W*(?:MW)?\W*"
FAMILIES = {
    "S": r"\d[.,]\d\W*M\W?(\d{3})|(?<![A-Z])S\W?(\d{2,3})",  # Senvion 3.2M114
    "GE": rf"GE\W*(?:{_MW})?(\d{{3}})",  # GE 2.75-120
    "SWT": rf"SWT\W*(?:DD\W*|{_MW})?(\d{{2,3}})",  # SWT-3.0-113
    "VS": r"(?:VENSYS|VS)\W*(\d{2,3})",
    "E": r"(?:(?<![A-Z])E|ENERCON\W*E?)\W{0,3}(\d{2,3})",
    "V": r"(?:(?<![A-Z])V|VESTAS\W*V?)\W{0,3}(\d{2,3})",
    "N": r"(?:(?<![A-Z])N|NORDEX\W*N?)\W{0,3}(\d{2,3})",
    **{prefix: rf"(?<![A-Z]){prefix}\W*(\d{{2,3}})" for prefix in ("MM", "MD", "NM", "ENO", "AD", "SCD")},
}
_PATTERNS = {prefix: re.compile(rf"(?:{pattern})(?!\d)") for prefix, pattern in FAMILIES.items()}


@dataclass(frozen=True)
class Turbines:
    """One entry per plant. `curve` indexes the library, and `stretch` is that of `curves.stretch`."""

    hub_height_m: Floats
    rotor_diameter_m: Floats
    curve: Ints
    stretch: Floats
    flags: dict[str, Bools]


@lru_cache(maxsize=1 << 16)
def family(name: str) -> tuple[str, float]:
    """The maker's prefix and the rotor diameter in a free-text type name; NaN if there is none.

    >>> family("Enercon E 82 E2"), family("3,2 M 114"), family("GE 2.75-120")
    (('E', 82.0), ('S', 114.0), ('GE', 120.0))
    """
    text = name[:100].upper().replace("_", " ")
    for prefix, pattern in _PATTERNS.items():
        if found := pattern.search(text):
            return prefix, float(found[found.lastindex or 0])
    return "", np.nan


@lru_cache(maxsize=1 << 16)
def _candidates(known: curves.CurveLibrary, name: str) -> tuple[int, ...]:
    """The curve of that very name, or else those of its family."""
    exact, families = _index(known)
    return exact.get(plain_word(name)) or families.get(family(name), ())


@lru_cache(maxsize=16)
def _index(
    known: curves.CurveLibrary,
) -> tuple[dict[str, tuple[int, ...]], dict[tuple[str, float], tuple[int, ...]]]:
    families: dict[tuple[str, float], tuple[int, ...]] = {}
    for at, name in enumerate(known.names):
        if family(name)[0]:
            # The user's come last, and win ties.
            families[family(name)] = (at, *families.get(family(name), ()))
    return {plain_word(name): (at,) for at, name in enumerate(known.names)}, families


def _match(known: curves.CurveLibrary, types: pl.Series, kw: Floats) -> tuple[Ints, Floats]:
    """The candidate nearest in rating (-1 if none is near), and the rotor diameter that the name implies."""
    names = types.cast(pl.String).fill_null("")
    distinct = names.unique()
    code = names.cast(pl.Enum(distinct)).to_physical().to_numpy()
    options = [_candidates(known, name) for name in distinct]
    curve, ratio = np.full(len(kw), -1), np.full(len(kw), RATING_RATIO)
    for rank in range(max(map(len, options), default=0)):
        option = np.array([each[rank] if rank < len(each) else -1 for each in options])[code]
        apart = kw / known.rated_kw[option]
        apart = np.maximum(apart, 1 / apart)
        nearer = (option >= 0) & (apart < ratio)
        curve, ratio = np.where(nearer, option, curve), np.where(nearer, apart, ratio)
    named_rotor = np.array([family(name)[1] for name in distinct], float)[code]
    return curve, np.where(curve >= 0, known.rotor_diameter_m[curve], named_rotor)


def _within(values: Floats, limits: tuple[float, float]) -> Bools:
    return (values >= limits[0]) & (values <= limits[1])


def describe(plants: pl.DataFrame, tables: Tables) -> Turbines:
    """Fill what is missing or impossible from the type name, else from the turbines of the same year."""
    known, typical, vintage = curves.library(tables), tables["turbine_vintages"], vintages(plants)
    kw, given_rotor = numbers(plants, "capacity_kw"), numbers(plants, "rotor_diameter_m")
    typical_w_m2 = by_vintage(typical, "specific_power_w_m2", vintage)
    typical_rotor = by_vintage(typical, "rotor_diameter_m", vintage)
    if (farm := kw > LARGEST_ONSHORE_KW).any():
        one_rotor = np.where(_within(given_rotor, FARM_ROTOR_M), given_rotor, typical_rotor)
        kw = np.where(
            farm, kw / np.maximum(np.rint(specific_power_w_m2(kw, one_rotor) / typical_w_m2), 1), kw
        )
    curve, named_rotor = _match(known, plants["turbine_type"], kw)

    def plausible(diameter: Floats) -> Bools:
        with np.errstate(divide="ignore"):
            return _within(specific_power_w_m2(kw, diameter), PLAUSIBLE_SPECIFIC_POWER_W_M2)

    has_rotor, has_name = plausible(given_rotor), plausible(named_rotor)
    rotor_for_rating = np.sqrt(1000 * kw / typical_w_m2 / swept_area_m2(1))
    rotor = np.where(has_rotor, given_rotor, np.where(has_name, named_rotor, rotor_for_rating))
    matched = (curve >= 0) & (np.abs(rotor / named_rotor - 1) <= ROTOR_TOLERANCE)
    # A type keeps the shape of its curve with another rotor, so that a larger one never yields less.
    curve = np.where(curve >= 0, curve, known.names.index(curves.GENERIC))
    rotor = np.where(matched, named_rotor, rotor)

    hub = numbers(plants, "hub_height_m")
    has_hub = _within(hub, PLAUSIBLE_HUB_HEIGHT_M) & (hub > rotor / 2)
    if not has_hub.all():
        # The year's mean tower, lower for a rotor under the year's mean, so small turbines stay small.
        size = np.minimum(rotor / typical_rotor, 1.0)
        tower = by_vintage(typical, "hub_height_m", vintage) * size**0.7
        hub = np.where(has_hub, hub, np.maximum(tower, rotor / 2 + LEAST_GROUND_CLEARANCE_M))
    flags = {
        "farm_split": farm,
        "hub_height_assumed": ~has_hub,
        "rotor_assumed": ~has_rotor & ~has_name,
        "generic_curve": ~matched,
    }
    return Turbines(hub, rotor, curve, curves.stretch(known, curve, specific_power_w_m2(kw, rotor)), flags)
