"""The version is written once, and everything that states it agrees."""

import json
import re
import sys
import tomllib
from pathlib import Path
from unittest.mock import MagicMock

import polars as pl
import pytest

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


PLAN = {"variant": [{"name": "cut", "tariff_factor": 0.9}]}
PLANT = pl.DataFrame([{"technology": "pv", "capacity_kw": 10, "commissioned": "2010-03-01", "state": "BY"}])


def test_a_stored_scenario_serves_only_the_version_that_ran_it(tmp_path, monkeypatch):
    def reused():
        return wattwert.scenarios(PLAN, PLANT, store=tmp_path / "Projekte [2026]").reused

    assert (reused(), reused()) == (0, 2)
    monkeypatch.setattr(wattwert, "__version__", "99.0.0")
    assert reused() == 0


def test_workers_with_other_code_store_nothing(tmp_path, monkeypatch):
    cluster = MagicMock()
    cluster.Client().__enter__().run.return_value = {"worker": "another state"}
    monkeypatch.setitem(sys.modules, "distributed", cluster)
    with pytest.raises(wattwert.InputError, match="another wattwert"):
        wattwert.scenarios(PLAN, PLANT, store=tmp_path, scheduler="mock")
    assert list(tmp_path.iterdir()) == []
