import gc
import importlib
import os
import shutil
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings

from wattwert.cli import main

SHARED = Path(__file__).resolve().parents[2] / "shared"
QUICK_TESTS_PER_FILE = 2

gc.set_threshold(100_000)  # the tests keep many objects alive, which makes each collection slow

# The tests' tables are tiny and each core has a worker, so further threads only wait for each other.
# The processes that tests start keep all of Polars' threads, as a user's do.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
with pytest.MonkeyPatch.context() as patch:
    patch.setenv("POLARS_MAX_THREADS", os.environ.get("POLARS_MAX_THREADS", "1"))
    importlib.import_module("polars").thread_pool_size()

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.register_profile("quick", settings.get_profile("seeded"), max_examples=5)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="run one case of the first tests of each file")


def pytest_configure(config):
    if config.getoption("quick"):
        settings.load_profile("quick")
    if not hasattr(config, "workerinput"):  # xdist's workers inherit the folder, as all other processes do
        folder = tempfile.TemporaryDirectory(prefix="wattwert-cache-", ignore_cleanup_errors=True)
        config.add_cleanup(folder.cleanup)
        os.environ["WATTWERT_CACHE"] = folder.name


def pytest_sessionstart():
    for name in ("setattr", "delattr", "setitem", "delitem"):
        setattr(pytest.MonkeyPatch, name, without_shared_cache(getattr(pytest.MonkeyPatch, name)))


def without_shared_cache(change):
    """A patch is in no key of the cache, so the shared one is off while it lasts. A test may still name its own."""
    shared, set_item = os.environ["WATTWERT_CACHE"], pytest.MonkeyPatch.setitem

    def changed(patch, target, *arguments, **options):
        if target is not sys and target is not os.environ and os.environ.get("WATTWERT_CACHE") == shared:
            set_item(patch, os.environ, "WATTWERT_CACHE", "off")
        return change(patch, target, *arguments, **options)

    return changed


def pytest_collection_modifyitems(config, items):
    if config.getoption("quick"):
        files = defaultdict(dict)
        for item in filter(is_quick, items):
            files[item.path].setdefault(item.nodeid.partition("[")[0], item)
        kept = [item for tests in files.values() for item in list(tests.values())[:QUICK_TESTS_PER_FILE]]
        config.hook.pytest_deselected(items=list(set(items) - set(kept)))
        items[:] = kept


def is_quick(item):
    """Whether a test is not marked slow, and needs no outside program, no server, no process and no samples."""
    names = item.function.__code__.co_names if hasattr(item, "function") else ()
    needs = {*getattr(item, "fixturenames", ()), *names}
    return needs.isdisjoint({"program", "server", "subprocess", "samples"}) and not item.get_closest_marker(
        "slow"
    )


@pytest.fixture(scope="session")
def samples():
    """The folder of real register files, which may not be redistributed."""
    if not (SHARED / "samples").is_dir():
        pytest.skip("the real sample files are not beside this checkout")
    return SHARED / "samples"


@pytest.fixture
def cli(monkeypatch, capsys):
    """Run the command line in this process; gives its exit code, stdout and stderr."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["wattwert", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        out, err = capsys.readouterr()
        return SimpleNamespace(code=stop.value.code or 0, out=out, err=err)

    return run


@pytest.fixture(scope="session")
def program():
    """The path of an outside program. Without it a test is skipped, except in CI."""

    def find(*names):
        if path := next(filter(None, map(shutil.which, names)), None):
            return path
        return (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed")

    return find


@pytest.fixture(scope="session")
def examples():
    return Path(__file__).parents[1] / "examples"


@pytest.fixture(scope="session")
def released_prices():
    """A user's copy of the release's price scenario, as a folder for `data`."""
    return Path(__file__).parent / "stored" / "format_1" / "tables"
