"""Seeded Monte Carlo: draw the uncertain keys and each year's weather, and appraise every draw."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from wattwert.arrays import Floats, Ints
from wattwert.data import tables_in
from wattwert.errors import InputError
from wattwert.flags import Notice
from wattwert.language import _
from wattwert.model.assumptions.record import from_table
from wattwert.model.figures.table import COST_FIGURES
from wattwert.model.loans import BankCase
from wattwert.project.advice.battery_sizes import UNFUNDED
from wattwert.project.advice.running_plant import NO_PLAN
from wattwert.project.building.disclosure import Disclosure
from wattwert.project.evaluation import BaseCase, Progress, bank_case_of, evaluate
from wattwert.project.project_file import Source, load_project, naming
from wattwert.project.result_notes import ProjectResult, disclose
from wattwert.project.schema.keys import numeric_key, written_values
from wattwert.project.schema.risk import RiskSettings
from wattwert.project.studies.draws import draw, holds_power_price, usual_inputs

REPORTED = (
    "mean_energy_kwh",
    "lcoe_real_eur_per_kwh",
    "npv_eur",
    "irr",
    "npv_after_tax_eur",
    "min_dscr_after_tax",
    "min_dscr",
)
WEATHER_RECORD = {"pv": ("irradiation_years", "factor"), "wind": ("wind_index", "index_de")}
OFF_CENTRE = 0.05
BINS = 40
ROUNDING = 1e-9  # a loan that was sized to the least cover does not break it
USUAL_DRAWS = _(
    "The project names no risks of its own, so typical spreads are drawn, which the assumptions list. "
    "Future market prices and the law are not varied."
)
POWER_PRICE_HELD = _(
    "The price of the power that you buy is not drawn, so the risk is understated. Add a [[risk.input]] for it."
)
ONE_PLAN = _(
    "This is the plant as you described it, with its dismantling. "
    "Another choice may bring more: the appraisal compares them."
)


@dataclass(frozen=True)
class Spread:
    """P90 is the value that nine cases in ten reach or beat: for a cost, they stay below it."""

    base: float
    mean: float
    p50: float
    p75: float
    p90: float
    undefined_share: float  # such cases count as the worst


@dataclass(frozen=True)
class Driver:
    key: str  # or "weather"
    correlation: float  # with the result
    variance_share: float


@dataclass(frozen=True, kw_only=True, repr=False)
class Risk(ProjectResult):
    """How the figures spread. The flags and assumptions are those of the project as it is written."""

    cases: int
    seed: int
    weather_sd: float
    result: str  # the figure of the histogram and the drivers
    spreads: Mapping[str, Spread]
    loss_probability: float | None  # that the NPV which decides is below zero
    shut_down_probability: float | None = (
        None  # that a running plant's NPV is below that of shutting it down now
    )
    dscr_breach_probability: float | None  # before tax
    dscr_after_tax_breach_probability: float | None
    drivers: tuple[Driver, ...]  # the strongest first
    histogram_edges: Floats
    histogram_shares: Floats
    clipped_shares: Mapping[str, float]  # draws that were moved back within their key's bounds


def risk(
    project: Source,
    overrides: Mapping[str, object] | None = None,
    *,
    cases: int | None = None,
    seed: int | None = None,
    result: str | None = None,
    data: Path | str | None = None,
    progress: Progress | None = None,
) -> Risk:
    """Run the project's [risk] table. A loan that is sized to a cover was agreed beforehand, so it keeps its size.

    For PV and wind without `risk.input` and `risk.weather_sd`, the yield, the costs and the price of power are drawn.

    Args:
        project: A project file, a mapping of its keys, or a loaded project.
        overrides: Keys to change first, as `--set` does.
        cases: The number of draws, in place of the file's.
        seed: The seed, in place of the file's. The same seed gives the same result.
        result: The figure of the histogram and the drivers; by default the NPV, or without revenue the LCOE. With a
            loan and a cost of equity, it is the owners' NPV.
        data: A folder of your own tables.
        progress: Is called with the number of cases done and their total.
    """
    given = {
        key: value for key, value in {"risk.cases": cases, "risk.seed": seed}.items() if value is not None
    }
    loaded, tables = load_project(project, {**(overrides or {}), **given}), tables_in(data)
    with naming(project):
        base = BaseCase.of(loaded, tables)
        return _risk_of(base, result or base.deciding_figure, progress)


def _risk_of(base: BaseCase, result: str, progress: Progress | None) -> Risk:
    project, settings, weather_sd = base.project, _settings(base), _weather_sd(base)
    if not settings.input and not weather_sd:
        raise InputError(
            _("Nothing is uncertain. Add a [[risk.input]] with a key and a distribution."), "risk"
        )
    as_given = {name: base.value(name) for name in _reported(base, result)}
    random = np.random.default_rng(settings.seed)
    drawn, clipped = draw(project, settings, random)
    years = int(np.max(drawn.get("lifetime_years", project.lifetime_years)))
    weather = DrawnWeather(random, weather_sd, years, np.empty(settings.cases))
    found = evaluate(
        base,
        drawn,
        settings.cases,
        list(as_given),
        weather=weather if weather_sd else None,
        bank_case=_bank_case(base),
        progress=progress,
    )

    outcome, npv = (
        _without_rounding_noise(found[result]),
        found[base.deciding_figure] if base.has_revenue else None,
    )
    counts, edges = np.histogram(outcome[np.isfinite(outcome)], BINS)
    return Risk(
        **vars(_disclosed(base, settings, weather_sd, clipped, drawn)),
        cases=settings.cases,
        seed=settings.seed,
        weather_sd=weather_sd,
        result=result,
        spreads={
            name: _spread(as_given[name], values, base.figures[name].better) for name, values in found.items()
        },
        loss_probability=None if npv is None else float(np.mean(npv < 0)),
        shut_down_probability=_share_below_shutting_down(base, drawn, found.get("npv_eur")),
        dscr_breach_probability=_share_below(found.get("min_dscr"), settings.least_dscr),
        dscr_after_tax_breach_probability=_share_below(found.get("min_dscr_after_tax"), settings.least_dscr),
        drivers=_drivers(drawn | ({"weather": weather.means} if weather_sd else {}), outcome),
        histogram_edges=edges,
        histogram_shares=counts / settings.cases,
        clipped_shares=clipped,
    )


@dataclass(frozen=True)
class DrawnWeather:
    """Draws a factor on each year's energy for some cases at a time, and keeps only each case's mean."""

    random: np.random.Generator
    sd: float
    years: int
    means: Floats

    def __call__(self, cases: Ints) -> Floats:
        factors = np.maximum(1 + self.sd * self.random.standard_normal((self.years, len(cases))), 0)
        self.means[cases] = factors.mean(axis=0)
        return factors


def _share_below(dscr: Floats | None, least: float) -> float | None:
    return None if dscr is None else float(np.mean(dscr < least * (1 - ROUNDING)))


def _share_below_shutting_down(
    base: BaseCase, drawn: Mapping[str, Floats], npv_eur: Floats | None
) -> float | None:
    """A running plant must be dismantled in any case, so it can be worth running with an NPV below zero."""
    today = base.project.valued_on
    if today is None or npv_eur is None or base.project.decommissioned == today:
        return None
    stopped = base.changed({**NO_PLAN, **UNFUNDED, "risk": None, "decommissioned": today})
    costs = {key: values for key, values in drawn.items() if key.startswith("costs.")}
    return float(np.mean(npv_eur < evaluate(stopped, costs, len(npv_eur), ["npv_eur"])["npv_eur"]))


def _without_rounding_noise(values: Floats) -> Floats:
    """A figure that no draw moves may still differ in its last digits. Those have no histogram and no drivers."""
    defined = values[np.isfinite(values)]
    if defined.size and np.ptp(defined) <= ROUNDING * np.abs(defined).max():
        return np.where(np.isfinite(values), defined[0], values)
    return values


def _settings(base: BaseCase) -> RiskSettings:
    """The weather alone averages out over a plant's life, and would make any result look certain."""
    written = base.project.risk
    names_its_own = "input" in written.model_fields_set or written.weather_sd is not None
    if names_its_own or base.project.technology not in WEATHER_RECORD:
        return written
    return written.model_copy(update={"input": usual_inputs(base)})


def _weather_sd(base: BaseCase) -> float:
    """By default, the standard deviation of the recorded years."""
    project = base.project
    if project.risk.weather_sd is not None or project.technology not in WEATHER_RECORD:
        return project.risk.weather_sd or 0.0
    return float(np.std(base.tables.column(*WEATHER_RECORD[project.technology]), ddof=1))


def _reported(base: BaseCase, result: str) -> list[str]:
    equity = "equity_irr_after_tax" if base.ledger.tax else "equity_irr"
    others = [
        name
        for name in (*REPORTED, equity)
        if name in base.figures and (base.has_revenue or name in COST_FIGURES)
    ]
    return list(dict.fromkeys([result, base.deciding_figure, *others]))


def _bank_case(base: BaseCase) -> BankCase | None:
    ledger, loans = base.ledger, base.ledger.plants.loans
    if all(loan.cover is None and loan.amount_eur is None for loan in loans):
        return None
    return bank_case_of(ledger)


def _disclosed(
    base: BaseCase,
    settings: RiskSettings,
    weather_sd: float,
    clipped: Mapping[str, float],
    drawn: Mapping[str, Floats],
) -> ProjectResult:
    project, told = base.project, base.disclosure
    if weather_sd and project.risk.weather_sd is None:
        told += Disclosure(
            assumptions=(from_table("risk.weather_sd", weather_sd, WEATHER_RECORD[project.technology][0]),)
        )
    if settings.input != project.risk.input:
        usual = (
            from_table(f"risk.{key}", value, "uncertainty")
            for key, value, _is_given in written_values(settings)
            if key.startswith("input.")
        )
        told += Disclosure(notices=(Notice("usual_draws", USUAL_DRAWS),), assumptions=tuple(usual))
    if project.valued_on:
        told += Disclosure(notices=(Notice("one_plan_drawn", ONE_PLAN),))
    if holds_power_price(base, drawn):
        told += Disclosure(notices=(Notice("power_price_not_drawn", POWER_PRICE_HELD),))
    for key, share in clipped.items():
        message = _("{key}: {share:.1%} of the draws were cut to its bounds.", key=key, share=share)
        told += Disclosure(notices=(Notice("draws_clipped", message),))
    for key, values in drawn.items():
        given = numeric_key(project, key).value if project.risk.input else None  # the usual ones are centred
        if given and abs(ratio := values.mean() / given - 1) > OFF_CENTRE:
            message = _(
                "On average, the draws of {key} differ by {ratio:+.0%} from your figure, which shifts all cases.",
                key=key,
                ratio=ratio,
            )
            told += Disclosure(notices=(Notice("draws_off_centre", message),))
    return disclose(replace(base, disclosure=told), with_risk=True)


def _spread(base: float, values: Floats, better: str) -> Spread:
    sign = 1 if better == "higher" else -1
    defined = np.isfinite(values)
    points = sign * np.quantile(np.where(defined, sign * values, -np.inf), [0.5, 0.25, 0.1], method="lower")
    mean = float(values[defined].mean()) if defined.any() else math.nan
    p50, p75, p90 = points.tolist()
    return Spread(base, mean, p50, p75, p90, 1 - float(defined.mean()))


def _drivers(inputs: Mapping[str, Floats], outcome: Floats) -> tuple[Driver, ...]:
    """An input's share of the variance is its standardised regression weight times its correlation."""
    defined = np.isfinite(outcome)
    moving = {
        key: values[defined] for key, values in inputs.items() if defined.any() and np.ptp(values[defined])
    }
    if not moving or not np.ptp(outcome[defined]):
        return ()
    matrix = np.corrcoef([*moving.values(), outcome[defined]])
    correlations = matrix[-1, :-1]
    shares = np.linalg.lstsq(matrix[:-1, :-1], correlations)[0] * correlations
    drivers = map(Driver, moving, correlations.tolist(), shares.tolist())
    return tuple(sorted(drivers, key=lambda driver: -abs(driver.variance_share)))
