"""Replace a whole folder in one step: a run that is killed leaves the earlier one whole."""

import ctypes
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from wattwert.errors import InputError
from wattwert.files.atomic import writing
from wattwert.language import _

CONTENTS = "wattwert-files.txt"
LEFT_BY_FILE_MANAGERS = (".DS_Store", "Thumbs.db", "desktop.ini")
AT_FDCWD, EXCHANGE = -100, 2  # the flag has this value on Linux and on macOS


@contextmanager
def replacing_folder(folder: Path) -> Iterator[Path]:
    """Yield an empty folder beside `folder`, which takes its place if the block succeeds.

    It gets a list of its files. A folder that holds any file which is not on its list is never replaced.
    """
    folder = folder.resolve()
    if folder.is_file():
        raise InputError(_("{path} is a file. Give a folder.", path=folder), "out")
    if Path.cwd().is_relative_to(folder) or os.path.ismount(folder):
        message = _(
            "{path} cannot be replaced as a whole, since it is a drive or you are in it. Give a new folder, such as {other}.",
            path=folder,
            other=folder / "atlas",
        )
        raise InputError(message, "out")
    new, old, lock = (folder.with_name(f".{folder.name}.wattwert-{mark}") for mark in ("new", "old", "lock"))
    with writing(folder), _locked(lock, folder):
        try:
            _clear_up(folder, new, old)
            _refuse_other_files(folder)
            new.mkdir()
            yield new
            (new / CONTENTS).write_text(
                "".join(f"{name}\n" for name in sorted(_files(new))), encoding="utf-8"
            )
            _refuse_other_files(folder)
            if folder.exists():
                shutil.copymode(folder, new)
                if _exchanged(new, folder):
                    return
                folder.rename(old)
            new.rename(folder)
        finally:
            _clear_up(folder, new, old)


def _clear_up(folder: Path, new: Path, old: Path) -> None:
    """Without an exchange it takes two moves, and a run may end between them."""
    if old.exists() and not folder.exists():
        old.rename(folder)
    for leftover in (new, old):
        shutil.rmtree(leftover, ignore_errors=True)


def _files(folder: Path) -> set[str]:
    """Without following links."""
    found = (path for path in folder.rglob("*") if path.is_symlink() or not path.is_dir())
    return {path.relative_to(folder).as_posix() for path in found if path.name not in LEFT_BY_FILE_MANAGERS}


def _refuse_other_files(folder: Path) -> None:
    others = _files(folder)
    with suppress(FileNotFoundError):
        others -= {CONTENTS, *(folder / CONTENTS).read_text(encoding="utf-8", errors="replace").splitlines()}
    if others:
        message = _(
            "{path} holds files that would be lost, such as {name}. Move them elsewhere, or give a new folder.",
            path=folder,
            name=min(others),
        )
        raise InputError(message, "out")


def _exchanged(one: Path, other: Path) -> bool:
    """Whether the system could swap the two folders in one step. Windows and some file systems cannot."""
    if sys.platform == "win32":
        return False
    system, first, second = ctypes.CDLL(None), os.fsencode(one), os.fsencode(other)
    if hasattr(system, "renameat2"):
        return not system.renameat2(AT_FDCWD, first, AT_FDCWD, second, EXCHANGE)
    return hasattr(system, "renamex_np") and not system.renamex_np(first, second, EXCHANGE)


@contextmanager
def _locked(lock: Path, folder: Path) -> Iterator[None]:
    """The system frees the lock when its process ends, so what the holder finds beside it is left over."""
    lock.parent.mkdir(parents=True, exist_ok=True)
    with lock.open("ab") as file:
        try:
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            message = _("Another run is writing {path}. Wait for it, or give another folder.", path=folder)
            raise InputError(message, "out") from None
        try:
            yield
        finally:
            file.close()  # Windows removes no open file
            with suppress(OSError):
                lock.unlink()
