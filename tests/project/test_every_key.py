"""Every key of the project file moves a result, is refused, or is named in the warning `no_effect`."""

import json
import re
from datetime import datetime, timedelta
from functools import cache

import pytest
from key_trials import TRIALS
from sample_projects import SAMPLES

from wattwert import InputError, appraise, load_project, risk, sensitivity
from wattwert.project.schema.keys import all_keys, numeric_key

ABOUT_THE_INPUTS = ("project", "assumptions", "warnings", "flags", "notes")
LABELS = ("recalled", "loan.0.name")  # they change only what a result says about its inputs
GUARDS = ("format_version", "_file.fill_gaps", "_file.unit")  # here they decide only whether a file is read
OWN_WARNINGS = {  # these say why a key has no effect, in place of `no_effect`
    "revenue.municipal_payment": "no_municipal_payment",
    "revenue.award_number": "award_number_unknown",
    "energy.turbine_type": "generic_curve",
    **{f"energy.{key}": "yield_from_site_quality" for key in ("postcode", "latitude", "longitude", "state")},
}


@pytest.fixture(scope="module", autouse=True)
def series_files(tmp_path_factory):
    """Three columns of hours with a daily rhythm, in the working directory."""
    folder, times = (
        tmp_path_factory.mktemp("series"),
        [datetime(2025, 1, 1) + timedelta(hours=at) for at in range(8760)],
    )

    def write(name, peak_hour, left_out=()):
        rows = (
            f"{time},{0.1 + (time.hour == peak_hour)},{0.1 + (time.hour == 12)},{max(4 - abs(time.hour - 12), 0)}"
            for time in times
            if time not in left_out
        )
        (folder / name).write_text("\n".join(["time,a,b,c", *rows]))

    write("series.csv", 9)
    write("other.csv", 15)
    write("gaps.csv", 9, left_out=set(times[1000:1024]))
    rows = (f"{time};{'1,400' if time == times[12] else 1};0;0" for time in times)
    (folder / "marks.csv").write_text("\n".join(["time;a;b;c", *rows]))
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        yield


@cache
def _result(sample, overrides_as_json, run):
    try:
        return run(SAMPLES[sample][0], json.loads(overrides_as_json))
    except InputError:
        return None


def results_of(sample, key):
    """One for each value of the key's trial, and None where it is refused."""
    trial = TRIALS[key]
    changes = [trial.also | {key: value} for value in trial.values]
    run = risk if key.startswith("risk.") else appraise
    return [_result(sample, json.dumps(one), run) for one in (changes if changes[1:] else [{}, *changes])]


def content(result):
    """What a result says about the plant, to nine digits."""
    text = json.dumps({name: part for name, part in result.to_dict().items() if name not in ABOUT_THE_INPUTS})
    text = re.sub(r', "calendar_year": \d+', "", text)  # it only labels the years
    return json.loads(text, parse_float=lambda number: float(f"{float(number):.9g}"))


def is_called_idle(result, key):
    return any(one.code == "no_effect" and one.message.startswith(f"{key} ") for one in result.warnings)


def is_explained(result, key):
    return is_called_idle(result, key) or OWN_WARNINGS.get(key) in {one.code for one in result.warnings}


def samples_for(key):
    if TRIALS[key].only:
        return [TRIALS[key].only]
    table = key.rpartition(".")[0]
    return [
        name
        for name, (project, tables) in SAMPLES.items()
        if table.partition(".")[0] in tables
        and ("_file" not in table or table.partition(".")[2] in project["hourly"])
    ]


def test_each_key_of_the_schema_has_a_trial():
    known = [
        key for key in all_keys() if not key.startswith(("hourly.generation_file.", "hourly.price_file."))
    ]
    leaves = {key for key in known if not any(other.startswith(f"{key}.") for other in known)}
    assert {re.sub(r"\.\d+", "", key) for key in TRIALS} == leaves


@pytest.mark.parametrize("key", [key for key in TRIALS if not key.endswith((*LABELS, *GUARDS))])
def test_a_key_moves_the_result_unless_it_is_refused_or_called_idle(key):
    moved = []
    for sample in samples_for(key):
        first, *others = [result for result in results_of(sample, key) if result] or [None]
        if others:
            moves = any(content(other) != content(first) for other in others)
            if moves:
                assert not all(is_called_idle(other, key) for other in others), f"It moves the {sample}."
            else:
                assert all(is_explained(other, key) for other in others), f"It does not move the {sample}."
            moved += [sample] * moves
    assert moved, "It moves no sample's result."
    assert_a_sweep_equals_single_runs(moved[0], key)


def assert_a_sweep_equals_single_runs(sample, key):
    trial = TRIALS[key]
    project = load_project(SAMPLES[sample][0], trial.also | {key: trial.values[0]})
    try:
        numeric_key(project, key)
    except InputError:  # it is not a quantity
        return
    swept = sensitivity(project, {key: [*trial.values, trial.values[0]]}).to_dict()["results"]
    for case, alone in enumerate(results_of(sample, key)[-len(trial.values) :]):
        figures = alone.figures | {
            f"solar_heat.{name}": value for name, value in (alone.solar_heat or {}).items()
        }
        for name, column in swept.items():
            assert column[case] == (figures[name] and pytest.approx(figures[name], rel=1e-8)), name


@pytest.mark.parametrize("key", LABELS)
def test_a_label_is_shown_and_moves_nothing(key):
    without, labelled = results_of("financed turbine", key)
    assert content(labelled) == content(without)
    assert labelled.to_dict() != without.to_dict()


@pytest.mark.parametrize("key", [key for key in TRIALS if key.endswith(GUARDS)])
def test_a_guard_decides_whether_a_file_is_read(key):
    assert sorted(result is None for result in results_of(samples_for(key)[-1], key)) == [False, True]
