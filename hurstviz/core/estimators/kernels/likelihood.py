"""Compute and maximise Whittle's likelihood for a periodogram that is summed in frequency bins.

Every noise model is described by a parameter vector with the same layout: H, the log variance of
added white noise, two MA coefficients, and then the AR coefficients. A model estimates some of
these, and the others keep their values in `WHITE`, the vector that describes white noise.
"""

import math

import numpy as np
from numpy.typing import NDArray

from hurstviz.core.estimators.kernels.compiled import helper, kernel
from hurstviz.values import Floats

MOST_LAGS = 13  # the highest AR order: enough for yearly dependence in monthly data
FREQUENCY, DIFFERENCING, COSINES, SINES = 0, 1, 2, 2 + MOST_LAGS  # rows of `grid_at`'s result
H, ADDED, MA, AR = 0, 1, 2, 4  # where each part of the parameter vector starts
_EULER_MACLAURIN = (1 / 12, -1 / 720, 1 / 30_240, -1 / 1_209_600)  # B₂ₖ / (2k)!
_NO_ADDED_NOISE = -40.0  # a log variance this low means that no white noise is added
WHITE = np.array([0.5, _NO_ADDED_NOISE, *[0.0] * (2 + MOST_LAGS)])


def grid_at(frequencies: Floats) -> Floats:
    """Precompute the terms of an ARFIMA spectrum at each frequency, in cycles per observation.

    The result has a column for each frequency f. Its rows are f itself, the log of the differencing
    factor 4 sin²(πf), the cosine of each lag and the sine of each lag.
    """
    angles = 2 * np.pi * np.outer(np.arange(1, MOST_LAGS + 1), frequencies)
    differencing = np.log(4 * np.sin(np.pi * frequencies) ** 2)
    return np.vstack([frequencies, differencing, np.cos(angles), np.sin(angles)])


@helper
def _aliased_power_law(frequency: float, h: float) -> tuple[float, float]:
    """Return the log spectrum of sampled fractional Brownian motion, and its derivative in H.

    Up to a constant, at frequency f it is log Σ|f + j|^(−2H−1), summed over all integers j. Three
    terms on each side are added directly, and the rest by the Euler–Maclaurin formula. The value is
    accurate to seven digits, and the derivative to four.
    """
    power, total, slope = 2 * h + 1, 0.0, 0.0
    for nearest in (frequency, 1 - frequency):
        for j in range(3):
            log = math.log(nearest + j)
            term = math.exp(-power * log)
            total, slope = total + term, slope - 2 * log * term
        start = nearest + 3
        factor, derivative = start / (2 * h) + 0.5, power / start
        for order, weight in enumerate(_EULER_MACLAURIN):
            factor += weight * derivative
            derivative *= (power + 2 * order + 1) * (power + 2 * order + 2) / (start * start)
        log = math.log(start)
        term = math.exp(-power * log)
        total += term * factor
        slope += term * (1 / (6 * start) - start / (2 * h * h) - 2 * log * factor)
    return math.log(total), slope / total


@kernel
def log_aliased_power_law(frequencies: Floats, h: float) -> Floats:
    """Return the log spectrum of fractional Brownian motion at each frequency, up to a constant.

    Adding log 4 sin²(πf) at frequency f gives the log spectrum of fractional Gaussian noise.
    """
    logs = np.empty(len(frequencies))
    for at, frequency in enumerate(frequencies):
        logs[at] = _aliased_power_law(frequency, h)[0]
    return logs


@helper
def _log_shape(parameters: Floats, fgn: bool, ar: int, grid: Floats, derivatives: Floats) -> Floats:
    """Return the log spectrum of a noise model at each frequency of `grid`, up to a constant.

    `fgn` selects fractional Gaussian noise in place of ARFIMA's fractional differencing, and `ar`
    is the number of AR coefficients. The derivative of the log spectrum with respect to each of the
    `parameters` is written to `derivatives`.
    """
    shape = np.empty(grid.shape[1])
    for b in range(len(shape)):
        level, derivatives[H, b] = (
            (0.5 - parameters[H]) * grid[DIFFERENCING, b],
            -grid[DIFFERENCING, b],
        )
        if fgn and parameters[H] > 1:  # fractional Brownian motion, the cumulative sum of fGn
            level, derivatives[H, b] = _aliased_power_law(grid[FREQUENCY, b], parameters[H] - 1)
        elif fgn:
            level, derivatives[H, b] = _aliased_power_law(grid[FREQUENCY, b], parameters[H])
            level += grid[DIFFERENCING, b]
        gain, derivatives[ADDED, b] = 1.0, 0.0
        if parameters[ADDED] > _NO_ADDED_NOISE:
            gain += math.exp(parameters[ADDED] - level)
            derivatives[H, b], derivatives[ADDED, b] = derivatives[H, b] / gain, 1 - 1 / gain
        for first, lags, sign in ((MA, 2, 1.0), (AR, ar, -1.0)):
            real, imaginary = 1.0, 0.0
            for j in range(lags):
                real += sign * parameters[first + j] * grid[COSINES + j, b]
                imaginary += sign * parameters[first + j] * grid[SINES + j, b]
            square = real * real + imaginary * imaginary + 1e-30
            gain = gain * square if sign > 0 else gain / square
            real, imaginary = 2 * real / square, 2 * imaginary / square
            for j in range(lags):
                derivatives[first + j, b] = (
                    real * grid[COSINES + j, b] + imaginary * grid[SINES + j, b]
                )
        shape[b] = level + math.log(gain)
    return shape


@kernel
def log_shapes(vectors: Floats, fgn: bool, ar: int, grid: Floats) -> Floats:
    """Return the log spectrum, up to a constant, for each row of parameters in `vectors`.

    The spectra are evaluated at the frequencies of `grid`. `fgn` selects fractional Gaussian noise
    in place of ARFIMA's fractional differencing, and `ar` is the number of AR coefficients.
    """
    shapes = np.empty((len(vectors), grid.shape[1]))
    derivatives = np.empty((vectors.shape[1], grid.shape[1]))
    for row in range(len(vectors)):
        shape = _log_shape(vectors[row], fgn, ar, grid, derivatives)
        for b in range(len(shape)):
            shapes[row, b] = shape[b]
    return shapes


@helper
def _deviance(shape: Floats, power: Floats, counts: Floats, ratios: Floats) -> float:
    """Return −2 times Whittle's log likelihood, at the variance that maximises it.

    For each frequency bin, `shape` is the model's log spectrum, `power` the sum of the periodogram
    and `counts` the number of frequencies. The ratio of observed to fitted power in each bin is
    written to `ratios`.
    """
    total = logs = count = 0.0
    for b in range(len(shape)):
        ratios[b] = power[b] * math.exp(-shape[b])
        total, logs, count = total + ratios[b], logs + counts[b] * shape[b], count + counts[b]
    for b in range(len(shape)):
        ratios[b] *= count / (total * counts[b])
    return 2 * (count * math.log(total / count) + logs)


@helper
def _scoring_step(
    derivatives: Floats, ratios: Floats, counts: Floats, free: NDArray[np.intp]
) -> tuple[Floats, float]:
    """Return a Fisher scoring step for the `free` parameters, and the predicted deviance drop."""
    size, count = len(free), counts.sum()
    system, means, step = np.zeros((size, size + 1)), np.zeros(size), np.zeros(size)
    for i in range(size):
        for b in range(len(counts)):
            means[i] += counts[b] * derivatives[free[i], b] / count
            system[i, size] += counts[b] * derivatives[free[i], b] * (ratios[b] - 1)
        for j in range(i + 1):
            product = 0.0
            for b in range(len(counts)):
                product += counts[b] * derivatives[free[i], b] * derivatives[free[j], b]
            system[i, j] = system[j, i] = product - count * means[i] * means[j]
        system[i, i] += 1e-9 * system[i, i] + 1e-6  # singular if AR and MA roots cancel
    predicted_fall = 0.0
    for i in range(size):
        predicted_fall += system[i, size] ** 2 / system[i, i]
        for row in range(i + 1, size):
            factor = system[row, i] / system[i, i]
            for j in range(i, size + 1):
                system[row, j] -= factor * system[i, j]
    for i in range(size - 1, -1, -1):
        step[i] = system[i, size]
        for j in range(i + 1, size):
            step[i] -= system[i, j] * step[j]
        step[i] /= system[i, i]
    return step, predicted_fall


@kernel
def maximize(
    vectors: Floats,
    free: NDArray[np.intp],
    h_range: tuple[float, float],
    fgn: bool,
    ar: int,
    powers: Floats,
    counts: Floats,
    grid: Floats,
    min_one_minus_ar_sum: float,
    tolerance: float,
) -> Floats:
    """Maximise Whittle's likelihood for each row of `powers`, and return the deviances.

    Each row of `powers` is a periodogram summed in bins of `counts` frequencies. The same row of
    `vectors` holds the starting parameters, and is overwritten with the fitted ones. Only the
    parameters at the indices `free` are changed, and H stays within `h_range`. Unless H is 0.5, one
    minus the sum of the AR coefficients is kept at or above `min_one_minus_ar_sum`. The search, by
    Fisher scoring with step halving, ends when the deviance falls by less than `tolerance`.
    """
    deviances, ratios = np.empty(len(vectors)), np.empty(len(counts))
    derivatives = np.empty((vectors.shape[1], len(counts)))
    lowest, highest = h_range
    for row in range(len(vectors)):
        parameters, trial = vectors[row], vectors[row].copy()
        best = _deviance(
            _log_shape(parameters, fgn, ar, grid, derivatives), powers[row], counts, ratios
        )
        for _ in range(40):
            step, predicted_fall = _scoring_step(derivatives, ratios, counts, free)
            previous, step_size = best, 1.0
            while (
                predicted_fall * step_size > tolerance / 10
                and step_size > 1e-3
                and best == previous
            ):
                one_minus_ar_sum = 1.0
                for i in range(len(free)):
                    trial[free[i]] = parameters[free[i]] + step_size * step[i]
                for j in range(ar):
                    one_minus_ar_sum -= trial[AR + j]
                trial[H], trial[ADDED] = (
                    max(lowest, min(highest, trial[H])),
                    min(trial[ADDED], 30.0),
                )
                step_size /= 2
                if trial[H] == 0.5 or one_minus_ar_sum >= min_one_minus_ar_sum:
                    shape = _log_shape(trial, fgn, ar, grid, derivatives)
                    best = min(best, _deviance(shape, powers[row], counts, ratios))
            if best < previous:
                for i in free:
                    parameters[i] = trial[i]
            if not best < previous - tolerance:
                break
        deviances[row] = best
    return deviances


def causal(coefficients: Floats) -> Floats:
    """Return the coefficients of the causal (minimum-phase) form of an AR or MA polynomial.

    Any root of 1 + c₁z + c₂z² + … that lies inside the unit circle is reflected to the outside.
    This changes the spectrum only by a constant factor.
    """
    inverse_roots = np.roots([1, *coefficients])
    outside = np.abs(inverse_roots) > 1
    inverse_roots[outside] = 1 / inverse_roots[outside].conj()
    return np.asarray(np.atleast_1d(np.poly(inverse_roots)).real[1:])
