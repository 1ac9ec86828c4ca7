"""The model's known biases, and the plants that each concerns. The README names the same ones."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING

from wattwert.language import _

if TYPE_CHECKING:
    from wattwert.project import Project

TECHNOLOGIES = ("pv", "wind")


@dataclass(frozen=True)
class Bias:
    """It concerns each fleet with one of its technologies, and those of their projects that `concerns` picks."""

    text: str
    technologies: Collection[str]
    concerns: "Callable[[Project], bool]"


def _is_on_fleet_basis(project: "Project") -> bool:
    return project.yield_basis == "fleet"


def _is_roof(project: "Project") -> bool:
    return project.energy.mounting == "building"


KNOWN = (
    Bias(
        _(
            "Wind generation is 3 to 5 % above the statistics in 2022 to 2024, and wind support 7 % too high in 2024."
        ),
        ["wind"],
        _is_on_fleet_basis,
    ),
    Bias(
        _(
            "PV's feed-in in 2025 is 1 to 7 % above the two official series. PV support is 3 % too high in 2012 and 2024, and 3 % too low in 2016."
        ),
        ["pv"],
        _is_on_fleet_basis,
    ),
    Bias(
        _(
            "PV generation is 5 to 9 % too low in 2006 to 2009 and in 2011, and 5 % too high in 2010 and 2012."
        ),
        ["pv"],
        _is_on_fleet_basis,
    ),
    Bias(
        _(
            "Wind yields are about 10 % too low in Saarland and Saxony, and up to 10 % too high in Brandenburg, in Bavaria and for turbines of 1998 to 2009."
        ),
        ["wind"],
        lambda project: project.yield_basis is not None,
    ),
    Bias(
        _("The fleet's yield is probably too low for a well-placed new roof."),
        ["pv"],
        lambda project: project.yield_basis is not None and _is_roof(project) and not project.valued_on,
    ),
    Bias(
        _("Announced yields of new turbines are usually too high."),
        ["wind"],
        lambda project: not (project.valued_on or _is_on_fleet_basis(project)),
    ),
    Bias(
        _(
            "Curtailment is spread evenly over Germany, though most of it falls on northern wind and Bavarian PV."
        ),
        TECHNOLOGIES,
        lambda project: _is_on_fleet_basis(project) and not _is_roof(project),
    ),
    Bias(
        _(
            "PV investment of 2012 to 2022 lies above the national series, so those plants may earn more than shown."
        ),
        ["pv"],
        lambda project: False,  # a project states its own investment
    ),
    Bias(
        _(
            "Capture rates and hours at negative prices stay as they are from 2032, though more wind and PV may worsen them."
        ),
        TECHNOLOGIES,
        lambda project: project.gets_eeg_payment,
    ),
)
BIASES = tuple(bias.text for bias in KNOWN)


def of_fleet(technologies: Collection[str]) -> list[str]:
    return [bias.text for bias in KNOWN if any(one in bias.technologies for one in technologies)]


def of_projects(projects: "Collection[Project]") -> list[str]:
    return [
        bias.text
        for bias in KNOWN
        if any(one.technology in bias.technologies and bias.concerns(one) for one in projects)
    ]
