"""How a result shows the values in force."""

from dataclasses import dataclass
from typing import Any, Literal

from wattwert.energy.yield_settings import FITTED, PLANNED
from wattwert.language import _
from wattwert.model.settings import Settings

Origin = Literal["given", "default", "modelled"]

GIVEN = _("Your input, or your template's")


@dataclass(frozen=True)
class Assumption:
    """A value in force.

    Attributes:
        key: Its key in the project file or its fleet setting. A few values are only shown, such as a site's sun.
        value: A number, a text or a truth value. None stands for a series that changes by year or by plant.
        origin: Whether the user gave it, it is the key's default, or the model filled it in.
        source: Where the value comes from, in words.
    """

    key: str
    value: Any
    origin: Origin
    source: str


def setting_in_force(method: str, settings: Settings, name: str, key: str) -> Assumption:
    """A method's setting, shown under `key`."""
    value = settings.model_dump(mode="json", include={name})[name]
    if name in settings.model_fields_set:
        return Assumption(key, value, "given", _("Your input"))
    if name in PLANNED and vars(settings).get("basis") == "planned":
        fitted = ("planned", name) in FITTED
        return Assumption(
            key, value, "default", _("Fitted to PVGIS") if fitted else _("Default of a planned yield")
        )
    if (method, name) in FITTED:
        return Assumption(
            key, value, "default", _("Fitted to metered energy; table {table}", table="calibration")
        )
    if method == "impres":
        return Assumption(key, value, "default", _("Default of the method after Breitschopf et al. (2014)"))
    return Assumption(key, value, "default", _("Our assumption"))


def from_table(key: str, value: Any, table: str) -> Assumption:
    """A value that was looked up in one of the tables that `wattwert tables` lists."""
    return Assumption(key, value, "modelled", _("Table {table}", table=table))
