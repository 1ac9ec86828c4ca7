import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wattwert.finance import IRR_STATUSES, irr, returns
from wattwert.finance.roots import sturm


@pytest.mark.parametrize(
    ("flows", "rate", "status"),
    [
        ([-100, 110], 0.1, "unique"),
        ([100, -110], 0.1, "unique"),
        ([-100, 100], 0, "unique"),
        ([-100, 1], -0.99, "unique"),
        ([-1, 1e6], 999_999, "unique"),
        ([-100, 230, -132], 0.2, "multiple"),
        ([-100, 170, -72], -0.1, "multiple"),
        ([-100, 250, -200], np.nan, "none"),
        ([-100, 220, -121], 0.1, "unique"),  # touches zero without crossing
        ([-1, 3, -3, 1], 0, "unique"),
        ([-1, 3, -2], 1, "multiple"),  # both roots lie on the ends of intervals
        ([-100, 110, -100, 110], 0.1, "unique"),  # three changes of sign, one root
        ([-1, -2, -3], np.nan, "none"),
        ([0, 0, 0], np.nan, "none"),
        ([-1], np.nan, "none"),
        ([-1, np.nan, 3], np.nan, "none"),
        ([-1, np.inf], np.nan, "none"),
    ],
)
@pytest.mark.parametrize(("before", "after", "scale"), [(0, 0, 1), (25, 0, 2.0**-200), (3, 25, 2.0**200)])
def test_known_roots_whatever_the_scale_and_padding(flows, rate, status, before, after, scale):
    result = irr(np.pad(flows, (before, after)) * scale)
    assert (result.rate, result.status) == (pytest.approx(rate, rel=1e-11, abs=1e-12, nan_ok=True), status)
    assert IRR_STATUSES[result.code] == status


def test_never_minus_100_percent():
    assert -1 < irr([-1, 1e-30]).rate < -0.999999


@given(st.sets(st.integers(-9, 30), max_size=5))
def test_polynomials_built_from_their_roots(tenths):
    flows = np.array([1, -1, 1])  # has no real root
    for tenth in tenths:
        flows = np.convolve(flows, [10, -(10 + tenth)])
    result = irr(flows)
    assert result.code == min(len(tenths), 2)
    assert result.rate == pytest.approx(max(tenths, default=np.nan) / 10, abs=1e-8, nan_ok=True)


def test_agrees_with_pyxirr_across_chunks_and_layouts():
    pyxirr = pytest.importorskip("pyxirr")
    random, cases = np.random.default_rng(1), returns.CHUNK + 500
    flows = random.uniform(10, 300, cases) * random.uniform(0.5, 1.5, (26, cases))
    flows[0] = -1000
    result = irr(flows.T)
    assert result.rate == pytest.approx([pyxirr.irr(case) for case in flows.T], abs=1e-9)
    assert set(result.status) == {"unique"}
    np.testing.assert_array_equal(irr(flows.T.copy()).rate, result.rate)


def awkward_flows(kind, cases):
    random = np.random.default_rng(2)
    flows = random.uniform(20, 200, cases) * random.uniform(0.9, 1.1, (21, cases))
    flows[0] = -1000
    if kind == "dismantling":
        flows[-1] -= random.uniform(100, 900, cases)
    elif kind == "late losses":
        flows[1:] -= np.arange(20)[:, None] * random.uniform(0, 12, cases)
    elif kind == "near zero":
        flows[1:] -= 100
    else:
        flows = random.normal(size=flows.shape)
    return flows.T


@pytest.mark.parametrize("kind", ["dismantling", "late losses", "near zero", "noise"])
def test_count_and_largest_root_agree_with_eigenvalues(kind, monkeypatch):
    monkeypatch.delattr(sturm, "smallest_root")  # none of these may need the slow path
    flows = awkward_flows(kind, 1500)
    result = irr(flows)
    roots = [np.roots(case) for case in flows]
    rates = [found.real[(found.imag == 0) & (found.real > 0)] - 1 for found in roots]
    assert result.code.tolist() == [min(len(found), 2) for found in rates]
    assert result.rate == pytest.approx(
        [max(found, default=np.nan) for found in rates], abs=1e-9, nan_ok=True
    )
    assert set(result.status) == set(IRR_STATUSES)


def test_the_exact_path_agrees_with_the_fast_one():
    flows = awkward_flows("noise", 40)[:, :12]
    counts, log_x = np.array([sturm.smallest_root(case.tolist()) for case in flows]).T
    result = irr(flows)
    assert result.code.tolist() == np.minimum(counts, 2).tolist()
    assert result.rate == pytest.approx(np.expm1(-log_x), rel=1e-10, nan_ok=True)


@pytest.mark.parametrize("rate", [0, 1, -0.5, 3, 1 / 3, -0.25, np.expm1(0.0137)])
@pytest.mark.parametrize("kind", ["dismantling", "late losses", "noise"])
def test_a_root_on_or_near_a_cut_needs_no_exact_arithmetic(kind, rate, monkeypatch):
    monkeypatch.delattr(sturm, "smallest_root")
    discount = (1 + rate) ** -np.arange(21.0)
    flows = awkward_flows(kind, 120) / discount
    miss = np.resize([0, 1e-15, -1e-14, 1e-13, -1e-12, 1e-11], len(flows)) * (np.abs(flows) @ discount)
    flows[:, 0] += miss - flows @ discount
    result = irr(flows)
    roots = [np.roots(case * discount) * (1 + rate) for case in flows]
    rates = [found.real[(found.imag == 0) & (found.real > 0)] - 1 for found in roots]
    assert result.code.tolist() == [min(len(found), 2) for found in rates]
    assert result.rate == pytest.approx([max(found) for found in rates], rel=1e-9, abs=1e-9)


@given(
    st.lists(st.integers(-9, 9), min_size=2, max_size=8),
    st.lists(st.sampled_from([1, 2, 4, 8]), min_size=1, max_size=3),
)
def test_single_and_repeated_roots_on_cuts_agree_with_exact_arithmetic(others, halves):
    flows = np.array([-1.0, *others])
    for half in halves:  # 1 + rate = half / 2
        flows = np.convolve(flows, [2, -half])
    count, log_x = sturm.smallest_root(flows.tolist())
    result = irr(flows)
    assert (result.code, result.rate) == (min(count, 2), pytest.approx(np.expm1(-log_x), abs=1e-9))
