"""What a report says of a forest, a hamlet, a city and a year without plants."""

import re

import polars as pl

from wattwert import place
from wattwert.places import finding
from wattwert.reports import document
from wattwert.reports.page import html


def opening(result):
    report = document(result)
    return f"{report.verdict.headline} {report.answer}".replace("\xa0", " ")


def test_land_without_people_is_not_taken_for_the_town_beside_it():
    assert document(place("03154502")).answer.endswith("known in Helmstedt (gemeindefreies Gebiet).")
    assert finding.find("Gartow").population > 1000


def test_a_part_of_an_estimated_roof_is_not_counted_as_a_plant():
    for key in ("03151501", "01058055"):  # with 3 and 24 kW
        result = place(key)
        assert re.match(
            r"In \d+, the plants generate about [\d,]+ kWh and receive about [\d,]+ €", opening(result)
        )
        assert "already run without" not in opening(result)
    page = html(document(result))
    assert page.count("a part of a plant") == 2
    assert "at the year&#39;s end" in page


def test_a_city_is_one_municipality():
    report = document(place("05315"))
    assert report.title == "Köln"
    assert "municipalities" not in report.answer
    assert "their own multipliers" not in report.answer
    assert [finding.find(key).is_one_municipality for key in ("11", "04", "05334")] == [True, False, False]


def test_nothing_is_told_as_zero(tmp_path):
    pl.DataFrame(
        {"id": ["roof", "hall"], "capacity_kw": [4, 900], "commissioned": ["2007-03-01", "2015-03-01"]}
    ).with_columns(technology=pl.lit("pv"), postcode=pl.lit("66663")).write_csv(
        path := tmp_path / "plants.csv"
    )
    assert "4 kW, which is less than 1% of the capacity" in opening(place("10042113", [path], year=2024))
    assert opening(place("10042113", [path], year=2005)).startswith(
        "In 2005, none of the plants is in operation."
    )
