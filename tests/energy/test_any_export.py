"""One clean year, written in a drawn layout, clock and stamp and with a small slip: its balance, or a refusal."""

import random

import numpy as np
import pytest
from meter_exports import LOAD, SUN, cells, day_rows, slot_names, stamps

from wattwert import InputError
from wattwert.project.building.series_files import read_series
from wattwert.project.schema.hourly_keys import SeriesFile

NAIVE = [
    "%d.%m.%Y %H:%M",
    "%Y-%m-%d %H:%M:%S",
    "%m/%d/%Y %I:%M %p",
    "%d.%m.%y;%H:%M",
    "%Y%m%d%H%M",
    "%d %b %Y %H:%M",
]
FORMS = {
    "local": [*NAIVE, "iso", "%Y-%m-%d %H:%M %Z"],
    "cet": [*NAIVE, "iso"],
    "utc": ["iso", "%Y%m%dT%H%M%SZ"],
}
LAYOUTS = ["energy", "power", "counter", "daily counter", "row a day"]
HARMLESS = ["none", "newest first", "sum row", "header again", "row twice", "title"]
SLIPS = [*HARMLESS, "row lost", "gap word", "first row lost", "last row lost", "rows swapped", "zero"]


def export(draw, layout, values):
    """The header, the rows, and which end of its interval a time names."""
    step, clock = draw.choice([60, 60, 60, 30, 15]), draw.choice(list(FORMS))
    if layout == "row a day":
        ways = {"march": draw.choice(["packed", "", "-"]), "clock": "cet" if clock == "utc" else clock}
        header = ["Datum [kWh]", *slot_names(step, draw.choice([0, step]))]
        return header, day_rows(values, step, **ways), "start"
    form, at_end = draw.choice(FORMS[clock]), draw.random() < 0.5
    energy = np.repeat(values, 60 // step) * step / 60
    shown = {
        "energy": energy,
        "power": energy * 60 / step,
        "counter": 5000 + energy.cumsum(),
        "daily counter": energy.reshape(365, -1).cumsum(axis=1).ravel(),
    }[layout]
    # In UTC, the ends of a German year's hours are the starts of a UTC year's, so only a heading tells.
    is_named = draw.random() < 0.3 or (clock, step, at_end) == ("utc", 60, True)
    time = ("Beginn", "Ende")[at_end] if is_named else "Zeit"
    header = [*["Datum"] * (";" in form), time, "kW" if layout == "power" else "kWh"]
    rows = zip(stamps(form, clock, step)[at_end:], cells(shown), strict=False)
    return header, list(map(list, rows)), ("start", "end")[at_end]


def with_slip(draw, slip, header, rows):
    at = draw.randrange(1, len(rows) - 2)
    match slip:
        case "newest first":
            rows.reverse()
        case "sum row":
            rows.insert(draw.choice([0, 2, at, len(rows)]), ["Summe", *[""] * (len(header) - 2), "3588,26"])
        case "header again":
            rows.insert(at, header)
        case "row twice":
            rows.insert(at, rows[at])
        case "title":
            return [["Export vom", "02.01.2026"], [], header, *rows]
        case "row lost" | "first row lost" | "last row lost":
            del rows[{"first": 0, "last": -1}.get(slip.split()[0], at)]
        case "gap word" | "zero":
            rows[at][-1] = "0,00" if slip == "zero" else draw.choice(["unavailable", "Fehler", ""])
        case "rows swapped":
            rows[at : at + 2] = rows[at + 1], rows[at]
    return [header, *rows]


@pytest.mark.parametrize("seed", range(15))
def test_the_same_balance_or_a_refusal(seed, tmp_path):
    draw = random.Random(seed)
    layout, slip, fill_gaps = LAYOUTS[seed % 5], SLIPS[seed % 12], draw.random() < 0.5
    key, values, other = draw.choice([("load_file", LOAD, SUN), ("generation_file", SUN, LOAD)])
    header, rows, marks = export(draw, layout, values)
    lines = with_slip(draw, slip, header, rows)
    (path := tmp_path / "export.csv").write_text("\n".join(map(";".join, lines)), encoding="utf-8")
    try:
        series = read_series(SeriesFile(path=str(path), fill_gaps=fill_gaps), path, key, 0)
    except InputError:
        assert slip not in HARMLESS
        return
    if slip in ("first row lost", "last row lost") and any("set stamps" in note for note in series.notes):
        # From 01:00 to 23:00, nothing tells starts from ends. The note asks, and the answer must mend it.
        series = read_series(SeriesFile(path=str(path), fill_gaps=True, stamps=marks), path, key, 0)
    found = series.values.reshape(-1, 4).sum(axis=1)
    lost_kwh = 25 if (layout, fill_gaps) == ("row a day", True) and slip not in HARMLESS else 4
    limit_kwh = lost_kwh if slip not in HARMLESS or layout == "counter" else 1e-6  # its first step is unknown
    assert found.sum() == pytest.approx(values.sum(), abs=limit_kwh)
    assert np.minimum(found, other).sum() == pytest.approx(np.minimum(values, other).sum(), abs=limit_kwh)
    assert series.notes or slip == "zero" or np.allclose(found, values)
    assert not series.doubts
