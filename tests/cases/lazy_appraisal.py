"""`appraise` for tests of the model, which mostly read a figure or the cash flow.

A whole appraisal runs its project dozens of times more, for bids, stress cases and idle keys. Here those runs
are made when a test first reads something that may depend on them, so every attribute is the one of `appraise`.
"""

from functools import cached_property

from wattwert.data import tables_in
from wattwert.project.appraisal import appraisal_of
from wattwert.project.evaluation import BaseCase
from wattwert.project.figure_attributes import ProjectFigures
from wattwert.project.project_file import load_project, naming

OF_ONE_RUN = {
    *ProjectFigures.__dataclass_fields__,
    *(
        "figures",
        "cash_flow",
        "parts",
        "cost_stack",
        "monthly_kwh",
        "sources_and_uses",
        "exit_year",
        "project",
    ),
}


class LazyAppraisal:
    def __init__(self, base):
        self.base = base

    @cached_property
    def brief(self):
        return appraisal_of(self.base, is_brief=True, probes=False)

    @cached_property
    def whole(self):
        return appraisal_of(self.base)

    def __getattr__(self, name):
        return getattr(self.brief if name in OF_ONE_RUN else self.whole, name)


def appraise(project, overrides=None, *, data=None):
    loaded, tables = load_project(project, overrides), tables_in(data)
    with naming(project):
        return LazyAppraisal(BaseCase.of(loaded, tables))
