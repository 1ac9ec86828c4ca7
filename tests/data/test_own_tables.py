import hashlib
import pickle

import polars as pl
import pytest

from wattwert.data import BUNDLED, Tables
from wattwert.data.schema import REPLACEABLE
from wattwert.energy import curves
from wattwert.errors import InputError

CURVE = "turbine_type,rated_kw,rotor_diameter_m,wind_speed_m_s,power_kw\n"
NEW_SITE = (
    "postcode,state,district,latitude,longitude,irradiation_kwh_m2,wind_100m_m_s,roughness_m,south_region\n"
)


def curve(name, points, kw=2000, rotor=100):
    return "".join(f"{name},{kw},{rotor},{speed},{power}\n" for speed, power in points)


@pytest.fixture
def own(tmp_path):
    def write(name, text, encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return Tables(tmp_path)

    return write


def test_every_copied_table_reads_back_unchanged(cli, tmp_path):
    assert cli("tables", "--out", tmp_path).code == 0
    tables = Tables(tmp_path)
    assert len(tables.hashes()) == len(REPLACEABLE)
    for name in REPLACEABLE:
        bundled = BUNDLED[name].drop("note", strict=False)
        assert tables[name].select(bundled.columns).cast(bundled.schema).equals(bundled), name


def test_tables_are_listed_and_an_edited_copy_is_not_overwritten(cli, tmp_path):
    assert "price_scenario" in cli("tables").out
    assert "Did you mean capex?" in cli("tables", "capx").err
    (tmp_path / "cpi.csv").write_text("mine")
    assert cli("tables", "capex", "cpi", "--out", tmp_path).code == 2
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_partial_site_table_from_a_german_spreadsheet_is_merged(own, encoding):
    text = "Postcode ;wind_100m_m_s;irradiation_kwh_m2;note\r\n1067;6,25;;Mast Süd\r\n\r\n"
    sites = own("sites.csv", text, encoding)["sites"]
    columns = ("wind_100m_m_s", "irradiation_kwh_m2", "wind_interpolated", "state")
    assert sites.filter(postcode="01067").select(columns).row(0) == (6.25, 1093, False, "SN")
    assert sites.filter(postcode="01069").select(columns).row(0) == (7.2, 1093, True, "SN")
    assert len(sites) == len(BUNDLED["sites"])


def test_a_new_postcode_is_added(own):
    sites = own("sites.csv", NEW_SITE + "00001,BY,9162,48.1,11.5,1200,5.5,0.3,true\n")["sites"]
    assert sites.filter(postcode="00001").select("district", "elevation_m").row(0) == ("09162", 0)


def test_excel_replaces_a_table_and_rows_without_a_source_are_the_users(tmp_path):
    pl.DataFrame({"year": [2020, 2021], "cpi_2020_100": [100.0, 103.5]}).write_excel(tmp_path / "cpi.xlsx")
    assert Tables(tmp_path)["cpi"].rows() == [(2020, 100, "user", "user"), (2021, 103.5, "user", "user")]


def test_curves_merge_by_type(own):
    points = [(25, 2000), (3, 0), (12, 2000)]
    tables = own("power_curves.csv", CURVE + curve("Mine 100", points) + curve("V80/2000", points))
    assert len(curves.library(tables).names) == len(curves.library().names) + 1
    assert curves.power_curve("V80/2000", tables)(7.5) == 1000


@pytest.mark.parametrize(
    ("points", "message"),
    [
        ([(3, 0), (12, 2000), (16, 2000)], "stops at 16 m/s"),
        ([(3, 0), (6, 2000), (25, 2000)], "Betz"),
        ([(3, 0), (12, 2), (25, 2)], "Give both in kW"),
        ([(3, 0), (12, 2e6), (25, 2e6)], "unit"),
    ],
)
def test_defective_curves_are_refused(own, points, message):
    with pytest.raises(InputError, match=f"power_curves.csv.*{message}"):
        curves.library(own("power_curves.csv", CURVE + curve("Mine", points)))


def test_a_changed_file_is_another_set_of_tables(own, tmp_path):
    first = own("cpi.csv", "year,cpi_2020_100\n2020,100\n")
    assert first == Tables(tmp_path) == pickle.loads(pickle.dumps(first))
    assert first.hashes() == {"cpi.csv": hashlib.sha256(b"year,cpi_2020_100\n2020,100\n").hexdigest()}
    second = own("cpi.csv", "year,cpi_2020_100\n2020,101\n")
    assert len({first, second, BUNDLED}) == 3
    assert (first["cpi"]["cpi_2020_100"][0], second["cpi"]["cpi_2020_100"][0]) == (100, 101)


PRICES = "year,pv_ct_per_kwh,wind_ct_per_kwh,household_ct_per_kwh,business_ct_per_kwh\n"
AUCTIONS = "technology,period_type,period,mean_award_ct_per_kwh,awarded_mw,ceiling_ct_per_kwh\n"


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("site.csv", "postcode\n01067\n", "Did you mean sites?"),
        ("tax_rules.csv", "rule\nx\n", "cannot be replaced"),
        ("readme.txt", "notes", "holds no table"),
        ("cpi.csv", "year,cpi_2020_100\n", "no rows"),
        ("cpi.csv", "year,note\n2020,x\n", "lacks the column cpi_2020_100"),
        ("cpi.csv", "year,cpi_2020_100\n2020,100\n2021,\n", "row 3: cpi_2020_100 is empty"),
        ("cpi.csv", "year,cpi_2020_100\n2020,100\n2021,high\n", "row 3: cpi_2020_100 = 'high'"),
        ("cpi.csv", "year,cpi_2020_100\n2020,inf\n", "row 2: cpi_2020_100 = 'inf'"),
        ("cpi.csv", "year,cpi_2020_100\n2020.5,100\n", "whole number"),
        ("cpi.csv", "year,cpi_2020_100\n2020,100\n2020,101\n", "row 3: .*same year"),
        ("sites.csv", "postcode,wind_100m\n01067,6\n", "Did you mean wind_100m_m_s?"),
        ("sites.csv", "postcode,wind_100m_m_s\n01067,62\n", "from 1 to 15"),
        ("sites.csv", "postcode,wind_100m_m_s\n00001,6\n", "00001.*new.*state"),
        ("sites.csv", "postcode,state\n01067,Saxony\n", "state = 'Saxony'"),
        ("sites.csv", "postcode,wind_100m_m_s\nD-1067,6\n", "five digits"),
        ("capex.csv", "segment,year,capex_eur_per_kw\nwind,2020,1500\n", "no row with segment"),
        ("price_scenario.csv", PRICES + "2026,0.05,0.07,0.33,0.16\n", "in EUR"),
        ("auctions.csv", AUCTIONS + "pv_roof,round,Feb 24,9,,\n", "2024-02"),
        ("curtailment.csv", "year,wind_share,pv_share\n2024,3,1\n", "from 0 to"),
    ],
)
def test_a_wrong_table_is_named_with_its_fix(own, name, text, message):
    with pytest.raises(InputError, match=message):
        own(name, text)


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(InputError, match="Cannot read the folder"):
        Tables(tmp_path / "nowhere")


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("sites.csv", "postcode;irradiation_kwh_m2\n34117;1.050\n", "thousands mark"),
        ("pv_self_consumption.csv", None, "two readings"),
    ],
)
def test_an_ambiguous_cell_names_its_file(own, name, text, cause):
    text = (
        text
        or BUNDLED["pv_self_consumption"].head(1).with_columns(valid_from=pl.lit("01/02/2009")).write_csv()
    )
    with pytest.raises(InputError, match=rf"{name}: .*{cause}") as raised:
        own(name, text)
    assert raised.value.key == "data"
