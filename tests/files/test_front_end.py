"""Seeded properties of the front end: whatever it reads, it reads rightly. Otherwise it refuses."""

import io
import os
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl
import pytest

from wattwert import InputError
from wattwert.files import dates, headings, large, values
from wattwert.files.atomic import replacing
from wattwert.files.tables import read_sheets


def written(number, decimal, is_grouped):
    text = f"{number:,.3f}".rstrip("0").rstrip(".")
    text = text if is_grouped else text.replace(",", "")
    return text.translate(str.maketrans(",.", ".,")) if decimal == "," else text


@pytest.mark.parametrize("seed", range(60))
def test_numbers_are_right_or_refused(seed):
    random = np.random.default_rng(seed)
    decimal, is_grouped = ".,"[seed % 2], seed % 3 > 0
    numbers = np.round(10 ** random.uniform(0, 5, random.integers(1, 6)), random.integers(0, 4))
    text = pl.Series("kW", [written(number, decimal, is_grouped) for number in numbers])
    assert values.numbers(text, decimal).to_list() == pytest.approx(numbers)
    try:
        guessed = values.numbers(text, None, values.likely_marks(text, decimal))
    except InputError:
        assert text.str.contains(values.AMBIGUOUS).any()
    else:
        assert guessed.to_list() == pytest.approx(numbers)


@pytest.mark.parametrize("seed", range(10))
def test_a_stamp_in_any_zone_is_its_german_day(seed):
    random = np.random.default_rng(seed)
    day = date(2000, 1, 1) + timedelta(int(random.integers(9000)))
    moment = datetime(
        day.year, day.month, day.day, int(random.choice([0, 23])), tzinfo=ZoneInfo("Europe/Berlin")
    )
    elsewhere = [moment.astimezone(ZoneInfo(zone)) for zone in ("UTC", "America/New_York", "Asia/Tokyo")]
    assert dates.dates(pl.Series([one.isoformat() for one in elsewhere])).to_list() == [day] * 3
    assert dates.german_days(pl.Series(elsewhere[:1])).to_list() == [day]


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("Leistung in MW", "MW"),
        ("P [kWp]", "kW"),
        ("power_mwp", "MW"),
        ("Leistung (Wp)", "W"),
        ("Kraftwerk", None),
    ],
)
def test_the_unit_of_a_heading(heading, unit):
    assert headings.stated_unit(heading, headings.POWER) == unit


@pytest.mark.parametrize("seed", range(24))
def test_both_readers_give_the_cells_of_any_csv(seed, tmp_path, monkeypatch):
    random = np.random.default_rng(seed)
    separator, ending = ";,\t"[seed % 3], ("\n", "\r\n")[seed % 2]
    encoding = ("utf-8", "utf-8-sig", "cp1252", "utf-16")[seed % 4]
    words = ["Mühle", "7", "a b", f"x{separator}y", "#1", "1,5"]
    rows = [[words[at] for at in random.integers(len(words), size=3)] for _ in range(40)]
    lines = ["Bericht"] * (seed % 5 > 2) + [separator.join("abc")]
    lines += [separator.join(f'"{cell}"' if separator in cell else cell for cell in row) for row in rows]
    (tmp_path / "a.csv").write_bytes(raw := ending.join(lines).encode(encoding))
    wanted = "abc".__contains__
    monkeypatch.setattr(large, "BATCH_BYTES", 256)
    in_batches = pl.concat(sheet.cells for sheet in large.batches("a.csv", io.BytesIO(raw), wanted))
    assert read_sheets(tmp_path / "a.csv", wanted)[0].cells.rows() == in_batches.rows() == [*map(tuple, rows)]


def test_an_endless_line_is_refused_at_once(tmp_path):
    (tmp_path / "a.csv").write_text("a,b\n1," + "x" * 3_000_000)
    with pytest.raises(InputError, match="line 2 has more than 1,048,576 characters"):
        read_sheets(tmp_path / "a.csv")


@pytest.mark.skipif(os.name != "posix", reason="elsewhere a leftover must be an hour old")
def test_the_next_run_removes_what_a_killed_one_left(tmp_path):
    dead, alive = (tmp_path / f".plants.{process}.tmp.csv" for process in (2**22 + 7, os.getppid()))
    dead.touch()
    alive.touch()
    with replacing(tmp_path / "plants.csv") as temporary:
        temporary.touch()
    assert (dead.exists(), alive.exists()) == (False, True)
