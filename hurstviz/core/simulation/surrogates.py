"""Surrogate series: random series that share some features of the data but not the one tested."""

from functools import cached_property

import numpy as np
from numpy.random import Generator
from scipy import fft, special

from hurstviz.core.simulation.nulls import Resampling
from hurstviz.errors import DataError
from hurstviz.values import Floats

_WHITENING_LAGS = 8


class LinearSurrogates(Resampling):
    """Phase-randomised surrogate series that keep the data's values and linear correlation.

    They represent any increasing function of a Gaussian process. The data are replaced by the
    normal scores of their ranks, which undoes that function. The scores get random Fourier phases,
    and the original values are then put in the rank order of the result.

    The iterated amplitude-adjusted method (IAAFT) is not used. It matches the periodogram of the
    values themselves, which a few large values dominate if the tails are heavy.
    """

    @cached_property
    def _ordered(self) -> Floats:
        return np.sort(self.values)

    @cached_property
    def _amplitudes(self) -> Floats:
        """The Fourier amplitudes of the normal scores of the data's ranks. Ties share a score."""
        _, group, tied = np.unique(self.values, return_inverse=True, return_counts=True)
        scores = special.ndtri((np.cumsum(tied) - tied / 2) / len(self.values))
        amplitudes: Floats = np.abs(fft.rfft(scores[group]))
        return amplitudes

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        coefficients = rng.standard_normal((count, 2 * len(self._amplitudes))).view(np.complex128)
        if length % 2 == 0:
            coefficients[:, -1] = coefficients[:, -1].real  # the Nyquist coefficient must be real
        coefficients *= self._amplitudes / np.abs(coefficients)
        paths: Floats = fft.irfft(coefficients, length)
        np.put_along_axis(paths, np.argsort(paths, axis=1), self._ordered, axis=1)
        return paths


def shock_sizes(values: Floats) -> Floats:
    """Return the absolute residuals of an AR(8) model fitted to the standardised values.

    The start is padded by reflection, so that the result is as long as the series. Raises
    `DataError` if the model fits exactly.
    """
    rows = np.lib.stride_tricks.sliding_window_view(values, _WHITENING_LAGS + 1)
    rows = rows - rows.mean(axis=0)
    products = np.einsum("ti,tj->ij", rows, rows)
    weights = np.linalg.lstsq(products[:-1, :-1], products[:-1, -1])[0]
    errors = np.abs(rows[:, -1] - np.einsum("ti,i->t", rows[:, :-1], weights))
    if errors.max() < 1e-7:
        raise DataError("The series follows an exact rule, so there is no noise in it to test.")
    return np.pad(errors, (_WHITENING_LAGS, 0), mode="symmetric")


def with_random_signs(rng: Generator, sizes: Floats, count: int) -> Floats:
    """Return `count` rows, each a copy of `sizes` with independent random signs.

    Only Qu's test and the crossover test use this, so that a seed gives their released p-values.
    New tests use `SignFlipped`, which draws other signs from the same seed.
    """
    return np.asarray((2 * rng.integers(2, size=(count, len(sizes)), dtype=np.int8) - 1) * sizes)
