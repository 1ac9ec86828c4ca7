"""The atlas's tables, maps and workers."""

import contextlib
import subprocess
import sys
from decimal import Decimal

import numpy as np
import psutil
import pytest

from wattwert import units
from wattwert.atlas.maps import click_map, nearest_land
from wattwert.atlas.sheets import cells_of, sheet
from wattwert.language import _, joined, translate
from wattwert.places import finding
from wattwert.reports.bands import Banded
from wattwert.reports.model import TextTable


def test_amounts_and_spans_become_numbers():
    rows = [
        ["007", units.EUR.amount(1.25e6), Banded(0, -1234, 2500, units.EUR).span(), units.KW.amount(3.5)],
        ["-x; y", units.EUR.amount(300_000), units.NOTHING, units.SHARE.amount(0.25)],
        ["1,5", _("not known"), units.number(-7), _("varies")],
    ]
    table = TextTable(["id", _("Amount"), joined([_("Band"), "€"], "\n"), _("Value")], rows)
    assert sheet(cells_of(table), "en", german=True).splitlines() == [
        "\ufeffid;Amount (€);Band (€), from;Band (€), to;Value;Unit",
        "007;1250000;-1200;2500;3,5;kW",
        '"\'-x; y";300000;;;25;%',
        "1,5;not known;-7;-7;varies;",
    ]
    assert sheet([[Decimal("-0.5"), "a,b"]], "en", german=False) == '-0.5,"a,b"\r\n'


@pytest.mark.parametrize("lang", ["en", "de"])
def test_the_quick_form_of_an_amount_is_the_same(lang):
    draw = np.random.default_rng(1)
    values = [
        0,
        1,
        -0.004,
        999_999.6,
        1e6,
        np.nan,
        *(draw.normal(size=60) * 10.0 ** draw.integers(-3, 11, 60)),
    ]
    for unit in (units.EUR, units.KW, units.KWH, units.RATE, units.YEAR, units.WHOLE_YEARS, units.KW_A_HEAD):
        assert [unit.written(one, lang) for one in values] == [
            translate(unit.amount(one), lang) for one in values
        ]


def test_each_point_lies_in_the_cell_of_its_nearest_centre():
    draw = np.random.default_rng(2)
    centres, points = draw.random((40, 2)), draw.random((300, 2))
    nearest = np.linalg.norm(points[:, None] - centres, axis=2).argmin(axis=1)
    for at in range(len(centres)):
        cell = np.array(nearest_land(centres, at, np.zeros(2), np.ones(2)))
        edges, rays = np.roll(cell, -1, axis=0) - cell, points[:, None] - cell
        is_inside = (edges[:, 0] * rays[..., 1] - edges[:, 1] * rays[..., 0] >= 0).all(axis=1)
        assert (is_inside == (nearest == at)).all()


def test_the_legend_names_the_class_of_each_shade():
    places = finding.municipalities_of("10046")
    values = {place.key: float(at) for at, place in enumerate(places[1:])}
    drawn = click_map(places, values)
    legend = dict(drawn.legend)
    assert legend[drawn.areas[0].fill] == "no figure"
    for area in drawn.areas[1:]:
        ends = legend[area.fill].replace("under", "0 to").replace("or more", "to 99").split(" to ")
        assert float(ends[0]) <= values[area.place.key] < float(ends[1])


WAITING = """
import functools, os, signal, time
signal.signal(signal.SIGINT, signal.default_int_handler)
import polars  # it puts its own handler in front
from wattwert.atlas.crew import crew
with crew(2) as run:
    for done in run([os.getpid, functools.partial(time.sleep, 30)]):
        print(done, flush=True)
"""


@pytest.mark.parametrize("end", ["kill", "interrupt"])
def test_no_worker_outlives_its_run(end):
    with subprocess.Popen(
        [sys.executable, "-c", WAITING], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as run:
        worker = int(run.stdout.readline())
        children = psutil.Process(run.pid).children()
        assert worker in [child.pid for child in children]
        run.kill() if end == "kill" or sys.platform == "win32" else run.send_signal(2)
        run.wait(10)
        assert run.stdout.read() == b""  # the pipe ends when the last process that holds it has
    for child in children:
        with contextlib.suppress(psutil.NoSuchProcess, psutil.TimeoutExpired):
            child.wait(0.2)
        assert not child.is_running() or child.status() == psutil.STATUS_ZOMBIE
