"""A linear programme written in arrays, and its solution by HiGHS. Nothing here knows of energy.

A variable is an array of column numbers, so that it can be sliced, rolled and reshaped like its values.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wattwert.arrays import Floats, Ints, floats

Term = tuple[ArrayLike, Ints]
"""A factor and the variable that it multiplies."""


def each(factor: ArrayLike, *variables: Ints) -> list[Term]:
    """The terms of factor x (the sum of the variables)."""
    return [(factor, variable) for variable in variables]


class LinearProgramme:
    """Maximise the variables' rewards under constraints. Every variable has the same shape."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self.shape, self.columns, self.rows = shape, 0, 0
        self.column_blocks: list[list[Floats]] = []  # reward, least, most
        self.row_blocks: list[list[Floats]] = []  # least, most
        self.entries: list[list[Any]] = []  # row, column, factor

    def variable(self, most: ArrayLike, reward: ArrayLike = 0.0, least: ArrayLike = 0.0) -> Ints:
        """New columns with their bounds, and the reward for each unit."""
        self.column_blocks.append([self._spread(values).ravel() for values in (reward, least, most)])
        first, self.columns = self.columns, self.columns + int(np.prod(self.shape))
        return np.arange(first, self.columns).reshape(self.shape)

    def single(self, reward: float, least: float) -> Ints:
        """One new column without an upper bound, which stands in every place."""
        self.column_blocks.append([floats([value]) for value in (reward, least, np.inf)])
        self.columns += 1
        return np.full(self.shape, self.columns - 1)

    def at_most(self, terms: list[Term], most: ArrayLike, summed_by: Ints | None = None) -> None:
        """Sum of terms <= most, in each place, or summed over the places with one number in `summed_by`."""
        self._constrain(terms, -np.inf, most, summed_by)

    def equal(self, terms: list[Term], value: ArrayLike) -> None:
        """Sum of terms = value, in each place."""
        self._constrain(terms, value, value, None)

    def _constrain(
        self, terms: list[Term], least: ArrayLike, most: ArrayLike, summed_by: Ints | None
    ) -> None:
        row = np.arange(np.prod(self.shape)).reshape(self.shape) if summed_by is None else summed_by
        shape = self.shape if summed_by is None else (row.max() + 1,)
        self.row_blocks.append([np.broadcast_to(floats(side), shape).ravel() for side in (least, most)])
        for factor, variable in terms:
            self.entries.append([self.rows + row.ravel(), variable.ravel(), self._spread(factor).ravel()])
        self.rows += int(np.prod(shape))

    def _spread(self, values: ArrayLike) -> Floats:
        return np.broadcast_to(floats(values), self.shape)


@dataclass(frozen=True)
class Vertex:
    """An optimum: the value of each column, and the reward in all."""

    values: Floats
    reward: float


class Simplex:
    """HiGHS. It starts from the basis that it ended on, if the last programme had the same size."""

    def __init__(self) -> None:
        import highspy  # only here, since most projects need no solver

        self._highspy, self._highs = highspy, highspy.Highs()  # type: ignore[no-untyped-call]
        self._highs.setOptionValue("output_flag", False)
        self._most, self._closed = np.empty(0), np.empty(0, dtype=np.int64)

    def load(self, programme: LinearProgramme) -> None:
        """Take a new programme."""
        highs, size = self._highs, (programme.columns, programme.rows)
        basis = highs.getBasis() if size == (highs.getNumCol(), highs.getNumRow()) else None
        reward, least, self._most = np.concatenate(programme.column_blocks, axis=1)
        row, column, factor = map(np.concatenate, zip(*programme.entries, strict=True))
        # HiGHS wants the entries row by row, and each place only once.
        place, index = np.unique(row * programme.columns + column, return_inverse=True)
        row, column = np.divmod(place, programme.columns)
        highs.clearModel()
        highs.addVars(programme.columns, least, self._most)
        highs.changeColsCost(programme.columns, np.arange(programme.columns, dtype=np.int32), -reward)
        row_least, row_most = np.concatenate(programme.row_blocks, axis=1)
        starts = np.searchsorted(row, np.arange(programme.rows)).astype(np.int32)
        matrix = (len(place), starts, column.astype(np.int32), np.bincount(index, factor).astype(np.float64))
        highs.addRows(programme.rows, row_least, row_most, *matrix)
        self._closed = self._closed[:0]
        if basis is not None and basis.valid:
            highs.setBasis(basis)

    def solve(self, closed: Ints) -> Vertex | None:
        """The optimum with these columns held at zero, or None if there is none."""
        changed = np.setxor1d(closed, self._closed).astype(np.int32)
        most = np.where(np.isin(changed, closed), 0.0, self._most[changed])
        self._highs.changeColsBounds(len(changed), changed, np.zeros(len(changed)), most)
        self._closed = closed
        self._highs.run()
        status, statuses = self._highs.getModelStatus(), self._highspy.HighsModelStatus
        if status in (statuses.kInfeasible, statuses.kUnboundedOrInfeasible):
            return None
        if status != statuses.kOptimal:
            raise ArithmeticError(f"HiGHS ended with: {self._highs.modelStatusToString(status)}")
        return Vertex(floats(self._highs.getSolution().col_value), -self._highs.getObjectiveValue())
