"""A fleet is appraised and written part by part, and nothing shows where it was cut."""

import errno
import threading
import time
import weakref

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import wattwert
from wattwert import InputError, appraise_fleet
from wattwert.fleet import pipeline
from wattwert.registers import plant_table

ROWS = 24
PLANTS = pl.DataFrame(
    {
        "id": [f"SEE9{row % (ROWS - 1):011}" for row in range(ROWS)],  # the last repeats the first
        "technology": ["wind" if row == 5 else "pv" for row in range(ROWS)],
        "capacity_kw": [2000.0 if row == 5 else 11.0 + row for row in range(ROWS)],
        "commissioned": [f"{2060 if row == 9 else 2015}-{1 + row % 12:02}-01" for row in range(ROWS)],
        "postcode": ["79100" if row in (1, 17) else "48143" for row in range(ROWS)],
    }
)
# Two small plants in different chunks form a pool, and five others a cell that needs none.
METERS = PLANTS[[1, 17, 2, 3, 10, 11, 18]].select(
    "id", year=2024, metered_kwh=pl.col("capacity_kw") * (800 + 10 * pl.int_range(7))
)


@pytest.fixture
def tiny_parts(monkeypatch):
    monkeypatch.setattr(pipeline, "HELD_ROWS", 16)
    monkeypatch.setattr(pipeline, "PART_ROWS", 4)


@pytest.fixture
def register(tmp_path):
    PLANTS.write_csv(tmp_path / "register.csv")
    return tmp_path / "register.csv"


@pytest.fixture
def earlier(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "plants.parquet").write_text("earlier")
    return tmp_path / "out"


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_the_command_in_tiny_parts_writes_what_one_part_gives(cli, register, tmp_path, request):
    METERS.write_csv(tmp_path / "meters.csv")
    whole = appraise_fleet(register, metered=tmp_path / "meters.csv", year=2024, prices=2020, by=["state"])
    wattwert.save(whole, tmp_path / "whole")
    assert whole.rows["skipped"] == {"duplicate": 1, "date outside the law": 1}
    assert (whole.plants["energy_source"] == "metered").sum() == len(METERS)

    request.getfixturevalue("tiny_parts")
    options = ("--metered", tmp_path / "meters.csv", "--year", 2024, "--prices", 2020, "--by", "state")
    assert cli("fleet", register, *options, "--workers", 3, "--out", tmp_path / "cut").code == 0

    def both(read, name):
        return (read(tmp_path / folder / name) for folder in ("whole", "cut"))

    assert_frame_equal(*both(pl.read_parquet, "plants.parquet"), rel_tol=1e-11)
    for name in ("summary.csv", "years.csv", "states.csv", "skipped.csv"):
        assert_frame_equal(*both(pl.read_csv, name), rel_tol=1e-9)
    for read, name in ((pl.read_parquet_metadata, "plants.parquet"), (type(tmp_path).read_text, "run.json")):
        one, other = both(read, name)
        assert one == other


def test_a_program_can_take_the_plants_in_parts(tiny_parts, tmp_path):
    parts, told = [], []
    result = appraise_fleet(
        pl.concat([PLANTS[:9], PLANTS[10:19]]),
        on_plants=parts.append,
        progress=lambda *done: told.append(done),
    )
    assert [len(part) for part in parts] == [6, 6, 6]
    assert pl.concat(parts)["id"].to_list() == [*PLANTS["id"][:9], *PLANTS["id"][10:19]]
    assert told == [(1, 3), (2, 3), (3, 3)]
    assert result.total["npv_eur"] == pytest.approx(pl.concat(parts)["npv_eur"].sum())
    with pytest.raises(InputError, match="on_plants"):
        result.write_plants(tmp_path / "plants.parquet")


def test_a_run_that_fails_half_way_leaves_the_folder_as_it_was(
    cli, tiny_parts, register, earlier, monkeypatch
):
    appraise, seen = pipeline._appraise_chunk, []

    def once(*arguments):
        seen.append(arguments)
        if len(seen) > 1:
            raise InputError("Stopped.")
        return appraise(*arguments)

    monkeypatch.setattr(pipeline, "_appraise_chunk", once)
    threads = set(threading.enumerate())
    assert cli("fleet", register, "--out", earlier).code == 2
    assert contents(earlier) == {"plants.parquet": "earlier"}
    assert not [one for one in set(threading.enumerate()) - threads if not one.daemon]


def test_a_full_disk_ends_the_run_with_a_message(cli, tiny_parts, register, earlier, monkeypatch):
    def full(_plants, path):
        path.write_text("half")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(plant_table, "write_parquet", full)
    run = cli("fleet", register, "--out", earlier)
    assert (run.code, "Cannot write" in run.err) == (2, True)
    assert contents(earlier) == {"plants.parquet": "earlier"}


def test_a_run_without_a_plant_makes_no_folder(cli, tmp_path):
    PLANTS[9].write_csv(tmp_path / "register.csv")
    assert cli("fleet", tmp_path / "register.csv", "--out", tmp_path / "out").code == 2
    assert not (tmp_path / "out").exists()


def test_a_program_may_save_over_the_plants_that_it_read(tmp_path):
    first = appraise_fleet(PLANTS[:2])
    first.write_plants(tmp_path / "plants.parquet")
    wattwert.save(again := appraise_fleet(tmp_path / "plants.parquet"), tmp_path)
    assert again.register.plants["id"].to_list() == PLANTS["id"][:2].to_list()
    assert_frame_equal(pl.read_parquet(tmp_path / "plants.parquet")[["npv_eur"]], first.plants[["npv_eur"]])


def test_a_part_that_is_written_leaves_the_memory(tmp_path):
    values = np.arange(3.5 * plant_table.ROW_GROUP)
    alive, size, deadline = weakref.ref(values), len(values), time.monotonic() + 20
    with plant_table.writing_parquet(tmp_path / "plants.parquet", pl.Schema({"kw": pl.Float64})) as add:
        add(pl.DataFrame({"kw": values}))
        del values
        while alive() is not None and time.monotonic() < deadline:
            time.sleep(0.01)
            pl.Series([0])  # Polars lets go of Python's objects when it is next called
        assert alive() is None
    assert (pl.read_parquet(tmp_path / "plants.parquet")["kw"].to_numpy() == np.arange(size)).all()
