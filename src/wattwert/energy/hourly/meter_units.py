"""Every place where a meter file can state the unit of its values."""

import re

from wattwert.files import headings
from wattwert.files.lines import Line, cell_at

FOREIGN = r"(?i:[km]?va(?:rh?|h)?|v|a|%|€|eur|ct|m³|m3|°c)"
"""Units of what else a meter exports."""
IN_CELL = re.compile(r"(?<=\d)\s*((?i:[kmg]?wh?|(?:€|eur|ct) ?/ ?[km]wh))$")
NAMES_UNIT = re.compile(r"einheit|\bunit|\buom\b|(werte|angaben|values) in\b", re.IGNORECASE)
A_SIZE = re.compile(r"(?<![\w.:/-])(?!20\d\d )\d[\d.,]* ?[kmg]?w[hp]?\b|[km]wp\b", re.IGNORECASE)


def units_in(text: str) -> list[str]:
    """The units that a text names, but for the size of a plant. Those in brackets come alone.

    >>> units_in("PV 9,8 kWp, Ertrag in Wh"), units_in("Preis [€/MWh]"), units_in("Blindarbeit (kvarh)")
    (['Wh'], ['EUR/MWh'], ['kvarh'])
    """
    text = re.sub(r"(?i)\b([kmg]) (?=wh?\b)", r"\1", text)  # k Wh
    for part in (" ".join(re.findall(r"[\[(].*?[\])]", text)), A_SIZE.sub(" ", text)):
        if found := [
            unit for unit, size in headings.METERED.items() if headings.stated_unit(part, {unit: size})
        ]:
            return found
    return re.findall(rf"(?:^|[\[(])({FOREIGN})(?:$|[\])])", text) if len(text) > 1 else []


def stated_units(
    titles: list[list[str]], header: list[str], body: list[Line], heading: str, columns: list[int]
) -> dict[str, str]:
    """The units of the values in `columns`, each with the words that state it.

    They stand in the heading, in the cells, in a column of their own, or in a title.
    """
    found = dict.fromkeys(units_in(heading), heading)
    cells = {cell for _row, cells in body for cell in cells[columns[0] : columns[-1] + 1]}
    texts = {unit[1] for cell in cells if (unit := IN_CELL.search(cell))}
    if (at := _unit_column(header, body, columns, any_distance=not found)) is not None:
        texts |= {cell_at(cells, at) for _row, cells in body}
    found |= {unit: text for text in sorted(texts) for unit in units_in(f"[{text}]")}

    lines = [" ".join(filter(None, cells)) for cells in titles]
    lines = [
        line for line in lines if NAMES_UNIT.search(line) or not (found or re.search(r" [\d.,]+$", line))
    ]
    in_titles = {unit: line for line in lines for unit in units_in(line) if unit in headings.METERED}
    return in_titles | found if len(in_titles) == 1 else found


def _unit_column(header: list[str], body: list[Line], columns: list[int], any_distance: bool) -> int | None:
    """The one beside the values. A bare W is a status, for "wahrer Wert", unless its heading says otherwise."""
    sample = body[len(body) // 2][1]
    found = [
        at
        for at, cell in enumerate(sample)
        if at not in columns
        and not re.search(r"\d", cell)
        and (
            NAMES_UNIT.search(cell_at(header, at))
            or (len(cell) > 1 and units_in(cell) and not headings.without_unit(cell))
        )
    ]
    unit_leads = bool(found) and not re.fullmatch(r"[-+\d.,]+", sample[found[0] - 1])
    beside = [at for at in (columns[-1] + 1, columns[0] - 1)[:: -1 if unit_leads else 1] if at in found]
    is_alone = sum(bool(re.fullmatch(r"[-+]?\d*[.,]?\d+", cell)) for cell in sample) <= len(columns)
    return next(iter(beside or (found if len(found) == 1 and (any_distance or is_alone) else [])), None)
