"""Diagnostics of a fitted model: goodness of fit, half-life, and the shape of its spectrum."""

import math

import numpy as np

from hurstviz.core.estimators.kernels.likelihood import AR, grid_at
from hurstviz.models import constants
from hurstviz.models.fitting import FittedModel, FittedModels
from hurstviz.values import Floats


def misfit(fitted: FittedModels, model: FittedModel) -> float:
    """Return the distance between the periodogram and the model's spectrum, in standard errors.

    This is the larger of two goodness-of-fit statistics: one over all frequency bins, and one for
    the worst run of bins that starts at the lowest frequency.
    """
    counts = fitted.bins.counts
    ratios = model.power / counts / fitted.spectrum(model)
    weights = counts / (1 + counts * constants.MODEL_TOLERANCE**2) / fitted.inflation
    ratios /= np.average(ratios, weights=weights)
    # The expected deviance of a bin allows for MODEL_TOLERANCE, and for the skewness of a mean of
    # few periodogram ordinates.
    expected = weights / counts * fitted.inflation * (1 + 1 / (6 * counts))
    excess = float((2 * weights * (ratios - 1 - np.log(ratios)) - expected).sum())
    cumulative_weights = np.cumsum(weights)
    cumulative_ratios = np.cumsum(weights * ratios) / cumulative_weights
    drift = np.sqrt(
        2 * cumulative_weights * np.maximum(0, cumulative_ratios - 1 - np.log(cumulative_ratios))
    )
    return max(
        excess / math.sqrt(2.5 * len(counts)), float(drift[cumulative_weights >= 3].max(initial=0))
    )


def half_life(fitted: FittedModels, model: FittedModel) -> float:
    """Return the number of observations over which a model's slowest autocorrelation halves.

    The largest AR root sets that lag. MA terms have no half-life, so by convention half of the MA
    order is returned if that is larger. The result is infinite for a model with long memory.
    """
    if model.noise.fractional:
        return math.inf
    moduli = np.abs(np.roots([1, *-model.vector[AR : AR + model.noise.ar]]))
    # A spectrum cannot tell a root from its inverse, hence the absolute value.
    slowest_decay = np.abs(np.log(moduli[moduli > 0])).min(initial=math.inf)
    values = max(math.log(2) / max(float(slowest_decay), 1e-12), model.noise.ma / 2)
    return fitted.stride * values


def low_frequency_h(fitted: FittedModels, model: FittedModel) -> float:
    """Return the H implied by the log-log slope of the model's spectrum at its lowest frequencies.

    The slope is taken between the first and the fourth Fourier frequency. For a short-memory model,
    a result far above 0.5 means that its memory lasts about as long as the series.
    """
    first, fourth = _log_spectrum(model, np.array([1, 4]) / fitted.length)
    return 0.5 + float(first - fourth) / (2 * math.log(4))


def irregular_period(fitted: FittedModels, model: FittedModel) -> float | None:
    """Return the period, in values, of a clear peak in the model's noise spectrum; else None."""
    frequencies = np.geomspace(4 / fitted.length, 0.5, 400)
    shape = _log_spectrum(model, frequencies)
    peak = int(shape.argmax())
    height = shape[peak] - max(shape[: peak + 1].min(), shape[peak:].min())
    if height <= math.log(constants.PEAK_RATIO):
        return None
    return fitted.stride / float(frequencies[peak])


def _log_spectrum(model: FittedModel, frequencies: Floats) -> Floats:
    """Return the model's log noise spectrum, up to a constant, at frequencies in cycles/value."""
    return np.asarray(model.noise.log_spectra(model.vector[None], grid_at(frequencies))[0])
