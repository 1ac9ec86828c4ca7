"""A folder is replaced whole, or not at all."""

import os
import shutil
import subprocess
import sys
from unittest.mock import Mock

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


OWN = (".git/objects/ab/cd", ".htaccess", "CNAME", "old/mine.txt")


def add_own(folder):
    (folder / ".git/refs/tags").mkdir(parents=True)
    for name in OWN:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(name)
        (folder / name).chmod(0o444)


def has_own(folder):
    return (folder / ".git/refs/tags").is_dir() and all((folder / name).read_text() == name for name in OWN)


@pytest.mark.parametrize("can_link", [True, False])
def test_own_files_stay_run_after_run(site, monkeypatch, can_link):
    if not can_link:
        monkeypatch.setattr(os, "link", Mock(side_effect=OSError))
    with replacing_folder(site) as new:
        add_own(site)  # even those that come during the run
        (new / "first.html").touch()
    write(site, "second.html")
    assert has_own(site)
    assert [path.name for path in site.parent.rglob("*.html")] == ["second.html"]


@pytest.mark.skipif(sys.platform == "win32", reason="Links need a privilege there.")
def test_a_link_stays_a_link(site, tmp_path):
    write(tmp_path / "other", "logo.svg")
    (site / "media").symlink_to("../other")
    write(site, "new.html")
    assert (site / "media").is_symlink()
    assert (site / "media/logo.svg").exists()


@pytest.mark.parametrize("can_exchange", [True, False])
def test_own_files_outlast_a_kill_at_any_step(site, tmp_path, monkeypatch, can_exchange):
    """A copy before each step on the disk is what a kill would leave. A script may then make the folder anew."""
    if not can_exchange:
        monkeypatch.setattr(folders, "_exchanged", lambda one, other: False)
    add_own(site)
    killed = []

    def after_a_copy(step):
        def copied_first(*paths, **options):
            killed.append(tmp_path / f"kill{len(killed)}")
            for folder in tmp_path.glob("*site*"):
                if folder.is_dir():
                    shutil.copytree(folder, killed[-1] / folder.name)
            return step(*paths, **options)

        return copied_first

    with monkeypatch.context() as patch:
        for name in ("link", "rename", "unlink", "rmdir"):
            patch.setattr(os, name, after_a_copy(getattr(os, name)))
        write(site, "new.html")
    assert len(killed) > 2 * len(OWN)
    for folder in (one / "site" for one in killed):
        assert has_own(folder) if folder.exists() else not can_exchange
        folder.mkdir(exist_ok=True)
        write(folder, "next.html")
        assert has_own(folder)
        assert [path.name for path in folder.parent.iterdir()] == ["site"]


def test_an_own_file_is_not_written_over(site):
    (site / "states.csv").write_text("mine")
    with pytest.raises(InputError, match=r"states\.csv is your own"):
        write(site, "states.csv")
    assert (site / "states.csv").read_text() == "mine"


def test_a_folder_that_never_was_an_atlas_may_hold_only_gits_files(site, tmp_path):
    with pytest.raises(InputError, match=r"no atlas.* page\.html"):
        write(site / "old", "new.html")
    (tmp_path / "fresh/.git").mkdir(parents=True)
    (tmp_path / "fresh/.git/HEAD").touch()
    write(tmp_path / "fresh", "new.html")
    assert listing(tmp_path / "fresh") == [".git", ".git/HEAD", "new.html"]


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
