"""What a fitted model says beyond its score: H's interval, whether it fits, and its shape."""

import math
from statistics import NormalDist

import numpy as np

from hurstviz.contest.contest import Contest, Entry
from hurstviz.estimators.likelihood import H, grid_at
from hurstviz.values import Floats

_TOLERANCE = 0.15  # no model is exact: in a long series it may be this far off in each bin


def h_interval(contest: Contest, level: float) -> tuple[float, float]:
    """Every H that some fractional model allows, by profile likelihood.

    Two further noise parameters come cheap here, so that the interval covers them. A model without
    long memory counts as H = 0.5, but only if one has won.
    """
    scores = {
        entry: entry.deviance + _light_price(entry, contest.length)
        for entry in contest.entries
        if (entry.noise.fractional or contest.lead < 0)
        # Enough added noise hides any H, so that model has a say only where it is the best.
        and (contest.fractional.noise.added or not entry.noise.added)
    }
    ceiling = min(scores.values()) + NormalDist().inv_cdf((1 + level) / 2) ** 2
    low = high = contest.fractional.h
    for entry in sorted((one for one in scores if scores[one] < ceiling), key=scores.__getitem__):
        low = min(low, _profile_end(contest, entry, ceiling - scores[entry], -1, low))
        high = max(high, _profile_end(contest, entry, ceiling - scores[entry], 1, high))
    return low, high


def _light_price(entry: Entry, length: int) -> float:
    extra = entry.noise.ar + entry.noise.ma + entry.noise.added
    of_noise = 2 * min(extra, 2) + math.log(length) * max(0, extra - 2)
    return of_noise + 1.25 * entry.mean.price(length)


def _profile_end(contest: Contest, entry: Entry, room: float, side: int, reached: float) -> float:
    """The H at which the deviance has risen by `room`. Its root is nearly straight in H."""
    limit = entry.noise.h_range[side > 0]
    vector, inner, before = entry.vector[None].copy(), entry.h, 0.0
    least = math.sqrt(room / contest.length)
    step = max(least, side * (reached - inner))  # an end short of `reached` need not be exact
    while inner != limit:
        outer = vector[0, H] = min(inner + step, limit) if side > 0 else max(inner - step, limit)
        deviance = entry.noise.improve(vector, entry.power[None], contest.bins, hold_h=True)[0]
        risen = math.sqrt(max(0, deviance / contest.inflation - entry.deviance) / room)
        if risen >= 1:
            return inner + (outer - inner) * (1 - before) / (risen - before)
        inner, before, step = outer, risen, least
        least *= 1.3
    return limit


def misfit(contest: Contest, entry: Entry) -> float:
    """How far the periodogram is from the model, in standard errors: overall or at its slow end."""
    counts = contest.bins.counts
    ratios = entry.power / counts / contest.spectrum(entry)
    weights = counts / (1 + counts * _TOLERANCE**2) / contest.inflation
    ratios /= np.average(ratios, weights=weights)
    # Each bin's expectation takes in the tolerance, and the skew of a mean of few ordinates.
    expected = weights / counts * contest.inflation * (1 + 1 / (6 * counts))
    excess = float((2 * weights * (ratios - 1 - np.log(ratios)) - expected).sum())
    held = np.cumsum(weights)
    slow = np.cumsum(weights * ratios) / held
    drift = np.sqrt(2 * held * np.maximum(0, slow - 1 - np.log(slow)))
    return max(excess / math.sqrt(2.5 * len(counts)), float(drift[held >= 3].max(initial=0)))


def slowest_h(contest: Contest, entry: Entry) -> float:
    """The H that the model shows over the four slowest waves that the series has room for."""
    first, fourth = _log_spectrum(entry, np.array([1, 4]) / contest.length)
    return 0.5 + float(first - fourth) / (2 * math.log(4))


def resonance(contest: Contest, entry: Entry) -> float | None:
    """The period, in values, of an irregular cycle: a clear peak in the noise's spectrum."""
    frequencies = np.geomspace(4 / contest.length, 0.5, 400)
    shape = _log_spectrum(entry, frequencies)
    peak = int(shape.argmax())
    clear = shape[peak] - max(shape[: peak + 1].min(), shape[peak:].min()) > math.log(2)
    return contest.stride / float(frequencies[peak]) if clear else None


def _log_spectrum(entry: Entry, frequencies: Floats) -> Floats:
    return np.asarray(entry.noise.log_spectra(entry.vector[None], grid_at(frequencies))[0])
