"""Rewrite the two tables of checks in docs/validation.md.

    python scripts/validation_table.py TURBINES.csv

The tables hold the errors. `wattwert validate` prints the modelled and measured figures behind them.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from wattwert.validation import Check, validate

PAGE = Path(__file__).parents[1] / "docs" / "validation.md"
HEADS = {
    fitted: f"| {title} | Error, % | Target |\n|---|--:|--:|\n"
    for fitted, title in ((False, "Not fitted"), (True, "Fitted"))
}
YEAR = re.compile(r"\b20\d\d\b")


def line(rows: list[Check]) -> str:
    """One check, or the same check in several years."""
    first = rows[0]
    name = first.check if first.groups == 1 else f"{first.check} ({first.groups})"
    if len(rows) > 1:
        name = YEAR.sub(", ".join(year for row in rows for year in YEAR.findall(row.check)), name)
    errors = ", ".join(f"{100 * row.error:{'+' if row.groups == 1 else ''}.1f}" for row in rows)
    target = "" if first.target is None else f"{100 * first.target:.3g}{'' if first.met else ', missed'}"
    return f"| {name} | {errors} | {target} |\n"


def lines(rows: Iterable[Check], fitted: bool) -> list[str]:
    """Checks share a line if they differ only in their year."""
    alike = defaultdict(list)
    for row in rows:
        if row.fitted == fitted:
            alike[YEAR.sub("", row.check, count=1), row.groups, row.target, row.met].append(row)
    return [line(same) for same in alike.values()]


def main(turbine_file: str) -> None:
    rows, page = validate(turbine_file).rows, PAGE.read_text("utf-8")
    for fitted, head in HEADS.items():
        table = head + "".join(lines(rows, fitted))
        page = re.sub(rf"{re.escape(head)}(\|.*\n)*", table, page)
        print(table)
    PAGE.write_text(page, "utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
