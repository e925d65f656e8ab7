"""The models' arithmetic against literal transcriptions, SciPy and published values."""

import numpy as np
import pytest
from scipy import optimize, signal, special

import hurstviz as hv
from hurstviz.core.estimators.kernels.likelihood import ADDED, AR, MA, WHITE, H, grid_at
from hurstviz.models.change_points import candidate_parts
from hurstviz.models.deterministic import DeterministicPart, Regression, Sinusoid, without_cubic
from hurstviz.models.noise_models import FGN, NOISE_MODELS, fit_noise_models
from hurstviz.models.preprocessing import Scale, scores_to_fit, standardized, variance_inflation
from hurstviz.models.spectrum import bins_for
from hurstviz.models.unit_root import dickey_fuller
from tests import known_series as known

FREQUENCIES = np.geomspace(1e-5, 0.5, 50)


def literal_log_spectrum(noise, vector, f):
    differencing, h = 4 * np.sin(np.pi * f) ** 2, vector[H]
    base = differencing ** (0.5 - h)
    if noise.fgn:
        of_steps = h - (h > 1)
        aliases = special.zeta(2 * of_steps + 1, f) + special.zeta(2 * of_steps + 1, 1 - f)
        base = aliases if h > 1 else differencing * aliases
    _, gain = signal.freqz([1, *vector[MA:AR]], [1, *-vector[AR:]], 2 * np.pi * f)
    return np.log((base + noise.added * np.exp(vector[ADDED])) * abs(gain) ** 2)


@pytest.mark.parametrize("noise", NOISE_MODELS, ids=lambda noise: noise.name)
def test_each_spectrum_against_its_definition(noise):
    for h in (1.1, 1.9) if noise.summed else (0.1, 0.9):
        vector = WHITE.copy()
        vector[noise.free] = np.linspace(0.3, -0.2, len(noise.free))
        vector[H] = h if noise.fractional else 0.5
        ours = noise.log_spectra(vector[None], grid_at(FREQUENCIES))[0]
        expected = literal_log_spectrum(noise, vector, FREQUENCIES)
        assert ours == pytest.approx(expected, abs=1e-6 if noise.fgn else 1e-9)


@pytest.mark.parametrize("name", ["ARMA 0.9, -0.7", "ARFIMA 0.3, AR 0.4", "fGn 0.3"])
def test_no_general_optimiser_improves_on_the_best_fits(name):
    draw = known.IMPOSTORS.get(name) or known.GENUINE[name][1]
    values, bins = standardized(draw(np.random.default_rng(0), 2000)), bins_for(2000)
    power = bins.power(values)
    fits = fit_noise_models(NOISE_MODELS, power[None], bins)
    for noise in sorted(
        fits, key=lambda candidate: fits[candidate][1][0] + candidate.penalty(2000)
    )[:3]:
        (vector,), (ours,) = fits[noise]

        def deviance(free, noise=noise, vector=vector):
            trial = vector.copy()
            trial[noise.free] = free
            shape = literal_log_spectrum(noise, trial, bins.grid[0])
            scale = (power / np.exp(shape)).sum() / bins.counts.sum()
            return 2 * (bins.counts * (shape + np.log(scale))).sum()

        best = optimize.minimize(deviance, vector[noise.free], method="Nelder-Mead")
        assert best.fun == pytest.approx(ours, abs=0.05)


def test_against_berans_whittle_estimate_for_the_nile_minima(shared):
    values = standardized(hv.load(shared / "series/nile_minima.csv").to_numpy())
    bins = bins_for(len(values))
    (vector,), _ = fit_noise_models([FGN], bins.power(values)[None], bins)[FGN]
    assert vector[H] == pytest.approx(0.837, abs=0.015)  # ours fades the ends and bins


def test_the_regression_against_least_squares():
    rows, time = np.random.default_rng(0).standard_normal((3, 400)), np.arange(400)
    waves = (Sinusoid(12.5), Sinusoid(12.5, 2), Sinusoid(90.0))
    mean = DeterministicPart(2, (100, 130), waves[:2])
    columns = [time**power for power in range(3)] + [time >= at for at in mean.change_points]
    columns += [turn(2 * np.pi * n * time / 12.5) for n in (1, 2) for turn in (np.sin, np.cos)]
    design = np.column_stack(columns).astype(float)
    expected = (design @ np.linalg.lstsq(design, rows.T)[0]).T
    regression = Regression(400, waves)
    assert regression.fitted(rows, mean) == pytest.approx(expected, abs=1e-7)
    assert sum(regression.components(rows, mean)) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("degree", [0, 1])
def test_one_shift_against_trying_every_date(degree):
    values, regression = hv.simulate("shift", 300) + np.arange(300) / 200, Regression(300)
    found = [
        m for m in candidate_parts(values, regression, ()) if m.degree == degree and m.change_points
    ]
    squares = {
        at: regression.residuals(values, DeterministicPart(degree, (at,))).var()
        for at in range(5, 296)
    }
    assert found[0].change_points == (min(squares, key=squares.get),)


def test_the_inflation_is_the_excess_variance_of_an_autocorrelation():
    rng = np.random.default_rng(0)
    scale = np.repeat([1.0, 3.0], [1500, 500])
    paths = [standardized(scale * rng.standard_normal(2000)) for _ in range(600)]
    measured = 2000 * np.var([np.mean(x[1:] * x[:-1]) for x in paths])
    assert np.mean([variance_inflation(x) for x in paths[:50]]) == pytest.approx(measured, rel=0.15)
    assert variance_inflation(standardized(rng.standard_normal(20_000))) < 1.03


def test_only_long_tails_are_ranked_and_only_absolute_returns_keep_a_skew():
    noise, returns = hv.simulate("white", 2000), hv.simulate("garch", 2000)
    crashed = np.where(np.arange(2000) == 7, -40, noise)
    scales = [scores_to_fit(standardized(x))[1] for x in (noise, returns, crashed, abs(returns))]
    assert scales == [
        Scale.VALUES,
        Scale.NORMAL_SCORES,
        Scale.NORMAL_SCORES,
        Scale.HALF_NORMAL_SCORES,
    ]


@pytest.mark.parametrize("length", [31, 1000, 1_000_003])
def test_the_cubic_that_is_taken_out_is_numpys(length):
    time = np.linspace(-1, 1, length)
    rows = np.random.default_rng(0).normal(size=(2, length)) + 5 * np.exp(time)
    expected = [row - np.polyval(np.polyfit(time, row, 3), time) for row in rows]
    np.testing.assert_allclose(without_cubic(rows), expected, atol=1e-9)


@pytest.mark.parametrize("ar", [[1.0], [0.9], [1.4, -0.45], [0.5, 0.2, 0.25]])
def test_dickey_fuller_against_one_regression_for_each_number_of_lags(ar):
    values = known.arma(np.random.default_rng(0), 400, ar)
    steps, most = np.diff(values), 16  # Schwert's 12 (L / 100)^(1/4)
    fits = []
    for lags in range(most + 1):
        rows = range(most, len(steps))
        design = np.array([[1, values[t], *steps[t - lags : t]] for t in rows])
        weights, (squares,), *_ = np.linalg.lstsq(design, steps[most:])
        variance = squares / (len(rows) - lags - 2) * np.linalg.inv(design.T @ design)[1, 1]
        fits.append((len(rows) * np.log(squares) + 2 * lags, weights[1] / np.sqrt(variance)))
    assert dickey_fuller(values) == pytest.approx(min(fits)[1])


def test_dickey_fullers_critical_value_rejects_one_random_walk_in_twenty():
    walks = np.random.default_rng(0).standard_normal((2000, 500)).cumsum(axis=1)
    assert np.mean([dickey_fuller(walk) < -2.86 for walk in walks]) == pytest.approx(
        0.05, abs=0.015
    )
