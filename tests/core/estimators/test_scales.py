import math

import numpy as np
import pytest

import hurstviz as hv
from hurstviz.core.estimators.classical.box_sizes import log_sizes, most_divisible

NOISE = hv.simulate("white", 2526, seed=1)


@pytest.mark.parametrize("length", [32, 100, 251, 2526, 65_537, 1_000_003])
def test_log_sizes_leave_few_values_over(length):
    sizes = [n for n in log_sizes(length) if n >= 4]
    assert sizes[-1] == length // 2
    assert all(length % n < math.sqrt(length) for n in sizes)
    assert len(sizes) == pytest.approx(3 * math.log2(sizes[-1] / sizes[0]), abs=2)


@pytest.mark.parametrize("length", [99, 100, 728, 1560, 2526, 4999])
@pytest.mark.parametrize(("low", "high"), [(50, None), (10, 100), (4, None)])
def test_divisor_rule_against_brute_force(length, low, high):
    def score(m):
        return sum(m % n == 0 for n in range(low, min(m // 2, high or m) + 1)), m

    assert most_divisible(length, low, high) == max(
        range(99 * length // 100, length + 1), key=score
    )


def test_divisor_rule_on_the_papers_lengths():
    assert [most_divisible(length, 50) for length in (2526, 1560, 728)] == [2520, 1560, 720]
    assert "first 2,520 of 2,526" in hv.rs(NOISE, scales="divisors").notes[0]


def test_cutoffs_are_inclusive():
    estimate = hv.dfa(NOISE, scales="dyadic", min_scale=16, max_scale=128)
    assert list(estimate.x) == [16, 32, 64, 128]
    assert list(hv.rs(NOISE[:256], scales="dyadic").x) == [64, 128]
    assert hv.rs(NOISE, min_scale=2).x[0] == 2


def test_a_list_is_used_whole_unless_a_cutoff_is_given():
    assert list(hv.rs(NOISE, scales=np.array([20, 5, 100])).x) == [5, 20, 100]
    assert list(hv.rs(NOISE, scales=[5, 20, 100], min_scale=10).x) == [20, 100]


def test_a_default_cutoff_is_lowered_with_a_note_and_an_explicit_one_never():
    assert "lowered to 20" in hv.rs(NOISE[:100]).notes[0]
    with pytest.raises(hv.DataError, match="at least two box sizes"):
        hv.rs(NOISE[:100], min_scale=50)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"scales": "linear"}, "scales"),
        ({"scales": [10]}, "two box sizes"),
        ({"scales": []}, "two box sizes"),
        ({"scales": [10, 2000]}, "half the length"),
        ({"scales": [10.5, 20]}, "whole number"),
        ({"min_scale": 100, "max_scale": 50}, "above the largest"),
        ({"min_scale": 0}, "whole number"),
        ({"min_scale": 3, "order": 2}, "at least 4"),
        ({"order": -1}, "order"),
        ({"average": "median"}, "average"),
    ],
)
def test_bad_options_name_their_cause(options, cause):
    with pytest.raises(hv.DataError, match=cause):
        hv.dfa(NOISE, **options)


@pytest.mark.parametrize("method", [hv.dfa, hv.rs])
def test_a_narrow_range_gets_a_note(method):
    assert "only 2 box sizes, from 205 to 273" in repr(
        method(NOISE[:1643], min_scale=200, max_scale=300)
    )
    assert "only 21 box sizes" in repr(method(NOISE, scales=range(50, 71), min_scale=50))
    assert method(NOISE, min_scale=100, max_scale=300).notes == ()
    assert method(NOISE[:256], scales="dyadic").notes == ()
