"""The firm's question: its load file, and the way to it from a home's form."""

import io
import json
import tempfile
import tomllib
import zipfile

import pytest
from shift_load import shift_load

from wattwert.errors import InputError
from wattwert.project import load_project
from wattwert.project.advice.unusual_values import looks_like_a_firm, unusual_values
from wattwert.project.building.series_files import read_series
from wattwert.project.templates import template_text
from wattwert.web import calculator, limits


def sent(content, name="load.csv", **typed):
    return {"project": None, "typed": typed, "file": (content, name)}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Where the server's temporary files go."""
    (own := tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(own))
    return own


def test_a_load_file_is_the_load_and_lasts_for_one_request(folder):
    typed = {"hourly.load_kwh": "5", "hourly.load_file": "other.csv", "hourly.load_file.unit": "kW"}
    found = calculator.answer(sent(shift_load("Last"), "../load.csv", **typed), "en", "firm")
    assert found["project"]["hourly"]["load_file"] == {"path": "_load.csv", "unit": "kW"}
    assert "your load file says this" in found["idle"]["hourly.load_kwh"]
    assert "_load.csv" in found["html"]
    assert folder.name not in json.dumps(found)
    assert [*folder.parent.rglob("*")] == [folder]
    assert read_series.cache_info().currsize == 0


def test_the_workbook_names_the_file_and_not_the_servers_folder(folder):
    with zipfile.ZipFile(
        io.BytesIO(calculator.download(sent(shift_load()), "en", "workbook", "firm").body)
    ) as book:
        text = b"".join(map(book.read, book.namelist())).decode(errors="replace")
    assert "load.csv" in text
    assert str(folder) not in text


@pytest.mark.parametrize(
    "content", [b"", b"a;b\n1;2", shift_load("Last")], ids=["empty", "no times", "no unit"]
)
def test_a_bad_file_is_refused_at_its_field(folder, content):
    with pytest.raises(InputError, match=r"load\.csv") as refused:
        calculator.answer(sent(content), "en", "firm")
    assert refused.value.key == "hourly.load_file"
    assert str(folder) not in refused.value.message
    assert not [*folder.iterdir()]


def test_no_request_names_a_path(tmp_path):
    (path := tmp_path / "load.csv").write_bytes(shift_load())
    typed = dict.fromkeys(("hourly.load_file", "hourly.load_file.path", "hourly.load_file.column"), str(path))
    found = calculator.answer({"project": None, "typed": typed}, "en", "firm", "opening")
    assert "load_file" not in found["project"]["hourly"]
    project = tomllib.loads(template_text("firm"))
    project["hourly"] = {"load_file": str(path)}
    with pytest.raises(InputError, match="reads no files"):
        calculator.answer({"project": project, "typed": {}}, "en", "firm")


def test_the_size_of_a_load_file_is_bounded(server, monkeypatch):
    for size, body in (limits.LOAD_BYTES + 1, b"{}"), (-1, b"{}"), (10, b" " * 60_000):
        query = {"kind": "firm", "file_bytes": size}
        assert server.post("/page/answer", params=query, content=body).status_code == 413
    monkeypatch.setattr(limits, "LOAD_UNPACKED_BYTES", 1000)
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", " " * 1001)
    with pytest.raises(InputError, match="unpacked"):
        calculator.answer(sent(packed.getvalue(), "load.xlsx"), "en", "firm")


@pytest.mark.parametrize(
    ("template", "changes", "key"),
    [
        ("home", {"capacity_kw": 300}, "capacity_kw"),
        ("home", {"capacity_kw": 300, "hourly.load_profile": "g25"}, "capacity_kw"),
        ("home", {"hourly.load_kwh": 80_000, "revenue.retail_price_eur_per_kwh": 0.2}, "hourly.load_kwh"),
        ("roof-pv", {"capacity_kw": 300}, "capacity_kw"),
        ("firm", {"hourly.load_profile": "single_family"}, "capacity_kw"),
        ("firm", {}, None),
        ("home", {"capacity_kw": 29, "hourly.load_kwh": 12_000, "hourly.heat_pump_kwh": 20_000}, None),
        ("home", {"hourly.load_kwh": 80_000, "hourly.load_profile": "multi_family"}, None),
    ],
)
def test_a_house_with_a_firms_figures_says_so(template, changes, key):
    project = load_project(tomllib.loads(template_text(template)), changes)
    assert [one.key for one in unusual_values(project) if "wattwert new firm" in one.message] == [key] * bool(
        key
    )
    assert looks_like_a_firm(project) == bool(key)
