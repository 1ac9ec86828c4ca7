"""What building a part of a project has to tell the user."""

from dataclasses import dataclass

from wattwert.flags import Notice
from wattwert.model.assumptions.record import Assumption


@dataclass(frozen=True)
class Disclosure:
    flags: tuple[str, ...] = ()
    notices: tuple[Notice, ...] = ()  # warnings that need more words than a flag
    assumptions: tuple[Assumption, ...] = ()  # what was filled in, as it holds for the first case

    def __add__(self, other: "Disclosure") -> "Disclosure":
        return Disclosure(
            self.flags + other.flags, self.notices + other.notices, self.assumptions + other.assumptions
        )
