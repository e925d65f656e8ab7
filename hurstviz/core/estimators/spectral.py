"""The base class of the estimators that fit H to the periodogram at its lowest frequencies."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from hurstviz.core.estimators.estimator import CUTOFF, Curve, CurveEstimator, Observation
from hurstviz.core.estimators.kernels.box_statistics import FLAT
from hurstviz.core.estimators.kernels.fourier import low_power
from hurstviz.errors import CutoffError, DataError
from hurstviz.options import option
from hurstviz.values import Floats

# For L values, the periodogram is computed at no fewer than L**0.65 frequencies, so that the number
# of fitted frequencies can be changed within that range without a new simulation.
_KEPT_EXPONENT = 0.65


def frequency_count(length: int, exponent: float) -> int:
    """Return the bandwidth ⌊length^exponent⌋, but no more than half the length.

    A small tolerance keeps rounding error from lowering a result that is exactly an integer.
    """
    return min(math.floor(length**exponent + 1e-9), length // 2)


@dataclass(frozen=True)
class Periodogram:
    """Computes the log periodogram of each series at its lowest `width` Fourier frequencies.

    The result is NaN at frequencies where the power is zero to within rounding.
    """

    width: int

    def measure(self, paths: Floats) -> Floats:
        power = low_power(paths, self.width) / paths.shape[1]
        power[power < FLAT**2] = np.nan
        return np.asarray(np.log(power))


@dataclass(frozen=True)
class SpectralEstimator(CurveEstimator):
    """Base class of GPH and the local Whittle estimators, which use the lowest `k` frequencies.

    For a series of L values, `k` defaults to L to the power `default_exponent`, rounded down.
    """

    x_title = "frequency k/L"
    y_title = "periodogram"
    cutoff_title = "frequencies K"
    cutoff_option = "k"
    cutoff_format = "K = L^{:g}"
    unit_power = 2
    default_exponent: ClassVar[float]

    k: int | None = option(None, CUTOFF, help="frequencies of the spectral methods")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.cutoff > self.most_frequencies:
            raise CutoffError(
                f"{self.title} can use at most {self.most_frequencies:,} frequencies of "
                f"{self.length:,} values; got k = {self.cutoff:,}."
            )

    def at_length(self, length: int) -> Self:
        """Return the estimator for another length, keeping `k` the same power of the length."""
        k = self.k and max(2, frequency_count(length, math.log(self.k, self.length)))
        return replace(self, length=length, k=k)

    def on_same_scales(self, length: int) -> Self:
        return replace(self, length=length, k=self.cutoff * length // self.length)

    @property
    def most_frequencies(self) -> int:
        """The largest number of frequencies that the method can use at this length."""
        return self.length // 2

    @cached_property
    def cutoff(self) -> int:
        return self.k or frequency_count(self.length, self.default_exponent)

    @property
    def window(self) -> slice:
        return slice(self.cutoff)

    @property
    def curve(self) -> Curve:
        return self.periodogram

    @cached_property
    def periodogram(self) -> Periodogram:
        """The periodogram to compute, which covers at least the frequencies that are fitted.

        Its width grows by doubling, so that many values of `k` share the same cached simulations.
        """
        kept = frequency_count(self.length, _KEPT_EXPONENT)
        while kept < self.cutoff:
            kept = min(2 * kept, self.length // 2)
        return Periodogram(kept)

    @property
    def setting(self) -> str:
        return f"K = {self.cutoff:,}"

    @property
    def cutoff_choices(self) -> list[int]:
        widest = min(self.periodogram.width, self.most_frequencies)
        log_spaced = np.geomspace(4, widest, 120).round().astype(int).tolist()
        default = frequency_count(self.length, self.default_exponent)
        return sorted({*log_spaced, default, self.cutoff})

    @property
    def abscissae(self) -> Floats:
        return np.arange(1, self.periodogram.width + 1) / self.length

    def observe(self, values: Floats) -> Observation:
        observed = super().observe(values)
        is_zero = np.isnan(observed.curve[self.window])
        if is_zero.any():
            raise DataError(
                f"The periodogram is zero at frequency {is_zero.argmax() + 1}, as in an exactly "
                f"periodic series, so {self.label} is undefined. Remove the cycle first."
            )
        return observed
