"""What the user says about the files."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Self

from wattwert.errors import InputError
from wattwert.files.row_limit import NO_LIMIT, RowLimit
from wattwert.language import _
from wattwert.registers import vocabulary
from wattwert.registers.vocabulary import HeadingMeaning


@dataclass(frozen=True, eq=False)
class ReadingOptions:
    """As `read_plants` takes them, checked."""

    columns: Mapping[str, HeadingMeaning] = field(default_factory=dict)  # by the plain word of a heading
    date_order: str | None = None
    decimal: str | None = None
    constants: Mapping[str, str] = field(default_factory=dict)
    crs: str | None = None
    limit: RowLimit = NO_LIMIT

    @classmethod
    def of(
        cls,
        columns: Mapping[str, str],
        date_order: str | None,
        decimal: str | None,
        constants: Mapping[str, object],
        crs: str | None,
    ) -> Self:
        if date_order not in (None, "dmy", "mdy") or decimal not in (None, ".", ","):
            raise InputError(_("The date order is dmy or mdy, and the decimal mark is . or ,"))
        vocabulary.own_meanings({name: name for name in constants}, "--constant")
        texts = {name: str(value).strip() for name, value in constants.items()}
        return cls(vocabulary.own_meanings(columns), date_order, decimal, texts, crs)

    def wants(self, heading: str) -> bool:
        return _is_known(self, heading)


@lru_cache(maxsize=4096)
def _is_known(options: ReadingOptions, heading: str) -> bool:
    return len(heading) < 200 and any(
        vocabulary.meaning(heading, name, options.columns) for name in ("", "table")
    )
