"""Draw the uncertain keys of a project: correlated normal scores, mapped onto each distribution."""

import math
import re
from collections.abc import Iterable
from statistics import NormalDist

import numpy as np

from wattwert.arrays import Floats
from wattwert.errors import InputError
from wattwert.language import _
from wattwert.model.uncertainty import spread
from wattwert.project.advice.certainty import doubts_of
from wattwert.project.cases import POWER_PRICES
from wattwert.project.evaluation import BaseCase, is_costly
from wattwert.project.schema import Project, keys
from wattwert.project.schema.risk import RiskSettings, Uncertain

STRATA = 100
SHUFFLES = 50
POWER_PRICE_RISE = "revenue.retail_escalation"


def usual_inputs(base: BaseCase) -> tuple[Uncertain, ...]:
    """What the verdict's range doubts, for a file that names nothing. The discount rate is a choice, and no risk.

    The yield is normal, as for P90. The others are even, and reach as far as their nearer end, so that they centre
    on the file's value. A price of power that comes from the table is varied by its rise.
    """
    project = base.project
    ends = {one.key: (one.low, one.high) for one in doubts_of(base, base.main_result)}
    if holds_power_price(base, ends):
        off, rise = spread(base.tables, "price_rise", project.technology), project.revenue.retail_escalation
        ends[POWER_PRICE_RISE] = (rise + off.low, rise + off.high)
    inputs = []
    for key, (low, high) in ends.items():
        value = keys.numeric_key(project, key).value or 0.0
        reach = min(value - low, high - value)
        if key.startswith("finance.") or reach <= 0:
            continue
        shape = {"distribution": "uniform", "low": value - reach, "high": value + reach}
        if key == "energy.yield_factor":
            shape = {"distribution": "normal", "sd": reach}
        inputs.append(Uncertain.model_validate({"key": key} | shape))
    return tuple(inputs)


def holds_power_price(base: BaseCase, drawn: Iterable[str]) -> bool:
    """Whether the plant saves bought power, and none of these keys moves its price."""
    is_drawn = any(key == POWER_PRICE_RISE or re.fullmatch(POWER_PRICES, key) for key in drawn)
    return bool(base.income.own_kwh.any()) and not is_drawn


def draw(
    project: Project, settings: RiskSettings, random: np.random.Generator
) -> tuple[dict[str, Floats], dict[str, float]]:
    """Each key's values (a Gaussian copula), and the share of them that had to be cut to its bounds.

    A costly key, such as the load of an hourly project, is drawn from 100 equally likely strata that the cases
    share. Such keys come first, so that the others can be correlated with them without adding values to them.
    """
    drawn, clipped = {}, {}
    costly = [entry for entry in settings.input if is_costly(project, entry.key)]
    entries = [*costly, *(entry for entry in settings.input if entry not in costly)]
    independent = random.standard_normal((len(entries), settings.cases))
    independent[: len(costly)] = _strata(len(costly), random)[
        :, np.arange(settings.cases) * STRATA // settings.cases
    ]
    for entry, weights in zip(entries, _mixing(settings, [entry.key for entry in entries]), strict=True):
        key = keys.numeric_key(project, entry.key)
        values = _quantiles(entry, key.value, (weights[:, None] * independent).sum(axis=0))
        drawn[entry.key] = key.clip(values)
        if share := float(np.mean((values < key.low) | (values > key.high))):
            clipped[entry.key] = share
    return drawn, clipped


def _strata(count: int, random: np.random.Generator) -> Floats:
    """A Latin hypercube of normal scores. Each row is the shuffle that is least correlated with those above."""
    scores = np.array([NormalDist().inv_cdf((stratum + 0.5) / STRATA) for stratum in range(STRATA)])
    rows = np.empty((count, STRATA))
    for row in range(count):
        shuffles = random.permuted(np.tile(scores, (SHUFFLES, 1)), axis=1)
        rows[row] = shuffles[np.abs(shuffles @ rows[:row].T).sum(axis=1).argmin()]
    return rows


def _mixing(settings: RiskSettings, names: list[str]) -> Floats:
    """The Cholesky factor of the correlations, which turns independent scores into correlated ones."""
    if len(set(names)) < len(names):
        raise InputError(
            _("risk.input names {key} twice. Keep one.", key=max(names, key=names.count)), "risk.input"
        )
    matrix = np.eye(len(names))
    for pair in settings.correlation:
        if not set(pair.keys) <= set(names) or pair.keys[0] == pair.keys[1]:
            raise InputError(
                _("risk.correlation {keys} must name two keys of risk.input.", keys=str(list(pair.keys))),
                "risk.correlation",
            )
        first, second = map(names.index, pair.keys)
        matrix[first, second] = matrix[second, first] = pair.value
    try:
        return np.asarray(np.linalg.cholesky(matrix))
    except np.linalg.LinAlgError:
        raise InputError(
            _("risk.correlation: these values cannot all hold. Weaken some."), "risk.correlation"
        ) from None


def _quantiles(entry: Uncertain, present: float | None, score: Floats) -> Floats:
    centre = next((value for value in (entry.mean, entry.mode, present) if value is not None), math.nan)
    if entry.sd is not None:
        if not centre > (0 if entry.distribution == "lognormal" else -math.inf):
            raise InputError(
                _("risk.input {key} needs a mean, and if lognormal a positive one.", key=entry.key),
                "risk.input",
            )
        if entry.distribution == "normal":
            return centre + entry.sd * score
        variance = math.log1p((entry.sd / centre) ** 2)
        return centre * np.exp(math.sqrt(variance) * score - variance / 2)
    low, high = entry.low or 0.0, entry.high or 0.0
    share = 0.5 + 0.5 * np.fromiter(map(math.erf, (score / math.sqrt(2)).tolist()), float, len(score))
    if entry.distribution == "uniform":
        return low + share * (high - low)
    if not low <= centre <= high:
        raise InputError(
            _("risk.input {key} needs a mode between low and high.", key=entry.key), "risk.input"
        )
    peak = (centre - low) / (high - low)
    return low + (high - low) * np.where(
        share < peak, np.sqrt(share * peak), 1 - np.sqrt((1 - share) * (1 - peak))
    )
