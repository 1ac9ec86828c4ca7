"""The everyday commands as whole processes, with an empty and with a warm cache, against the release.

python benchmarks/place.py
"""

import os
import tempfile
from pathlib import Path

from release import ROOT, SOURCE, in_turns, released_source

REPEATS, COLD_REPEATS = 7, 3
TARGET = 0.7
COMMANDS = (("place", "Simmerath"), ("fleet",), ("appraise", "examples/household_battery.toml"))

if __name__ == "__main__":
    os.chdir(ROOT)
    os.environ.pop("WATTWERT_CACHE", None)  # each run is given a temporary one
    with tempfile.TemporaryDirectory() as folder:
        release = released_source(Path(folder))
        for command in COMMANDS:
            arguments = ("-m", "wattwert", *command)
            (cold,) = in_turns(COLD_REPEATS, (SOURCE, arguments))
            # The best run counts, so not the first, which fills the cache.
            peer, warm = in_turns(REPEATS, (release, arguments), (SOURCE, arguments), cache=Path(folder))
            print(f"wattwert {' '.join(command)}\n  release: {peer}")
            print(f"  cold:    {cold}; ratio {cold.seconds / peer.seconds:.2f}")
            print(f"  warm:    {warm}; ratio {warm.seconds / peer.seconds:.2f} (target: {TARGET} or less)")
