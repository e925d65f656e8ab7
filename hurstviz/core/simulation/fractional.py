"""Resample series by random signs, while giving them a chosen fractional memory."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import fft

from hurstviz.core.estimators.modern.local_whittle import LocalWhittle
from hurstviz.core.estimators.sample import standardize
from hurstviz.core.simulation.nulls import SignFlipped
from hurstviz.values import Floats


def fractional_difference(rows: Floats, d: float) -> Floats:
    """Apply the filter (1 − B)ᵈ along the last axis. A negative `d` integrates, and undoes it."""
    length = rows.shape[-1]
    lags = np.arange(1, length)
    weights = np.cumprod(np.append(1, (lags - 1 - d) / lags))
    size = fft.next_fast_len(2 * length, real=True)
    coefficients = fft.rfft(rows, size)
    coefficients *= fft.rfft(weights, size)
    return np.ascontiguousarray(fft.irfft(coefficients, size, overwrite_x=True)[..., :length])


def memory_of(values: Floats) -> float:
    """Return the local Whittle estimate of d = H − ½ for standardised values."""
    return LocalWhittle.plan(len(values)).observe(values).h - 0.5


class Fractional(NamedTuple):
    """Standardised `values`, to be resampled with the memory `d`.

    `times` gives the place of each value on a time axis that several series share.
    """

    values: Floats
    d: float
    times: NDArray[np.intp]

    def residuals(self) -> Floats:
        # The mean is no starting point for a series that wanders.
        return fractional_difference(self.values - (self.d >= 0.5) * self.values[0], self.d)


@dataclass(frozen=True, eq=False)
class FractionalSignFlips:
    """A process that differences each series by its d, flips signs at random, and integrates again.

    That keeps the tails and the volatility of each series. All series get the same sign at the same
    time, which keeps their correlation too. A path holds the series one after the other.
    """

    series: tuple[Fractional, ...]

    @cached_property
    def _residuals(self) -> list[Floats]:
        return [series.residuals() for series in self.series]

    @cached_property
    def digest(self) -> tuple[object, ...]:
        """A hashable key that identifies this process in the cache of simulations."""
        return tuple(
            (SignFlipped(np.append(series.values, series.times)).digest, series.d)
            for series in self.series
        )

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        times = 1 + max(int(series.times.max()) for series in self.series)
        signs = SignFlipped(np.ones(times)).draw(rng, count, times)
        paths = [
            fractional_difference(signs.take(series.times, axis=1) * residuals, -series.d)
            for series, residuals in zip(self.series, self._residuals, strict=True)
        ]
        return np.hstack([standardize(rows)[0] for rows in paths])
