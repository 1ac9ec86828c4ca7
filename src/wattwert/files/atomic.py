"""Write under a temporary name, then move: a failed run leaves earlier output whole."""

import glob
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from wattwert.errors import InputError, cause_of
from wattwert.language import _


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path beside `path`, and move it there if the block succeeds."""
    if path.is_dir():
        raise InputError(_("{path} is a folder. Give a file name.", path=path))
    temporary = path.with_name(f".{path.stem}.{os.getpid()}.tmp{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        _remove_leftovers(path)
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
                cause=cause_of(error),
            )
        ) from error


def _remove_leftovers(path: Path) -> None:
    """The temporary files of runs that were killed while they wrote this path."""
    for leftover in path.parent.glob(f".{glob.escape(path.stem)}.*.tmp{glob.escape(path.suffix)}"):
        process = leftover.name.removeprefix(f".{path.stem}.").partition(".")[0]
        with suppress(OSError):
            if process.isdecimal() and _has_ended(int(process), leftover):
                leftover.unlink()


def _has_ended(process: int, file: Path) -> bool:
    """Only POSIX can ask for a process without harming it. Elsewhere, a file that has rested an hour is given up."""
    if os.name != "posix":
        return time.time() - file.stat().st_mtime > 3600
    try:
        os.kill(process, 0)
    except (ProcessLookupError, OverflowError):
        return True
    return False
