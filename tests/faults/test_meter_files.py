"""Meter and price files that a release misread or refused. Each must give the year of its clean twin."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from wattwert import InputError
from wattwert.energy.hourly.series import to_year
from wattwert.energy.hourly.timing import MeterReadings, timed
from wattwert.project.building.hourly_year import Site, project_year
from wattwert.project.schema.hourly_keys import Hourly

UTC_TIMES = [datetime(2024, 12, 31, 23, tzinfo=UTC) + timedelta(hours=at) for at in range(8760)]
TIMES = [time.astimezone(ZoneInfo("Europe/Berlin")) for time in UTC_TIMES]
LOAD = np.round(0.3 + np.random.default_rng(1).uniform(0, 0.4, 8760), 2)
SUN = np.round([max(4 - abs(at % 24 - 12), 0) * (1 + at // 24 % 5) / 10 for at in range(8760)], 2)
PRICES = np.round(np.random.default_rng(2).uniform(20, 140, 8760), 2)


def german(values, times=TIMES):
    return [
        f"{time:%d.%m.%Y %H:%M};{'' if np.isnan(value) else value}".replace(".", ",").replace(",", ".", 2)
        for time, value in zip(times, values, strict=True)
    ]


def counter(values, starts_again):
    total = np.cumsum(values)
    starts = np.maximum.accumulate(np.where([starts_again(time) for time in TIMES], np.arange(8760), 0))
    return np.round(total - (total - values)[starts], 2)


@pytest.fixture
def hours(tmp_path):
    """The 8,760 values that a file gives, with energy as shares of the year."""

    def read(kind, lines, **keys):
        (path := tmp_path / f"{len(list(tmp_path.iterdir()))}.csv").write_text(
            "\n".join(lines), encoding="utf-8"
        )
        year = project_year(
            Hourly(load_kwh=4400, **{f"{kind}_file": {"path": str(path), **keys}}), Site(), 5000
        )
        quarters = {
            "load": year.profiles.load,
            "generation": year.profiles.generation,
            "price": year.profiles.price_eur_per_kwh,
        }[kind]
        return quarters.reshape(-1, 4).sum(axis=1) * (250 if kind == "price" else 1)

    return read


@pytest.mark.parametrize(
    "starts_again",
    [lambda time: time.hour == 0, lambda time: (time.day, time.hour) == (1, 0), lambda _time: False],
)
@pytest.mark.parametrize(("kind", "values"), [("load", LOAD), ("generation", SUN)])
def test_a_counter_gives_its_differences(hours, kind, values, starts_again):
    assert hours(kind, ["Zeit;Zähler (kWh)", *german(counter(values, starts_again))]) == pytest.approx(
        values / values.sum()
    )


def test_a_header_of_two_lines(hours):
    lines = [
        "Zeit;PV;Verbrauch",
        "[dd.MM.yyyy HH:mm];[kWh];[kWh]",
        *(line.replace(";", ";1;") for line in german(LOAD)),
    ]
    assert hours("load", lines, column="Verbrauch") == pytest.approx(LOAD / LOAD.sum())
    with pytest.raises(InputError, match="fits several columns"):
        hours("load", lines, column="[kWh]")


@pytest.mark.parametrize("filler", ["0", ""])
def test_a_filler_for_the_skipped_hour_is_dropped(hours, filler):
    lines = german(LOAD)
    lines.insert(88 * 24 + 2, f"30.03.2025 02:00;{filler}")
    assert hours("load", ["Zeit;kWh", *lines]) == pytest.approx(LOAD / LOAD.sum())


@pytest.mark.parametrize(
    ("kind", "unit", "values", "part"), [("price", "EUR/MWh", PRICES, 1), ("load", "kWh", LOAD, 0.25)]
)
def test_hours_that_turn_into_quarter_hours(hours, kind, unit, values, part):
    lines = [
        f"{(time + timedelta(minutes=minute)).isoformat()},{value * (part if at >= 6551 else 1)}"
        for at, (time, value) in enumerate(zip(UTC_TIMES, values, strict=True))
        for minute in ((0, 15, 30, 45) if at >= 6551 else (0,))
    ]
    assert hours(kind, [f"time,{unit}", *lines]) == pytest.approx(
        values if kind == "price" else values / values.sum()
    )


def test_three_decimals_follow_the_separator_or_the_key(hours):
    lines = [
        f"{time:%d.%m.%Y %H:%M};{1000 * value:.3f}".replace(".000", ",000")
        for time, value in zip(TIMES, LOAD, strict=True)
    ]
    assert hours("load", ["Zeit;Wh", *lines]) == pytest.approx(LOAD / LOAD.sum())
    tabs = ["Zeit\tWh", *(line.replace(";", "\t") for line in lines)]
    with pytest.raises(InputError, match='decimal = ","'):
        hours("load", tabs)
    assert hours("load", tabs, decimal=",") == pytest.approx(LOAD / LOAD.sum())


@pytest.mark.parametrize(
    ("times", "pattern"),
    [
        (TIMES, "%b %d, %Y %I:%M %p"),
        (TIMES, "%d %B %Y %H:%M"),
        ([time + timedelta(minutes=10) for time in UTC_TIMES], "%Y%m%d:%H%M"),
        ([time - timedelta(milliseconds=2) for time in UTC_TIMES], "%Y-%m-%d %H:%M:%S.%fZ"),
        (UTC_TIMES, "%d.%m.%Y;%H:%M;UTC"),
        (TIMES, "%d.%m.%Y;%H:%M;%Z"),
    ],
)
def test_other_ways_to_write_a_time(hours, times, pattern):
    head = ";".join(["Zeit"] * (pattern.count(";") + 1)) + ";DE [€/MWh] Originalauflösungen"
    lines = [f"{time:{pattern}};{price}" for time, price in zip(times, PRICES, strict=True)]
    assert hours("price", [head, *lines], column="DE [€/MWh]") == pytest.approx(PRICES)


@pytest.mark.parametrize("step", [10, 20])
def test_steps_that_do_not_divide_a_quarter_hour(hours, step):
    lines = [
        f"{time + timedelta(minutes=minute)},{kw}"
        for time, kw in zip(UTC_TIMES, LOAD, strict=True)
        for minute in range(0, 60, step)
    ]
    assert hours("load", ["time,kW", *lines]) == pytest.approx(LOAD / LOAD.sum())


def test_empty_nights_and_empty_ends(hours):
    assert hours("generation", ["Zeit;kW", *german(np.where(SUN > 0, SUN, np.nan))]) == pytest.approx(
        SUN / SUN.sum()
    )
    before, after = (
        german([np.nan] * 9000, [start + timedelta(hours=at) for at in range(9000)])
        for start in (datetime(2023, 1, 1), datetime(2026, 1, 1))
    )
    for lines in ([*before, *german(LOAD)], [*german(LOAD), *after]):
        assert hours("load", ["Zeit;kWh", *lines]) == pytest.approx(LOAD / LOAD.sum())


@pytest.mark.parametrize(
    ("rows", "value", "words"), [(slice(3000, 3720), 0, "zero for 30 days"), (4000, 9999, "error code")]
)
def test_a_failed_meter_is_pointed_out(rows, value, words):
    load = LOAD.copy()
    load[rows] = value
    stamps = np.array(TIMES, "datetime64[m]").astype(int)
    year = to_year(timed(MeterReadings("load.csv", np.arange(8760), stamps, load), "cet"))
    assert words in year.notes[-1]
