import io
from datetime import date
from xml.etree import ElementTree
from xml.sax.saxutils import escape

import polars as pl
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from wattwert import InputError, appraise_fleet, read_plants
from wattwert.files.dates import dates
from wattwert.files.values import numbers
from wattwert.registers.xml import read_records

GOOD = {"technology": "wind", "capacity_kw": "2000", "commissioned": "2010-03-14", "postcode": "25813"}
GOOD |= {"hub_height_m": "98", "rotor_diameter_m": "82"}


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"technology": "Biomasse"}, "other technology"),
        ({"technology": "9"}, "unknown technology"),
        ({"status": "31"}, "planned"),
        ({"Lage": "889"}, "offshore"),
        ({"capacity_kw": "-5"}, "implausible capacity"),
        ({"capacity_kw": "inf"}, "implausible capacity"),
        ({"capacity_kw": "viel"}, "unreadable value"),
        ({"commissioned": "0205-01-01"}, "implausible date"),
        ({"commissioned": "31.02.2010"}, "unreadable value"),
        ({"decommissioned": "2009-01-01"}, "implausible date"),
        ({"postcode": "258"}, "unknown postcode"),
        ({"tariff_eur_per_kwh": "9.1"}, "implausible value"),
        ({"count": "1.5"}, "implausible value"),
    ],
)
def test_skipped_with_a_reason(change, reason):
    register = read_plants(pl.DataFrame([GOOD, GOOD | change]))
    assert (len(register.plants), register.skipped.select("row", "reason").rows()) == (1, [(2, reason)])


@pytest.mark.parametrize(
    ("change", "flag", "column", "value"),
    [
        ({"rotor_diameter_m": "925"}, "rotor_diameter_m_implausible", "rotor_diameter_m", None),
        ({"rotor_diameter_m": "29. Mai"}, "rotor_diameter_m_unreadable", "rotor_diameter_m", None),
        ({"hub_height_m": "9"}, "hub_height_m_implausible", "hub_height_m", None),
        ({"capacity_kw": "2"}, "capacity_unit_corrected", "capacity_kw", 2000),
        ({"latitude": "54", "longitude": "-9"}, "coordinates_implausible", "latitude", None),
        ({"mounting": "4711"}, "mounting_unreadable", "mounting", None),
        (
            {"commissioned": "1900-01-01", "eeg_commissioned": "2010-01-05"},
            "commissioned_from_eeg_date",
            "commissioned",
            date(2010, 1, 5),
        ),
    ],
)
def test_repaired_and_flagged(change, flag, column, value):
    assert read_plants(pl.DataFrame([GOOD | change])).plants.select("flags", column).rows() == [(flag, value)]


@pytest.mark.parametrize(
    ("row", "named", "option", "column", "value"),
    [
        ("wind;3.300;2010-01-02;SH", "--decimal", {"decimal": ","}, "capacity_kw", 3300),
        ("wind;3300;1/2/2010;SH", "--date-order", {"date_order": "mdy"}, "commissioned", date(2010, 1, 2)),
    ],
)
def test_ambiguity_names_the_option_that_settles_it(tmp_path, row, named, option, column, value):
    (tmp_path / "a.csv").write_text(f"technology;capacity_kw;commissioned;state\n{row}\n")
    with pytest.raises(InputError, match=named):
        read_plants(tmp_path / "a.csv")
    assert read_plants(tmp_path / "a.csv", **option).plants[column][0] == value


def test_own_headings_and_damaged_rows(tmp_path):
    (tmp_path / "a.csv").write_text(
        "Our plants\n\ntechnology,Size,commissioned,state\npv,2,2020-01-01,BY\npv,2,5,2020-01-01,BY\n"
    )
    with pytest.raises(InputError, match=r"lacks the column capacity_kw.*--column"):
        read_plants(tmp_path / "a.csv")
    register = read_plants(tmp_path / "a.csv", columns={"capacity_mw": "Size"})
    assert register.plants["capacity_kw"].to_list() == [2000]
    assert register.skipped.select("row", "reason").rows() == [(5, "damaged row")]


def test_units_share_their_eeg_plant_and_migrated_records_do_not_count():
    roof = {
        "technology": "pv",
        "capacity_kw": 60,
        "commissioned": "2010-03-15",
        "state": "BY",
        "eeg_id": "E1",
    }
    result = appraise_fleet(
        pl.DataFrame([roof | {"id": f"{kind}90000000000{n}"} for n, kind in enumerate(("SEE", "SEE", "SME"))])
    )
    assert result.plants["tariff_eur_per_kwh"].to_list() == pytest.approx([0.373742] * 2, abs=1e-6)


@pytest.mark.parametrize("name", ["a.csv", "a.parquet"])
def test_cohorts_keep_the_totals(tmp_path, name):
    built = ["2010-03-01", "2010-03-20", "2010-04-01"]
    roofs = [
        {"technology": "pv", "capacity_kw": f"{6 + n}", "commissioned": day} for n, day in enumerate(built)
    ]
    register = read_plants(
        pl.DataFrame([GOOD, GOOD, *(dict.fromkeys(GOOD) | {"postcode": "48143"} | roof for roof in roofs)])
    )
    register.save(tmp_path / name, cohorts=True)
    again = read_plants(tmp_path / name)
    assert again.plants["count"].to_list() == [2, 2, 1]
    assert again.to_dict()["totals"] == [pytest.approx(total) for total in register.to_dict()["totals"]]


@given(st.lists(st.integers(0, 10**11), min_size=1), st.sampled_from([".,", ",.", " ,"]))
def test_numbers_in_any_convention(cents, marks):
    texts = [f"{value / 100:,.2f}".translate(str.maketrans(",.", marks)) for value in cents]
    assert numbers(pl.Series(texts)).to_list() == [value / 100 for value in cents]


@given(
    st.lists(st.dates(date(1980, 1, 1), date(2060, 1, 1))),
    st.sampled_from(["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%y", "%d %b %Y", "%Y-%m-%dT00:00:00"]),
)
def test_dates_in_any_convention(days, pattern):
    days = [date(2020, 1, 31), *days]
    assert dates(pl.Series([f"{day:{pattern}}" for day in days])).to_list() == days


TEXT = st.text(st.sampled_from("a1 <>&\"'\n\r;ü😀"), max_size=8)


@given(
    records=st.lists(st.dictionaries(st.sampled_from(["A", "AB", "C"]), TEXT), max_size=8),
    gap=st.sampled_from(["", "\n  ", "\r\n\t"]),
    declared=st.booleans(),
    chunk_bytes=st.integers(1, 60),
    encoding=st.sampled_from(["utf-16", "utf-8"]),
)
def test_xml_agrees_with_the_standard_parser(records, gap, declared, chunk_bytes, encoding):
    def field(tag, text):
        return f"<{tag}>{escape(text, {'ü': '&#252;', chr(34): '&quot;'})}</{tag}>" if text else f"<{tag} />"

    body = "".join(f"{gap}<R>{gap.join(field(*item) for item in record.items())}</R>" for record in records)
    padding = " " * 400  # the first chunk is long enough to tell the encoding
    raw = (
        f'<?xml version="1.0" encoding="{encoding}"?>' * declared + f"<All>{padding}{body}{gap}</All>"
    ).encode(encoding)
    expected = [
        tuple(record.findtext(tag) or None for tag in ("A", "AB")) for record in ElementTree.fromstring(raw)
    ]
    assert read_records(io.BytesIO(raw), "R", ["A", "AB"], chunk_bytes).rows() == expected


def test_an_invalid_character_costs_no_record():
    raw = b"<All><R><A>x&#x1F;y</A></R><R><A>z</A></R></All>"
    assert read_records(io.BytesIO(raw), "R", ["A"])["A"].to_list() == ["x\ufffdy", "z"]


def test_cells_with_units_a_stray_byte_and_a_grouped_postcode(tmp_path):
    row = b"wind;2.300,0 kW;1.2.2010;25.813;98 m;" + "Süd ".encode() + "Süd".encode("cp1252")
    (tmp_path / "a.csv").write_bytes(
        b"technology;capacity_kw;commissioned;postcode;hub_height_m;turbine_type\n" + row
    )
    register = read_plants(tmp_path / "a.csv")
    assert register.plants.select("capacity_kw", "postcode", "hub_height_m", "turbine_type").rows() == [
        (2300, "25813", 98, "Süd Süd")
    ]
    assert register.to_dict()["missing"] == {"rotor_diameter_m": 1}


def test_an_input_is_never_overwritten(cli, tmp_path):
    pl.DataFrame([GOOD]).write_csv(path := tmp_path / "a.csv")
    assert [cli(command, path, "--out", path).code for command in ("fleet", "import")] == [2, 2]


@pytest.mark.parametrize("stray", [None, "x"])
def test_a_far_cell_of_a_workbook_counts_only_with_a_value(tmp_path, stray):
    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, list(GOOD))
        sheet.write_row(1, 0, list(GOOD.values()))
        sheet.write("XFD1048576", stray, book.add_format({"bold": True}))
    if stray:
        with pytest.raises(InputError, match="column XFD and row 1048576"):
            read_plants(tmp_path / "far.xlsx")
    else:
        assert read_plants(tmp_path / "far.xlsx").plants["capacity_kw"].to_list() == [2000]
