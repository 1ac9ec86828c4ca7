"""An amount by period and plant, kept small: as the amount of each plant's payment path times a factor."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from wattwert.arrays import Floats, Ints, floats

HALVES = (slice(0, None, 2), slice(1, None, 2))  # the periods before and after each New Year


@dataclass(frozen=True)
class Term:
    by_path: Floats  # periods x paths
    factor: Floats  # for each of the HALVES x plants


@dataclass(frozen=True)
class SharedAmount:
    """amount[period, plant] = the sum over the terms of by_path[period, path[plant]] x factor[half, plant].

    It has no term that is zero throughout.
    """

    path: Ints
    periods: int
    terms: tuple[Term, ...]

    @classmethod
    def of(cls, path: Ints, by_path: Floats, factor: Floats) -> Self:
        return cls(path, len(by_path), (Term(by_path, factor),) if by_path.any() else ())

    def __add__(self, other: Self) -> Self:
        """Terms with the very same factor become one."""
        terms = {id(term.factor): term for term in self.terms}
        for term in other.terms:
            same = terms.get(id(term.factor))
            terms[id(term.factor)] = Term(same.by_path + term.by_path, term.factor) if same else term
        return replace(self, terms=tuple(terms.values()))

    def times(self, factor: Floats) -> Self:
        """`factor` has one entry for each plant, or one for all."""
        return replace(
            self, terms=tuple(Term(one.by_path, one.factor * factor) for one in self.terms if factor.any())
        )

    def before(self, period: int) -> Self:
        """Zero from that period on."""
        is_early = np.arange(self.periods)[:, None] < period
        return replace(self, terms=tuple(Term(one.by_path * is_early, one.factor) for one in self.terms))

    def by_operating_year(self, block: slice, last_year: int) -> Floats:
        """From t = 0, for a block of the plants."""
        path = self.path[block]
        yearly = np.zeros((last_year + 1, len(path)))
        for _half, by_path, factor in self._halves():
            part = by_path[:last_year].take(path, axis=1)
            part *= factor[block]
            yearly[1:] += part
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
