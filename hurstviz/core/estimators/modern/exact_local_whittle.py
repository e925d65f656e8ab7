"""The two-step exact local Whittle estimator of H (Shimotsu 2010).

Its objective function needs the low Fourier coefficients of the fractionally differenced series,
for many orders of differencing d, with the values before the start taken as zero. Filtering the
series anew for each d would take three long Fourier transforms. Instead, with z = exp(−iλ) at
frequency λ, the coefficients are computed as (1 − z)ᵈ X(λ), where X is the transform of the series,
minus a *tail*: the part of the filter's output that falls after the end of the series. For −1 < d <
1 the filter's weights are

    π(k) = −sin(πd)/π · ∫ exp(−ks) (exp(s) − 1)ᵈ ds,    over s > 0, for k ≥ 1.

With this integral evaluated numerically, the tail needs only exponentially weighted sums of the
series at a few decay rates s. Those sums do not depend on d, so they are computed once.
"""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from hurstviz.core.estimators.estimator import Observation, UncachedFitEstimator
from hurstviz.core.estimators.kernels.box_statistics import FLAT
from hurstviz.core.estimators.kernels.compiled import helper, kernel
from hurstviz.core.estimators.kernels.fourier import Complexes, low_coefficients
from hurstviz.core.estimators.modern.local_whittle import LocalWhittle, best_d
from hurstviz.errors import DataError
from hurstviz.values import Floats

_LOWEST, _HIGHEST = -1 + 1e-9, 2.2  # the range of d
_RATES = 64  # the number of decay rates in the numerical integral
_TOLERANCE = 5e-5  # values of d that differ by less count as equal


class ExactLocalWhittle(UncachedFitEstimator, LocalWhittle):
    """The exact local Whittle estimator, which is valid for non-stationary series too.

    A tapered local Whittle estimate gives a range for the memory parameter d. The exact objective
    function is then minimised within that range, and H is d + 0.5.
    """

    name = "exact_local_whittle"
    title = "Exact local Whittle"
    color = "#CC0CA8"
    full_name = "the exact local Whittle estimator"
    source = (
        "Shimotsu 2010",
        (
            "Shimotsu, K. (2010). Exact local Whittle estimation of fractional integration with "
            "unknown mean and time trend. Econometric Theory 26, 501–540."
        ),
    )
    takes_levels = True
    cost = 10

    @property
    def most_frequencies(self) -> int:
        return (self.length - 1) // 2 - 1  # the first step's taper needs one extra frequency

    def measure(self, paths: Floats) -> Floats:
        return np.column_stack([self.periodogram.measure(paths), self.estimate(paths)])

    def estimate(self, paths: Floats) -> Floats:
        paths = np.ascontiguousarray(paths)
        initial_d, error = _tapered_estimate(paths, self.cutoff)
        bounds = np.clip(initial_d[:, None] + [-2.576 * error, 2.576 * error], _LOWEST, _HIGHEST)
        constants = _constants_for(paths.shape[1], self.cutoff)
        return 0.5 + _second_step(paths, low_coefficients(paths, self.cutoff), bounds, constants)

    def observe(self, values: Floats) -> Observation:
        observed = super().observe(values)
        h, notes = observed.h, []
        if math.isnan(h):
            raise DataError(
                f"The differences have no slow waves, as in a straight line, so {self.label} is "
                "undefined. Remove the trend first."
            )
        if not _LOWEST + 1e-6 < h - 0.5 < _HIGHEST - 1e-6:
            notes.append(f"{self.label} stopped at H = {h:.1f}, the end of its range.")
        if h > 1 + 2 * self.standard_error:
            notes.append(
                f"{self.label}'s H is well above 1, as for levels: a random walk has "
                f"1.5. Their differences would have H = {h - 1:.2f}; test those for long memory."
            )
        return observed._replace(notes=tuple(notes), details={"d": h - 0.5})


class _Constants(NamedTuple):
    """Precomputed terms of the exact local Whittle objective, for one length and bandwidth.

    Some are given for each frequency λ, with z = exp(−iλ). The others are given for each decay rate
    s of the numerical integral, with the decay factor u = exp(−s).
    """

    length: int
    steps: Complexes  # 1 − z at each frequency
    log_gains: Floats  # log |1 − z|
    mean_log_angle: float
    spacing: float  # the step in log s between rates
    decays: Floats  # u
    gaps: Floats  # 1 − u
    log_growths: Floats  # log(exp(s) − 1)
    weights: Floats  # ds · u


@lru_cache(maxsize=16)
def _constants_for(length: int, count: int) -> _Constants:
    """Precompute the terms of the objective for series of this length and `count` frequencies."""
    angles = 2 * np.pi * np.arange(1, count + 1) / length
    steps = -np.expm1(-1j * angles)
    logs, spacing = np.linspace(math.log(1e-7 / length), math.log(45), _RATES, retstep=True)
    rates = np.exp(logs)
    decays = np.exp(-rates)
    by_rate = decays, -np.expm1(-rates), np.log(np.expm1(rates)), spacing * rates * decays
    by_angle = steps, np.log(np.abs(steps)), float(np.log(angles).mean())
    return _Constants(length, *by_angle, float(spacing), *by_rate)


def _tapered_estimate(paths: Floats, count: int) -> tuple[Floats, float]:
    """Return a first estimate of the memory parameter d for each row, and its standard error.

    It is the local Whittle estimate on the differenced series, plus 1, using `count` frequencies
    and the taper of Hurvich and Chen (2000).
    """
    length = paths.shape[1] - 1
    transform = low_coefficients(np.diff(paths), count + 1)
    tapered = transform[:, :-1] - np.exp(-1j * np.pi / length) * transform[:, 1:]
    power = tapered.real**2 + tapered.imag**2
    power[power < length * (FLAT / length) ** 2] = np.nan
    angles = 2 * np.pi * (np.arange(count) + 1.5) / length
    d = 1 + best_d(np.log(power), 2 * (np.log(angles) - np.log(angles).mean()))
    error = math.sqrt(1.5 / (4 * count * np.log(2 * np.sin(angles / 2)).var()))
    return np.clip(d, _LOWEST, _HIGHEST), error


@helper
def _coefficients_and_sums(
    x: Floats, level: float, transform: Complexes, constants: _Constants
) -> tuple[Complexes, Floats]:
    """Return the Fourier coefficients and exponentially weighted sums of the series x − level.

    Both arrays have three rows, for the series differenced 0, 1 and 2 times. `transform` holds the
    low Fourier coefficients of x. The sums have a column for each decay rate.
    """
    coefficients, sums = np.empty((3, len(transform)), np.complex128), np.empty((3, _RATES))
    decays, weighted_sums = constants.decays, np.zeros(_RATES)
    for t in range(len(x) - 2):
        value = x[t] - level
        for q in range(_RATES):
            weighted_sums[q] = weighted_sums[q] * decays[q] + value
    for q in range(_RATES):
        before = weighted_sums[q] * decays[q] + x[-2] - level
        last = before * decays[q] + x[-1] - level
        sums[0, q] = last
        sums[1, q] = last - before
        sums[2, q] = last - 2 * before + weighted_sums[q]
    for j in range(len(transform)):
        coefficients[0, j] = transform[j]
        coefficients[1, j] = constants.steps[j] * transform[j] + (x[-1] - level)
        coefficients[2, j] = constants.steps[j] * coefficients[1, j] + (x[-1] - x[-2])
    return coefficients, sums


@helper
def _objective(
    d: float,
    series: tuple[Complexes, Floats],
    ones: tuple[Complexes, Floats],
    start: float,
    constants: _Constants,
) -> float:
    """Return the exact local Whittle objective function at the memory parameter d.

    `series` holds the Fourier coefficients and exponentially weighted sums of the demeaned series,
    and `ones` those of a series of ones. `start` is the first demeaned value. The level that is
    subtracted before differencing is the mean for d up to ½ and the first value for d from ¾, with
    a smooth transition in between.
    """
    origin = start * (1 - math.cos(4 * math.pi * max(0.5, min(0.75, d)))) / 2
    integer_d = max(0, math.floor(d + 0.5))
    fractional_d = d - integer_d
    decays, gaps, tail = constants.decays, constants.gaps, np.empty(_RATES)
    for q in range(_RATES):
        weight = constants.weights[q] * math.exp(fractional_d * constants.log_growths[q])
        tail[q] = weight * (series[1][integer_d, q] - origin * ones[1][integer_d, q])
    # The first term also accounts for all slower rates, which form a geometric series.
    tail[0] /= -math.expm1(-constants.spacing * (1 + fractional_d))
    scale, total = math.sin(math.pi * fractional_d) / math.pi, 0.0
    # The phase of (1 − z)^fractional_d falls linearly with the frequency.
    phase = np.exp(0.5j * math.pi * fractional_d)
    rotation = np.exp(-1j * math.pi * fractional_d / constants.length)
    for j in range(len(constants.steps)):
        step = constants.steps[j]
        level = slope = 0.0
        for q in range(_RATES):  # Σ tail / (1 − uz), where 1 − uz = gap + u · step
            term = tail[q] / (gaps[q] * gaps[q] + 2 * step.real * decays[q])
            level, slope = level + term * gaps[q], slope + term * decays[q]
        phase *= rotation
        coefficient = series[0][integer_d, j] - origin * ones[0][integer_d, j]
        coefficient *= phase * math.exp(fractional_d * constants.log_gains[j])
        coefficient += scale * (level + slope * step.conjugate())
        total += coefficient.real**2 + coefficient.imag**2
    return math.log(total) - 2 * d * constants.mean_log_angle


@helper
def _minimize(low: float, high: float, *arguments: Any) -> float:
    """Return the d from `low` to `high` that minimises the exact local Whittle objective.

    A grid search is followed by Brent's method and then by Newton's. `arguments` are passed on to
    `_objective`.
    """
    # Between d = ½ and ¾ there can be several local minima, so the grid is finer there.
    grid_size = 3 + int((high - low) / 0.02) if low < 0.75 and high > 0.5 else 3
    gap, values = (high - low) / (grid_size - 1), np.empty(grid_size)
    for i in range(grid_size):
        values[i] = _objective(low + i * gap, *arguments)
    i = int(values.argmin())
    left, right = max(0, i - 1), min(grid_size - 1, i + 1)
    # Brent's search: parabolas through the three best points, or else a golden section.
    x, v, w = low + i * gap, low + left * gap, low + right * gap
    fx, fv, fw, low, high = values[i], values[left], values[right], v, w
    move = earlier = 2 * (high - low)
    while high - low > 4 * _TOLERANCE:
        a, b = (x - w) * (fx - fv), (x - v) * (fx - fw)
        jump = ((x - w) * a - (x - v) * b) / (2 * (b - a))
        if not (abs(jump) < abs(earlier) / 2 and low < x + jump < high):
            move = low - x if x - low > high - x else high - x
            jump = 0.382 * move
        elif abs(jump) < _TOLERANCE and abs(move) < 0.01:
            break
        earlier, move = move, math.copysign(max(abs(jump), _TOLERANCE), jump)
        u = x + move
        fu = _objective(u, *arguments)
        if fu < fx:
            low, high = (low, x) if u < x else (x, high)
            v, fv, w, fw, x, fx = w, fw, x, fx, u, fu
        else:
            low, high = (u, high) if u < x else (low, u)
            v, fv, w, fw = (w, fw, u, fu) if fu < fw or w == x else (u, fu, w, fw)
    # Closer points would differ mostly by rounding, so finish with Newton's steps, usually one.
    for _ in range(8):
        if x - _TOLERANCE < _LOWEST:
            return _LOWEST
        below = _objective(x - _TOLERANCE, *arguments)
        above = _objective(x + _TOLERANCE, *arguments)
        step = _TOLERANCE * (below - above) / (2 * abs(below + above - 2 * fx))
        x = max(low, min(high, x + step))
        if abs(step) < _TOLERANCE or not low < x < high:
            break
        fx = _objective(x, *arguments)
    return x


@kernel
def _second_step(
    paths: Floats, transform: Complexes, bounds: Floats, constants: _Constants
) -> Floats:
    """Return the exact local Whittle estimate of d for each series, within its row of `bounds`.

    `transform` holds the low Fourier coefficients of each series. NaN bounds give NaN.
    """
    result = np.full(len(paths), np.nan)
    ones = _coefficients_and_sums(
        np.ones(constants.length), 0.0, np.zeros(len(constants.steps), np.complex128), constants
    )
    for row in range(len(paths)):
        low, high, mean = bounds[row, 0], bounds[row, 1], paths[row].mean()
        if not math.isnan(low):
            series = _coefficients_and_sums(paths[row], mean, transform[row], constants)
            result[row] = _minimize(low, high, series, ones, paths[row, 0] - mean, constants)
    return result
