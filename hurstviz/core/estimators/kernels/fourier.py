"""Compute the lowest Fourier coefficients of a series quickly, whatever its length.

An FFT is ten to forty times slower when the length has a large prime factor, and the lengths of
real series nearly always have one. As only the lowest frequencies are wanted, such a series is
low-pass filtered with a Kaiser window and downsampled. A short chirp z-transform (Bluestein's
algorithm) then gives the coefficients, and the known attenuation of the filter is divided out. The
result agrees with the FFT to about 1e-12.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from hurstviz.core.estimators.kernels.compiled import kernel
from hurstviz.values import Floats

Complexes = NDArray[np.complex128]


def low_power(paths: Floats, count: int) -> Floats:
    """Return the squared moduli of the Fourier coefficients 1 to `count` of each row."""
    coefficients, gain, _ = _transform(paths, count)
    return np.asarray((coefficients.real**2 + coefficients.imag**2) * gain)


def low_coefficients(paths: Floats, count: int) -> Complexes:
    """Return the discrete Fourier coefficients 1 to `count` of each row.

    For a row x of length L, coefficient k is Σ x(t) exp(−2πikt/L), summed over t = 0…L − 1.
    """
    coefficients, gain, phase = _transform(paths, count)
    return np.asarray(coefficients * (np.sqrt(gain) * phase))


def _transform(paths: Floats, count: int) -> tuple[Complexes, Floats | float, Complexes | float]:
    """Return the Fourier coefficients 1 to `count` of each row, and two factors for them.

    At lengths for which an FFT is slow, the rows are filtered and downsampled first. The factors
    undo the filter's effect on the squared modulus and on the phase. Otherwise both are 1.
    """
    length = paths.shape[1]
    stride = length // (3 * count)
    if stride < 2 or _has_only_small_factors(length):
        return fft.rfft(paths)[:, 1 : count + 1], 1.0, 1.0
    taps, chirp, response, gain, phase = _chirp_plan(length, count, stride)
    padded = _filter_and_downsample(np.ascontiguousarray(paths), taps, stride, chirp, len(response))
    spectrum = fft.fft(padded, overwrite_x=True)
    spectrum *= response
    return fft.ifft(spectrum, overwrite_x=True)[:, 1 : count + 1], gain, phase


def _has_only_small_factors(length: int) -> bool:
    """Return whether the length has no prime factor above 13, so that its FFT is fast."""
    for prime in (2, 3, 5, 7, 11, 13):
        while length % prime == 0:
            length //= prime
    return length == 1


@lru_cache(maxsize=16)
def _chirp_plan(
    length: int, count: int, stride: int
) -> tuple[Floats, Complexes, Complexes, Floats, Complexes]:
    """Precompute the arrays for finding `count` Fourier coefficients after downsampling.

    For series of this `length`, of which every `stride`-th filtered value is kept, they are: the
    taps of the low-pass filter, the chirp that multiplies the downsampled values, the FFT of the
    chirp that they are convolved with, and the corrections of the power and of the phase.
    """
    # With three points kept per wanted frequency, this window attenuates aliasing at those
    # frequencies by a factor of about exp(−36).
    half_width = 10 * stride
    taps = np.kaiser(2 * half_width, 41.5)
    points = (length + 2 * half_width - 2) // stride + 1

    def chirp(at: NDArray[np.int64]) -> Complexes:
        half_turns = at * at * stride % (2 * length) / length
        return np.asarray(np.exp(-1j * np.pi * half_turns))

    lags = np.arange(1 - points, count + 1)
    impulse = np.zeros(fft.next_fast_len(len(lags), real=True), dtype=np.complex128)
    impulse[lags] = chirp(lags).conj()
    frequencies = 2 * np.pi * np.arange(1, count + 1) / length
    offsets = np.arange(half_width) + 0.5
    pairs = zip(taps[half_width:], offsets, strict=True)
    attenuation = 2 * np.sum([tap * np.cos(frequencies * at) for tap, at in pairs], axis=0) / stride
    phase = chirp(np.arange(1, count + 1)) * np.exp(1j * frequencies * (half_width - 0.5))
    return taps, chirp(np.arange(points)), fft.fft(impulse), attenuation**-2, phase


@kernel
def _filter_and_downsample(
    paths: Floats, taps: Floats, stride: int, chirp: Complexes, size: int
) -> Complexes:
    """Filter each row with `taps`, keep every `stride`-th value and multiply it by the chirp.

    The rows of the result are padded with zeros to length `size`.
    """
    count, length = paths.shape
    out = np.zeros((count, size), dtype=np.complex128)
    padded = np.zeros(length + 2 * len(taps))
    for path in range(count):
        for i in range(length):
            padded[len(taps) - 1 + i] = paths[path, i]
        for point in range(len(chirp)):
            segment = padded[point * stride :]
            total = 0.0
            for i in range(len(taps)):
                total += taps[i] * segment[i]
            out[path, point] = total * chirp[point]
    return out
