"""Time stamps of a meter or price export, as minutes since 1970."""

import re
from datetime import datetime, timedelta
from functools import lru_cache

import numpy as np

from wattwert.arrays import Ints
from wattwert.errors import InputError
from wattwert.files.dates import month_number
from wattwert.files.german_time import EPOCH, MINUTE
from wattwert.language import _

WINTER, SUMMER = ("CET", "MEZ", "STD", "Winterzeit", "Normalzeit"), ("CEST", "MESZ", "DST", "Sommerzeit")
ZONES = dict.fromkeys(("Z", "UTC", "GMT"), 0) | dict.fromkeys(WINTER, 60) | dict.fromkeys(SUMMER, 120)
"""Minutes ahead of UTC."""
STAMP = re.compile(
    r"(\d{1,4})[-./](\d{1,2})[-./](\d{2,4})"
    r"(?:[T,_ ]+(\d{1,2})(?:[AB]?[:.](\d\d)(?::(\d\d)(?:[.,]\d+)?)?| ?h)?(?: ?[AB]\b)? ?([AP]M)?(?: ?Uhr)?"
    rf" ?[(\[]?((?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?|{'|'.join(ZONES)})?[)\]]?(?: ?CES?T| ?\[\w+/\w+\])?)?"
    r"( ?(?:-|–|bis) .*)?"
)
COMPACT = re.compile(
    r"((?:19|20)\d\d)([01]\d)([0-3]\d)(?:([T:_ -]?)([0-2]\d)(?::?(\d\d))?(?::?(\d\d))?(\D.*)?)?"
)
UNIX_TIME = re.compile(r"(1[2-8]\d{8})(?:\d{3})?(?:\.0+)?")
NAMED_MONTH = re.compile(r"(?:(\d\d?)\.?[ -])?([^\W\d]{3,9})\.?[ -](?:(\d\d?),? )?(\d{4})(.*)")
WEEKDAY = re.compile(r"(?i:mo|di|mi|do|fr|sa|so|tu|we|th|su)[a-z]{0,8}\.?,? (?=\d+[-./]\d+[-./]\d)")


def in_digits(cell: str, may_be_number: bool = False) -> str:
    """A stamp without marks, or with the name of a month or a day, as STAMP has it. Any other cell stays as it is.

    Bare digits count only if the cell `may_be_number`. The stamps of PVGIS and Unix are in UTC.

    >>> in_digits("Jan 1, 2025 12:00 AM"), in_digits("20230101:0010"), in_digits("20250101:07")
    ('2025-01-01 12:00 AM', '2023-01-01 00:10 UTC', '2025-01-01 07:00:00')
    """
    if len(cell) < 8 or (cell[:8].isdecimal() and cell.replace(".", "").isdecimal() and not may_be_number):
        return cell
    if found := COMPACT.fullmatch(cell):
        year, month, day, mark, hour, minute, second, zone = found.groups()
        if mark == ":" and len(cell) == 13:
            return f"{year}-{month}-{day} {hour}:{minute} UTC"
        time = f" {hour}:{minute or '00'}:{second or '00'}{zone or ''}" if hour else ""
        return f"{year}-{month}-{day}{time}"
    if found := UNIX_TIME.fullmatch(cell):
        return f"{EPOCH + timedelta(seconds=int(found[1]))} UTC"
    if (
        (found := NAMED_MONTH.fullmatch(cell))
        and (month := month_number(found[2]))
        and (found[1] or found[3])
    ):
        return f"{found[4]}-{month:02}-{found[1] or found[3]:0>2}{found[5]}"
    return cell[found.end() :] if (found := WEEKDAY.match(cell)) else cell


def minutes_of(place: str, rows: Ints, texts: list[str]) -> tuple[Ints, Ints | None]:
    """Minutes since 1970 as written, and how far each is ahead of UTC if the texts say so.

    Where only summer time is marked, the other rows are in CET.
    """
    matches = [STAMP.fullmatch(text) for text in texts]
    parts = [match.groups() for match in matches if match]
    # Twelve months of dates always show which number is the day.
    month_first = any(len(first) < 4 and int(second) > 12 for first, second, *_rest in parts)
    zones = {part[-2] for part in parts} - {None}
    unmarked = None if not zones else "CET" if zones <= set(SUMMER) else ""
    stamps, offsets = np.zeros((2, len(texts)), dtype=np.int64)
    for index, match in enumerate(matches):
        try:
            stamps[index], offsets[index] = _minutes(match, month_first, unmarked)
        except (ValueError, OverflowError) as error:
            cause = error.message if isinstance(error, InputError) else _("there is no such day")
            raise InputError(
                _(
                    "{place}, row {row}: {text!r} is not a time ({cause}).",
                    place=place,
                    row=rows[index],
                    text=texts[index],
                    cause=cause,
                )
            ) from error
    return stamps, offsets if zones else None


def _minutes(match: re.Match[str] | None, month_first: bool, unmarked: str | None) -> tuple[int, int]:
    if match is None:
        raise InputError(_("write it as 2025-01-01 00:15"))
    *date, hour, minute, second, half_day, zone, _until = match.groups()
    if len(date[0]) < 4:
        date = [date[2], *(date[:2] if month_first else date[1::-1])]
    year, month, day = map(int, date)
    hours, minutes = int(hour or 0), int(minute or 0)
    if minutes > 59 or (hours, minutes) > (24, 0):
        raise InputError(_("a day ends at 24:00"))
    minutes += int(second or 0) >= 30  # a spreadsheet that fills times down drifts to 22:59:59.999
    if not zone and unmarked == "":
        raise InputError(_("other rows give an offset from UTC"))
    if half_day:
        hours = hours % 12 + 12 * (half_day == "PM")
    midnight = (datetime(year + 2000 * (year < 100), month, day) - EPOCH) // MINUTE
    return midnight + 60 * hours + minutes, _offset(zone or unmarked or "UTC")


@lru_cache(maxsize=16)
def _offset(zone: str) -> int:
    if not (found := re.search(r"([+-])(\d\d??):?(\d\d)?$", zone)):
        return ZONES[zone]
    return int(found[1] + "1") * (60 * int(found[2]) + int(found[3] or 0))
