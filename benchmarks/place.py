"""`wattwert place` and `wattwert fleet` on the bundled table, against the release's `fleet` without a file.

python benchmarks/place.py
"""

import tempfile
from pathlib import Path

from release import SOURCE, in_turns, released_source

REPEATS = 5
COMMANDS = {("place", "Simmerath"): 1, ("place", "Nordfriesland"): 1, ("fleet",): 2}  # with the target

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        peer, *ours = in_turns(
            REPEATS,
            (released_source(Path(folder)), ("-m", "wattwert", "fleet")),
            *((SOURCE, ("-m", "wattwert", *command)) for command in COMMANDS),
        )
    print(f"The release's fleet: {peer}")
    for (command, target), run in zip(COMMANDS.items(), ours, strict=True):
        print(
            f"{' '.join(command)}: {run}; ratio {run.seconds / peer.seconds:.2f} (target: {target} or less)"
        )
