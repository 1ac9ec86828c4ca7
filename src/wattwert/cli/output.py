"""Results go to standard output, progress to standard error."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from wattwert.language import _, translate

if TYPE_CHECKING:
    from wattwert.reports.model import Reportable


def say(text: str, lang: str) -> None:
    """Print a line of a command's answer."""
    print(translate(text, lang), flush=True)


def tell(text: str, lang: str) -> None:
    """Print an error or a remark beside the answer."""
    print(translate(text, lang), file=sys.stderr)


def show(
    result: "Reportable",
    *,
    as_json: bool = False,
    lang: str = "en",
    out: Path | None = None,
    csv: str = "plain",
    full: bool = False,
) -> None:
    """A long report is cut to its first page in the terminal, unless it is wanted in `full`."""
    from wattwert import reports

    if out:
        for path in reports.save(result, out, lang=lang, csv=csv):
            tell(_("Wrote {path}", path=path), lang)
    if as_json:
        print(json.dumps(result.to_dict(), indent=2, allow_nan=False))
    else:
        from wattwert.reports.terminal import print_document

        print_document(reports.document(result, lang, full=full))


@contextmanager
def progress_bar(label: str, lang: str) -> Iterator[Callable[[int, int], object] | None]:
    """A callback that draws a bar, where somebody is watching."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(translate(label, lang), total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


@contextmanager
def long_progress(label: str, lang: str) -> Iterator[Callable[[int, int], object]]:
    """A bar from the first call on. Where nobody is watching, a line for each tenth."""
    with ExitStack() as stack:
        opened, tenths = cache(lambda: stack.enter_context(progress_bar(label, lang))), set[int]()

        def report(done: int, total: int) -> None:
            if bar := opened():
                bar(done, total)
            elif (tenth := 10 * done // total) not in tenths:
                tenths.add(tenth)
                tell(_("{label}: {done:,} of {total:,}", label=label, done=done, total=total), lang)

        yield report


@contextmanager
def dispatch_progress(lang: str) -> Iterator[None]:
    """A bar from the optimiser's first run on. How many follow is not known."""
    from wattwert.model.dispatch import ON_PLANNED

    with ExitStack() as stack:
        opened = cache(lambda: stack.enter_context(progress_bar(_("Planning the battery"), lang)))
        stack.callback(ON_PLANNED.reset, ON_PLANNED.set(opened))
        yield
