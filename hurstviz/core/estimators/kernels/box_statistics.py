"""Compute the R/S and DFA statistics of boxes (consecutive segments) of one or many series.

Eight boxes (`WIDTH`) are processed at once with SIMD instructions. For that, the data are copied
into a *tile*: an array with time down its rows, and one column for each SIMD lane. With many
series, each column holds one series. A single series is instead cut into runs of consecutive boxes,
one run for each column. The same functions compute the statistics in both cases.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hurstviz.core.estimators.kernels.compiled import helper, innermost, kernel
from hurstviz.core.estimators.kernels.simd import WIDTH, broadcast, if_greater, load, root, store
from hurstviz.values import Floats

# A box is "flat" (constant) if it varies by less than this fraction of the series' standard
# deviation. A test for exactly zero would mistake rounding error for variation.
FLAT = 1e-9
RESCALED_RANGE = -1  # passed as the DFA `order` to ask for the R/S statistic instead
_TILE_ROWS = 512  # a tile of this many rows stays in the first-level cache


@innermost
def _mean(tile: Floats, start: int, stop: int) -> Any:
    """Return the mean of each column of the tile, over the rows from `start` up to `stop`."""
    even, odd = broadcast(0.0), broadcast(0.0)  # two independent sums can be added in parallel
    for row in range(start, stop - 1, 2):
        even += load(tile, row)
        odd += load(tile, row + 1)
    if (stop - start) % 2:
        even += load(tile, stop - 1)
    return (even + odd) * broadcast(1.0 / (stop - start))


@innermost
def _rescaled_range(tile: Floats, start: int, n: int) -> Any:
    """Return the R/S statistic of the n rows from `start`, for each column of the tile.

    R/S is the range of the cumulative deviations from the mean, divided by the standard deviation
    of the values. It is 0 for a box of constant values.
    """
    mean = _mean(tile, start, start + n)
    walk = high = low = squares = broadcast(0.0)
    for row in range(start, start + n):
        step = load(tile, row) - mean
        squares += step * step
        walk += step
        high = if_greater(walk, high, walk, high)
        low = if_greater(low, walk, walk, low)
    deviation = root(squares * broadcast(1.0 / (n - 1)))
    return if_greater(deviation, broadcast(FLAT), (high - low) / deviation, broadcast(0.0))


@innermost
def _variance_about_line(tile: Floats, start: int, n: int) -> Any:
    """Return DFA's mean squared residual about a line, for the n rows from `start` of each column.

    The line is fitted by least squares to the cumulative sum of the values. Adding a line to that
    sum changes no residual, so the sum is first made zero at both ends. The line then explains
    little of that sum, so subtracting the explained sum of squares from the total loses no
    precision.
    """
    mean = _mean(tile, start + 1, start + n)
    walk = total = weighted = squares = broadcast(0.0)
    for row in range(start + 1, start + n):
        walk += load(tile, row) - mean
        squares += walk * walk
        total += walk
        weighted += total  # ends as the sum of (n − i) × walk[i]
    tilt = weighted - total * broadcast((n + 1) / 2)
    explained_squares = total * total * broadcast(1.0 / n) + tilt * tilt * broadcast(
        12.0 / (n * (n * n - 1.0))
    )
    return (squares - explained_squares) * broadcast(1.0 / n)


@innermost
def _variance_about_polynomial(tile: Floats, start: int, basis: Floats, walks: Floats) -> Any:
    """Return DFA's mean squared residual about a polynomial, for one box of each column.

    The box begins at row `start`. The polynomial is fitted to the cumulative sum of its values by
    projecting on the orthonormal rows of `basis`. `walks` is scratch space.
    """
    n = basis.shape[1]
    # Subtracting the mean adds a line to the cumulative sum, which a fit of order 0 cannot absorb.
    mean = _mean(tile, start, start + n) if len(basis) > 1 else broadcast(0.0)
    walk = broadcast(0.0)
    for i in range(n):
        walk += load(tile, start + i) - mean
        store(walks, i, walk)
    for degree in range(len(basis)):
        coefficient = broadcast(0.0)
        for i in range(n):
            coefficient += load(walks, i) * broadcast(basis[degree, i])
        for i in range(n):
            store(walks, i, load(walks, i) - coefficient * broadcast(basis[degree, i]))
    squares = broadcast(0.0)
    for i in range(n):
        squares += load(walks, i) * load(walks, i)
    return squares * broadcast(1.0 / n)


@helper
def orthonormal_polynomials(n: int, order: int) -> Floats:
    """Return orthonormal polynomials of degrees 0 to `order` at n equally spaced points.

    There is one row for each degree. They are found by the Gram–Schmidt process.
    """
    basis = np.empty((order + 1, n))
    for degree in range(order + 1):
        for i in range(n):
            basis[degree, i] = basis[degree - 1, i] * (2 * i - n + 1) if degree else 1.0
        for lower in range(degree + 1):
            inner_product = 0.0
            for i in range(n):
                inner_product += basis[degree, i] * basis[lower, i]
            for i in range(n):
                if lower < degree:
                    basis[degree, i] -= inner_product * basis[lower, i]
                else:
                    basis[degree, i] /= math.sqrt(inner_product)
    return basis


@innermost
def sum_boxes(
    tile: Floats,
    boxes: int,
    n: int,
    order: int,
    pooled: bool,
    basis: Floats,
    walks: Floats,
    sums: Floats,
) -> None:
    """Sum the R/S or DFA statistic over `boxes` consecutive boxes of n rows, for each column.

    The totals are written to row 0 of `sums`, and the numbers of boxes that contributed to row 1.
    Constant boxes do not contribute. `order` is the degree of DFA's polynomial, or `RESCALED_RANGE`
    for R/S. With `pooled`, DFA sums the mean squared residuals and not their square roots. `basis`
    (orthonormal polynomials) and `walks` (scratch space) are used only for DFA orders other than 1.
    """
    zero, one = broadcast(0.0), broadcast(1.0)
    total = count = zero
    for start in range(0, boxes * n, n):
        if order == RESCALED_RANGE:
            value = _rescaled_range(tile, start, n)
        else:
            if order == 1:
                variance = _variance_about_line(tile, start, n)
            else:
                variance = _variance_about_polynomial(tile, start, basis, walks)
            value = variance if pooled else root(variance)
            value = if_greater(variance, broadcast(FLAT * FLAT), value, zero)
        total += value
        count += if_greater(value, zero, one, zero)
    store(sums, 0, total)
    store(sums, 1, count)


@helper
def _aligned(size: int) -> Floats:
    """Allocate an uninitialised array of at least `size` floats that starts on a cache line.

    A row that straddles two cache lines takes twice as long to load. The array has spare room at
    its end, because a SIMD load may read past the last value.
    """
    memory = np.empty(size + 2 * WIDTH)
    return memory[(-np.int64(memory.ctypes.data) // 8) % WIDTH :]


@helper
def _tile(memory: Floats, values: Floats, start: int, run: int, lanes: int) -> Floats:
    """Copy `lanes` consecutive stretches of `run` values into the columns of a 2-D array.

    The first stretch begins at `values[start]`. The result is a view of `memory`, of shape (run,
    lanes).
    """
    source = values[start : start + lanes * run].reshape((lanes, run))
    tile = memory[: run * lanes].reshape((run, lanes))
    memory[run * lanes : run * lanes + WIDTH] = 0.0  # garbage here could be slow subnormal floats
    if lanes == WIDTH:  # the same loop, but a constant bound lets it be unrolled
        for row in range(run):
            for lane in range(WIDTH):
                tile[row, lane] = source[lane, row]
    else:
        for row in range(run):
            for lane in range(lanes):
                tile[row, lane] = source[lane, row]
    return tile


@kernel
def log_box_averages(
    paths: Floats, sizes: NDArray[np.int64], order: int, pooled: bool
) -> tuple[Floats, Floats]:
    """Return the log of the mean R/S or DFA statistic of each standardised series at each box size.

    Boxes do not overlap, and constant ones are left out. A second array gives the number of boxes
    in each mean. Both have a row for each series and a column for each size. `order` is the degree
    of DFA's polynomial, or `RESCALED_RANGE` for R/S. With `pooled`, DFA averages the mean squared
    residuals and not their square roots.
    """
    count, length = paths.shape
    values = paths.reshape(count * length)
    totals, boxes = np.zeros((count, len(sizes))), np.zeros((count, len(sizes)))
    needs_basis = order != RESCALED_RANGE and order != 1
    no_basis = np.empty((0, 0))
    bases = [orthonormal_polynomials(n, order) if needs_basis else no_basis for n in sizes]
    grouped_paths = count - count % WIDTH
    memory = _aligned(WIDTH * length if grouped_paths else length)
    walks = np.empty((sizes.max() if needs_basis else 0, WIDTH))
    sums = np.empty((2, WIDTH))

    # Full groups of WIDTH series are processed together, one series in each SIMD lane.
    for first in range(0, grouped_paths, WIDTH):
        tile = _tile(memory, values, first * length, length, WIDTH)
        for j, n in enumerate(sizes):
            sum_boxes(tile, length // n, n, order, pooled, bases[j], walks, sums)
            for lane in range(WIDTH):
                totals[first + lane, j], boxes[first + lane, j] = sums[0, lane], sums[1, lane]

    # Each remaining series is processed alone, with its boxes spread over the lanes.
    for path in range(grouped_paths, count):
        for j, n in enumerate(sizes):
            done = 0
            while done < length // n:
                remaining = length // n - done
                run = max(1, min(remaining // WIDTH, _TILE_ROWS // n))
                lanes = min(remaining, WIDTH)
                tile = _tile(memory, values, path * length + done * n, run * n, lanes)
                sum_boxes(tile, run, n, order, pooled, bases[j], walks, sums)
                for lane in range(lanes):
                    totals[path, j] += sums[0, lane]
                    boxes[path, j] += sums[1, lane]
                done += run * lanes

    return np.log(totals / boxes) * (0.5 if pooled else 1.0), boxes


@kernel
def box_variances(paths: Floats, n: int, starts: NDArray[np.int64], order: int) -> Floats:
    """Return DFA's mean squared residual in individual boxes of n values, which may overlap.

    The result has a row for each standardised series in `paths`, and a column for each position in
    `starts` at which a box begins. `order` is the degree of the fitted polynomial.
    """
    count, length = paths.shape
    values = paths.reshape(count * length)
    offsets = np.empty(count * len(starts) + WIDTH, dtype=np.int64)
    for path in range(count):
        for box, start in enumerate(starts):
            offsets[path * len(starts) + box] = path * length + start
    boxes = len(offsets) - WIDTH
    offsets[boxes:] = 0  # unused lanes read the first box, and their results are discarded
    variances = np.empty((-(-boxes // WIDTH), WIDTH))
    basis = orthonormal_polynomials(0 if order == 1 else n, order)
    walks = np.empty((basis.shape[1], WIDTH))
    tile = _aligned(n * WIDTH)[: n * WIDTH].reshape((n, WIDTH))
    for group in range(len(variances)):
        for row in range(n):
            for lane in range(WIDTH):  # an unsigned index skips Numba's test for a negative one
                tile[row, lane] = values[np.uint64(offsets[group * WIDTH + lane] + row)]
        if order == 1:
            store(variances, group, _variance_about_line(tile, 0, n))
        else:
            store(variances, group, _variance_about_polynomial(tile, 0, basis, walks))
    return variances.reshape(variances.size)[:boxes].reshape((count, len(starts)))
