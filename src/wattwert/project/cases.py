"""A project's numbers as arrays, with one entry for each case of a study."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

from wattwert.arrays import Floats, for_all
from wattwert.data import Tables
from wattwert.project.schema import Project
from wattwert.project.schema.keys import written_values


@dataclass(frozen=True)
class Cases:
    """`project` decides all that is not a number. A number that no case varies has a single entry."""

    project: Project
    tables: Tables
    numbers: Mapping[str, Floats]  # by dotted key

    @classmethod
    def of(cls, project: Project, tables: Tables, varied: Mapping[str, Floats] | None = None) -> Self:
        numbers = {
            key: for_all(value)
            for key, value, _is_given in written_values(project)
            if isinstance(value, int | float) and not isinstance(value, bool)
        }
        return cls(project, tables, numbers | dict(varied or {}))

    def __getitem__(self, key: str) -> Floats:
        return self.numbers[key]

    def __contains__(self, key: str) -> bool:
        return key in self.numbers

    def get(self, key: str) -> Floats | None:
        return self.numbers.get(key)

    def or_else(self, key: str, default: float) -> Floats:
        return self.numbers.get(key, for_all(default))
