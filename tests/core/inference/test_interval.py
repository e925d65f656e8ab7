import math
import pickle

import numpy as np
import pytest

import hurstviz as hv
from benchmarks import validation
from tests.literal import within_simulation_error


@pytest.mark.parametrize("h", [0.2, 0.5, 0.8])
def test_intervals_cover_the_true_h_and_the_bias_is_corrected(h):
    held, corrected = validation.coverage(h, length=500, count=600)
    assert all(within_simulation_error(share, 0.95, 600, 2000) for share in held)
    # GPH is the widest: s.d. 0.17, so the median of 600 has a standard error near 0.01.
    assert corrected == pytest.approx([h] * 4, abs=0.04)


def test_an_interval_is_a_pair_that_widens_with_the_level():
    estimate = hv.rs(hv.simulate("fgn", 500, h=0.7, seed=1))
    interval = estimate.confidence_interval()
    low, high = interval
    wide_low, wide_high = estimate.confidence_interval(0.99)
    assert wide_low < low < interval.corrected < high <= wide_high
    assert pickle.loads(pickle.dumps(interval)).corrected == interval.corrected


def test_an_estimate_beyond_all_fractional_noise_has_no_interval():
    walk = np.cumsum(np.cumsum(hv.simulate("white", 500)))
    with pytest.warns(hv.HurstvizWarning, match="prices"):
        estimate = hv.dfa(walk)
    with pytest.warns(hv.HurstvizWarning, match="above what fractional Gaussian noise gives"):
        assert all(map(math.isnan, estimate.confidence_interval()))
    notes = " ".join(hv.analyze(walk, "as is", intervals=True, paths=99).notes)
    assert "so it has no interval" in notes
    assert "assumes that the series is fractional Gaussian noise" in notes
