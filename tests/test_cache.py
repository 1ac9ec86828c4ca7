"""A stale, damaged or read-only cache never changes a result, and it keeps nothing of its user."""

import errno
import json
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import wattwert
from wattwert import cache
from wattwert.data import BUNDLED, Tables
from wattwert.fleet.national_run import is_standard, usual_year
from wattwert.model.assumptions.catalogue import choose

MONTH_AGO, YEAR_AGO = (time.time() - days * 86_400 for days in (30, 365))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty cache, for a package of one module and one table."""
    (tmp_path / "package" / "tables").mkdir(parents=True)
    (tmp_path / "package" / "model.py").write_text("rate = 1")
    (tmp_path / "package" / "tables" / "prices.csv").write_text("2025,8")
    monkeypatch.setenv("WATTWERT_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(cache, "PACKAGE", tmp_path / "package")
    monkeypatch.setattr(cache, "_loaded_state", cache._loaded_state.__wrapped__)
    monkeypatch.setattr(cache, "_releases", cache._releases.__wrapped__)
    monkeypatch.setattr(wattwert, "_LOADED_AT", float("inf"))  # each call is as in a new process
    return tmp_path / "cache"


def was_made(number=3, libraries=()):
    """Ask for a square, check it, and say whether it had to be worked out."""
    made = []
    found = cache.kept("square", lambda: made.append(1) or {"is": number**2}, number, libraries=libraries)
    assert found == {"is": number * number}
    return bool(made)


def test_cold_warm_and_off_give_the_parts_back(folder, monkeypatch):
    frame = pl.DataFrame({"kind": pl.Series(["pv", None], dtype=pl.Categorical), "eur": [0.1, float("nan")]})
    parts = {
        "frame": frame,
        "none": frame.clear(),
        "array": np.arange(6).reshape(2, 3) / 7,
        "a\nb": ["€", 0.1],
    }
    found = [cache.kept("all", lambda: parts), cache.kept("all", pytest.fail)]
    monkeypatch.setenv("WATTWERT_CACHE", "off")
    for one in (*found, cache.kept("all", lambda: parts)):
        assert_frame_equal(one["frame"], frame, check_exact=True)
        assert_frame_equal(one["none"], frame.clear())
        np.testing.assert_array_equal(one["array"], parts["array"], strict=True)
        assert one["a\nb"] == ["€", 0.1]


@pytest.mark.parametrize(("file", "text"), [("model.py", "rate = 2"), ("tables/prices.csv", "2025,9")])
def test_an_edit_that_keeps_size_and_date_makes_an_entry_stale(folder, file, text):
    assert [was_made(), was_made()] == [True, False]
    before = (path := cache.PACKAGE / file).stat()
    path.write_text(text)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert [was_made(), was_made()] == [True, False]


def test_a_process_whose_files_have_changed_leaves_the_cache_alone(folder, monkeypatch):
    monkeypatch.setattr(cache, "LIBRARIES", ())
    monkeypatch.setattr(wattwert, "_LOADED_AT", MONTH_AGO)
    assert was_made()
    assert not folder.exists()


def test_an_entry_serves_one_release_of_a_library_and_none_without_it(folder, tmp_path, monkeypatch):
    (site := tmp_path / "site").joinpath("sunlib").mkdir(parents=True)
    (site / "sunlib" / "__init__.py").write_text("raise SystemExit")
    (site / "sunlib-1.0.dist-info").mkdir()
    monkeypatch.syspath_prepend(site)
    assert [was_made(3, ["sunlib"]), was_made(3, ["sunlib"])] == [True, False]
    (site / "sunlib-1.0.dist-info").rename(site / "sunlib-1.1.dist-info")
    assert [was_made(3, ["sunlib"]), was_made(3, ["sunlib"])] == [True, False]
    monkeypatch.setitem(sys.modules, "sunlib", None)
    assert [was_made(3, ["sunlib"]), was_made(3, ["sunlib"])] == [True, True]


def test_a_damaged_or_misplaced_entry_is_made_anew(folder, monkeypatch):
    monkeypatch.setattr(cache, "LIBRARIES", ())
    was_made(4)
    other = (other_path := next(folder.iterdir())).read_bytes()
    other_path.unlink()
    was_made()
    whole = (path := next(folder.iterdir())).read_bytes()
    flipped = [whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :] for at in range(len(whole))]
    for damaged in (other, whole + b"0", *flipped, *(whole[:end] for end in range(len(whole)))):
        path.write_bytes(damaged)
        assert was_made()
        assert path.read_bytes() == whole


@pytest.mark.parametrize("step", ["mkdir", "open", "replace"])
@pytest.mark.parametrize("cause", [errno.EROFS, errno.EACCES, errno.ENOSPC])
def test_a_disk_that_refuses_is_passed_over_in_silence(folder, monkeypatch, capsys, step, cause):
    def refuse(*_arguments, **_options):  # permissions would not stop root
        raise OSError(cause, os.strerror(cause))

    monkeypatch.setattr(Path, step, refuse)
    assert was_made()
    assert not list(folder.glob("*"))
    assert capsys.readouterr() == ("", "")


def test_a_file_for_the_folder_and_a_folder_for_an_entry_stay(folder):
    folder.write_text("mine")
    assert was_made()
    assert folder.read_text() == "mine"
    folder.unlink()
    was_made()
    (entry := next(folder.iterdir())).unlink()
    entry.mkdir()
    assert was_made()
    assert list(folder.iterdir()) == [entry]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems find the folder in other ways")
def test_the_usual_folder_is_the_users_and_without_a_home_there_is_none(tmp_path, monkeypatch):
    monkeypatch.delenv("WATTWERT_CACHE")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert cache.folder() == tmp_path / "wattwert"
    monkeypatch.delenv("XDG_CACHE_HOME")
    monkeypatch.delenv("HOME", raising=False)
    monkeypatch.setattr("pwd.getpwuid", {}.__getitem__)
    assert cache.folder() is None


def test_old_entries_go_and_no_file_of_others(folder, monkeypatch):
    def entry(number, used_at):
        was_made(number)
        os.utime(path := cache._entry("square", (number,), ()), (used_at, used_at))
        return path

    older, in_use, idle = entry(4, MONTH_AGO - 9), entry(5, MONTH_AGO - 99), entry(6, MONTH_AGO)
    entry(7, YEAR_AGO)
    theirs, left_over = folder / "square-notes.wattwert", folder / f"{idle.name}.{'0' * 16}.tmp"
    for path, used_at in ((theirs, YEAR_AGO), (left_over, MONTH_AGO)):
        path.write_text("x")
        os.utime(path, (used_at, used_at))
    assert not was_made(5)
    new = entry(8, time.time())
    assert set(folder.iterdir()) == {older, in_use, idle, new, theirs}
    monkeypatch.setattr(cache, "MOST_BYTES", 3 * new.stat().st_size)
    newest = entry(9, time.time())
    assert set(folder.iterdir()) == {in_use, new, newest, theirs}


RACE = """
import contextlib
from wattwert import cache
for turn in range(15):
    assert cache.kept("long", lambda: {"text": "ab" * 100_000}) == {"text": "ab" * 100_000}
    for entry in cache.folder().glob("*.wattwert") if turn % 3 == 1 else ():
        with contextlib.suppress(OSError):
            entry.unlink()
"""


def test_processes_may_read_write_and_clear_at_once(tmp_path):
    def race(_number):
        return subprocess.run(
            [sys.executable, "-c", RACE], env=os.environ | {"WATTWERT_CACHE": str(tmp_path)}
        )

    with ThreadPoolExecutor(3) as pool:
        assert [done.returncode for done in pool.map(race, range(3))] == [0, 0, 0]
    assert {path.suffix for path in tmp_path.iterdir()} <= {".wattwert"}


def test_a_patch_turns_the_suites_shared_cache_off(monkeypatch):
    assert cache.folder().name.startswith("wattwert-cache-")
    monkeypatch.setattr("wattwert.fleet.pipeline.PART_ROWS", 7)
    assert cache.folder() is None


def test_only_a_run_without_any_input_is_standard(released_prices):
    year = usual_year(BUNDLED)
    assert is_standard(choose("calibrated"), year)
    assert not is_standard(choose("calibrated"), year - 1)
    assert not is_standard(choose("calibrated", {"discount_rate": 0.031}), year)
    assert not is_standard(choose("calibrated", tables=Tables(released_prices)), year)


HOME = """
import json, sys, wattwert
print(json.dumps(wattwert.appraise(sys.argv[1]).to_dict()))
print(sorted({"pvlib", "demandlib", "pandas"} & set(sys.modules)))
"""


@pytest.mark.slow
def test_a_home_leaves_no_trace_and_a_warm_run_gives_the_same_json_without_pandas(examples, tmp_path):
    pytest.importorskip("pvlib")
    from wattwert.energy.hourly import generation, load

    def entries(folder):
        return {path.name: path.read_bytes() for path in folder.iterdir()}

    home = examples / "household_battery.toml"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("WATTWERT_CACHE", str(tmp_path))
        generation._skies.__wrapped__(), load._profile_tables.__wrapped__()
        before = entries(tmp_path)
        warm = subprocess.check_output([sys.executable, "-c", HOME, home], text=True).splitlines()
    assert warm == [json.dumps(wattwert.appraise(home).to_dict()), "[]"]
    assert entries(tmp_path) == before


def test_scenarios_without_a_store_follow_the_cache(folder):
    def run():
        return wattwert.scenarios({"variant": [{"name": "cut", "tariff_factor": 0.9}]}, plant)

    plant = pl.DataFrame(
        [{"technology": "pv", "capacity_kw": 10, "commissioned": "2010-03-01", "state": "BY"}]
    )
    folder.write_text("in the way")
    unkept = run()
    folder.unlink()
    cold, warm = run(), run()
    assert [one.reused for one in (unkept, cold, warm)] == [0, 0, 2]
    assert_frame_equal(warm.groups, unkept.groups, check_exact=True)


@pytest.mark.slow
def test_germany_is_appraised_once(monkeypatch):
    first, shared = json.dumps(wattwert.appraise_fleet().to_dict()), str(cache.folder())
    monkeypatch.setattr("wattwert.fleet.national_run.appraise_table", None)
    monkeypatch.setenv("WATTWERT_CACHE", shared)  # this patch can only fail, and so writes nothing
    assert json.dumps(wattwert.appraise_fleet().to_dict()) == first
