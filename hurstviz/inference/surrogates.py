"""Series with the sample's own values and linear memory, and no other structure."""

from functools import cached_property

import numpy as np
from numpy.random import Generator
from scipy import fft, special

from hurstviz.inference.nulls.base import Resampling
from hurstviz.values import Floats


class LinearSurrogates(Resampling):
    """Stands for any Gaussian process seen through a rising function.

    The ranks undo that function, whatever it is. Their normal scores get random phases, and the
    sample's values are dealt out in the order of the result. IAAFT would instead match the
    periodogram of the values themselves, which a few large ones dominate if the tails are heavy.
    """

    @cached_property
    def _ordered(self) -> Floats:
        return np.sort(self.values)

    @cached_property
    def _amplitudes(self) -> Floats:
        _, group, tied = np.unique(self.values, return_inverse=True, return_counts=True)
        scores = special.ndtri((np.cumsum(tied) - tied / 2) / len(self.values))
        amplitudes: Floats = np.abs(fft.rfft(scores[group]))
        return amplitudes

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        turns = rng.standard_normal((count, 2 * len(self._amplitudes))).view(np.complex128)
        if length % 2 == 0:
            turns[:, -1] = turns[:, -1].real  # the fastest wave has only a sign
        turns *= self._amplitudes / np.abs(turns)
        paths: Floats = fft.irfft(turns, length)
        np.put_along_axis(paths, np.argsort(paths, axis=1), self._ordered, axis=1)
        return paths
