"""Lo's modified rescaled range, and its limit under short memory."""

import math

import numpy as np

from hurstviz.inference.one_sided import upper_pvalue
from hurstviz.values import Floats

_PATHS, _LONGEST = 1999, 1000


def andrews_lags(centred: Floats) -> int:
    """The best number of lags if the series were AR(1), but fewer than its length."""
    rho = float(np.sum(centred[1:] * centred[:-1]) / np.sum(centred**2))
    lags = (1.5 * len(centred)) ** (1 / 3) * abs(2 * rho / (1 - rho**2)) ** (2 / 3)
    return min(math.floor(lags), len(centred) - 1)


def modified_range(centred: Floats, lags: int) -> float:
    """V: the range of the cumulated values, over √L times their long-run standard deviation."""
    walk = np.cumsum(np.pad(centred, (lags + 1, lags)))
    # Squared sums of lags + 1 neighbours add up to the autocovariances with Bartlett's weights.
    sums = walk[lags + 1 :] - walk[: -lags - 1]
    return float(np.ptp(walk) / math.sqrt(np.sum(sums**2) / (lags + 1)))


def bridge_range_tail(v: float) -> float:
    """The chance that a Brownian bridge has a range above v."""
    if v < 0.3:  # the series is slow here, and its sum is 1 to twenty digits
        return 1.0
    squares = (v * np.arange(1, 31)) ** 2
    return min(1.0, float(2 * np.sum((4 * squares - 1) * np.exp(-2 * squares))))


def white_noise_tail(v: float, length: int, lags: int) -> float:
    """The chance of a V this large, by simulation. It hangs on the lags' share of the length."""
    shorter = min(length, _LONGEST)
    noise = np.random.default_rng(0).standard_normal((_PATHS, shorter))
    noise -= noise.mean(axis=1, keepdims=True)
    return upper_pvalue(v, np.array([modified_range(x, lags * shorter // length) for x in noise]))
