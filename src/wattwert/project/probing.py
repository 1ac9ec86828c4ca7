"""Find the keys that leave a project's figures as they are, by trying them.

Whether a setting of the method bears on a plant depends on the law of its date, its size and its site. Those
rules live in the tables, so they are not stated here a second time.
"""

from collections.abc import Iterable, Sequence
from datetime import date

import numpy as np

from wattwert.errors import InputError
from wattwert.project.cases import Cases
from wattwert.project.evaluation import BaseCase
from wattwert.project.hourly_options import appraised_options
from wattwert.project.keys import numeric_key
from wattwert.project.schema.method_keys import SETTING_OF_KEY

CHOICES: dict[str, Sequence[object]] = {
    "energy.basis": ("planned", "fleet"),
    "energy.weather": ("actual", "mean"),
    "energy.wind_profile": ("log", "hellmann"),
    "revenue.feed_in": ("full", "partial"),
    "revenue.price_case": ("low", "high"),
    "revenue.law": ("current", "eeg2027_bill"),
    "revenue.bill_from": (date(1991, 1, 1), date(2100, 1, 1)),
    "revenue.negative_prices": (True, False),
    "revenue.sdl_bonus": (True, False),
    "revenue.repowering": (True, False),
    "revenue.grandfathered_2012": (True, False),
    "revenue.site_quality_review": (True, False),
    "costs.near_dwellings": (True, False),
}
PROBED_KEYS = {*SETTING_OF_KEY, *CHOICES, "revenue.price_growth"}
ROUNDING = 1e-10


def moves_nothing(base: BaseCase, key: str, value: object) -> bool:
    """Whether the figures stay the same with each other choice for one of PROBED_KEYS, or at its two bounds."""
    if key == "revenue.site_quality_review" and base.ledger.debt:  # the result shows the P90 too
        base = base.changed({"energy.case": "P90"})
    try:
        return all(_has_same_figures(base, key, other) for other in _others(base, key) if other != value)
    except InputError:  # the key decides whether the project is valid
        return False


def _others(base: BaseCase, key: str) -> Sequence[object]:
    if key in CHOICES:
        return CHOICES[key]
    bounds = numeric_key(base.project, key)
    return bounds.high, bounds.low


def _has_same_figures(base: BaseCase, key: str, value: object) -> bool:
    other = base.changed({key: value})
    if not _are_close(map(other.value, base.figures), map(base.value, base.figures)):
        return False
    return base.project.hourly is None or _are_close(_option_values(other), _option_values(base))


def _option_values(base: BaseCase) -> list[float]:
    """With [hourly], a result also shows the ways to run the plant that were not chosen."""
    return [option.value_eur for option in appraised_options(Cases.of(base.project, base.tables)).values()]


def _are_close(ours: Iterable[float], theirs: Iterable[float]) -> bool:
    return all(
        np.isclose(one, other, rtol=ROUNDING, atol=0, equal_nan=True)
        for one, other in zip(ours, theirs, strict=True)
    )
