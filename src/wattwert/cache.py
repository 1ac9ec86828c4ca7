"""Keep what is slow to make and seldom changes in the user's cache folder. The cache never changes a result.

An entry is a file named by a key, which covers the code, the bundled tables and the libraries. It opens with a checksum
of that key and its content, so a damaged or misplaced file is made anew. Whatever fails on the disk is passed over.
Only what follows from bundled data alone belongs here, never anything that derives from a user's inputs.
"""

import hashlib
import io
import json
import os
import re
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeVar

import wattwert

VARIABLE = "WATTWERT_CACHE"
OFF = ("off", "0", "no", "false", "none")
MOST_BYTES = 200_000_000
DAY_SECONDS = 86_400
UNUSED_DAYS = 60
OUR_FILE = re.compile(r"\w+-[0-9a-f]{32}\.wattwert(\.[0-9a-f]{16}\.tmp)?")
PACKAGE = Path(__file__).parent
SOURCES = (".py", ".csv", ".json", ".po")
LIBRARIES = ("numpy", "polars", "pydantic")  # any entry may depend on these
CHECKSUM_BYTES = 32

Part = TypeVar("Part")


def kept(
    name: str, make: Callable[[], Mapping[str, Part]], *key: str | float, libraries: Sequence[str] = ()
) -> dict[str, Part]:
    """What `make` returns: from the cache if it is there, and else made and put there.

    Its parts are NumPy arrays, Polars frames or what JSON holds. They are always unpacked from bytes, so that a
    caller gets the same with a cold cache, a warm one and none.

    Args:
        name: One word for the kind of entry.
        make: Works the parts out from bundled data.
        key: All that `make` depends on, apart from the package and the libraries.
        libraries: The optional ones that it imports. Where one is missing, `make` runs and can say so.
    """
    path = _entry(name, key, libraries)
    content = _read(path) if path else None
    if content is None:
        content = _packed(make())
        if path and _is_as_loaded():
            _write(path, content)
    return _unpacked(content)


def folder() -> Path | None:
    """Where the cache is, or None if it is turned off or the user has no home."""
    asked = os.environ.get(VARIABLE, "").strip()
    if asked.lower() in OFF:
        return None
    with suppress(OSError, RuntimeError, KeyError, ValueError):
        if asked:
            return Path(asked).expanduser().absolute()
        from platformdirs import user_cache_path

        if (usual := user_cache_path("wattwert", appauthor=False)).is_absolute():
            return usual
    return None


def code_state() -> str:
    """A digest of the version that is loaded, and of the code and tables on disk, whatever their line ends."""
    digest = hashlib.sha256(wattwert.__version__.encode())
    for source in _sources(PACKAGE):
        with open(source, "rb", buffering=0) as file:  # noqa: PTH123
            content = file.read()
        digest.update(os.fsencode(source.name))
        digest.update(content.replace(b"\r\n", b"\n") if b"\r" in content else content)
    return digest.hexdigest()


def _sources(place: Path | str) -> Iterator[os.DirEntry[str]]:
    for found in sorted(os.scandir(place), key=lambda found: found.name):
        if found.name.endswith(SOURCES) and not found.name.startswith("."):
            yield found
        elif found.name != "__pycache__" and found.is_dir():
            yield from _sources(found.path)


def _is_as_loaded() -> bool:
    """After an edit or an upgrade, a running process no longer is what the files say. It must leave the cache alone."""
    try:
        return not any(_has_changed(source.stat()) for source in _sources(PACKAGE))
    except OSError:
        return False


def _has_changed(file: os.stat_result) -> bool:
    return any(wattwert._LOADED_AT < moment <= time.time() for moment in (file.st_mtime, file.st_ctime))


@cache
def _loaded_state() -> str | None:
    with suppress(OSError):
        state = code_state()
        return state if _is_as_loaded() else None
    return None


def _library_state(name: str) -> tuple[str, ...] | None:
    """Its installed releases, read off their folders' names, since importing it is what an entry saves."""
    with suppress(ImportError, OSError, ValueError):
        spec = find_spec(name)
        if spec and spec.origin and not _has_changed(file := Path(spec.origin).stat()):
            releases = (one for one in _releases(Path(spec.origin).parents[1]) if one.startswith(name))
            return (*releases, f"{file.st_size} {file.st_mtime_ns}")
    return None


@cache
def _releases(site: Path) -> list[str]:
    return sorted(found.name.lower() for found in os.scandir(site) if found.name.endswith("-info"))


def _entry(name: str, key: Sequence[str | float], libraries: Sequence[str]) -> Path | None:
    if (place := folder()) is None:
        return None
    states = [_loaded_state(), *map(_library_state, (*LIBRARIES, *libraries))]
    if None in states:
        return None
    digest = hashlib.sha256(json.dumps([name, key, states, sys.version, sys.platform]).encode())
    return place / f"{name}-{digest.hexdigest()[:32]}.wattwert"


def _checksum(path: Path, content: bytes) -> bytes:
    digest = hashlib.sha256(path.name.encode())
    digest.update(content)
    return digest.digest()


def _read(path: Path) -> bytes | None:
    try:
        if not path.is_file() or (status := path.stat()).st_size > MOST_BYTES:
            return None
        with path.open("rb", buffering=0) as file:
            checksum, content = file.read(CHECKSUM_BYTES), file.read()
    except OSError:
        return None
    if time.time() - status.st_mtime > DAY_SECONDS:
        with suppress(OSError):
            os.utime(path)  # marks it as in use
    return content if checksum == _checksum(path, content) else None


def _write(path: Path, content: bytes) -> None:
    """Each writer has a temporary file of its own. Windows refuses the move while another reads the same entry."""
    temporary = path.with_name(f"{path.name}.{os.urandom(8).hex()}.tmp")
    try:
        with suppress(OSError):
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            _make_room(path.parent, len(content))
            with temporary.open("xb") as file:
                file.writelines((_checksum(path, content), content))
            temporary.replace(path)
    finally:
        with suppress(OSError):
            temporary.unlink()


def _make_room(place: Path, needed_bytes: int) -> None:
    """Remove our files that have long been unused, and the least recently used beyond the limit."""
    ours = []
    for path in place.iterdir():
        with suppress(OSError):
            if OUR_FILE.fullmatch(path.name):
                status = path.lstat()
                ours.append((time.time() - status.st_mtime, status.st_size, path))
    for idle_seconds, size, path in sorted(ours):
        needed_bytes += size
        days = 1 if path.suffix == ".tmp" else UNUSED_DAYS
        if needed_bytes > MOST_BYTES or idle_seconds > days * DAY_SECONDS:
            with suppress(OSError):
                path.unlink()


def _packed(parts: Mapping[str, Any]) -> bytes:
    """A line of JSON with each part's name, format and length, and then the parts. No format can carry code."""
    index, body = [], io.BytesIO()
    for name, part in parts.items():
        buffer = io.BytesIO()
        if hasattr(part, "write_ipc"):
            kind = "arrow"
            part.rechunk().write_ipc(buffer, compression="lz4")
        elif hasattr(part, "dtype"):
            import numpy as np

            kind = "npy"
            np.save(buffer, part, allow_pickle=False)
        else:
            kind = "json"
            buffer.write(json.dumps(part).encode())
        index.append((name, kind, body.write(buffer.getbuffer())))
    return b"\n".join((json.dumps(index).encode(), body.getbuffer()))


def _unpacked(content: bytes) -> dict[str, Any]:
    stream, parts = io.BytesIO(content), dict[str, Any]()
    for name, kind, length in json.loads(stream.readline()):
        part = io.BytesIO(stream.read(length))
        if kind == "arrow":
            import polars as pl

            parts[name] = pl.read_ipc(part).rechunk()
        elif kind == "npy":
            import numpy as np

            parts[name] = np.load(part, allow_pickle=False)
        else:
            parts[name] = json.load(part)
    return parts
