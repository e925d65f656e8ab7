"""The numerical core of multifractal DFA: moments of the fluctuations at each box size."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hurstviz.core.estimators.estimator import slope_weights
from hurstviz.core.estimators.kernels.box_statistics import FLAT, box_variances
from hurstviz.core.estimators.kernels.compiled import helper, kernel
from hurstviz.values import Floats

LARGEST_Q = 20  # no power of a standardised fluctuation overflows up to here
_ZERO_Q = 1e-7  # for smaller |q|, the geometric mean is more accurate than the power mean
_SHORTEST_RUN = 8  # the fewest values in a stale run
_QUIET = 0.05  # a stale step is below this fraction of the mean step and of the run's outer steps


class Moments(NamedTuple):
    """The fluctuation functions F_q(n) of multifractal DFA, for several series at once.

    Attributes
    ----------
    log_fluctuation : ndarray
        log F_q(n), indexed by series, moment order q and box size n.
    derivative : ndarray
        The derivative of q log F_q(n) with respect to q, indexed in the same way.
    kept : ndarray
        The fraction of boxes that were used, indexed by series and box size. A box is left out if
        it is flat, or if at least half of it lies in runs of repeated or filled-in values.
    """

    log_fluctuation: Floats
    derivative: Floats
    kept: Floats


@dataclass(frozen=True)
class MultifractalCurve:
    """Computes multifractal DFA for given box `sizes`, moment orders `q` and polynomial `order`.

    For each series it measures the generalised Hurst exponent h at every q, followed by the
    singularity strength α at every q. It implements the `Curve` protocol, so its values on
    simulated series can be cached.
    """

    sizes: tuple[int, ...]
    q: tuple[float, ...]
    order: int

    @property
    def width(self) -> int:
        """The number of values measured on each series: h and α at every q."""
        return 2 * len(self.q)

    def measure(self, paths: Floats) -> Floats:
        """Return a row for each series in `paths`, with h at every q and then α at every q."""
        return self.exponents(self.moments(paths))

    def exponents(self, moments: Moments) -> Floats:
        """Return a row for each series, with the exponent h at every q and then α at every q.

        h is the slope of log F_q(n) on log n. α = d(q h)/dq is the slope of the exact derivative of
        q log F_q(n), so it does not depend on the spacing of q.
        """
        both = np.concatenate([moments.log_fluctuation, moments.derivative], axis=1)
        return np.asarray(np.einsum("pqn,n->pq", both, slope_weights(np.log(self.sizes))))

    def moments(self, paths: Floats) -> Moments:
        """Return the logarithm of MFDFA's fluctuation function, for each row of `paths`.

        That function, F_q(n), is the power mean of order q of the fluctuations in boxes of size n.
        The derivative of q log F_q(n) with respect to q is returned too.
        """
        variances, usable, counts = self._boxes(np.ascontiguousarray(paths))
        logs = np.log(np.where(usable, variances, 1.0)) / 2
        first_box_of_size = np.cumsum(counts) - counts

        def by_size(rows: Floats) -> Floats:
            return np.add.reduceat(rows, first_box_of_size, axis=1)

        weights = usable.astype(np.float64)
        kept = by_size(weights)
        fluctuation, derivative = np.empty((2, len(paths), len(self.q), len(self.sizes)))
        powers = np.empty_like(logs)
        with np.errstate(invalid="ignore"):  # NaN at a size that has no box left
            for index, q in enumerate(self.q):
                np.exp(np.multiply(logs, q, out=powers), out=powers)
                total = by_size(np.multiply(powers, weights, out=powers))
                derivative[:, index] = by_size(np.multiply(powers, logs, out=powers)) / total
                at_zero = abs(q) < _ZERO_Q
                fluctuation[:, index] = (
                    derivative[:, index] if at_zero else np.log(total / kept) / q
                )
        return Moments(fluctuation, derivative, kept / counts)

    def _boxes(self, paths: Floats) -> tuple[Floats, NDArray[np.bool_], list[int]]:
        """Return each box's detrended variance, a mask of usable boxes, and counts of boxes.

        The first two have a row for each series and a column for each box, grouped by box size. A
        box is usable unless it is flat, or half of it lies in long runs of one repeated value. The
        third is the number of boxes of each size, usable or not.
        """
        starts = [_from_both_ends(paths.shape[1], n) for n in self.sizes]
        pairs = list(zip(self.sizes, starts, strict=True))
        variances = np.hstack(
            [box_variances(paths, n, box_starts, self.order) for n, box_starts in pairs]
        )
        usable = variances > FLAT**2
        if (stale := stale_values(paths)).any():
            stale_before = np.pad(np.cumsum(stale, axis=1), ((0, 0), (1, 0)))
            usable &= np.hstack(
                [
                    2 * (stale_before[:, box_starts + n] - stale_before[:, box_starts]) < n
                    for n, box_starts in pairs
                ]
            )
        return variances, usable, [len(box_starts) for box_starts in starts]


def _from_both_ends(length: int, n: int) -> NDArray[np.int64]:
    """Return the start positions of boxes of `n` values, cut from each end of the series.

    If `n` divides the length, both sets of boxes are the same, and only one is returned.
    """
    starts = np.arange(0, length - n + 1, n, dtype=np.int64)
    return np.concatenate([starts, starts + length % n]) if length % n else starts


def legendre(q: Floats, h: Floats, alpha: Floats) -> Floats:
    """Return the singularity spectrum f(α) = qα − τ, the Legendre transform of τ(q) = q h − 1."""
    return q * (alpha - h) + 1


@kernel
def stale_values(paths: Floats) -> NDArray[np.bool_]:
    """Return a mask of the values in each row that lie in a stale run, such as a repeated price.

    A stale run is at least eight nearly constant values that start and end abruptly. Small steps
    alone are not enough, because the calmest part of a multifractal cascade moves less than
    rounding noise does. But a cascade calms down gradually on at least one side. The rows must be
    standardised.
    """
    count, length = paths.shape
    stale = np.zeros((count, length), dtype=np.bool_)

    steps = np.zeros(length + 3)  # steps[t + 1] is the absolute change from value t − 1 to t
    for path in range(count):
        total = 0.0
        for t in range(length - 1):
            steps[t + 2] = abs(paths[path, t + 1] - paths[path, t])
            total += steps[t + 2]
        quiet = _QUIET * total / (length - 1)
        # A genuine neighbouring value that happens to be close joins the run and hides its abrupt
        # edge, so try again with a tighter threshold.
        if not _mark_runs(stale[path], steps, quiet):
            _mark_runs(stale[path], steps, quiet / 10)
    return stale


@helper
def _mark_runs(stale: NDArray[np.bool_], steps: Floats, quiet: float) -> bool:
    """Set `stale` to True in each long run of steps of at most `quiet` that has abrupt edges.

    Returns whether every long run of such small steps had abrupt edges.
    """
    length, first, largest, all_abrupt = len(stale), 0, 0.0, True
    for t in range(1, length + 1):
        if t < length and steps[t + 1] <= quiet:
            largest = max(largest, steps[t + 1])
            continue
        if t - first >= _SHORTEST_RUN:
            before = max(steps[first], steps[first + 1])
            after = max(steps[t + 1], steps[t + 2])
            edge = after if first == 0 else before if t == length else min(before, after)
            if largest <= max(FLAT, _QUIET * edge):
                stale[first:t] = True
            else:
                all_abrupt = False
        first, largest = t, 0.0
    return all_abrupt
