"""Write under a temporary name, then move: a failed run leaves earlier output whole."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from wattwert.errors import InputError
from wattwert.language import _


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path beside `path`, and move it there if the block succeeds."""
    if path.is_dir():
        raise InputError(_("{path} is a folder. Give a file name.", path=path))
    temporary = path.with_name(f".{path.stem}.{os.getpid()}.tmp{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield temporary
            temporary.replace(path)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            _(
                "Cannot write {path}: {cause}. "
                "Close the file if it is open elsewhere, or choose another place.",
                path=path,
                cause=error.strerror or error,
            )
        ) from error
