"""Replace a whole folder in one step: a run that is killed leaves the earlier one whole."""

import ctypes
import os
import shutil
import stat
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

    It gets a list of its files. Whatever is not on the earlier folder's list is the user's own, and is in both folders
    when they change places. A folder without a list is replaced only if it holds no more than Git's own files.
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
            _refuse_unless_ours(folder)
            new.mkdir()
            yield new
            (new / CONTENTS).write_text(
                "".join(f"{name}\n" for name in sorted(_files(new))), encoding="utf-8"
            )
            if folder.exists():
                _keep_own(folder, new)
                if _exchanged(new, folder):
                    return
                folder.rename(old)
            new.rename(folder)
        finally:
            _clear_up(folder, new, old)


def _clear_up(folder: Path, new: Path, old: Path) -> None:
    """Without an exchange it takes two moves, and a run may end between them."""
    if old.exists() and not (folder / CONTENTS).exists():
        with suppress(FileNotFoundError):
            folder.rmdir()  # one that has been made anew since
        old.rename(folder)
    for leftover in (new, old):
        shutil.rmtree(leftover, ignore_errors=True)
        for path in leftover.rglob("*"):  # Windows removes nothing that is read-only, as Git's objects are
            with suppress(OSError):
                if not path.is_symlink():
                    path.chmod(path.stat().st_mode | stat.S_IWUSR)
        shutil.rmtree(leftover, ignore_errors=True)


def _files(folder: Path) -> set[str]:
    """Without following links."""
    found = (path for path in folder.rglob("*") if path.is_symlink() or not path.is_dir())
    return {path.relative_to(folder).as_posix() for path in found if path.name not in LEFT_BY_FILE_MANAGERS}


def _refuse_unless_ours(folder: Path) -> None:
    if not (folder / CONTENTS).exists():
        for name in sorted(name for name in _files(folder) if not name.startswith(".git")):
            message = _(
                "{path} is no atlas, and holds other files, such as {name}. Give a new folder, and add your files to it afterwards.",
                path=folder,
                name=name,
            )
            raise InputError(message, "out")


def _keep_own(folder: Path, new: Path) -> None:
    """Give `new` all that is not on the list of `folder`, with links as links and with empty folders."""
    listed = {CONTENTS}
    with suppress(FileNotFoundError):
        listed.update((folder / CONTENTS).read_text(encoding="utf-8", errors="replace").splitlines())
    our_folders = {name.rpartition("/")[0] for name in listed}

    def ours(parent: str, names: list[str]) -> set[str]:
        start = "".join(f"{part}/" for part in Path(parent).relative_to(folder).parts)
        found = {name for name in names if start + name in listed or name in LEFT_BY_FILE_MANAGERS}
        for name in set(names) - found:
            if (new / start / name).is_file():
                message = _(
                    "{path} is your own file, and the new atlas has one of that name. Rename it.",
                    path=Path(parent, name),
                )
                raise InputError(message, "out")
        return found

    shutil.copytree(folder, new, symlinks=True, ignore=ours, copy_function=_link_or_copy, dirs_exist_ok=True)
    for name in our_folders:
        with suppress(OSError):
            (new / name).rmdir()  # if nothing is left in it


def _link_or_copy(file: str, target: str) -> None:
    """A hard link takes no time or room, and keeps the file's owner."""
    try:
        os.link(file, target)
    except OSError:
        shutil.copy2(file, target)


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
