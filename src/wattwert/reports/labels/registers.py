"""Words for the flags of a result, and for the columns of a register that they name."""

from wattwert.flags import FLAGS
from wattwert.language import _

REGISTER_COLUMNS = {
    "azimuth_deg": _("Direction"),
    "coordinates": _("Coordinates"),
    "eeg_capacity_kw": _("Capacity under the EEG"),
    "eeg_commissioned": _("EEG date"),
    "feed_in": _("Feed-in"),
    "feed_in_cap": _("Feed-in cap"),
    "hub_height_m": _("Hub height"),
    "mounting": _("Mounting"),
    "rotor_diameter_m": _("Rotor diameter"),
    "site_quality_percent": _("Site quality"),
    "tilt_deg": _("Tilt"),
}


def column_label(column: str) -> str:
    return REGISTER_COLUMNS.get(column, column)


def flag_text(flag: str) -> str:
    """What a flag means. Beside `FLAGS`, a register flags any column as COLUMN_implausible or COLUMN_unreadable."""
    if flag in FLAGS:
        return FLAGS[flag]
    column, fault = flag.rpartition("_")[::2]
    of_column = {
        "implausible": _("{column}: implausible, not used", column=column_label(column)),
        "unreadable": _("{column}: unreadable, not used", column=column_label(column)),
    }
    return of_column.get(fault, flag)
