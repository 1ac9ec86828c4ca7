"""Time whole processes, of this checkout or of the released commit."""

import compileall
import os
import subprocess
import sys
import tarfile
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from types import SimpleNamespace

import psutil

RELEASE = "5e312b6bcf57befc4b2a1951cb85b9aa9fe19796"
ROOT = Path(__file__).parents[1]
SOURCE = ROOT / "src"


@dataclass(frozen=True, order=True)
class Run:
    seconds: float
    cpu_seconds: float
    peak_gb: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s on {self.cpu_seconds / self.seconds:.1f} cores, {self.peak_gb:.2f} GB"


def released_source(folder: Path) -> Path:
    """Unpack the release's `src` into a folder. Both versions then run on the same libraries."""
    archive = subprocess.check_output(["git", "archive", RELEASE, "src"], cwd=ROOT)
    with tarfile.open(fileobj=BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return folder / "src"


def run(*arguments: object, source: Path = SOURCE, cache: Path | None = None) -> Run:
    """One Python command as a whole process. Unless it is given a `cache` folder, it starts with an empty one."""
    if cache is None:
        with tempfile.TemporaryDirectory() as empty:
            return run(*arguments, source=source, cache=Path(empty))
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": str(source), "XDG_CACHE_HOME": str(cache)},
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{arguments} failed")
    return Run(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e9)


@contextmanager
def peak_together(processes: Sequence[psutil.Process]) -> Iterator[SimpleNamespace]:
    """As `gb`, the most that these and their children hold at once. The exact peak of `run` is that of one process."""
    peak, over = SimpleNamespace(gb=0.0), threading.Event()

    def watch() -> None:
        while not over.wait(0.1):
            with suppress(psutil.Error):
                every = [one for top in processes for one in (top, *top.children(recursive=True))]
                peak.gb = max(peak.gb, sum(one.memory_info().rss for one in every) / 1e9)

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield peak
    finally:
        over.set()


def in_turns(
    repeats: int, *commands: tuple[Path, tuple[object, ...]], cache: Path | None = None
) -> list[Run]:
    """The best run of each command, given with its source. They take turns, so that a busy moment hits all."""
    for source in {source for source, _arguments in commands}:
        compileall.compile_dir(source, quiet=1)  # as in an installation
    rounds = [
        [run(*arguments, source=source, cache=cache) for source, arguments in commands]
        for _ in range(repeats)
    ]
    return [min(runs) for runs in zip(*rounds, strict=True)]
