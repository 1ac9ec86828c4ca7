"""From a keystroke in Chromium to the new verdict on the page, against the answer for a plain roof without `[hourly]`.

Every keystroke gives a value that the server has not seen.
"""

import re
import shutil
import subprocess
import sys
from statistics import median

from playwright.sync_api import Page, sync_playwright

KEYSTROKES, TARGET_MS = 15, 300
# The kind of project, the field, and the first value.
CASES = [
    ("roof-pv", "capacity_kw", 8),
    ("home", "capacity_kw", 8),
    ("home", "battery.capacity_kwh", 3),
    ("home", "costs.capex_eur", 15000),
    ("home", "car.km", 9000),
    ("home", "capacity_kw", 11.3),  # the page keeps that car
    ("firm", "capacity_kw", 200),
    ("balcony", "capacity_kw", 800),
    ("old-roof", "capacity_kw", 4),
    ("old-turbine", "capacity_kw", 1500),
    ("wind-bid", "revenue.award_eur_per_kwh", 5),
    ("home-heat", "solar_heat.area_m2", 10),
]
TIMED = """([key, text]) => new Promise((done) => {
  const [field, start] = [document.getElementById(key), performance.now()];
  new MutationObserver(() => requestAnimationFrame(() => done(performance.now() - start))).observe(result, { childList: true });
  field.value = text;
  field.dispatchEvent(new Event("input", { bubbles: true }));
})"""


def milliseconds(page: Page, address: str, kind: str, key: str, first: float) -> list[float]:
    page.goto(f"{address}/?lang=en&kind={kind}")
    page.wait_for_selector("#result.report")
    times = [
        page.evaluate(TIMED, [key, f"{first * (1 + step / 37):.2f}"]) for step in range(1, KEYSTROKES + 1)
    ]
    page.wait_for_selector("#result.report")
    return times


if __name__ == "__main__":
    command = [sys.executable, "-m", "wattwert", "serve", "--port", "0"]
    with (
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server,
        sync_playwright() as playwright,
    ):
        try:
            address = re.search(r"http://[\d.:]+\d", server.stdout.readline())[0]
            page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
            times = [milliseconds(page, address, *case) for case in CASES]
        finally:
            server.kill()
    for (kind, key, _first), ours in zip(CASES, times, strict=True):
        ratio = median(ours) / median(times[0])
        print(
            f"{kind}, {key}: median {median(ours):.0f} ms, slowest {max(ours):.0f} ms (target: {TARGET_MS}); ratio {ratio:.1f}"
        )
