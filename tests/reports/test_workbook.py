"""The workbook against the engine: as it is written, and after LibreOffice has recalculated changed inputs."""

import html
import io
import re
import subprocess
import tomllib
import zipfile

import openpyxl
import pytest
import xlsxwriter
from loan_projects import INVERTERS, PARTNERSHIP, TWO_LOANS
from openpyxl.formula.tokenizer import Token, Tokenizer
from random_projects import Dice, random_farm, random_project
from reported_projects import ROOF_2010
from sample_projects import SAMPLES

import wattwert
from wattwert.data import tables_in
from wattwert.project.evaluation import BaseCase
from wattwert.project.project_file import load_project
from wattwert.project.templates import FOLDER, template_text
from wattwert.reports.workbook.model.book import model_of, write_model

RUNNING = {"valued_on": "2027-03-15", "lifetime_years": 40}
OLD_ROOF = tomllib.loads(template_text("old-roof"))
RETROFIT = {"retrofit": "own_use_with_battery", "conversion_eur": 900, "battery_eur_per_kwh": 450}
FARM = tomllib.loads(template_text("wind-bid"))
PPA = {"price_eur_per_kwh": 0.065, "years": 6, "share": 0.7}
BILL = {"law": "eeg2027_bill"}
CAPPED = FARM | {"commissioned": "2030-04-01", "revenue": FARM["revenue"] | BILL | {"exit_year": 2036}}
DRAFTS = {"pay_rent_above_cap": True, "grid_fee_eur_per_kw": 5, "grid_fee_from_year": 2032}
SMALL_ROOF = tomllib.loads(template_text("roof-pv")) | {"commissioned": "2027-05-01", "capacity_kw": 4}
BATTERY = {"control": "prices", "capacity_kwh": 20_000, "capex_eur_per_kwh": 250, "life_years": 12}
TRADER = {
    "trader_share": 0.06,
    "other_revenue_eur_per_kw": 20,
    "upkeep_share": 0.015,
    "charges_from_grid": True,
}
PROJECTS = {
    "battery": FARM
    | {
        "count": 3,
        "ppa": PPA,
        "revenue": FARM["revenue"] | BILL | {"exit_year": 2034},
        "battery": BATTERY | TRADER,
        "connection": {"export_kw": 1.8 * FARM["capacity_kw"], "import_kw": 4000, "charge_eur_per_kw": 125},
    },
    "capped rent": CAPPED,
    "penalty and drafts": CAPPED | {"costs": FARM["costs"] | DRAFTS | {"unpaid_curtailment_share": 0.2}},
    "small roof under the bill": SMALL_ROOF | {"revenue": SMALL_ROOF.get("revenue", {}) | BILL},
    "contract": FARM | {"ppa": PPA | {"paid_at_negative_prices": False}},
    "contract and exit": FARM
    | {
        "ppa": PPA,
        "revenue": FARM["revenue"] | {"law": "eeg2027_bill", "price_case": "middle", "exit_year": 2034},
    },
    "contract across the term's end": OLD_ROOF | {"ppa": PPA | {"first_day": "2027-08-15"}},
    **{f"farm {seed}": random_farm(seed) for seed in range(12)},
    **{f"project {seed}": random_project(seed) for seed in range(22)},
    **{f"running {seed}": random_project(seed) | RUNNING for seed in (3, 6)},
    "brought forward": random_project(2) | RUNNING | {"price_year": 1995},
    **{
        f"retrofit {day}": OLD_ROOF | {"valued_on": "2025-04-01", "choices": RETROFIT | {"retrofit_on": day}}
        for day in ("2025-04-01", "2027-01-01")
    },
    **{f"shut down {day}": OLD_ROOF | {"decommissioned": day} for day in ("2027-01-01", "2030-08-01")},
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
    "no claim under the bill": random_farm(0)
    | {"commissioned": "2029-01-01", "revenue": {"claims_support": False, "law": "eeg2027_bill"}},
    "partnership": PARTNERSHIP,
    "crowded loan": TWO_LOANS | {"revenue": {"award_eur_per_kwh": 0.12}},
    "inverters": INVERTERS,
    "no reserve": INVERTERS | {"bank": {"maintenance_reserve": False}},
    "no loan": INVERTERS | {"revenue": {"price_eur_per_kwh": 0.01}},
    "hourly": random_project(10, hourly=True),
    "power bill": SAMPLES["household"][0]
    | {
        "hourly": {"load_kwh": 4000, "tariff": "dynamic", "demand_charge_eur_per_kw": 100},
        "tax": {"owner": "flat", "rate": 0.3, "depreciation_years": 20},
    },
    **{name: SAMPLES[name][0] for name in ("gas", "heat", "commercial collector")},
    **{name: tomllib.loads(template_text(name)) for name in ("wind-bid", "roof-pv")},
}
RECALCULATED = [
    *(f"farm {seed}" for seed in range(6)),
    "project 1",
    "project 3",
    "project 6",
    "running 3",
    "retrofit 2027-01-01",
    "roof-pv",
    "partnership",
    "crowded loan",
    "inverters",
    "contract",
    "contract and exit",
    "capped rent",
    "battery",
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


def written(base):
    """The model's sheets as a file in memory, without the report that takes most of the time."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        write_model(book, base, "en")
    return file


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
        book = openpyxl.load_workbook(written(base_of(PROJECTS[name])))
        changes[name] = changed_inputs(book, seed)
        for key, value in changes[name].items():
            cell_named(book, key).value = value
        book.save(folder / f"{name}.xlsx")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "xlsx", "--outdir", folder / "again", *folder.glob("*.xlsx")]
    subprocess.run([program("soffice", "libreoffice"), profile, *convert], check=True, timeout=600)
    return {name: (changes[name], folder / "again" / f"{name}.xlsx") for name in changes}


@pytest.mark.timeout(900)  # with the fixture, which a busy machine slows several times over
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


def misuses_truth(formula):
    """Whether a truth value is compared, summed by a function or left in the cell, rather than multiplied or tested."""
    levels = [{"opener": "", "argument": 0, "parts": []}]

    def is_truth(parts):
        return "compare" in parts or parts == ["truth"]

    def compares_truth(parts):
        sides = [side.split() for side in " ".join(parts).split("compare")]
        return len(sides) > 2 or (len(sides) == 2 and ["truth"] in sides)

    for token in Tokenizer(formula).items:
        level = levels[-1]
        if token.subtype == Token.OPEN:
            levels.append({"opener": token.value, "argument": 0, "parts": []})
        elif token.subtype == Token.CLOSE or token.type == Token.SEP:
            may_be_truth = level["opener"] == "(" or (level["opener"], level["argument"]) == ("IF(", 0)
            if compares_truth(level["parts"]) or (is_truth(level["parts"]) and not may_be_truth):
                return True
            if token.type == Token.SEP:
                level.update(argument=level["argument"] + 1, parts=[])
            else:
                levels.pop()
                levels[-1]["parts"].append(
                    "truth" if level["opener"] == "(" and is_truth(level["parts"]) else "other"
                )
        else:
            level["parts"].append("compare" if token.value in ("=", "<", ">", "<=", ">=", "<>") else "other")
    return is_truth(levels[0]["parts"])


def test_the_scan_finds_misused_truth_values():
    assert all(map(misuses_truth, ['=IF((C5="✗")>0,1,2)', "=A1>0", "=SUMPRODUCT(A1:A3>0)", "=IF(A1,B1>0,1)"]))
    assert not any(map(misuses_truth, ['=IF((C5="✗")*1>0,1,2)', "=(A1>0)+(B1>0)", "=MAX((A1>0)*B1,0)"]))


@pytest.mark.parametrize("name", sorted(path.stem for path in FOLDER.glob("*.toml")))
def test_no_formula_takes_a_truth_value_for_a_number(name):
    """LibreOffice has no truth values apart from 1 and 0, so it cannot show what Excel would make of them."""
    with zipfile.ZipFile(written(base_of(tomllib.loads(template_text(name))))) as packed:
        xml = "".join(packed.read(part).decode() for part in packed.namelist() if "worksheets/" in part)
    formulas = set(re.findall("<f>(.*?)</f>", re.sub(r"\$?\b[A-Z]{1,2}\$?\d+", "A1", xml)))
    assert len(formulas) > 10
    assert not [formula for formula in formulas if misuses_truth(f"={html.unescape(formula)}")]


def test_an_advised_choice_is_named_above_the_results_and_the_inputs():
    sheets = model_of(base_of(INVERTERS), choice="It shows a new plant.").sheets
    assert all(sheets[key].remark.startswith("It shows a new plant.") for key in ("summary", "inputs"))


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
