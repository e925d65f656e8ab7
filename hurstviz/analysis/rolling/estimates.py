"""Estimate H in every rolling window. For R/S and DFA, overlapping windows share their boxes."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from hurstviz.core.estimators.classical.boxes import BoxCurve, BoxEstimator
from hurstviz.core.estimators.classical.detrended_fluctuation import DetrendedFluctuation
from hurstviz.core.estimators.estimator import Estimator
from hurstviz.core.estimators.kernels.box_statistics import (
    RESCALED_RANGE,
    orthonormal_polynomials,
    sum_boxes,
)
from hurstviz.core.estimators.kernels.compiled import kernel
from hurstviz.core.estimators.kernels.simd import WIDTH, broadcast, load, store
from hurstviz.core.estimators.sample import MIN_LENGTH, standardize
from hurstviz.progress import Progress, silent
from hurstviz.values import Floats

# A box is nearly flat if its fluctuation is below this share of the window's largest value. That is
# far above the estimators' own limit for a flat box, and above rounding error.
_NEARLY_FLAT = 1e-5
WINDOWS = (50, 100, 150, 250, 375, 500, 750, 1000, 1500, 2000, 5000, 10_000, 50_000)


def window_exponents(
    values: Floats, window: int, step: int, estimator: Estimator, progress: Progress = silent
) -> Floats:
    """Return H for each window of `window` values, with the windows starting `step` values apart.

    No value outside a window affects its estimate.
    """
    windows = sliding_window_view(values, window)[::step, : estimator.length]
    h = np.full(len(windows), np.nan)
    batch = WIDTH * max(1, 2**14 // window)
    chunk_size = max(32 * batch, 4 * window // step)
    if estimator.runs_users_code:  # it may be slow, so report progress after every window
        batch = chunk_size = 1
    for first in range(0, len(h), chunk_size):
        if first:
            progress("Estimating H in each window", first / len(h))
        chunk = h[first : first + chunk_size]
        if isinstance(estimator, BoxEstimator) and shares_boxes(estimator, step):
            covered = values[first * step :][: (len(chunk) - 1) * step + estimator.length]
            chunk[:] = shared_exponents(covered, estimator)[::step]
        remaining = first + np.flatnonzero(np.isnan(chunk))
        for offset in range(0, len(remaining), batch):
            if offset > 32 * batch:
                progress("Estimating H in each window", remaining[offset] / len(h))
            positions = remaining[offset : offset + batch]
            h[positions] = estimator.estimate(
                standardize(np.ascontiguousarray(windows[positions]))[0]
            )
    return h


def halted_windows(values: Floats, window: int) -> NDArray[np.bool_]:
    """Return for each window whether over half of it lies in long runs of one repeated value.

    Such runs come from trading halts, for example. A run is long if it has a tenth of the window's
    length, and at least 8 values.
    """
    positions, min_run = np.arange(len(values)), max(8, window // 10)
    starts = np.maximum.accumulate(np.where(np.diff(values, prepend=np.nan) == 0, 0, positions))
    run_length = positions - starts + 1
    # A run is counted only once it has become long, so that no later value affects a window.
    flat_count = np.concatenate(
        [[0], np.cumsum(np.select([run_length == min_run, run_length > min_run], [min_run, 1]))]
    )
    return np.asarray(flat_count[window:] - flat_count[:-window] > window / 2)


def shares_boxes(estimator: BoxEstimator, step: int) -> bool:
    """Return whether overlapping windows can share R/S or DFA box statistics, and so save work.

    They cannot for DFA of order 0, whose statistic depends on the mean of the window.
    """
    curve = estimator.curve
    shareable = curve == BoxCurve(curve.sizes, curve.order, curve.pooled) and curve.order != 0
    return shareable and step * sum(curve.sizes) < 2 * estimator.length * curve.width


def shared_exponents(values: Floats, estimator: BoxEstimator) -> Floats:
    """Return the R/S or DFA estimate of H for every window start, computing each box only once.

    The result is NaN for a window that must be estimated separately. That is so if it has a nearly
    constant box, because whether a box counts as constant depends on the window. It is also so if a
    large offset or spike would cause a loss of precision.
    """
    curve, length, sizes = estimator.curve, estimator.length, np.array(estimator.curve.sizes)
    with np.errstate(all="ignore"):
        # Scale by a power of two, which is exact. Take it from the first window to avoid lookahead.
        values = np.ldexp(values, -math.frexp(np.abs(values[:length]).max())[1])
        averages = _window_averages(values, length, sizes, curve.order, curve.pooled)
        h = estimator.exponents(np.log(averages).T / (2 if curve.pooled else 1))
        # Checking the smallest boxes is enough: a larger box cannot be much flatter than its parts.
        smallest, order = int(sizes[0]), 1 if curve.order == RESCALED_RANGE else curve.order
        fluctuations = _window_averages(values, smallest, sizes[:1], order, False)[0]
    boxes = length - smallest + 1
    # With these origins, each filter looks at the window that starts at a position.
    quietest = minimum_filter1d(np.nan_to_num(fluctuations), boxes, origin=-(boxes // 2))[: len(h)]
    largest = maximum_filter1d(np.abs(values), length, origin=-(length // 2))[: len(h)]
    reliable = (quietest > _NEARLY_FLAT * np.maximum(largest, 0.01)) & (largest < 1e100)
    return np.where(reliable, h, np.nan)


@kernel
def _window_averages(
    values: Floats, length: int, sizes: NDArray[np.int64], order: int, pooled: bool
) -> Floats:
    """Return the mean R/S or DFA statistic of the boxes in each window of `length` values.

    The result has a row for each box size and a column for each window start.
    """
    # With the values in one column, a SIMD load reads WIDTH consecutive values, so each lane
    # measures the box that starts one value later than the previous lane's.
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
            total = broadcast(0.0)
            for box in range(count):
                total += load(boxes, window + box * n)
            store(row, window, total * broadcast(1.0 / count))
    return averages[:, :windows, 0]


def usual_window(length: int) -> int:
    """Return the default window for a series of this length: 500 values, or at most half of it."""
    return max([MIN_LENGTH, *(n for n in WINDOWS if n <= min(500, length / 2))])


def latest_h(values: Floats) -> float:
    """Return DFA's H in the last window of the default length; NaN if that is mostly flat."""
    window = usual_window(len(values))
    last = values[-window:]
    if halted_windows(last, window)[0]:
        return math.nan
    return float(window_exponents(last, window, 1, DetrendedFluctuation.plan(window))[0])
