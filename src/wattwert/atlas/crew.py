"""Worker processes that never outlive the run."""

import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import Any

from wattwert.errors import InputError
from wattwert.language import _

Jobs = Iterable[Callable[[], Any]]
# A place's tables are small, and more threads would only spin.
ONE_THREAD = dict.fromkeys(("POLARS_MAX_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")


@contextmanager
def crew(workers: int) -> Iterator[Callable[[Jobs], Iterator[Any]]]:
    """Yield a function that runs jobs and gives their results in any order. One worker is this process itself.

    Each worker holds a line to this process and ends when it closes, whether by an error, Ctrl+C or a kill.
    They are spawned, since Polars hangs after a fork.
    """
    if workers == 1:
        yield lambda jobs: (job() for job in jobs)
        return

    def run(jobs: Jobs) -> Iterator[Any]:
        """It takes few jobs ahead, since each holds a part of the model's result."""
        running: set[Future[Any]] = set()
        for job in jobs:
            with _environment(ONE_THREAD):
                running.add(pool.submit(job))
            yield from _results(running, left=3 * workers)
        yield from _results(running, left=0)

    context = multiprocessing.get_context("spawn")
    theirs, ours = context.Pipe(duplex=False)
    try:
        with theirs, ProcessPoolExecutor(workers, context, _start, (theirs,)) as pool, ours:
            yield run
    except BrokenProcessPool:
        message = _("A worker was ended, perhaps for lack of memory. Try again with --workers 1.")
        raise InputError(message, "workers") from None


def _results(running: set[Future[Any]], left: int) -> Iterator[Any]:
    """Take from the set until so many are left. Polars' signal handler lets no Ctrl+C end a wait, so each is short."""
    while len(running) > left:
        for done in wait(running, 0.2, FIRST_COMPLETED).done:
            running.remove(done)
            yield done.result()


@contextmanager
def _environment(values: dict[str, str]) -> Iterator[None]:
    """For a process that starts meanwhile."""
    added = values.keys() - os.environ.keys()
    os.environ.update({name: values[name] for name in added})
    try:
        yield
    finally:
        for name in added:
            del os.environ[name]


def _start(line: Connection) -> None:
    def end_with_the_line() -> None:
        with suppress(EOFError, OSError):
            line.recv()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(100_000)
    threading.Thread(target=end_with_the_line, daemon=True).start()
