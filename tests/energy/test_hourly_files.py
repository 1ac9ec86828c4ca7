from datetime import UTC, datetime, timedelta, timezone
from functools import cache
from zoneinfo import ZoneInfo

import numpy as np
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from wattwert.energy.hourly import clock
from wattwert.energy.hourly.meter_file import read_meter_file
from wattwert.energy.hourly.series import to_year
from wattwert.energy.hourly.timing import timed
from wattwert.errors import InputError

BERLIN, CET = ZoneInfo("Europe/Berlin"), timezone(timedelta(hours=1))


def value(time):
    """Names its own day and hour, so that any misplaced reading shows."""
    time = time.astimezone(CET)
    return time.month * 10_000 + time.day * 100 + time.hour + 0.5


@cache
def starts(year=2025, month=1, days=365, step=60):
    first = datetime(year, month, 1, tzinfo=BERLIN).astimezone(UTC)
    return [first + timedelta(minutes=step * index) for index in range(days * 1440 // step)]


def local(time, form="%Y-%m-%d %H:%M"):
    return time.astimezone(BERLIN).strftime(form)


def lines(stamp=local, **span):
    return [f"{stamp(time)};{value(time)}" for time in starts(**span)]


@pytest.fixture
def read(tmp_path):
    def run(rows, header="time;kWh", encoding="utf-8", column=None, **options):
        path = tmp_path / "meter.csv"
        path.write_text("\n".join([header, *rows]), encoding=encoding)
        file = read_meter_file(path, column)
        return to_year(timed(file.readings), **options)

    return run


@pytest.fixture(scope="module")
def expected():
    return np.repeat([value(time) for time in starts()], 4)


HOUR, QUARTER = timedelta(hours=1), timedelta(minutes=15)
FORMS = {
    "local clock": lambda: lines(),
    "quarter hours": lambda: lines(step=15),
    "offsets": lambda: lines(lambda t: t.astimezone(BERLIN).isoformat()),
    "utc": lambda: lines(lambda t: t.strftime("%Y-%m-%dT%H:%M:%SZ")),
    "no summer time": lambda: lines(lambda t: t.astimezone(CET).strftime("%d.%m.%Y %H:%M")),
    "american": lambda: lines(lambda t: local(t, "%m/%d/%Y %I:%M %p")),
    "end stamps": lambda: lines(lambda t: local(t + QUARTER), step=15),
    "ends on the old clock": lambda: lines(
        lambda t: (t.astimezone(BERLIN) + HOUR).strftime("%d.%m.%y %H:%M")
    ),
    "hours 1 to 24": lambda: lines(lambda t: f"{local(t, '%d.%m.%Y')};{int(local(t, '%H')) + 1}:00"),
    "from and to": lambda: lines(lambda t: f"{local(t)} - {local(t + HOUR)}"),
    "newest first": lambda: lines()[::-1],
    "leap year": lambda: lines(year=2024, days=366),
    "july to june": lambda: lines(year=2023, month=7, days=366),
    "fourteen months": lambda: lines(year=2024, month=11, days=426),
    "repeated rows": lambda: lines()[:100] + lines()[90:],
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_year(form, read, expected):
    header = "day;time;kWh" if form == "hours 1 to 24" else "time;kWh"
    np.testing.assert_array_equal(read(FORMS[form](), header).values, expected)


def test_a_german_export_with_title_and_total(read, expected):
    rows = [f"{local(t, '%d.%m.%Y;%H:%M')};{value(t):,.1f};W".translate({44: 46, 46: 44}) for t in starts()]
    rows = [row.replace(",", ".", 2) for row in rows] + ["Summe;;1;"]
    title = "Zähler;123\nZeitraum;01.01.2025\n\nDatum;Uhrzeit;Verbrauch (kWh);Status"
    np.testing.assert_array_equal(read(rows, title, "utf-16").values, expected)


def test_a_workbook(tmp_path, expected):
    with xlsxwriter.Workbook(tmp_path / "meter.xlsx", {"default_date_format": "dd.mm.yyyy hh:mm"}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Zeit", "kWh"])
        for row, time in enumerate(starts(), start=1):
            sheet.write_row(row, 0, [time.astimezone(BERLIN).replace(tzinfo=None), value(time)])
    np.testing.assert_array_equal(
        to_year(timed(read_meter_file(tmp_path / "meter.xlsx").readings)).values, expected
    )


@pytest.mark.parametrize(
    ("form", "note"),
    [
        ("leap year", "29 February"),
        ("repeated rows", "10 duplicate rows"),
        ("fourteen months", "1464 earlier rows"),
        ("no summer time", "no clock change"),
    ],
)
def test_what_was_done_is_said(form, note, read):
    assert [note in text for text in read(FORMS[form]()).notes] == [True]


def test_gaps_are_named_or_filled(read, expected):
    rows = lines(year=2024, days=366)
    del rows[1464:1467]
    with pytest.raises(InputError, match="1 gap of 3 h in all, the first from 2024-03-02 00:00"):
        read(rows)
    year = read(rows, fill_gaps=True)
    assert np.flatnonzero(year.values != expected).tolist() == list(range(5760, 5772))
    assert year.values[5760] == 22_300.5  # 23 February: a week before, not counting the leap day


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda rows: [*rows, "2025-01-01 05:00;7.5"], "duplicate times .* Rows 7 and 8762"),
        (lambda rows: rows[:4000], "covers 167 days"),
        (lambda rows: rows[:2000] + rows[4000:], "too much to fill"),
        (lambda rows: rows[::24], "1440 minutes apart"),
        (lambda rows: [*rows[:9], "2025-01-01 09:00;", *rows[10:]], "1 gap of 1 h"),
        (lambda rows: [*rows[:9], "2025-01-01 09:00;defekt", *rows[10:]], "row 11: 'defekt'"),
        (lambda rows: [*rows[:9], "2025-01-01 09:00;inf", *rows[10:]], "row 11: 'inf'"),
        (lambda rows: [*rows[:9], "2025-02-30 09:00;1.5", *rows[10:]], "row 11: .* is not a time"),
        (lambda rows: [row + ";1" for row in rows], "several columns"),
        (lambda rows: [row.split(";")[0] + ";1.234" for row in rows], "thousands mark"),
        (lambda rows: [], "no column of times"),
    ],
)
def test_bad_files_are_named(change, message, read):
    with pytest.raises(InputError, match=message):
        read(change(lines()))


@pytest.mark.parametrize(
    ("stamps", "in_cet"),
    [
        (["2025-03-30T01:45", "2025-03-30T03:00"], ["01:45", "02:00"]),
        (["2025-10-26T02:45", "2025-10-26T02:45", "2025-10-26T03:00"], ["01:45", "02:45", "03:00"]),
        (["1995-09-23T12:00", "1995-10-01T12:00"], ["11:00", "12:00"]),  # summer time then ended in September
    ],
)
def test_the_clock_changes(stamps, in_cet):
    starts = clock.standard_time(np.array(stamps, "datetime64[m]").astype(int), "local", 15).times
    assert [clock.text(start)[-5:] for start in starts] == in_cet


@given(st.datetimes(datetime(1997, 1, 1), datetime(2037, 1, 1)))
def test_summer_time_agrees_with_the_zone_database(time):
    time = time.replace(second=0, microsecond=0, fold=0)
    minutes = int(np.datetime64(time, "m").astype(int))
    found = clock.standard_time(np.array([minutes]), "local", 60).times[0]
    assert clock.text(found) == time.replace(tzinfo=BERLIN).astimezone(CET).strftime("%Y-%m-%d %H:%M")
    shown = time.replace(tzinfo=CET).astimezone(BERLIN)
    assert clock.text(clock.local_time(np.array([minutes]))[0]) == shown.strftime("%Y-%m-%d %H:%M")
    folded, leap_day = clock.without_leap_days(np.array([minutes]))
    assert leap_day[0] == ((time.month, time.day) == (2, 29))
    assert leap_day[0] or clock.with_leap_days(int(folded[0])) == minutes
