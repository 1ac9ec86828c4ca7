"""Plant tables that a release misread in silence, or refused with the wrong advice."""

import struct
import zipfile
from datetime import UTC, date, datetime

import polars as pl
import pytest
import xlsxwriter

from wattwert import InputError, appraise_fleet, read_plants

GERMAN = "Kennung;Technologie;{};Inbetriebnahme;PLZ\n"
ENGLISH = "id,technology,capacity_kw,commissioned,postcode"
PORTAL = "MaStR-Nr. der Einheit;Betriebs-Status;Energieträger;Bruttoleistung der Einheit;Inbetriebnahmedatum der Einheit;Postleitzahl"
UNIT = {
    "EinheitMastrNummer": "SEE900000000011",
    "DatumLetzteAktualisierung": "2024-01-05T10:00:00.1234567",
    "Land": "84",
    "Postleitzahl": "34117",
    "Inbetriebnahmedatum": "2014-06-01",
    "EinheitBetriebsstatus": "35",
    "Bruttoleistung": "8.000",
    "Einspeisungsart": "689",
    "ArtDerSolaranlage": "853",
    "EegMaStRNummer": "EEG900000000011",
}


@pytest.fixture
def saved(tmp_path):
    def save(text, name="plants.csv"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-16" if name.endswith("xml") else "utf-8")
        return tmp_path / name

    return save


@pytest.fixture
def member(saved):
    def save(name, *records):
        root = name.partition("/")[2].partition("_")[0].removesuffix(".xml")
        tag = root.replace("Einheiten", "Einheit").replace("Anlagen", "Anlage")
        body = "".join(
            f"<{tag}>{''.join(f'<{k}>{v}</{k}>' for k, v in one.items())}</{tag}>" for one in records
        )
        return saved(f"<{root}>{body}</{root}>" if records else f"<{root} />", name).parent

    return save


def workbook(path, *sheets):
    with xlsxwriter.Workbook(path) as book:
        for at, rows in enumerate(sheets):
            sheet = book.add_worksheet(f"S{at}")
            for line, row in enumerate(rows):
                sheet.write_row(line, 0, row)
            if at:
                sheet.hide()
    return path


@pytest.mark.parametrize(
    "text",
    [
        GERMAN.format("Leistung (kW)").replace("PLZ", "PLZ;lat") + "a;PV;4.800;10.09.2021;94315;48.8812\n",
        GERMAN.format("kW").replace("PLZ", "PLZ;Neigung") + "a;PV;1.250;10.09.2021;94315;27.5\n",
        f"{ENGLISH}\na,pv,4.800,2021-09-10,94315\nb,pv,750,2021-09-10,94315\n",
    ],
)
def test_a_thousands_mark_is_never_taken_for_a_decimal_one(saved, text):
    with pytest.raises(InputError, match="--decimal"):
        read_plants(saved(text))
    assert read_plants(saved(text), decimal=",").plants["capacity_kw"][0] > 1000


@pytest.mark.parametrize("cell", ["4.800", "2.345"])
def test_nor_in_a_workbooks_text(tmp_path, cell):
    head, row = ENGLISH.split(","), ["a", "pv", cell, "2021-09-10", "94315"]
    with pytest.raises(InputError, match="--decimal"):
        read_plants(workbook(tmp_path / "a.xlsx", [head, row]))
    row[2] = 2.345
    assert read_plants(workbook(tmp_path / "b.xlsx", [head, row])).plants["capacity_kw"][0] == 2.345


@pytest.mark.parametrize(
    ("heading", "below", "cell", "columns"),
    [
        ("Größe [MWp]", "", "4,8", {"capacity_kw": "Größe [MWp]"}),
        ("Größe (Wp)", "", "4800000", {"capacity_kw": "Größe (Wp)"}),
        ("Leistung", ";;[MW];;\n", "4,8", {}),
        ("Nennleistung", ";;in MWp;(TT.MM.JJJJ);\n", "4,8", {}),
        ("Installierte Leistung in MWp", "", "4,8", {}),
    ],
)
def test_the_unit_of_a_heading_counts(saved, heading, below, cell, columns):
    register = read_plants(
        saved(f"{GERMAN.format(heading)}{below}a;PV;{cell};10.09.2021;94315\n"), columns=columns
    )
    assert register.plants["capacity_kw"].to_list() == [4800]
    assert "multiplied" in register.warnings[0]


@pytest.mark.parametrize(
    ("more", "row", "flag"),
    [
        ("hub_height_m", "wind,2.3,2009-12-04,25813,98", "capacity_unit_corrected"),
        ("turbine_type", "wind,2.3,2009-12-04,25813,E-82", "capacity_doubtful"),
        ("modules", "pv,4.8,2021-09-10,94315,12000", "capacity_doubtful"),
        ("award_number", "pv,4.8,2021-09-10,94315,SOL20-1/001", "capacity_doubtful"),
        ("annual_kwh", "pv,9800,2021-09-10,94315,9500", "capacity_doubtful"),
    ],
)
def test_a_capacity_is_checked_against_its_row(saved, more, row, flag):
    assert read_plants(saved(f"{ENGLISH},{more}\na,{row}\n")).plants["flags"].to_list() == [flag]


@pytest.mark.parametrize("first", ["#1", "# 1"])
def test_an_id_with_a_hash_is_no_comment(saved, first):
    text = f"{ENGLISH},a,b,c,d,e\n# as of 2024, by hand\n{first},pv,30,2010-03-15,48143,,,,,\n"
    assert read_plants(saved(text)).plants["id"].to_list() == [first]


@pytest.mark.parametrize("years", [(";Jahr", ";2019", ";2018"), ("", "", "")])
def test_a_plant_in_the_lists_of_two_years_counts_once(saved, years):
    head = f"EEG-Anlagenschlüssel;PLZ;Energieträger;Installierte Leistung;Inbetriebnahme{years[0]}\n"
    files = [
        saved(f"{head}E3001;48143;Solar;25,0;15.03.2010{year}\n", f"{at}.csv")
        for at, year in enumerate(years[1:])
    ]
    assert appraise_fleet(files).plants["tariff_eur_per_kwh"].to_list() == pytest.approx([0.3914])


def test_a_plant_abroad_is_skipped(member, saved):
    assert (
        read_plants(member("x/EinheitenSolar_1.xml", UNIT | {"Land": "206"})).skipped["reason"][0] == "abroad"
    )
    text = f"{ENGLISH},country\na,pv,9,2020-06-01,6108,Austria\nb,pv,9,2020-06-01,6108,Germany\n"
    assert read_plants(saved(text)).plants["id"].to_list() == ["b"]


def test_a_plant_that_claims_nothing_gets_no_support(member):
    member(
        "x/AnlagenEegSolar.xml",
        {"EegMaStRNummer": UNIT["EegMaStRNummer"], "InanspruchnahmeZahlungNachEeg": "0"},
    )
    plant = appraise_fleet(member("x/EinheitenSolar.xml", UNIT), year=2024).plants.row(0, named=True)
    assert (plant["support_eur"], "claims_nothing" in plant["flags"], plant["revenue_eur"] > 0) == (
        0,
        True,
        True,
    )


@pytest.mark.parametrize(("status", "runs"), [("37", False), ("35", True)])
def test_a_paused_plant_yields_nothing_until_it_runs_again(member, status, runs):
    paused = {"EinheitBetriebsstatus": status, "DatumBeginnVoruebergehendeStilllegung": "2021-07-15"}
    plants = appraise_fleet(member("x/EinheitenSolar.xml", UNIT | paused), year=2024).plants
    assert (plants["energy_kwh"][0] > 0, "paused" in plants["flags"][0]) == (runs, not runs)


@pytest.mark.parametrize("order", [1, -1])
def test_the_newest_entry_wins(member, saved, order):
    newer = UNIT | {"DatumLetzteAktualisierung": "2026-03-01T10:00:00", "Bruttoleistung": "10.000"}
    folders = [member("old/EinheitenSolar.xml", UNIT), member("new/EinheitenSolar.xml", newer)]
    assert read_plants(folders[::order]).plants["capacity_kw"].to_list() == [10]
    files = [
        saved(
            f"{PORTAL};Letzte Aktualisierung\nSEE900000000001;{status};Wind;800;1.6.2001;25813;3.2.{year}\n",
            f"{year}.csv",
        )
        for status, year in (("In Betrieb", 2023), ("Endgültig stillgelegt", 2026))
    ]
    assert read_plants(files[::order]).plants.is_empty()


def test_a_time_stamp_is_its_german_day(saved):
    assert read_plants(saved(f"{ENGLISH}\na,pv,9,2011-12-31T23:00:00.000Z,48143\n")).plants["commissioned"][
        0
    ] == date(2012, 1, 1)
    frame = pl.DataFrame(
        {"technology": "pv", "kw": 9, "plz": "48143", "commissioned": datetime(2012, 3, 31, 22, tzinfo=UTC)}
    )
    assert read_plants(frame).plants["commissioned"][0] == date(2012, 4, 1)


def test_missing_and_extra_input_is_named(member, saved, tmp_path):
    member("x/EinheitenSolar_3.xml", UNIT)
    warnings = " ".join(read_plants(member("x/EinheitenWind.xml")).warnings)
    assert "EinheitenSolar_1.xml, EinheitenSolar_2.xml" in warnings
    assert "AnlagenEegSolar" in warnings
    rows = [ENGLISH.split(","), ["a", "pv", 9, "2020-06-01", "48143"]]
    for name in ("y/a.csv", "y/b.txt", "y/~$a.xlsx"):
        saved("\n".join(",".join(map(str, row)) for row in rows), name)
    assert read_plants(tmp_path / "y").warnings[0].startswith("y: these were not read: b.txt.")
    hidden = read_plants(workbook(tmp_path / "a.xlsx", rows, rows))
    assert (len(hidden.plants), "hidden sheet 'S1'" in hidden.warnings[0]) == (1, True)


def test_a_mapping_must_fit_and_unused_columns_are_named(saved):
    path = saved(f"{PORTAL};Ertrag 2024\nSEE900000000001;In Betrieb;Wind;800;1.6.2001;25813;5\n")
    with pytest.raises(InputError, match="Did you mean Ertrag 2024"):
        read_plants(path, columns={"annual_kwh": "Ertrag"})
    assert "not used: Ertrag 2024" in read_plants(path).warnings[0]


@pytest.mark.parametrize("heading", ["Zeitpunkt der Außerbetriebnahme", "Tag der Stilllegung"])
def test_a_closure_is_found_under_any_heading(saved, heading):
    text = GERMAN.format("kW").replace("PLZ", f"PLZ;{heading}") + "a;Wind;1500;15.03.2002;25813;30.06.2015\n"
    assert read_plants(saved(text)).plants["decommissioned"][0] == date(2015, 6, 30)


def test_modules_are_not_plants(saved):
    path = saved(GERMAN.format("Anzahl;kWp") + "a;PV;24;9,6;01.06.2023;48143\n")
    with pytest.raises(InputError, match="count modules"):
        read_plants(path)
    assert [
        read_plants(path, columns={name: "Anzahl"}).plants["count"][0] for name in ("modules", "count")
    ] == [1, 24]


@pytest.mark.parametrize(
    ("given", "read", "words"),
    [((0, -20), [180, 160], "0 is read as south"), ((0, 15), [0, 15], "face north")],
)
def test_an_azimuth_from_the_south_is_noticed(saved, given, read, words):
    register = read_plants(
        saved(f"{ENGLISH},Azimut\n" + "".join(f"{one},pv,9,2020-06-01,48143,{one}\n" for one in given))
    )
    assert (register.plants["azimuth_deg"].to_list(), words in register.warnings[0]) == (read, True)


@pytest.mark.parametrize(("code", "technology"), [("WIN", "wind"), ("SOL", "pv"), ("9", "pv")])
def test_the_grid_operators_own_lists(saved, code, technology):
    head = "plz,energietraeger,leistung,inbetriebnahme,ausserbetriebnahme,anlagenschluessel,status"
    register = read_plants(saved(f"{head}\n55469,{code},500,23/11/2003,0000-00-00,E3001,GEÄNDERT\n"))
    assert register.plants.select("technology", "eeg_key").rows() == [(technology, "E3001")]


@pytest.mark.parametrize("command", ["fleet", "import"])
def test_a_run_that_keeps_nothing_fails_and_writes_nothing(saved, cli, tmp_path, command):
    run = cli(command, saved(f"{ENGLISH}\na,XYZ,9,2020-06-01,48143\n"), "--out", tmp_path / "out.csv")
    assert (run.code, "unknown technology" in run.err, (tmp_path / "out.csv").exists()) == (2, True, False)


@pytest.mark.parametrize(
    ("east", "north", "crs"), [(32503000, 6037000, "EPSG:25832"), (3503070, 6038970, "31467")]
)
def test_a_states_list_of_turbines(saved, east, north, crs):
    path = saved(f"TYP;LEISTUNG;OSTWERT;NORDWERT;INBETRIEBNAHME\nX-82;2300;{east};{north};2009\n")
    with pytest.raises(InputError, match="--crs"):
        read_plants(path, constants={"technology": "wind"})
    plant = read_plants(path, constants={"technology": "wind"}, crs=crs).plants.row(0, named=True)
    assert (plant["latitude"], plant["longitude"]) == pytest.approx((54.48, 9.046), abs=0.002)
    assert (plant["turbine_type"], plant["commissioned"], plant["flags"]) == (
        "X-82",
        date(2009, 7, 1),
        "date_without_day",
    )


def test_a_constant_fills_only_gaps_and_must_be_readable(saved):
    path = saved(f"{ENGLISH},mounting\na,pv,9,2020-06-01,48143,\nb,pv,9,2020-06-01,48143,ground\n")
    assert read_plants(path, constants={"mounting": "building"}).plants["mounting"].to_list() == [
        "building",
        "ground",
    ]
    with pytest.raises(InputError, match="--constant mounting=cellar"):
        read_plants(path, constants={"mounting": "cellar"})


@pytest.mark.parametrize(
    "text",
    [
        GERMAN.format("Anlagentyp;kW") + "a;Wind;E-82;800;04.12.2009;25813\n",
        "MaStR-Nummer;Technologie;Installierte Leistung;Inbetriebnahme;PLZ\nSEE900000000001;PV;800;01.06.2023;48143\n",
        GERMAN.format("kW;EEG-Inbetriebnahmedatum") + "a;PV;800;01.06.2023;01.06.2023;48143\n",
        GERMAN.format("kW;EinheitMastrNummer") + "a;PV;800;SEE900000000001;01.06.2023;48143\n",
        "Technology,Year,Power_kW,postcode\nwind power,2002-07-01,800,25813\n",
        f'{ENGLISH},note\na,pv,800,2010-03-15,48143,"roofs: a, b, c, d, e, f, g\nchecked"\n',
    ],
)
def test_a_harmless_column_breaks_nothing(saved, text):
    assert read_plants(saved(text)).plants["capacity_kw"].to_list() == [800]


def test_deflate64_is_named(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.csv", ENGLISH)
        archive.infolist()[0].compress_type = 9
    with pytest.raises(InputError, match="Deflate64"):
        read_plants(tmp_path / "a.zip")


def test_a_stray_cell_of_a_binary_workbook_is_refused_before_it_is_loaded(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.xlsb", "w") as archive:
        archive.writestr("[Content_Types].xml", "")
        archive.writestr(
            "xl/worksheets/sheet1.bin", b"\x94\x01\x10" + struct.pack("<4I", 0, 1048575, 0, 16383)
        )
    with pytest.raises(InputError, match="column XFD and row 1048576"):
        read_plants(tmp_path / "a.xlsb")


@pytest.mark.parametrize("key", ["08118012", "8118012", "081185001012"])
def test_a_plants_own_key_wins_over_its_postcode(saved, key):
    plants = appraise_fleet(saved(f"{ENGLISH},Gemeindeschlüssel\na,pv,9,2020-06-01,70435,{key}\n")).plants
    assert plants.select("municipality", "district").rows() == [("08118012", "08118")]


def test_batteries_of_the_export_find_their_roofs(member):
    roofs = [
        UNIT | {"EinheitMastrNummer": f"SEE90000000002{at}", "EegMaStRNummer": f"EEG{at}"} | more
        for at, more in enumerate([{}, {"LokationMaStRNummer": "SEL1"}, {"SpeicherAmGleichenOrt": "0"}, {}])
    ]
    stored = {
        "EinheitBetriebsstatus": "35",
        "Technologie": "524",
        "VorlaeufigeRegelzonenDerEinheit": "1000001 1000010",
    }
    member(
        "x/EinheitenStromSpeicher_1.xml",
        stored
        | {"SpeMastrNummer": "SSE1", "GemeinsamRegistrierteSolareinheitMastrNummer": "SEE900000000020"},
        *[stored | {"SpeMastrNummer": "SSE2", "LokationMaStRNummer": "SEL1"}] * 2,
    )
    member(
        "x/AnlagenStromSpeicher_1.xml",
        *({"MaStRNummer": f"SSE{at}", "NutzbareSpeicherkapazitaet": f"{4 * at}.000"} for at in (1, 2)),
    )
    result = appraise_fleet(member("x/EinheitenSolar_1.xml", *roofs))
    assert (result.plants["battery_kwh"].to_list(), result.rows["read"]) == ([4, 8, 0, None], 4)
    small, large, none, _unknown = result.plants.to_dicts()
    assert large["support_eur"] < small["support_eur"] < none["support_eur"]
    assert large["lcoe_eur_per_kwh"] > small["lcoe_eur_per_kwh"] > none["lcoe_eur_per_kwh"]


def test_batteries_of_the_portal_find_their_roofs(saved):
    head = f"{PORTAL};MaStR-Nr. der Lokation;Nutzbare Speicherkapazität in kWh\n"
    rows = "SEE900000000001;In Betrieb;Solare Strahlungsenergie;9;1.6.2021;48143;SEL1;\nSEE900000000002;In Betrieb;Speicher;3;1.6.2021;48143;SEL1;6,6\n"
    assert read_plants(saved(head + rows)).plants["battery_kwh"].to_list() == [6.6]


def test_degrees_under_a_heading_for_directions(tmp_path):
    rows = [f"pv;10;2018-05-01;34117;{degrees}" for degrees in (0, -45, 45)]
    (tmp_path / "a.csv").write_text("\n".join(["technology;capacity_kw;commissioned;PLZ;Ausrichtung", *rows]))
    assert read_plants(tmp_path / "a.csv").plants["azimuth_deg"].to_list() == [180, 135, 225]


def test_constants_make_no_plant_of_a_total(tmp_path):
    (tmp_path / "a.csv").write_text(
        "Name;capacity_kw;commissioned\nA;100;2015-05-01\nB;200;2016-05-01\nAlle;300;\n"
    )
    register = read_plants(
        tmp_path / "a.csv", constants={"technology": "pv", "commissioned": "2015-01-01", "state": "HE"}
    )
    assert (register.plants["capacity_kw"].sum(), register.skipped["reason"].to_list()) == (
        300,
        ["sum of the other rows"],
    )


def test_a_yield_per_kw_and_a_battery_in_wh_are_flagged():
    row = {"technology": "pv", "capacity_kw": 10, "commissioned": "2020-05-01", "state": "HE"}
    plants = read_plants(pl.DataFrame([row | {"annual_kwh": 950, "battery_kwh": 5000}])).plants
    assert set(plants["flags"][0].split(";")) == {"capacity_doubtful", "battery_kwh_implausible"}
