"""Propose the trends and change points (shifts in the mean) that the models should try."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from hurstviz.core.estimators.kernels.compiled import helper, kernel
from hurstviz.models import constants
from hurstviz.models.deterministic import DeterministicPart, Regression, Sinusoid
from hurstviz.values import Floats


def candidate_parts(
    values: Floats, regression: Regression, sinusoids: tuple[Sinusoid, ...]
) -> Iterator[DeterministicPart]:
    """Yield the candidate deterministic parts for a series, each including the given sinusoids.

    The candidates are a constant, each polynomial trend up to a cubic, a straight line with one
    change point, and step functions with more and more change points, found by binary segmentation.
    A step function with two or more change points is yielded only if the latest one improves the
    fit by about ln L, where L is the number of values. The search ends after three in a row that do
    not.
    """
    for degree in range(constants.MAX_TREND_DEGREE + 1):
        yield DeterministicPart(degree, (), sinusoids)
    length = len(values)
    shortest = max(constants.SHORTEST_SEGMENT, int(length * constants.SHORTEST_SEGMENT_SHARE))
    about_line = regression.residuals(values, DeterministicPart(1, (), sinusoids))
    yield DeterministicPart(1, (_change_point_beside_line(about_line, shortest),), sinusoids)

    residuals = regression.residuals(values, DeterministicPart(0, (), sinusoids))
    sums, total = np.concatenate([[0.0], np.cumsum(residuals)]), float(np.square(residuals).sum())
    max_change_points = min(constants.MAX_CHANGE_POINTS, length // (4 * constants.SHORTEST_SEGMENT))
    cuts, explained, failures = np.array([0, length]), 0.0, 0
    while len(cuts) - 2 < max_change_points and failures < 3:
        cuts = _add_change_point(sums, cuts, shortest)
        before, explained = explained, float((np.diff(sums[cuts]) ** 2 / np.diff(cuts)).sum())
        # The two ends of a short bump improve the fit only together, so a few failures are allowed.
        improves = length * (explained - before) > math.log(length) * (total - explained)
        failures = 0 if improves else failures + 1
        if improves or len(cuts) == 3:
            yield DeterministicPart(0, tuple(cuts[1:-1].tolist()), sinusoids)


def _change_point_beside_line(residuals: Floats, shortest: int) -> int:
    """Return the position of the best single shift in level for a series with a linear trend.

    `residuals` are those about the fitted line. The position minimises the sum of squares when line
    and shift are fitted together, and leaves at least `shortest` values on each side.
    """
    length, k = len(residuals), np.arange(1.0, len(residuals))
    spread = k * (length - k) / length
    gains = np.cumsum(residuals)[:-1] ** 2 / (spread * (1 - 3 * spread * length / (length**2 - 1)))
    return shortest + int(gains[shortest - 1 : length - shortest].argmax())


@helper
def _best_cut(sums: Floats, first: int, end: int, shortest: int) -> tuple[float, int]:
    """Find the least-squares split of the segment from `first` to `end` into two constant levels.

    `sums` holds the cumulative sums of the series, starting with 0. Returns the reduction in the
    sum of squares and the position of the split. Each side keeps at least `shortest` values; if the
    segment is too short for that, the reduction is −1.
    """
    best_gain, best_position, mean = -1.0, first, (sums[end] - sums[first]) / (end - first)
    for k in range(first + shortest, end - shortest + 1):
        excess = sums[k] - sums[first] - (k - first) * mean
        gain = excess * excess * (end - first) / ((k - first) * float(end - k))
        if gain > best_gain * (1 + 1e-9):  # so that rounding cannot break a tie
            best_gain, best_position = gain, k
    return best_gain, best_position


@kernel
def _add_change_point(sums: Floats, cuts: NDArray[np.intp], shortest: int) -> NDArray[np.intp]:
    """Return the segment boundaries `cuts` with one more change point, by binary segmentation.

    The new change point splits the segment whose sum of squares falls most. Each change point is
    then moved to its best position between its neighbours. `sums` holds the cumulative sums of the
    series, and every segment keeps at least `shortest` values.
    """
    best_gain, best_position = -1.0, 0
    for i in range(len(cuts) - 1):
        gain, k = _best_cut(sums, cuts[i], cuts[i + 1], shortest)
        if gain > best_gain * (1 + 1e-9):
            best_gain, best_position = gain, k
    new_cuts = np.full(len(cuts) + 1, best_position)
    for i in range(len(cuts)):
        new_cuts[i + (cuts[i] > best_position)] = cuts[i]
    for _ in range(2):
        for i in range(1, len(new_cuts) - 1):
            new_cuts[i] = _best_cut(sums, new_cuts[i - 1], new_cuts[i + 1], shortest)[1]
    return new_cuts
