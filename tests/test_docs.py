"""The manual's commands and examples run, its links lead somewhere, and its generated pages are current."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from babel.messages.pofile import read_po
from jinja2.filters import escape
from reference_pages import pages

from wattwert import appraise_fleet
from wattwert.reports.biases import BIASES
from wattwert.reports.page import html
from wattwert.reports.views import document

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
GUIDES = [ROOT / "docs" / "index.md", *sorted((ROOT / "docs" / "guides").glob("*.md"))]
GERMAN = {guide: ROOT / "docs" / "de" / guide.name for guide in GUIDES}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_page(page, cli, examples, tmp_path, monkeypatch):
    text, names = page.read_text(encoding="utf-8"), {}
    assert [
        link for link in re.findall(r"\]\((?!http)([^)#]+)", text) if not (page.parent / link).exists()
    ] == []
    if page in GERMAN.values():
        return  # its commands are those of its English twin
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


@pytest.fixture(scope="module")
def catalogue():
    with next((ROOT / "src" / "wattwert" / "locale" / "de").rglob("*.po")).open("rb") as file:
        return {message.id: message.string for message in read_po(file)}


@pytest.mark.parametrize("guide", GUIDES, ids=lambda guide: guide.name)
def test_german_guide_has_the_same_commands_and_the_products_own_labels(guide, catalogue):
    english, german = (page.read_text(encoding="utf-8") for page in (guide, GERMAN[guide]))

    def commands(text):
        return "".join(re.findall(r"```\w+\n(.*?)```", text, re.DOTALL)).splitlines()

    def labels(text):
        return [" ".join(label.split()) for label in re.findall(r"\*([^*]+)\*", text)]

    assert commands(german) == [
        f"{line} --lang de" if line.startswith("wattwert ") and "serve" not in line else line
        for line in commands(english)
    ]
    assert not re.search(r"['%$&|<>^\\]|[^ -~]", " ".join(commands(german)))  # for Windows shells
    assert labels(german) == [catalogue[label] for label in labels(english)]
    assert f"de/{guide.name})" in english
    assert f"(../{guide.relative_to(ROOT / 'docs').as_posix()})" in german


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
