"""What keeps a Gaussian likelihood honest on series that are skewed, smooth or heteroskedastic."""

import math
from enum import StrEnum

import numpy as np

from hurstviz.selection import constants
from hurstviz.selection.spectrum import NEGLIGIBLE_VARIANCE
from hurstviz.values import Floats, persistence


class Scale(StrEnum):
    """What the models are fitted to: the values themselves, or scores made from their ranks."""

    VALUES = "values"
    NORMAL_SCORES = "normal scores"
    HALF_NORMAL_SCORES = "half-normal scores"


def scores_to_fit(values: Floats) -> tuple[Floats, Scale]:
    """The standardised `values`, or scores by rank if a few large ones would decide the fit.

    A rising function of a Gaussian series leaves H as it is. Absolute returns and their like crowd
    against a floor and say most through their larger values, so their scores keep a skew.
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
    """Whether standardised values have only small autocorrelations, as absolute returns do."""
    return bool(_autocorrelation_sizes(scores).max() < constants.NOISY_AUTOCORRELATION)


def _autocorrelation_sizes(scores: Floats) -> Floats:
    return np.abs(_lagged_products(scores, constants.LAGS)[1:])


def skewness(values: Floats) -> float:
    return float((standardized(values) ** 3).mean())


def normal_scores(values: Floats) -> Floats:
    from scipy.special import ndtri

    return standardized(ndtri(_fractional_ranks(values)))


def _fractional_ranks(values: Floats) -> Floats:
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
    """The step at which to sample a smooth series, such as an interpolated one; else 1.

    Its high frequencies are empty, and would otherwise have the largest say in every fit.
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
    """How many times too large differences in deviance are, because volatility clusters.

    It is the variance of the innovations' autocorrelations over what it would be if they were
    independent, with the near lags weighted as a test of H weights them.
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
    return inflation > constants.CLUSTERING_INFLATION + 2 / math.sqrt(length)


def max_variance_ratio(residuals: Floats, change_points: tuple[int, ...]) -> float:
    """The largest variance of a segment between change points, over that of the whole series."""
    squares = residuals * residuals
    lengths = np.diff([0, *change_points, len(squares)])
    variances = np.add.reduceat(squares, [0, *change_points]) / lengths
    return float(variances.max() / (squares.mean() or 1))


def _lagged_products(values: Floats, last_lag: int) -> Floats:
    pairs = ((values[lag:], values[: len(values) - lag]) for lag in range(last_lag + 1))
    return np.array([np.einsum("t,t->", *pair) / len(values) for pair in pairs])
