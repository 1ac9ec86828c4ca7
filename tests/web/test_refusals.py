"""Uploads that are empty or too large, the shape of errors, and the types of static files."""

import io
import mimetypes
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import polars as pl
import pytest
from fastapi.testclient import TestClient

import wattwert.web
from wattwert.registers import sources
from wattwert.web import limits
from wattwert.web.app import MEDIA_TYPES, app

HEADER = "id,technology,capacity_kw,commissioned,postcode\n"
MOST = 100


@pytest.fixture
def client():
    return TestClient(app, base_url="http://localhost")


def upload(client, route, *files):
    names = {"names": [f"file {at}" for at in range(len(files))], "sizes": list(map(len, files))}
    return client.post(route, params=names, content=b"".join(files))


@pytest.mark.parametrize("route", ["/api/fleet", "/page/place"])
@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("a,pv,50,Frühjahr 2015,48143", "Frühjahr 2015"),
        ("a,biomass,50,2015-03-01,48143", "other technology"),
    ],
)
def test_an_upload_without_a_plant_is_refused_with_the_reasons(client, route, row, reason):
    answer = upload(client, route, (HEADER + row).encode())
    assert answer.status_code == 422
    assert reason in answer.json()["message"]


@pytest.mark.parametrize("route", ["/api/fleet", "/page/place"])
def test_so_is_one_whose_plants_cannot_be_appraised(client, route):
    answer = upload(client, route, f"{HEADER}a,pv,50,2040-03-01,48143".encode())
    assert answer.status_code == 422
    assert "date outside the law" in answer.json()["message"]


def text(rows):
    return HEADER + "".join(f"p{at},pv,5,2015-03-01,48143\n" for at in range(rows))


def written(rows, method):
    getattr(pl.read_csv(text(rows).encode()), method)(file := io.BytesIO())
    return file.getvalue()


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def export(rows):
    unit = "<EinheitSolar><Bruttoleistung>5</Bruttoleistung></EinheitSolar>"
    return f"<EinheitenSolar>{unit * rows}</EinheitenSolar>".encode("utf-16")


def database(rows):
    with closing(sqlite3.connect(":memory:")) as stored:
        stored.execute("CREATE TABLE solar_extended (Bruttoleistung)")
        stored.executemany("INSERT INTO solar_extended VALUES (?)", [(5,)] * rows)
        stored.commit()
        return stored.serialize()


CONTAINERS = {
    "csv": lambda rows: text(rows).encode(),
    "bare returns": lambda rows: text(rows).replace("\n", "\r").encode("utf-16"),
    "zip": lambda rows: zipped({"a.csv": text(rows)}),
    "zip with bare returns": lambda rows: zipped({"a.csv": text(rows).replace("\n", "\r")}),
    "parquet": lambda rows: written(rows, "write_parquet"),
    "parquet in a zip": lambda rows: zipped({"a.csv": written(rows, "write_parquet")}),
    "workbook": lambda rows: written(rows, "write_excel"),
    "xml": export,
    "export": lambda rows: zipped({"EinheitenSolar_1.xml": export(rows)}),
    "database": database,
}


@pytest.mark.parametrize("route", ["/api/fleet", "/page/place"])
@pytest.mark.parametrize("container", CONTAINERS)
def test_too_many_rows_are_never_parsed(client, monkeypatch, route, container):
    monkeypatch.setattr(limits, "UPLOAD_ROWS", MOST)
    monkeypatch.delattr(sources, "parse")
    assert upload(client, route, CONTAINERS[container](MOST + 1)).status_code == 413


def test_reading_stops_at_the_limit(client, monkeypatch):
    """What lies beyond it would be refused in other words."""
    monkeypatch.setattr(limits, "UPLOAD_ROWS", MOST)
    monkeypatch.delattr("fastexcel.read_excel")
    unclosed = text(2 * MOST) + 'a,"pv,5,2015-03-01,48143\n' + text(2)
    for content in (zipped({"a.csv": unclosed}), written(2 * MOST, "write_excel")):
        assert upload(client, "/api/fleet", content).status_code == 413


def test_the_limit_holds_for_all_files_together(client, monkeypatch):
    monkeypatch.setattr(limits, "UPLOAD_ROWS", MOST)
    assert upload(client, "/page/place", text(50).encode(), written(51, "write_excel")).status_code == 413
    assert upload(client, "/api/fleet", zipped({"a.csv": text(50), "b.csv": text(51)})).status_code == 413
    assert upload(client, "/page/place", text(50).encode(), written(50, "write_excel")).status_code == 200


@pytest.mark.parametrize(
    ("request_line", "status", "key", "words"),
    [
        ("POST /api/fleet?year=soon", 422, "year", "'soon' cannot be read. Write a whole number."),
        ("POST /api/fleet?lang=fr", 422, "lang", "Choose from: en, de."),
        ("POST /page/place?is_workbook=2", 422, "is_workbook", "true or false"),
        ("POST /page/place?sizes=1&sizes=x", 422, "sizes", "whole number"),
        ("GET /api/nothing", 404, None, "GET /api/nothing"),
        ("GET /static/nothing.js", 404, None, "nothing.js"),
        ("GET /api/appraise", 405, None, "GET /api/appraise"),
    ],
)
def test_every_error_has_one_shape(client, request_line, status, key, words):
    answer = client.request(*request_line.split())
    assert (answer.status_code, list(answer.json()), answer.json()["key"]) == (
        status,
        ["key", "message"],
        key,
    )
    assert words in answer.json()["message"]


def test_another_host_name_is_refused_in_that_shape(client):
    answer = client.get("/docs", headers={"host": "calculator.test"})
    assert (answer.status_code, list(answer.json())) == (400, ["key", "message"])


def test_the_description_promises_no_other_shape(client):
    assert "ValidationError" not in client.get("/openapi.json").text


def test_static_files_have_our_types_whatever_the_system_says(client, monkeypatch):
    mimetypes.init()
    for path in Path(wattwert.web.__file__).with_name("static").iterdir():
        monkeypatch.setitem(mimetypes.types_map, path.suffix, "text/plain")
        assert client.get(f"/static/{path.name}").headers["content-type"] == MEDIA_TYPES[path.suffix]
    assert client.get("/static/common.js").headers["content-type"].startswith("text/javascript")
