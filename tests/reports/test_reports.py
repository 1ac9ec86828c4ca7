import re
from xml.etree import ElementTree

import openpyxl
import polars as pl
import pytest

import wattwert
from wattwert.flags import flag_text
from wattwert.project.project_file import parse
from wattwert.project.templates import template_text
from wattwert.reports import document
from wattwert.reports.data_tables import data_tables
from wattwert.reports.labels import label

SCRIPT, FORMULA = "<script>alert(1)</script>", "=1+1"


@pytest.fixture(scope="module")
def results(examples, tmp_path_factory):
    bid, plants = examples / "wind_bid.toml", examples / "plants.csv"
    named = [wattwert.load_project(bid, {"name": name}) for name in (SCRIPT, FORMULA)]
    plan = {
        "name": SCRIPT,
        "by": ["state"],
        "variant": [{"name": n, "capex_factor": 1.1} for n in (SCRIPT, FORMULA)],
    }
    return {
        "appraise": wattwert.appraise(named[0], {"costs.running.0.name": SCRIPT}),
        "compare": wattwert.compare(
            [*named, examples / "nuclear_society.toml", examples / "solar_hot_water.toml"]
        ),
        "tornado": wattwert.sensitivity(named[0]),
        "grid": wattwert.sensitivity(named[0], {"costs.capex_eur_per_kw": None, "loan.0.rate": [0.03, 0.05]}),
        "risk": wattwert.risk(named[0], cases=500),
        "fleet": wattwert.appraise_fleet(plants, by=["state"]),
        "scenarios": wattwert.scenarios(plan, plants, store=tmp_path_factory.mktemp("store")),
    }


@pytest.mark.parametrize("lang", ["en", "de"])
@pytest.mark.parametrize("kind", ["appraise", "compare", "tornado", "grid", "risk", "fleet", "scenarios"])
def test_every_report_stands_alone_and_keeps_text_as_text(results, tmp_path, kind, lang):
    def saved(suffix):
        return wattwert.save(results[kind], tmp_path / f"out.{suffix}", lang=lang, csv="de")

    page = saved("html")[0].read_text(encoding="utf-8")
    assert not re.search(r"<script|src=|href=\"http|\bnan\b", page)
    assert ("Annahmen" in page) == (lang == "de")
    assert all(ElementTree.parse(path).getroot().tag.endswith("svg") for path in saved("svg"))
    assert not re.search(r'(^|[;\n])"?=', saved("csv")[0].read_text(encoding="utf-8-sig"))
    cells = [cell for sheet in openpyxl.load_workbook(saved("xlsx")[0]) for row in sheet for cell in row]
    assert all(cell.data_type == "s" for cell in cells if cell.value == FORMULA)


def test_every_column_of_a_workbook_has_a_label(results):
    tables = [table for result in results.values() for table in data_tables(result).values()]
    assert {key for table in tables for key in table.columns if label(key) == key} == set()


def test_a_plant_named_like_a_formula(cli, tmp_path):
    (tmp_path / "a.csv").write_text(
        f"id,technology,capacity_kw,commissioned,state\n{FORMULA},pv,-1,2020-01-01,BY\nb,pv,2.5,2020-01-01,BY\n"
    )
    cli("fleet", tmp_path / "a.csv", "--out", tmp_path / "out", "--csv", "de")
    assert pl.read_csv(tmp_path / "out/skipped.csv", separator=";")["id"][0] == f"'{FORMULA}"
    assert (tmp_path / "out/summary.csv").read_bytes().startswith(b"\xef\xbb\xbftechnology;")
    assert ";2,5;" in (tmp_path / "out/summary.csv").read_text(encoding="utf-8")


def test_german_terminal_and_png(cli, examples, tmp_path):
    run = cli(
        "appraise",
        examples / "muensterwald.toml",
        "--lang",
        "de",
        "--set",
        "name=[bold]x",
        "--out",
        tmp_path / "a.png",
    )
    assert all(text in run.out for text in ("Gestehungskosten", "9,47", "−1.687.825", "[bold]x"))
    assert (tmp_path / "a-cost-stack.png").read_bytes().startswith(b"\x89PNG")


def test_a_png_shows_its_text(tmp_path):
    pictures = []
    for name in ("Tower", "Rotor"):
        project = {"costs.investment": [{"name": name, "eur": 1000}]}
        result = wattwert.appraise(parse(template_text("gas")), project)
        pictures.append(wattwert.save(result, tmp_path / "a.png")[-1].read_bytes())
    assert pictures[0] != pictures[1]


@pytest.mark.parametrize("method", ["calibrated", "impres"])
def test_every_flag_has_its_words(method):
    assert [flag for flag in wattwert.appraise_fleet(method=method).flags if flag_text(flag) == flag] == []


def test_a_users_name_is_not_translated(examples):
    named = [wattwert.load_project(examples / "trap_gas.toml", {"name": name}) for name in ("Loan", "pv")]
    ranking = document(wattwert.compare(named), "de").chapters[0].blocks[-1]
    assert {row[0] for row in ranking.rows} == {"Loan", "pv"}


def test_an_unknown_language_is_refused(results, tmp_path):
    with pytest.raises(wattwert.InputError, match="Choose en or de"):
        wattwert.save(results["appraise"], tmp_path / "a.xlsx", lang="fr")
