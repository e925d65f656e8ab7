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

# Paths are filtered a few at a time. Larger temporary arrays go back to the operating system after
# each use, and fetching their pages again takes as long as the filter.
_VALUES_AT_ONCE = 2**15


class _FractionalFilter:
    """The filter (1 − B)ᵈ for series of one length, which it applies along the last axis."""

    def __init__(self, d: float, length: int) -> None:
        lags = np.arange(1, length)
        weights = np.cumprod(np.append(1, (lags - 1 - d) / lags))
        self._size = fft.next_fast_len(2 * length, real=True)
        self._response = fft.rfft(weights, self._size)

    def __call__(self, rows: Floats) -> Floats:
        coefficients = fft.rfft(rows, self._size)
        coefficients *= self._response
        padded = fft.irfft(coefficients, self._size, overwrite_x=True)
        return np.ascontiguousarray(padded[..., : rows.shape[-1]])


def fractional_difference(rows: Floats, d: float) -> Floats:
    """Apply the filter (1 − B)ᵈ along the last axis. A negative `d` integrates, and undoes it."""
    return _FractionalFilter(d, rows.shape[-1])(rows)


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
    def _integrators(self) -> list[_FractionalFilter]:
        return [_FractionalFilter(-series.d, len(series.values)) for series in self.series]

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
        paths = np.empty((count, length))
        step = max(2, _VALUES_AT_ONCE // times)  # the FFT is faster on a pair than on two singly
        for start in range(0, count, step):
            paths[start : start + step] = self._with_signs(signs[start : start + step])
        return paths

    def _with_signs(self, signs: Floats) -> Floats:
        """Return a path for each row of `signs`, which has a column for each time."""
        parts = zip(self.series, self._residuals, self._integrators, strict=True)
        paths = [
            integrate(signs.take(series.times, axis=1) * residuals)
            for series, residuals, integrate in parts
        ]
        return np.hstack([standardize(rows)[0] for rows in paths])
