"""Bytes to text, whichever way Windows or a spreadsheet saved them."""

import codecs
import unicodedata
from pathlib import Path

from wattwert.errors import InputError, cause_of
from wattwert.language import _

HEAD_BYTES = 400
UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


OR_WINDOWS = "wattwert_cp1252"  # for `errors=`: bytes that are not UTF-8 are read as Windows-1252
codecs.register_error(OR_WINDOWS, _as_windows)


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, from a byte-order mark or from where the zero bytes lie."""
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    head = head[:HEAD_BYTES]
    if head.count(0) <= len(head) // 4:
        return None
    return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"


def decode(raw: bytes) -> str:
    """UTF-8, UTF-16 (with or without a byte-order mark) or else Windows-1252."""
    if encoding := wide_encoding(raw):
        return raw.decode(encoding, errors="replace")
    return raw.decode("utf-8-sig", errors=OR_WINDOWS)


def plain_word(text: str) -> str:
    """A heading or label without case, umlauts, spaces and punctuation, for comparing.

    >>> plain_word(" Nabenhöhe (m)"), plain_word("NABENHOEHE_M")
    ('nabenhoehem', 'nabenhoehem')
    """
    spelt = unicodedata.normalize("NFKC", text).casefold().translate(UMLAUTS)
    return "".join(filter(str.isalnum, spelt))


def read_text(path: Path) -> str:
    """The decoded content of a file."""
    try:
        return decode(path.read_bytes())
    except OSError as error:
        raise unreadable(path, error) from error


def head_of(path: Path, size: int = HEAD_BYTES) -> bytes:
    """The first bytes of a file, which tell its format and its encoding."""
    try:
        with path.open("rb") as file:
            return file.read(size)
    except OSError as error:
        raise unreadable(path, error) from error


def unreadable(path: Path, error: OSError) -> InputError:
    return InputError(_("Cannot read {path}: {cause}. Check the path.", path=path, cause=cause_of(error)))
