"""Units in cells, and the coordinate systems of the states' lists."""

import polars as pl
import pytest

from wattwert import InputError, read_plants

PLANT = {"technology": "wind", "capacity_kw": "2000", "commissioned": "2014-06-14", "postcode": "25813"}


def test_a_unit_with_words_in_the_cell(tmp_path):
    (tmp_path / "list.csv").write_text(
        "Anlage;Leistung;Inbetriebnahme;PLZ;Status\n"
        "Mühlenberg 1;2350 kW elektrisch;14.06.2014;25813;in Betrieb\n"
        "Mühlenberg 2;3050 kW elektrisch;03.09.2016;25813;in Betrieb\n",
        encoding="utf-8",
    )
    register = read_plants(tmp_path / "list.csv", constants={"technology": "wind"})
    assert register.plants["capacity_kw"].sum() == 5400
    assert "'2350 kW elektrisch' is read in its own unit" in " ".join(register.warnings)
    assert "states no unit" not in " ".join(register.warnings)


@pytest.mark.parametrize(
    ("column", "cell", "value"),
    [
        ("capacity_kw", "2,35 MW (el.)", 2350),
        ("capacity_kw", "2.350,5kWel", 2350.5),
        ("capacity_kw", "ca. 2 350 Kilowatt Nennleistung", 2350),
        ("capacity_kw", "2.35 MWe", 2350),
        ("capacity_kw", "2350000 Watt", 2350),
        ("hub_height_m", "98,4 m über Grund", 98.4),
        ("rotor_diameter_m", "82 Meter", 82),
        ("annual_kwh", "4,5 GWh pro Jahr", 4.5e6),
        ("annual_kwh", "4500 Megawattstunden", 4.5e6),
        ("tariff_eur_per_kwh", "8,9 Cent/kWh netto", 0.089),
        ("capex_eur_per_kw", "1500 €/kW ohne MwSt.", 1500),
        ("site_quality_percent", "82 Prozent laut Gutachten", 82),
    ],
)
def test_any_unit_of_a_column(column, cell, value):
    assert read_plants(pl.DataFrame([PLANT | {column: cell}])).plants[column][0] == pytest.approx(value)


@pytest.mark.parametrize(
    "cell",
    ["2350 kWh", "2350 kW thermisch", "2 x 2350 kW", "2350 kW bis 3000 kW", "2350 kVA", "400 W je Modul"],
)
def test_another_quantity_is_not_taken_for_the_capacity(cell):
    register = read_plants(pl.DataFrame([PLANT | {"capacity_kw": cell}]))
    assert register.plants.is_empty()
    assert cell in register.skipped["detail"][0]


def test_words_that_change_the_meaning_leave_a_value_out():
    rows = [PLANT | {"hub_height_m": "140 m ü. NN"}, PLANT | {"technology": "pv", "azimuth_deg": "30° West"}]
    plants = read_plants(pl.DataFrame(rows)).plants
    assert plants.select("hub_height_m", "azimuth_deg").rows() == [(None, None)] * 2


def test_a_cells_unit_wins_over_its_headings_and_leaves_the_others_alone():
    table = (
        pl.DataFrame([PLANT] * 2)
        .drop("capacity_kw")
        .with_columns(pl.Series("Leistung MW", ["800 kW", "3,05"]))
    )
    assert read_plants(table).plants["capacity_kw"].to_list() == [800, 3050]


def test_a_thousands_mark_before_a_unit_is_still_not_guessed():
    with pytest.raises(InputError, match="decimal or a thousands mark"):
        read_plants(pl.DataFrame([PLANT | {"capacity_kw": "2,350 MW elektrisch"}]))


def located(east, north, crs):
    row = PLANT | {"Ostwert": east, "Nordwert": north}
    return read_plants(pl.DataFrame([row]).drop("postcode"), crs=crs)


def test_schleswig_holsteins_own_system(tmp_path, cli):
    (tmp_path / "list.csv").write_text(
        "TYP;NABENHOEHE;ROTORDURCHMESSER;LEISTUNG;OSTWERT;NORDWERT;INBETRIEBNAHME;STATUS\n"
        "X-82;98;82;2300;32503000;6037000;04.12.2009;in Betrieb\n"
        "X-131;134;131;3000;32504000;6038000;;vor Inbetriebnahme\n"
    )
    out = tmp_path / "plants.parquet"
    cli("import", tmp_path / "list.csv", "--constant", "technology=wind", "--crs", "EPSG:4647", "--out", out)
    assert pl.read_parquet(out)["capacity_kw"].to_list() == [2300]


# A false easting lies on the central meridian. The meridian's arc from the equator to 52° N is 5,763,344 m
# on GRS 80, which UTM shortens by 0.9996, and 5,762,751 m on Bessel's ellipsoid. Old datums are 200 m off.
UTM_M, BESSEL_M = 5_761_038, 5_762_751
ON_THE_MERIDIAN = [
    (["25832", "EPSG:4647", "epsg 5652", "3044", "32632", "5555", "EPSG:25832+7837", "23032"], 9, 32, UTM_M),
    (
        ["25833", "5650", "5653", "3045", "32633", "+proj=utm +zone=33 +ellps=GRS80 +towgs84=0,0,0"],
        15,
        33,
        UTM_M,
    ),
    (["25833", "EPSG:325833"], 15, 3, UTM_M),
    (["31466", "5676"], 6, 2, BESSEL_M),
    (["31467", "5677", "3396"], 9, 3, BESSEL_M),
    (["31468", "5678", "3397", "3398"], 12, 4, BESSEL_M),
    (["31469", "5679", "3399"], 15, 5, BESSEL_M),
    (["2398", "5674"], 12, 4, 5_763_445),  # Krassowski's ellipsoid
    (["8395"], 9, 3, 5_763_344),
]


@pytest.mark.parametrize(
    ("crs", "meridian", "zone", "north"),
    [(crs, *rest) for systems, *rest in ON_THE_MERIDIAN for crs in systems],
)
def test_a_zone_may_stand_in_front_or_not(crs, meridian, zone, north):
    rows = [PLANT | {"Ostwert": east, "Nordwert": north} for east in (500_000, zone * 10**6 + 500_000)]
    plants = read_plants(pl.DataFrame(rows), crs=crs).plants
    assert plants.select("longitude", "latitude").rows() == [pytest.approx((meridian, 52), abs=0.003)] * 2


@pytest.mark.parametrize(
    ("crs", "east", "north", "degrees"),
    [
        ("3068", 40_000, 10_000, (13.627, 52.419)),  # the origins, from EPSG's definitions
        ("3035", 4_321_000, 3_210_000, (10, 52)),
        ("3034", 4_000_000, 2_800_000, (10, 52)),
        ("4839", 0, 0, (10.5, 51)),
        ("4258", 10.5, 51.0, (10.5, 51)),
    ],
)
def test_systems_without_zones(crs, east, north, degrees):
    plants = located(east, north, crs).plants
    assert plants.select("longitude", "latitude").row(0) == pytest.approx(degrees, abs=0.003)


def test_a_surveyors_x_is_the_northing():
    register = located(BESSEL_M, 3_500_000, "31467")
    assert register.plants.select("longitude", "latitude").row(0) == pytest.approx((9, 52), abs=0.003)
    assert "swapped" in " ".join(register.warnings)


@pytest.mark.parametrize(
    ("crs", "message"),
    [
        ("5650", "begin with zone 32"),
        ("31467", "begin with zone 32"),
        ("7837", "unknown"),
        ("4978", "unknown"),
        ("UTM", "unknown"),
    ],
)
def test_a_system_that_cannot_be_meant_is_refused(crs, message):
    with pytest.raises(InputError, match=message):
        located(32_500_000, UTM_M, crs)
