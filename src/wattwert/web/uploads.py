"""Read registers and load files that were sent in a request's body."""

import os
import re
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from pathlib import Path

import wattwert
from wattwert.errors import InputError
from wattwert.files.row_limit import TooManyRowsError
from wattwert.fleet import FleetResult
from wattwert.language import _
from wattwert.project import Appraisal, Project, load_project
from wattwert.project.building.series_files import read_series
from wattwert.registers.combining import read_up_to
from wattwert.registers.register import Register, no_plant_left
from wattwert.web import limits

TAKES_REGISTERS = ContextVar("takes_registers", default=True)
LOAD_KEY, LOAD_PATH = "hourly.load_file", "hourly.load_file.path"
DEVICES = r"(?i)(con|prn|aux|nul|com\d|lpt\d) *(\..*)?"  # on Windows, these are no files in any folder


def _plain(name: str) -> str:
    """A name that cannot leave its folder. It keeps its end, which tells the format."""
    plain = re.sub(r"[^\w .-]", "_", name)[-50:].strip(". ")
    return f"_{plain}" if re.fullmatch(DEVICES, plain) else plain


@contextmanager
def with_load_file(project: Project, content: bytes, name: str) -> Iterator[Project]:
    """The project with this file as its load. The file lasts as long as the block, and its name only labels it."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, _plain(name) or "load")
        path.write_bytes(content)
        if limits.unpacked_bytes(path) > limits.LOAD_UNPACKED_BYTES:
            raise InputError(limits.LOAD_TOO_LARGE, LOAD_KEY)
        try:
            yield load_project(
                project, {LOAD_PATH: str(path), "hourly.load_kwh": None, "hourly.load_profile": None}
            )
        except InputError as error:
            raise error.renamed(f"{folder}{os.sep}", "") from None
        finally:
            read_series.cache_clear()


def by_name(project: Project) -> Project:
    """As the visitor would write it, with the load file beside the project file."""
    file = project.hourly and project.hourly.load_file
    return load_project(project, {LOAD_PATH: Path(file.path).name}) if file else project


def appraised(project: Project) -> Appraisal:
    """The result names a load file, but not the server's folder."""
    result = wattwert.appraise(project)
    assumptions = [
        replace(one, value=Path(str(one.value)).name) if one.key == LOAD_PATH else one
        for one in result.assumptions
    ]
    return replace(result, project=by_name(project), assumptions=tuple(assumptions))


def register(content: bytes, names: Sequence[str], sizes: Sequence[int]) -> Register:
    """The body holds the files one after the other. A name only labels its file. Files without a plant are refused."""
    if not TAKES_REGISTERS.get():
        raise limits.no_registers()
    if len(names) != len(sizes) or sum(sizes) != len(content) or min(sizes) < 0:
        raise InputError(_("The files did not arrive whole. Choose them again."), "files")
    if len(sizes) > limits.UPLOAD_FILES:
        raise limits.too_large()
    with tempfile.TemporaryDirectory() as folder:
        paths: list[Path] = []
        start = 0
        for name, size in zip(names, sizes, strict=True):
            path = Path(folder, _plain(name) or "register")
            paths.append(path.with_name(f"{len(paths) + 1} {path.name}") if path.exists() else path)
            paths[-1].write_bytes(content[start : start + size])
            start += size
        if sum(map(limits.unpacked_bytes, paths)) > limits.UNPACKED_BYTES:
            raise limits.too_large()
        try:
            found = read_up_to(paths, limits.UPLOAD_ROWS)
        except TooManyRowsError:
            raise limits.too_large() from None
        except InputError as error:
            raise error.renamed(f"{folder}{os.sep}", "") from None
    if found.plants.is_empty():
        raise no_plant_left(found.skipped, found.warnings)
    return found


def fleet(sent: Register, year: int | None = None) -> FleetResult:
    """The appraisal skips rows too, and may leave no plant."""
    result = wattwert.appraise_fleet(sent, year=year, by=["size_class"])
    if result.plants.is_empty():
        raise no_plant_left(result.skipped, sent.warnings)
    return result
