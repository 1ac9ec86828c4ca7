import json
from datetime import date, timedelta

import numpy as np
import polars as pl
import pytest
import pyxirr
from polars.testing import assert_frame_equal

from wattwert import InputError, appraise_fleet
from wattwert.fleet import pipeline

RESULTS = ["energy_kwh", "revenue_eur", "support_eur", "profit_eur", "npv_eur", "lcoe_eur_per_kwh", "irr"]
ROOF = {"technology": "pv", "capacity_kw": 10.0, "commissioned": date(2010, 3, 15), "postcode": "48143"}
both_methods = pytest.mark.parametrize("method", ["calibrated", "impres"])


@pytest.fixture(scope="module")
def plants():
    random, size = np.random.default_rng(7), 300
    wind = random.random(size) < 0.3
    return pl.DataFrame(
        {
            "technology": np.where(wind, "wind", "pv"),
            "capacity_kw": np.where(wind, random.uniform(500, 2000, size), 10 ** random.uniform(0, 4, size)),
            "commissioned": [date(1998, 1, 1) + timedelta(int(n)) for n in random.integers(0, 10000, size)],
            "postcode": random.choice(["48143", "25813", "80331", "01067"], size),
            "count": random.integers(1, 5, size),
        }
    )


@both_methods
def test_a_plant_does_not_depend_on_its_company(plants, method, monkeypatch):
    together = appraise_fleet(plants, method=method).plants
    monkeypatch.setattr(pipeline, "HELD_ROWS", 74)
    apart = appraise_fleet(plants.reverse(), method=method, workers=3).plants.reverse()
    assert_frame_equal(together.select(RESULTS), apart.select(RESULTS), rel_tol=1e-9)
    assert together["flags"].str.split(";").list.sort().equals(apart["flags"].str.split(";").list.sort())


@both_methods
def test_rows_groups_and_series_add_up(plants, method):
    result = appraise_fleet(plants, method=method, year=2015, by=["state", "size_class"])
    for column in ("energy_kwh", "revenue_eur", "support_eur", "profit_eur"):
        assert result.summary[column].sum() == pytest.approx(result.plants[column].sum())
        assert result.years.filter(year=2015)[column].sum() == pytest.approx(result.plants[column].sum())
    built = plants.filter(pl.col("commissioned").dt.year() <= 2015)
    assert (
        result.summary["plants"].sum()
        == result.years.filter(year=2015)["plants"].sum()
        == built["count"].sum()
    )
    assert result.state_shares["capacity_share"].sum() == pytest.approx(2)
    assert (np.sign(result.plants["npv_eur"]) == np.sign(result.plants["margin_eur_per_kwh"])).all()


def test_own_figures_win_and_give_the_textbook_result():
    own = {"annual_kwh": 9000.0, "capex_eur_per_kw": 2000.0, "tariff_eur_per_kwh": 0.3, "count": 3}
    settings = {"discount_rate": "4 %", "opex_eur_per_kw": 20, "inflation": 0.02, "pv_lifetime_years": 20}
    plant = appraise_fleet(pl.DataFrame([ROOF | own]), year=2020, settings=settings).plants.row(0, named=True)
    flows = [-20000, *(2700 - 200 * 1.02**t for t in range(1, 21))]
    assert (plant["energy_kwh"], plant["revenue_eur"]) == pytest.approx((27000, 8100))
    assert plant["npv_eur"] == pytest.approx(3 * pyxirr.npv(0.04, flows))
    assert plant["irr"] == pytest.approx(pyxirr.irr(flows))
    assert plant["margin_eur_per_kwh"] == pytest.approx(0.3 - plant["lcoe_eur_per_kwh"])


def test_discounted_profits_are_the_npv():
    result = appraise_fleet(
        pl.DataFrame([ROOF | {"commissioned": date(2010, 1, 1)}]), settings={"discount_rate": 0.05}
    )
    profits = result.years["profit_eur"]
    assert pyxirr.npv(0.05, [0, *profits]) == pytest.approx(result.plants["npv_eur"][0])


def test_part_years_follow_the_season_and_closed_plants_count_until_they_close():
    plant = ROOF | {
        "commissioned": date(2010, 10, 1),
        "decommissioned": date(2015, 7, 1),
        "annual_kwh": 1000.0,
    }
    years = appraise_fleet(pl.DataFrame([plant])).years
    assert years["year"].to_list() == list(range(2010, 2016))
    assert years["plants"].to_list() == [1, 1, 1, 1, 1, 0]
    assert 80 < years["energy_kwh"][0] < 150
    assert 480 < years["energy_kwh"][-1] < 560


def test_prices_of_another_year():
    nominal, real = (appraise_fleet(pl.DataFrame([ROOF]), year=2015, prices=p).plants for p in (None, 2020))
    assert real["profit_eur"][0] == pytest.approx(nominal["profit_eur"][0] * 100 / 94.5)
    assert real["npv_eur"][0] == pytest.approx(nominal["npv_eur"][0] * 100 / 88.1)
    assert real["irr"][0] == nominal["irr"][0]


def test_no_row_vanishes(tmp_path, cli):
    table = tmp_path / "plants.csv"
    table.write_text(
        "id,technology,capacity_kw,commissioned,postcode,state\n"
        "good,pv,10,2020-05-01,48143,\n"
        "negative,pv,-10,2020-05-01,48143,\n"
        "nowhere,wind,2000,2020-05-01,00001,\n"
        "somewhere,pv,10,2020-05-01,00001,BY\n"
        "late,pv,10,2036-02-01,48143,\n"
    )
    rows = json.loads(cli("fleet", table, "--out", tmp_path / "out", "--json").out)["rows"]
    assert (rows["read"], rows["appraised"], sum(rows["skipped"].values())) == (5, 2, 3)
    skipped = dict(pl.read_csv(tmp_path / "out/skipped.csv").select("id", "detail").rows())
    assert "00001" in skipped["nowhere"]
    assert "2035-12-31" in skipped["late"]
    assert "unknown_postcode" in pl.read_parquet(tmp_path / "out/plants.parquet")["flags"][1]
    record = json.loads((tmp_path / "out/run.json").read_text())
    assert record["assumptions"]["pv_lifetime_years"] == 30
    assert len(record["inputs"][0]["sha256"]) == 64


def test_a_result_reads_back_as_a_plant_table(plants, tmp_path):
    first = appraise_fleet(plants)
    first.write_plants(tmp_path / "plants.parquet")
    again = appraise_fleet(tmp_path / "plants.parquet")
    assert_frame_equal(first.plants.select(RESULTS), again.plants.select(RESULTS))


def test_a_table_with_nothing_to_appraise(tmp_path, cli):
    (tmp_path / "late.csv").write_text("technology,capacity_kw,commissioned,state\npv,10,2036-02-01,BY\n")
    run = cli("fleet", tmp_path / "late.csv", "--out", tmp_path, "--json")
    shown = json.loads(run.out)
    assert run.code == 2
    assert (shown["groups"], shown["rows"]["skipped"]) == ([], {"date outside the law": 1})


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"settings": {"discount_rate": "4"}}, "write 0.04"),
        ({"settings": {"opex_eur_per_kw": "1.250"}}, "thousands mark"),
        ({"settings": {"discount_rte": 0.04}}, "Did you mean discount_rate"),
        ({"method": "impress"}, "Did you mean impres"),
        ({"by": ["stat"]}, "Did you mean state"),
        ({"by": ["year", "district"]}, "state and size_class"),
        ({"year": 25}, "1991"),
        ({"prices": 1980}, "price index"),
    ],
)
def test_refusals(options, named):
    with pytest.raises(InputError, match=named):
        appraise_fleet(**options)


@pytest.mark.parametrize(
    ("name", "units", "kw"),
    [
        ("portal/village_2025.csv", 308, 9466.672),
        ("portal/district_over_30kw_2025.csv", 1190, 134465.887),
        ("portal/ground_pv_over_1mw_2025.csv", 5678, 28468158.316),
        ("other/all_turbines_2026.csv", 29333, 70.08e6),
    ],
)
def test_every_real_plant_gets_its_figures(samples, name, units, kw):
    result = appraise_fleet(samples / name, year=2026)
    operating = result.plants.filter(pl.col("status").fill_null("operating") == "operating")
    assert len(operating) == units
    assert (operating["capacity_kw"] * operating["count"]).sum() == pytest.approx(
        kw, abs=5000 if units > 9999 else 1e-3
    )
    assert operating.select(*RESULTS[:-1], "tariff_eur_per_kwh").null_count().sum_horizontal()[0] == 0
    assert result.rows["read"] == result.rows["appraised"] + sum(result.rows["skipped"].values())


def test_a_loss_is_not_shared_out_as_profit(plants):
    gaining, losing = (appraise_fleet(plants, settings={"capex_factor": factor}) for factor in (0, 10))
    assert gaining.state_shares["profit_share"].sum() == pytest.approx(2)
    assert losing.state_shares["profit_share"].is_null().all()
    assert losing.correlations.filter(quantity="profit")["farms"].is_null().all()
