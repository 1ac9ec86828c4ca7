"""Counters, stamps, units, layouts and kinds of series. Each file gives the year of its clean twin, or says why not."""

from datetime import timedelta
from itertools import zip_longest

import numpy as np
import pytest
from meter_exports import DAY, HOUR, LOAD, SUN, day_rows, rows, slot_names, stamps, times

from wattwert import InputError, appraise
from wattwert.energy.hourly import counters
from wattwert.energy.hourly.timing import TimedReadings
from wattwert.project.building.series_files import read_series
from wattwert.project.schema.hourly_keys import SeriesFile

HEAD = "Zeit;Last [kWh]"


@pytest.fixture
def write(tmp_path):
    def to_file(lines):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.csv"
        path.write_text(
            "\n".join(line if isinstance(line, str) else ";".join(line) for line in lines), "utf-8"
        )
        return path

    return to_file


@pytest.fixture
def read(write):
    def series(lines, kind="load", **keys):
        path = write(lines)
        return read_series(SeriesFile(path=str(path), **keys), path, f"{kind}_file", 0)

    return series


def hours(series):
    return series.values.reshape(-1, 4).sum(axis=1)


def changed(values, at, to):
    values = values.copy()
    values[at] = to
    return values


TOTAL, SUN_TOTAL = 5000 + LOAD.cumsum(), 12_000 + SUN.cumsum()
DAILY = LOAD.reshape(365, 24).cumsum(axis=1).ravel()
COUNTERS = {  # the readings, the energy, and how many kWh may be in the wrong hour
    "a dip": (changed(SUN_TOTAL, 2905, SUN_TOTAL[2905] - 0.01), SUN, 0),
    "jitter every night": (SUN_TOTAL - 0.01 * (HOUR < 4) * (HOUR % 2), SUN, 0),
    "a deep dip": (changed(TOTAL, 700, TOTAL[700] - 40), LOAD, 0.2),
    "a zero": (changed(TOTAL, 4000, 0), LOAD, 0.2),
    "an error code": (changed(TOTAL, [50, 4000], -1), LOAD, 0.4),
    "zeros every day": (changed(TOTAL, slice(9, None, 23), 0), LOAD, 40),
    "zeros at one time of day": (changed(TOTAL, slice(9, None, 24), 0), LOAD, 40),
    "zeros all night": (SUN_TOTAL * ((SUN > 0) | (DAY == 0) | (DAY == 364)), SUN, 0.04 * SUN.sum()),
    "zeros for days": (changed(SUN_TOTAL, slice(4008, 4080), 0), SUN, 25),
    "empty cells": (changed(TOTAL, slice(300, 305), np.nan), LOAD, 0.5),
    "a spike": (changed(TOTAL, 4000, 999_999), LOAD, 0.2),
    "small spikes": (changed(TOTAL, [900, 901], TOTAL[900] + 9), LOAD, 0.3),
    "a spike at either end": (changed(TOTAL, [0, -1], 999_999), LOAD, 1),
    "a standstill": (changed(TOTAL, slice(4000, 4020), TOTAL[3999]), LOAD, 2),
    "a reset": (TOTAL - TOTAL[4999] * (DAY * 24 + HOUR >= 5000), LOAD, 0),
    "a roll-over": ((TOTAL + 93_000.02) % 100_000, LOAD, 0),
    "a meter with less on it": (TOTAL - 3000 * (DAY > 99), LOAD, 0.2),
    "a meter with more on it": (TOTAL + 30_000 * (DAY > 99), LOAD, 0.2),
    "daily, with a zero": (changed(DAILY, 24 * 40 + 15, 0), LOAD, 0.2),
    "daily, with a spike": (changed(DAILY, 24 * 40 + 15, 9999), LOAD, 0.2),
    "daily, zero from dusk": (SUN.reshape(365, 24).cumsum(axis=1).ravel() * (SUN > 0), SUN, 0),
}


@pytest.mark.parametrize("fault", COUNTERS)
def test_a_faulty_counter_gives_its_energy(fault):
    shown, energy, misplaced = COUNTERS[fault]
    assert counters.is_counter(shown.round(2))
    at = np.arange(8760)
    found = counters.differences(
        TimedReadings("a.csv", at, 60 * at, shown.round(2), 60, False), fill_gaps=True
    )
    assert np.abs(found.values - energy)[1:].sum() <= misplaced + 1e-6
    assert found.values.sum() == pytest.approx(energy.sum(), abs=1)
    assert len(found.notes) > 1


@pytest.mark.parametrize(
    "values", [LOAD, SUN, 0.3 + HOUR / 100, 900 + np.sin(HOUR / 3.82), 1.0 * (HOUR < 12)]
)
def test_energy_is_not_taken_for_a_counter(values):
    assert not counters.is_counter(values)


def test_a_counter_is_refused_with_a_long_dropout_or_as_power(read):
    with pytest.raises(InputError, match="1 gap of 73 h"):
        read([HEAD, *rows(values=changed(TOTAL, slice(4008, 4080), 0))])
    with pytest.raises(InputError, match="running meter readings"):
        read(["Zeit;kW", *rows(values=changed(TOTAL, 4000, 0))])


def test_a_meter_reading_is_taken_at_its_time(read):
    series = read(["Zeit;Zählerstand [kWh]", *rows(values=TOTAL - LOAD)])
    np.testing.assert_allclose(hours(series)[:-1], LOAD[:-1])  # no reading closes the last hour
    assert "read as the end" in series.notes[0]


def ends(form="%d.%m.%Y %H:%M", clock="local"):
    return rows(stamps(form, clock)[1:])


def drifting(lowest, highest):
    seconds = np.random.default_rng(3).integers(lowest, highest, 8761).tolist()
    moved = (time + timedelta(seconds=by) for time, by in zip(times("utc"), seconds, strict=True))
    return rows([f"{time.astimezone(times()[0].tzinfo):%d.%m.%Y %H:%M:%S}" for time in moved])


def with_sums(lines):
    daily = (f"{line}\n{line[:10]};9,84" if " 23:00" in line else line for line in lines[2:-9])
    return [
        *lines[:2],
        "Summe;;",
        *daily,
        "31.12.2025;9,84;Gesamt",
        *lines[-9:],
        "01.01.2025 - 31.12.2025;3588",
    ]


def by_hour(form):
    return rows([f"{time:%d.%m.%Y};{form.format(time.hour + 1)}" for time in times("cet")])


TWINS = {
    "ends with offsets": lambda: ["Zeit;kWh", *ends("iso")],
    "ends in UTC, by their heading": lambda: ["periodEnd;kWh", *ends("%Y-%m-%dT%H:%MZ", "utc")],
    "ends in UTC, by a title": lambda: ["Zeitstempel: Ende des Intervalls", HEAD, *ends("iso", "utc")],
    "the end before the start": lambda: [
        "bis;von;kWh",
        *rows(map(";".join, zip(stamps()[1:], stamps(), strict=False))),
    ],
    "ends at 23:59": lambda: [HEAD, *rows(stamps("%d.%m.%Y %H:59"))],
    "midnight on the old day": lambda: [
        "Tag;Zeit;kWh",
        *(row.replace(";24:", ";00:") for row in by_hour("{}:00")),
    ],
    "numbered hours": lambda: ["Datum;Stunde;kWh", *by_hour("{}")],
    "hours counted to 23 and 25": lambda: [
        "Datum;Stunde;kWh",
        *(f"{day};{hour};{cell}" for day, *cells in day_rows() for hour, cell in enumerate(cells, 1)),
    ],
    "a counter read on the hour": lambda: ["Zeit;Stand [kWh]", *rows(values=np.r_[5000, TOTAL])],
    "hours alone": lambda: [HEAD, *rows(stamps("%Y%m%d:%H"))],
    "bare digits": lambda: [HEAD, *rows(stamps("%Y%m%d%H%M"))],
    "Unix time": lambda: [HEAD, *rows([int(time.timestamp()) for time in times()])],
    "DST": lambda: [
        HEAD,
        *rows([f"{time:%Y-%m-%d %H:%M:%S}{' DST' * bool(time.dst())}" for time in times()]),
    ],
    "CEST": lambda: [HEAD, *rows(stamps("%a, %d.%m.%Y %H:%M (%Z)"))],
    "a late clock": lambda: [HEAD, *drifting(0, 90)],
    "an early clock": lambda: [HEAD, *drifting(-150, -31)],
    "a sum under the header": lambda: [HEAD, "Jahressumme;3588,26", "Maximum;1,04 kWh", *rows()],
    "sums everywhere": lambda: [HEAD, *with_sums(rows())],
    "a sum with a time": lambda: [HEAD, *rows(values=np.r_[LOAD, LOAD.sum()])],
    "a column of units": lambda: ["Zeit;Wert;Status;ME", *(f"{row};W;KWH" for row in rows())],
    "units in the cells": lambda: ["Zeit;Wert", *(f"{row} kWh" for row in rows())],
    "the unit in a title": lambda: ["Anlage;9,8 kWp", "Einheit;kWh", "Zeit;Wert", *rows()],
}


@pytest.mark.parametrize("twin", TWINS)
def test_a_twin_gives_the_clean_year(read, twin):
    np.testing.assert_allclose(hours(read(TWINS[twin]())), LOAD)


QUARTERS = slot_names(15, 15)
MATRICES = {
    "23 and 25 hours": lambda: [["Datum", *slot_names(60, 60)], *day_rows()],
    "92 and 100 quarter hours, numbered": lambda: [["Tag", *map(str, range(1, 101))], *day_rows(step=15)],
    "a meter before and a sum behind": lambda: [
        ["Zähler", "Datum", *QUARTERS, "Summe"],
        *(["4711", *row, "9,84"] for row in day_rows(step=15, march="")),
    ],
    "padded with zeros": lambda: [
        ["Datum", *map(str, range(1, 26))],
        *([*row, "0", "0"][:26] for row in day_rows()),
    ],
    "hours 3A and 3B": lambda: [
        ["Datum", *(f"Stunde {hour}" for hour in (1, 2, "3A", "3B", *range(4, 25)))],
        *day_rows(march="", october="in place")[::-1],
    ],
    "the double hour at the end": lambda: [
        ["Datum", *slot_names(), "02:00 B"],
        *day_rows(march="0,00", october="at the end"),
    ],
    "CET, with a row of sums": lambda: [
        ["Datum", *slot_names()],
        ["Summe", *["99"] * 24],
        *day_rows(clock="cet"),
    ],
    "a column for each day": lambda: zip_longest(["Zeit", *slot_names()], *day_rows(), fillvalue=""),
}


@pytest.mark.parametrize("layout", MATRICES)
def test_a_row_for_each_day(read, layout):
    np.testing.assert_allclose(hours(read(MATRICES[layout](), unit="kWh")), LOAD)


def test_a_day_that_does_not_fit_is_refused(read):
    with pytest.raises(InputError, match="24 columns from '06:00'"):
        read([["Datum", *np.roll(slot_names(), -6)], *day_rows()], unit="kWh")
    days = day_rows()
    days[9].insert(5, "0,20")
    with pytest.raises(InputError, match="row 11: the day has 25 values, but 24 steps"):
        read([["Datum", *slot_names()], *days], unit="kWh")


def test_any_word_is_a_gap_that_may_be_filled(read):
    lines = rows()
    for at, word in enumerate(["unavailable", "k. A.", "#DIV/0!", "---"], 700):
        lines[at] = f"{stamps()[at]};{word}"
    series = read([HEAD, *lines], fill_gaps=True)
    np.testing.assert_allclose(hours(series), changed(LOAD, slice(700, 704), LOAD[700 - 168 : 704 - 168]))
    assert "1 gap of 4 h" in series.notes[-1]


@pytest.mark.parametrize(
    ("head", "tail", "unit", "words"),
    [
        ("Zeit;Wert;Einheit", ";KWH", "kW", "says 'KWH'"),
        ("Zeit;Wert;Einheit", ";W", "kW", "says 'W'"),
        ("Zeit;Last [K Wh]", "", "Wh", "says 'Last"),
        ("Zeit;Wert", " Wh", "kWh", "says 'Wh'"),
        ("Alle Werte in kW\nZeit;Wert", "", "kWh", "says 'Alle Werte in kW'"),
        ("Zeit;Last [kW];", ";kWh", None, r"several for its values \(kW, kWh\)"),
        ("Zeit;Preis [€/MWh]", "", "kWh", "says 'Preis"),
        ("Zeit;Preis [ct/kWh]", "", None, "are in ct/kWh"),
        ("Zeit;Wert [kvarh]", "", "kWh", "says 'Wert"),
    ],
)
def test_units_that_contradict_each_other(read, head, tail, unit, words):
    with pytest.raises(InputError, match=f"wrong unit.*{words}"):
        read([head, *(row + tail for row in rows(values=LOAD[:48]))], unit=unit)


@pytest.mark.parametrize(
    ("kind", "heading", "values", "words"),
    [
        ("generation", "kWh", LOAD, "between 22:00 and 03:00"),
        ("generation", "kWh", np.roll(SUN, 182 * 24), "does not follow the sun"),
        ("load", "kWh", SUN, "as PV does"),
        ("load", "kWh", np.maximum(1 - SUN, 0.1), "as a price is"),
        ("load", "Einspeisung [kWh]", LOAD, "does not fit hourly.load_file"),
    ],
)
def test_a_series_of_another_kind_is_doubted(read, kind, heading, values, words):
    (doubt,) = read([f"Zeit;{heading}", *rows(values=values)], kind).doubts
    assert words in doubt


def test_the_result_says_what_was_scaled_and_what_is_doubted(write):
    def warnings(load, generation):
        project = {
            "technology": "pv",
            "capacity_kw": 5,
            "lifetime_years": 1,
            "energy": {"annual_kwh": 4750},
            "costs": {"capex_eur": 7000},
            "finance": {"discount_rate": 0.04},
            "revenue": {"price_eur_per_kwh": 0.08, "retail_price_eur_per_kwh": 0.3},
            "hourly": {"load_file": str(load), "generation_file": str(generation), "load_kwh": 3000},
        }
        return appraise(project).warnings

    load, sun = (write(["Zeit;kWh", *rows(values=values)]) for values in (LOAD, SUN))
    right = warnings(load, sun)
    said = " ".join(one.message for one in right)
    assert f"adds up to {SUN.sum():,.0f} kWh, and is scaled to the plant's yield of 4,750 kWh" in said
    assert f"adds up to {LOAD.sum():,.0f} kWh, and is scaled to the 3,000 kWh" in said
    assert [[one.code for one in some].count("unusual_value") for some in (right, warnings(sun, load))] == [
        0,
        2,
    ]


@pytest.mark.parametrize("word", ["--", "k. A.", "–"])
def test_a_night_marked_as_empty_in_a_registers_words_is_dark(read, word):
    lines = [line.replace(";0,00", f";{word}") for line in rows(values=SUN)]
    assert hours(read(["Zeit;PV [kWh]", *lines], "generation")) == pytest.approx(SUN)
