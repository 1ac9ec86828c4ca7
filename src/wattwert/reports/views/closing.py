"""The end of every report: flags, assumptions and sources."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from wattwert.energy.accuracy import recorded
from wattwert.flags import Notice
from wattwert.language import _, joined
from wattwert.reports import biases
from wattwert.reports.model import Chapter, TextTable
from wattwert.reports.views.assumptions import assumptions, in_words
from wattwert.units import number

if TYPE_CHECKING:
    from wattwert.project import Project
    from wattwert.project.result_notes import ProjectResult

DATA_SOURCES = (
    "Bundesnetzagentur (Marktstammdatenregister, dl-de/by-2-0; SMARD, CC BY 4.0), Deutscher Wetterdienst "
    "(CC BY 4.0), Global Wind Atlas (DTU, CC BY 4.0), GeoNames (CC BY 4.0), Reiner Lemoine Institut (ODbL), KfW, "
    "netztransparenz.de, Destatis, BBSR, OpenPLZ (© OpenStreetMap contributors, ODbL), AGEE-Stat, Fraunhofer ISE, IRENA, BSW-Solar, Deutsche WindGuard"
)
ESTIMATE = _("The plants are a bundled estimate of the register, not the register itself.")


def warnings(raised: Iterable[Notice], notes: Iterable[str] = ()) -> Chapter:
    blocks = [*dict.fromkeys(map(in_words, raised)), *notes]
    return Chapter(_("To keep in mind"), blocks, in_notes=True, starts_open=True)


def of_project(result: "ProjectResult", notes: Iterable[str] = ()) -> list[Chapter]:
    return [
        warnings(result.warnings, notes),
        assumptions(result.assumptions, project=result.project),
        project_sources([result.project]),
    ]


def _flattened(data: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Dotted keys and their values, as --set takes them."""
    if isinstance(data, Mapping) or (isinstance(data, list) and data and isinstance(data[0], Mapping)):
        for key, value in data.items() if isinstance(data, Mapping) else enumerate(data):
            yield from _flattened(value, f"{prefix}{key}.")
    elif data is not None:
        yield prefix[:-1], data


def details(data: Mapping[str, Any], title: str) -> Chapter:
    rows = [(key, _unrounded(value)) for key, value in _flattened(data)]
    return Chapter(title, [TextTable((), rows, 2)], in_terminal=False, in_notes=True)


def _unrounded(value: object) -> str:
    if not isinstance(value, float):
        return str(value).lower() if isinstance(value, bool) else str(value)
    digits = np.format_float_positional(value, precision=6, fractional=False)
    return number(value, len(digits.partition(".")[2].rstrip("0")), grouped=False)


def fleet_sources(technologies: Collection[str] = biases.TECHNOLOGIES) -> Chapter:
    """The method and sources of a fleet with these technologies."""
    return _sources(technologies, biases.of_fleet(technologies))


def project_sources(projects: "Iterable[Project]") -> Chapter:
    """Only the errors and biases that concern one of these projects are named."""
    modelled = [one for one in projects if one.is_modelled]
    estimated = {one.technology for one in modelled if not one.energy.is_given}
    return _sources(estimated, biases.of_projects(modelled))


def _sources(estimated: Collection[str], known_biases: Collection[str]) -> Chapter:
    """`estimated` are the technologies whose yield is modelled."""
    notes = [
        _(
            "Investment is at the start, all else at year end. LCOE is discounted cost over discounted energy; "
            "the real one is in prices of the start, the nominal one can be set against a fixed tariff."
        ),
        joined(_yield_errors(estimated)),
        joined([_("Known biases:"), *known_biases]) if known_biases else "",
        _("Data: {sources}.", sources=DATA_SOURCES) if estimated or known_biases else "",
    ]
    return Chapter(_("Method and sources"), [*filter(None, notes)], in_terminal=False, in_notes=True)


def _yield_errors(technologies: Collection[str]) -> Iterator[str]:
    if technologies:
        yield _("Yields are modelled, not metered.")
    if "wind" in technologies:
        yield _(
            "Against meters in one hilly state, a single turbine is off by {turbine:.0%} and a district by "
            "{district:.0%} (one standard deviation).",
            turbine=recorded("turbine_sd").value,
            district=recorded("district_sd").value,
        )
    if "pv" in technologies:
        yield _(
            "A single PV plant is off by {pv:.0%} (one standard deviation), measured on only {plants} plants.",
            pv=recorded("pv_plant_sd").value,
            plants=recorded("pv_plant_sd").count,
        )
