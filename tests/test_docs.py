"""The manual's commands and examples run, its links lead somewhere, and its generated pages are current."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from jinja2.filters import escape
from reference_pages import pages

from wattwert import appraise_fleet
from wattwert.reports.biases import BIASES
from wattwert.reports.page import html
from wattwert.reports.views import document

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, cli, examples, tmp_path, monkeypatch):
    text, names = page.read_text(encoding="utf-8"), {}
    assert [
        link for link in re.findall(r"\]\((?!http)([^)#]+)", text) if not (page.parent / link).exists()
    ] == []
    shutil.copytree(examples, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for language, block in re.findall(r"```(sh|python)\n(.*?)```", text, re.DOTALL):
        if language == "python":
            exec(block, names)
            continue
        for words in (shlex.split(line, comments=True) for line in block.splitlines()):
            if words[:1] == ["wattwert"] and words[1] != "serve":
                run = cli(*words[1:])
                assert run.code == 0, (words, run.err)


def test_generated_pages_are_current():
    assert [page.name for page, text in pages().items() if page.read_text(encoding="utf-8") != text] == []


def test_reports_name_every_bias_that_the_readme_names():
    section = (
        (Path(__file__).parents[1] / "README.md")
        .read_text("utf-8")
        .split("## Known biases")[1]
        .split("##")[0]
    )
    assert [" ".join(item.split()) for item in section.split("\n- ")[1:]] == list(BIASES)
    page = html(document(appraise_fleet(Path(__file__).parents[1] / "examples" / "plants.csv")))
    assert all(str(escape(bias)) in page for bias in BIASES)
