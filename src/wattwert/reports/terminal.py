"""A document in the terminal. No number is ever cut short, and no text is read as markup."""

import re

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from wattwert.files.signs import encodable
from wattwert.language import translate
from wattwert.reports.model import HANGS_ON, Chart, Document, Paragraph, TextTable

COLOURS = {"good": "green", "bad": "red", "open": "yellow", "plain": ""}


def _text(text: str, style: str = "") -> Text:
    return Text("".join(c if c.isprintable() or c == "\n" else " " for c in text.replace("\xad", "")), style)


def print_document(document: Document) -> None:
    console = Console(highlight=False)
    console.print(_text(document.title, "bold"))
    width, verdict = min(console.width, 100), document.verdict
    if verdict:
        console.print(_text(verdict.headline, f"bold {COLOURS[verdict.tone]}"), width=width)
    paragraphs = document.answer.splitlines()
    console.print(_text("\n\n".join(paragraphs)), width=width)
    console.line(bool(verdict and verdict.sureness and paragraphs[1:]))
    if verdict:
        hinges = [translate(HANGS_ON, document.lang), *(f"- {hinge}" for hinge in verdict.hinges)]
        for line in filter(None, [*verdict.warnings, verdict.sureness, *(hinges if verdict.hinges else ())]):
            console.print(_text(line), width=width)
    if document.figures:
        console.print()
        _print_table(console, TextTable((), [figure[:2] for figure in document.figures]))
    for chapter in document.chapters:
        blocks = [block for block in chapter.blocks if not isinstance(block, Chart)]
        if chapter.in_terminal and blocks:
            console.print(_text(f"\n{chapter.title}".rstrip(), "bold"))
            for block in blocks:
                if isinstance(block, TextTable):
                    console.line(block is not blocks[0])
                    _print_table(console, block)
                else:
                    text = _text(block.text) if isinstance(block, Paragraph) else _text(block, "dim")
                    console.print(text, width=width)


def _print_table(console: Console, table: TextTable) -> None:
    # Signs are spelt out before the columns are measured, because EUR is wider than €.
    rows = [
        [encodable(cell, console.encoding) for cell in row[: table.terminal_columns]] for row in table.rows
    ]
    if not rows:
        return
    head = [encodable(text.replace("\xad", "-\n"), console.encoding) for text in table.head] or [""] * len(
        rows[0]
    )
    grid = Table(
        box=box.SIMPLE_HEAD,
        show_header=bool(table.head),
        show_edge=False,
        pad_edge=False,
        padding=(0, 1, 0, 0),
    )
    needed = 0
    for at, cells in enumerate(zip(*rows, strict=True)):
        is_text = at < table.text_columns or (table.ends_in_text and at == len(table.head) - 1)
        width = max(map(len, [*re.split("[ \n]", head[at]), *cells]))
        least = min(width, 24) if is_text else width
        needed += least + 2
        grid.add_column(
            _text(head[at]),
            justify="left" if is_text else "right",
            min_width=least,
            max_width=None if is_text and not (table.head and len(head) > 4) else width,
            overflow="fold",
        )
    for row in rows:
        grid.add_row(*map(_text, row))
    Console(width=max(console.width, needed), highlight=False).print(grid)
