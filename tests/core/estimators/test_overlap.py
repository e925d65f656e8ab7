import numpy as np
import pytest

import hurstviz as hv
from hurstviz.core.estimators.classical.boxes import BoxCurve
from hurstviz.core.estimators.kernels.box_statistics import box_variances
from tests import literal

NOISE = hv.simulate("fgn", 701, seed=2)


@pytest.mark.parametrize("order", [0, 1, 2, 3])
@pytest.mark.parametrize("count", [1, 3, 8])
def test_each_box_against_its_definition(order, count):
    paths = np.random.default_rng(count).standard_normal((count, 90))
    starts = np.array([0, 1, 17, 40, 79])
    expected = [[variance(path[at : at + 11], order) for at in starts] for path in paths]
    np.testing.assert_allclose(box_variances(paths, 11, starts, order), expected, rtol=1e-9)


def variance(box, order):
    time, walk = np.arange(len(box)), np.cumsum(box)
    return np.mean((walk - np.polyval(np.polyfit(time, walk, order), time)) ** 2)


@pytest.mark.parametrize(("overlap", "steps"), [(True, [5, 12, 50]), (0.9, [1, 2, 10])])
@pytest.mark.parametrize(("average", "power"), [("mean", 1), ("pooled", 2)])
def test_overlapping_dfa_against_its_definition(overlap, steps, average, power):
    sizes, expected = [10, 25, 100], []
    for n, step in zip(sizes, steps, strict=True):
        boxes = [variance(NOISE[at : at + n], 1) for at in range(0, len(NOISE) - n + 1, step)]
        expected.append(np.mean(np.sqrt(boxes) ** power) ** (1 / power))
    estimate = hv.dfa(NOISE, scales=sizes, overlap=overlap, average=average)
    np.testing.assert_allclose(estimate.y, expected, rtol=1e-9)
    assert estimate.h == pytest.approx(literal.slope(sizes, expected))
    assert estimate.notes == ()


def test_many_paths_overlap_as_one_does_and_a_flat_one_has_no_curve():
    paths = np.random.default_rng(0).standard_normal((9, 200))
    paths[4] = 0
    curve = BoxCurve((8, 30), 1, overlap=0.5)
    together = curve.measure(paths)
    np.testing.assert_allclose(together, [curve.measure(path[None])[0] for path in paths])
    assert np.isnan(together).any(axis=1).tolist() == [at == 4 for at in range(9)]


def test_overlapping_flat_boxes_are_counted():
    values = np.concatenate([NOISE[:80], np.zeros(20)])
    assert "left out 4 of 28 boxes" in hv.dfa(values, scales=[10, 20], overlap=0.5).notes[0]


def test_the_null_overlaps_its_boxes_too():
    plain, overlapping = (hv.dfa(NOISE, overlap=share).null_test(paths=199) for share in (0, 0.75))
    spread = [np.diff(test.envelope, axis=0)[0, :8].sum() for test in (plain, overlapping)]
    assert spread[1] < spread[0]


def test_rolling_windows_overlap_their_boxes_too():
    path = hv.rolling(NOISE[1:], 300, 100, overlap=0.5, simultaneous=False)
    assert path["h"].iloc[-1] == pytest.approx(hv.dfa(NOISE[-300:], overlap=0.5).h, abs=1e-6)


@pytest.mark.parametrize("overlap", [1, -0.1, 50, "half", None, float("nan")])
def test_a_bad_overlap_is_named(overlap):
    with pytest.raises(hv.DataError, match="overlap must be a share"):
        hv.dfa(NOISE, overlap=overlap)
