"""The lines of a CSV file as cells, whatever its encoding and separator."""

import csv
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import IO

from wattwert.errors import InputError
from wattwert.files.text import OR_WINDOWS, head_of, unreadable, wide_encoding
from wattwert.language import _

SEPARATORS = ";,\t|"
DECIMAL_MARKS = {";": ",", ",": "."}  # that usually go with them
FIRST_LINES = 60  # the header lies within these
MOST_LINE_CHARACTERS = 2**20
Line = tuple[int, list[str]]  # its number in the file, and its cells


@contextmanager
def csv_lines(path: Path, separator_of: Callable[[list[str]], str]) -> Iterator[tuple[Iterator[Line], str]]:
    """The lines, and the separator that `separator_of` chose from the first of them."""
    wide = wide_encoding(head_of(path))
    try:
        with path.open(
            encoding=wide or "utf-8-sig", errors="replace" if wide else OR_WINDOWS, newline=""
        ) as file:
            texts = _texts(path, file)
            first = list(islice(texts, FIRST_LINES))
            separator = separator_of(first)
            yield _split(path, chain(first, texts), separator), separator
    except OSError as error:
        raise unreadable(path, error) from error
    except (csv.Error, UnicodeError) as error:
        raise damaged(path, error) from error


def cell_at(cells: Sequence[str], index: int) -> str:
    """A short line lacks only empty cells."""
    return cells[index] if index < len(cells) else ""


def damaged(path: Path | str, error: Exception) -> InputError:
    return InputError(
        _(
            "{path} is damaged or not a table: {cause}. Save or download it again.",
            path=path,
            cause=str(error)[:200],
        )
    )


def _texts(path: Path, file: IO[str]) -> Iterator[str]:
    for number, text in enumerate(iter(lambda: file.readline(MOST_LINE_CHARACTERS), ""), 1):
        if len(text) == MOST_LINE_CHARACTERS:
            message = _(
                "{path}, line {line} has more than {most:,} characters. Shorten or remove it.",
                path=path,
                line=number,
                most=MOST_LINE_CHARACTERS,
            )
            raise InputError(message)
        yield text


def _split(path: Path, texts: Iterator[str], separator: str) -> Iterator[Line]:
    reader, line, width = csv.reader(texts, delimiter=separator, skipinitialspace=True), 1, 0
    for cells in reader:
        if reader.line_num > line and _swallows_rows(cells, separator, max(width, len(cells))):
            raise InputError(
                _("{path}, line {line}: a quote is never closed. Close or remove it.", path=path, line=line)
            )
        yield line, cells
        line, width = reader.line_num + 1, len(cells)


def _swallows_rows(cells: Sequence[str], separator: str, width: int) -> bool:
    """Whether a cell goes on over a line that is a whole row itself. A note may have line breaks and separators."""
    later_lines = (text for cell in cells for text in cell.splitlines()[1:])
    return width > 1 and any(text.count(separator) == width - 1 for text in later_lines)
