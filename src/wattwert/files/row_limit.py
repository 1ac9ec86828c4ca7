"""A limit on the rows of all files of one reading, which stops the readers as soon as it is passed."""

import math
import threading
from collections.abc import Iterator
from typing import TypeVar

Row = TypeVar("Row")


class TooManyRowsError(Exception):
    """Whoever set the limit words the refusal."""


class RowLimit:
    """The rows that are still allowed. The threads of a reading share it."""

    def __init__(self, most: float) -> None:
        self._left, self._lock = most, threading.Lock()

    def expect(self, rows: int) -> None:
        """Stop before so many rows are loaded, without counting them yet."""
        if rows > self._left:
            raise TooManyRowsError

    def count(self, rows: int) -> None:
        with self._lock:
            self._left -= rows
        self.expect(0)

    def counted(self, lines: Iterator[Row]) -> Iterator[Row]:
        """The same lines. One of them is a header, and does not count."""
        return lines if math.isinf(self._left) else self._counting(lines)

    def _counting(self, lines: Iterator[Row]) -> Iterator[Row]:
        for at, line in enumerate(lines):
            self.count(min(at, 1))
            yield line


NO_LIMIT = RowLimit(math.inf)
