"""What one request may ask of the server."""

import json
import zipfile
from pathlib import Path
from typing import Any

from fastapi import HTTPException, Request

from wattwert.errors import InputError
from wattwert.files.text import decode
from wattwert.language import _
from wattwert.project import Project
from wattwert.project.project_file import FILE_KEYS, from_mapping

PROJECT_BYTES = 50_000
UPLOAD_BYTES = 50_000_000
UNPACKED_BYTES = 500_000_000
UPLOAD_ROWS = 500_000
UPLOAD_FILES = 20
RISK_CASES = 10_000
LOAD_BYTES = 10_000_000  # a year of quarter hours takes about 2 MB
LOAD_UNPACKED_BYTES = 50_000_000
LOAD_TOO_LARGE = _(
    "A load file may have {mb} MB ({unpacked_mb} MB unpacked). Export one year, or run wattwert on your own computer.",
    mb=LOAD_BYTES // 10**6,
    unpacked_mb=LOAD_UNPACKED_BYTES // 10**6,
)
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
            raise too_long(most_bytes)
    return bytes(received)


async def json_body(request: Request) -> Any:
    return as_json(await body(request, PROJECT_BYTES))


def as_json(content: bytes) -> Any:
    try:
        data = json.loads(decode(content))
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
            _(
                "hourly.{key}: the calculator reads no files. Use wattwert's command line on your own computer.",
                key=key,
            ),
            f"hourly.{key}",
        )
    return project


def unpacked_bytes(path: Path) -> int:
    """What a ZIP file says that it holds. Python unpacks no more than that."""
    try:
        with zipfile.ZipFile(path) as archive:
            return sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return 0  # it is no ZIP, or the reader says what is wrong with it


def too_large() -> HTTPException:
    return HTTPException(
        413,
        _(
            "The register is too large. {limits} Use wattwert's command line on your own computer.",
            limits=STATEMENT,
        ),
    )


def too_long(most_bytes: int) -> HTTPException:
    return HTTPException(
        413,
        _(
            "The request has more than {most:,} bytes. Use wattwert's command line on your own computer.",
            most=most_bytes,
        ),
    )


def no_registers() -> HTTPException:
    return HTTPException(
        403, _("This calculator takes no register files. Run wattwert on your own computer.")
    )
