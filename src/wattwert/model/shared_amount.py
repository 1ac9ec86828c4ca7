"""An amount by period and plant, kept small: as the amount of each plant's payment path times a factor."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from wattwert.arrays import Floats, Ints, floats

HALVES = (slice(0, None, 2), slice(1, None, 2))  # the periods before and after each New Year


@dataclass(frozen=True)
class SharedTerm:
    by_path: Floats  # periods x paths
    factor: Floats  # for each of the HALVES x plants


@dataclass(frozen=True)
class SharedAmount:
    """amount[period, plant] = the sum over the terms of by_path[period, path[plant]] x factor[half, plant].

    It has no term that is zero throughout.
    """

    path: Ints
    periods: int
    terms: tuple[SharedTerm, ...]

    @classmethod
    def of(cls, path: Ints, by_path: Floats, factor: Floats) -> Self:
        return cls(path, len(by_path), (SharedTerm(by_path, factor),) if by_path.any() else ())

    def __add__(self, other: Self) -> Self:
        """Terms with the very same factor, or the very same paths, become one."""
        terms = list(self.terms)
        for new in other.terms:
            for at, term in enumerate(terms):
                if term.factor is new.factor:
                    terms[at] = SharedTerm(term.by_path + new.by_path, term.factor)
                    break
                if term.by_path is new.by_path:
                    terms[at] = SharedTerm(term.by_path, term.factor + new.factor)
                    break
            else:
                terms.append(new)
        return replace(self, terms=tuple(terms))

    def times(self, factor: Floats) -> Self:
        """`factor` has one entry for each plant, or one for all."""
        return replace(
            self,
            terms=tuple(SharedTerm(one.by_path, one.factor * factor) for one in self.terms if factor.any()),
        )

    def before(self, period: int) -> Self:
        """Zero from that period on."""
        return self.within(floats(np.arange(self.periods)[:, None] < period))

    def within(self, periods: Floats) -> Self:
        """Zero outside the periods that this column marks with 1."""
        return replace(self, terms=tuple(SharedTerm(one.by_path * periods, one.factor) for one in self.terms))

    def by_operating_year(self, block: slice, last_year: int) -> Floats:
        """From t = 0, for a block of the plants."""
        path = self.path[block]
        yearly = np.zeros((last_year + 1, len(path)))
        for _half, by_path, factor in self._halves():
            filled = np.flatnonzero(by_path[:last_year].any(axis=1))  # a meter's term has a single year
            first, stop = (filled[0], filled[-1] + 1) if filled.size else (0, 0)
            part = by_path[first:stop].take(path, axis=1)
            part *= factor[block]
            yearly[first + 1 : stop + 1] += part
        return yearly

    def weighted(self, weights: Floats, column: Ints | int = 0) -> Floats:
        """Each plant's weighted sum over the periods. `weights` are periods x columns, of which each takes one."""
        total, place = np.zeros(len(self.path)), self.path * weights.shape[1] + column
        for half, by_path, factor in self._halves():
            total += (by_path.T @ weights[half]).take(place) * factor
        return total

    def by_group(self, group: Ints, groups: int) -> Floats:
        """Periods x groups, given each plant's group."""
        total, place = np.zeros((self.periods, groups)), self.path * groups + group
        for half, by_path, factor in self._halves():
            total[half] += by_path @ np.bincount(place, factor, by_path.shape[1] * groups).reshape(-1, groups)
        return floats(total)

    def _halves(self) -> list[tuple[slice, Floats, Floats]]:
        return [
            (half, one.by_path[half], one.factor[at]) for one in self.terms for at, half in enumerate(HALVES)
        ]
