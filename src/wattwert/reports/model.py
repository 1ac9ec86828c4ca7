"""A report, independent of where it is shown. All text is plain: each renderer escapes it.

A view builds a document of `Message`s, and `Document.translated` puts it into the reader's language.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, Protocol

from wattwert.language import ENGLISH, _, translate

MOST_HINGES = 3  # that a verdict names
HANGS_ON = _("It hangs most on:")
Drawing = Callable[[str, str], str]  # from a title and a language to SVG


class Reportable(Protocol):
    """What a command gives: an appraisal, a study, a fleet, a register, a tariff or a validation."""

    def to_dict(self) -> dict[str, Any]: ...


@dataclass(frozen=True)
class TextTable:
    head: Sequence[str]  # empty for a list of names and values
    rows: Sequence[Sequence[str]]
    text_columns: int = 1  # the others hold numbers
    terminal_columns: int | None = None  # as many as fit 80 characters
    ends_in_text: bool = False


@dataclass(frozen=True)
class Chart:
    name: str  # of its file
    title: str
    draw: Drawing  # called only where the chart is shown, so the terminal never pays for it
    in_page: bool = True  # or only among the files of --out NAME.svg


@dataclass(frozen=True)
class Paragraph:
    """A part of the argument. A plain `str` is a note in small print."""

    text: str
    is_warning: bool = False


Block = TextTable | Chart | Paragraph | str
Tone = Literal["good", "bad", "open", "plain"]


@dataclass(frozen=True)
class Verdict:
    """What a report opens with. The headline says in words what the tone says in colour."""

    tone: Tone
    headline: str
    sureness: str = ""
    hinges: Sequence[str] = ()  # the two or three assumptions that it hangs on
    warnings: Sequence[str] = ()  # those that may overturn it


@dataclass(frozen=True)
class Chapter:
    title: str
    blocks: Sequence[Block]
    in_terminal: bool = True
    starts_page: bool = False  # in print
    in_notes: bool = False  # of a workbook
    starts_open: bool = False  # on a phone, where the chapters of a long report are folded


@dataclass(frozen=True)
class Document:
    kind: str
    title: str
    answer: str
    figures: Sequence[Sequence[str]] = ()  # name and value, then any warnings that concern the figure
    chapters: Sequence[Chapter] = ()
    lang: str = ENGLISH
    verdict: Verdict | None = None

    @property
    def charts(self) -> list[Chart]:
        return [block for chapter in self.chapters for block in chapter.blocks if isinstance(block, Chart)]

    def translated(self, lang: str) -> "Document":
        """The same document with every text outside the charts in this language."""

        def said(text: str) -> str:
            return translate(text, lang)

        def row(texts: Sequence[str]) -> list[str]:
            return [*map(said, texts)]

        def block(one: Block) -> Block:
            if isinstance(one, TextTable):
                return replace(one, head=row(one.head), rows=[row(cells) for cells in one.rows])
            if isinstance(one, Chart):
                return replace(one, title=said(one.title))
            if isinstance(one, Paragraph):
                return replace(one, text=said(one.text))
            return said(one)

        kind, title, answer = row([self.kind, self.title, self.answer])
        chapters = [
            replace(chapter, title=said(chapter.title), blocks=[*map(block, chapter.blocks)])
            for chapter in self.chapters
        ]
        verdict = self.verdict
        if verdict:
            headline, sureness = row([verdict.headline, verdict.sureness])
            verdict = Verdict(verdict.tone, headline, sureness, row(verdict.hinges), row(verdict.warnings))
        return Document(kind, title, answer, [row(pair) for pair in self.figures], chapters, lang, verdict)
