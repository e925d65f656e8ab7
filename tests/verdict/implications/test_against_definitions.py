"""Covariances, predictions and differences against their literal definitions."""

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad
from scipy.linalg import toeplitz
from scipy.special import binom

import hurstviz as hv
from hurstviz.core.estimators.kernels.likelihood import WHITE, grid_at
from hurstviz.models.noise_models import FGN, NoiseModel
from hurstviz.verdict.implications.changing_slope import LocalLinearTrend
from hurstviz.verdict.implications.noise import Noise
from hurstviz.verdict.implications.prediction import predict

RNG = np.random.default_rng(0)


def noise_of(model, *parameters):
    vector = WHITE.copy()
    vector[model.free] = parameters
    return Noise(model, vector, scale=1.7, length=1000, weight=1)


NOISES = {
    "white": noise_of(NoiseModel()),
    "ARMA(2,1)": noise_of(NoiseModel(ar=2, ma=1), -0.4, 1.1, -0.3),
    "AR(1) by its inverse root": noise_of(NoiseModel(ar=1), 1.25),
    "fGn": noise_of(FGN, 0.8),
    "anti-persistent fGn": noise_of(FGN, 0.3),
    "ARFIMA(1,d,0)": noise_of(NoiseModel(ar=1, fractional=True), 0.75, 0.5),
    "ARFIMA plus noise": noise_of(NoiseModel(fractional=True, added=True), 0.85, 1.0),
    "summed ARFIMA plus noise": noise_of(NoiseModel(fractional=True, added=True), 1.2, 1.0),
    "fBm": noise_of(NoiseModel(fractional=True, fgn=True, summed=True), 1.7),
}


@pytest.mark.parametrize("noise", NOISES.values(), ids=NOISES)
def test_the_autocovariance_is_the_integral_of_the_fitted_spectrum(noise):
    def spectrum(frequency, lag):
        shape = noise.model.log_spectra(noise.vector[None], grid_at(np.array([frequency])))
        differencing = 1 if noise.stationary else 4 * np.sin(np.pi * frequency) ** 2
        return np.exp(shape[0, 0]) * differencing * np.cos(2 * np.pi * frequency * lag)

    lags = [0, 1, 2, 7, 30]
    expected = [2 * 1.7 * quad(spectrum, 0, 0.5, args=lag, limit=200)[0] for lag in lags]
    assert noise.autocovariance(31)[lags] == pytest.approx(expected, abs=1e-5 * expected[0])


def conditioned(noise, past, steps, trend):
    """Gaussian conditioning on the full covariance matrix, with an unknown level and slope."""
    n, series = len(past), past
    columns = np.vander(np.arange(n + steps), 1 + trend, increasing=True).astype(float)
    wanted = np.eye(steps)
    if not noise.stationary:
        n, series, columns = n - 1, np.diff(past), np.diff(columns, axis=0)[:, 1:]
        wanted = np.tri(steps)
    full = toeplitz(noise.autocovariance(n + steps))
    inverse = np.linalg.inv(full[:n, :n])
    weights = full[n:, :n] @ inverse
    spread = np.linalg.inv(columns[:n].T @ inverse @ columns[:n])
    left = columns[n:] - weights @ columns[:n]
    mean = weights @ series + left @ spread @ columns[:n].T @ inverse @ series
    covariance = full[n:, n:] - weights @ full[:n, n:] + left @ spread @ left.T
    start = 0 if noise.stationary else past[-1]
    return start + wanted @ mean, np.diag(wanted @ covariance @ wanted.T)


@pytest.mark.parametrize("trend", [False, True])
@pytest.mark.parametrize("noise", NOISES.values(), ids=NOISES)
def test_a_prediction_from_few_values_is_exact_gaussian_conditioning(noise, trend):
    past = 5 + np.random.default_rng(1).standard_normal(60)
    (mean,), variance = predict(noise, past[None], np.arange(1, 13), trend)
    exact_mean, exact_variance = conditioned(noise, past, 12, trend)
    assert mean == pytest.approx(exact_mean, rel=1e-7)
    assert variance == pytest.approx(exact_variance, rel=1e-7)


@pytest.mark.parametrize("name", ["fGn", "ARFIMA(1,d,0)", "summed ARFIMA plus noise"])
def test_summing_the_distant_past_in_blocks_loses_next_to_nothing(name):
    past = hv.simulate("fgn", 1000, h=0.8)
    (mean,), variance = predict(NOISES[name], past[None], np.arange(1, 101), False)
    exact_mean, exact_variance = conditioned(NOISES[name], past, 100, False)
    assert np.all(np.abs(mean - exact_mean) < 0.02 * np.sqrt(exact_variance))
    assert variance == pytest.approx(exact_variance, rel=1e-3)


@pytest.mark.parametrize("d", [-0.4, 0, 0.3, 1, 1.4])
def test_fracdiff_is_the_literal_sum(d):
    x = 3 + RNG.standard_normal(200)
    literal = [sum((-1) ** k * binom(d, k) * x[t - k] for k in range(t + 1)) for t in range(200)]
    assert hv.fracdiff(x, d) == pytest.approx(literal, abs=1e-10)
    assert hv.fracdiff(x[:77], d) == pytest.approx(literal[:77], abs=1e-10)
    assert hv.fracdiff(hv.fracdiff(x, d), -d) == pytest.approx(x, abs=1e-8)


def test_fracdiff_keeps_labels_and_gaps_and_follows_time():
    dates = pd.date_range("2020", periods=50, tz="Asia/Tokyo")
    series = pd.Series(RNG.standard_normal(50), dates, name="x")
    series.iloc[[0, 20]] = np.nan
    found = hv.fracdiff(series, 0.4)
    assert found.dropna().to_numpy() == pytest.approx(hv.fracdiff(series.dropna().to_numpy(), 0.4))
    assert found.isna().equals(series.isna())
    pd.testing.assert_series_equal(hv.fracdiff(series[::-1], 0.4), found[::-1])
    pd.testing.assert_frame_equal(hv.fracdiff(series.to_frame(), 0.4), found.to_frame())


def test_fracdiff_takes_the_fitted_d_and_leaves_no_memory():
    values = hv.simulate("arfima", 2500, d=0.35)
    assert hv.fracdiff(values) == pytest.approx(hv.fracdiff(values, hv.explain(values).d))
    assert hv.explain(hv.fracdiff(values)).conclusion == "no evidence"


@pytest.mark.parametrize(
    ("data", "d", "cause"),
    [([1, np.inf], 0.4, "infinite"), ([], 0.4, "one value"), ([1, 2], "0.4", "d must")],
)
def test_fracdiff_names_what_is_wrong(data, d, cause):
    with pytest.raises(ValueError, match=cause):
        hv.fracdiff(data, d)


def test_fractional_brownian_motion_spreads_as_a_power_of_time():
    paths = hv.simulate("fbm", 256, h=0.7, paths=4000)
    times = np.array([1, 16, 256])
    assert paths[times - 1].std(axis=1) == pytest.approx(times**0.7, rel=0.05)


@pytest.mark.parametrize("variances", [(1.0, 0.3, 0.01), (0.0, 1.0, 0.5), (2.0, 0.0, 1e-4)])
def test_the_local_linear_trend_against_conditioning_on_its_second_differences(variances):
    noise, level, slope = variances
    known, steps = 30, 6
    values = np.random.default_rng(0).normal(size=known).cumsum()
    # The second differences are a moving average of order 2.
    by_lag = np.zeros(known - 2 + steps)
    by_lag[:3] = 6 * noise + 2 * level + slope, -4 * noise - level, noise
    covariance, past = toeplitz(by_lag), known - 2
    weights = np.linalg.solve(covariance[:past, :past], covariance[:past, past:]).T
    remaining = covariance[past:, past:] - weights @ covariance[:past, past:]
    ahead = np.arange(1, steps + 1)
    sum_twice = np.tril(toeplitz(ahead))
    line = values[-1] + (values[-1] - values[-2]) * ahead

    (mean,), (error,) = LocalLinearTrend(*variances).predict(values, np.array([known]), ahead)
    np.testing.assert_allclose(mean, line + sum_twice @ weights @ np.diff(values, 2))
    np.testing.assert_allclose(error**2, np.diag(sum_twice @ remaining @ sum_twice.T))
