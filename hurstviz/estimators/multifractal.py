"""Multifractal DFA: how each moment of the boxes' fluctuations grows with their size."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hurstviz.estimators.box_kernels import FLAT, box_variances
from hurstviz.estimators.estimator import slope_weights
from hurstviz.estimators.stale import stale_values
from hurstviz.values import Floats

LARGEST_Q = 20  # no power of a standardised fluctuation overflows up to here
_ZERO_Q = 1e-7  # nearer to 0, the limit is more exact than the formula


class Moments(NamedTuple):
    """By path, q and box size: log F_q, and the derivative of q log F_q in q.

    `kept` is the share of each path's boxes, by size, that are neither flat nor mostly stale.
    """

    log_fluctuation: Floats
    derivative: Floats
    kept: Floats


@dataclass(frozen=True)
class MultifractalCurve:
    """A `Curve` of h at each q, followed by α at each q."""

    sizes: tuple[int, ...]
    q: tuple[float, ...]
    order: int

    @property
    def width(self) -> int:
        return 2 * len(self.q)

    def measure(self, paths: Floats) -> Floats:
        return self.exponents(self.moments(paths))

    def exponents(self, moments: Moments) -> Floats:
        """α = d(q h)/dq is a slope as h is, so it does not depend on the spacing of q."""
        both = np.concatenate([moments.log_fluctuation, moments.derivative], axis=1)
        result: Floats = np.einsum("pqn,n->pq", both, slope_weights(np.log(self.sizes)))
        return result

    def moments(self, paths: Floats) -> Moments:
        variances, usable, counts = self._boxes(np.ascontiguousarray(paths))
        logs = np.log(np.where(usable, variances, 1.0)) / 2
        firsts = np.cumsum(counts) - counts

        def by_size(rows: Floats) -> Floats:
            return np.add.reduceat(rows, firsts, axis=1)

        weights = usable.astype(np.float64)
        kept = by_size(weights)
        fluctuation, derivative = np.empty((2, len(paths), len(self.q), len(self.sizes)))
        powers = np.empty_like(logs)
        with np.errstate(invalid="ignore"):  # NaN at a size that has no box left
            for at, q in enumerate(self.q):
                np.exp(np.multiply(logs, q, out=powers), out=powers)
                total = by_size(np.multiply(powers, weights, out=powers))
                derivative[:, at] = by_size(np.multiply(powers, logs, out=powers)) / total
                at_zero = abs(q) < _ZERO_Q
                fluctuation[:, at] = derivative[:, at] if at_zero else np.log(total / kept) / q
        return Moments(fluctuation, derivative, kept / counts)

    def _boxes(self, paths: Floats) -> tuple[Floats, NDArray[np.bool_], list[int]]:
        """The variance of every box, size after size; which are usable; and how many each has."""
        starts = [_from_both_ends(paths.shape[1], n) for n in self.sizes]
        pairs = list(zip(self.sizes, starts, strict=True))
        variances = np.hstack([box_variances(paths, n, at, self.order) for n, at in pairs])
        usable = variances > FLAT**2
        if (stale := stale_values(paths)).any():
            before = np.pad(np.cumsum(stale, axis=1), ((0, 0), (1, 0)))
            usable &= np.hstack([2 * (before[:, at + n] - before[:, at]) < n for n, at in pairs])
        return variances, usable, [len(at) for at in starts]


def _from_both_ends(length: int, n: int) -> NDArray[np.int64]:
    """Where n divides the length, the boxes from the end are the same ones and change no mean."""
    starts = np.arange(0, length - n + 1, n, dtype=np.int64)
    return np.concatenate([starts, starts + length % n]) if length % n else starts


def legendre(q: Floats, h: Floats, alpha: Floats) -> Floats:
    """f(α) = qα − τ, where τ = q h − 1."""
    return q * (alpha - h) + 1
