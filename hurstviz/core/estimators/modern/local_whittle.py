"""The local Whittle estimator of H (Robinson 1995)."""

import math

import numpy as np

from hurstviz.core.estimators.estimator import Curves
from hurstviz.core.estimators.kernels.compiled import kernel
from hurstviz.core.estimators.spectral import SpectralEstimator
from hurstviz.values import Floats


class LocalWhittle(SpectralEstimator):
    """Estimates H by fitting a power law to the lowest frequencies with Whittle's likelihood."""

    name = "local_whittle"
    fits_by_search = True
    title = "Local Whittle"
    color = "#B0548A"
    full_name = "the local Whittle estimator"
    source = (
        "Robinson 1995",
        (
            "Robinson, P. M. (1995). Gaussian semiparametric estimation of long range dependence. "
            "Annals of Statistics 23, 1630–1661."
        ),
    )
    default_exponent = 0.65

    @property
    def _regressor(self) -> Floats:
        """Twice the logarithm of each fitted frequency, centred to mean zero."""
        doubled = 2 * np.log(self.abscissae[self.window])
        return np.asarray(doubled - doubled.mean())

    @property
    def standard_error(self) -> float:
        return 0.5 / math.sqrt(self.cutoff)

    def exponents(self, curves: Curves) -> Floats:
        log_power = np.ascontiguousarray(curves[:, self.window], dtype=np.float64)
        return 0.5 + best_d(log_power, self._regressor)

    def line(self, curve: Floats, h: float) -> Floats:
        shape = (0.5 - h) * self._regressor
        return np.asarray(shape + np.log(np.exp(curve[self.window] - shape).mean()))


@kernel
def best_d(log_power: Floats, x: Floats) -> Floats:
    """Return the local Whittle estimate of the memory parameter d for each log periodogram.

    For each row of `log_power`, d minimises log Σ exp(log_power + d·x), where `x` is twice the log
    frequency, centred. This function of d is convex. Newton's steps are kept inside a bracket
    around the minimum, so they always converge.
    """
    result = np.empty(len(log_power))
    for r in range(len(log_power)):
        d, low, high = 0.0, -np.inf, np.inf
        for _ in range(200):
            total = first_moment = second_moment = 0.0
            for k in range(len(x)):
                weight = math.exp(log_power[r, k] + d * x[k])
                total += weight
                first_moment += weight * x[k]
                second_moment += weight * x[k] * x[k]
            gradient = first_moment / total
            step = gradient / abs(second_moment / total - gradient * gradient)
            # Convergence is quadratic, so a step this small can be the last. NaN stops here too.
            if not abs(step) > 1e-7:
                d -= step
                break
            low, high = (low, d) if gradient > 0 else (d, high)
            d -= max(-0.5, min(0.5, step))
            if not low < d < high:
                d = (low + high) / 2
        result[r] = d
    return result
