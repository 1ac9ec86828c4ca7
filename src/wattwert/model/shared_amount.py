"""An amount by period and plant, kept small: as the amount of each plant's payment path times a factor."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wattwert.arrays import Floats, Ints, floats
from wattwert.model.timeline import by_operating_year


@dataclass(frozen=True)
class Term:
    by_path: Floats  # periods x paths
    factor: Floats  # of each plant

    @cached_property
    def yearly(self) -> Floats:
        return by_operating_year(self.by_path)


@dataclass(frozen=True)
class SharedAmount:
    """amount[period, plant] = the sum over the terms of by_path[period, path[plant]] x factor[plant]."""

    path: Ints
    terms: tuple[Term, ...]

    def __add__(self, other: "SharedAmount") -> "SharedAmount":
        """Terms with the very same factor become one."""
        terms = {id(term.factor): term for term in self.terms}
        for term in other.terms:
            same = terms.get(id(term.factor))
            terms[id(term.factor)] = Term(same.by_path + term.by_path, term.factor) if same else term
        return SharedAmount(self.path, tuple(terms.values()))

    def times(self, factor: Floats) -> "SharedAmount":
        """`factor` has one entry for each plant, or one for all."""
        return SharedAmount(self.path, tuple(Term(term.by_path, term.factor * factor) for term in self.terms))

    def before(self, period: int) -> "SharedAmount":
        """Zero from that period on."""
        is_early = np.arange(len(self.terms[0].by_path))[:, None] < period
        return SharedAmount(
            self.path, tuple(Term(term.by_path * is_early, term.factor) for term in self.terms)
        )

    def by_operating_year(self, block: slice, last_year: int) -> Floats:
        """From t = 0, for a block of the plants."""
        parts = [term.yearly[: last_year + 1].take(self.path[block], axis=1) for term in self.terms]
        for part, term in zip(parts, self.terms, strict=True):
            part *= term.factor[block]
        return floats(sum(parts[1:], parts[0]))

    def weighted(self, weights: Floats, column: Ints | int = 0) -> Floats:
        """Each plant's weighted sum over the periods. `weights` are periods x columns, of which each takes one."""
        sums = ((weights.T @ term.by_path)[column, self.path] * term.factor for term in self._live)
        return sum(sums, np.zeros(len(self.path)))

    def by_group(self, group: Ints, groups: int) -> Floats:
        """Periods x groups, given each plant's group."""
        periods, paths = self.terms[0].by_path.shape
        total, place = np.zeros((periods, groups)), self.path * groups + group
        for term in self._live:
            total += term.by_path @ np.bincount(place, term.factor, paths * groups).reshape(paths, groups)
        return total

    @cached_property
    def _live(self) -> list[Term]:
        return [term for term in self.terms if term.factor.any() and term.by_path.any()]
