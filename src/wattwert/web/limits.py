"""What one request may ask of the server."""

import zipfile
from pathlib import Path
from typing import Any

import polars as pl
from fastapi import HTTPException, Request

from wattwert.errors import InputError
from wattwert.language import _
from wattwert.project import Project
from wattwert.project.reading import FILE_KEYS, from_mapping

PROJECT_BYTES = 50_000
UPLOAD_BYTES = 50_000_000
UNPACKED_BYTES = 500_000_000
UPLOAD_ROWS = 500_000
STATEMENT = _(
    "A project may have {project_kb} kB and is appraised once. It cannot name a file. A register may "
    "have {upload_mb} MB ({unpacked_mb} MB unpacked) and {rows:,} rows.",
    project_kb=PROJECT_BYTES // 1000,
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


def project_without_files(data: Any) -> Project:
    if not isinstance(data, dict):
        raise InputError(_("Send the project as a JSON object with the keys of a project file."))
    project = from_mapping(data)
    for key in project.hourly.given(*FILE_KEYS) if project.hourly else ():
        raise InputError(
            _("hourly.{key}: the calculator reads no files. Use the command line.", key=key), f"hourly.{key}"
        )
    return project


def check_upload(path: Path) -> None:
    """Refuse what is small on disk but large once read."""
    rows = unpacked = 0
    try:
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                unpacked = sum(member.file_size for member in archive.infolist())
        elif (content := path.read_bytes()).startswith(b"PAR1"):
            rows = pl.scan_parquet(path, glob=False).select(pl.len()).collect().item()
        else:
            rows = content.count(b"\n") - 1
    except (zipfile.BadZipFile, pl.exceptions.PolarsError):
        return  # the reader says what is wrong with it
    check_size(rows, unpacked)


def check_size(rows: int, unpacked_bytes: int = 0) -> None:
    if rows > UPLOAD_ROWS or unpacked_bytes > UNPACKED_BYTES:
        raise HTTPException(
            413, _("The register is too large. {limits} Use the command line.", limits=STATEMENT)
        )
