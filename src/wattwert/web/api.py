"""The JSON API. Each route is one call of the Python API."""

import json
import re
import tempfile
from pathlib import Path
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import HTMLResponse, PlainTextResponse

import wattwert
from wattwert.errors import InputError
from wattwert.files.text import decode
from wattwert.language import Language, _, translate
from wattwert.project import Project
from wattwert.project.reading import as_mapping, as_toml, parse
from wattwert.project.templates import template_text
from wattwert.reports import document
from wattwert.reports.page import html
from wattwert.web import limits

router = APIRouter(prefix="/api")
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def _takes(media_type: str, schema: dict[str, str]) -> dict[str, Any]:
    return {"requestBody": {"required": True, "content": {media_type: {"schema": schema}}}}


TAKES_PROJECT = _takes("application/json", {"$ref": "#/components/schemas/Project"})
TAKES_FILE = _takes("application/octet-stream", {"type": "string", "format": "binary"})


async def _project(request: Request) -> Project:
    try:
        data = json.loads(decode(await limits.body(request, limits.PROJECT_BYTES)))
        json.dumps(data, ensure_ascii=False).encode()  # half a surrogate pair is no text
    except (ValueError, RecursionError):
        raise InputError(_("The body is not JSON. Send an object with the keys of a project file.")) from None
    return limits.project_without_files(data)


async def _project_file(request: Request) -> bytes:
    return await limits.body(request, limits.PROJECT_BYTES)


async def _register(request: Request) -> bytes:
    return await limits.body(request, limits.UPLOAD_BYTES)


Sent = Annotated[Project, Depends(_project)]


@router.get("/templates/{name}")
def template(name: str) -> dict[str, Any]:
    """The keys of a template: roof-pv, old-roof, ground-pv, wind, wind-bid, solar-heat, gas, coal or nuclear."""
    return as_mapping(limits.project_without_files(parse(template_text(name))))


@router.post("/appraise", openapi_extra=TAKES_PROJECT)
def appraise(project: Sent) -> dict[str, Any]:
    """The same JSON as wattwert appraise --json."""
    return wattwert.appraise(project).to_dict()


@router.post("/report", openapi_extra=TAKES_PROJECT, response_class=HTMLResponse)
def report(project: Sent, lang: Language = "en", fragment: bool = False) -> str:
    """The HTML report; as a fragment, only its body."""
    return html(document(wattwert.appraise(project), lang), "body.html" if fragment else "report.html")


@router.post("/workbook", openapi_extra=TAKES_PROJECT)
def workbook(project: Sent, lang: Language = "en") -> Response:
    """The Excel workbook with live formulas."""
    with tempfile.TemporaryDirectory() as folder:
        (path,) = wattwert.save(wattwert.appraise(project), Path(folder, "project.xlsx"), lang=lang)
        return Response(path.read_bytes(), media_type=XLSX)


@router.post("/save", openapi_extra=TAKES_PROJECT, response_class=PlainTextResponse)
def save(project: Sent) -> str:
    """The project as a TOML file."""
    return as_toml(as_mapping(project))


@router.post("/open", openapi_extra=TAKES_FILE)
def open_file(content: Annotated[bytes, Depends(_project_file)]) -> dict[str, Any]:
    """A TOML project file as JSON."""
    return as_mapping(limits.project_without_files(parse(decode(content))))


@router.post("/fleet", openapi_extra=TAKES_FILE, response_class=HTMLResponse)
def fleet(
    content: Annotated[bytes, Depends(_register)],
    name: str = "register",
    year: int | None = None,
    lang: Language = "en",
) -> str:
    """The fleet report of an uploaded register. The name only labels it."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, re.sub(r"[^\w .-]", "_", name).strip(". ")[:50] or "register")
        path.write_bytes(content)
        limits.check_upload(path)
        try:
            register = wattwert.read_plants(path)
        except InputError as error:
            raise InputError(
                translate(error.message, lang).replace(str(path), path.name), error.key
            ) from None
    limits.check_size(register.rows_read)
    return html(document(wattwert.appraise_fleet(register, year=year, by=["size_class"]), lang))
