import numpy as np
import pandas as pd
import pytest

import hurstviz as hv
from benchmarks import scaling_errors
from hurstviz.core.lo_and_qu import bridge_range_tail, null_scores
from tests import literal

NOISE = hv.simulate("white", 500)


@pytest.mark.parametrize(
    ("lags", "v", "p", "absolute"),
    [
        (0, 1.07521919, 0.72131378, 6.74672458),
        (5, 1.09215319, 0.69675126, 5.23902946),
        (20, 1.13423297, 0.63406997, 3.65719811),
        (None, 1.06005902, 0.74283444, 5.04147697),
    ],
)
def test_lo_against_strucchange(djia_returns, lags, v, p, absolute):
    test = hv.lo_test(djia_returns, lags)
    assert (test.statistic, test.pvalue) == pytest.approx((v, p), abs=1e-8)
    assert hv.lo_test(djia_returns.abs(), lags).statistic == pytest.approx(absolute, abs=1e-8)


def test_both_on_the_nile_minima(shared):
    minima = pd.read_csv(shared / "series/nile_minima.csv").iloc[:, -1]
    lo = hv.lo_test(minima)
    assert (lo.bandwidth, lo.statistic, lo.pvalue) == pytest.approx((14, 1.87296098, 0.023390721))
    assert hv.qu_test(minima).statistic == pytest.approx(1.00753914, abs=1e-5)
    assert hv.qu_test(minima, trim=0.05).statistic == pytest.approx(0.78855095, abs=1e-5)


def test_los_limit_falls_from_one_to_zero():
    tails = np.array([bridge_range_tail(v) for v in np.linspace(0.01, 6, 600)])
    assert (np.diff(tails) < 1e-13).all()
    assert tails[[0, -1]] == pytest.approx([1, 0])


def test_qu_against_longmemoryts(djia_returns):
    plain, absolute = hv.qu_test(djia_returns), hv.qu_test(djia_returns.abs())
    assert plain.bandwidth == 241
    assert (plain.statistic, absolute.statistic) == pytest.approx((0.685387, 1.139180), abs=1e-5)
    shifted = djia_returns + 0.004 * (np.arange(len(djia_returns)) >= 1263)
    assert hv.qu_test(shifted, trim=0.05).statistic == pytest.approx(2.82496438, abs=1e-5)
    assert hv.qu_test(shifted).rejected
    assert not plain.rejected


@pytest.mark.parametrize(
    ("trim", "published"),
    [(0.02, [1.118, 1.252, 1.374, 1.517]), (0.05, [1.022, 1.155, 1.277, 1.426])],
)
def test_qus_null_has_the_published_critical_values_under_even_volatility(trim, published):
    scores = np.concatenate([null_scores(np.ones(16_000), 4000, trim, seed) for seed in range(4)])
    for value, share in zip(published, [0.1, 0.05, 0.025, 0.01], strict=True):
        assert literal.within_simulation_error(np.mean(scores > value), share, len(scores))


def test_each_prints_its_null():
    assert "does not reject the null of short memory" in repr(hv.lo_test(NOISE))
    assert "rejects the null of short memory" in repr(hv.lo_test(hv.simulate("shift", 2000)))
    assert "null of a stationary series with one H" in hv.qu_test(NOISE)._repr_html_()


def test_qus_pvalue_is_seeded():
    assert hv.qu_test(NOISE, seed=1) == hv.qu_test(NOISE, seed=1) != hv.qu_test(NOISE, seed=2)


@pytest.mark.parametrize("test", [hv.lo_test, hv.qu_test])
def test_the_shortest_series_is_tested_and_prices_draw_a_warning(test):
    assert 0 < test(NOISE[:32]).pvalue <= 1
    with pytest.warns(hv.HurstvizWarning, match="prices") as caught:
        test(hv.load("djia"))
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: hv.lo_test(NOISE, -1), "lags"),
        (lambda: hv.lo_test(NOISE, 500), "lags"),
        (lambda: hv.lo_test(NOISE[:20]), "at least 32"),
        (lambda: hv.lo_test(np.ones(99)), "constant"),
        (lambda: hv.qu_test(NOISE, 3), "k must be"),
        (lambda: hv.qu_test(NOISE, 300), "at most 250"),
        (lambda: hv.qu_test(NOISE, trim=0), "trim"),
        (lambda: hv.qu_test([1, -1] * 100), "periodic"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(hv.DataError, match=cause):
        call()


@pytest.mark.slow
def test_clustered_volatility_raises_no_more_alarms_than_chance():
    for rate in scaling_errors.memory_rejections("GARCH", 300, 512):
        assert literal.within_simulation_error(rate, 0.05, 300)


@pytest.mark.parametrize("call", [hv.lo_test, hv.qu_test, hv.mfdfa, hv.crossover])
def test_the_leading_nan_of_returns_is_dropped_with_a_note(call):
    returns = hv.load("djia", start="1999").pct_change()
    found, note = call(returns), "Dropped 1 missing value (NaN) at the start."
    assert found.sentence == call(returns.dropna()).sentence
    assert note in repr(found)


@pytest.mark.parametrize("lags", [25, 60, 180])
def test_many_lags_raise_no_more_alarms_than_chance(lags):
    tests = [hv.lo_test(x, lags) for x in hv.simulate("white", 250, paths=100, seed=1).T]
    assert sum(test.rejected for test in tests) <= 10  # 5 are expected; 11 has a chance of 1%
    assert bool(tests[0].notes) == (lags > 25)
