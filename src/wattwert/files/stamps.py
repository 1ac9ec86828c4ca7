"""Time stamps of a meter or price export, as minutes since 1970."""

import re
from datetime import datetime

import numpy as np

from wattwert.arrays import Ints
from wattwert.errors import InputError
from wattwert.files.dates import month_number
from wattwert.files.german_time import EPOCH, MINUTE
from wattwert.language import _

STAMP = re.compile(
    r"(\d{1,4})[-./](\d{1,2})[-./](\d{2,4})"
    r"(?:[T, ]+(\d{1,2}):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?([AP]M)? ?(Z|UTC|[+-]\d\d:?\d\d)?)?"
    r"(?: ?(?:-|–|bis) .*|\s*Uhr)?"
)
ZONES = {"UTC": "UTC", "GMT": "UTC", "CET": "+01:00", "MEZ": "+01:00", "CEST": "+02:00", "MESZ": "+02:00"}
PVGIS_STAMP = re.compile(r"(\d{4})(\d\d)(\d\d):(\d\d)(\d\d)")
NAMED_MONTH = re.compile(r"(?:(\d\d?)\.?[ -])?([^\W\d]{3,9})\.?[ -](?:(\d\d?),? )?(\d{4})(.*)")


def in_digits(cell: str) -> str:
    """A stamp with a month's name, or one of PVGIS, as STAMP has it. Any other cell stays as it is.

    >>> in_digits("Jan 1, 2025 12:00 AM"), in_digits("20230101:0010")
    ('2025-01-01 12:00 AM', '2023-01-01 00:10 UTC')
    """
    if len(cell) < 10:
        return cell
    if found := PVGIS_STAMP.fullmatch(cell):
        return "{}-{}-{} {}:{} UTC".format(*found.groups())
    if (
        (found := NAMED_MONTH.fullmatch(cell))
        and (month := month_number(found[2]))
        and (found[1] or found[3])
    ):
        return f"{found[4]}-{month:02}-{found[1] or found[3]:0>2}{found[5]}"
    return cell


def minutes_of(place: str, rows: Ints, texts: list[str]) -> tuple[Ints, bool]:
    """Minutes since 1970 as written, or in UTC where offsets are given; and whether they are."""
    matches = [STAMP.fullmatch(text) for text in texts]
    parts = [match.groups() for match in matches if match]
    # Twelve months of dates always show which number is the day.
    month_first = any(len(first) < 4 and int(second) > 12 for first, second, *_rest in parts)
    has_offsets = any(part[-1] for part in parts)
    stamps = np.empty(len(texts), dtype=np.int64)
    for index, match in enumerate(matches):
        try:
            stamps[index] = _minutes(match, month_first, has_offsets)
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
    return stamps, has_offsets


def _minutes(match: re.Match[str] | None, month_first: bool, has_offsets: bool) -> int:
    if match is None:
        raise InputError(_("write it as 2025-01-01 00:15"))
    *date, hour, minute, second, half_day, offset = match.groups()
    if len(date[0]) < 4:
        date = [date[2], *(date[:2] if month_first else date[1::-1])]
    year, month, day = map(int, date)
    hours, minutes = int(hour or 0), int(minute or 0)
    if minutes > 59 or (hours, minutes) > (24, 0):
        raise InputError(_("a day ends at 24:00"))
    minutes += int(second or 0) >= 30  # a spreadsheet that fills times down drifts to 22:59:59.999
    if has_offsets and not offset:
        raise InputError(_("other rows give an offset from UTC"))
    if half_day:
        hours = hours % 12 + 12 * (half_day == "PM")
    if offset and offset[0] in "+-":
        minutes -= int(offset[0] + "1") * (60 * int(offset[1:3]) + int(offset[-2:]))
    return (datetime(year + 2000 * (year < 100), month, day) - EPOCH) // MINUTE + 60 * hours + minutes
