"""Rewrite the table in docs/validation.md.

python scripts/validation_table.py TURBINES.csv
"""

import re
import sys
from pathlib import Path

from wattwert.validation import Check, validate

PAGE = Path(__file__).parents[1] / "docs" / "validation.md"
HEAD = "| Check | Model | Measured | Unit | Error | Target | Fitted |\n|---|--:|--:|---|--:|--:|---|\n"


def line(row: Check) -> str:
    name = row.check if row.groups == 1 else f"{row.check} ({row.groups})"
    error = f"{100 * row.error:{'+' if row.groups == 1 else ''}.1f} %"
    target = "" if row.target is None else f"{100 * row.target:g} %{'' if row.met else ', missed'}"
    digits = 2 * (row.measured < 10)
    cells = (name, f"{row.model:,.{digits}f}", f"{row.measured:,.{digits}f}", row.unit, error, target)
    return f"| {' | '.join(cells)} | {'yes' if row.fitted else 'no'} |\n"


def main(turbine_file: str) -> None:
    table = HEAD + "".join(map(line, validate(turbine_file).rows))
    page = re.sub(rf"{re.escape(HEAD)}(\|.*\n)*", lambda _: table, PAGE.read_text("utf-8"))
    PAGE.write_text(page, "utf-8")
    print(table)


if __name__ == "__main__":
    main(*sys.argv[1:])
