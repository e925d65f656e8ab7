import numpy as np
import pytest
from scipy import signal, special

import hurstviz as hv
from hurstviz.core.simulation.catalogue import BAR_PROCESSES, PROCESS_TITLES
from hurstviz.core.simulation.nulls import Shuffled, SignFlipped
from hurstviz.core.simulation.processes import (
    Arfima,
    Arma,
    Autoregression,
    FractionalNoise,
    Garch,
    arma_filter,
)
from tests.literal import within_simulation_error


class Impulses:
    """Each path gets one unit shock, so the paths are the rows of the generator's linear map."""

    def standard_normal(self, shape):
        return np.eye(*shape)


@pytest.mark.parametrize("h", [0.05, 0.3, 0.5, 0.8, 0.99])
def test_fractional_noise_has_exactly_the_right_covariance(h):
    rows = FractionalNoise(h).draw(Impulses(), 200, 37)
    lag = np.abs(np.subtract.outer(np.arange(37), np.arange(37)))
    expected = ((lag + 1) ** (2 * h) - 2 * lag ** (2 * h) + np.abs(lag - 1) ** (2 * h)) / 2
    np.testing.assert_allclose(rows.T @ rows, expected, atol=1e-12)


def test_autoregression_is_stationary_from_its_first_value():
    rows = Autoregression(0.8).draw(Impulses(), 20, 20)
    lag = np.abs(np.subtract.outer(np.arange(20), np.arange(20)))
    np.testing.assert_allclose(rows.T @ rows, 0.8**lag, atol=1e-12)


def test_garch_against_its_recursion():
    shocks = np.random.default_rng(1).standard_t(5, 600) * np.sqrt(3 / 5)
    variance, expected = 1.0, []
    for shock in shocks:
        expected.append(shock * np.sqrt(variance))
        variance = 0.01 + 0.12 * expected[-1] ** 2 + 0.87 * variance
    assert Garch().draw(np.random.default_rng(1), 1, 100)[0] == pytest.approx(expected[500:])


def test_every_order_is_equally_likely_in_a_shuffle():
    paths = Shuffled(np.arange(4.0)).draw(np.random.default_rng(0), 48_000, 4)
    orders, counts = np.unique(paths, axis=0, return_counts=True)
    assert len(orders) == 24
    assert all(within_simulation_error(count / 48_000, 1 / 24, 48_000) for count in counts)


def test_sign_flips_keep_every_size_in_place():
    values = hv.simulate("garch", 300)
    paths = SignFlipped(values).draw(np.random.default_rng(0), 100, 300)
    assert (np.abs(paths) == np.abs(values)).all()
    assert within_simulation_error(np.mean(paths == values), 0.5, paths.size)


@pytest.mark.parametrize("process", ["white", "fgn", "ar1", "garch", "t", "spiky"])
def test_the_seed_settles_the_path(process):
    first, again, other = (hv.simulate(process, 101, seed=seed) for seed in (1, 1, 2))
    assert len(first) == 101
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize(
    ("process", "parameters", "cause"),
    [("fgn", {"h": 1}, "h must"), ("white", {"h": 0.7}, "no parameters"), ("levy", {}, "one of")],
)
def test_bad_parameters_name_their_cause(process, parameters, cause):
    with pytest.raises(hv.DataError, match=cause):
        hv.simulate(process, 100, **parameters)


def test_arma_and_arfima_against_their_autocovariances():
    paths = Arma(ar=0.9, ma=-0.7).draw(np.random.default_rng(0), 40_000, 12)
    first = (1 - 0.9 * 0.7) * (0.9 - 0.7) / (1 + 0.7**2 - 2 * 0.9 * 0.7)
    expected = [1, *(first * 0.9 ** np.arange(11))]
    assert (paths[:, :1] * paths).mean(axis=0) == pytest.approx(expected, abs=0.025)

    paths = Arfima(d=0.3).draw(np.random.default_rng(0), 40_000, 12)
    lags = np.arange(12)
    expected = (
        special.gamma(lags + 0.3)
        * special.gamma(0.7)
        / special.gamma(lags + 0.7)
        / special.gamma(0.3)
    )
    assert (paths[:, :1] * paths).mean(axis=0) == pytest.approx(expected, abs=0.025)
    filtered = Arfima(d=0.3, ar=[0.4, 0.2], ma=0.5).draw(np.random.default_rng(0), 40_000, 2)
    assert filtered.var(axis=0) == pytest.approx([1, 1], abs=0.025)


def test_the_arma_filter_against_scipy():
    rows, ar, ma = np.random.default_rng(0).standard_normal((2, 50)), [0.5, -0.2], [0.3, 0.1, 0.7]
    expected = signal.lfilter([1, *ma], [1, -0.5, 0.2], rows)
    assert arma_filter(rows, np.array(ar), np.array(ma)) == pytest.approx(expected)


def test_a_shift_a_trend_and_a_cycle_lie_on_the_same_white_noise():
    noise, time = hv.simulate("white", 100), np.arange(100)
    assert hv.simulate("shift", 100, size=2, at=0.3) - noise == pytest.approx(2 * (time >= 30))
    assert hv.simulate("trend", 100, rise=3) - noise == pytest.approx(3 * time / 99)
    assert hv.simulate("cycle", 100, period=8) - noise == pytest.approx(np.sin(np.pi * time / 4))
    with pytest.raises(hv.DataError, match="not stationary"):
        hv.simulate("arma", 100, ar=[0.7, 0.4])


@pytest.mark.parametrize("process", [name for name in PROCESS_TITLES if name not in BAR_PROCESSES])
def test_many_paths_are_columns_that_begin_with_the_seeds_own(process):
    paths = np.asarray(hv.simulate(process, 300, seed=5, paths=9))
    assert paths.shape == (300, 9)
    assert paths[:, 0] == pytest.approx(np.asarray(hv.simulate(process, 300, seed=5)), abs=1e-12)
    assert len(set(paths[0])) == 9
    with pytest.raises(hv.DataError, match="paths must be"):
        hv.simulate(process, 300, paths=0)
