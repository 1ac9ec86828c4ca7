"""What a kilowatt-hour from a German plant costs, what it earns, and who keeps the difference.

The names here and those of `wattwert.finance` are the public interface. Each is loaded on first use.
"""

import importlib
import sys
import time
from typing import TYPE_CHECKING, Any

from wattwert.moved import MovedModules

if TYPE_CHECKING:
    from wattwert.eeg_flows import flows as flows
    from wattwert.errors import InputError as InputError
    from wattwert.fleet import appraise_fleet as appraise_fleet
    from wattwert.fleet.scenarios import scenarios as scenarios
    from wattwert.model.quote import tariff as tariff
    from wattwert.places import place as place
    from wattwert.project import appraise as appraise
    from wattwert.project import compare as compare
    from wattwert.project import load_project as load_project
    from wattwert.project import risk as risk
    from wattwert.project import sensitivity as sensitivity
    from wattwert.project import solve as solve
    from wattwert.registers import read_plants as read_plants
    from wattwert.reports import save as save
    from wattwert.validation import validate as validate

__version__ = "1.2.0"
_LOADED_AT = time.time()  # the cache asks whether the files have changed since

_HOMES = {
    "InputError": "errors",
    "appraise_fleet": "fleet",
    "scenarios": "fleet.scenarios",
    "place": "places",
    "flows": "eeg_flows",
    "tariff": "model.quote",
    "appraise": "project",
    "compare": "project",
    "load_project": "project",
    "risk": "project",
    "sensitivity": "project",
    "solve": "project",
    "read_plants": "registers",
    "save": "reports",
    "validate": "validation",
}
__all__ = [*_HOMES]
sys.meta_path.append(MovedModules())


def __getattr__(name: str) -> Any:
    if name == "finance":
        return importlib.import_module("wattwert.finance")
    if name not in _HOMES:
        raise AttributeError(f"module 'wattwert' has no attribute {name!r}")
    return getattr(importlib.import_module(f"wattwert.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "finance", "__version__"]
