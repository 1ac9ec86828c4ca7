"""The report of a fleet or a place opens with what we know, and each of its sums is the result's."""

import re
from dataclasses import replace

import openpyxl
import polars as pl
import pytest

import wattwert
from wattwert.data import BUNDLED, tables_in
from wattwert.eeg_flows.totals import all_payments, audited_eur
from wattwert.reports import document, save
from wattwert.reports.terminal import print_document
from wattwert.reports.views import fleet as fleet_view
from wattwert.reports.views.place_opening import _share_covered

SIZES = {"€": 1, "m €": 1e6, "bn €": 1e9, "%": 0.01}
AMOUNT = re.compile(r"(?:(−?\d[\d,.]*) to )?(−?\d[\d,.]*)\s?(bn €|m €|€|%)")
PAID_2025_EUR = 17.8e9  # the transmission operators' audited accounts


def amounts(text):
    """Each stands for all that round to its last digit other than a trailing zero."""
    found = []
    for *ends, unit in AMOUNT.findall(text):
        for digits in (one.replace(",", "").replace("−", "-") for one in ends if one):
            whole, _point, decimals = digits.partition(".")
            step = 10 ** -len(decimals) if decimals else 10 ** (len(whole) - len(whole.rstrip("0") or "0"))
            found.append(pytest.approx(float(digits) * SIZES[unit], abs=0.51 * step * SIZES[unit]))
    return found


def roofs(tariffs_by_year):
    rows = [
        {
            "technology": "pv",
            "capacity_kw": 100,
            "commissioned": f"{year}-06-01",
            "tariff_eur_per_kwh": tariff,
        }
        for year, tariff in tariffs_by_year.items()
    ]
    return pl.DataFrame(rows).with_columns(postcode=pl.lit("48143"), feed_in=pl.lit("full"))


@pytest.fixture(scope="module")
def germany():
    return wattwert.appraise_fleet(year=2025)


@pytest.fixture(scope="module")
def village():
    return wattwert.place("Simmerath", year=2025)


def test_germany_opens_with_what_was_paid_and_by_whom(germany):
    report, total = document(germany, full=False), germany.total
    whole, ours = amounts(report.verdict.headline)
    assert (whole, ours) == (PAID_2025_EUR, total["support_eur"])
    paid, _owners = report.answer.splitlines()
    assert amounts(paid) == [16.5e9, total["support_eur"] / audited_eur(2025), total["net_support_eur"]]
    assert "federal budget" in paid


def test_each_vintage_that_is_named_has_a_clear_sign(germany):
    report, vintages = document(germany, full=False), germany.groups("commissioning_year")
    gains, _mark, losses = report.answer.splitlines()[-1].partition("clear loss")
    assert "PV built in" in gains
    for text, sign, end in ((gains, 1, "real_npv_low_eur"), (losses, -1, "real_npv_high_eur")):
        for name, first, last, shown in re.findall(
            r"(PV|wind)(?: turbines)? built in (\d+)(?: to (\d+))? \((.*?)\)", text
        ):
            is_named = pl.col("commissioning_year").is_between(int(first), int(last or first))
            named = vintages.filter(is_named, technology=name.lower())
            assert (sign * named[end] > 0).all()
            assert amounts(shown) == [sign * named["real_npv_eur"].sum()]


def test_the_doubts_and_what_they_hang_on(germany):
    verdict, total = document(germany, full=False).verdict, germany.total
    is_open = (pl.col("real_npv_low_eur") <= 0) & (pl.col("real_npv_high_eur") >= 0)
    open_kw = germany.groups("commissioning_year").filter(is_open)["capacity_kw"].sum()
    low, high, _share = amounts(verdict.sureness)
    assert (low, high) == (total["profit_low_eur"], total["profit_high_eur"])
    share = int(re.search(r"(\d+)% of the capacity", verdict.sureness)[1]) / 100
    assert share == pytest.approx(open_kw / total["capacity_kw"], abs=0.05)  # an end may round to zero
    parts = germany.band_parts().select(reach=(pl.col("up_eur") - pl.col("down_eur")) / 2)
    assert amounts(" ".join(verdict.hinges)) == sorted(parts["reach"], reverse=True)[:3]


def test_the_vintages_follow_the_plants():
    tariffs = {2013: 0.01, 2014: 0.9, 2015: 0.9, 2016: 0.01, 2017: 0.5, 2026: 0.9}
    answer = document(wattwert.appraise_fleet(roofs(tariffs), year=2025), full=False).answer
    assert "clear gain for PV built in 2014 to 2015 (" in answer
    assert re.search(r"clear loss for PV built in 201[36] \(", answer)


def test_the_share_of_the_eeg_is_the_same_in_other_prices():
    plants = roofs({2014: 0.9}).with_columns(count=10_000)
    nominal, real = (wattwert.appraise_fleet(plants, year=2025, prices=prices) for prices in (None, 2015))
    for result in (nominal, real):
        share, whole = amounts(re.search("equals.*", document(result, full=False).answer)[0])
        assert share == nominal.total["support_eur"] / audited_eur(2025)
        assert whole == audited_eur(2025) * result.total["support_eur"] / nominal.total["support_eur"]


def test_a_year_without_a_total_claims_no_share():
    answer = document(wattwert.appraise_fleet(roofs({2005: 0.5}), year=2008), full=False).answer
    assert "no audited total of the EEG for 2008" in answer


def test_a_year_to_come_is_called_a_projection():
    past, running, coming = (
        wattwert.appraise_fleet(roofs({2014: 0.5}), year=year) for year in (2025, 2026, 2030)
    )
    assert not document(past, full=False).verdict.warnings
    assert "partly a forecast" in document(running, full=False).verdict.warnings[0]
    assert "2030 is a projection" in document(coming, full=False).verdict.warnings[0]


def test_a_places_share_follows_the_users_market_values(village, tmp_path):
    """At 50 ct no premium is due, so most of what biomass gets here is gone."""
    dear = BUNDLED["market_values"].with_columns(ct_per_kwh=50.0)
    dear.write_csv(tmp_path / "market_values.csv")
    results = village, replace(village, tables=tables_in(tmp_path))
    usual, at_high_prices = (amounts(_share_covered(one))[0].expected for one in results)
    assert at_high_prices > usual


def test_a_place_names_its_share_of_its_own_payments(village):
    support_eur = village.total["support_eur"]
    share = support_eur / all_payments(village.tables, 2025, support_eur, village.place.key).eur
    assert amounts(document(village, full=False).answer.splitlines()[-1]) == [share]


@pytest.mark.parametrize("name", ["germany", "village"])
def test_the_terminal_is_short_and_doubts_once(name, request, capsys, monkeypatch):
    result = request.getfixturevalue(name)
    monkeypatch.setenv("COLUMNS", "80")
    print_document(document(result))
    assert capsys.readouterr().out.replace("\n", "").count("cannot tell") == 1
    monkeypatch.delattr(fleet_view, "background")  # the short form does not build it
    for lang in ("en", "de"):
        print_document(document(result, lang, full=False))
        lines = capsys.readouterr().out.splitlines()
        assert len(lines) <= 60
        assert max(map(len, lines)) <= 80


def test_a_table_that_was_asked_for_is_shown_and_full_gives_the_rest(cli, examples):
    short, full = (
        cli("fleet", examples / "plants.csv", "--by", "commissioning_year", *more).out
        for more in ([], ["--full"])
    )
    years = wattwert.read_plants(examples / "plants.csv").plants["commissioned"].dt.year()
    assert all(re.search(rf"^(PV|Wind) +{year} ", short, re.M) for year in years)
    assert ("Landowners" in short, "Landowners" in full) == (False, True)


def test_a_workbook_has_the_whole_opening(tmp_path):
    result = wattwert.appraise_fleet(roofs({2014: 0.9}))
    save(result, tmp_path / "a.xlsx")
    report, cell = (
        document(result, full=False),
        openpyxl.load_workbook(tmp_path / "a.xlsx")["Notes"]["A2"].value,
    )
    assert all(
        text in cell
        for text in (report.verdict.headline, *report.answer.splitlines(), report.verdict.sureness)
    )
