"""The periodogram, summed in about a hundred frequency bins.

Binning makes the cost of fitting a noise model independent of the length of the series.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from hurstviz.core.estimators.kernels.likelihood import grid_at
from hurstviz.values import Floats

# In a standardised series, a residual variance below this is only rounding error.
NEGLIGIBLE_VARIANCE = 1e-10


@dataclass(frozen=True, eq=False)
class Bins:
    """A grouping of the Fourier frequencies into bins, in which a periodogram is summed.

    Attributes
    ----------
    size
        The length of the FFT.
    edges
        The index of the first Fourier frequency of each bin, followed by the end of the last bin.
    counts
        The number of Fourier frequencies in each bin.
    grid
        The middle frequency of each bin, with the terms that `grid_at` precomputes for spectra.
    """

    size: int
    edges: NDArray[np.intp]
    counts: Floats
    grid: Floats

    def power(self, values: Floats) -> Floats:
        """Return the periodogram of `values`, summed within each frequency bin."""
        power = periodogram(values, self.size)[: self.edges[-1]]
        return np.add.reduceat(power, self.edges[:-1]) + NEGLIGIBLE_VARIANCE * self.counts


def bins_for(length: int) -> Bins:
    """Return the frequency bins for a series of `length` values."""
    return _bins(fft.next_fast_len(length))  # tapered values can be padded with a few zeros


@lru_cache(maxsize=8)
def _bins(size: int) -> Bins:
    """Build the frequency bins for an FFT of `size` points, from geometric and even edges."""
    end = (size + 1) // 2
    # Long memory needs log-spaced bins at low frequencies; short memory, even bins at higher ones.
    steps = np.concatenate([np.geomspace(1, end, 56), np.linspace(1, end, 56)])
    edges = np.unique(steps.round().astype(np.intp))
    middles = (edges[:-1] + edges[1:] - 1) / (2 * size)
    return Bins(size, edges, np.diff(edges).astype(np.float64), grid_at(middles))


def periodogram(values: Floats, size: int) -> Floats:
    """Return the periodogram of `values`, tapered at both ends and zero-padded to `size` points.

    The cosine taper keeps the jump from the last value back to the first from leaking into the
    spectrum.
    """
    taper = _taper(reach := round(math.sqrt(len(values)) / 2))
    padded = np.zeros(size)
    padded[: len(values)] = values
    padded[:reach] *= taper
    padded[len(values) - reach : len(values)] *= taper[::-1]
    coefficients = fft.rfft(padded, overwrite_x=True)
    power: Floats = (coefficients.real**2 + coefficients.imag**2) / (len(values) - 1.25 * reach)
    return power


@lru_cache(maxsize=8)
def _taper(reach: int) -> Floats:
    """Return the weights of a cosine taper that rises from 0 to 1 over `reach` values."""
    return np.asarray(np.sin(np.pi / 2 * (np.arange(reach) + 0.5) / reach) ** 2)
