"""The local linear trend: a model in which both the level and the slope are random walks.

A trend that has bent in the past can bend again, which a fitted line or curve does not allow for.
See Harvey (1989), Forecasting, Structural Time Series Models and the Kalman Filter.
"""

from typing import NamedTuple

import numpy as np

from hurstviz.core.estimators.kernels.compiled import kernel
from hurstviz.models import constants
from hurstviz.values import Floats
from hurstviz.verdict.implications.prediction import Places

_LATEST_VALUES = 1000  # the variances are fitted to this many values at most, to save time
_BLOCKS = 10  # the slope may change only as fast as the means of this many blocks show
# The variances that are tried, up to a common factor: those of the noise and the level's steps in
# pairs, from noise alone to a random walk alone, and that of the slope's steps.
_NOISE_AND_LEVEL = (1, 0), (1, 0.001), (1, 0.01), (1, 0.1), (1, 1), (0.1, 1), (0, 1)
_SLOPE = (0, *np.geomspace(1e-10, 100, 25))
_CANDIDATES = np.array([(*pair, slope) for pair in _NOISE_AND_LEVEL for slope in _SLOPE])


class LocalLinearTrend(NamedTuple):
    """The three variances of a local linear trend, in the squared unit of the series.

    A value is the level plus white noise of variance `noise`. At each step the level moves by the
    slope plus a shock of variance `level`, and the slope moves by a shock of variance `slope`.
    """

    noise: float
    level: float
    slope: float

    def predict(self, values: Floats, origins: Places, ahead: Places) -> tuple[Floats, Floats]:
        """Return the means and standard deviations of forecasts, by origin and then by horizon.

        An origin is the number of `values` that a forecast may use.
        """
        # The filter squares its variances, so it gets them as shares, which cannot overflow.
        total = sum(self)
        noise, of_level, of_slope = (variance / total for variance in self)
        states = _kalman_filter(values, noise, of_level, of_slope)[origins - 1].T[:, :, None]
        level, slope, level_variance, covariance, slope_variance = states[:5]
        steps = ahead.astype(float)
        of_present_state = level_variance + 2 * steps * covariance + steps**2 * slope_variance
        of_later_shocks = of_level * steps + of_slope * (steps - 1) * steps * (2 * steps - 1) / 6
        return level + steps * slope, np.sqrt(total * (of_present_state + of_later_shocks + noise))


def fit_changing_slope(values: Floats) -> LocalLinearTrend | None:
    """Fit a local linear trend by maximum likelihood; return None if a fixed slope does as well."""
    values = values[-_LATEST_VALUES:]
    fits = [_fit_common_factor(values, variances) for variances in _CANDIDATES]
    limit = _largest_slope_variance(values)
    deviance, model = min(fit for fit in fits if fit[1].slope <= limit)
    with_fixed_slope = min(deviance for deviance, model in fits if not model.slope)
    return model if with_fixed_slope - deviance > constants.POSITIVE_EVIDENCE else None


def _fit_common_factor(values: Floats, variances: Floats) -> tuple[float, LocalLinearTrend]:
    """Scale the three `variances` to fit the values best; return the deviance and that model."""
    errors, error_variances = _kalman_filter(values, *variances)[2:, 5:].T
    factor = max(float(np.mean(errors**2 / error_variances)), np.finfo(float).tiny)
    deviance = float(np.log(factor * error_variances).sum())
    return deviance, LocalLinearTrend(*(factor * variances))


def _largest_slope_variance(values: Floats) -> float:
    """Return the largest variance of the slope's steps that the slow swings of the series allow.

    Without this limit, a smooth cycle would be taken for a slope that changes quickly and never
    returns. If the slope's steps have variance 1, the second differences of the means of blocks of
    m values have variance 11 m³ / 20. The estimate from that is doubled for its sampling error.
    """
    size = len(values) // _BLOCKS
    means = values[-size * _BLOCKS :].reshape(_BLOCKS, size).mean(axis=1)
    return float(2 * np.mean(np.diff(means, 2) ** 2) / (11 / 20 * size**3))


@kernel
def _kalman_filter(values: Floats, noise: float, of_level: float, of_slope: float) -> Floats:
    """Run the Kalman filter of a local linear trend with the given variances.

    The result has a row for each value. Its columns are the estimated level and slope; the level's
    variance, their covariance and the slope's variance; and the error of the value's one-step
    forecast, with the variance of that error. The first two values only start the filter.
    """
    rows = np.zeros((len(values), 7))
    level, slope = values[1], values[1] - values[0]
    level_variance, covariance, slope_variance = noise, noise, 2 * noise + of_level + of_slope
    for at in range(2, len(values)):
        level += slope
        level_variance += 2 * covariance + slope_variance + of_level
        covariance += slope_variance
        slope_variance += of_slope

        error, error_variance = values[at] - level, level_variance + noise
        level += level_variance / error_variance * error
        slope += covariance / error_variance * error
        slope_variance -= covariance**2 / error_variance
        covariance *= noise / error_variance
        level_variance *= noise / error_variance
        rows[at] = level, slope, level_variance, covariance, slope_variance, error, error_variance
    return rows
