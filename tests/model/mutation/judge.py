"""Try the mutants in mutants/ against the tests, all in one process. docs/contributing.md says how to run it.

`mutmut run` starts pytest anew for each mutant, which takes longer than most tests, and Polars deadlocks after
a fork. Here one session, through private parts of pytest 9, switches from mutant to mutant, and runs only the
tests that reach the changed line. Those that pass a few quick tests are then tried in groups against all. A
kill counts only if the mutant fails a test on its own. A second run tries the survivors.
"""

import argparse
import gc
import importlib
import json
import random
import signal
import sys
import threading
import time
import warnings
import zlib
from collections import Counter, defaultdict
from contextlib import contextmanager
from fnmatch import fnmatch
from itertools import takewhile, zip_longest
from pathlib import Path
from types import SimpleNamespace

import pytest

FOLDER = Path("mutants").resolve()
KILLED = FOLDER / "killed.txt"
TRACES = FOLDER / "traces.json"
ORIGINAL = "_mutmut_orig"  # the version of a function that mutmut calls while it has chosen no mutant
QUICK_SECONDS, HANG_SECONDS = 0.1, 10
SET_UP = pytest.CallInfo.from_call(lambda: None, "setup")


def caches(prefix=("wattwert.model", "wattwert.project")):
    modules = [module for name, module in list(sys.modules.items()) if name.startswith(prefix)]
    return {value for module in modules for value in vars(module).values() if hasattr(value, "cache_clear")}


def killed():
    return set(KILLED.read_text().split()) if KILLED.exists() else set()


def hang(*_arguments):
    raise TimeoutError


class Mutant:
    def __init__(self, name, place):
        self.name, self.place, self.function = name, place, name.partition("__mutmut_")[0]
        self.module, _dot, key = name.rpartition(".")
        names = vars(importlib.import_module(self.module)).values()
        self.versions = next(value for value in names if isinstance(value, dict) and key in value)


class Judge:
    def __init__(self, mutants):
        self.mutants, self.dead, self.caches = mutants, killed(), set()
        self.reaching, self.duration, self.kills = defaultdict(set), {}, Counter()

    def passes(self, test):
        session = test.session
        signal.setitimer(signal.ITIMER_PROF, HANG_SECONDS)
        try:
            test._initrequest()
            test.ihook.pytest_runtest_makereport(item=test, call=SET_UP)  # tmp_path needs a report
            session._setupstate.setup(test)
            started = time.process_time()
            test.runtest()
            self.duration[test] = time.process_time() - started
        except (Exception, SystemExit, pytest.fail.Exception, pytest.skip.Exception):
            return False
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
            session._setupstate.teardown_exact(SimpleNamespace(listchain=lambda: [session]))
        return True

    def trace(self, test):
        """The lines that a test reaches, and its time. One that fails without any mutant reaches none."""
        reached = set()

        def on_line(frame, _event, _argument):
            reached.add((frame.f_code.co_filename, frame.f_lineno))
            return on_line

        def on_call(frame, event, argument):
            return on_line(frame, event, argument) if "__mutmut_orig" in frame.f_code.co_qualname else None

        for cache in caches():
            cache.cache_clear()
        sys.settrace(on_call)
        threading.settrace(on_call)
        is_sound = self.passes(test)
        sys.settrace(None)
        threading.settrace(None)
        if not is_sound:
            print("Left out, because it fails:", test.nodeid)
            return [], 0
        if self.duration[test] > 0.2:
            self.passes(test)  # for its time once the caches are warm
        return [f"{file[len(str(FOLDER)) + 1 :]}:{line}" for file, line in reached], self.duration[test]

    def survey(self, tests):
        """Trace the tests whose file has changed since the last run."""
        known = json.loads(TRACES.read_text()) if TRACES.exists() else {}
        for test in tests:
            key = f"{test.nodeid} {zlib.crc32(test.path.read_bytes())}"
            places, self.duration[test] = known[key] = known.get(key) or self.trace(test)
            for place in places:
                self.reaching[place].add(test)
        TRACES.write_text(json.dumps(known))

    @contextmanager
    def in_force(self, mutants):
        """Put mutants in the place of their functions. Nothing that they work out stays in a cache."""
        modules = {mutant.module for mutant in mutants}
        for cache in self.caches:
            if cache.__module__ in modules:
                cache.cache_clear()
        misses = {cache: cache.cache_info().misses for cache in self.caches}
        originals = [mutant.versions[ORIGINAL] for mutant in mutants]
        for mutant in mutants:
            mutant.versions[ORIGINAL] = mutant.versions[mutant.name.rpartition(".")[2]]
        yield
        for mutant, original in zip(mutants, originals, strict=True):
            mutant.versions[ORIGINAL] = original
        for cache in self.caches:
            if cache.cache_info().misses != misses[cache]:
                cache.cache_clear()

    def record(self, mutant, test):
        with KILLED.open("a") as file:
            print(mutant.name, file=file)
        if not self.kills[mutant.function, test] and not self.passes(test):
            pytest.exit(f"{mutant.name} has spoilt the inputs of {test.nodeid}. Run again to go on.", 3)
        self.kills.update([(mutant.function, test), (mutant.module, test)])
        self.dead.add(mutant.name)

    def try_quickly(self, mutant):
        """First the tests that have killed nearby, then one case of each other test, the quickest first."""
        rank, seen = {}, Counter()
        for test in sorted(self.reaching[mutant.place], key=self.duration.get):
            seen[test.function] += 1
            nearby = 30 * self.kills[mutant.function, test] + self.kills[mutant.module, test]
            rank[test] = (self.duration[test] + 0.01) * seen[test.function] / (1 + nearby)
        deadline = time.process_time() + QUICK_SECONDS
        in_time = takewhile(lambda _test: time.process_time() < deadline, sorted(rank, key=rank.get))
        with self.in_force([mutant]):
            killer = next((test for test in in_time if not self.passes(test)), None)
        if killer:
            self.record(mutant, killer)

    def single_out(self, mutants, test):
        """Halve a group until each mutant that fails the test on its own is found."""
        with self.in_force(mutants):
            if not mutants or self.passes(test):
                return
        if len(mutants) == 1:
            self.record(mutants[0], test)
        else:
            self.single_out(mutants[: len(mutants) // 2], test)
            self.single_out(mutants[len(mutants) // 2 :], test)

    def try_together(self, mutants):
        """Mutants of different functions, against every test that reaches one of them."""
        tests = iter(
            sorted(set().union(*(self.reaching[one.place] for one in mutants)), key=self.duration.get)
        )
        while mutants := [one for one in mutants if one.name not in self.dead]:
            reaching = (test for test in tests if any(test in self.reaching[one.place] for one in mutants))
            with self.in_force(mutants):
                failed = next((test for test in reaching if not self.passes(test)), None)
            if not failed:
                return
            self.single_out([one for one in mutants if failed in self.reaching[one.place]], failed)

    def pytest_runtestloop(self, session):
        if session.testsfailed:
            pytest.exit("Some tests could not be collected.", 2)
        for test in session.items:  # they run in any order, so a module's fixtures have to last
            for *_overridden, fixture in test._fixtureinfo.name2fixturedefs.values():
                if fixture.scope == "module":
                    fixture._scope = type(fixture._scope).Session
        warnings.simplefilter("ignore")
        warnings.simplefilter("error", RuntimeWarning)
        signal.signal(signal.SIGPROF, hang)
        mutants = [Mutant(one["name"], one["place"]) for one in self.mutants]
        self.survey(session.items)
        self.caches, by_function = caches(), defaultdict(list)
        gc.freeze()
        tried = {name.partition("__mutmut_")[0] for name in self.dead}
        for mutant in mutants:
            if mutant.function not in tried:
                self.try_quickly(mutant)
            if mutant.name not in self.dead and self.reaching[mutant.place]:
                by_function[mutant.function].append(mutant)
        for survivors in by_function.values():  # two can hide each other, so each run groups them anew
            random.shuffle(survivors)
        groups = list(zip_longest(*by_function.values()))
        for number, group in enumerate(groups, 1):
            print(f"{len(self.dead)} are killed. Trying group {number} of {len(groups)}.", flush=True)
            self.try_together([mutant for mutant in group if mutant])
        return True


def main():
    from mutmut.configuration import config

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("patterns", nargs="*", default=["*"], help="Names of mutants, such as '*.costs.*'")
    options, everyone, done = parser.parse_args(), json.loads((FOLDER / "mutants.json").read_text()), killed()
    chosen = [
        one
        for one in everyone
        if one["name"] not in done and any(fnmatch(one["name"], p) for p in options.patterns)
    ]
    sys.path.insert(0, str(FOLDER / "src"))
    tests = [*config().pytest_add_cli_args_test_selection, *config().pytest_add_cli_args]
    quiet = ["-q", "-o", "addopts=--import-mode=importlib", "-s", "-p", "no:logging"]
    status, done = pytest.main([*quiet, *tests], plugins=[Judge(chosen)]), killed()
    survivors = ["\n".join([one["name"], *one["change"], ""]) for one in everyone if one["name"] not in done]
    (FOLDER / "survivors.txt").write_text("\n".join(survivors), "utf-8")
    print(f"{len(done)} of {len(everyone)} mutants are killed. The others are in mutants/survivors.txt.")
    sys.exit(status)


if __name__ == "__main__":
    main()
