"""The periodogram regression of Geweke and Porter-Hudak."""

import math

import numpy as np

from hurstviz.estimators.fit import Curves, line_through, slopes
from hurstviz.estimators.spectral import SpectralFit
from hurstviz.values import Floats


class PeriodogramRegression(SpectralFit):
    name = "gph"
    title = "GPH"
    color = "#009E73"
    default_exponent = 0.5

    @property
    def _regressor(self) -> Floats:
        return np.log(4 * np.sin(np.pi * self.abscissae[self.window]) ** 2)

    @property
    def standard_error(self) -> float:
        """The root of the asymptotic variance, equation (3) of Weron (2002)."""
        return math.pi / math.sqrt(6 * self.cutoff * self._regressor.var())

    def exponents(self, curves: Curves) -> Floats:
        return 0.5 - slopes(self._regressor, curves[:, self.window])

    def line(self, curve: Floats, h: float) -> Floats:
        return line_through(self._regressor, curve[self.window], 0.5 - h)
