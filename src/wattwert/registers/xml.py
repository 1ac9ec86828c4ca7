"""The flat XML of the MaStR export, streamed: decode it in chunks, and let Polars pull the fields out.

No parser ever sees the text, so no entity or DTD is expanded.
"""

import codecs
import re
from collections.abc import Iterator, Sequence
from typing import IO

import numpy as np
import polars as pl

from wattwert.errors import InputError
from wattwert.files.archives import MOST_MEMBER_BYTES
from wattwert.files.row_limit import NO_LIMIT, RowLimit
from wattwert.files.text import wide_encoding
from wattwert.language import _

CHUNK_BYTES, BATCH_CHUNKS = 2**20, 16
MOST_RECORD_CHARACTERS = 2**20  # real records have under 4,000
ENTITIES = {"lt": "<", "gt": ">", "amp": "&", "quot": '"', "apos": "'"}
ENTITY = re.compile(r"&(?:#x([0-9a-fA-F]{1,8})|#([0-9]{1,8})|(lt|gt|amp|quot|apos));")


def read_records(
    stream: IO[bytes],
    record: str,
    tags: Sequence[str],
    chunk_bytes: int = CHUNK_BYTES,
    limit: RowLimit = NO_LIMIT,
) -> pl.DataFrame:
    """One row per record and one text column per tag; null where a tag is absent or empty."""
    parts = []
    for texts in map(pl.Series, _batches(stream, record, chunk_bytes)):
        limit.count(int(texts.str.count_matches(f"</{record}>", literal=True).sum()))
        parts.append(_fields(texts, record, tags))
    table = pl.concat([pl.DataFrame(schema=dict.fromkeys(tags, pl.String)), *parts], rechunk=True)
    return table.with_columns(
        _unescaped(column) for column in table if column.str.contains_any(["&", "\r"]).any()
    )


def _fields(texts: pl.Series, record: str, tags: Sequence[str]) -> pl.DataFrame:
    """One pass finds the wanted tags and the records' borders. Counting borders gives each value its row."""
    names = pl.Enum([f"<{name}" for name in (*tags, record, f"/{record}", "!")])
    found = texts.str.extract_all(f"<(?:{'|'.join(tags)})>[^<]+|</?{record}>|<!").explode().drop_nulls()
    name, value = found.str.splitn(">", 2).struct.unnest()
    code, opening = name.cast(names).to_physical().to_numpy(), len(tags)
    if (code == opening + 2).any():
        raise InputError(_("it has a DTD, a comment or CDATA, which the export never has"))
    row = np.cumsum(code == opening) - 1
    depth = row + 1 - np.cumsum(code == opening + 1)
    if (depth != (code != opening + 1)).any():
        raise InputError(_("a <{record}> is not opened or not closed", record=record))
    where = np.full((len(tags) + 2, np.count_nonzero(code == opening)), len(value))
    where[code, row] = np.arange(len(code))
    value = value.extend_constant(None, 1)
    return pl.DataFrame({tag: value.gather(at) for tag, at in zip(tags, where, strict=False)})


def _batches(stream: IO[bytes], record: str, chunk_bytes: int) -> Iterator[list[str]]:
    """Texts of whole records. Small chunks decode fastest, while Polars wants many at once."""
    chunk, closing, rest = stream.read(max(chunk_bytes, 400)), f"</{record}>", ""
    decoder = codecs.getincrementaldecoder(wide_encoding(chunk) or "utf-8")(errors="replace")
    batch: list[str] = []
    size = 0
    while chunk:
        size += len(chunk)
        text = rest + decoder.decode(chunk)
        cut = text.rfind(closing) + len(closing) if closing in text else 0
        batch.append(text[:cut])
        rest = text[cut:]
        if size > MOST_MEMBER_BYTES:
            raise InputError(_("it unpacks to more than {most_bytes:,} bytes", most_bytes=MOST_MEMBER_BYTES))
        if len(rest) > MOST_RECORD_CHARACTERS:
            raise InputError(_("a record is longer than {most:,} characters", most=MOST_RECORD_CHARACTERS))
        chunk = stream.read(chunk_bytes)
        if len(batch) == BATCH_CHUNKS or not chunk:
            yield batch
            batch = []
    if not re.fullmatch(r"\ufeff?\s*(<\?[^<]*)?(<\w+[^<>]*/>|(<\w+[^<>]*>\s*)?</\w+>)\s*", rest):
        raise InputError(_("it is cut short, or has other records than the export has"))


def _unescaped(column: pl.Series) -> pl.Series:
    distinct = column.drop_nulls().unique()
    texts = [ENTITY.sub(_character, re.sub(r"\r\n?", "\n", text)) for text in distinct]
    return column.replace(distinct, texts)


def _character(match: re.Match[str]) -> str:
    if match[3]:
        return ENTITIES[match[3]]
    code = int(match[1], 16) if match[1] else int(match[2])
    valid = code in (9, 10, 13) or 0x20 <= code < 0xD800 or 0xE000 <= code <= 0x10FFFF
    return chr(code) if valid else "\ufffd"
