"""Text for a stream whose encoding lacks some of our signs, as redirected output does on Windows."""

import codecs
import unicodedata

SPELT_OUT = "wattwert_spelt_out"  # for `errors=`
IN_ASCII = {
    "€": "EUR",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "≈": "~",
    "±": "+/-",
    "→": "->",
    "←": "<-",
    "✓": "ok",
    "°": "deg",
    "§": "Par.",
    "©": "(c)",
    "‰": "per mille",
    "Δ": "Delta",
    "Σ": "Sum",
    "∑": "Sum",
    "Ø": "avg.",
    "\xad": "",
    **dict(zip("äöüÄÖÜßłŁμ", ["ae", "oe", "ue", "Ae", "Oe", "Ue", "ss", "l", "L", "u"], strict=True)),
    **dict.fromkeys("−–—‐‑‒─━", "-"),
    **dict.fromkeys("×✗", "x"),
    **dict.fromkeys("·•", "*"),
    **dict.fromkeys("÷⁄", "/"),
    **dict.fromkeys("‘’‚‹›", "'"),
    **dict.fromkeys("“”„«»", '"'),
}


def encodable(text: str, encoding: str) -> str:
    """The text with each sign that the encoding lacks spelt in ASCII. A sign without a spelling gives its code.

    >>> encodable("−18,075 € ≤ CO₂ in Chóśebuz", "cp850")
    '-18,075 EUR <= CO2 in Chósebuz'
    """
    return text.encode(encoding, SPELT_OUT).decode(encoding)


def _spelt(sign: str) -> str:
    parts = sign if sign in IN_ASCII else unicodedata.normalize("NFKD", sign)
    plain = "".join(IN_ASCII.get(part, part) for part in parts if not unicodedata.combining(part))
    return plain if plain.isascii() else sign.encode("ascii", "backslashreplace").decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_spelt, error.object[error.start : error.end])), error.end


codecs.register_error(SPELT_OUT, _spell_out)
