"""What one request may ask of the server."""

import json
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import polars as pl
from fastapi import HTTPException, Request

from wattwert.errors import InputError
from wattwert.files.text import decode
from wattwert.language import _
from wattwert.project import Project
from wattwert.project.reading import FILE_KEYS, from_mapping

PROJECT_BYTES = 50_000
UPLOAD_BYTES = 50_000_000
UNPACKED_BYTES = 500_000_000
UPLOAD_ROWS = 500_000
UPLOAD_FILES = 20
RISK_CASES = 10_000
STATEMENT = _(
    "A project may have {project_kb} kB, and its risk {cases:,} draws. It cannot name a file. Registers may come in {files} files, with "
    "{upload_mb} MB ({unpacked_mb} MB unpacked) and {rows:,} rows in all.",
    project_kb=PROJECT_BYTES // 1000,
    cases=RISK_CASES,
    files=UPLOAD_FILES,
    upload_mb=UPLOAD_BYTES // 10**6,
    unpacked_mb=UNPACKED_BYTES // 10**6,
    rows=UPLOAD_ROWS,
)


async def body(request: Request, most_bytes: int) -> bytes:
    received = bytearray()
    async for chunk in request.stream():
        received += chunk
        if len(received) > most_bytes:
            raise HTTPException(
                413, _("The request has more than {most:,} bytes. Use the command line.", most=most_bytes)
            )
    return bytes(received)


async def json_body(request: Request) -> Any:
    try:
        data = json.loads(decode(await body(request, PROJECT_BYTES)))
        json.dumps(data, ensure_ascii=False).encode()  # half a surrogate pair is no text
    except (ValueError, RecursionError):
        raise InputError(_("The body is not JSON. Send an object with the keys of a project file.")) from None
    return data


def project_without_files(data: Any) -> Project:
    if not isinstance(data, dict):
        raise InputError(_("Send the project as a JSON object with the keys of a project file."))
    project = from_mapping(data)
    for key in project.hourly.given(*FILE_KEYS) if project.hourly else ():
        raise InputError(
            _("hourly.{key}: the calculator reads no files. Use the command line.", key=key), f"hourly.{key}"
        )
    return project


def check_uploads(paths: Sequence[Path]) -> None:
    """Refuse what is small on disk but large once read."""
    rows, unpacked_bytes = zip(*map(_rows_and_unpacked_bytes, paths), strict=True)
    check_size(sum(rows), sum(unpacked_bytes))


def _rows_and_unpacked_bytes(path: Path) -> tuple[int, int]:
    try:
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                return 0, sum(member.file_size for member in archive.infolist())
        if (content := path.read_bytes()).startswith(b"PAR1"):
            return pl.scan_parquet(path, glob=False).select(pl.len()).collect().item(), 0
    except (zipfile.BadZipFile, pl.exceptions.PolarsError):
        return 0, 0  # the reader says what is wrong with it
    return content.count(b"\n") - 1, 0


def check_size(rows: int, unpacked_bytes: int = 0, files: int = 1) -> None:
    if rows > UPLOAD_ROWS or unpacked_bytes > UNPACKED_BYTES or files > UPLOAD_FILES:
        raise HTTPException(
            413, _("The register is too large. {limits} Use the command line.", limits=STATEMENT)
        )
