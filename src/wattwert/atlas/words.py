"""What the site says around the reports."""

from collections.abc import Mapping, Sequence
from typing import Any

from wattwert.language import _
from wattwert.places.finding import LEVEL_NAMES
from wattwert.registers import REASONS
from wattwert.reports.charts.germany import CREDIT
from wattwert.reports.model import Block, Chapter, Document, Paragraph, TextTable
from wattwert.reports.views.closing import DATA_SOURCES, ESTIMATE
from wattwert.units import number

GERMANY = _("Germany")
PLURALS = {"state": _("States"), "district": _("Districts"), "municipality": _("Municipalities")}
WORDS = {
    "site": _("Sun and wind atlas"),
    "search": _("Search by place or postcode"),
    "places": _("Places"),
    "crumbs": _("You are here"),
    "map": _("Capacity of PV and wind, kW a head"),
    "schematic": _("The areas are schematic: each is the land nearest to a municipality's centre."),
    "borders": _("Borders: {credit}", credit=CREDIT),
    "csv": _("Table as CSV"),
    "all_as_csv": _("All municipalities as CSV"),
    "about": _("About this atlas, sources and licences"),
}
SEARCH_WORDS = LEVEL_NAMES | {
    "found": _("Places found: #. Choose with the arrow keys and Enter."),
    "none": _("No place in this atlas fits. For a part of a town, try the town or the postcode."),
    "failed": _("The list of places could not be loaded. The lists on the start page lead to every place."),
}
PLACED = {
    "municipality": _("Counted for a municipality"),
    "district": _("Counted only for a district"),
    "state": _("Counted only for a state"),
    "nowhere": _("In no known place"),
}


def about(credit: str, rows: Mapping[str, Any] | None, own_tables: Sequence[str]) -> Document:
    """The page that says where the figures come from.

    Args:
        credit: The line that ends every page.
        rows: What became of the rows of the register files, if there are any.
        own_tables: The names of the bundled tables that the publisher replaced.
    """
    answer = _(
        "This atlas shows what PV plants and onshore turbines generate, what they receive under the EEG, and what "
        "their municipalities get. The figures come from a model, and each page says how sure they are."
    )
    reading = [
        _("The plants are those of the register files that the publisher gave.") if rows else ESTIMATE,
        _("The publisher replaced these tables of the model: {tables}.", tables=", ".join(own_tables))
        if own_tables
        else "",
        _(
            "No plant of 30 kW or less is shown by itself. Such plants enter sums only, so a small place may lack a figure."
        ),
        _(
            "Each table can be saved as CSV, with the digits that the page shows. The lists of places have more columns "
            "and digits. An official key may begin with a zero, so import that column as text."
        ),
        _("The site sets no cookies and loads nothing from elsewhere. The search runs in your browser."),
    ]
    licences = [
        ("dl-de/by-2-0", "govdata.de/dl-de/by-2-0"),
        ("CC BY 4.0", "creativecommons.org/licenses/by/4.0"),
        ("ODbL 1.0", "opendatacommons.org/licenses/odbl/1-0"),
    ]
    sources: list[Block] = [
        Paragraph(credit),
        Paragraph(_("Data: {sources}.", sources=DATA_SOURCES)),
        Paragraph(
            _(
                "Borders and the centres of municipalities: {credit}. Names and population: Destatis, dl-de/by-2-0. "
                "The postcodes of the search: OpenPLZ, © OpenStreetMap contributors, ODbL 1.0.",
                credit=CREDIT,
            )
        ),
        Paragraph(_("The data keep their makers' terms. The program wattwert is under the MIT licence.")),
        TextTable((_("Licence"), _("Its text")), licences, 2),
    ]
    chapters = [
        Chapter(_("How to read it"), [Paragraph(text) for text in reading if text]),
        *([_account(rows)] if rows else []),
        Chapter(_("Sources and licences"), sources),
    ]
    return Document(WORDS["site"], _("About this atlas"), answer, chapters=chapters)


def _account(rows: Mapping[str, Any]) -> Chapter:
    counts = {
        _("Read"): rows["read"],
        **{PLACED[level]: count for level, count in rows["placed"].items()},
        **{
            _("Skipped: {reason}", reason=REASONS.get(one, one)): count
            for one, count in rows["skipped"].items()
        },
    }
    table = TextTable((), [(name, number(count)) for name, count in counts.items() if count])
    return Chapter(_("The rows of the register files"), [table])
