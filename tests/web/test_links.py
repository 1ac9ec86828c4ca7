"""A link restores its inputs in any language and under later defaults, or says why it cannot."""

import json
import re
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from wattwert import InputError
from wattwert.project.project_file import as_mapping
from wattwert.web import calculator, links
from wattwert.web.forms import values_of
from wattwert.web.hosting import Hosting
from wattwert.web.questions import BALCONY, HOME, QUESTION_OF
from wattwert.web.questions.common_fields import LOAD, POWER_PRICE, PV_SIZE

STORED = json.loads((Path(__file__).parents[1] / "stored" / "links_1.json").read_text(encoding="utf-8"))


def made(kind, typed, lang="de"):
    return calculator.link({"project": None, "typed": typed}, lang, kind)


def restored(kind, link, lang="en"):
    return calculator.restore({"link": link}, lang, kind)


def project_of(kind, sent, lang):
    with calculator._as_typed(kind, sent, lang) as (_form, _start, project):
        return project


@pytest.mark.parametrize("lang", ["de", "en"])
@pytest.mark.parametrize("kind", STORED)
def test_a_stored_link_still_opens(kind, lang):
    """Never change these links. A field that is renamed must still be found under its old name."""
    sent = restored(kind, STORED[kind]["link"], lang)
    values = sent["typed"] if kind == "place" else values_of(project_of(kind, sent, lang))
    assert {key: values[key] for key in STORED[kind]["gives"]} == pytest.approx(STORED[kind]["gives"])


def test_each_question_has_a_stored_link():
    assert set(STORED) == {*QUESTION_OF, "place"}


@pytest.mark.parametrize("kind", QUESTION_OF)
def test_a_german_link_gives_the_same_project_in_english(kind):
    def figures(sent, lang):
        return {
            key: value
            for key, value in values_of(project_of(kind, sent, lang)).items()
            if not key.endswith("name")
        }

    untouched = restored(kind, made(kind, {}))
    assert (untouched["typed"], untouched["note"]) == ({}, "")
    form, start = calculator._form_and_project(kind, {"project": None}, "de")
    sent = {"project": None, "typed": {key: text for key, text in form.shown(start, "de").items() if text}}
    assert figures(restored(kind, made(kind, sent["typed"])), "en") == figures(sent, "de")


@given(
    st.integers(0, 10**9),
    st.integers(0, 5),
    st.sampled_from([LOAD, POWER_PRICE, PV_SIZE]),
    st.sampled_from(["en", "de"]),
)
def test_a_number_comes_back_as_it_went_in(digits, decimals, field, lang):
    text = field.from_link(f"{digits / 10**decimals:.{decimals}f}", lang)
    assert float(field.text_in_link(text, lang)) == pytest.approx(digits / 10**decimals, rel=1e-11)


def test_texts_stay_as_they_are_and_a_refused_number_stays_refused():
    typed = {"name": "<b>A&B</b> #1 + 5 % ü&v=1", "costs.capex_eur": "18,500", "commissioned": "1.6.2027"}
    sent = restored("home", made("home", typed))
    assert sent["typed"] == typed | {"costs.capex_eur": "18,500?", "commissioned": "2027-06-01"}
    with pytest.raises(InputError, match="Enter a number"):
        project_of("home", sent, "en")


def test_a_link_outlasts_a_change_of_defaults():
    typed = {"capacity_kw": "12,5"}
    changes = {"hourly.load_kwh": 1234, "finance.inflation": 0.07, "energy.azimuth_deg": 90, "car.km": 9000}
    later = replace(HOME, start=changes)
    again, note = links.for_form(links.Link.read(made("home", typed)), later, later.project("de"), "de")
    shown = [
        form.shown(form.applied(form.project("de"), texts, "de"), "de")
        for form, texts in ((HOME, typed), (later, again))
    ]
    assert (shown[0], note) == (shown[1], "")


def test_a_field_that_a_link_lacks_is_named():
    link = re.sub(r"&energy\.tilt_deg=\d+", "", made("balcony", {}))
    assert "no value for “Tilt”" in restored("balcony", link)["note"]


def test_an_opened_project_is_in_its_link():
    project = as_mapping(BALCONY.project("de")) | {"name": "Süd & West"}
    link = calculator.link({"project": project, "typed": {}}, "de", "home")
    assert restored("home", link) == {"project": project, "typed": {}, "with_file": False, "note": ""}


@pytest.mark.parametrize("end", [".", ",", ").", "!"])
def test_a_link_at_the_end_of_a_sentence_is_read(end):
    link = made("home", {"capacity_kw": "12"})
    assert links.Link.read(link + end) == links.Link.read(link)


def test_no_part_of_a_link_passes_for_the_whole():
    link = made("home", {"capacity_kw": "125"})
    for end in range(len(link)):
        with pytest.raises(InputError, match="cut short"):
            links.Link.read(link[:end])


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("capacity_kw=5&v=2", "newer version"),
        ("capacity_kw=5&capacity_kw=6&v=1", "damaged"),
        ("capacity_kw&v=1", "damaged"),
        ("name=%C3&v=1", "damaged"),
        ("name=%2&v=1", "damaged"),
        ("name=a&changed=capacity_kw&v=1", "damaged"),
        ("project={&v=1", "damaged"),
        ("size=5&v=1", "“size”, which is no field"),
        ("hourly.load_file=a.csv&v=1", "no field"),
        ("capacity_kw=1,5&v=1", "“1,5” for “Size of the plant”"),
        ("energy.azimuth_deg=up&v=1", "“up”"),
    ],
)
def test_a_damaged_link_is_refused(link, words):
    with pytest.raises(InputError, match=words):
        restored("firm", link)


@pytest.mark.parametrize("kind", ["", "home", "place"])
def test_a_public_page_keeps_to_its_path_and_says_what_is_true(kind):
    legal = ["https://example.org/imprint", "https://example.org/privacy"]
    page = calculator.start(
        "en", Hosting("https://example.org/rechner/", *legal, takes_registers=False), kind
    )
    addresses = re.findall(r'(?:href|src)="([^"]*)"', page)
    assert [one for one in addresses if not one.startswith(("/rechner/", "data:"))] == legal
    assert not re.search('this computer|wattwert serve|id="files"', page)
    assert re.search("this computer|wattwert serve", calculator.start("en", Hosting(), kind))


def test_only_a_shared_server_waits_for_the_next_key():
    assert 'data-typing-ms="0"' in calculator.start("en", Hosting(), "home")
    assert 'data-typing-ms="250"' in calculator.start("en", Hosting("https://example.org/"), "home")
