import os
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import psutil
import pytest
from odd_jobs import prepare

from wattwert.web.workers import Bounds, StoppedError, WorkerPool

BOUNDS = Bounds(workers=1, seconds=20, memory_mb=150, waiting=2)


@pytest.fixture
def pool_with():
    pools = []

    def make(**changes):
        pools.append(WorkerPool(prepare, replace(BOUNDS, **changes)))
        pools[-1].wait_until_ready()
        return pools[-1]

    yield make
    for pool in pools:
        pool.close()


def until(holds):
    end = time.monotonic() + 30
    while not holds():
        assert time.monotonic() < end
        time.sleep(0.02)


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize(("job", "seconds"), [("time", 1), ("memory", 20), ("crash", 20)])
def test_a_worker_is_stopped_and_replaced_and_its_files_are_gone(pool_with, job, seconds):
    pool = pool_with(seconds=seconds)
    pid, file = pool.submit("file").result()
    assert Path(file).exists()
    stopped, following = pool.submit(job), pool.submit("file")
    assert stopped.exception().cause == job
    assert following.result()[0] != pid
    assert is_gone(pid)
    assert not Path(file).parent.exists()


def test_the_queue_is_bounded_and_a_cancelled_job_makes_room(pool_with):
    pool = pool_with()
    pid, _file = pool.submit("file").result()
    running = pool.submit("time")
    until(running.running)
    first, second = pool.submit("file"), pool.submit("file")
    assert pool.submit("file") is None
    assert first.cancel()
    urgent = pool.submit("time", "urgent")
    psutil.Process(pid).kill()
    until(urgent.running)
    assert not second.done()
    pool.close()
    assert isinstance(urgent.exception(), StoppedError)


def test_long_jobs_leave_a_worker_and_room_to_the_others(pool_with):
    pool = pool_with(workers=2)
    until(pool.submit("time", "long").running)
    second = pool.submit("time", "long")
    assert pool.submit("time", "long") is None
    assert pool.submit("print").result(10) == "printed"
    assert not second.running()


def test_an_idle_worker_is_replaced_at_the_end_of_its_life(pool_with):
    pool = pool_with(life_seconds=1.9)
    pid, _file = pool.submit("file").result()
    until(lambda: is_gone(pid))


def test_so_is_one_whose_memory_is_nearly_full(pool_with):
    pool = pool_with()
    assert pool.submit("hoard").result() != pool.submit("file").result()[0]


def test_a_worker_prints_nothing(capfd, pool_with):
    assert pool_with().submit("print").result() == "printed"
    assert capfd.readouterr() == ("", "")


def test_a_worker_that_cannot_start_is_reported(pool_with):
    with pytest.raises(StoppedError):
        pool_with(memory_mb=1)


def test_a_killed_server_leaves_no_worker_and_no_file():
    script = f"""
from odd_jobs import prepare
from wattwert.web.workers import Bounds, WorkerPool
pool = WorkerPool(prepare, {BOUNDS!r})
found, busy = pool.submit("file").result(), pool.submit("time")
print(*found, flush=True)
busy.result()
"""
    paths = {"PYTHONPATH": os.pathsep.join(sys.path)}
    with subprocess.Popen(
        [sys.executable, "-c", script], stdout=subprocess.PIPE, text=True, env=os.environ | paths
    ) as server:
        pid, file = server.stdout.readline().strip().split(" ", 1)
        server.kill()
    until(lambda: is_gone(int(pid)))
    assert not Path(file).parent.exists()
