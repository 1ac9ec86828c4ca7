"""A report says nothing that its figures contradict or that is of other plants, and says it in plain words."""

import locale
import re
from functools import cache
from xml.etree import ElementTree

import pytest
from template_results import appraised

import wattwert
from wattwert import units
from wattwert.language import catalogue
from wattwert.project.templates import FOLDER
from wattwert.reports import charts, document, notebook
from wattwert.reports.page import html

TEMPLATES = sorted(path.stem for path in FOLDER.glob("*.toml"))
OF_WIND, OF_PV = r"[Tt]urbine|Wind (yield|gener)|Saarland", r"PV (gener|invest|plant|gets)|new roof"


@cache
def report(name):
    return document(appraised(name))


def text_of(shown):
    return " ".join(re.sub("<.*?>", " ", html(shown, "body.html")).split())


def assumptions(shown):
    return next(one.blocks[0].rows for one in shown.chapters if one.title == "Assumptions")


@pytest.mark.parametrize(
    ("name", "named", "not_named"),
    [
        (
            "balcony",
            "A single PV plant is off",
            f"{OF_WIND}|Known biases|(Partial|Full) feed-in|for feed-in|claims support",
        ),
        ("home", "new roof", f"{OF_WIND}|Curtailment is spread|award|auction|from 100 kW|sized loan"),
        ("old-roof", "PV generation is", f"{OF_WIND}|new roof\\.|PV investment"),
        ("ground-pv", "Capture rates and hours", f"{OF_WIND}|new roof"),
        ("wind-bid", "Saarland", OF_PV),
        ("gas", "LCOE is discounted", f"{OF_WIND}|{OF_PV}|claims support"),
    ],
)
def test_advice_and_biases_concern_the_plant(name, named, not_named):
    assert named in text_of(report(name))
    assert not re.search(not_named, text_of(report(name)))


def test_a_given_yield_is_not_called_modelled():
    assert "Yields are modelled" not in text_of(document(appraised("home", {"energy.annual_kwh": 9000})))


def test_a_roof_that_is_not_paid_for_feed_in_gets_no_advice_on_it():
    text = text_of(document(appraised("home", {"revenue.price_eur_per_kwh": 0})))
    assert "What it feeds in is not paid" in text
    assert "Pays best" not in text
    assert "Pays best" in text_of(report("home"))


def test_only_small_pv_is_told_what_selling_costs_under_the_bill():
    assert "the fees for selling directly" in text_of(report("home"))
    assert "the fees for selling directly" not in text_of(report("wind-bid"))
    assert "cost nothing" not in text_of(report("home"))


@pytest.mark.parametrize(
    ("day", "words"), [("2005-06-01", "ended on 2025-12-31"), ("2009-06-01", "runs until 2029-12-31")]
)
def test_support_has_its_tense(day, words):
    assert words in document(appraised("old-roof", {"commissioned": day})).answer


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_source_holds_no_raw_name_or_value(name):
    sources = [
        row[2] for row in assumptions(report(name)) if "[risk]" not in row[2]
    ]  # that one is the user's key
    assert [one for one in sources if re.search(r"[a-z]_[a-z]|\d\.\d{3}|[Tt]able [a-z]", one)] == []


@pytest.mark.parametrize("method", ["calibrated", "impres"])
def test_nor_does_a_fleets(method, examples):
    rows = assumptions(document(wattwert.appraise_fleet(examples / "plants.csv", method=method)))
    assert [row for row in rows if re.search(r"[a-z]_[a-z]|[Tt]able [a-z]", row[2])] == []


def test_a_series_shows_its_ends_in_its_unit():
    (source,) = [one.source for one in appraised("home").assumptions if "pv_market_value" in one.key]
    first, last = (100 * float(one) for one in re.findall(r"0\.\d+", source))
    values = {row[0]: row[1].replace("\xa0", " ") for row in assumptions(report("home"))}
    assert (
        values["Future market value of PV"]
        == f"{first:.2f} ct/kWh in the first year, {last:.2f} ct/kWh in the last"
    )


def texts_in(drawing, title="", lang="en"):
    return [one.text or "" for one in ElementTree.fromstring(drawing(title, lang)).findall("{*}text")]


def test_long_labels_and_titles_are_broken_into_lines():
    label, title = (
        "Payment to the municipality, after its refund by the grid",
        "A title that goes on " * 4 + "and ends",
    )
    shown = " ".join(texts_in(charts.bars(units.EUR, {label: {"": 1.0}}), title))
    assert label in shown
    assert title in shown


@pytest.mark.parametrize("name", ["home", "wind"])
def test_months_have_names(name):
    monthly = [one for one in report(name).charts if "month" in one.name]
    assert monthly
    for chart in monthly:
        assert {"Jan", "Mär", "Mai", "Dez"} <= set(texts_in(chart.draw, lang="de"))


@pytest.mark.parametrize(
    ("variables", "windows", "lang"),
    [
        ({"LANG": "de_AT.UTF-8"}, "C", "de"),
        ({}, "German_Germany.1252", "de"),
        ({"LANG": "fr_FR.UTF-8"}, "C", "en"),
        ({"LANG": "de_DE.UTF-8", "WATTWERT_LANG": "en"}, "C", "en"),
        ({"LANG": "C.UTF-8", "WATTWERT_LANG": "de"}, "C", "de"),
    ],
)
def test_a_notebook_speaks_the_computers_language(monkeypatch, variables, windows, lang):
    result = appraised("gas")
    for name in ("WATTWERT_LANG", "LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.setenv(name, variables.get(name, ""))
    monkeypatch.setattr(locale, "setlocale", lambda category: windows)
    assert {"de": "Eine kWh kostet", "en": "A kWh costs"}[lang] in notebook.cell(result)


def test_the_german_has_none_of_the_known_anglicisms():
    known = "von vor 20|Energie bringt|mittleren Kreis|je Kopf|Schlüssel ist ihr Name|Geld bringen soll|Wahrscheinlich nein"
    assert [text for text in catalogue("de").values() if re.search(known, text)] == []
