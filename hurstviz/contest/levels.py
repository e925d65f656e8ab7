"""Level or increments: whether a series should be differenced, and whether by logs."""

import math

import numpy as np

from hurstviz.contest.conditioning import standardized, stride_for
from hurstviz.contest.contest import fit_all
from hurstviz.contest.diagnosis import slowest_h
from hurstviz.contest.noises import ARFIMA, ARFIMA_AR, FGN, Noise
from hurstviz.values import Floats

_NOISES = (
    Noise(),
    Noise(ar=1),
    Noise(ma=1),
    Noise(ar=2),
    Noise(ar=1, ma=1),
    FGN,
    ARFIMA,
    ARFIMA_AR,
)
_ENOUGH = 30_000  # values; of a longer series, every so many show as well whether it wanders
_BLOCKS = 10


def grows_by_factors(values: Floats) -> bool:
    """True of positive values, unless their steps clearly keep one size as the level changes."""
    if not (values > 0).all():
        return False
    count = (len(values) - 1) // _BLOCKS
    steps = np.diff(values)[: _BLOCKS * count].reshape(_BLOCKS, count)
    sizes = np.abs(steps - steps.mean(axis=1, keepdims=True)).mean(axis=1)
    level = np.log(values[: _BLOCKS * count]).reshape(_BLOCKS, count).mean(axis=1)
    if sizes.min() <= 0 or np.ptp(level) < 1e-6:
        return True
    (slope, _), covariance = np.polyfit(level - level.mean(), np.log(sizes), 1, cov=True)
    return not (abs(slope) < 0.5 and (1 - slope) ** 2 > 25 * covariance[0, 0])


def lead_of_differences(values: Floats, days: Floats | None) -> float:
    """By how much the best model of the differences beats the best stationary one of the values."""
    stride = max(stride_for(values), math.ceil(len(values) / _ENOUGH))
    values, days = values[::stride], None if days is None else days[::stride][1:]
    steps = np.diff(values)
    if steps.std() <= 1e-9 * values.std():
        return math.inf
    fits = []
    # Either side could copy the other with a root at 1, so each must keep to its own range of H.
    for series, low, high in ((values[1:], -math.inf, 1.0), (steps, 0.0, math.inf)):
        contest = fit_all(standardized(series), days, _NOISES, thin=False)
        entries = sorted(contest.entries, key=lambda entry: entry.score)
        best = next(e for e in entries if low < e.h < high and low < slowest_h(contest, e) < high)
        of_unit = 4 * contest.bins.counts.sum() * math.log(series.std())
        fits.append((best.deviance * contest.inflation + of_unit, best.price))
    (level, level_price), (step, step_price) = fits
    # Differencing multiplies the periodogram by gains whose product over all frequencies is L.
    return float(
        (level - step + 2 * math.log(len(steps))) / contest.inflation + level_price - step_price
    )
