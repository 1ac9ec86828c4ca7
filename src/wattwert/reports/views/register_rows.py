"""What became of a register's rows, for the reports of an import and of a fleet."""

from collections.abc import Iterable, Mapping
from typing import Any

from wattwert.flags import flag_text
from wattwert.language import _
from wattwert.registers import REASONS
from wattwert.reports.labels import code_label
from wattwert.reports.model import Chapter, TextTable
from wattwert.units import number


def flag_counts(counts: Mapping[str, int], warnings: Iterable[str]) -> Chapter:
    rows = [(flag_text(flag), number(count)) for flag, count in counts.items()]
    return Chapter(_("To keep in mind (rows)"), [*([TextTable((), rows)] if rows else []), *warnings])


def rows_read(rows: Mapping[str, Any]) -> Chapter:
    lines = [(code_label("rows", key), number(value)) for key, value in rows.items() if key != "skipped"]
    lines += [
        (_("Skipped: {reason}", reason=REASONS.get(reason, reason)), number(count))
        for reason, count in rows["skipped"].items()
    ]
    return Chapter(_("Rows"), [TextTable((), lines)])
