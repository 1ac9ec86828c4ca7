"""Plants from 2027: today's act continued, and the bill beside it."""

import tomllib
from datetime import date

import polars as pl
import pytest
from lazy_appraisal import appraise

from wattwert import InputError, appraise_fleet, tariff
from wattwert.data import BUNDLED, Tables
from wattwert.law.eeg import continued
from wattwert.project.templates import template_text

BILL = {"law": "eeg2027_bill"}
ROOF = tomllib.loads(template_text("roof-pv")) | {"commissioned": date(2027, 3, 1)}


@pytest.mark.parametrize(
    ("day", "feed_in", "ct"),
    [
        ("2027-01-15", "partial", 7.70),
        ("2027-03-01", "partial", 7.62),
        ("2027-03-01", "full", 12.09),
        ("2035-12-31", "partial", round(8.6 * 0.99**24, 2) - 0.4),
    ],
)
def test_section_49_runs_on_with_a_warning(day, feed_in, ct):
    quote = tariff("pv", day, 9.8, feed_in=feed_in)
    assert 100 * quote.tariff_eur_per_kwh == pytest.approx(ct)
    assert quote.flags == ("law_not_settled",)


def test_the_continuation_reproduces_the_official_tables(tmp_path):
    official, keys = BUNDLED["pv_tariffs"], ["valid_from", "mounting", "feed_in", "kind", "up_to_kw"]
    official.filter(pl.col("valid_to") <= date(2024, 7, 31)).write_csv(tmp_path / "pv_tariffs.csv")
    both = official.filter(pl.col("valid_from") > date(2024, 7, 31)).join(
        continued.pv_tariffs(Tables(tmp_path)).cast({"up_to_kw": official.schema["up_to_kw"]}), on=keys
    )
    assert len(both) == 90
    assert both["ct_per_kwh_right"].to_list() == pytest.approx(both["ct_per_kwh"].to_list())


def test_the_law_ends_with_2035():
    assert "law_not_settled" not in tariff("pv", "2026-12-31", 10).flags
    with pytest.raises(InputError, match="2035"):
        tariff("pv", "2036-01-01", 10)


def test_an_award_from_before_2027_keeps_its_act():
    quote = tariff(
        "wind", "2027-06-15", 6000, site_quality_percent=60, award_number="WIN24-1/001", settings=BILL
    )
    assert quote.tariff_eur_per_kwh == pytest.approx(0.1042)
    assert not {"eeg_2027_bill", "law_not_settled"} & set(quote.flags)


@pytest.mark.parametrize(("number", "ct"), [("WIN28-1/001", 6.96 * 1.42), ("WIN29-1/001", 6.82 * 1.29)])
def test_the_bills_floor_goes_by_the_day_of_the_auction(number, ct):
    given = {"site_quality_percent": 60, "award_number": number, "award_eur_per_kwh": 0.072}
    assert 100 * tariff(
        "wind", "2030-06-15", 6000, **given, settings=BILL
    ).tariff_eur_per_kwh == pytest.approx(ct, abs=0.005)


def test_the_bills_result_stands_beside_todays():
    result, under_bill = appraise(ROOF), appraise(ROOF, {"revenue.law": "eeg2027_bill"})
    assert result.under_bill["npv_eur"] == under_bill.npv_eur < result.npv_eur
    assert result.under_bill["tariff_eur_per_kwh"] == pytest.approx(0.052)
    assert under_bill.under_bill is None
    assert appraise(ROOF, {"commissioned": "2026-12-31"}).under_bill is None


def test_a_fleet_appraises_plants_from_2027():
    plant = {"technology": "pv", "capacity_kw": 9.0, "commissioned": date(2031, 5, 1), "postcode": "48143"}
    assert appraise_fleet(pl.DataFrame([plant]), year=2032).flags["law_not_settled"] == 1


@pytest.mark.parametrize(
    ("name", "segment", "months"), [("wind", "wind_onshore", 20), ("ground-pv", "pv_ground", 12)]
)
def test_a_template_takes_the_newest_round(name, segment, months):
    newest = (
        BUNDLED["auctions"].filter(technology=segment, period_type="round").sort("period").row(-1, named=True)
    )
    project, (year, month) = tomllib.loads(template_text(name)), map(int, newest["period"].split("-"))
    assert 100 * project["revenue"]["award_eur_per_kwh"] == pytest.approx(newest["mean_award_ct_per_kwh"])
    assert 12 * (project["commissioned"].year - year) + project["commissioned"].month - month == months
