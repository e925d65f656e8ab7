"""H in every window of a series. R/S and DFA measure each box once for all windows."""

import math
from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from hurstviz.estimators.classical.boxes import BoxCurve, BoxEstimator
from hurstviz.estimators.estimator import Estimator
from hurstviz.estimators.kernels.box_statistics import (
    RESCALED_RANGE,
    orthonormal_polynomials,
    sum_boxes,
)
from hurstviz.estimators.kernels.compiled import kernel
from hurstviz.estimators.kernels.simd import WIDTH, every, load, store
from hurstviz.estimators.sample import standardize
from hurstviz.progress import Progress, silent
from hurstviz.values import Floats

_QUIET = 1e-5  # as a share of a window's largest value: far above flat, and above rounding


def window_exponents(
    values: Floats, window: int, step: int, estimator: Estimator, progress: Progress = silent
) -> Floats:
    """H in each window. Nothing outside a window touches its estimate."""
    windows = sliding_window_view(values, window)[::step, : estimator.length]
    h = np.full(len(windows), np.nan)
    batch = WIDTH * max(1, 2**14 // window)
    run = max(32 * batch, 4 * window // step)
    if estimator.runs_users_code:  # so that its progress shows, however slow it is
        batch = run = 1
    for first in range(0, len(h), run):
        if first:
            progress("Estimating H in each window", first / len(h))
        part = h[first : first + run]
        if isinstance(estimator, BoxEstimator) and shares_boxes(estimator, step):
            covered = values[first * step :][: (len(part) - 1) * step + estimator.length]
            part[:] = shared_exponents(covered, estimator)[::step]
        left = first + np.flatnonzero(np.isnan(part))
        for at in range(0, len(left), batch):
            if at > 32 * batch:
                progress("Estimating H in each window", left[at] / len(h))
            some = left[at : at + batch]
            h[some] = estimator.estimate(standardize(np.ascontiguousarray(windows[some]))[0])
    return h


def halted_windows(values: Floats, window: int) -> NDArray[np.bool_]:
    """Whether each window lies mostly in long runs of one value, as a trading halt leaves."""
    positions, long = np.arange(len(values)), max(8, window // 10)
    starts = np.maximum.accumulate(np.where(np.diff(values, prepend=np.nan) == 0, 0, positions))
    run = positions - starts + 1
    # A run counts from the moment that it is long, so that no later value matters.
    flat = np.concatenate([[0], np.cumsum(np.select([run == long, run > long], [long, 1]))])
    return np.asarray(flat[window:] - flat[:-window] > window / 2)


def shares_boxes(estimator: BoxEstimator, step: int) -> bool:
    """Whether sharing is valid, and less work. DFA of order 0 depends on the window's mean."""
    curve = estimator.curve
    plain = curve == BoxCurve(curve.sizes, curve.order, curve.pooled) and curve.order != 0
    return plain and step * sum(curve.sizes) < 2 * estimator.length * curve.width


def shared_exponents(values: Floats, estimator: BoxEstimator) -> Floats:
    """H in the window at each start; NaN where that window has to be measured by itself.

    What is flat depends on the window, so one with a box anywhere near flat is left out. So is one
    whose offset or spike would cost digits.
    """
    curve, length, sizes = estimator.curve, estimator.length, np.array(estimator.curve.sizes)
    with np.errstate(all="ignore"):
        # A power of two scales exactly, and one from the first window sees nothing later.
        values = np.ldexp(values, -math.frexp(np.abs(values[:length]).max())[1])
        averages = _window_averages(values, length, sizes, curve.order, curve.pooled)
        h = estimator.exponents(np.log(averages).T / (2 if curve.pooled else 1))
        # No box varies much less than the smallest ones inside it.
        smallest, order = int(sizes[0]), 1 if curve.order == RESCALED_RANGE else curve.order
        fluctuations = _window_averages(values, smallest, sizes[:1], order, False)[0]
        quietest = _sliding(np.minimum, fluctuations, length - smallest + 1)
        largest = _sliding(np.maximum, np.abs(values), length)
    sure = (quietest > _QUIET * np.maximum(largest, 0.01)) & (largest < 1e100)
    return np.where(sure, h, np.nan)


def _sliding(extreme: Callable[[Floats, Floats], Floats], values: Floats, width: int) -> Floats:
    covered = 1
    while covered < width:
        shift = min(covered, width - covered)
        values, covered = extreme(values[:-shift], values[shift:]), covered + shift
    return values


@kernel
def _window_averages(
    values: Floats, length: int, sizes: NDArray[np.int64], order: int, pooled: bool
) -> Floats:
    """For each box size and each window of `length` values, the mean statistic of its boxes."""
    # In a tile of one column, the lanes of a row are the boxes at WIDTH consecutive starts.
    tile, boxes = np.zeros((len(values) + WIDTH, 1)), np.zeros((len(values) + WIDTH, 1))
    for i in range(len(values)):
        tile[i, 0] = values[i]
    windows = len(values) - length + 1
    averages = np.empty((len(sizes), windows + WIDTH, 1))
    needs_basis = order != RESCALED_RANGE and order != 1
    walks, sums = np.empty((sizes.max() if needs_basis else 0, WIDTH)), np.empty((2, WIDTH))
    for j, n in enumerate(sizes):
        basis = orthonormal_polynomials(n if needs_basis else 0, max(order, 0))
        for start in range(0, len(values) - n + 1, WIDTH):
            sum_boxes(tile[start:], 1, n, order, pooled, basis, walks, sums)
            store(boxes, start, load(sums, 0))
        row, count = averages[j], length // n
        for window in range(0, windows, WIDTH):
            total = every(0.0)
            for box in range(count):
                total += load(boxes, window + box * n)
            store(row, window, total * every(1.0 / count))
    return averages[:, :windows, 0]
