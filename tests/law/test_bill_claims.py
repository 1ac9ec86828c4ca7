"""The claim under the EEG 2027 bill. The expected values are worked by hand from its text."""

from collections import Counter
from datetime import date

import polars as pl
import pytest

from wattwert import InputError, appraise_fleet, tariff
from wattwert.data import BUNDLED

BILL = {"law": "eeg2027_bill"}


def turbine(number, bid=0.05, quality=100, day="2030-06-15", **more):
    return tariff(
        "wind",
        day,
        5500,
        site_quality_percent=quality,
        award_number=number,
        award_eur_per_kwh=bid,
        settings=BILL,
        **more,
    )


def test_annex_4_places_every_district():
    assert Counter(BUNDLED["districts"]["wind_region"]) == {
        "coast": 45,
        "middle_north": 53,
        "south": 169,
        "other": 133,
    }


@pytest.mark.parametrize(
    ("region", "first", "later"),
    [("coast", 1.29, 1.16), ("middle_north", 1.42, 1.29), ("south", 1.65, 1.65), ("other", 1.42, 1.42)],
)
def test_each_region_has_its_floor_by_round(region, first, later):
    quotes = [turbine(number, quality=45, wind_region=region) for number in ("WIN28-1/001", "WIN29-1/001")]
    assert [quote.correction_factor for quote in quotes] == pytest.approx([first, later])
    assert "wind_region_assumed" not in quotes[0].flags


def test_a_missing_region_is_flagged_and_an_unknown_one_refused():
    assert "wind_region_assumed" in turbine("WIN29-1/001").flags
    with pytest.raises(InputError, match="coast"):
        turbine("WIN29-1/001", wind_region="cost")


@pytest.mark.parametrize(("postcode", "ct"), [("34117", 7.10), ("25813", 5.80)])
def test_a_fleet_finds_the_region_by_district(postcode, ct):
    """Kassel lies in no named region, and Husum on the coast."""
    plant = {
        "technology": "wind",
        "capacity_kw": 5500.0,
        "commissioned": date(2031, 1, 1),
        "postcode": postcode,
    }
    given = {"site_quality_percent": 60.0, "award_eur_per_kwh": 0.05, "award_number": "WIN29-1/001"}
    result = appraise_fleet(pl.DataFrame([plant | given]), year=2032, settings=BILL)
    assert 100 * result.plants["tariff_eur_per_kwh"][0] == pytest.approx(ct)


@pytest.mark.parametrize(("year", "wind_ct", "roof_ct"), [(27, 7.1, 9.9), (28, 6.96, 9.80), (29, 6.82, 9.70)])
def test_the_ceilings_fall(year, wind_ct, roof_ct):
    roof = tariff(
        "pv", "2029-12-01", 2000, award_number=f"SDA{year}-1/001", award_eur_per_kwh=0.1, settings=BILL
    )
    for quote, ct in ((turbine(f"WIN{year}-1/001", 0.072), wind_ct), (roof, roof_ct)):
        assert 100 * quote.tariff_eur_per_kwh == pytest.approx(ct)
        assert "award_above_bill_ceiling" in quote.flags


@pytest.mark.parametrize(("bid", "is_above"), [(0.0562, False), (0.0563, True)])
def test_a_parks_ceiling_follows_the_highest_awards(bid, is_above):
    quote = tariff("pv", "2029-06-01", 9000, mounting="ground", award_eur_per_kwh=bid, settings=BILL)
    assert ("award_above_bill_ceiling" in quote.flags) == is_above
    assert quote.tariff_eur_per_kwh == bid


@pytest.mark.parametrize(("kw", "ct"), [(750, 6.2), (900, 9.72)])
def test_a_roof_above_750_kw_takes_an_award(kw, ct):
    quote = tariff("pv", "2027-06-01", kw, settings=BILL)
    assert 100 * quote.tariff_eur_per_kwh == pytest.approx(ct)
    assert "eeg_2027_bill" in quote.flags


@pytest.mark.parametrize(("kw", "today", "by_bill"), [(50_000, 0.4, 1), (100_000, 0.2, 0.5)])
def test_an_award_covers_50_mw(kw, today, by_bill):
    quotes = [tariff("pv", "2029-06-01", kw, mounting="ground", settings=law) for law in ({}, BILL)]
    assert [quote.paid_share for quote in quotes] == pytest.approx([today, by_bill])
    assert ("above_auction_limit" in quotes[1].flags) == (by_bill < 1)


def test_a_turbine_has_36_months_to_start_its_term():
    """The award is published in the middle of March 2025, and `bill_from` asks what the bill would have done."""
    given = {"site_quality_percent": 100, "award_number": "WIN25-1/001"}
    laws = ({}, BILL | {"bill_from": "2025-01-01"})
    ends = [tariff("wind", "2028-06-01", 5500, **given, settings=law).term_end for law in laws]
    assert [(end.year, end.month) for end in ends] == [(2047, 9), (2048, 3)]
