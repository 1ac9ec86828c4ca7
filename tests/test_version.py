"""The version is written once, and everything that states it agrees."""

import json
import re
import tomllib
from pathlib import Path

import wattwert

ROOT = Path(__file__).parents[1]


def test_the_build_reads_the_version_from_the_source():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    assert "version" in settings["project"]["dynamic"]
    source = (ROOT / settings["tool"]["hatch"]["version"]["path"]).read_text("utf-8")
    assert re.findall(r'^__version__ = "(\d+\.\d+\.\d+)"$', source, re.MULTILINE) == [wattwert.__version__]


def test_citation_command_line_and_results_state_it(cli, examples, tmp_path):
    version = wattwert.__version__
    assert f"version: {version}" in (ROOT / "CITATION.cff").read_text("utf-8").splitlines()
    assert cli("--version").out == f"wattwert {version}\n"
    cli("fleet", examples / "plants.csv", "--out", tmp_path)
    assert json.loads((tmp_path / "run.json").read_text("utf-8"))["version"] == version
    assert f"wattwert {version}" in (tmp_path / "report.html").read_text("utf-8")
