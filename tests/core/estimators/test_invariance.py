"""H depends on neither the unit nor the origin of a measurement."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hurstviz as hv
from hurstviz.core.estimators.registry import METHODS, function_name


@given(
    st.sampled_from(list(METHODS)),
    st.integers(128, 600),
    st.integers(0, 2**32),
    st.floats(-150, 150).map(lambda power: 10**power),
    st.sampled_from([-1, 1]),
    st.floats(-1e4, 1e4),
)
def test_h_is_unchanged_by_unit_and_offset(method, length, seed, unit, sign, offset):
    estimator, noise = getattr(hv, function_name(method)), hv.simulate("white", length, seed=seed)
    moved = sign * unit * (noise + offset)
    assert estimator(moved).h == pytest.approx(estimator(noise).h, abs=1e-6)
