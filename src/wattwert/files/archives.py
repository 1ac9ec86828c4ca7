"""The files of a folder, and the members of a ZIP file within stated limits."""

import lzma
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from wattwert.errors import InputError
from wattwert.language import _

MOST_COMPRESSION = 500  # the real export packs about 25 to 1
MOST_MEMBER_BYTES = 8 * 2**30  # real members have under 0.4 GB
KNOWN_PACKING = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)
DEFLATE64 = 9
# What reading a damaged member raises. bzip2 has no error of its own, and a password gives a RuntimeError.
UNPACKING_ERRORS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError)


def members_of(path: Path) -> list[str] | None:
    """The files in it, by name. None for a workbook, which is a ZIP too."""
    try:
        with zipfile.ZipFile(path) as archive:
            infos = sorted(archive.infolist(), key=lambda info: info.filename)
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise InputError(_("{path} is a truncated or damaged ZIP. Download it again.", path=path)) from error
    for info in infos:
        _check(path, info)
    names = [info.filename for info in infos if not (info.is_dir() or is_litter(info.filename))]
    return None if {"[Content_Types].xml", "mimetype"} & set(names) else names


def is_litter(name: str) -> bool:
    """Whether a file is a lock or a hidden helper of Office or the operating system."""
    return name.startswith("__MACOSX") or Path(name).name.startswith((".", "~$", "Thumbs.db", "desktop.ini"))


def files_of(folder: Path) -> list[Path]:
    """A folder's files by name, as `members_of` gives those of a ZIP."""
    return [file for file in sorted(folder.iterdir()) if file.is_file() and not is_litter(file.name)]


def _check(path: Path, info: zipfile.ZipInfo) -> None:
    if info.compress_type not in KNOWN_PACKING:
        message = _(
            "{path} is packed with {method}, which Python cannot unpack. Unpack it, and give the folder or the file.",
            path=path,
            method="Deflate64" if info.compress_type == DEFLATE64 else f"#{info.compress_type}",
        )
        raise InputError(message)
    if info.file_size > min(MOST_MEMBER_BYTES, MOST_COMPRESSION * info.compress_size + 2**20):
        raise InputError(
            _(
                "{path}: {member} unpacks to {size:,} bytes. "
                "The limits are {most_bytes:,} bytes and {factor} times its packed size.",
                path=path,
                member=info.filename,
                size=info.file_size,
                most_bytes=MOST_MEMBER_BYTES,
                factor=MOST_COMPRESSION,
            )
        )


def open_member(path: Path, member: str) -> IO[bytes]:
    with zipfile.ZipFile(path) as archive:  # each thread needs its own; the member keeps it open
        return archive.open(member)


@contextmanager
def failing_by_name(name: str) -> Iterator[None]:
    try:
        yield
    except (InputError, UnicodeError, *UNPACKING_ERRORS) as error:
        cause = error.message if isinstance(error, InputError) else str(error)
        raise InputError(
            _("{name} cannot be read: {cause}. Download it again.", name=name, cause=cause)
        ) from error


def left_unread(name: str, files: list[str]) -> str:
    return _(
        "{path}: these were not read: {files}. Name a file on its own to have it read.",
        path=name,
        files=", ".join(files[:20]),
    )


@contextmanager
def unpacked(name: str, opened: Callable[[], IO[bytes]]) -> Iterator[Path]:
    """A member as a temporary file. Errors call it `name`."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, Path(name).name)
        with failing_by_name(name), opened() as stream, path.open("wb") as file:
            shutil.copyfileobj(stream, file)
        try:
            yield path
        except InputError as error:
            raise error.renamed(path, name) from None
