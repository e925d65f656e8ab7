"""The noises that compete. A noise listed in `NOISES` takes part in every contest."""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from hurstviz.contest.spectrum import Bins
from hurstviz.estimators.compiled import kernel
from hurstviz.estimators.likelihood import ADDED, AR, MA, MOST_LAGS, WHITE, H, log_shapes, maximize
from hurstviz.values import Floats

# An AR root near 1 can stand in for any H, so a fractional model must keep 1 − Σφ above this.
LEAST_PULL = 0.2
_MARGIN_LENGTHS = np.log([250, 1000, 2500, 10_000, 1_000_000])


def log_length(length: int) -> float:
    """BIC's price of a parameter, kept from becoming a bargain in very short series."""
    return max(4.5, math.log(length))


@dataclass(frozen=True)
class Noise:
    """ARMA(`ar`, `ma`) on white noise, or on a fractional one: ARFIMA's, or `fgn`.

    With `added`, independent white noise lies on top, as it does on a volatility. A fractional
    noise has `margins`: the leads that a claim at the 95% level needs at `_MARGIN_LENGTHS`.
    """

    ar: int = 0
    ma: int = 0
    fgn: bool = False
    added: bool = False
    margins: tuple[float, ...] = ()

    @property
    def fractional(self) -> bool:
        return bool(self.margins)

    @cached_property
    def free(self) -> NDArray[np.intp]:
        lags = [*range(MA, MA + self.ma), *range(AR, AR + self.ar)]
        return np.array([H] * self.fractional + [ADDED] * self.added + lags, dtype=np.intp)

    @property
    def name(self) -> str:
        if self.fractional:
            base = "fractional Gaussian noise" if self.fgn else f"ARFIMA({self.ar},d,{self.ma})"
            return base + " plus white noise" * self.added
        if self.ar and self.ma:
            return f"ARMA({self.ar},{self.ma})"
        return f"AR({self.ar})" if self.ar else f"MA({self.ma})" if self.ma else "white noise"

    @property
    def h_range(self) -> tuple[float, float]:
        if not self.fractional:
            return 0.5, 0.5
        return (0.01, 0.995) if self.fgn else (0.5 if self.added else -0.5, 2.0)

    def price(self, length: int) -> float:
        """About ln L for a parameter, as in BIC.

        Two come cheaper, since short memory with two is common and mimics long memory best.
        Further ones are dearer, since there are many such models to choose from.
        """
        log = log_length(length)
        return sum([log - 1, log - 1, *[log + 3] * MOST_LAGS][: len(self.free)])

    def margin(self, length: int, h: float) -> float:
        if not self.fractional:
            return 0.0
        # Weak memory beside AR or MA terms is just what a second, slower AR(1) looks like.
        weak = (0.24 / max(0.14, min(0.24, abs(h - 0.5)))) ** 2 if self.ar or self.ma else 1
        # Strong mean reversion is just what an MA root near 1 looks like.
        reverting = 12 * (0.33 - max(0.1, min(0.33, h)))
        return reverting + weak * float(np.interp(math.log(length), _MARGIN_LENGTHS, self.margins))

    def parameters(self, vector: Floats) -> dict[str, float]:
        """The fitted values by name. `added` is relative to the variance of the innovations."""
        names = ["h"] * self.fractional + ["added"] * self.added
        names += [
            f"{kind}{n + 1}"
            for kind, lags in (("ma", self.ma), ("ar", self.ar))
            for n in range(lags)
        ]
        found = dict(zip(names, vector[self.free].tolist(), strict=True))
        return found | ({"added": math.exp(vector[ADDED])} if self.added else {})

    def contains(self, other: "Noise") -> bool:
        return self.fgn == other.fgn and set(other.free.tolist()) <= set(self.free.tolist())

    def log_spectra(self, vectors: Floats, grid: Floats) -> Floats:
        return log_shapes(vectors, self.fgn, self.ar, grid)

    def improve(self, vectors: Floats, powers: Floats, bins: Bins, hold_h: bool = False) -> Floats:
        """Move `vectors` to the nearest best fits, and return their deviances."""
        free = self.free[1:] if hold_h else self.free
        model = free, self.h_range, self.fgn, self.ar
        return maximize(vectors, *model, powers, bins.counts, bins.grid, LEAST_PULL, 1e-4)


# The margins come from simulation: see benchmarks/verdicts.py. The more closely short memory can
# mimic a fractional noise, the larger its margin.
_MIMICKED = (6, 5.5, 5, 12, 30)
FGN = Noise(fgn=True, margins=(4.5, 2.8, 1.8, 2, 4))
ARFIMA = Noise(margins=(7, 7, 4, 4, 6))
ARFIMA_AR = Noise(ar=1, margins=_MIMICKED)
# Simpler ones first: each starts from the best fit of those that it contains.
NOISES = (
    Noise(),
    Noise(ar=1),
    Noise(ma=1),
    Noise(ar=2),
    Noise(ma=2),
    Noise(ar=1, ma=1),
    Noise(ar=2, ma=1),
    Noise(ar=1, ma=2),
    Noise(ar=2, ma=2),
    *(Noise(ar=lags) for lags in (3, 5, 8, 13)),
    FGN,
    ARFIMA,
    Noise(added=True, margins=_MIMICKED),
    Noise(ma=1, margins=_MIMICKED),
    *(Noise(ar=lags, margins=_MIMICKED) for lags in (1, 2, 5, 13)),
)
# Noise always lies on a size, so a bare power law would only be a cheap way to mimic ARMA(1,1).
NOISES_OF_SIZES = (
    *(one for one in NOISES if not one.fractional or one.ar or one.ma),
    Noise(added=True, margins=(1.5, 0.5, 1.5, 2, 4)),
)


Fits = dict[Noise, tuple[Floats, Floats]]


def fit_noises(
    noises: Sequence[Noise], powers: Floats, bins: Bins, known: Fits | None = None
) -> Fits:
    """For each noise, its best parameters and their deviance on each row of `powers`."""
    fits, count = dict(known or {}), bins.counts.sum()
    for noise in noises:
        if noise in fits or len(noise.free) > max(2, count / 8):
            continue  # done, or too few frequencies for so many parameters
        starts, inverses = _starts(noise, bins)
        nearest, sums = _least_products(powers, inverses)
        vectors, least = starts[nearest], 2 * count * np.log(sums / count)
        for simpler in _contained(noise, tuple(fits)):
            found, deviances = fits[simpler]
            better = deviances < least
            if noise.fractional:
                better &= (1 - found[:, AR:].sum(axis=1) >= LEAST_PULL) & (
                    found[:, H] >= noise.h_range[0]
                )
            vectors[better], least[better] = found[better], deviances[better]
        fits[noise] = vectors, noise.improve(vectors, powers, bins)
    return fits


@kernel
def _least_products(rows: Floats, others: Floats) -> tuple[NDArray[np.intp], Floats]:
    """For each row, which of the others has the least inner product with it, and that product."""
    which, least = np.zeros(len(rows), np.intp), np.full(len(rows), np.inf)
    for other in range(len(others)):
        for row in range(len(rows)):
            product = 0.0
            for b in range(rows.shape[1]):
                product += rows[row, b] * others[other, b]
            if product < least[row]:
                which[row], least[row] = other, product
    return which, least


@lru_cache(maxsize=256)
def _contained(noise: Noise, others: tuple[Noise, ...]) -> list[Noise]:
    return [one for one in others if noise.contains(one)]


@lru_cache(maxsize=2 * len(NOISES))
def _starts(noise: Noise, bins: Bins) -> tuple[Floats, Floats]:
    """A coarse grid of parameters, and the inverse of each spectrum, whose logs add up to 0."""
    ar, ma = min(noise.ar, 2), noise.ma
    roots: Iterable[tuple[float, ...]]
    if noise.fractional:
        roots = itertools.product((-0.6, -0.2, 0.2, 0.5, 0.75), repeat=min(ar, 1) + ma)
        ar = min(ar, 1)
    else:
        # Long memory is mimicked by AR and MA roots that nearly cancel, ever closer to 1.
        line = [-0.7, -0.3, *(1 - np.geomspace(0.8, 4 / bins.size, 9 if ar + ma > 3 else 12))]
        sides = (itertools.combinations(line, count) for count in (ar, ma))
        roots = [a + b for a, b in itertools.product(*sides) if _alternate(a, b)]
    table = np.array(list(roots), dtype=np.float64)
    hs = np.arange(noise.h_range[0] + 0.05, noise.h_range[1], 0.15) if noise.fractional else [0.5]
    added = np.arange(-2.0, 9) if noise.added else [WHITE[ADDED]]
    starts = np.tile(WHITE, (len(hs), len(added), len(table), 1))
    starts[..., H], starts[..., ADDED] = np.reshape(hs, (-1, 1, 1)), np.reshape(added, (-1, 1))
    starts[..., AR : AR + 2] = _coefficients(table[:, :ar])
    starts[..., MA : MA + 2] = -_coefficients(table[:, ar:])
    starts = starts.reshape(-1, len(WHITE))
    shapes = log_shapes(starts, noise.fgn, ar, bins.grid)
    return starts, np.exp(np.average(shapes, 1, bins.counts, keepdims=True) - shapes)


def _alternate(ar: tuple[float, ...], ma: tuple[float, ...]) -> bool:
    """Whether the roots take turns, as they do in a sum of short memories."""
    kinds = [root in ar for root in sorted(ar + ma)]
    return not (ar and ma) or all(a != b for a, b in itertools.pairwise(kinds))


def _coefficients(roots: Floats) -> Floats:
    """φ₁ and φ₂ of each row of up to two roots."""
    return np.column_stack([roots.sum(axis=1), -roots.prod(axis=1) * (roots.shape[1] == 2)])
