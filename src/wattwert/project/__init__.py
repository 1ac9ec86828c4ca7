"""One plant from a project file: appraise it, compare it, and ask how sure the answer is.

Each name is loaded on first use, so that a fleet's report can read the keys' labels without the rest.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from wattwert.project.appraisal import Appraisal, appraise
    from wattwert.project.project_file import load_project
    from wattwert.project.schema import Project
    from wattwert.project.studies.comparison import Comparison, compare
    from wattwert.project.studies.monte_carlo import Risk, risk
    from wattwert.project.studies.solving import Solution, solve
    from wattwert.project.studies.sweeps import Sensitivity, sensitivity

__all__ = [
    "Appraisal",
    "Comparison",
    "Project",
    "Risk",
    "Sensitivity",
    "Solution",
    "appraise",
    "compare",
    "load_project",
    "risk",
    "sensitivity",
    "solve",
]
_HOMES = {
    "Appraisal": "appraisal",
    "appraise": "appraisal",
    "load_project": "project_file",
    "Project": "schema",
    "Comparison": "studies.comparison",
    "compare": "studies.comparison",
    "Risk": "studies.monte_carlo",
    "risk": "studies.monte_carlo",
    "Solution": "studies.solving",
    "solve": "studies.solving",
    "Sensitivity": "studies.sweeps",
    "sensitivity": "studies.sweeps",
}


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:  # a type checker would take any name for granted

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
