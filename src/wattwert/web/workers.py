"""Processes that take one job at a time, and are killed and replaced when it takes too long or too much memory.

A thread cannot be stopped, and the standard library's pools can stop neither a single process nor a waiting job.
The processes are spawned, since Polars hangs after a fork.
"""

import multiprocessing
import os
import random
import shutil
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import psutil

Work = Callable[[Any], Any]
Rank = Literal["urgent", "usual", "long"]
WATCH_SECONDS = 0.05
START_SECONDS = 600
NEARLY_FULL = 0.75  # of the memory; what earlier jobs have left must not be the end of the next


@dataclass(frozen=True)
class Bounds:
    workers: int
    seconds: float  # for one job
    memory_mb: int  # for one worker
    waiting: int  # jobs
    life_seconds: float = 3600  # what a worker's caches hold is gone by then, or at the end of its job
    niceness: int = 0


class StoppedError(Exception):
    """A worker was killed, or has died."""

    def __init__(self, cause: Literal["time", "memory", "crash"]) -> None:
        super().__init__(cause)
        self.cause = cause


class WorkerPool:
    """`prepare` runs once in each worker, and returns the function that does a job. It must be fit to pickle.

    An urgent job goes to the head of the queue. Long jobs leave one worker and half the queue to the others.
    """

    def __init__(self, prepare: Callable[[], Work], bounds: Bounds) -> None:
        self.prepare, self.bounds = prepare, bounds
        self._waiting: list[tuple[Any, Future[Any], Rank]] = []
        self._changed = threading.Condition()
        self._closed = threading.Event()
        self._started = [Future[None]() for _each in range(bounds.workers)]
        self._keepers = [
            threading.Thread(target=self._keep, args=(one, at > 0 or bounds.workers == 1), daemon=True)
            for at, one in enumerate(self._started)
        ]
        for keeper in self._keepers:
            keeper.start()

    def wait_until_ready(self) -> None:
        for one in self._started:
            one.result()

    def has_room(self, rank: Rank) -> bool:
        return len(self._waiting) < self.bounds.waiting / (2 if rank == "long" else 1)

    def submit(self, job: Any, rank: Rank = "usual") -> Future[Any] | None:
        """None if the queue is full. A job that is cancelled while it waits gives up its place at once."""
        with self._changed:
            if not self.has_room(rank):
                return None
            future = Future[Any]()
            future.add_done_callback(self._forget)
            self._waiting.insert(0 if rank == "urgent" else len(self._waiting), (job, future, rank))
            self._changed.notify_all()
        return future

    def close(self) -> None:
        with self._changed:
            self._closed.set()
            self._changed.notify_all()
        for keeper in self._keepers:
            keeper.join()

    def _forget(self, future: Future[Any]) -> None:
        with self._changed:
            self._waiting = [one for one in self._waiting if one[1] is not future]

    def _keep(self, started: Future[None], takes_long: bool) -> None:
        """Keep one place in the pool filled."""
        while not self._closed.is_set():
            try:
                with _Worker(self.prepare, self.bounds, self._closed) as worker:
                    worker.result(START_SECONDS)
                    if not started.done():
                        started.set_result(None)
                    # Lives differ in length, so that the workers are not all replaced at once.
                    end = time.monotonic() + self.bounds.life_seconds * random.uniform(0.5, 1)
                    while self._do_next(worker, end, takes_long) and worker.memory_share() < NEARLY_FULL:
                        pass
            except (StoppedError, OSError) as error:
                if not started.done():
                    started.set_exception(error)
                self._closed.wait(1)

    def _do_next(self, worker: "_Worker", end: float, takes_long: bool) -> bool:
        """Whether the worker may go on. It has the next job, or a second without one."""

        def fitting() -> list[int]:
            return [at for at, (*_job, rank) in enumerate(self._waiting) if takes_long or rank != "long"]

        with self._changed:
            self._changed.wait_for(lambda: fitting() or self._closed.is_set(), 1)
            if self._closed.is_set() or time.monotonic() > end or not worker.process.is_alive():
                return False
            if not fitting():
                return True
            job, future, _rank = self._waiting.pop(fitting()[0])
        if future.set_running_or_notify_cancel():
            try:
                future.set_result(worker.do(job))
            except StoppedError as error:
                future.set_exception(StoppedError(error.cause))  # without the frames, which hold the job
                return False
        return True


class _Worker:
    """One process with a folder for its temporary files. Both are gone at the end of the block."""

    def __init__(self, prepare: Callable[[], Work], bounds: Bounds, closed: threading.Event) -> None:
        context = multiprocessing.get_context("spawn")
        self.bounds, self.closed = bounds, closed
        self.pipe, theirs = context.Pipe()
        self.folder = Path(tempfile.gettempdir(), f"wattwert-{os.urandom(8).hex()}")
        self.process = context.Process(
            target=_work, args=(theirs, self.folder, prepare, bounds.niceness), daemon=True
        )
        with theirs:
            self.process.start()

    def __enter__(self) -> "_Worker":
        return self

    def __exit__(self, *_error: object) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()
        shutil.rmtree(self.folder, ignore_errors=True)

    def memory_share(self) -> float:
        with suppress(psutil.Error):
            return float(psutil.Process(self.process.pid).memory_info().rss / 1e6 / self.bounds.memory_mb)
        return 0

    def do(self, job: Any) -> Any:
        with suppress(OSError):  # if it has died, `result` says so
            self.pipe.send(job)
        return self.result(self.bounds.seconds)

    def result(self, seconds: float) -> Any:
        end = time.monotonic() + seconds
        try:
            while not self.pipe.poll(WATCH_SECONDS):
                if self.memory_share() > 1:
                    raise StoppedError("memory")
                if time.monotonic() > end or self.closed.is_set():
                    raise StoppedError("time")
            return self.pipe.recv()
        except (EOFError, OSError):
            raise StoppedError("crash") from None


def _work(pipe: Any, folder: Path, prepare: Callable[[], Work], niceness: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server
    folder.mkdir(0o700)  # only now, when there is someone to remove it whatever becomes of the server
    threading.Thread(target=_end_with_parent, args=(folder,), daemon=True).start()
    tempfile.tempdir = os.environ["TMPDIR"] = str(folder)
    work = prepare()
    if niceness:
        _lower_priority(niceness)
    for stream in (1, 2):  # from here on, a library's warning or panic could quote an input
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    try:
        pipe.send(None)
        while True:
            pipe.send(work(pipe.recv()))
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _lower_priority(niceness: int) -> None:
    own = psutil.Process()
    if sys.platform == "win32":
        own.nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
    else:  # on Linux each thread has its own
        for one in [thread.id for thread in own.threads()] if psutil.LINUX else [own.pid]:
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, one, niceness)


def _end_with_parent(folder: Path) -> None:
    """A server that is killed cannot clear up."""
    if parent := multiprocessing.parent_process():
        parent.join()
        shutil.rmtree(folder, ignore_errors=True)
        os._exit(0)
