"""Keep what is slow to make and seldom changes in the user's cache folder. The cache never changes a result.

An entry is a file named by a key, which covers the code, the bundled tables and the libraries. It opens with a checksum
of that key and its content, so a damaged or misplaced file is made anew. Whatever fails on the disk is passed over.

Only what follows from bundled data alone belongs here, never anything that derives from a user's inputs. Two kinds of
entry still tell of their user, and the calculator writes neither: the command `place` keeps each place that it was asked
for, and `scenarios` keeps the sums of finished variants, so that an interrupted run can go on.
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
    parts = found(name, *key, libraries=libraries)
    return keep(name, make(), *key, libraries=libraries) if parts is None else parts


def found(name: str, *key: str | float, libraries: Sequence[str] = ()) -> dict[str, Any] | None:
    """The first half of `kept`: an entry's parts, if it is there and whole."""
    path = _entry(name, key, libraries)
    return _read(path) if path else None


def keep(
    name: str, parts: Mapping[str, Part], *key: str | float, libraries: Sequence[str] = ()
) -> dict[str, Part]:
    """The second half: store the parts if that can be done, and give them as `found` will."""
    path, packed = _entry(name, key, libraries), _packed(parts)
    if path and _is_as_loaded():
        _write(path, packed)
    return _unpacked(packed)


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
    for one in sorted(os.scandir(place), key=lambda one: one.name):
        if one.name.endswith(SOURCES) and not one.name.startswith("."):
            yield one
        elif one.name != "__pycache__" and one.is_dir():
            yield from _sources(one.path)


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
    return sorted(one.name.lower() for one in os.scandir(site) if one.name.endswith("-info"))


def _entry(name: str, key: Sequence[str | float], libraries: Sequence[str]) -> Path | None:
    if (place := folder()) is None:
        return None
    states = [_loaded_state(), *map(_library_state, (*LIBRARIES, *libraries))]
    if None in states:
        return None
    digest = hashlib.sha256(json.dumps([name, key, states, sys.version, sys.platform]).encode())
    return place / f"{name}-{digest.hexdigest()[:32]}.wattwert"


def _checksum(path: Path, content: io.BufferedReader | io.BytesIO) -> bytes:
    return hashlib.file_digest(content, lambda: hashlib.sha256(path.name.encode())).digest()


def _read(path: Path) -> dict[str, Any] | None:
    with suppress(OSError):
        if not path.is_file():
            return None
        if time.time() - path.stat().st_mtime > DAY_SECONDS:
            with suppress(OSError):
                os.utime(path)  # marks it as in use
        with path.open("rb") as file:
            if file.read(CHECKSUM_BYTES) == _checksum(path, file):
                file.seek(CHECKSUM_BYTES)
                return _unpacked(file)
    return None


def _write(path: Path, packed: io.BytesIO) -> None:
    """Each writer has a temporary file of its own. Windows refuses the move while another reads the same entry."""
    temporary, content = path.with_name(f"{path.name}.{os.urandom(8).hex()}.tmp"), packed.getbuffer()
    try:
        with suppress(OSError):
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            _make_room(path.parent, CHECKSUM_BYTES + len(content))
            with temporary.open("xb") as file:
                file.write(_checksum(path, packed))
                file.write(content)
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


def _packed(parts: Mapping[str, Any]) -> io.BytesIO:
    """Each part after a line of JSON with its name, format and length. None of the formats can carry code."""
    packed = io.BytesIO()
    for name, part in parts.items():
        content = io.BytesIO()
        if hasattr(part, "write_ipc"):
            kind = "arrow"
            part.write_ipc(content, compression="lz4", record_batch_size=max(len(part), 1))
        elif hasattr(part, "dtype"):
            import numpy as np

            kind = "npy"
            np.save(content, part, allow_pickle=False)
        else:
            kind = "json"
            content.write(json.dumps(part).encode())
        packed.write(json.dumps([name, kind, len(content.getbuffer())]).encode() + b"\n")
        packed.write(content.getbuffer())
    packed.seek(0)
    return packed


def _unpacked(packed: io.BufferedReader | io.BytesIO) -> dict[str, Any]:
    parts: dict[str, Any] = {}
    for name, kind, length in map(json.loads, packed):
        content = packed.read(length)
        if kind == "arrow":
            import polars as pl

            parts[name] = pl.read_ipc(io.BytesIO(content)).rechunk()
        elif kind == "npy":
            import numpy as np

            parts[name] = np.load(io.BytesIO(content), allow_pickle=False)
        else:
            parts[name] = json.loads(content)
    return parts
