"""Write under a temporary name, then move: a failed run leaves earlier output whole."""

import glob
import os
import shutil
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from wattwert.errors import InputError, cause_of
from wattwert.language import _


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path beside `path`, and move it there if the block succeeds."""
    with replacing_all([path]) as (temporary,):
        yield temporary


@contextmanager
def replacing_all(paths: Sequence[Path]) -> Iterator[list[Path]]:
    """Yield a temporary path beside each of `paths`. If the block succeeds, all move there, or none does."""
    for path in paths:
        if path.is_dir():
            raise InputError(_("{path} is a folder. Give a file name.", path=path))
        with writing(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            _remove_leftovers(path)
    try:
        with writing(paths[0].parent if len(paths) > 1 else Path(*paths)):
            yield [_beside(path, "tmp") for path in paths]
            _move_in(paths)
    finally:
        for path in paths:
            _discard(_beside(path, "tmp"))


def _move_in(paths: Sequence[Path]) -> None:
    """Windows replaces no file that is open in Excel. So each earlier file is kept as a copy until all have moved.

    The last to move needs no copy, which is why the largest goes last.
    """
    ordered = sorted(paths, key=lambda path: path.stat().st_size if path.exists() else 0)
    with ExitStack() as copies, ExitStack() as undo:
        for path in ordered:
            with writing(path):
                copy = _beside(path, "old.tmp") if path.exists() and path != ordered[-1] else None
                if copy:
                    copies.callback(_discard, copy)
                    shutil.copy2(path, copy)
                _beside(path, "tmp").replace(path)
            undo.callback(_put_back, path, copy)
        undo.pop_all()


def _put_back(path: Path, copy: Path | None) -> None:
    try:
        if copy:
            copy.replace(path)
        else:
            path.unlink()
    except OSError as error:
        message = _(
            "The run failed, and {path} could not be put back as it was: {cause}. Close the files beside it, and run again.",
            path=path,
            cause=cause_of(error),
        )
        raise InputError(message) from error


def _discard(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _beside(path: Path, mark: str) -> Path:
    return path.with_name(f".{path.stem}.{os.getpid()}.{mark}{path.suffix}")


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn what the system refuses into an error that names the path."""
    try:
        yield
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
