"""Bring each translation catalogue in line with the texts that src/ marks with `_()`.

New texts get an empty translation, and those that are gone are dropped. Entries are sorted and carry no line
numbers, so that two people's changes merge. Name other .po files to take their translations in place of ours.
"""

import ast
import sys
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog
from babel.messages.pofile import read_po, write_po
from jinja2 import Environment
from jinja2.ext import extract_from_ast

from wattwert.language import ENGLISH, LANGUAGES

PACKAGE = Path(__file__).parents[1] / "src" / "wattwert"
TRANSLATED = [lang for lang in LANGUAGES if lang != ENGLISH]
# Babel's own header holds dates, which would make every update a merge conflict.
HEADER = 'msgid ""\nmsgstr ""\n"Language: {lang}\\n"\n"Content-Type: text/plain; charset=utf-8\\n"\n\n'


def calls(path: Path, *names: str) -> Iterator[ast.Call]:
    """Each call of a function with one of these names in a Python file."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in names:
            yield node


def marked_texts() -> set[str]:
    texts = set()
    for path in PACKAGE.rglob("*.py"):
        for call in calls(path, "_"):
            if not isinstance(call.args[0], ast.Constant):
                raise ValueError(
                    f"{path}:{call.lineno}: _() takes a literal text, with {{fields}} for its values."
                )
            texts.add(call.args[0].value)
    for path in PACKAGE.rglob("*.html"):
        page = Environment().parse(path.read_text(encoding="utf-8"))
        texts.update(strings[0] for _line, _name, strings in extract_from_ast(page, ["_"], babel_style=False))
    return texts


def po_path(lang: str) -> Path:
    return PACKAGE / "locale" / lang / "LC_MESSAGES" / "wattwert.po"


def read(path: Path) -> Catalog:
    with path.open("rb") as file:
        return read_po(file)


def update(lang: str, others: list[Path]) -> list[str]:
    """Rewrite a language's catalogue, and give the texts that still lack a translation."""
    catalogues = [read(path) for path in (po_path(lang), *others)]
    known = {entry.id: entry for catalogue in catalogues for entry in catalogue if entry.string}
    updated = Catalog()
    for text in marked_texts():
        old = known.get(text)
        entry = updated.add(text, old.string, user_comments=old.user_comments) if old else updated.add(text)
        entry.flags = {"fuzzy"} if old and old.fuzzy else set()
    with po_path(lang).open("wb") as file:
        file.write(HEADER.format(lang=lang).encode())
        write_po(file, updated, width=0, omit_header=True, sort_output=True)
    return sorted(entry.id for entry in updated if entry.id and not entry.string)


if __name__ == "__main__":
    for lang in TRANSLATED:
        missing = update(lang, [Path(name) for name in sys.argv[1:]])
        print(f"{po_path(lang)}: {len(missing)} to translate", *map(repr, missing), sep="\n")
