"""Check what a user says about the plant whose rate is to be quoted."""

from datetime import date, datetime

import numpy as np

from wattwert.errors import InputError, suggestion
from wattwert.language import _
from wattwert.law.eeg import pv_tariffs
from wattwert.law.eeg.entitlement import FIRST_LAW_DAY, MOUNTINGS

LARGEST_KW = {"pv": 1e6, "wind": 2e4}


def commissioning_day(commissioned: date | str) -> date:
    """The day, from a date or from text in either order."""
    if isinstance(commissioned, str):
        try:
            commissioned = datetime.strptime(commissioned, "%d.%m.%Y" if "." in commissioned else "%Y-%m-%d")
        except ValueError:
            message = _(
                "commissioned = {text!r} is not a date. Write it like 2024-03-31 or 31.03.2024.",
                text=commissioned,
            )
            raise InputError(message, "commissioned") from None
    day = date(commissioned.year, commissioned.month, commissioned.day)
    if not FIRST_LAW_DAY <= np.datetime64(day) <= np.datetime64("2100-12-31"):
        raise InputError(
            _("commissioned = {day} is outside the tables of law, which begin in 1991.", day=day),
            "commissioned",
        )
    return day


def check_word(key: str, word: str, known: tuple[str, ...]) -> None:
    if word not in known:
        raise InputError(
            _("{key} = {word!r} is unknown. {fix}", key=key, word=word, fix=suggestion(word, known)), key
        )


def check_plant(
    technology: str, kw: float, mounting: str, feed_in: str, quality: float | None, award: float | None
) -> None:
    """Refuse an unknown word, and a number that is likely in the wrong unit."""
    check_word("technology", technology, tuple(LARGEST_KW))
    check_word("mounting", mounting, MOUNTINGS)
    check_word("feed_in", feed_in, pv_tariffs.FEED_INS)
    for key, value, low, high, fix in (
        (
            "capacity_kw",
            kw,
            0,
            LARGEST_KW[technology],
            _("Give the size of one PV plant or one turbine in kW."),
        ),
        (
            "site_quality_percent",
            quality,
            10,
            250,
            _("Give it in percent of the reference yield, such as 80."),
        ),
        ("award_eur_per_kwh", award, 0, 0.5, _("Give it in euros: 7.35 ct is 0.0735.")),
    ):
        if value is not None and not low < value <= high:
            raise InputError(
                _(
                    "{key} = {value:g} must be above {low} and at most {high:,}. {fix}",
                    key=key,
                    value=value,
                    low=low,
                    high=high,
                    fix=fix,
                ),
                key,
            )
