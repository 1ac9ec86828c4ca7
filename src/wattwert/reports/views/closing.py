"""The end of every report: flags, assumptions and sources."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from wattwert.energy.accuracy import recorded
from wattwert.flags import Notice
from wattwert.language import _, joined
from wattwert.reports.biases import BIASES
from wattwert.reports.model import Chapter, TextTable
from wattwert.reports.views.assumptions import in_words
from wattwert.units import NOTHING, number

DATA_SOURCES = (
    "Bundesnetzagentur (Marktstammdatenregister, dl-de/by-2-0; SMARD, CC BY 4.0), Deutscher Wetterdienst "
    "(CC BY 4.0), Global Wind Atlas (DTU, CC BY 4.0), GeoNames (CC BY 4.0), Reiner Lemoine Institut (ODbL), KfW, "
    "netztransparenz.de, Destatis, BBSR, OpenPLZ (© OpenStreetMap contributors, ODbL), AGEE-Stat, Fraunhofer ISE, IRENA, BSW-Solar, Deutsche WindGuard"
)
ESTIMATE = _("The plants are a bundled estimate of the register, not the register itself.")


def warnings(raised: Iterable[Notice], notes: Iterable[str] = ()) -> Chapter:
    return Chapter(_("To keep in mind"), [*dict.fromkeys(map(in_words, raised)), *notes], in_notes=True)


def flattened(data: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Dotted keys and their values, as --set takes them."""
    if isinstance(data, Mapping) or (isinstance(data, list) and data and isinstance(data[0], Mapping)):
        for key, value in data.items() if isinstance(data, Mapping) else enumerate(data):
            yield from flattened(value, f"{prefix}{key}.")
    elif data is not None:
        yield prefix[:-1], data


def details(data: Mapping[str, Any], title: str) -> Chapter:
    rows = [(key, _unrounded(value)) for key, value in flattened(data)]
    return Chapter(title, [TextTable((), rows, 2)], in_terminal=False, in_notes=True)


def _unrounded(value: object) -> str:
    if value is None:
        return NOTHING
    if not isinstance(value, float):
        return str(value).lower() if isinstance(value, bool) else str(value)
    digits = np.format_float_positional(value, precision=6, fractional=False)
    return number(value, len(digits.partition(".")[2].rstrip("0")), grouped=False)


def _yield_errors() -> str:
    return _(
        "Yields are modelled, not metered. Against meters in one hilly state, a single turbine is off by "
        "{turbine:.0%} and a district by {district:.0%} (one standard deviation). A single PV plant is off by "
        "{pv:.0%}, measured on only {plants} plants.",
        turbine=recorded("turbine_sd").value,
        district=recorded("district_sd").value,
        pv=recorded("pv_plant_sd").value,
        plants=recorded("pv_plant_sd").count,
    )


def sources(modelled: bool) -> Chapter:
    notes: list[str] = [
        _(
            "Investment is at the start, all else at year end. LCOE is discounted cost over discounted energy; "
            "the real one is in prices of the start, the nominal one can be set against a fixed tariff."
        )
    ]
    if modelled:
        notes += [
            _yield_errors(),
            joined([_("Known biases:"), *BIASES]),
            _("Data: {sources}.", sources=DATA_SOURCES),
        ]
    return Chapter(_("Method and sources"), notes, in_terminal=False, in_notes=True)
