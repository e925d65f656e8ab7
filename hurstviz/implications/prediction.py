"""The best linear prediction from a fitted model, on the scale of the values."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from hurstviz.implications.finalists import Finalist
from hurstviz.implications.noise import Noise
from hurstviz.selection.preprocessing import Scale
from hurstviz.values import Floats

Places = NDArray[np.intp]
_SINGLE_VALUES, _GROWTH = 64, 1.08


def distances(furthest: int) -> Places:
    """0, 1, 2, … up to 64, and from there in steps of 8% up to `furthest`."""
    count = max(0, math.ceil(math.log(furthest / _SINGLE_VALUES, _GROWTH))) + 1
    far = (_SINGLE_VALUES * _GROWTH ** np.arange(count + 1)).astype(np.intp)
    return np.unique(np.minimum(np.append(np.arange(_SINGLE_VALUES), far), furthest))


def predict(
    noise: Noise, pasts: Floats, ahead: Places, trend: bool, summed: bool = False
) -> tuple[Floats, Floats]:
    """The mean of the values so far `ahead` of each row of `pasts`, and their variance.

    With `summed`, those of the sum of all values up to there.

    This is Gaussian conditioning with an unknown level, and with `trend` an unknown slope. The
    distant past enters by its sums over ever longer blocks, so the cost is linear in its length.
    """
    if summed and not noise.stationary:
        return _sums_of_walk(noise, pasts, ahead, trend)
    series = pasts if noise.stationary else np.diff(pasts)
    length = series.shape[1]
    # A span (a, b) is the sum of the series from just after a to b, where the last value is at 0.
    edges = -distances(length)[::-1]
    known = np.array([edges[:-1], edges[1:]])
    wanted = np.array([ahead - 1 if noise.stationary and not summed else 0 * ahead, ahead])
    covariances = noise.autocovariance(length + ahead[-1])
    of_sums = np.append(0, np.cumsum(2 * np.cumsum(covariances) - covariances[0]))

    def between(first: Places, second: Places) -> Floats:
        (a, b), (c, d) = first[:, :, None], second
        across = of_sums[abs(d - a)] + of_sums[abs(c - b)]
        return np.asarray((across - of_sums[abs(c - a)] - of_sums[abs(d - b)]) / 2)

    powers = np.arange(1, 1 + noise.stationary + trend)[:, None]
    fixed, fixed_ahead = (
        length * ((b / length) ** powers - (a / length) ** powers) for a, b in (known, wanted)
    )
    system = np.block([[between(known, known), fixed.T], [fixed, np.zeros((len(powers),) * 2)]])
    targets = np.vstack([between(known, wanted), fixed_ahead])
    solution = np.linalg.solve(system, targets)
    means = np.add.reduceat(series, length + edges[:-1], axis=1) @ solution[: len(edges) - 1]
    variances = of_sums[wanted[1] - wanted[0]] - (solution * targets).sum(axis=0)
    return means + (0 if noise.stationary else pasts[:, -1:]), np.maximum(variances, 0)


def _sums_of_walk(noise: Noise, pasts: Floats, ahead: Places, trend: bool) -> tuple[Floats, Floats]:
    """The mean and variance of the sum of the next values of a noise that is not stationary.

    Each further step adds a shock to the variance of a value. The root of that increase is the
    lasting effect of a shock, and in a sum those effects pile up.
    """
    grid, every_step = distances(int(ahead[-1]))[1:], np.arange(1, ahead[-1] + 1)
    means, variances = predict(noise, pasts, grid, trend)
    sums = np.cumsum([np.interp(every_step, grid, row) for row in means], axis=1)
    increases = np.diff(np.interp(every_step, grid, variances), prepend=0)
    effects = np.cumsum(np.sqrt(np.maximum(increases, 0)))
    return sums[:, ahead - 1], np.cumsum(effects**2)[ahead - 1]


def predict_residuals(
    one: Finalist, noises: list[Noise], pasts: Floats, ahead: Places, summed: bool = False
) -> tuple[Floats, Floats]:
    """The mean and standard deviation of the predictions, over all the `noises`."""
    stride, trend = one.fitted.stride, one.model.deterministic.degree == 1
    thinned = pasts[:, (pasts.shape[1] - 1) % stride :: stride]
    grid = distances(math.ceil(ahead[-1] / stride))
    predictions = [predict(noise, thinned, grid[1:], trend, summed) for noise in noises]
    means, variances = map(np.array, zip(*predictions, strict=True))
    weights = [noise.weight for noise in noises]
    mean = np.average(means, axis=0, weights=weights)
    variance = np.average(variances[:, None] + (means - mean) ** 2, axis=0, weights=weights)

    def on_each_step(now: Floats, later: Floats) -> Floats:
        rows = np.column_stack([now, later])
        return np.array([np.interp(ahead / stride, grid, row) for row in rows])

    return on_each_step(pasts[:, -1], mean), on_each_step(np.zeros(len(pasts)), np.sqrt(variance))


class ScoreMap:
    """Between the scores that a finalist saw and the values. It is straight beyond their range."""

    def __init__(self, one: Finalist) -> None:
        self._scores, firsts = np.unique(one.fitted.values, return_index=True)
        self._values, self._shape = one.values[firsts], np.zeros(1)
        self._floor = 0 if one.values.min() >= 0 else -math.inf
        if one.fitted.scale is not Scale.VALUES:
            shape = np.quantile(one.residuals, (np.arange(100) + 0.5) / 100)
            self._shape = (shape - shape.mean()) / (shape.std() or 1)

    def scores(self, values: Floats) -> Floats:
        return _extrapolated(values, self._values, self._scores)

    def values(self, scores: Floats) -> Floats:
        return np.maximum(_extrapolated(scores, self._scores, self._values), self._floor)

    def mean(self, centre: Floats, error: Floats) -> Floats:
        """The expected value if scores scatter as the residuals do: Duan's smearing estimate."""
        return np.asarray(
            sum(self.values(centre + z * error) for z in self._shape) / len(self._shape)
        )

    def interval(self, centre: Floats, error: Floats, level: float) -> tuple[Floats, Floats]:
        reach = ndtri((1 + level) / 2) * error
        return self.values(centre - reach), self.values(centre + reach)


def _extrapolated(at: Floats, x: Floats, y: Floats) -> Floats:
    """Linear interpolation, continued at the slope of the outermost tenth of the points."""
    tenth = max(1, len(x) // 10)
    below = np.minimum(at - x[0], 0) * (y[tenth] - y[0]) / (x[tenth] - x[0])
    above = np.maximum(at - x[-1], 0) * (y[-1] - y[-1 - tenth]) / (x[-1] - x[-1 - tenth])
    return np.asarray(np.interp(at, x, y) + below + above)
