"""A choice is a set of changes to a project. Each is run through the model, and they are ranked in one money."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wattwert.arrays import Floats
from wattwert.errors import InputError
from wattwert.flags import Notice
from wattwert.language import _
from wattwert.model.comparing import successor_eur
from wattwert.model.figures.figure import known
from wattwert.project.cases import years_between
from wattwert.project.evaluation import BaseCase, evaluate
from wattwert.project.project_file import load_project

Changes = Mapping[str, object]
OF_SUCCESSOR = ("npv_eur", "nominal_rate", "real_rate")  # the figures that say what a new plant adds


@dataclass(frozen=True)
class Alternative:
    """One way to make a choice. Several may share a name, such as the same choice on two days."""

    name: str
    changes: Changes = field(default_factory=dict)  # as `--set` takes them
    day: date | None = None  # on which it is taken
    successor: Mapping[str, Any] | None = None  # the project of a new plant, which follows a running one
    keeps_loans: bool = False  # and the exit, as they were decided; else both are chosen anew


@dataclass(frozen=True)
class Outcome:
    """An alternative to `base`, appraised."""

    alternative: Alternative
    base: BaseCase
    case: BaseCase
    successor: BaseCase | None = None

    @property
    def span_years(self) -> float:
        """Over which all alternatives are compared: the years that `base` has left."""
        return float(self.base.ledger.plants.timeline.running_years[0])

    @property
    def wait_years(self) -> float:
        return years_between(known(self.base.project.valued_on), known(self.alternative.day))

    def value(self, figure: str, is_within_span: bool = True) -> float:
        """A figure of the changed project. A successor adds its NPV."""
        if self.successor is None:
            return self.case.value(figure)
        new = {name: self.successor.value(name) for name in OF_SUCCESSOR}
        span_years = self.span_years if is_within_span else np.inf
        return self.case.value(figure) + float(self.of_successor(new, span_years))

    def of_successor(self, figures: Mapping[str, ArrayLike], span_years: ArrayLike) -> Floats:
        """What the successor adds if it has this NPV and these rates."""
        return successor_eur(
            figures["npv_eur"],
            nominal_rate=figures["nominal_rate"],
            real_rate=figures["real_rate"],
            wait_years=self.wait_years,
            life_years=known(self.successor).project.lifetime_years,
            span_years=span_years,
        )


@dataclass(frozen=True)
class Ranking:
    """The best outcome of each name, in the order in which the names were listed."""

    figure: str
    outcomes: Mapping[str, Outcome]
    left_out: tuple[Notice, ...]

    @property
    def order(self) -> list[Outcome]:
        """The best first. Of equals, the one that was listed first."""
        return sorted(self.outcomes.values(), key=lambda one: -one.value(self.figure))


def rank(base: BaseCase, alternatives: Iterable[Alternative], figure: str) -> Ranking:
    """Run the alternatives. One that cannot be appraised is left out with its reason, and never stops the rest."""
    best, left_out = dict[str, Outcome](), dict[str, Notice]()
    for alternative in alternatives:
        try:
            outcome = _outcome(base, alternative)
        except InputError as error:
            notice = left_out_notice(alternative, error)
            left_out[notice.message] = notice
            continue
        rival = best.setdefault(alternative.name, outcome)
        if rival is not outcome and outcome.value(figure) > rival.value(figure):
            best[alternative.name] = outcome
    return Ranking(figure, best, tuple(left_out.values()))


def across(base: BaseCase, varied: Mapping[str, Floats], figure: str) -> Floats:
    """The figure of many alternatives that differ only in numbers, in one run. NaN where the loans do not fit."""
    return evaluate(base, varied, max(map(len, varied.values())), [figure], unfit=np.nan)[figure]


def _outcome(base: BaseCase, alternative: Alternative) -> Outcome:
    run = base.stressed if alternative.keeps_loans else base.changed
    successor = alternative.successor and BaseCase.of(load_project(alternative.successor), base.tables)
    return Outcome(
        alternative, base, run(alternative.changes) if alternative.changes else base, successor or None
    )


def left_out_notice(alternative: Alternative, error: InputError) -> Notice:
    cause = error.message
    if alternative.successor and error.key == "commissioned":
        cause = _("The tables of law have no rate for a new plant on that day.")
    if alternative.day is None:
        return Notice("choice_left_out", _("A case beside the result was left out. {cause}", cause=cause))
    message = _("A choice for {day:%Y-%m-%d} was left out. {cause}", day=alternative.day, cause=cause)
    return Notice("choice_left_out", message)
