"""Jobs for a worker, in a module that a spawned process can import."""

import os
import sys
import tempfile
import time

held = []


def prepare():
    return do


def do(job):
    if job == "file":
        return os.getpid(), tempfile.mkstemp()[1]
    if job == "print":
        print("an input", file=sys.stderr, flush=True)
        os.write(1, b"an input")
        return "printed"
    if job == "hoard":
        held.append(b"x" * 110_000_000)
        return os.getpid()
    if job == "crash":
        os._exit(1)
    if job == "memory":
        held.append(b"x" * 200_000_000)
    return time.sleep(100)
