"""The log-periodogram regression estimator of H, by Geweke and Porter-Hudak (GPH)."""

import math
from functools import cached_property

import numpy as np

from hurstviz.core.estimators.estimator import Curves, line_through, slope_weights, slopes
from hurstviz.core.estimators.spectral import SpectralEstimator
from hurstviz.values import Floats


def _log_sine_squared(angles: Floats) -> Floats:
    """Return the regressor of the GPH regression, log 4 sin²(λ/2), at each angular frequency λ."""
    return np.asarray(np.log(4 * np.sin(angles / 2) ** 2))


def asymptotic_error(angles: Floats) -> float:
    """Return the asymptotic standard error of a GPH estimate from these angular frequencies.

    This is the square root of the variance in equation (3) of Weron (2002).
    """
    return math.pi / math.sqrt(6 * len(angles) * _log_sine_squared(angles).var())


class PeriodogramRegression(SpectralEstimator):
    """The GPH estimator: H is 0.5 minus the slope of the log periodogram on log 4 sin²(λ/2).

    The regression uses the lowest `k` angular Fourier frequencies λ.
    """

    name = "gph"
    title = "GPH"
    color = "#008A63"
    full_name = "periodogram regression"
    source = (
        "Geweke and Porter-Hudak 1983",
        (
            "Geweke, J. and Porter-Hudak, S. (1983). The estimation and application of long memory "
            "time series models. Journal of Time Series Analysis 4, 221–238."
        ),
    )
    default_exponent = 0.5

    @cached_property
    def _regressor(self) -> Floats:
        return _log_sine_squared(2 * np.pi * self.abscissae[self.window])

    @cached_property
    def _weights(self) -> Floats:
        return slope_weights(self._regressor)

    @property
    def standard_error(self) -> float:
        return asymptotic_error(2 * np.pi * self.abscissae[self.window])

    def exponents(self, curves: Curves) -> Floats:
        return 0.5 - slopes(self._weights, curves[:, self.window])

    def line(self, curve: Floats, h: float) -> Floats:
        return line_through(self._regressor, curve[self.window], 0.5 - h)
