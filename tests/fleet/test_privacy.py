"""No output but the table of plants depends on a single small plant's reading."""

import json

import polars as pl
import pytest

import wattwert
from wattwert import appraise_fleet, place, validate
from wattwert.reports.data_tables import data_tables

PLANTS = pl.DataFrame(
    [
        ("house", "pv", "building", 7.5, "2015-03-01", "48143"),
        ("hall", "pv", "building", 250.0, "2015-03-01", "48143"),
        ("depot", "pv", "building", 400.0, "2016-03-01", "48143"),
        ("shed", "pv", "building", 20.0, "2010-03-01", "48143"),
        ("meadow", "pv", "ground", 25.0, "2021-03-01", "48143"),
        ("far", "pv", "building", 9.0, "2019-03-01", "79100"),
    ],
    schema=["id", "technology", "mounting", "capacity_kw", "commissioned", "postcode"],
    orient="row",
)
LARGE = {"hall": (200_000, 20_000), "depot": (300_000, 30_000)}


def readings(small, year=2024):
    rows = [(name, year, float(kwh), eur) for name, (kwh, eur) in (LARGE | small).items()]
    return pl.DataFrame(rows, schema=["id", "year", "metered_kwh", "paid_eur"], orient="row")


def figures(data):
    if isinstance(data, dict | list):
        return [one for part in (data.values() if isinstance(data, dict) else data) for one in figures(part)]
    return [data] if isinstance(data, float) else []


def published(result):
    tables = [*data_tables(result).values(), result.series, result.groups("size_class", "commissioning_year")]
    return figures([result.to_dict(), result.run_record(), *(table.to_dicts() for table in tables)])


def assert_same(one, other):
    assert published(one) == pytest.approx(published(other), rel=1e-7, abs=1e-6, nan_ok=True)


def test_the_total_less_the_groups_is_not_the_reading(cli, tmp_path):
    PLANTS[:3].write_csv(tmp_path / "plants.csv")
    outputs = []
    for kwh, eur in ((6789, 543), (5100, 408)):
        readings({"house": (kwh, eur)}).write_csv(tmp_path / "meters.csv")
        options = ("--year", 2024, "--metered", tmp_path / "meters.csv", "--by", "size_class", "--json")
        run = cli("fleet", tmp_path / "plants.csv", *options, "--out", tmp_path / "out")
        texts = {path.name: path.read_bytes() for path in (tmp_path / "out").iterdir()}
        assert pl.read_parquet(texts.pop("plants.parquet"))["energy_kwh"][0] == pytest.approx(kwh)
        outputs.append((run.out, texts))
    assert outputs[0] == outputs[1]
    assert json.loads(outputs[0][0])["groups"][0]["energy_kwh"] == pytest.approx(500_000)


@pytest.mark.parametrize("year", [2024, 2025])
def test_two_small_plants_show_only_their_sum(year):
    one, other = (
        appraise_fleet(PLANTS[:4], year=year, metered=readings(small))
        for small in (
            {"house": (6789, 543), "shed": (18_000, 7000)},
            {"house": (5789, 443), "shed": (19_000, 7100)},
        )
    )
    assert_same(one, other)
    metered = one.years.filter(year=2024)
    assert (metered["energy_kwh"][0], metered["support_eur"][0]) == pytest.approx((524_789, 57_543))
    assert one.plants["npv_eur"][0] > other.plants["npv_eur"][0]


def test_a_payment_that_only_one_of_them_states_is_not_pooled():
    assert_same(
        *(
            appraise_fleet(
                PLANTS[:4], year=2024, metered=readings({"house": (6789, eur), "shed": (18_000, None)})
            )
            for eur in (543, 700)
        )
    )


def test_units_under_one_number_are_one_plant():
    halves = pl.concat([PLANTS[:3], PLANTS[0].with_columns(id=pl.lit("annex"))])
    halves = halves.with_columns(eeg_number=pl.Series(["EEG900000000001", None, None, "EEG900000000001"]))
    assert_same(
        *(
            appraise_fleet(halves, year=2024, metered=readings({"EEG900000000001": (kwh, 900)}))
            for kwh in (11_000, 13_000)
        )
    )


@pytest.mark.parametrize("name", ["meadow", "far"])
def test_a_place_gives_away_neither_a_small_park_nor_a_roof_elsewhere(name):
    one, other = (
        place("Münster, NRW", PLANTS, year=2024, metered=readings({name: (kwh, 900)}))
        for kwh in (9_000, 9_900)
    )
    assert_same(one, other)


def test_the_sums_of_a_file_with_one_small_plant_are_withheld(tmp_path):
    readings({"house": (6789, 543)}).write_csv(tmp_path / "a.csv")
    readings({"shed": (18_000, 7000), "far": (8000, 900)})[2:].write_csv(tmp_path / "b.csv")
    result = appraise_fleet(
        PLANTS.with_columns(postcode=pl.lit("48143")), metered=[tmp_path / "a.csv", tmp_path / "b.csv"]
    )
    assert [file["all_kwh"] for file in result.metered["files"]] == [None, 26_000]


def test_many_like_plants_keep_their_own_readings():
    street = pl.concat([PLANTS[0].with_columns(id=pl.lit(f"no {at}")) for at in range(5)])
    small = {f"no {at}": (6000 + 100 * at, 500) for at in range(5)}
    result = wattwert.appraise_fleet(pl.concat([PLANTS[1:3], street]), year=2024, metered=readings(small))
    assert result.groups("size_class")["energy_kwh"].to_list() == pytest.approx([31_000, 500_000])


def test_the_check_of_the_model_leaves_a_lone_small_plant_out():
    one, other = (validate(PLANTS, metered=readings({"house": (kwh, 543)})) for kwh in (6789, 5100))
    assert one.rows
    assert one.to_dict() == other.to_dict()
