import numpy as np
import pytest

import hurstviz as hv
from hurstviz.core.estimators.classical.boxes import BoxCurve
from hurstviz.core.estimators.kernels.box_statistics import RESCALED_RANGE
from hurstviz.core.estimators.kernels.fourier import low_power
from hurstviz.core.plots.steps import box_details
from tests import literal

SIZES = (7, 16, 33, 100, 601)
# Eight paths go side by side and three singly, so both ways through the kernel are taken.
PATHS = np.random.default_rng(0).standard_t(4, (11, 1203))


def test_rescaled_range_against_transcription():
    expected = [[literal.rescaled_range(path, n) for n in SIZES] for path in PATHS]
    found = np.exp(BoxCurve(SIZES, RESCALED_RANGE).measure(PATHS))
    np.testing.assert_allclose(found, expected, rtol=1e-12)


@pytest.mark.parametrize("pooled", [False, True])
@pytest.mark.parametrize("order", [0, 1, 2, 5])
def test_fluctuation_against_transcription(order, pooled):
    centred = PATHS - PATHS.mean(axis=1, keepdims=True)
    expected = [[literal.fluctuation(path, n, order, pooled) for n in SIZES] for path in centred]
    found = np.exp(BoxCurve(SIZES, order, pooled).measure(centred))
    np.testing.assert_allclose(found, expected, rtol=1e-11)


@pytest.mark.parametrize("length", [33, 251, 1000, 1009, 2526, 100_003])
def test_low_frequencies_against_the_full_transform(length):
    paths, count = np.random.default_rng(length).standard_normal((3, length)), int(length**0.65)
    expected = np.abs(np.fft.rfft(paths)[:, 1 : count + 1]) ** 2
    np.testing.assert_allclose(low_power(paths, count), expected, atol=1e-11 * length, rtol=0)


@pytest.mark.parametrize("k", [2, 5, 34, 601])
def test_spectral_methods_against_transcription(k):
    x = PATHS[0]
    assert hv.gph(x, k).h == pytest.approx(literal.gph(x, k), abs=1e-10)
    assert hv.gph(x, k).y == pytest.approx(literal.periodogram(x, k), rel=1e-9)
    # A minimiser that sees only values finds the place to the root of the machine's precision.
    assert hv.local_whittle(x, k).h == pytest.approx(literal.local_whittle(x, k), abs=1e-6)


def test_anis_lloyd_against_transcription():
    x, sizes = PATHS[1], [10, 100, 340, 341, 600]
    corrected = [
        literal.rescaled_range(x, n) - literal.expected_rescaled_range(n) + np.sqrt(np.pi * n / 2)
        for n in sizes
    ]
    assert hv.rs(x, scales=sizes).h == pytest.approx(literal.slope(sizes, corrected), abs=1e-12)


def test_a_huge_first_value_in_a_box_costs_no_digits():
    x = PATHS[2].copy()
    x[::100] = 1e5
    expected = [literal.fluctuation(x, n) for n in (50, 100)]
    assert hv.dfa(x, scales=[50, 100]).y == pytest.approx(expected, rel=1e-9)


def test_the_box_that_is_drawn_gives_the_kernels_statistic():
    x = 3 * PATHS[3] + 7
    box = box_details(hv.rs(x), 100, 4)
    assert box.statistic == pytest.approx(np.ptp(box.walk) / box.deviation)
    assert box.statistic == pytest.approx(literal.rescaled_range(x[400:500], 100))
    box = box_details(hv.dfa(x, order=2), 100, 4)
    assert box.statistic == pytest.approx(np.sqrt(np.mean((box.walk - box.trend) ** 2)))
