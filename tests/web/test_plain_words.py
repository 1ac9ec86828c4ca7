"""The calculator names fields and not keys, and its opening says what a figure or an advice leaves out."""

import pytest

import wattwert
from wattwert.errors import InputError
from wattwert.project.project_file import from_mapping, parse
from wattwert.project.templates import template_text
from wattwert.reports.views import running, verdict
from wattwert.web import calculator


def answer(kind, typed, view, lang="en"):
    return calculator.answer({"project": None, "typed": typed}, lang, kind, view)


def test_a_firms_page_names_the_field_and_says_what_is_before_tax(monkeypatch):
    monkeypatch.setattr(verdict, "verdict_of", lambda result: None)
    page = answer("firm", {}, "report")["html"]
    assert "quarter hours as “Your load file”" in page
    assert "as hourly.load_file" not in page
    for label in ("Result after tax", "Return a year before tax", "Time to pay back before tax"):
        assert label in page.partition("<section")[0]


@pytest.mark.parametrize(
    ("lang", "label"), [("en", "“Day of the decision”"), ("de", "„Tag der Entscheidung“")]
)
def test_an_error_names_another_field_by_its_label(lang, label):
    with pytest.raises(InputError) as refused:
        answer("old-roof", {"lifetime_years": "5"}, "opening", lang)
    assert refused.value.key == "lifetime_years"
    assert label in refused.value.message


@pytest.mark.parametrize("tariff", [{}, {"hourly.demand_charge_eur_per_kw": 100}])
def test_the_verdict_says_when_a_battery_was_not_compared(tariff):
    changes = {"choices": None, "revenue.feed_in": "partial", "hourly.load_kwh": 4000} | tariff
    result = wattwert.appraise(from_mapping(parse(template_text("old-roof")), changes))
    is_compared = "own_use_with_battery" in [one.name for one in result.choices]
    assert is_compared == (not tariff)
    assert ("battery, was not compared" in running.verdict(result).headline) == (not is_compared)
