"""An amount by period and plant, kept small: as the amount of each plant's payment path times a factor."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from wattwert.arrays import Floats, Ints, floats, occurring, run_starts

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
        """`factor` has one entry for each plant, or one for all. What all plants share goes into the paths."""
        if not factor.any():
            return replace(self, terms=())
        if (factor == factor.flat[0]).all():
            return self.within(floats(factor.flat[0]))
        return replace(self, terms=tuple(SharedTerm(one.by_path, one.factor * factor) for one in self.terms))

    def before(self, period: int) -> Self:
        """Zero from that period on."""
        return self.within(floats(np.arange(self.periods)[:, None] < period))

    def within(self, periods: Floats) -> Self:
        """Times a column with an entry for each period, such as 1 for some and 0 for the others."""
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
        total, place = np.zeros(len(self.path)), self.path
        if weights.shape[1] > 1:
            place = place * weights.shape[1] + column
        for half, by_path, factor in self._halves():
            if (of_path := by_path.T @ weights[half]).any():
                part = of_path.take(place)
                part *= factor
                total += part
        return total

    def _halves(self) -> list[tuple[slice, Floats, Floats]]:
        return [
            (half, one.by_path[half], one.factor[at]) for one in self.terms for at, half in enumerate(HALVES)
        ]


def by_group(amounts: Mapping[str, SharedAmount], group: Ints, groups: int) -> dict[str, Floats]:
    """Amounts of the same plants as periods x groups, of which none is empty.

    Most paths lie in a single group, so only the pairs of group and path that occur are worked out.
    A factor that several terms share is added up once.
    """
    first = next(iter(amounts.values()))
    paths = int(first.path.max()) + 1
    pairs, pair = occurring(group * paths + first.path)
    group_of_pair, path_of_pair = np.divmod(pairs, paths)
    factors = {id(one.factor): one.factor for amount in amounts.values() for one in amount.terms}
    sums = {key: np.array([np.bincount(pair, half) for half in factor]) for key, factor in factors.items()}
    totals, starts = {name: np.zeros((first.periods, groups)) for name in amounts}, run_starts(group_of_pair)
    for name, amount in amounts.items():
        for term in amount.terms:
            by_pair = term.by_path.take(path_of_pair, axis=1)
            by_pair.reshape(-1, 2, len(path_of_pair))[:] *= sums[id(term.factor)]
            totals[name] += np.add.reduceat(by_pair, starts, axis=1)
    return totals
