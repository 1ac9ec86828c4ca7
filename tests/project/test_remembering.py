"""Steps of a build are remembered, and no result depends on what was built before."""

import numpy as np
import pytest

from wattwert.data import BUNDLED
from wattwert.project.building import modelled
from wattwert.project.building.remembering import remembered
from wattwert.project.evaluation import BaseCase
from wattwert.project.project_file import from_mapping, parse
from wattwert.project.templates import template_text


def test_arrays_count_by_content_and_other_unhashable_values_by_identity():
    calls, table = [], [1]
    step = remembered(lambda *arguments: calls.append(arguments) or len(calls))
    assert step({"a": np.ones(2)}, table) == step({"a": np.ones(2)}, table) == 1
    assert step({"a": np.ones((2, 1))}, table) == 2
    assert step({"a": np.array([1.0, 2.0])}, table) == 3
    assert step({"a": np.ones(2)}, [1]) == 4


@pytest.mark.parametrize("kind", ["old-roof", "old-turbine", "wind-bid"])
def test_remembered_steps_give_what_fresh_ones_give(kind, monkeypatch):
    changes = [
        {},
        {"revenue.price_case": "high"},
        {"revenue.market_price_factor": 1.5},
        {"energy.yield_factor": 0.9},
        {},
    ]

    def results():
        projects = (from_mapping(parse(template_text(kind)), each) for each in changes)
        cases = [BaseCase.of(project, BUNDLED) for project in projects]
        return [(one.value("npv_eur"), one.disclosure) for one in cases]

    kept = results()
    monkeypatch.setattr(modelled, "OF_THE_MARKET", ())
    for name in ("_filled_rows", "_settle_yield", "_settle_claimants", "_earnings_of"):
        monkeypatch.setattr(modelled, name, getattr(modelled, name).__wrapped__)
    assert kept == results()
    assert len({npv_eur for npv_eur, _told in kept}) == 4
