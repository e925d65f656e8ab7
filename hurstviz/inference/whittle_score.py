"""Qu's statistic: how far the local Whittle score strays as frequencies are added."""

import numpy as np

from hurstviz.estimators.box_kernels import FLAT
from hurstviz.estimators.fourier import low_power
from hurstviz.estimators.local_whittle import LocalWhittle
from hurstviz.estimators.sample import MIN_LENGTH
from hurstviz.inference.shocks import with_random_signs
from hurstviz.values import Floats

_ORDINATES = 2_000_000  # on all paths together, which keeps the work level
_FEWEST_PATHS, _MOST_PATHS = 199, 1999


def largest_score(log_power: Floats, trim: float) -> Floats:
    """W for each row of log periodogram ordinates, at the frequencies 1, 2, … k."""
    k = log_power.shape[1]
    d = LocalWhittle.plan(max(2 * k, MIN_LENGTH), k=k).exponents(log_power) - 0.5
    logs = np.log(np.arange(1, k + 1))
    logs -= logs.mean()
    whitened = np.exp(log_power + 2 * d[:, None] * logs)
    scores = np.cumsum(logs * (whitened / whitened.mean(axis=1, keepdims=True) - 1), axis=1)
    first = max(1, int(trim * k + 1e-9))
    return np.asarray(np.abs(scores[:, first - 1 :]).max(axis=1) / np.sqrt(np.sum(logs**2)))


def null_scores(sizes: Floats, k: int, trim: float, seed: int) -> Floats:
    """W on shocks of these sizes with random signs. Its distribution is free of H.

    Qu's limit is that of even volatility. Clustered volatility ties neighbouring frequencies
    together, and would by itself be rejected several times too often.
    """
    # The low frequencies see only the variance of whole stretches.
    stretch = max(1, len(sizes) // (4 * k))
    sizes = np.sqrt(np.add.reduceat(sizes**2, np.arange(0, len(sizes), stretch)))
    rng = np.random.Generator(np.random.SFC64(seed))
    paths = min(max(_ORDINATES // k, _FEWEST_PATHS), _MOST_PATHS)
    block = min(max(1, 2**17 // len(sizes)), paths)
    scores = []
    for _ in range(0, paths, block):
        power = low_power(with_random_signs(rng, sizes, block), k)
        scores.append(largest_score(np.log(np.maximum(power, FLAT**2)), trim))
    return np.concatenate(scores)[:paths]
