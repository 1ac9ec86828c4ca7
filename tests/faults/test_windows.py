"""What goes wrong on Windows, simulated: code pages, brackets in paths, and files that Excel holds open."""

import ast
import errno
import io
import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path

import pytest

import wattwert
from wattwert.files.signs import encodable

PACKAGE = Path(wattwert.__file__).parent


def printed(cli, encoding, *arguments):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    with redirect_stdout(stream), redirect_stderr(stream):
        cli(*arguments)
    return stream.buffer.getvalue().decode(encoding)


@pytest.mark.parametrize(("encoding", "euro"), [("cp1252", "€"), ("cp850", "EUR"), ("ascii", "EUR")])
def test_a_loss_keeps_its_sign(cli, tmp_path, encoding, euro):
    project = tmp_path / "roof.toml"
    project.write_text(
        'technology = "pv"\ncapacity_kw = 10\nlifetime_years = 20\n[energy]\nannual_kwh = 9000\n'
        "[costs]\ncapex_eur_per_kw = 3000\n[revenue]\nprice_eur_per_kwh = 0.01\n"
        '[finance]\ndiscount_rate = 0.05\nbasis = "nominal"\n'
    )
    loss = wattwert.appraise(project).npv_eur
    assert loss < 0
    text = printed(cli, encoding, "appraise", project)
    assert f"{loss:,.0f} {euro}" in text
    assert not re.search(r"\?\d", text)


def test_an_error_keeps_its_signs(cli):
    assert "-5 EUR.toml" in printed(cli, "cp850", "appraise", "−5 €.toml")


def test_every_sign_of_ours_has_a_spelling():
    files = [path for path in PACKAGE.rglob("*") if path.suffix in (".py", ".po", ".toml", ".csv")]
    signs = set().union(*(path.read_text("utf-8") for path in files)) - {"\\"}
    assert [sign for sign in signs if "\\" in encodable(sign, "ascii")] == []
    assert encodable("風", "cp1252") == "\\u98a8"


@pytest.mark.parametrize("folder", ["Projekte [2026]", "[a-z] {x} 100%"])
def test_brackets_in_a_path_are_no_pattern(cli, examples, tmp_path, folder):
    out = tmp_path / folder / f"{folder}.parquet"
    assert cli("import", examples / "plants.csv", "--out", out).code == 0
    assert (
        wattwert.read_plants(out)
        .plants["id"]
        .equals(wattwert.read_plants(examples / "plants.csv").plants["id"])
    )


def test_an_installation_under_brackets(examples, tmp_path):
    home = tmp_path / "Programme [x86]"
    shutil.copytree(PACKAGE, home / "wattwert")
    code = "import wattwert.data as d; print(d.__file__, len(d.BUNDLED['states']))"
    out = subprocess.check_output([sys.executable, "-c", code], cwd=home, text=True)
    assert "[x86]" in out
    assert out.split()[-1] == "16"


def test_no_path_reaches_polars_as_a_pattern():
    """`read_parquet_metadata` expands none, and bytes in memory are no path."""
    found = [
        f"{path.name}: {call}"
        for path in PACKAGE.rglob("*.py")
        if "pl.read_" in (text := path.read_text("utf-8")) or "pl.scan_" in text
        for node in ast.walk(ast.parse(text))
        if isinstance(node, ast.Call) and ast.unparse(node.func).startswith(("pl.read_", "pl.scan_"))
        if not ast.unparse(node.func).count("(")
        if not any(
            safe in (call := ast.unparse(node))
            for safe in ("glob=False", "BytesIO", "StringIO", "_metadata(")
        )
    ]
    assert found == []


def test_a_project_from_a_result_under_brackets(cli, examples, tmp_path):
    folder = tmp_path / "Projekte [2026]"
    cli("fleet", examples / "plants.csv", "--out", folder)
    plant = wattwert.read_plants(folder / "plants.parquet").plants["id"][0]
    run = cli("new", "--from", folder / "plants.parquet", "--id", plant, "--out", folder / "a.toml")
    assert run.code == 0
    assert wattwert.load_project(folder / "a.toml").capacity_kw > 0


@contextmanager
def open_in_excel(monkeypatch, name):
    def unless_open(source, target, replace=os.replace):
        if name in (Path(source).name, Path(target).name):
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(source, target)

    with monkeypatch.context() as windows:
        windows.setattr(os, "replace", unless_open)
        yield


def content(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    ("command", "names"),
    [
        ("fleet {examples}/plants.csv --out {out}", ["summary.csv", "plants.parquet", "report.html"]),
        ("import {examples}/plants.csv --out {out}/a.csv", ["a.csv", "a.skipped.csv"]),
        ("import {examples}/plants.csv --out {out}/a.parquet", ["a.skipped.csv", "a.parquet"]),
        ("appraise {examples}/roof_2010.toml --out {out}/a.svg", None),
    ],
)
def test_all_files_move_or_none(cli, examples, tmp_path, monkeypatch, command, names):
    """The first of `names` is open in Excel. Files that are not named are new."""
    arguments = [word.format(examples=examples, out=tmp_path) for word in command.split()]
    if names is None:
        cli(*arguments)
        names = sorted(content(tmp_path))
    for at, name in enumerate(names):
        (tmp_path / name).write_text("earlier" * (len(names) - at))  # the largest moves last
    before = content(tmp_path)
    with open_in_excel(monkeypatch, names[0]):
        run = cli(*arguments)
    assert run.code == 2
    assert f"Cannot write {tmp_path / names[0]}" in run.err
    assert content(tmp_path) == before
    assert cli(*arguments).code == 0
    assert [
        name for name, new in content(tmp_path).items() if name.startswith(".") or b"earlier" in new[:7]
    ] == []


def test_no_table_is_copied_if_one_cannot_be(cli, tmp_path, monkeypatch):
    cli("tables", "opex", "--out", tmp_path)
    with open_in_excel(monkeypatch, "opex.csv"):
        assert cli("tables", "cpi", "opex", "--out", tmp_path).code == 2
    assert list(content(tmp_path)) == ["opex.csv"]
