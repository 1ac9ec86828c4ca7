"""Read registers that were sent in a request's body."""

import os
import re
import tempfile
from collections.abc import Sequence
from pathlib import Path

import wattwert
from wattwert.errors import InputError
from wattwert.files.row_limit import TooManyRowsError
from wattwert.fleet import FleetResult
from wattwert.language import _
from wattwert.registers.combining import read_up_to
from wattwert.registers.register import Register, no_plant_left
from wattwert.web import limits


def register(content: bytes, names: Sequence[str], sizes: Sequence[int]) -> Register:
    """The body holds the files one after the other. A name only labels its file. Files without a plant are refused."""
    if len(names) != len(sizes) or sum(sizes) != len(content) or min(sizes) < 0:
        raise InputError(_("The files did not arrive whole. Choose them again."), "files")
    if len(sizes) > limits.UPLOAD_FILES:
        raise limits.too_large()
    with tempfile.TemporaryDirectory() as folder:
        paths: list[Path] = []
        start = 0
        for name, size in zip(names, sizes, strict=True):
            path = Path(folder, re.sub(r"[^\w .-]", "_", name).strip(". ")[:50] or "register")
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
