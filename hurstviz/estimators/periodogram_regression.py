"""The periodogram regression of Geweke and Porter-Hudak."""

import math
from typing import Any

import numpy as np

from hurstviz.estimators.estimate import Estimate, estimate_with
from hurstviz.estimators.estimator import Curves, line_through, slope_weights, slopes
from hurstviz.estimators.spectral import SpectralEstimator
from hurstviz.values import Floats


def _log_sine_squared(angles: Floats) -> Floats:
    return np.asarray(np.log(4 * np.sin(angles / 2) ** 2))


def asymptotic_error(angles: Floats) -> float:
    """The root of the asymptotic variance at these frequencies: equation (3) of Weron (2002)."""
    return math.pi / math.sqrt(6 * len(angles) * _log_sine_squared(angles).var())


class PeriodogramRegression(SpectralEstimator):
    name = "gph"
    title = "GPH"
    color = "#008A63"
    default_exponent = 0.5

    @property
    def _regressor(self) -> Floats:
        return _log_sine_squared(2 * np.pi * self.abscissae[self.window])

    @property
    def standard_error(self) -> float:
        return asymptotic_error(2 * np.pi * self.abscissae[self.window])

    def exponents(self, curves: Curves) -> Floats:
        return 0.5 - slopes(slope_weights(self._regressor), curves[:, self.window])

    def line(self, curve: Floats, h: float) -> Floats:
        return line_through(self._regressor, curve[self.window], 0.5 - h)


def gph(returns: Any, k: int | None = None) -> Estimate:
    """H by periodogram regression: 0.5 less the slope of log I(j) on log 4 sin²(πj/L).

    Parameters
    ----------
    returns : array_like
        Increments, such as returns: at least 32, none missing. Prices draw a warning.
    k : int, optional
        How many of the lowest frequencies to use; by default ⌊√L⌋.

    Returns
    -------
    Estimate

    References
    ----------
    Geweke and Porter-Hudak (1983), Journal of Time Series Analysis 4, 221.

    Examples
    --------
    >>> estimate = hv.gph(hv.simulate("fgn", 4096, h=0.8), k=200)
    >>> round(estimate.h, 2), round(estimate.standard_error, 2)
    (0.85, 0.05)
    """
    return estimate_with(PeriodogramRegression, returns, k=k)
