"""The registers and meter files that a command is given."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from itertools import takewhile
from pathlib import Path
from typing import TYPE_CHECKING, Self

from wattwert.cli.options import DEFAULT_READER, ReaderOptions, parse_settings
from wattwert.cli.output import progress_bar, show
from wattwert.errors import InputError
from wattwert.language import _

if TYPE_CHECKING:
    from wattwert.fleet import FleetResult
    from wattwert.fleet.fleet_run import FleetSource
    from wattwert.meters import MeterSource
    from wattwert.registers import Register


@dataclass(frozen=True)
class Files:
    registers: list[Path]
    metered: list[Path]
    reader: ReaderOptions = DEFAULT_READER
    lang: str = "en"

    def sorted_out(self) -> Self:
        """`--metered a.zip b.zip` hands the second file to the registers. A table with plants and readings is both."""
        from wattwert.meters import holds_only_meters

        if not self.metered:
            return self
        strays = [path for path in self.registers if holds_only_meters(path)]
        registers = [path for path in self.registers if path not in strays]
        registers = registers or [path for path in self.metered if not holds_only_meters(path)]
        return replace(self, registers=registers, metered=[*self.metered, *strays])

    def spare(self, out: Path | None) -> None:
        """A folder is refused if it holds an input under a name that a fleet writes."""
        from wattwert.reports.saving import FLEET_FILES

        written = [out, *(out / name for name in FLEET_FILES)] if out else []
        if {file.resolve() for file in written if file.is_file()} & {
            file.resolve() for file in (*self.registers, *self.metered)
        }:
            raise InputError(
                _("--out {path} is also an input and would be lost. Choose another name.", path=out), "out"
            )

    def source(self) -> "FleetSource":
        return self.register if self.registers else ()

    def readings(self, year: int | None) -> "MeterSource | None":
        from wattwert.meters import read_meters

        return partial(read_meters, self.metered, year, self.reader.decimal) if self.metered else None

    def register(self) -> "Register":
        from wattwert.registers import read_plants

        with progress_bar(_("Reading"), self.lang) as progress:
            return read_plants(
                self.registers,
                columns=parse_settings(self.reader.columns),
                date_order=self.reader.date_order,
                decimal=self.reader.decimal,
                constants=parse_settings(self.reader.constants),
                crs=self.reader.crs,
                workers=self.reader.workers,
                progress=progress,
            )


def place_and_files(first: str, others: Iterable[str | Path]) -> tuple[str, list[Path]]:
    """Words that are no files go on with the place's name.

    >>> name, files = place_and_files("Bad", ["Homburg", "plants.csv"])
    >>> name, [file.name for file in files]
    ('Bad Homburg', ['plants.csv'])
    """
    files = [*map(Path, others)]
    words = [*takewhile(lambda one: not one.exists() and len(one.suffix) < 4 and len(one.parts) == 1, files)]
    return " ".join([first, *map(str, words)]).strip(), files[len(words) :]


def refuse_if_empty(result: "Register | FleetResult", as_json: bool = False) -> None:
    """A run without a plant fails. A program still gets its JSON."""
    from wattwert.registers.register import Register, no_plant_left

    if not result.plants.is_empty():
        return
    if as_json:
        show(result, as_json=True)
    register = result if isinstance(result, Register) else result.register
    raise no_plant_left(result.skipped, register.warnings)
