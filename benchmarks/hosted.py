"""The public calculator behind a real nginx on the loopback address, with the configuration of docs/hosting.md.

It tries every question in Chromium, and then lets one, ten and fifty people type, and sends the dearest requests.
The peer is one person alone. A verdict's time runs from the last key, so it includes the page's own wait and all retries.
"""

import argparse
import asyncio
import itertools
import os
import random
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from contextlib import contextmanager, suppress
from pathlib import Path
from statistics import median

import httpx
import psutil
from playwright.sync_api import sync_playwright
from release import peak_together

MANUAL = Path(__file__).parents[1] / "docs" / "hosting.md"
TYPING_S, PAUSE_S, LONGEST_PAUSE_S = 0.25, 1, 4  # as in the page's scripts
TARGET_S, TARGET_GB = 1, 3.5  # the second is the unit's MemoryMax
MARK = re.compile(r"Besucher\d+X")
# The fields that are typed into, each with a usual value.
FIELDS = {
    "home": {"capacity_kw": 9.8, "battery.capacity_kwh": 6, "hourly.load_kwh": 4000},
    "balcony": {"capacity_kw": 800, "costs.capex_eur": 500},
    "firm": {"capacity_kw": 300, "hourly.load_kwh": 600_000},
    "old-roof": {"capacity_kw": 5, "choices.load_kwh": 4000},
    "old-turbine": {"capacity_kw": 1800, "ppa.price_eur_per_kwh": 8},
    "wind-bid": {"revenue.award_eur_per_kwh": 5, "costs.capex_eur_per_kw": 1900},
    "pv-bid": {"capacity_kw": 10_000, "revenue.award_eur_per_kwh": 5},
    "park-battery": {"battery.capacity_kwh": 20, "revenue.award_eur_per_kwh": 5},
    "home-heat": {"solar_heat.area_m2": 12},
}
KINDS = [*FIELDS, "place"]
POSTCODES = [
    "01067",
    "10115",
    "20095",
    "24103",
    "34117",
    "48143",
    "50667",
    "70173",
    "79098",
    "80331",
    "90402",
]


@contextmanager
def hosted(folder: Path):
    """The public URL, and the processes behind it. Their logs, cache and temporary files are in the folder."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    url = f"http://127.0.0.1:{port}/rechner/"
    (folder / "tmp").mkdir()
    environment = {"WATTWERT_CACHE": str(folder / "cache"), **os.environ, "TMPDIR": str(folder / "tmp")}
    command = [sys.executable, "-m", "wattwert", "serve", "--port", "0", "--public-url", url]
    with (output := folder / "server.log").open("w") as log:
        started = [subprocess.Popen(command, stdout=log, stderr=log, env=environment)]
    try:
        while not (inner := re.search(r"at (http://\S+) for", output.read_text())):
            assert started[0].poll() is None, output.read_text()
            time.sleep(0.2)
        site = re.search(r"```nginx\n(.*?)```", MANUAL.read_text("utf-8"), re.DOTALL)[1]
        site = re.sub(r" *ssl_.*\n", "", site).replace("443 ssl", f"127.0.0.1:{port}")
        site = site.replace("http://127.0.0.1:8000", inner[1]).replace("/var/log/nginx", str(folder))
        paths = "".join(
            f"{one}_temp_path {one};" for one in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        )
        (folder / "nginx.conf").write_text(
            f"daemon off; pid nginx.pid; events {{}} http {{ access_log access.log; {paths}\n{site}}}"
        )
        nginx = shutil.which("nginx") or "/usr/sbin/nginx"
        started.append(subprocess.Popen([nginx, "-p", folder, "-c", "nginx.conf", "-e", "error.log"]))
        with httpx.Client(transport=httpx.HTTPTransport(retries=6), trust_env=False) as client:
            client.get(url.rstrip("/"), follow_redirects=True, timeout=30).raise_for_status()
        yield url, [psutil.Process(one.pid) for one in started]
    finally:
        for one in started:
            one.terminate()
            one.wait()


def in_chromium(url: str, kinds: list[str]) -> tuple[int, list[str]]:
    """The number of downloads, and what went wrong."""
    faults, downloads = [], 0
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.set_default_timeout(90_000)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("response", lambda got: got.status < 400 or faults.append(f"{got.status} {got.url}"))
        page.on(
            "request",
            lambda sent: (
                (sent.url.startswith((url, "blob:")) and not MARK.search(sent.url)) or faults.append(sent.url)
            ),
        )
        for kind in kinds:
            page.goto(f"{url}?lang=de&kind={kind}")
            if kind == "place":
                page.fill("#search", "Simmerath")
                page.click("#places button")
            else:
                page.wait_for_selector("#name", state="attached")
                page.evaluate("document.querySelectorAll('details').forEach((one) => (one.open = true))")
                page.fill("#name", "Besucher0X")
            page.wait_for_selector(
                f"#result.report:has-text('{'Simmerath' if kind == 'place' else 'Besucher0X'}')"
            )
            for button in page.locator("[data-download]").all():
                with page.expect_download() as saved:
                    button.click()
                start = {".html": b"<!doctype", ".xlsx": b"PK", ".toml": b"name"}[
                    button.get_attribute("data-suffix")
                ]
                downloads += 1
                if start not in Path(saved.value.path()).read_bytes()[:200]:
                    faults.append(f"{kind}: {saved.value.suggested_filename}")
    return downloads, faults


class Tally:
    def __init__(self):
        self.seconds = defaultdict(list)  # by what was waited for
        self.statuses, self.strays, self.marked = Counter(), 0, 0

    @property
    def verdicts(self):
        return [one for kind in KINDS for one in self.seconds[kind]]

    @property
    def faults(self):
        return sum(count for status, count in self.statuses.items() if status not in (200, 429, 503))

    def told(self, what):
        found = sorted(self.verdicts if what == "verdict" else self.seconds[what])
        if not found:
            return f"{what}: none"
        return f"{what}: {len(found)}, median {median(found):.2f} s, nine in ten within {found[len(found) * 9 // 10]:.2f} s"


class Visitor:
    """Sends what the page sends, with a mark of their own in the inputs."""

    numbers = itertools.count(1)

    def __init__(self, client, tally):
        self.client, self.tally, self.number = client, tally, next(self.numbers)
        self.mark, self.random, self.pause = f"Besucher{self.number}X", random.Random(self.number), PAUSE_S

    async def send(self, route, sent=None, **query):
        start = time.monotonic()
        try:
            got = await self.client.request(
                "POST" if sent else "GET", route, params={"lang": "de", **query}, json=sent
            )
        except httpx.TransportError as error:
            self.tally.statuses[type(error).__name__] += 1
            return None
        self.tally.statuses[got.status_code] += 1
        if got.status_code in (429, 503):
            self.tally.seconds[got.status_code if "retry-after" in got.headers else "stopped"].append(
                time.monotonic() - start
            )
        marks = set(MARK.findall(got.text))
        self.tally.marked += self.mark in marks
        self.tally.strays += bool(marks - {self.mark})
        return got

    async def ask(self, route, sent=None, **query):
        wait = 0.5
        while True:
            got = await self.send(route, sent, **query)
            if got is not None and "retry-after" not in got.headers:
                return got
            wait = max(2 * wait, int(got.headers["retry-after"]) if got else 0)
            await asyncio.sleep(wait * self.random.uniform(1, 1.25))

    @contextmanager
    def timed(self, what):
        """A wait that the end of the run cuts short counts too, so that the slowest are not left out."""
        start = time.monotonic()
        try:
            yield
        except asyncio.CancelledError:
            if time.monotonic() - start > TARGET_S:
                self.tally.seconds[what].append(time.monotonic() - start)
            raise
        self.tally.seconds[what].append(time.monotonic() - start)

    async def visit(self, kind, pace=1):
        """Open a question, change three fields in quick succession, and then read."""
        with self.timed("start page"):
            await self.ask("", kind=kind)
        if kind == "place":
            await self.ask("page/places", {"text": self.mark})
            found = await self.ask("page/places", {"text": self.random.choice(POSTCODES)})
            with self.timed(kind):
                await self.ask("page/place-report", {"typed": {"place": found.json()[0]["key"]}})
            return await asyncio.sleep(pace * self.random.uniform(3, 7))
        typed = {"name": self.mark}
        await self.ask("page/form", {"project": None}, kind=kind)
        for step in range(3):
            key, usual = self.random.choice(list(FIELDS[kind].items()))
            text = f"{usual * self.random.uniform(0.8, 1.2):.1f}".replace(".", ",")
            if step == 0 and kind != "home-heat":
                key, text = "energy.postcode", self.random.choice(POSTCODES)
            typed.pop(key, None)
            typed[key] = text
            with self.timed(kind):
                await asyncio.sleep(TYPING_S)
                await self.ask("page/answer", {"typed": typed}, kind=kind, view="opening")
            await asyncio.sleep(pace * self.random.uniform(0.2, 0.7))
        if pace:
            await self.read(kind, typed)
        return None

    async def read(self, kind, typed):
        """The whole report follows a pause. The next key calls it off, and the page then waits longer."""
        await asyncio.sleep(self.pause)
        start = time.monotonic()
        try:
            async with asyncio.timeout(reading := self.random.uniform(3, 7)):
                await self.ask("page/answer", {"typed": typed}, kind=kind, view="report")
        except TimeoutError:
            self.tally.seconds["report called off"].append(reading)
            self.pause = min(2 * self.pause, LONGEST_PAUSE_S)
        else:
            self.tally.seconds["report"].append(took := time.monotonic() - start)
            self.pause = PAUSE_S
            await asyncio.sleep(reading - took)

    async def type_on(self):
        await asyncio.sleep(self.random.uniform(0, 3))
        for turn in itertools.count(self.number):
            await self.visit(KINDS[turn % len(KINDS)])

    async def ask_the_dearest(self):
        """The risk of a park whose battery and connection are uncertain needs the optimiser for its draws."""
        project = (await self.ask("api/templates/park-battery")).json()
        uncertain = {
            "battery.capacity_kwh": (1e3, 1e5),
            "connection.export_kw": (2e3, 15e3),
            "capacity_kw": (1e4, 2e4),
        }
        inputs = [
            {"key": key, "distribution": "uniform", "low": low, "high": high}
            for key, (low, high) in uncertain.items()
        ]
        for seed in itertools.count(1000 * self.number):
            project |= {"name": self.mark, "lifetime_years": 100, "risk": {"seed": seed, "input": inputs}}
            with self.timed("dearest"):
                await self.ask("page/answer", {"project": project}, kind="park-battery", view="risk")


async def crowd(url: str, seconds: float, typists: int, dearest: int = 0) -> Tally:
    """Without typists, one person goes through all questions."""
    tally, limits = Tally(), httpx.Limits(max_connections=None)
    async with httpx.AsyncClient(base_url=url, trust_env=False, timeout=120, limits=limits) as client:
        if not typists:
            async with asyncio.timeout(120):
                for kind in KINDS:
                    await Visitor(client, tally).visit(kind, pace=0)
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds), asyncio.TaskGroup() as group:
                for act in [Visitor.type_on] * typists + [Visitor.ask_the_dearest] * dearest:
                    group.create_task(act(Visitor(client, tally)))
    return tally


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--people", type=int, default=10)
    parser.add_argument(
        "--seconds", type=float, default=25, help="of typing; the dearest requests get 2.7 times that"
    )
    parser.add_argument("--kinds", nargs="*", default=KINDS, help="the questions that Chromium tries")
    options = parser.parse_args()
    people, seconds, met = options.people, options.seconds, []

    def report(holds, line, tally=None, *details):
        met.append(holds and not (tally and tally.faults))
        print(f"{'ok    ' if met[-1] else 'MISSED'} {line}", flush=True)
        if tally:
            print(*(f"         {one}" for one in (*map(tally.told, details), dict(tally.statuses))), sep="\n")

    with tempfile.TemporaryDirectory() as name:
        with hosted(folder := Path(name)) as (url, processes):
            downloads, faults = in_chromium(url, options.kinds)
            report(
                not faults,
                f"Chromium: {len(options.kinds)} questions, {downloads} downloads, faults: {faults}",
            )
            tallies = [
                alone := asyncio.run(crowd(url, seconds, 0)),
                some := asyncio.run(crowd(url, seconds, people)),
            ]
            ours, peer = median(some.verdicts), median(alone.verdicts)
            line = f"{people} people: verdict in {ours:.2f} s at the median (target: {TARGET_S} s); alone {peer:.2f} s, ratio {ours / peer:.1f}"
            report(ours <= TARGET_S, line, some, "verdict", *KINDS, "report", "report called off")
            for typists, dearest, length in [(5 * people, 0, 0.8 * seconds), (people, 5, 2.7 * seconds)]:
                with peak_together(processes) as peak:
                    tallies.append(tally := asyncio.run(crowd(url, length, typists, dearest)))
                is_quick = all(median(tally.seconds[one] or [0]) < TARGET_S for one in (429, "start page"))
                line = f"{typists} people and {dearest} with the dearest request: peak {peak.gb:.2f} GB in all processes (target: {TARGET_GB} GB)"
                details = ("verdict", "start page", "report", 429, 503, "dearest", "stopped")
                report(tally.marked and is_quick and peak.gb < TARGET_GB, line, tally, *details)
            workers = processes[0].children()
        left = [one for one in psutil.wait_procs(workers, 2)[1] if one.status() != psutil.STATUS_ZOMBIE]
        left += (folder / "tmp").iterdir()
        files = [one for one in folder.rglob("*") if one.is_file()]
        leaks = [one.name for one in files if MARK.search(one.read_text("latin-1"))]
        own, strays = sum(one.marked for one in tallies), sum(one.strays for one in tallies)
        line = f"Inputs: {own} answers with the visitor's own, {strays} with another's; in {len(files)} logs and files: {leaks}; left behind: {left}"
        report(own and not (strays or leaks or left), line)
        output = (folder / "server.log").read_text()
        report("Traceback" not in output, f"The server's output:\n{output}")
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
