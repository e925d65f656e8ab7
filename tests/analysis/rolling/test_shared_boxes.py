"""Shared boxes give what each window gives by itself."""

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

import hurstviz as hv
from hurstviz.analysis.rolling.estimates import shared_exponents, window_exponents
from hurstviz.core.estimators.registry import METHODS
from hurstviz.core.estimators.sample import standardize

NOISE = hv.simulate("garch", 900, seed=1)
AT = np.arange(900)
MIDDLE = (AT >= 400) & (AT < 560)
SERIES = {
    "plain": NOISE,
    "tiny": 1e-200 * NOISE,
    "huge": 1e200 * NOISE,
    "walk": NOISE.cumsum(),
    "counts": np.round(NOISE),
    "flat": np.where(MIDDLE, 0.1, NOISE),
    "flat first": np.where(AT < 300, 0, 1e-12 * NOISE),
    **{f"quiet {n}": np.where(MIDDLE, 10.0**-n, 1) * NOISE for n in (4, 6, 9, 12)},
    **{f"loud {n}": np.where(MIDDLE, 10.0**n, 1) * NOISE for n in (9, 160)},
    **{f"spike {n}": NOISE + 10.0**n * (AT % 450 == 0) for n in (3, 4, 8, 12)},
    **{f"offset {n}": NOISE + 10.0**n * (AT > 300) for n in (3, 4, 9)},
}


@pytest.mark.parametrize("step", [1, 3])
@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("dfa", {}),
        ("dfa", {"order": 0}),
        ("dfa", {"order": 3, "average": "pooled"}),
        ("dfa", {"scales": "divisors"}),
        ("rs", {}),
        ("rs", {"correction": None, "scales": (2, 9, 40)}),
    ],
)
def test_every_window_is_as_if_measured_alone(method, options, step):
    estimator = METHODS[method].plan(211, **options)
    for name, values in SERIES.items():
        windows = sliding_window_view(values, 211)[::step, : estimator.length]
        alone = estimator.estimate(standardize(windows.copy())[0])
        found = window_exponents(values, 211, step, estimator)
        np.testing.assert_allclose(found, alone, rtol=0, atol=1e-9, err_msg=name)


def test_real_returns_need_no_window_measured_alone(djia_returns):
    for method in ("rs", "dfa"):
        h = shared_exponents(djia_returns.to_numpy(), METHODS[method].plan(500))
        assert np.isfinite(h).all()


def test_a_long_series_is_rolled_in_pieces_that_join():
    values, estimator = hv.simulate("white", 60_000), METHODS["dfa"].plan(2000)
    h = window_exponents(values, 2000, 2, estimator)
    alone = [hv.dfa(values[start : start + 2000]).h for start in range(0, 58_001, 1000)]
    assert list(h[::500]) == pytest.approx(alone, abs=1e-9)
