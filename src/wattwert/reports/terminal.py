"""A document in the terminal. No number is ever cut short, and no text is read as markup."""

import re

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from wattwert.reports.model import Document, TextTable


def _text(text: str, style: str = "") -> Text:
    return Text("".join(c if c.isprintable() or c == "\n" else " " for c in text.replace("\xad", "")), style)


def print_document(document: Document) -> None:
    console = Console(highlight=False)
    console.print(_text(document.title, "bold"))
    console.print(_text(document.answer), width=min(console.width, 100))
    if document.figures:
        console.print()
        _print_table(console, TextTable((), document.figures))
    for chapter in document.chapters:
        blocks = [block for block in chapter.blocks if isinstance(block, TextTable | str)]
        if chapter.in_terminal and blocks:
            console.print(_text(f"\n{chapter.title}", "bold"))
            for block in blocks:
                if isinstance(block, TextTable):
                    console.line(block is not blocks[0])
                    _print_table(console, block)
                else:
                    console.print(_text(block, "dim"), width=min(console.width, 100))


def _print_table(console: Console, table: TextTable) -> None:
    rows = [row[: table.terminal_columns] for row in table.rows]
    if not rows:
        return
    head = [text.replace("\xad", "-\n") for text in table.head] or [""] * len(rows[0])
    grid = Table(
        box=box.SIMPLE_HEAD,
        show_header=bool(table.head),
        show_edge=False,
        pad_edge=False,
        padding=(0, 1, 0, 0),
    )
    needed = 0
    for at, cells in enumerate(zip(*rows, strict=True)):
        is_text = at < table.text_columns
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
