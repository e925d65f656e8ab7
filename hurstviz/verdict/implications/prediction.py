"""Best linear prediction from a fitted noise model, and its conversion to the unit of the data."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from hurstviz.models.preprocessing import Scale
from hurstviz.values import Floats
from hurstviz.verdict.implications.bounds import Bounds
from hurstviz.verdict.implications.finalists import Finalist
from hurstviz.verdict.implications.noise import Noise

Places = NDArray[np.intp]  # positions in a series, or numbers of steps
_SINGLE_VALUES, _GROWTH = 64, 1.08


def distances(furthest: int) -> Places:
    """Return a grid of lags from 0 to `furthest`: every lag up to 64, then lags that grow by 8%."""
    count = max(0, math.ceil(math.log(furthest / _SINGLE_VALUES, _GROWTH))) + 1
    far = (_SINGLE_VALUES * _GROWTH ** np.arange(count + 1)).astype(np.intp)
    return np.unique(np.minimum(np.append(np.arange(_SINGLE_VALUES), far), furthest))


def predict(
    noise: Noise, pasts: Floats, ahead: Places, trend: bool, summed: bool = False
) -> tuple[Floats, Floats]:
    """Return the conditional means and variances of future values of a Gaussian noise.

    Each row of `pasts` is one history, and `ahead` lists the horizons in steps. The means have a
    row for each history; the variances are the same for all. With `summed`, the sum of all future
    values up to each horizon is predicted instead.

    The level of the series is treated as unknown, and with `trend` so is its slope. The distant
    past enters only through sums over ever longer blocks, so the cost is linear in its length.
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
    variance_of_sum = np.append(0, np.cumsum(2 * np.cumsum(covariances) - covariances[0]))

    def between(first: Places, second: Places) -> Floats:
        (a, b), (c, d) = first[:, :, None], second
        across = variance_of_sum[abs(d - a)] + variance_of_sum[abs(c - b)]
        return np.asarray((across - variance_of_sum[abs(c - a)] - variance_of_sum[abs(d - b)]) / 2)

    powers = np.arange(1, 1 + noise.stationary + trend)[:, None]
    fixed, fixed_ahead = (
        length * ((b / length) ** powers - (a / length) ** powers) for a, b in (known, wanted)
    )
    system = np.block([[between(known, known), fixed.T], [fixed, np.zeros((len(powers),) * 2)]])
    targets = np.vstack([between(known, wanted), fixed_ahead])
    solution = np.linalg.solve(system, targets)
    means = np.add.reduceat(series, length + edges[:-1], axis=1) @ solution[: len(edges) - 1]
    variances = variance_of_sum[wanted[1] - wanted[0]] - (solution * targets).sum(axis=0)
    return means + (0 if noise.stationary else pasts[:, -1:]), np.maximum(variances, 0)


def _sums_of_walk(noise: Noise, pasts: Floats, ahead: Places, trend: bool) -> tuple[Floats, Floats]:
    """Return the mean and variance of the sum of the next values of a non-stationary noise.

    Each further step ahead adds one shock's contribution to the forecast variance. The square root
    of that increase is the impulse response, and the cumulated responses give the variance of the
    sum.
    """
    grid, every_step = distances(int(ahead[-1]))[1:], np.arange(1, ahead[-1] + 1)
    means, variances = predict(noise, pasts, grid, trend)
    sums = np.cumsum([np.interp(every_step, grid, row) for row in means], axis=1)
    increases = np.diff(np.interp(every_step, grid, variances), prepend=0)
    effects = np.cumsum(np.sqrt(np.maximum(increases, 0)))
    return sums[:, ahead - 1], np.cumsum(effects**2)[ahead - 1]


def predict_residuals(
    finalist: Finalist, noises: list[Noise], pasts: Floats, ahead: Places, summed: bool = False
) -> tuple[Floats, Floats]:
    """Return the mean and standard deviation of future residuals, averaged over parameter draws.

    `noises` are the weighted draws, and each row of `pasts` is one history of residuals. The
    predictions are made on a grid of horizons, and interpolated to those in `ahead`.
    """
    stride, trend = finalist.fitted.stride, finalist.model.deterministic.degree == 1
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
    """Converts between data values and the scores (such as normal scores) used to fit a model.

    It interpolates between the observed pairs, and extrapolates linearly beyond their range.
    """

    def __init__(self, finalist: Finalist, bounds: Bounds) -> None:
        self._bounds = bounds
        self._scores, firsts = np.unique(finalist.fitted.values, return_index=True)
        self._values, self._shape = finalist.values[firsts], np.zeros(1)
        if finalist.fitted.scale is not Scale.VALUES:
            shape = np.quantile(finalist.residuals, (np.arange(100) + 0.5) / 100)
            self._shape = (shape - shape.mean()) / (shape.std() or 1)

    def scores(self, values: Floats) -> Floats:
        """Convert data values to scores."""
        return _extrapolated(values, self._values, self._scores)

    def values(self, scores: Floats) -> Floats:
        """Convert scores to data values, censored at the bounds of the series."""
        return self._bounds.clip(_extrapolated(scores, self._scores, self._values))

    def mean(self, centre: Floats, error: Floats) -> Floats:
        """Return the expected data value for a forecast of the score, by Duan's smearing estimate.

        The score has mean `centre`, standard deviation `error`, and the distribution shape of the
        model's residuals.
        """
        return np.asarray(
            sum(self.values(centre + z * error) for z in self._shape) / len(self._shape)
        )

    def interval(self, centre: Floats, error: Floats, level: float) -> tuple[Floats, Floats]:
        """Return the ends of a normal prediction interval for a score, as data values."""
        half_width = ndtri((1 + level) / 2) * error
        return self.values(centre - half_width), self.values(centre + half_width)


def _extrapolated(at: Floats, x: Floats, y: Floats) -> Floats:
    """Interpolate y(x) linearly at the points `at`, and extrapolate linearly beyond the range of x.

    The slope at each end is that of the outermost tenth of the points.
    """
    tenth = max(1, len(x) // 10)
    below = np.minimum(at - x[0], 0) * (y[tenth] - y[0]) / (x[tenth] - x[0])
    above = np.maximum(at - x[-1], 0) * (y[-1] - y[-1 - tenth]) / (x[-1] - x[-1 - tenth])
    return np.asarray(np.interp(at, x, y) + below + above)
