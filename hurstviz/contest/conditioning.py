"""What keeps a Gaussian likelihood honest on series that are not Gaussian."""

import math
from enum import StrEnum

import numpy as np

from hurstviz.contest.spectrum import EXACT
from hurstviz.values import Floats, persistence

_SMOOTH, _ROUGH = 0.6, 0.2  # lag-one autocorrelations of the steps
_LAGS = 20


class Scale(StrEnum):
    """What the models are fitted to."""

    VALUES = "values"
    NORMAL = "normal scores"
    SIZES = "half-normal scores"


def conditioned(values: Floats) -> tuple[Floats, Scale]:
    """Standardised values, or scores by rank if a few large ones would decide the fit.

    A rising function of the values leaves H as it is. Sizes, such as absolute returns, crowd
    against a floor and say most through their larger values. So noisy ones keep a skew, as do any
    that it makes more predictable.
    """
    squares, error = values * values, math.sqrt(6 / len(values))
    skew, kurtosis = float((squares * values).mean()), float((squares * squares).mean()) - 3
    if abs(skew) < 0.5 + 2 * error and kurtosis < 1 + 4 * error:
        return values, Scale.VALUES
    from scipy.special import ndtri

    shares = _shares_below(values)
    normal = standardized(ndtri(shares))
    low, middle, high = np.quantile(values, [0.03, 0.5, 0.97])
    if middle - low < 0.55 * (high - middle):
        sizes = standardized(ndtri(0.5 + shares / 2))
        of_normal, of_sizes = (np.abs(_lagged_products(x, _LAGS)[1:]) for x in (normal, sizes))
        if of_normal.max() < 0.3 or of_sizes.sum() > of_normal.sum():
            return sizes, Scale.SIZES
    return normal, Scale.NORMAL


def _shares_below(values: Floats) -> Floats:
    order = np.argsort(values)
    # Values that differ only by rounding are ties, or a change of unit would reorder them.
    firsts = np.flatnonzero(np.diff(values[order], prepend=-np.inf) > 1e-9)
    tied = np.diff(firsts, append=len(values))
    shares = np.empty(len(values))
    shares[order] = np.repeat((firsts + tied / 2) / len(values), tied)
    return shares


def standardized(values: Floats) -> Floats:
    return np.asarray((values - values.mean()) / values.std())


def stride_for(values: Floats) -> int:
    """Use only every so many values of a series that is smooth, as an interpolated one is.

    Its fast frequencies are empty, and would otherwise have the largest say in every fit.
    """
    stride, most = 1, len(values) / 100 * (values.var() > EXACT)
    while stride < most:
        if persistence(np.diff(values[::stride])) < (_SMOOTH if stride == 1 else _ROUGH):
            break
        stride += max(1, stride // 4)
    return stride


def inflation(residuals: Floats) -> float:
    """How many times too large differences in deviance are, because volatility clusters.

    It is the variance of the innovations' autocorrelations over what it would be if they were
    independent, with the near lags weighted as a test of H weights them.
    """
    if residuals.var() < EXACT:
        return 1.0
    lags = np.arange(6)
    covariances = _lagged_products(residuals, len(lags) - 1)
    toeplitz = covariances[np.abs(lags[1:, None] - lags[1:])] + 1e-12 * np.eye(len(lags) - 1)
    whitener = np.concatenate([[1.0], -np.linalg.solve(toeplitz, covariances[1:])])
    squares = np.convolve(residuals, whitener, "valid") ** 2
    together = _lagged_products(squares / squares.mean(), min(_LAGS, len(squares) // 8))[1:]
    return max(1.0, float(np.average(together, weights=1 / np.arange(1, len(together) + 1))))


def clusters(inflation: float, length: int) -> bool:
    """Whether volatility clusters beyond doubt."""
    return inflation > 1.05 + 2 / math.sqrt(length)


def storminess(residuals: Floats, cuts: tuple[int, ...]) -> float:
    """The largest variance of a stretch between cuts, over that of all."""
    squares = residuals * residuals
    variances = np.add.reduceat(squares, [0, *cuts]) / np.diff([0, *cuts, len(squares)])
    return float(variances.max() / (squares.mean() or 1))


def _lagged_products(values: Floats, most: int) -> Floats:
    pairs = ((values[lag:], values[: len(values) - lag]) for lag in range(most + 1))
    return np.array([np.einsum("t,t->", *pair) / len(values) for pair in pairs])
