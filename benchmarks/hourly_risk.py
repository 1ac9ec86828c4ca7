"""`wattwert risk` on a household with a battery and an uncertain load, against one appraisal of it."""

import tempfile
from pathlib import Path

from release import ROOT, SOURCE, in_turns

UNCERTAIN_LOAD = """
[[risk.input]]
key = "hourly.load_kwh"
distribution = "normal"
sd = 500
"""

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        project = Path(folder, "household.toml")
        household = (ROOT / "examples" / "household_battery.toml").read_text(encoding="utf-8")
        project.write_text(household + UNCERTAIN_LOAD, encoding="utf-8")
        risk, one = in_turns(
            3, *((SOURCE, ("-m", "wattwert", verb, project)) for verb in ("risk", "appraise"))
        )
    print(f"wattwert risk, 10,000 cases: {risk.seconds:.2f} s; appraise: {one.seconds:.2f} s; ", end="")
    print(f"ratio {risk.seconds / one.seconds:.2f} (target: 5 or less)")
