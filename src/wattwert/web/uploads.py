"""Read registers that were sent in a request's body."""

import os
import re
import tempfile
from collections.abc import Sequence
from pathlib import Path

import wattwert
from wattwert.errors import InputError
from wattwert.language import _
from wattwert.registers import Register
from wattwert.web import limits


def register(content: bytes, names: Sequence[str], sizes: Sequence[int]) -> Register:
    """The body holds the files one after the other. A name only labels its file."""
    if len(names) != len(sizes) or sum(sizes) != len(content) or min(sizes) < 0:
        raise InputError(_("The files did not arrive whole. Choose them again."), "files")
    limits.check_size(rows=0, files=len(sizes))
    with tempfile.TemporaryDirectory() as folder:
        paths: list[Path] = []
        start = 0
        for name, size in zip(names, sizes, strict=True):
            path = Path(folder, re.sub(r"[^\w .-]", "_", name).strip(". ")[:50] or "register")
            paths.append(path.with_name(f"{len(paths) + 1} {path.name}") if path.exists() else path)
            paths[-1].write_bytes(content[start : start + size])
            start += size
        limits.check_uploads(paths)
        try:
            found = wattwert.read_plants(paths)
        except InputError as error:
            raise error.renamed(f"{folder}{os.sep}", "") from None
    limits.check_size(found.rows_read)
    return found
