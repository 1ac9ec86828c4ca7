import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from wattwert import InputError, appraise, load_project
from wattwert.project.project_file import as_mapping, as_toml, parse


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16", "utf-16-be"])
def test_saved_on_windows(examples, tmp_path, encoding):
    path = tmp_path / "windows.toml"
    path.write_bytes(
        (examples / "muensterwald.toml").read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding)
    )
    assert load_project(path) == load_project(examples / "muensterwald.toml")


@pytest.mark.parametrize("text", ["4 %", "4%", "0,04", "4,0 %", " 0.04 "])
def test_ways_to_write_a_rate(core, text):
    assert load_project(core, {"finance.discount_rate": text}).finance.discount_rate == 0.04


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("capex_eur_per_kw", "capex_eur_per_kwh", "Did you mean capex_eur_per_kw"),
        ("capacity_kw = 3000", "capacity_kw = -3000", "capacity_kw = -3000: it must be greater than 0"),
        ("capacity_kw = 3000", "capacity_kw = nan", "capacity_kw"),
        ("capacity_kw = 3000", "capacity_kw = 3.000", "thousands mark"),
        ("discount_rate = 0.04", "discount_rate = 4", "For 4 %, write 0.04"),
        ("discount_rate = 0.04", "discount_rate = 0,04", "decimal comma"),
        ("discount_rate = 0.04", "discount_rate = 4 %", "in quotes"),
        ('basis = "nominal"', "inflation = 0.02", "finance.basis"),
        ("full_load_hours = 1800", 'postcode = "00001"', "energy.postcode = '00001'"),
        (
            "full_load_hours = 1800",
            "full_load_hours = 1800\nannual_kwh = 5",
            "full_load_hours and annual_kwh contradict",
        ),
        ("[revenue]", "[revenue]\ncommissioned = 2020-01-01", "contradicts revenue.price_eur_per_kwh"),
        ("[revenue]", "[revenue]\nlifetime_years = 3", "belongs elsewhere"),
        ("lifetime_years = 20", "", "lifetime_years is missing"),
        ("lifetime_years = 20", "format_version = 2", "newer"),
    ],
)
def test_bad_files_name_key_and_fix(cli, core, tmp_path, old, new, named):
    path = tmp_path / "bad.toml"
    path.write_text(as_toml(core).replace(old, new))
    run = cli("appraise", path)
    assert (run.code, run.out) == (2, "")
    assert named in run.err
    assert "bad.toml" in run.err


def test_every_example_survives_saving(examples):
    for path in set(examples.glob("*.toml")) - {examples / "scenarios.toml"}:
        project = load_project(path)
        assert load_project(parse(as_toml(as_mapping(project)))) == project


@given(
    key=st.sampled_from(
        ["capacity_kw", "count", "energy", "costs.grant_share", "finance.inflation", "loan.0.rate", "name.x"]
    ),
    value=st.text(max_size=6)
    | st.floats()
    | st.integers()
    | st.booleans()
    | st.lists(st.integers(), max_size=1),
)
def test_any_override_is_appraised_or_refused(core, key, value):
    try:
        assert appraise(core, {key: value}).to_dict()["name"] == "Project"
    except InputError as error:
        assert key.split(".")[0] in str(error) + str(error.key)  # noqa: PT017


def test_a_plain_appraisal_loads_no_heavy_library(examples):
    """Its repr builds its report, so the views are covered too."""
    code = "import sys, wattwert; repr(wattwert.appraise(sys.argv[1])); print({'polars', 'jinja2'} & set(sys.modules))"
    assert (
        subprocess.check_output([sys.executable, "-c", code, examples / "muensterwald.toml"], text=True)
        == "set()\n"
    )


def test_a_missing_extra_gives_the_install_command(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    assert 'pip install ".[web]"' in cli("serve").err
