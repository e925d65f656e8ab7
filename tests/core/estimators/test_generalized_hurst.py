import numpy as np
import pytest

import hurstviz as hv

NOISE = hv.simulate("fgn", 900, h=0.7)


@pytest.mark.parametrize("q", [1, 2, 2.5])
def test_against_the_definition(q):
    walk, lags = np.append(0, np.cumsum(NOISE - NOISE.mean())), np.arange(5, 41)
    moments = [np.mean(np.abs(walk[lag:] - walk[:-lag]) ** q) for lag in lags]
    expected = np.polyfit(np.log(lags), np.log(moments), 1)[0] / q
    assert hv.generalized_hurst(NOISE, q, min_scale=5, max_scale=40).h == pytest.approx(expected)


def test_it_is_a_method_like_the_others():
    analysis = hv.analyze(NOISE, methods=[hv.generalized_hurst], q=1, cutoffs={"ghe": 4}, paths=399)
    row = analysis.to_frame().loc["ghe"]
    assert row["h"] == hv.generalized_hurst(NOISE, 1, min_scale=4).h
    assert row["low"] < 0.5 < row["high"] < row["h"]
    assert "Physica A 324" in analysis.methods_text()


def test_what_it_cannot_measure_is_refused():
    with pytest.raises(hv.DataError, match="at least two lags"):
        hv.generalized_hurst(NOISE, min_scale=19)
    with pytest.raises(hv.DataError, match="repeats exactly"):
        hv.generalized_hurst([1.0, -1.0] * 50)
