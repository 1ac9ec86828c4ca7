"""A report opens with a verdict, speaks in words, and shows well in a notebook."""

import re
import tomllib

import polars as pl
import pytest
from template_results import appraised

import wattwert
from wattwert.project.advice.certainty import certainty_of
from wattwert.project.templates import FOLDER, template_text
from wattwert.reports import document

# 1,000 kWh a year for ten years, for 1,000 €, without interest.
PLAIN = {
    "technology": "pv",
    "capacity_kw": 1,
    "lifetime_years": 10,
    "energy": {"annual_kwh": 1000, "degradation": 0, "uncertainty": 0.1},
    "costs": {"capex_eur_per_kw": 1000},
    "finance": {"discount_rate": 0},
}


def at_price(eur_per_kwh):
    return wattwert.appraise(PLAIN | {"revenue": {"price_eur_per_kwh": eur_per_kwh}})


@pytest.mark.parametrize(
    ("price", "tone", "first_word"),
    [
        (0.2, "good", "Ja"),
        (0.105, "open", "Wahrscheinlich ja"),
        (0.1, "open", "Das Ergebnis ist zu knapp"),
        (0.095, "open", "Wahrscheinlich nicht"),
        (0.05, "bad", "Nein"),
    ],
)
def test_the_verdict_comes_first_and_follows_the_band(price, tone, first_word):
    verdict = document(at_price(price), "de").verdict
    assert verdict.tone == tone
    assert verdict.headline.startswith(first_word)


def test_what_the_result_hangs_on():
    certainty = certainty_of(at_price(0.2).base)
    at_one_percent = 200 * (1 - 1.01**-10) / 0.01 - 1000
    ends = [end for hinge in certainty.hinges for end in (hinge.low, hinge.high)]
    assert ends[:5] == pytest.approx([800, 1200, 850, 1150, at_one_percent])
    assert certainty.low == pytest.approx(1000 - (200**2 + 150**2 + (1000 - at_one_percent) ** 2) ** 0.5)


@pytest.mark.parametrize("name", sorted(path.stem for path in FOLDER.glob("*.toml")))
def test_assumptions_are_words_with_a_source(name):
    report = document(appraised(name), "de")
    (rows,) = [chapter.blocks[0].rows for chapter in report.chapters if chapter.title == "Annahmen"]
    assert [row for row in rows if re.search(r"[a-z][._][a-z]", f"{row[0]} {row[1]}") or not row[2]] == []


def test_a_step_in_the_cash_flow_has_its_reason(examples):
    report = document(wattwert.appraise(examples / "roof_2010.toml"))
    (flows,) = [chapter.blocks[0] for chapter in report.chapters if chapter.title.startswith("Cash flow")]
    assert "EEG support ends" in flows.rows[21][-1]  # with 2030, during year 21
    assert flows.rows[5][-1] == ""


def test_results_are_short_in_a_session_and_charts_in_a_notebook(examples):
    farm = examples / "wind_bid.toml"
    results = [
        wattwert.appraise(farm),
        wattwert.risk(farm, cases=200),
        wattwert.appraise_fleet(examples / "plants.csv"),
        wattwert.place("Cleebronn"),
    ]
    for result in results:
        assert len(repr(result)) < 250
        assert document(result).title in repr(result)
        assert all(tag in result._repr_html_() for tag in ("<table", "<svg"))
    assert "<b>x" not in wattwert.appraise(farm, {"name": "<b>x"})._repr_html_()


def test_the_price_of_fuel_moves_its_whole_path():
    result = appraised("gas")
    (fuel_eur_per_kwh,) = [cost.eur_per_kwh for cost in result.cost_stack if cost.name == "Fuel"]
    hinges = {one.words.partition(",")[0]: one.high - one.low for one in certainty_of(result.base).hinges}
    assert hinges["The price of fuel"] == pytest.approx(2 * 0.2 * fuel_eur_per_kwh)
    assert next(iter(hinges)) == "The price of CO₂"


def test_at_the_lowest_bid_the_owners_fall_short_about_half_the_time():
    farm = tomllib.loads(template_text("wind-bid"))
    bid = appraised("wind-bid").lowest_bid["eur_per_kwh"]
    assert 0.35 < wattwert.risk(farm, {"revenue.award_eur_per_kwh": bid}, cases=500).loss_probability < 0.65


def test_a_notebook_says_that_rows_were_left_out():
    plants = {
        "technology": ["pv", "wind"],
        "capacity_kw": [9.8, 3000],
        "commissioned": ["2012-05-01"] * 2,
        "postcode": ["48143", None],
    }
    result = wattwert.appraise_fleet(pl.DataFrame(plants))
    assert all("not counted: 1" in text for text in (repr(result), result._repr_html_()))


def test_a_comparisons_workbook_keeps_the_assumptions_of_each_project(examples):
    report = document(
        wattwert.compare([examples / f"{name}.toml" for name in ("trap_gas", "trap_wind", "wind_bid")])
    )
    assert (
        sum(chapter.title.startswith("Assumptions") for chapter in report.chapters if chapter.in_notes) == 3
    )


def test_an_old_roof_is_told_to_wait_for_the_end_of_its_support():
    result = appraised("old-roof", {"commissioned": "2008-06-01"})
    assert "Until 2029-01-01, keep it running." in document(result).verdict.headline
