"""A place's sums, its income and its report."""

import json
from datetime import date

import openpyxl
import polars as pl
import pytest

import wattwert
from wattwert import InputError, appraise_fleet, place
from wattwert.data import BUNDLED
from wattwert.fleet import national_table, regions
from wattwert.reports import document

C = pl.col
SUMS = ["capacity_kw", "energy_kwh", "support_eur", "profit_eur", "npv_eur"]
# Less the dated parks, the stocks of these districts fall, so no table of additions can match them.
CONTRADICTORY = ["07135", "09472", "12051", "12052", "12065", "14511", "15087"]
TURBINE = {"technology": "wind", "capacity_kw": 4000.0, "commissioned": "2021-01-01", "annual_kwh": 1e7}
IN_BRANDENBURG, IN_THURINGIA = {"municipality": "12073452"}, {"municipality": "16064046"}


@pytest.fixture(scope="module")
def country():
    return appraise_fleet()


@pytest.fixture(scope="module")
def simmerath():
    return place("Simmerath")


def test_municipalities_add_up_to_districts_and_districts_to_germany(country):
    places, districts = country.groups("municipality"), country.groups("district")
    added = places.group_by("technology", district=C("municipality").cast(pl.String).str.head(5)).agg(
        C(SUMS).sum()
    )
    assert added.sort("technology", "district")[SUMS].to_numpy() == pytest.approx(
        districts[SUMS].to_numpy(), abs=1e-3
    )
    assert districts[SUMS].sum().row(0) == pytest.approx([country.total[name] for name in SUMS])
    assert (
        places["name"].null_count(),
        districts["name"].null_count(),
        districts["district"].n_unique(),
    ) == (0, 0, 400)


def test_a_place_equals_its_group_in_germany(country, simmerath):
    group = country.groups("municipality").filter(municipality="05334028")
    names = [*SUMS, "irr", "profit_low_eur"]
    assert simmerath.summary[names].to_numpy() == pytest.approx(group[names].to_numpy())


@pytest.mark.parametrize("year", [2021, 2023, 2025])
def test_districts_have_the_registers_stock(samples, year):
    stocks = pl.read_csv(
        samples.parent / "figures/places/pv_by_district.csv", schema_overrides={"district": pl.String}
    )
    rows = national_table.cohorts().filter(national_table.stands_in(year), technology="pv")
    both = rows.group_by("district").agg(kw=(C("count") * C("capacity_kw")).sum()).join(stocks, on="district")
    both = both.filter(~C("district").is_in(CONTRADICTORY))
    assert both["kw"].to_list() == pytest.approx(both[f"gross_kw_{year}"].to_list(), rel=0.02)


def test_every_place_owns_a_postcode_of_the_site_table():
    assert set(BUNDLED["sites"]["district"]) == set(regions.places("district")["key"])
    assert set(BUNDLED["municipalities"]["site_postcode"]) <= set(BUNDLED["sites"]["postcode"])
    assert BUNDLED["sites"].filter(postcode="12529")["state", "district"].row(0) == ("BB", "12061")


def test_the_json_and_the_turbines_of_simmerath(simmerath):
    shown = simmerath.to_dict()
    assert shown["place"] == {"key": "05334028", "name": "Simmerath", "level": "municipality"}
    wind = [
        (one["year"], one["plants"], one["capacity_kw"])
        for one in shown["support_ends"]
        if one["technology"] == "wind"
    ]
    assert wind[:2] == [(2029, 1, 800), (2036, 7, 23_100)]  # built in 2009 and 2016
    assert shown["rank"]["places"] == len(
        regions.places("municipality").filter(C("population").is_between(5000, 19_999))
    )


def test_a_places_plants_can_be_read_again(simmerath, tmp_path):
    wattwert.save(simmerath, tmp_path)
    assert appraise_fleet(tmp_path / "plants.parquet").total == pytest.approx(simmerath.total)


def test_section_6_and_the_states_acts():
    """0.2 ct on 10 GWh is 20,000 EUR. Brandenburg adds 10,000 a turbine; Thuringia makes the 0.2 ct a duty."""
    small = TURBINE | {"capacity_kw": 800.0, "annual_kwh": 1e6, "commissioned": "2010-01-01"}
    roof = small | {"technology": "pv", "mounting": "building", "annual_kwh": 8e5}
    plants = pl.DataFrame([one | IN_BRANDENBURG for one in (TURBINE, small, roof)])
    income = place("12073452", plants).municipal_income
    assert (income.section_6_eur, income.state_act_eur, income.binding_eur) == pytest.approx(
        (20_000, 10_000, 10_000)
    )
    assert place("12073452", plants, year=2020).municipal_income.section_6_eur == 0
    income = place(
        "16064046", pl.DataFrame([TURBINE | IN_THURINGIA | {"commissioned": "2024-09-01"}])
    ).municipal_income
    assert (income.section_6_eur, income.state_act_eur, income.binding_eur) == pytest.approx(
        (20_000, 0, 20_000)
    )


def test_trade_tax_by_hand():
    """A turbine of 2007 is written off and has no debt. 3.5 % of its profit above 24,500 EUR, nine tenths of it at the site."""
    old = TURBINE | IN_BRANDENBURG | {"commissioned": "2007-01-01", "tariff_eur_per_kwh": 0.08}
    result = place("12073452", pl.DataFrame([old]), multiplier_percent=350, settings={"opex_eur_per_kw": 50})
    profit_eur = 800_000 - result.summary["operation_eur"][0]
    assert result.municipal_income.trade_tax_eur == pytest.approx(
        (profit_eur - 24_500) * 0.035 * 3.5 * 0.9, abs=12
    )
    with pytest.raises(InputError, match="such as 380"):
        place("Simmerath", multiplier_percent=3.8)


def test_a_registers_plants_elsewhere_are_skipped_and_its_meters_follow():
    plants = pl.DataFrame(
        [
            TURBINE | {"id": name, "postcode": postcode}
            for name, postcode in (("far", "25813"), ("near", "52152"))
        ]
    ).drop("annual_kwh")
    readings = pl.DataFrame({"id": ["far", "near"], "year": 2024, "metered_kwh": [12e6, 8e6]})
    result = place("Simmerath", plants, metered=readings, year=2024)
    assert result.rows == {"read": 2, "appraised": 1, "skipped": {"in another place": 1}}
    assert result.total["energy_kwh"] == pytest.approx(8e6)
    assert result.metered["years"][0]["unmatched_shares"] == pytest.approx({"elsewhere": 0.6})
    assert "register_incomplete" in [notice.code for notice in result.warnings]
    with pytest.raises(InputError, match="No plant of these files"):
        place("Cleebronn", plants)


def test_a_plant_without_a_key_gets_the_likeliest_municipality():
    sites = [
        {"postcode": "52152"},
        {"postcode": "54636", "latitude": 49.905, "longitude": 6.47},  # one of many villages: Wolsfeld
        {"latitude": 50.605, "longitude": 6.3},
        {"state": "BY"},
    ]
    plants = appraise_fleet(pl.DataFrame([TURBINE | site for site in sites]), by=["municipality"]).plants
    assert regions.with_names(plants)["name"].to_list() == ["Simmerath", "Wolsfeld", "Simmerath", None]
    assert ["municipality_assumed" in flags for flags in plants["flags"]] == [False, True, True, False]


def test_support_ends_with_the_twentieth_full_year():
    roof = {"technology": "pv", "capacity_kw": 10, "commissioned": "2006-06-01", "state": "HE"}
    plants = appraise_fleet(
        pl.DataFrame([roof | {"claims_support": claims} for claims in (True, False)])
    ).plants
    assert plants["support_ends"].to_list() == [date(2026, 12, 31), None]


def test_a_forest_without_people_or_plants_has_a_report(cli, tmp_path):
    empty = regions.places("municipality").join(
        national_table.shares(), left_on="key", right_on="municipality", how="anti"
    )
    run = cli("place", empty.filter(population=0)["key"][0], "--out", tmp_path / "all", "--json")
    assert (json.loads(run.out)["groups"], json.loads(run.out)["rank"]) == ([], None)
    assert "No PV plant or turbine" in (tmp_path / "all/report.html").read_text("utf-8")


def test_the_workbook_lists_the_larger_plants_with_their_flags(simmerath, tmp_path):
    wattwert.save(simmerath, tmp_path / "place.xlsx")
    head, first, *others = openpyxl.load_workbook(tmp_path / "place.xlsx")["Larger plants"].values
    assert (first[0], first[head.index("Support ends")].year, len(others)) == ("05334028-wind-2016", 2036, 5)
    assert "Power curve" in first[-1]


def test_a_report_shows_only_the_charts_that_its_plants_can_fill(country, simmerath, tmp_path):
    of_place, of_country = (
        {chart.name for chart in wattwert.reports.document(one).charts} for one in (simmerath, country)
    )
    assert {
        "support-map",
        "surplus-map",
        "pv-map",
        "support-and-income",
        "pv-capacity-by-state",
    } <= of_country - of_place
    wattwert.save(country, tmp_path / "germany.html")
    page = (tmp_path / "germany.html").read_text("utf-8")
    assert (page.count("GeoBasis-DE / BKG"), len(page.encode()) < 1e6) == (4, True)


def test_the_social_question_against_scipy(country):
    from scipy.stats import spearmanr

    from wattwert.fleet.social import SocialQuestion

    support = country.groups("district").group_by(C("district").cast(pl.String)).agg(C("support_eur").sum())
    table = BUNDLED["districts"].join(support, on="district")
    question = SocialQuestion.of(country.cells, country.tables)
    expected = spearmanr(table["support_eur"] / table["population"], table["income_eur"]).statistic
    assert question.with_income()["all"]["all"] == pytest.approx(expected)
    assert question.by_fifth()["all"].mean() == pytest.approx(
        table["support_eur"].sum() / table["population"].sum(), rel=0.01
    )


def test_an_estimate_that_another_count_contradicts_says_so(simmerath):
    assert [notice.code for notice in place("Uckerland", year=2030).place_warnings] == [
        "estimate_contradicted",
        "projection",
    ]
    assert simmerath.place_warnings == ()


def test_the_municipalitys_income_follows_the_prices_of_the_rest(simmerath):
    old = place("Simmerath", prices=2010)
    factor = old.total["support_eur"] / simmerath.total["support_eur"]
    for name in ("section_6_eur", "trade_tax_eur"):
        assert getattr(old.municipal_income, name) == pytest.approx(
            factor * getattr(simmerath.municipal_income, name)
        )


def test_payments_begin_with_the_turbine():
    """Brandenburg's 10,000 EUR a year, for the 92 days from 1 October."""
    plants = pl.DataFrame([TURBINE | IN_BRANDENBURG | {"commissioned": "2021-10-01"}])
    income = place("12073452", plants, year=2021).municipal_income
    assert income.binding_eur == pytest.approx(10_000 * 92 / 365, rel=0.01)


@pytest.mark.parametrize(("year", "warning"), [(2024, "plants may be missing"), (2050, "is a projection")])
def test_the_workbook_keeps_the_warnings_of_the_opening(year, warning, tmp_path):
    result = place("12073452", pl.DataFrame([TURBINE | IN_BRANDENBURG]), year=year)
    (path,) = wattwert.save(result, tmp_path / "place.xlsx")
    assert any(warning in row[0] for row in openpyxl.load_workbook(path)["Notes"].values)


def test_an_opening_names_the_year_of_its_prices():
    plants = pl.DataFrame([TURBINE | IN_BRANDENBURG])
    for result in place("12073452", plants, prices=2010), appraise_fleet(plants, prices=2010):
        assert "Money is in prices of 2010." in document(result, full=False).answer
