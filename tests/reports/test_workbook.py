"""The workbook against the engine: as it is written, and after LibreOffice has recalculated changed inputs."""

import subprocess
import tomllib
import zipfile

import openpyxl
import pytest
from random_projects import Dice, random_farm, random_project
from reported_projects import ROOF_2010
from sample_projects import SAMPLES

import wattwert
from wattwert.data import tables_in
from wattwert.project.evaluation import BaseCase
from wattwert.project.reading import load_project
from wattwert.project.templates import template_text
from wattwert.reports.workbook.model.book import model_of

RUNNING = {"valued_on": "2027-03-15", "lifetime_years": 40}
PROJECTS = {
    **{f"farm {seed}": random_farm(seed) for seed in range(12)},
    **{f"project {seed}": random_project(seed) for seed in range(22)},
    **{f"running {seed}": random_project(seed) | RUNNING for seed in (3, 6)},
    "registered": ROOF_2010
    | {
        "decommissioned": "2027-08-15",
        "costs": {"capex_eur_per_kw": 4000, "fixed_opex_eur": 200},
        "finance": {
            "discount_rate": 0.05,
            "basis": "nominal",
            "inflation": 0.02,
            "past_inflation": "recorded",
        },
        "revenue": {"eeg_commissioned": "2009-06-01", "eeg_capacity_kw": 120, "self_consumption_share": 0.3},
    },
    "moved turbine": {
        "technology": "wind",
        "capacity_kw": 2000,
        "lifetime_years": 20,
        "commissioned": "2010-06-01",
        "energy": {"full_load_hours": 2400},
        "costs": {"capex_eur_per_kw": 1400},
        "finance": {"discount_rate": 0.05},
        "revenue": {"eeg_commissioned": "2008-06-01", "site_quality_percent": 130},
    },
    "own tariff": ROOF_2010 | {"revenue": {"tariff_eur_per_kwh": 0.3}},
    "no claim": ROOF_2010 | {"revenue": {"claims_support": False}},
    "hourly": random_project(10, hourly=True),
    **{name: SAMPLES[name][0] for name in ("gas", "heat", "commercial collector")},
    **{name: tomllib.loads(template_text(name)) for name in ("wind-bid", "roof-pv")},
}
RECALCULATED = [
    *(f"farm {seed}" for seed in range(6)),
    "project 1",
    "project 3",
    "project 6",
    "running 3",
    "roof-pv",
]
FIRST_CHOICE = ("energy.yield_factor", "finance.inflation", "revenue.award_eur_per_kwh", "loan.0.rate")


def base_of(project, changes=None):
    return BaseCase.of(load_project(project, changes), tables_in(None))


def assert_equal_to_engine(found, base):
    for name, value in found.items():
        expected = base.value(name)
        if expected != expected:
            assert isinstance(value, str), name
        else:
            assert value == pytest.approx(expected, rel=1e-6, abs=1e-7), name


def cell_named(book, name):
    ((sheet, address),) = book.defined_names[name].destinations
    return book[sheet][address.replace("$", "")]


@pytest.mark.parametrize("name", PROJECTS)
def test_the_formulas_give_the_engines_results(name):
    base = base_of(PROJECTS[name])
    model = model_of(base)
    assert_equal_to_engine({key: cell.value() for key, cell in model.results.items()}, base)
    assert model.sheets["summary"].lines[0].value() == "✓"


def changed_inputs(book, seed):
    """The yield, inflation, the award and a loan's rate, a switch, and eight other inputs."""
    dice, keys = Dice(seed), [name for name in book.defined_names if "." in name]
    changes = {}
    for key in {*FIRST_CHOICE, "energy.case", *(dice.one_of(keys) for _ in range(8))} & set(keys):
        value = cell_named(book, key).value
        if key.endswith("case"):
            changes[key] = "P90" if value != "P90" else "P50"
        elif key.endswith(("years", "year")):
            changes[key] = (
                max(value - 1, 0) if key.endswith(("term_years", "grace_years", "last_year")) else value + 1
            )
        else:
            changes[key] = 0.93 * value if value else 0.004
    return changes


@pytest.fixture(scope="module")
def recalculated(program, tmp_path_factory):
    """Each project's changes, and its workbook after LibreOffice has worked them in."""
    folder, changes = tmp_path_factory.mktemp("workbooks"), {}
    for seed, name in enumerate(RECALCULATED):
        (path,) = wattwert.save(wattwert.appraise(PROJECTS[name]), folder / f"{name}.xlsx")
        book = openpyxl.load_workbook(path)
        changes[name] = changed_inputs(book, seed)
        for key, value in changes[name].items():
            cell_named(book, key).value = value
        book.save(path)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "xlsx", "--outdir", folder / "again", *folder.glob("*.xlsx")]
    subprocess.run([program("soffice", "libreoffice"), profile, *convert], check=True, timeout=240)
    return {name: (changes[name], folder / "again" / f"{name}.xlsx") for name in changes}


def test_libreoffice_recalculates_changed_inputs_like_the_engine(recalculated):
    faults = []
    for name, (changes, path) in recalculated.items():
        book = openpyxl.load_workbook(path, data_only=True, read_only=True)
        base = base_of(PROJECTS[name], changes)
        found = {key: cell_named(book, key).value for key in book.defined_names if key in base.figures}
        assert len(found) >= 8
        try:
            assert_equal_to_engine(found, base)
        except AssertionError as error:
            faults.append(f"{name}, {changes}: {error}")
    assert not faults, "\n".join(faults)


def test_what_no_formula_can_follow_is_not_offered():
    offered = {key for key, cell in model_of(base_of(PROJECTS["hourly"])).inputs.items() if cell.name}
    assert "finance.inflation" in offered
    assert not {key for key in offered if key.startswith(("energy.", "hourly."))}
    assert not {"capacity_kw", "count", "lifetime_years"} & offered


def test_it_has_no_macros_and_needs_no_iteration(tmp_path):
    (path,) = wattwert.save(wattwert.appraise(PROJECTS["wind-bid"]), tmp_path / "bank.xlsx", lang="de")
    with zipfile.ZipFile(path) as packed:
        assert not [name for name in packed.namelist() if "vba" in name.lower()]
        assert b"iterate" not in packed.read("xl/workbook.xml")
    book = openpyxl.load_workbook(path, data_only=True)
    assert cell_named(book, "loan.0.rate").value == 0.042
    assert cell_named(book, "min_dscr_after_tax").value > 1.1
