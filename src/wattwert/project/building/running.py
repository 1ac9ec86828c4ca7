"""A plant that runs already: with `valued_on`, that day is t = 0."""

from dataclasses import replace

import numpy as np

from wattwert.arrays import Floats, floats
from wattwert.model.energy import Generation
from wattwert.model.money import grown
from wattwert.model.timeline import ROUNDING_YEARS, Timeline
from wattwert.project.schema import Project


def age_years(project: Project) -> int | None:
    """The full years from commissioning to `valued_on`. None for a new plant."""
    day, built = project.valued_on, project.commissioned
    if day is None or built is None:
        return None
    return day.year - built.year - ((day.month, day.day) < (built.month, built.day))


def rest_of_life(whole: Timeline, past_years: Floats) -> Timeline:
    """From now to the end of the life. The last year may be a part of one."""
    return Timeline(
        whole.start + past_years, whole.stop, np.ceil(whole.life_years - past_years - ROUNDING_YEARS)
    )


def aged(generation: Generation, whole: Timeline, rest: Timeline) -> Generation:
    """A modelled yield has aged until now. A given one is that of today already."""
    years = 0 if generation.is_given.all() else rest.first_year - whole.first_year
    return replace(generation, annual_kwh=generation.annual_kwh * grown(-generation.ageing, floats(years)))
