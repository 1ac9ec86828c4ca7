"""However a project reaches the model, alone, as one case of many or as a row of a fleet, the result is the same."""

import numpy as np
import polars as pl
import pytest
from lazy_appraisal import appraise
from random_projects import Dice, random_plant, random_project

from wattwert import appraise_fleet, load_project, risk, sensitivity
from wattwert.data import BUNDLED
from wattwert.model.settings import SETTINGS
from wattwert.project.evaluation import BaseCase, evaluate, is_costly
from wattwert.project.schema import keys
from wattwert.project.studies.draws import draw
from wattwert.registers.plant_table import SCHEMA

SEEDS = range(11)  # each era once
PROJECTS = [*((seed, False) for seed in SEEDS), *((seed, True) for seed in (4, 10))]


def single_run(project, values=None):
    """All figures, with NaN for those that are undefined."""
    base = BaseCase.of(load_project(project, values), BUNDLED)
    return {name: base.value(name) for name in base.figures}


def equal_to(figures):
    return pytest.approx(figures, rel=1e-8, abs=1e-9, nan_ok=True)


def assert_case_equals_single_run(project, values, results, case):
    alone = single_run(project, {key: float(column[case]) for key, column in values.items()})
    among_others = {name: column[case] for name, column in results.items()}
    assert among_others == equal_to(alone)


def ranges(project):
    """For each key with a number in force, two values around it that the other keys allow."""
    found, left_out = {}, {*keys.NOT_QUANTITIES, "choices", *([] if project.loan else ["bank"])}
    for name, value, _is_given in keys.written_values(project):
        if type(value) in (int, float) and not set(name.split(".")) & left_out:
            key = keys.numeric_key(project, name)
            step = 1 if key.whole else 0.05 * abs(value) or 0.005
            found[name] = key.clip(np.array([value - step, value + step]))
    return found


@pytest.mark.parametrize(("seed", "hourly"), PROJECTS)
def test_each_case_of_a_sweep_or_a_grid_equals_its_single_run(seed, hourly):
    project, dice = load_project(random_project(seed, hourly)), Dice(seed)
    choices = list(ranges(project).items())
    study = sensitivity(project, dict(dice.one_of(choices) for _ in range(1 + seed % 2)))
    for case in range(len(study.results["npv_eur"])):
        assert_case_equals_single_run(project, study.values, study.results, case)


def with_all_keys_uncertain(written):
    """But for those that need a simulation or a run for each value; the sweeps cover them."""
    project = load_project(written)
    inputs = [
        {"key": key, "distribution": "uniform", "low": low, "high": high}
        for key, (low, high) in ranges(project).items()
        if not is_costly(project, key)
    ]
    return load_project(written | {"risk": {"cases": 100, "weather_sd": 0, "input": inputs}})


@pytest.mark.parametrize(("seed", "hourly"), PROJECTS)
def test_each_case_of_a_monte_carlo_run_equals_its_single_run(seed, hourly):
    project = with_all_keys_uncertain(random_project(seed, hourly))
    base, (drawn, _clipped) = (
        BaseCase.of(project, BUNDLED),
        draw(project, project.risk, np.random.default_rng(1)),
    )
    results = evaluate(base, drawn, 100, list(base.figures))
    for case in (drawn["lifetime_years"].argmin(), 99):
        assert_case_equals_single_run(project, drawn, results, case)

    # A loan that is sized to a cover keeps its size in `risk`, and so moves no figure of the project itself.
    is_sized = any(loan.dscr for loan in project.loan)
    for name, spread in risk(project, seed=1).spreads.items():
        if not (is_sized and name.startswith(("equity", "min_dscr"))):
            defined = results[name][np.isfinite(results[name])]
            assert spread.mean == pytest.approx(defined.mean() if defined.size else np.nan, nan_ok=True), name


def as_fleet(project):
    """The project's keys as a plant table of one row, and as settings."""
    written = project | project["energy"] | project["revenue"] | project["costs"] | project["finance"]
    method, life = written["method"], written["lifetime_years"]
    written |= {
        "opex_eur_per_kw": written["fixed_opex_eur_per_kw"],
        "wind_early_opex_share": 1,
        "inflation": 0,
    }
    written["future_inflation"] = project["finance"].get("inflation", 0)
    written |= {"pv_lifetime_years": life, "wind_lifetime_years": life} | project["finance"]
    written["basis"] = "planned" if written["commissioned"].year >= 2026 else "fleet"
    row = {key: value for key, value in written.items() if key in SCHEMA}
    settings = {key: value for key, value in written.items() if key in SETTINGS[method].model_fields}
    return appraise_fleet(pl.DataFrame([row]), method=method, settings=settings, workers=1)


@pytest.mark.parametrize("seed", range(22))
def test_a_project_equals_its_one_row_fleet(seed):
    project = random_plant(seed)
    if project["energy"]["method"] == "calibrated":  # the study's costs do not rise
        project["finance"]["inflation"] = 0.02
    if project["technology"] == "wind":  # a register's turbines all feed in fully
        project["revenue"].pop("self_consumption_share", None)
    alone, plants = single_run(project), as_fleet(project).plants
    names = ("npv_eur", "lcoe_nominal_eur_per_kwh", "irr", "tariff_eur_per_kwh")
    in_fleet = {name: plants[name.replace("_nominal", "")].to_numpy()[0] for name in names}
    assert in_fleet == equal_to({name: alone[name] for name in names})


@pytest.mark.parametrize("seed", [0, 3, 4, 5, 9, 10])
def test_hourly_equals_a_plain_project_with_the_same_shares(seed):
    """Without ageing, all years have the same balance. A battery is then a purchase that loses some energy."""
    project = random_project(seed, hourly=True)
    project["energy"] |= {"annual_kwh": 950 * project["capacity_kw"], "degradation": 0, "yield_factor": 1}
    project["hourly"].pop("feed_in_cap_years", None)
    project.get("battery", {}).pop("replacement_share", None)
    costs = project["costs"]
    for name in ("investment", "one_off", "grant_share"):  # shares of the investment leave a battery out
        costs.pop(name, None)
    hourly = single_run(project)

    year = appraise(project).hourly["options"]["battery" if "battery" in project else "partial_feed_in"]
    own_kwh = year["direct_kwh"] + year["discharged_kwh"]
    project["energy"]["annual_kwh"] = own_kwh + year["fed_in_kwh"]
    project["revenue"]["self_consumption_share"] = own_kwh / (own_kwh + year["fed_in_kwh"])
    if battery := project.pop("battery", None):
        price_eur = battery["capacity_kwh"] * battery["capex_eur_per_kwh"]
        costs["investment"] = [
            {"name": "Battery", "eur": price_eur, "life_years": battery.get("life_years", 15)}
        ]
        costs["running"] = [
            *costs.get("running", []),
            {"name": "Upkeep", "eur": battery.get("fixed_opex_eur", 0)},
        ]
    assert hourly == equal_to(single_run(project, {"hourly": None}))
