"""The noise models, with and without long memory, and their fit by Whittle's likelihood."""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from hurstviz.estimators.kernels.compiled import kernel
from hurstviz.estimators.kernels.likelihood import ADDED, AR, MA, WHITE, H, log_shapes, maximize
from hurstviz.selection import constants
from hurstviz.selection.spectrum import Bins
from hurstviz.values import Floats

LOWEST_H, HIGHEST_H = -0.5, 2.0  # the ends of the search for H


def bic_penalty(length: int) -> float:
    """BIC's penalty for one parameter: ln L, with a floor for very short series."""
    return max(constants.LEAST_PENALTY, math.log(length))


@dataclass(frozen=True)
class NoiseModel:
    """An ARMA(`ar`, `ma`) filter on white noise or, if `fractional`, on a noise with an H.

    That noise is ARFIMA(0,d,0), or fractional Gaussian noise with `fgn`. With `summed` too, it is
    that noise's running sum, whose H is 1 more. With `added`, independent white noise lies on top,
    as observation noise does on a volatility.
    """

    ar: int = 0
    ma: int = 0
    fractional: bool = False
    fgn: bool = False
    added: bool = False
    summed: bool = False

    @cached_property
    def free(self) -> NDArray[np.intp]:
        """The positions of its parameters in the vector that Whittle's likelihood takes."""
        lags = [*range(MA, MA + self.ma), *range(AR, AR + self.ar)]
        own = itertools.compress([H, ADDED], [self.fractional, self.added])
        return np.array([*own, *lags], dtype=np.intp)

    @property
    def name(self) -> str:
        if self.summed:
            return "fractional Brownian motion"
        if self.fractional:
            base = "fractional Gaussian noise" if self.fgn else f"ARFIMA({self.ar},d,{self.ma})"
            return f"{base} plus white noise" if self.added else base
        if self.ar and self.ma:
            return f"ARMA({self.ar},{self.ma})"
        return f"AR({self.ar})" if self.ar else f"MA({self.ma})" if self.ma else "white noise"

    @property
    def h_range(self) -> tuple[float, float]:
        if not self.fractional:
            return 0.5, 0.5
        if self.summed:
            return 1.05, 1.99  # nearer to 1, it could not be told from white noise
        return (0.01, 0.995) if self.fgn else (0.5 if self.added else LOWEST_H, HIGHEST_H)

    def penalty(self, length: int) -> float:
        common = 0 if self.summed else min(len(self.free), constants.COMMON_PARAMETERS)
        rare = len(self.free) - common
        adjustment = rare * constants.RARE_SURCHARGE - common * constants.COMMON_DISCOUNT
        return len(self.free) * bic_penalty(length) + adjustment

    def parameters(self, vector: Floats) -> dict[str, float]:
        """The fitted values by name. `added` is relative to the variance of the innovations."""
        names = list(itertools.compress(["h", "added"], [self.fractional, self.added]))
        names += [
            f"{kind}{n + 1}"
            for kind, lags in (("ma", self.ma), ("ar", self.ar))
            for n in range(lags)
        ]
        found = dict(zip(names, vector[self.free].tolist(), strict=True))
        return found | ({"added": math.exp(vector[ADDED])} if self.added else {})

    def contains(self, other: "NoiseModel") -> bool:
        same_kind = (self.fgn, self.summed) == (other.fgn, other.summed)
        return same_kind and set(other.free.tolist()) <= set(self.free.tolist())

    def log_spectra(self, vectors: Floats, grid: Floats) -> Floats:
        return log_shapes(vectors, self.fgn, self.ar, grid)

    def improve(self, vectors: Floats, powers: Floats, bins: Bins, hold_h: bool = False) -> Floats:
        """Move `vectors` to the nearest best fits, and return their deviances."""
        free = self.free[1:] if hold_h else self.free
        model = free, self.h_range, self.fgn, self.ar
        data = powers, bins.counts, bins.grid
        return maximize(vectors, *model, *data, constants.MIN_ONE_MINUS_AR_SUM, 1e-4)


WHITE_NOISE = NoiseModel()
FGN = NoiseModel(fractional=True, fgn=True)
ARFIMA = NoiseModel(fractional=True)
ARFIMA_AR = NoiseModel(ar=1, fractional=True)
# Simpler ones first: each starts from the best fit of those that it contains.
NOISE_MODELS = (
    WHITE_NOISE,
    NoiseModel(ar=1),
    NoiseModel(ma=1),
    NoiseModel(ar=2),
    NoiseModel(ma=2),
    NoiseModel(ar=1, ma=1),
    NoiseModel(ar=2, ma=1),
    NoiseModel(ar=1, ma=2),
    NoiseModel(ar=2, ma=2),
    *(NoiseModel(ar=lags) for lags in (3, 5, 8, 13)),
    FGN,
    NoiseModel(fractional=True, fgn=True, summed=True),
    ARFIMA,
    NoiseModel(fractional=True, added=True),
    NoiseModel(fractional=True, ma=1),
    *(NoiseModel(fractional=True, ar=lags) for lags in (1, 2, 5, 13)),
    NoiseModel(fractional=True, ar=1, ma=1),
)


Fits = dict[NoiseModel, tuple[Floats, Floats]]


def fit_noise_models(
    noises: Sequence[NoiseModel], powers: Floats, bins: Bins, known: Fits | None = None
) -> Fits:
    """For each noise, its best parameters and their deviance on each row of `powers`."""
    fits, count = dict(known or {}), bins.counts.sum()
    for noise in noises:
        if noise in fits or len(noise.free) > max(2, count / 8):
            continue  # done, or too few frequencies for so many parameters
        starts, inverses = _starts(noise, bins)
        nearest, sums = _least_products(powers, inverses)
        vectors, least = starts[nearest], 2 * count * np.log(sums / count)
        if noise.added:
            # Without noise the likelihood has no slope in it, so a search from there would stay.
            least = noise.improve(vectors, powers, bins)
        for simpler in _contained(noise, tuple(fits)):
            found, deviances = fits[simpler]
            better = deviances < least
            if noise.fractional:
                better &= 1 - found[:, AR:].sum(axis=1) >= constants.MIN_ONE_MINUS_AR_SUM
                better &= found[:, H] >= noise.h_range[0]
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
def _contained(noise: NoiseModel, others: tuple[NoiseModel, ...]) -> list[NoiseModel]:
    return [one for one in others if noise.contains(one)]


@lru_cache(maxsize=2 * len(NOISE_MODELS))
def _starts(noise: NoiseModel, bins: Bins) -> tuple[Floats, Floats]:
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
