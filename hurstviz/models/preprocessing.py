"""Corrections that let a Gaussian likelihood handle skewed, smooth or heteroskedastic series."""

import math
from enum import StrEnum

import numpy as np

from hurstviz.models import constants
from hurstviz.models.spectrum import NEGLIGIBLE_VARIANCE
from hurstviz.values import Floats, persistence


class Scale(StrEnum):
    """What the models are fitted to: the values themselves, or scores made from their ranks."""

    VALUES = "values"
    NORMAL_SCORES = "normal scores"
    HALF_NORMAL_SCORES = "half-normal scores"


def scores_to_fit(values: Floats) -> tuple[Floats, Scale]:
    """Return the values that the models should be fitted to, and the `Scale` that they are on.

    The standardised `values` are returned unchanged if they are roughly normal. If they are skewed
    or heavy-tailed, a few large values would dominate the fit, so they are replaced by normal
    scores; an increasing function of a Gaussian series has the same H. Values that crowd against a
    lower bound, as absolute returns do, carry most of their information in the larger values. They
    get half-normal scores, which stay skewed, if they are mostly noise or those scores show more
    autocorrelation.
    """
    squares, error = values * values, math.sqrt(6 / len(values))
    skew, kurtosis = float((squares * values).mean()), float((squares * squares).mean()) - 3
    symmetric = abs(skew) < constants.MAX_SKEWNESS + 2 * error
    if symmetric and kurtosis < constants.MAX_EXCESS_KURTOSIS + 4 * error:
        return values, Scale.VALUES
    from scipy.special import ndtri

    normal = normal_scores(values)
    low, middle, high = np.quantile(values, [0.03, 0.5, 0.97])
    if middle - low < constants.FLOOR_RATIO * (high - middle):
        half_normal = standardized(ndtri(0.5 + _fractional_ranks(values) / 2))
        clearer = _autocorrelation_sizes(half_normal).sum() > _autocorrelation_sizes(normal).sum()
        if mostly_noise(normal) or clearer:
            return half_normal, Scale.HALF_NORMAL_SCORES
    return normal, Scale.NORMAL_SCORES


def mostly_noise(scores: Floats) -> bool:
    """Return whether all autocorrelations of standardised values at lags 1 to 20 are small."""
    return bool(_autocorrelation_sizes(scores).max() < constants.NOISY_AUTOCORRELATION)


def _autocorrelation_sizes(scores: Floats) -> Floats:
    """Return the absolute autocorrelations of standardised values at lags 1 to 20."""
    return np.abs(_lagged_products(scores, constants.LAGS)[1:])


def skewness(values: Floats) -> float:
    return float((standardized(values) ** 3).mean())


def normal_scores(values: Floats) -> Floats:
    """Replace each value by the normal quantile of its rank, and standardise the result."""
    from scipy.special import ndtri

    return standardized(ndtri(_fractional_ranks(values)))


def _fractional_ranks(values: Floats) -> Floats:
    """Return each value's rank as a fraction, (rank − ½) / length. Ties get their mean rank."""
    order = np.argsort(values)
    # Values that differ only by rounding are ties, or a change of unit would reorder them.
    firsts = np.flatnonzero(np.diff(values[order], prepend=-np.inf) > 1e-9)
    tied = np.diff(firsts, append=len(values))
    ranks = np.empty(len(values))
    ranks[order] = np.repeat((firsts + tied / 2) / len(values), tied)
    return ranks


def standardized(values: Floats) -> Floats:
    return np.asarray((values - values.mean()) / values.std())


def thinning_stride(values: Floats) -> int:
    """Return k such that every k-th value of a very smooth series should be used; 1 for others.

    A smooth series, such as an interpolated one, has almost no power at high frequencies. Without
    subsampling, those frequencies would dominate every fit.
    """
    if values.var() <= NEGLIGIBLE_VARIANCE:
        return 1
    stride, limit = 1, constants.SMOOTH_STEPS
    while stride < len(values) / constants.FEWEST_VALUES:
        if persistence(np.diff(values[::stride])) < limit:
            break
        stride, limit = stride + max(1, stride // 4), constants.ROUGH_STEPS
    return stride


def variance_inflation(residuals: Floats) -> float:
    """Return the factor, at least 1, by which volatility clustering inflates deviance differences.

    The factor is the sampling variance of the autocorrelations of AR(5) innovations, divided by
    what it would be if the innovations were independent. It is averaged over up to 20 lags, with
    weights 1 / lag, as in a test of H.
    """
    if residuals.var() < NEGLIGIBLE_VARIANCE:
        return 1.0
    lags = np.arange(6)
    covariances = _lagged_products(residuals, len(lags) - 1)
    toeplitz = covariances[np.abs(lags[1:, None] - lags[1:])] + 1e-12 * np.eye(len(lags) - 1)
    whitener = np.concatenate([[1.0], -np.linalg.solve(toeplitz, covariances[1:])])
    squares = np.convolve(residuals, whitener, "valid") ** 2
    last_lag = min(constants.LAGS, len(squares) // 8)
    products = _lagged_products(squares / squares.mean(), last_lag)[1:]
    return max(1.0, float(np.average(products, weights=1 / np.arange(1, len(products) + 1))))


def volatility_clusters(inflation: float, length: int) -> bool:
    """Return whether a variance inflation factor is large enough to show volatility clustering.

    The limit allows for the sampling error in a series of `length` values.
    """
    return inflation > constants.CLUSTERING_INFLATION + 2 / math.sqrt(length)


def max_variance_ratio(residuals: Floats, change_points: tuple[int, ...]) -> float:
    """Return the ratio of the largest variance between change points to the overall variance."""
    squares = residuals * residuals
    lengths = np.diff([0, *change_points, len(squares)])
    variances = np.add.reduceat(squares, [0, *change_points]) / lengths
    return float(variances.max() / (squares.mean() or 1))


def _lagged_products(values: Floats, last_lag: int) -> Floats:
    """Return Σ x(t) x(t + k) / length for k = 0 to `last_lag`: autocovariances without centring."""
    pairs = ((values[lag:], values[: len(values) - lag]) for lag in range(last_lag + 1))
    return np.array([np.einsum("t,t->", *pair) / len(values) for pair in pairs])
