"""A park with a battery over 30 years against the last release's `home`, and its `risk` against its appraisal."""

import tempfile
from pathlib import Path

from release import SOURCE, in_turns, released_source, run

WATTWERT = ("-m", "wattwert")

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        released = released_source(Path(folder))
        home, park = Path(folder, "home.toml"), Path(folder, "park.toml")
        run(*WATTWERT, "new", "home", "--out", home, source=released)
        run(*WATTWERT, "new", "park-battery", "--out", park)
        peer, one, risk = in_turns(
            3,
            (released, (*WATTWERT, "appraise", home)),
            (SOURCE, (*WATTWERT, "appraise", park)),
            (SOURCE, (*WATTWERT, "risk", park)),
        )
    print(f"The release's home: {peer}")
    print(f"A park with a battery: {one}; ratio {one.seconds / peer.seconds:.2f} (target: 3 or less)")
    print(f"  In processor time, which a busy machine moves less: {one.cpu_seconds / peer.cpu_seconds:.2f}")
    print(f"Its risk: {risk}; ratio {risk.seconds / one.seconds:.2f} (target: 5 or less)")
