"""A CSV file of millions of rows, in batches. Its header is one line, and its cells are left to Polars."""

import codecs
import csv
import io
from collections.abc import Iterator
from typing import IO

import polars as pl

from wattwert.errors import InputError
from wattwert.files.lines import DECIMAL_MARKS, FIRST_LINES, damaged
from wattwert.files.tables import TextColumns, Wanted, header_index, separator_of
from wattwert.files.text import OR_WINDOWS, wide_encoding
from wattwert.language import _

BATCH_BYTES = 2**24


def batches(name: str, stream: IO[bytes], wanted: Wanted) -> Iterator[TextColumns]:
    """The wanted columns as text. Cells beyond the header are left out, so its rows must be checked by content."""
    texts = _whole_lines(name, stream)
    first = next(texts, b"").splitlines(keepends=True)
    lines = [line.decode(errors="replace") for line in first[:FIRST_LINES]]
    if not lines:
        raise InputError(_("{path} is empty. It needs a header and rows.", path=name))
    separator = separator_of(lines, wanted)
    try:
        rows = [next(csv.reader([line], delimiter=separator, skipinitialspace=True), []) for line in lines]
        at = header_index(rows, wanted)
        header, line = [cell.strip() for cell in rows[at]], at + 2
        text: bytes | None = b"".join(first[at + 1 :])
        while text is not None:
            cells = _cells(text, separator, header, wanted)
            numbers = pl.int_range(line, line + len(cells), dtype=pl.UInt32, eager=True)
            yield TextColumns(cells, numbers, header, DECIMAL_MARKS.get(separator))
            text, line = next(texts, None), line + len(cells)
    except (csv.Error, pl.exceptions.PolarsError) as error:
        raise damaged(name, error) from error


def _cells(text: bytes, separator: str, header: list[str], wanted: Wanted) -> pl.DataFrame:
    chosen = {f"{at}": heading for at, heading in enumerate(header) if heading and wanted(heading)}
    if not chosen:
        return pl.DataFrame()
    top = separator.join(map(str, range(len(header)))).encode()
    table = pl.read_csv(
        io.BytesIO(top + b"\n" + text),
        separator=separator,
        columns=list(chosen),
        infer_schema=False,
        truncate_ragged_lines=True,
    )
    return table.select(
        pl.col(at).str.strip_chars(' \t\r"').replace("", None).alias(name) for at, name in chosen.items()
    )


def _whole_lines(name: str, stream: IO[bytes]) -> Iterator[bytes]:
    """Pieces of UTF-8 that end with a line."""
    piece, rest = stream.read(BATCH_BYTES).removeprefix(codecs.BOM_UTF8), b""
    wide = wide_encoding(piece)
    decoder = codecs.getincrementaldecoder(wide)(errors="replace") if wide else None
    has_bare_returns = b"\n" not in piece[:65536]
    while piece:
        text = rest + (decoder.decode(piece).encode(errors="replace") if decoder else piece)
        text = text.replace(b"\r", b"\n") if has_bare_returns else text
        piece = stream.read(BATCH_BYTES)
        cut = text.rfind(b"\n") + 1 if piece else len(text)
        if not cut:
            raise InputError(
                _("{path} has a line of more than {most:,} bytes. Remove it.", path=name, most=BATCH_BYTES)
            )
        yield _as_utf8(text[:cut])
        rest = text[cut:]


def _as_utf8(text: bytes) -> bytes:
    return text if text.isascii() else text.decode(errors=OR_WINDOWS).encode()
