"""Invariances, and the inputs on which Hurst estimators are known to go wrong silently."""

import dataclasses
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import hurstviz as hv
from tests import literal

ESTIMATORS = [hv.rs, hv.dfa, hv.gph, hv.local_whittle, hv.whittle, hv.wavelet]
each_estimator = pytest.mark.parametrize("estimate", [*ESTIMATORS, hv.exact_local_whittle])


def random_series(seed):
    rng = np.random.default_rng(seed)
    return hv.simulate("fgn", int(rng.integers(100, 3000)), h=rng.uniform(0.1, 0.8), seed=seed)


@each_estimator
@pytest.mark.parametrize("seed", range(10))
def test_unit_offset_and_sign_change_nothing(estimate, seed):
    x = random_series(seed)
    h = estimate(x).h
    for unit in (-1, 1e-200, 1e-9, 3.7, 1e200):
        assert estimate(x * unit).h == pytest.approx(h, abs=1e-10)
    shifted = x + 1e9
    assert estimate(shifted).h == pytest.approx(estimate(shifted - 1e9).h, abs=1e-10)
    assert estimate(shifted).h == pytest.approx(h, abs=1e-5)  # adding 1e9 rounds x to 1e-7


@each_estimator
@pytest.mark.parametrize("seed", range(3))
def test_every_container_gives_the_same_answer(estimate, seed):
    counts = np.random.default_rng(seed).integers(0, 120, 500)
    frozen = counts.astype(float)
    frozen.flags.writeable = False
    containers = [
        counts.tolist(),
        tuple(counts),
        *(counts.astype(kind) for kind in ("i1", "u1", "i8", "f2", "f4", ">f8", object)),
        frozen,
        np.repeat(counts, 2)[::2],
        counts[:, None],
        [Decimal(int(value)) for value in counts],
        pd.Series(counts, index=np.arange(500)[::-1]),
        pd.Series(counts, dtype="Int64"),
        pd.DataFrame({"only": counts}),
    ]
    assert len({estimate(container).h for container in containers}) == 1


@each_estimator
def test_results_are_frozen_and_the_input_is_untouched(estimate):
    x = random_series(1)
    result = estimate(x)
    assert np.array_equal(x, random_series(1))
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.h = 0.5


@pytest.mark.parametrize("estimate", ESTIMATORS)
def test_prices_draw_a_warning(estimate):
    with pytest.warns(hv.HurstvizWarning, match="looks like prices") as caught:
        estimate(hv.load("djia"))
    assert caught[0].filename == __file__


@each_estimator
@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ([0.1] * 500, "constant"),
        (np.zeros(500), "constant"),
        (np.diff(np.linspace(0, 50, 501)), "constant"),
        ([*range(99), np.nan], "missing.*position 99"),
        ([np.inf, *range(99)], "infinite.*position 0"),
        ([*range(99), None], "missing"),
        (pd.Series([*range(99), pd.NA], dtype="Int64"), "missing"),
        (np.ma.masked_equal(np.arange(100), 5), "missing.*position 5"),
        ([], "at least 32"),
        ([1, 2] * 10, "at least 32.*has 20"),
        (np.ones((50, 2)), "single column"),
        (["1", "2"] * 50, "text"),
        (np.ones(100) * 1j, "complex"),
        (pd.date_range("2020", periods=100), "dates"),
        ("djia", "hv.load"),
        (3.0, "one series"),
    ],
)
def test_unusable_data_name_their_cause(estimate, data, cause):
    with pytest.raises(hv.DataError, match=cause):
        estimate(data)


def test_flat_boxes_are_left_out_and_reported():
    x = hv.simulate("white", 4096, seed=2)
    without = np.delete(x, np.s_[1024:2048])
    x[1024:2048] = 0.1 + 1e-17 * np.arange(1024) % 5e-17
    sizes = [64, 128, 256, 512]
    ranges, fluctuations = hv.rs(x, scales=sizes, correction=None), hv.dfa(x, scales=sizes)
    assert ranges.y == pytest.approx([literal.rescaled_range(without, n) for n in sizes])
    assert fluctuations.y == pytest.approx([literal.fluctuation(without, n) for n in sizes])
    assert "left out 30 of 120 boxes" in ranges.notes[0]
    assert "left out 30 of 120 boxes" in fluctuations.notes[0]


def test_a_size_with_only_flat_boxes_is_an_error():
    steps = np.repeat(hv.simulate("white", 64, seed=1), 16)
    with pytest.raises(hv.DataError, match="Every box of 16 values is flat"):
        hv.dfa(steps, scales="dyadic")


def test_an_exact_cycle_has_no_periodogram_slope():
    with pytest.raises(hv.DataError, match="periodic"):
        hv.gph([1, -1] * 200)


def test_45_points_give_the_slope_of_real_boxes():
    x = hv.simulate("white", 45, seed=3)
    estimate = hv.rs(x, correction=None)
    sizes = estimate.x.astype(int)
    expected = literal.slope(sizes, [literal.rescaled_range(x, n) for n in sizes])
    assert len(sizes) == 4
    assert estimate.h == pytest.approx(expected)
