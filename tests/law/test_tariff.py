"""Each rule of the EEG on the day before and the day of its change. The cases carry their own working."""

import csv
import json
from datetime import date, timedelta
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from wattwert import InputError, tariff

CASES = list(csv.DictReader(Path(__file__).with_name("tariff_cases.csv").read_text().splitlines()))
TYPES = {"site_quality_percent": float, "award_eur_per_kwh": float, "south_region": bool}
SETTINGS = ("law", "sdl_bonus", "repowering", "grandfathered_2012")
DAYS = st.dates(date(1991, 1, 1), date(2026, 12, 31))


@pytest.mark.parametrize("case", CASES, ids=lambda c: f"{c['technology']} {c['rule']} {c['commissioned']}")
def test_case(case):
    options = {k: TYPES.get(k, str)(v) for k, v in (word.split("=") for word in case["options"].split())}
    settings = {key: options.pop(key) for key in SETTINGS if key in options}
    quote = tariff(case["technology"], case["commissioned"], float(case["kw"]), settings=settings, **options)
    assert 100 * quote.tariff_eur_per_kwh == pytest.approx(float(case["tariff_ct"]), abs=1e-6)
    assert quote.kind == case["kind"]
    assert str(quote.term_end or "") == case["term_end"]
    assert quote.paid_share == float(case["paid_share"])
    if case["initial_months"]:
        assert quote.initial_months == pytest.approx(float(case["initial_months"]), abs=0.006)


@given(DAYS, st.floats(0.3, 100), st.sampled_from(["building", "other", "plug_in"]))
def test_slices_make_up_the_plant_and_its_rate(day, kw, mounting):
    quote = tariff("pv", day, kw, mounting=mounting)
    assert sum(part.capacity_kw for part in quote.slices) == pytest.approx(kw)
    paid = sum(part.capacity_kw * part.tariff_eur_per_kwh for part in quote.slices)
    assert quote.tariff_eur_per_kwh == pytest.approx(paid / kw)


@given(DAYS, st.floats(60, 150), st.floats(0, 50))
def test_a_better_site_never_gets_more(day, quality, gain):
    weak, strong = (tariff("wind", day, 2000, site_quality_percent=q) for q in (quality, quality + gain))
    assert strong.tariff_eur_per_kwh <= weak.tariff_eur_per_kwh
    assert strong.initial_months <= weak.initial_months
    assert weak.term_end - day >= timedelta(days=7300)


@pytest.mark.parametrize(
    ("arguments", "options", "named"),
    [
        (("pv", "1990-12-31", 5), {}, "1991"),
        (("pv", "2036-01-01", 5), {}, "2035-12-31"),
        (("wind", "2036-01-01", 5000), {}, "2035-12-31"),
        (("pv", "2020-13-01", 5), {}, "not a date"),
        (("pv", "2020-01-01", -5), {}, "capacity_kw"),
        (("pv", "2020-01-01", float("nan")), {}, "capacity_kw"),
        (("pv", "2020-01-01", 5), {"mounting": "bulding"}, "building"),
        (("wind", "2020-01-01", 5000), {"award_number": "SOL19-1/1"}, "names no wind round"),
        (("wind", "2020-01-01", 5000), {"award_eur_per_kwh": 6.2}, "0.0735"),
    ],
)
def test_refusals(arguments, options, named):
    with pytest.raises(InputError, match=named):
        tariff(*arguments, **options)


def test_a_recalled_rate_says_so():
    quote = tariff("wind", "2024-06-01", 600)
    assert quote.status == "recalled"
    assert {"tariff_recalled", "site_quality_assumed"} <= set(quote.flags)


def test_command(cli):
    shown = json.loads(cli("tariff", "pv", "--commissioned", "15.03.2010", "--kw", 120, "--json").out)
    assert shown["tariff_eur_per_kwh"] == pytest.approx(0.373742, abs=1e-6)
    assert [part["capacity_kw"] for part in shown["slices"]] == [30, 70, 20]
    assert "EEG 2009" in cli("tariff", "pv", "--commissioned", "2010-03-15", "--kw", 120).out
    assert cli("tariff", "pv", "--commissioned", "2040-01-01", "--kw", 5).code == 2
