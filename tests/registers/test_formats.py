"""Each format on a small file written for the purpose, and on the real ones where they are at hand."""

import json
import sqlite3
import subprocess
import sys
import zipfile
from datetime import date

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from wattwert import InputError, appraise_fleet, read_plants
from wattwert.files.dates import dates
from wattwert.files.tables import read_whole

UNIT = "SEE900000000001"
FILES = {
    "table": "Technologie;Leistung (MW);Inbetriebnahme;PLZ\nPhotovoltaik;0,0125;14.03.2010;1067\n",
    "portal": '"MaStR-Nr. der Einheit";"Energieträger";"Bruttoleistung der Einheit";"Inbetriebnahmedatum der Einheit";'
    f'"Postleitzahl"\n"{UNIT}";"Solare Strahlungsenergie";"12,5";"3/14/2010";"01067"\n',
    "api": f"Id,MaStRNummer,EnergietraegerName,Bruttoleistung,InbetriebnahmeDatum,Plz\n7,{UNIT},2495,12.5,/Date(1268524800000)/,01067\n",
    "open-mastr": f"unitMastrNumber,energySource,grossCapacity,commissioningDate,postalCode\n{UNIT},2495.0,12.5,2010-03-14,01067\n",
    "opsd": "electrical_capacity,energy_source_level_2,technology,postcode,commissioning_date\n0.0125,Solar,Photovoltaics,1067.0,2010-03-14\n",
    "tso": "EEG-Anlagenschlüssel;Straße;PLZ;Bundesland;Installierte_Leistung;Energieträger;Inbetriebnahme\nE1;Am Weg 1;01067;13;12,5;Solar;14.03.2010\n",
    "energymap": "# EnergyMap\n#\n#\n# Zeilenformat: Inbetriebnahme;GeoDBID;PLZ;Anlagentyp;Nennleistung(kWp_el);kWh(2013)\n"
    "14.03.2010;1;01067;Solarstrom;12,500;11.362\n# Ende\n",
    "export": f"<EinheitenSolar><EinheitSolar><EinheitMastrNummer>{UNIT}</EinheitMastrNummer><Postleitzahl>01067</Postleitzahl>"
    "<Inbetriebnahmedatum>2010-03-14</Inbetriebnahmedatum><Bruttoleistung>12.500</Bruttoleistung>"
    "<EegMaStRNummer>EEG1</EegMaStRNummer></EinheitSolar></EinheitenSolar>",
}
EEG_XML = (
    "<AnlagenEegSolar><AnlageEegSolar><EegMaStRNummer>EEG1</EegMaStRNummer><InstallierteLeistung>40.000"
    "</InstallierteLeistung><EegInbetriebnahmedatum>2009-12-30</EegInbetriebnahmedatum></AnlageEegSolar></AnlagenEegSolar>"
)
CORE = ("technology", "capacity_kw", "commissioned", "postcode")
EXPECTED = [("pv", 12.5, date(2010, 3, 14), "01067")]


def export(path, **members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(f"{name}.xml", text.encode("utf-16"))
    return path


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
@pytest.mark.parametrize("name", FILES)
def test_formats_are_known_by_content(tmp_path, name, encoding):
    (tmp_path / "file.dat").write_bytes(FILES[name].encode(encoding))
    register = read_plants(tmp_path / "file.dat")
    assert (register.files[0].format, register.rows_read) == (name, 1)
    assert register.plants.select(CORE).rows() == EXPECTED
    assert "Am Weg" not in str(register.plants.rows())


def test_excel_parquet_and_sqlite(tmp_path):
    table = pl.DataFrame(EXPECTED, CORE, orient="row").with_columns(
        pl.col("postcode").cast(int), capacity_kw=9.875
    )
    table.write_excel(tmp_path / "a.xlsx", position="B3")
    table.write_parquet(tmp_path / "a.parquet")
    with sqlite3.connect(tmp_path / "a.db") as database:
        database.execute(
            "CREATE TABLE solar_extended (Bruttoleistung, Inbetriebnahmedatum, Postleitzahl, Lage)"
        )
        database.execute("INSERT INTO solar_extended VALUES (9.875, '2010-03-14', '01067', NULL)")
    for name in ("a.xlsx", "a.parquet", "a.db"):
        assert read_plants(tmp_path / name).plants.select(CORE).rows() == [
            ("pv", 9.875, date(2010, 3, 14), "01067")
        ]


def test_the_export_is_joined_to_its_eeg_records_and_each_unit_stands_once(tmp_path):
    path = export(
        tmp_path / "e.zip",
        EinheitenSolar_1=FILES["export"],
        EinheitenSolar_2=FILES["export"],
        AnlagenEegSolar_1=EEG_XML,
    )
    register = read_plants(path)
    assert register.to_dict()["rows"] == {"read": 2, "kept": 1, "skipped": {"duplicate": 1}}
    tariff = appraise_fleet(register).plants["tariff_eur_per_kwh"][0]
    assert tariff == pytest.approx((30 * 0.4301 + 10 * 0.4091) / 40)


@pytest.mark.parametrize(
    ("member", "named"),
    [
        (FILES["export"][:-40], "EinheitenSolar_1.xml.*cut short"),
        ('<!DOCTYPE x [<!ENTITY a "b">]>' + FILES["export"], "DTD"),
        (FILES["export"].replace("<Postl", "<EinheitSolar><Postl"), "not closed"),
        ("<EinheitenSolar>" + " " * 9_000_000, "limits"),
        ("<EinheitenSolar><EinheitSolar>" + "".join(map(str, range(500_000))), "longer than"),
    ],
    ids=["cut", "dtd", "nested", "bomb", "long"],
)
def test_a_damaged_export_fails_by_name_and_leaves_earlier_output_whole(cli, tmp_path, member, named):
    (tmp_path / "plants.parquet").write_text("earlier")
    path = export(tmp_path / "e.zip", EinheitenSolar_1=member)
    with pytest.raises(InputError, match=named):
        read_plants(path)
    path.write_bytes(path.read_bytes()[:-30])
    assert "e.zip is a truncated" in cli("import", path, "--out", tmp_path / "plants.parquet").err
    assert (tmp_path / "plants.parquet").read_text() == "earlier"


@pytest.mark.parametrize(
    ("name", "rows", "operating"),
    [
        ("portal/village_2025.csv", 426, [(308, 9466.672)]),
        ("portal/district_over_30kw_2025.csv", 1596, [(1188, 131865.887), (2, 2600)]),
        ("portal/ground_pv_over_1mw_2025.csv", 6212, [(5678, 28468158.316)]),
        ("portal/empty_mounting_2025.csv", 2109, [(1781, 20095659.955)]),
        ("portal/short_view_2023.csv", 880, [(623, 19986.517), (2, 15)]),
        ("portal/month_first_dates_2026.csv", 3181, [(455, 4277981.772), (2726, 6745444)]),
        ("portal/wind_rp_2022.csv", 1865, [(1758, 3811086.406)]),
        # One E-101 stands there with 3.05 kW. The file above has the same unit with 3,050.
        ("portal/wind_resaved_by_spreadsheet.csv", 1559, [(1497, 3280882.856 - 3.05 + 3050)]),
        ("other/muenster_api_columns_2025.csv", 12240, [(11928, 157025.276), (46, 97950)]),
        ("other/opsd_bioenergy_head.csv", 200, []),
    ],
)
def test_real_files(cli, samples, tmp_path, name, rows, operating):
    summary = json.loads(cli("import", samples / name, "--out", tmp_path / "plants.parquet", "--json").out)
    assert (
        summary["rows"]["read"] == rows == summary["rows"]["kept"] + sum(summary["rows"]["skipped"].values())
    )
    assert [(t["operating_plants"], round(t["operating_capacity_kw"], 3)) for t in summary["totals"]] == [
        (units, round(kw, 3)) for units, kw in operating
    ]


def test_real_month_first_dates(samples):
    path = samples / "portal/month_first_dates_2026.csv"
    assert read_plants(path).plants["commissioned"][0] == date(2004, 12, 1)
    assert date(2023, 12, 14) in dates(read_whole(path).cells["Letzte Aktualisierung"])


def test_the_same_plants_in_every_form(samples, tmp_path):
    village, wind = samples / "portal/village_2025.csv", tmp_path / "wind.csv"
    wind.write_bytes(
        b"".join((samples / "portal/wind_rp_2022.csv").read_bytes().splitlines(keepends=True)[:41])
    )
    forms = [*(samples / "open-mastr").iterdir(), *(samples / "open-mastr").glob("*/*.db")]
    for name, options in (("new.zip", []), ("old.zip", ["--before-2025"])):
        subprocess.run(
            [
                sys.executable,
                samples.parent / "tools/make_export.py",
                tmp_path / name,
                village,
                wind,
                *options,
            ],
            check=True,
        )
        forms.append(tmp_path / name)

    def results(files, workers):
        """The forms differ in what they say about batteries, locations and the day of a pause."""
        plants = read_plants(files, workers=workers).plants.drop(
            "battery_kwh", "location_number", "paused_since"
        )
        return appraise_fleet(plants, workers=workers).plants.drop("source_file", "source_row").sort("id")

    expected = results([village, wind, village], 1)
    assert len(expected) == 349
    for at, form in enumerate(forms):
        assert_frame_equal(results(form, 1 + at % 3), expected)
