"""The noise models, with and without long memory, and their fit by Whittle's likelihood."""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from hurstviz.core.estimators.kernels.compiled import kernel
from hurstviz.core.estimators.kernels.likelihood import (
    ADDED,
    AR,
    MA,
    WHITE,
    H,
    log_shapes,
    maximize,
)
from hurstviz.models import constants
from hurstviz.models.spectrum import Bins
from hurstviz.values import Floats

LOWEST_H, HIGHEST_H = -0.5, 2.0  # the ends of the search for H


def bic_penalty(length: int) -> float:
    """Return BIC's penalty for one parameter: ln(`length`), but at least 4.5."""
    return max(constants.LEAST_PENALTY, math.log(length))


@dataclass(frozen=True)
class NoiseModel:
    """The form of a stochastic model: ARMA, ARFIMA, or fractional Gaussian noise or its sum.

    It holds no fitted parameters. The default is white noise.

    Attributes
    ----------
    ar, ma
        The orders of the autoregressive and moving-average terms.
    fractional
        Whether the model has a Hurst exponent H to estimate. Such a model is ARFIMA(ar,d,ma),
        unless `fgn` is set.
    fgn
        Whether the model is fractional Gaussian noise.
    added
        Whether independent white noise is added, like the observation noise in a measure of
        volatility.
    summed
        With `fgn`, whether the model is that noise's cumulative sum, fractional Brownian motion.
        Its H is counted as that of the noise plus 1.
    """

    ar: int = 0
    ma: int = 0
    fractional: bool = False
    fgn: bool = False
    added: bool = False
    summed: bool = False

    @cached_property
    def free(self) -> NDArray[np.intp]:
        """The indices of the estimated parameters in the parameter vector that all models share."""
        lags = [*range(MA, MA + self.ma), *range(AR, AR + self.ar)]
        fractional_terms = itertools.compress([H, ADDED], [self.fractional, self.added])
        return np.array([*fractional_terms, *lags], dtype=np.intp)

    @property
    def name(self) -> str:
        """The model's textbook name, such as "ARMA(1,1)"."""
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
        """The lowest and the highest H that a fit of this model may take."""
        if not self.fractional:
            return 0.5, 0.5
        if self.summed:
            return 1.05, 1.99  # nearer to 1, it could not be told from white noise
        return (0.01, 0.995) if self.fgn else (0.5 if self.added else LOWEST_H, HIGHEST_H)

    def penalty(self, length: int) -> float:
        """Return the BIC penalty for the model's parameters, in a series of `length` values.

        The first two parameters get a discount, and further ones a surcharge. Fractional Brownian
        motion pays the surcharge on its only parameter.
        """
        common = 0 if self.summed else min(len(self.free), constants.COMMON_PARAMETERS)
        rare = len(self.free) - common
        adjustment = rare * constants.RARE_SURCHARGE - common * constants.COMMON_DISCOUNT
        return len(self.free) * bic_penalty(length) + adjustment

    def parameters(self, vector: Floats) -> dict[str, float]:
        """Return the estimated parameters in `vector` by name, such as "h", "ar1" and "ma1".

        "added" is the variance of the added white noise, relative to that of the innovations.
        """
        names = list(itertools.compress(["h", "added"], [self.fractional, self.added]))
        names += [
            f"{kind}{n + 1}"
            for kind, lags in (("ma", self.ma), ("ar", self.ar))
            for n in range(lags)
        ]
        estimates = dict(zip(names, vector[self.free].tolist(), strict=True))
        return estimates | ({"added": math.exp(vector[ADDED])} if self.added else {})

    def contains(self, other: "NoiseModel") -> bool:
        """Return whether the `other` model is nested in this one, as AR(1) is in ARMA(1,1)."""
        same_kind = (self.fgn, self.summed) == (other.fgn, other.summed)
        return same_kind and set(other.free.tolist()) <= set(self.free.tolist())

    def log_spectra(self, vectors: Floats, grid: Floats) -> Floats:
        """Return the log spectrum, up to a constant, for each row of parameters in `vectors`.

        `grid` holds the frequencies, in the form that `grid_at` returns.
        """
        return log_shapes(vectors, self.fgn, self.ar, grid)

    def improve(self, vectors: Floats, powers: Floats, bins: Bins, hold_h: bool = False) -> Floats:
        """Maximise Whittle's likelihood locally from the given starts, and return the deviances.

        Each row of `vectors` holds starting parameters, and is overwritten by the fit to the binned
        periodogram in the same row of `powers`. With `hold_h`, H stays fixed.
        """
        free = self.free[1:] if hold_h else self.free
        model = free, self.h_range, self.fgn, self.ar
        data = powers, bins.counts, bins.grid
        return maximize(vectors, *model, *data, constants.MIN_ONE_MINUS_AR_SUM, 1e-4)


WHITE_NOISE = NoiseModel()
FGN = NoiseModel(fractional=True, fgn=True)
ARFIMA = NoiseModel(fractional=True)
ARFIMA_AR = NoiseModel(ar=1, fractional=True)
# Simpler models come first, since each fit can start from those of the models nested in it.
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


# For each noise model: its fitted parameter vectors and deviances, one for each periodogram.
Fits = dict[NoiseModel, tuple[Floats, Floats]]


def fit_noise_models(
    noises: Sequence[NoiseModel], powers: Floats, bins: Bins, known: Fits | None = None
) -> Fits:
    """Fit each noise model by Whittle's likelihood to each binned periodogram (row) in `powers`.

    Returns a dict from each model to its parameter vectors and deviances, one for each row. Fits in
    `known` are reused. A model with too many parameters for the number of frequencies is skipped.
    """
    fits, count = dict(known or {}), bins.counts.sum()
    for noise in noises:
        if noise in fits or len(noise.free) > max(2, count / 8):
            continue  # done, or too few frequencies for so many parameters
        starts, inverses = _starting_grid(noise, bins)
        nearest, sums = _least_products(powers, inverses)
        vectors, best_deviances = starts[nearest], 2 * count * np.log(sums / count)
        if noise.added:
            # At zero added noise the likelihood is flat in that parameter, so a search that started
            # from a nested model would stay there. Search from the grid first.
            best_deviances = noise.improve(vectors, powers, bins)
        for simpler in _nested_models(noise, tuple(fits)):
            nested_vectors, deviances = fits[simpler]
            better = deviances < best_deviances
            if noise.fractional:
                better &= 1 - nested_vectors[:, AR:].sum(axis=1) >= constants.MIN_ONE_MINUS_AR_SUM
                better &= nested_vectors[:, H] >= noise.h_range[0]
            vectors[better], best_deviances[better] = nested_vectors[better], deviances[better]
        fits[noise] = vectors, noise.improve(vectors, powers, bins)
    return fits


@kernel
def _least_products(rows: Floats, others: Floats) -> tuple[NDArray[np.intp], Floats]:
    """For each of `rows`, find the row of `others` that has the smallest inner product with it.

    Returns the indices into `others`, and those smallest products.
    """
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
def _nested_models(noise: NoiseModel, others: tuple[NoiseModel, ...]) -> list[NoiseModel]:
    """Return the models among `others` that are nested in the model `noise`."""
    return [other for other in others if noise.contains(other)]


@lru_cache(maxsize=2 * len(NOISE_MODELS))
def _starting_grid(noise: NoiseModel, bins: Bins) -> tuple[Floats, Floats]:
    """Return a coarse grid of starting parameters for a noise model, and their inverse spectra.

    Each inverse spectrum is scaled to a geometric mean of 1 over all frequencies. The best start
    for a periodogram is then the one whose inverse spectrum has the smallest inner product with it.
    """
    ar, ma = min(noise.ar, 2), noise.ma
    roots: Iterable[tuple[float, ...]]
    if noise.fractional:
        roots = itertools.product((-0.6, -0.2, 0.2, 0.5, 0.75), repeat=min(ar, 1) + ma)
        ar = min(ar, 1)
    else:
        # Long memory is mimicked by AR and MA roots that nearly cancel, ever closer to 1.
        line = [-0.7, -0.3, *(1 - np.geomspace(0.8, 4 / bins.size, 9 if ar + ma > 3 else 12))]
        sides = (itertools.combinations(line, count) for count in (ar, ma))
        roots = [a + b for a, b in itertools.product(*sides) if _roots_interlace(a, b)]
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


def _roots_interlace(ar: tuple[float, ...], ma: tuple[float, ...]) -> bool:
    """Return whether the AR and MA roots interlace, as they do in a sum of AR(1) processes.

    The result is also true if there are roots of only one kind.
    """
    kinds = [root in ar for root in sorted(ar + ma)]
    return not (ar and ma) or all(a != b for a, b in itertools.pairwise(kinds))


def _coefficients(roots: Floats) -> Floats:
    """Return the coefficients φ₁ and φ₂ of (1 − r₁z)(1 − r₂z) = 1 − φ₁z − φ₂z².

    Each row of `roots` holds up to two values r; a missing one counts as 0.
    """
    return np.column_stack([roots.sum(axis=1), -roots.prod(axis=1) * (roots.shape[1] == 2)])
