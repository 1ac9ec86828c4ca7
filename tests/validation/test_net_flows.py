"""The states' net flows in 2013 against BDEW's."""

import pytest

from wattwert.data import BUNDLED
from wattwert.validation import net_flows
from wattwert.validation.comparisons import Comparisons


@pytest.mark.parametrize(("shift", "signs", "met"), [(110, 15, [True, True]), (250, 13, [False, False])])
def test_the_targets_are_15_signs_and_200_million(shift, signs, met):
    published, found = BUNDLED["published_net_flows"]["state", "net_million_eur"].rows(), Comparisons()
    net_flows.compare(found, {state: value + shift for state, value in published})
    assert [row.met for row in found.rows] == met
    assert found.rows[0].model == signs
    assert f"by {shift} on average" in found.rows[1].check
