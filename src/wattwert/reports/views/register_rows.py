"""What became of a register's rows, for the reports of an import and of a fleet."""

from collections.abc import Iterable, Mapping
from typing import Any

from wattwert.flags import flag_text
from wattwert.language import _
from wattwert.meters.matching import REASONS as UNMATCHED
from wattwert.registers import REASONS
from wattwert.reports.labels import code_label
from wattwert.reports.model import Chapter, TextTable
from wattwert.units import SHARE, number


def flag_counts(counts: Mapping[str, int], warnings: Iterable[str]) -> Chapter:
    rows = [(flag_text(flag), number(count)) for flag, count in counts.items()]
    return Chapter(
        _("To keep in mind (rows)"), [*([TextTable((), rows)] if rows else []), *warnings], in_notes=True
    )


def rows_read(rows: Mapping[str, Any]) -> Chapter:
    lines = [(code_label("rows", key), number(value)) for key, value in rows.items() if key != "skipped"]
    lines += [
        (_("Skipped: {reason}", reason=REASONS.get(reason, reason)), number(count))
        for reason, count in rows["skipped"].items()
    ]
    return Chapter(_("Rows"), [TextTable((), lines)], in_notes=True)


def meters(summary: Mapping[str, Any] | None) -> Chapter:
    """What share of the readings found a plant, and why the rest did not."""
    if summary is None:
        return Chapter("", [])
    years = summary["years"]
    rows = [
        (_("Plants with a reading"), *(number(one["matched_plants"]) for one in years)),
        (_("Their share of all plants"), *(SHARE.amount(one["matched_plant_share"]) for one in years)),
    ]
    if summary["files"]:  # a published result has none, nor shares of their energy
        shares = (SHARE.amount(one["matched_energy_share"]) for one in years)
        rows.append((_("PV and wind energy that was matched"), *shares))
    rows += [
        (text, *(SHARE.amount(one["unmatched_shares"].get(reason, 0)) for one in years))
        for reason, text in UNMATCHED.items()
        if any(reason in one["unmatched_shares"] for one in years)
    ]
    note = _(
        "A metered year replaces the model's energy and support, and scales the plant's other years. "
        "The readings of plants up to 30 kW enter the sums only together with others. A plant that finds no others counts "
        "with the model's figures, and a group that is just that plant is not shown."
    )
    return Chapter(_("Meters"), [TextTable(("", *(str(one["year"]) for one in years)), rows), note])
