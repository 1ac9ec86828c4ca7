"""A folder is replaced whole, or not at all."""

import subprocess
import sys

import pytest

from wattwert.errors import InputError
from wattwert.files import folders
from wattwert.files.folders import CONTENTS, replacing_folder

KILLED = """
import os, pathlib, sys
from wattwert.files.folders import replacing_folder
with replacing_folder(pathlib.Path(sys.argv[1])) as new:
    (new / "half.html").touch()
    os._exit(9)
"""


def write(folder, *names):
    with replacing_folder(folder) as new:
        for name in names:
            (new / name).parent.mkdir(exist_ok=True)
            (new / name).write_text(name)


def listing(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.name != CONTENTS)


@pytest.fixture
def site(tmp_path):
    write(tmp_path / "site", "old/page.html")
    return tmp_path / "site"


@pytest.mark.parametrize("can_exchange", [True, False])
def test_stale_files_go(site, monkeypatch, can_exchange):
    if not can_exchange:
        monkeypatch.setattr(folders, "_exchanged", lambda one, other: False)
    (site / "Thumbs.db").touch()
    write(site, "new.html")
    assert listing(site.parent) == ["site", "site/new.html"]


def test_a_killed_run_leaves_the_folder_whole_and_the_next_clears_up(site):
    assert subprocess.run([sys.executable, "-c", KILLED, site]).returncode == 9
    assert listing(site) == ["old", "old/page.html"]
    assert ".site.wattwert-new/half.html" in listing(site.parent)
    write(site, "new.html")
    assert listing(site.parent) == ["site", "site/new.html"]


def test_a_folder_that_was_moved_aside_comes_back(site):
    site.rename(site.with_name(".site.wattwert-old"))
    with pytest.raises(ZeroDivisionError), replacing_folder(site):
        raise ZeroDivisionError
    assert listing(site.parent) == ["site", "site/old", "site/old/page.html"]


def test_other_files_are_never_lost(site):
    with pytest.raises(InputError, match=r"old/mine\.txt"), replacing_folder(site):
        (site / "old/mine.txt").touch()
    with pytest.raises(InputError, match="Move them elsewhere"):
        write(site / "old", "new.html")
    assert listing(site.parent) == ["site", "site/old", "site/old/mine.txt", "site/old/page.html"]


def test_two_runs_do_not_share_a_folder(site):
    with replacing_folder(site) as new:
        (new / "first.html").touch()
        with pytest.raises(InputError, match="Another run"):
            write(site, "second.html")
    assert listing(site) == ["first.html"]


def test_a_file_and_the_working_folder_are_refused(site, monkeypatch):
    with pytest.raises(InputError, match="is a file"):
        write(site / "old/page.html")
    monkeypatch.chdir(site / "old")
    with pytest.raises(InputError, match="you are in it"):
        write(site)
