"""Meter readings in place of the model. The accounts here have the real headings and invented rows."""

import json
import re
import zipfile
from datetime import date

import polars as pl
import pytest
import xlsxwriter

import wattwert
from wattwert import InputError, appraise_fleet, validate
from wattwert.data import BUNDLED
from wattwert.meters import read_meters

HEAD = (
    "EEG_Mastr_Nr;EEG_Anlagenschluessel;Veraeusserungsform;Verguetungskategorie;Strommenge;EEG_Zahlung;Monat"
)
COLUMNS = ("id", "eeg_number", "eeg_key", "location_number", "technology", "capacity_kw", "commissioned")
PLANTS = pl.DataFrame(
    [
        ("SEE900000000001", "EEG900000000001", "E1", None, "pv", 9.0, date(2020, 5, 1)),
        ("SEE900000000002", "EEG900000000002", None, None, "pv", 7.0, date(2010, 5, 1)),
        ("SEE900000000003", "EEG900000000003", "E3", "SEL1", "wind", 2000.0, date(2012, 5, 1)),
        ("SEE900000000004", "EEG900000000004", "E4", "SEL1", "wind", 3000.0, date(2012, 5, 1)),
    ],
    schema=COLUMNS,
    orient="row",
).with_columns(postcode=pl.lit("34117"))
ROWS = [
    "EEG900000000001;E1;1;SgK4820--Mai20;6.000;558,00;0",
    "EEG900000000001;E1;5;SgK33a2-----SV;2.517,5;0;0",
    "SEE900000000002;E2;1;SgK330------10;5000;1957;0",
    "SEE900000000002;E2;1;SgK3341-----10;1000;391,4;0",
    "SEE900000000002;E2;1;SgK3342-----10;-1000;-163,8;0",
    "EEG900000000003;E3;2;WnK290------12;3.000.000;90.000;1",
    "EEG900000000003;E3;2;WnK290------12;1.000.000;-1.000;2",
    "EEG900000000003;E3;5;WnK62-------FB;0;8.000;0",
    "EEG900000000003;E4;2;WnK290------12;6.100.000;150.000;0",
    "EEG900000000009;E9;2;BiK270------10;2.000.000;180.000;0",
    "EEG900000000009;E9;5;BiK54G-----FLP;2.000.000;20.000;0",
    ";;;;;;",
]


@pytest.fixture
def accounts(tmp_path):
    def save(rows=ROWS, name="bewegungsdaten 2024.csv", head=HEAD):
        (tmp_path / name).write_bytes("\r\n".join([head, *rows]).encode("cp1252"))
        return tmp_path / name

    return save


def column(result, name):
    return result.plants[name].to_list()


def own(kwh_by_year, **more):
    return pl.DataFrame(
        {
            "id": "SEE900000000003",
            "year": list(kwh_by_year),
            "metered_kwh": list(kwh_by_year.values()),
            **more,
        }
    )


def test_a_metered_year_replaces_energy_and_support(accounts):
    result = appraise_fleet(PLANTS, metered=accounts(), year=2024)
    assert column(result, "energy_kwh") == pytest.approx([8517.5, 6000, 4e6, 6.1e6])
    assert column(result, "support_eur") == pytest.approx([558, 2184.6, 89_000, 150_000])
    assert column(result, "energy_source") == ["metered"] * 4
    market = BUNDLED["market_values"].filter(
        period="2024", series="wind_onshore", weighting="generation_weighted"
    )
    wind = result.summary.filter(technology="wind")
    assert wind["market_eur"].item() == pytest.approx(10.1e6 * market["ct_per_kwh"].item() / 100)
    assert result.years.filter(year=2024)["support_eur"].sum() == pytest.approx(result.total["support_eur"])
    solar = BUNDLED["market_values"].filter(period="2024", series="solar", weighting="generation_weighted")
    assert result.summary["fed_in_kwh"].to_list() == pytest.approx([11_000, 10.1e6])
    net_eur = [558 + 2184.6 - 11_000 * solar["ct_per_kwh"].item() / 100, 239_000]
    assert result.summary["net_support_eur"].to_list() == pytest.approx(net_eur)
    sums = {
        "rows": 11,
        "all_kwh": 14_113_517.5,
        "feed_in_kwh": 12_111_000,
        "generation_kwh": 12_114_517.5,
        "paid_eur": 449_742.6,
    }
    assert {name: result.metered["files"][0][name] for name in sums} == pytest.approx(sums)


@pytest.mark.parametrize(
    "head",
    [
        '"ANLAGENNUMMER";"EEG_VERGUETUNGSGRUPPE";"PHYS [KWH]";"FINZ [€]"',
        "Anlagenschlüssel;Kategorie;Einspeisung;Vergütung",
        " Anlagenschlüssel;Kategorie;in 2016 eingespeiste Jahresarbeit [kWh];Vergütung für in 2016 abgenommene EEG-Einspeisung [EUR]",
        "ANLAGENSCHLUESSEL;VERGUETUNGSKATEGORIE;MENGE_KWH;BETRAG_EURO",
        "ANLAGENSCHLUESSEL;KATEGORIE;JAHRESARBEIT_KWH;VERGUETUNG_EURO",
        "EEG-Anlagenschlüssel;Verguetungskategorie;Strommenge (in kWh);EEG_Zahlung (in Euro)",
    ],
)
def test_each_published_heading_in_a_zip(accounts, tmp_path, head):
    rows = ["E3;WnK33b1-MPMJan;  618.243 ;3,9886E+04;;", "E3;Wn-vNNe--SpE05;0;;;"]
    with zipfile.ZipFile(tmp_path / "TenneT_Bewegungsdaten_2016.zip", "w") as archive:
        archive.write(accounts(rows, head=head), "2017-09-01/teil 1.csv")
        archive.writestr("vnne.csv", "ANLAGENSCHLUESSEL;VERGUETUNGSKATEGORIE;VNNE_EURO\nE3;Wn-vNNe--SpE05;5")
    plant = appraise_fleet(PLANTS[2], metered=archive.filename, year=2016).plants.row(0, named=True)
    assert (plant["energy_kwh"], plant["support_eur"]) == pytest.approx((618_243, 39_886))


def test_other_years_are_scaled_and_few_readings_are_shrunk():
    modelled = {
        year: appraise_fleet(PLANTS[2], year=year).plants["energy_kwh"][0] for year in range(2016, 2022)
    }
    factors = []
    for years in ([2016], range(2016, 2021)):
        result = appraise_fleet(
            PLANTS[2], metered=own({year: 1.3 * modelled[year] for year in years}), year=2021
        )
        assert column(result, "energy_source") == ["scaled"]
        factors.append(result.plants["energy_kwh"][0] / modelled[2021])
    assert factors == pytest.approx([1 + 0.3 * n / (n + 0.1) for n in (1, 5)])


def test_a_payment_reaches_the_npv():
    less, more = (
        appraise_fleet(PLANTS[2], metered=own({2020: 4e6}, paid_eur=eur), settings={"discount_rate": 0.0})
        for eur in (1e5, 2e5)
    )
    lease = 1 - 0.05
    assert more.total["npv_eur"] - less.total["npv_eur"] == pytest.approx(1e5 * lease)


@pytest.mark.parametrize("kwh", [11_000_000, 8_000_000])
def test_a_farm_that_books_on_one_turbine_is_pooled(accounts, kwh):
    result = appraise_fleet(
        PLANTS[2:], metered=accounts([f"EEG900000000003;E3;2;WnK290------12;{kwh};500;0"]), year=2024
    )
    assert column(result, "energy_kwh") == pytest.approx([0.4 * kwh, 0.6 * kwh])
    assert result.flags["meter_pooled"] == 2


def test_what_is_not_matched_is_accounted_for(accounts):
    rows = [
        "EEG900000000001;E1;1;SgK4820--Mai20;6000;558;0",
        "EEG900000000001;E77;1;SgK4820--Mai20;1000;90;0",  # another plant under its number
        "EEG900000000002;;1;SgK330------10;93000;90;0",
        "EEG900000000001;E1;1;SgK48SV0-Mai20;4444;1;0",
    ]
    result = appraise_fleet(PLANTS, metered=accounts(rows), year=2024)
    (year,) = result.metered["years"]
    assert (year["matched_plants"], year["matched_energy_share"]) == (1, pytest.approx(0.06))
    assert year["unmatched_shares"] == pytest.approx({"no_plant": 0.01, "implausible": 0.93})
    assert (
        "4,444 kWh have an unknown category and were left out: 'SgK48SV0-Mai20'"
        in result.register.warnings[-1]
    )
    assert result.flags["own_use_not_metered"] == 1


def test_a_plant_may_be_spread_over_the_members_of_an_archive(accounts, tmp_path):
    with zipfile.ZipFile(tmp_path / "2024.zip", "w") as archive:
        for kwh in (2000, 3000):
            part = accounts([f"EEG900000000002;E2;1;SgK330------10;{kwh};700;0"], "part.csv")
            archive.write(part, f"{kwh}.csv")
    result = appraise_fleet(PLANTS[1], metered=tmp_path / "2024.zip", year=2024)
    assert column(result, "energy_kwh") == pytest.approx([5000])


def test_a_key_is_learnt_from_another_year(accounts):
    files = [
        accounts([f"{number};E2;1;SgK330------10;5000;1957;0"], f"{year}.csv")
        for year, number in ((2019, ""), (2024, "EEG900000000002"))
    ]
    assert column(appraise_fleet(PLANTS[1], metered=files, year=2019), "energy_kwh") == pytest.approx([5000])


def test_the_year_is_never_guessed_and_no_file_counts_twice(accounts):
    with pytest.raises(InputError, match="--metered-year"):
        read_meters(accounts(name="teil 1.csv"))
    assert read_meters(accounts(name="teil 1.csv"), 2024).files[0].year == 2024
    with pytest.raises(InputError, match="only the newest"):
        read_meters([accounts(), accounts(name="neu 2024.csv")])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id;year;metered_kwh\na;2020;4.800\n", "--decimal"),
        ("id,year,metered_kwh\na,2020,5\na,2020,6\n", "row 3: An earlier row"),
        ("id,year,metered_kwh\na,20,5\n", "four digits"),
        ("id,year,metered_kwh\na,2020,viel\n", "not a number"),
        ("id,year,Ertrag\na,2020,5\n", "neither"),
    ],
)
def test_an_own_table_that_is_in_doubt_is_refused(tmp_path, text, words):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(InputError, match=words):
        read_meters(tmp_path / "a.csv")


def test_no_report_or_summary_shows_a_small_plant(accounts, cli, tmp_path):
    PLANTS.write_csv(tmp_path / "plants.csv")
    other = accounts(ROWS[:1], "amprion 2023.csv")
    run = cli(
        "fleet",
        tmp_path / "plants.csv",
        "--metered",
        accounts(),
        other,
        "--year",
        2024,
        "--by",
        "commissioning_year",
        "--out",
        tmp_path / "out",
        "--json",
    )
    assert [one["commissioning_year"] for one in json.loads(run.out)["groups"]] == [2012]
    shown = run.out + "".join(
        path.read_text() for path in (tmp_path / "out").iterdir() if path.suffix != ".parquet"
    )
    assert re.findall(r"SEE9000|EEG9000|.{0,40}(?<![\d.,])8,?51[78]\b", shown) == []
    assert pl.read_parquet(tmp_path / "out/plants.parquet")["energy_kwh"][0] == pytest.approx(8517.5)


def test_validate_gives_the_error_by_state_vintage_and_size():
    modelled = wattwert.appraise_fleet(PLANTS[2], year=2020).plants["energy_kwh"][0]
    found = validate(PLANTS, metered=own({2020: modelled / 1.25, 2012: 1e6}))
    assert [row.error for row in found.rows] == pytest.approx([0.25] * 5)
    assert [one.group for one in found.details][:2] == ["HE", "2012"]


def test_a_small_plant_is_withheld_while_it_is_the_only_one_that_runs():
    later = PLANTS[1].with_columns(
        id=pl.lit("later"), commissioned=pl.lit("2025-05-01"), eeg_number=None, eeg_key=None
    )
    reading = pl.DataFrame({"id": PLANTS["id"][1], "year": [2024], "metered_kwh": 6543})
    shown = appraise_fleet(
        pl.concat([PLANTS[1:3], later], how="vertical_relaxed"), metered=reading, year=2024
    ).to_dict()
    assert [group["technology"] for group in shown["groups"]] == ["wind"]
    assert shown["total"]["energy_kwh"] == shown["groups"][0]["energy_kwh"]
    assert min(year["year"] for year in shown["years"] if year["technology"] == "pv") == 2025


@pytest.mark.parametrize(("kwh", "more"), [(4100, {}), (4.1e6, {"paid_eur": 8.9e6})])
def test_a_reading_in_mwh_or_cents_is_not_used(kwh, more):
    result = appraise_fleet(PLANTS[2], metered=own({2020: kwh}, **more), year=2020)
    assert result.metered["years"][0]["unmatched_shares"] == {"implausible": 1}


def test_a_year_that_is_unfinished_or_incomplete_scales_no_other(accounts):
    unfinished = appraise_fleet(PLANTS[2], metered=own({2099: 3e6}), year=2020)
    assert "not over" in unfinished.register.warnings[-1]
    rows = [
        f"EEG900000000002;E2;1;{category};3500;1000;0" for category in ("SgK330------10", "SgK48SV0-Mai20")
    ]
    incomplete = appraise_fleet(PLANTS[1], metered=accounts(rows), year=2020)
    assert column(incomplete, "energy_source") == ["modelled"]
    assert incomplete.flags["meter_doubtful"] == 1


def workbook(path, hidden=None, **sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, lines in sheets.items():
            sheet = book.add_worksheet(name)
            for at, line in enumerate(lines):
                sheet.write_row(at, 0, line.split(";"))
            if name == hidden:
                sheet.hide()
    return path


ACCOUNTS_SHEET = [HEAD, "EEG900000000001;E1;1;SgK4820--Mai20;6000;558;0"]
OWN_SHEET = ["id;metered_kwh;paid_eur", "SEE900000000001;6000;558"]
FEES_SHEET = ["EEG_Mastr_Nr;Verguetungskategorie;vNNE", "EEG900000000001;Sg-vNNe--SpE01;12"]


@pytest.mark.parametrize("readings", [ACCOUNTS_SHEET, OWN_SHEET])
@pytest.mark.parametrize("other", [FEES_SHEET, ["Hinweise", "Stand Juli"]])
@pytest.mark.parametrize("order", [1, -1])
def test_a_sheet_without_readings_is_named_and_costs_no_other(tmp_path, readings, other, order):
    sheets = dict([("Daten", readings), ("Rest", other)][::order], Alt=readings)
    found = read_meters(workbook(tmp_path / "2024.xlsx", hidden="Alt", **sheets))
    assert [(one.feed_in_kwh, one.paid_eur) for one in found.files] == [(6000, 558)]
    assert found.notes == (
        "2024.xlsx: the hidden sheet 'Alt' was not read.",
        "2024.xlsx: 1 sheet(s) hold no readings and were not read.",
    )


def test_each_batch_of_large_accounts_counts_for_every_technology(accounts, monkeypatch):
    monkeypatch.setattr("wattwert.files.large.BATCH_BYTES", 512)
    codes = ("SgK4820--Mai20", "BiK270------10")
    found = read_meters(accounts([f"EEG{at:012};E{at};1;{codes[at % 2]};1000;200;0" for at in range(40)]))
    for table in (found.table, found.rest):
        assert table["feed_in_kwh", "paid_eur"].sum().row(0) == (20 * 1000, 20 * 200)
