"""Whittle's estimator of H, which fits the spectrum of a model to the whole periodogram.

For speed, the model's spectrum is evaluated at only a few hundred of the Fourier frequencies,
called *knots*, and is interpolated between them.
"""

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hurstviz.core.estimators.estimator import Observation, UncachedFitEstimator
from hurstviz.core.estimators.kernels.box_statistics import FLAT
from hurstviz.core.estimators.kernels.compiled import helper, kernel
from hurstviz.core.estimators.kernels.fourier import low_power
from hurstviz.core.estimators.kernels.likelihood import (
    AR,
    DIFFERENCING,
    FREQUENCY,
    MA,
    MOST_LAGS,
    WHITE,
    H,
    causal,
    grid_at,
    log_aliased_power_law,
    log_shapes,
    maximize,
)
from hurstviz.errors import CutoffError, DataError, OptionError
from hurstviz.options import among, option, whole_number
from hurstviz.values import Floats

_MODELS = among({"fgn": "fractional Gaussian noise", "arfima": "ARFIMA"})
# The likelihood of fractional Gaussian noise is tabulated at even steps of √H, because it is most
# curved near H = 0. The ends are exact as 32-bit floats, so that cached simulated estimates that
# stop at an end compare equal to an observed one that does.
_SQRT_H_GRID = np.arange(1, 97) / 64


class _Knots(NamedTuple):
    """The Fourier frequencies at which a model's spectrum is evaluated, with their weights."""

    numbers: NDArray[np.intp]  # the index of each among the Fourier frequencies, from 1
    counts: Floats  # how many Fourier frequencies each represents
    grid: Floats  # the terms of an ARFIMA spectrum at each, from `grid_at`


@lru_cache(maxsize=16)
def _knots(length: int) -> _Knots:
    """Choose the Fourier frequencies at which spectra are evaluated, for series of this length.

    All the lowest frequencies are taken. After those, the spacing is 2% of the frequency, but never
    more than 1/160 of the whole range.
    """
    last, numbers = length // 2, [1]
    while numbers[-1] < last:
        numbers.append(min(last, numbers[-1] + max(1, min(numbers[-1] // 50, last // 160))))
    indices = np.array(numbers, dtype=np.intp)
    return _Knots(
        indices, _sum_onto_knots(np.ones((1, last)), indices)[0], grid_at(indices / length)
    )


def _smoothed_periodogram(paths: Floats) -> Floats:
    """Return the log periodogram of each series, averaged onto a few hundred frequencies (knots).

    The power at each Fourier frequency is split linearly between the two knots around it. A
    likelihood over the knots then equals that of the whole periodogram with the model's spectrum
    interpolated between them, and takes no longer for a long series.
    """
    length = paths.shape[1]
    numbers, counts, _ = _knots(length)
    power = _sum_onto_knots(low_power(paths, length // 2), numbers) / (counts * length)
    power[power < FLAT**2] = np.nan
    return np.asarray(np.log(power))


@dataclass(frozen=True)
class Whittle(UncachedFitEstimator):
    """Estimates H by fitting fractional Gaussian noise or ARFIMA with Whittle's likelihood.

    `hurstviz.whittle` describes the options.
    """

    name = "whittle"
    title = "Whittle"
    color = "#D81830"
    full_name = "Whittle's estimator"
    source = (
        "Fox and Taqqu 1986",
        (
            "Fox, R. and Taqqu, M. S. (1986). Large-sample properties of parameter estimates for "
            "strongly dependent stationary Gaussian time series. Annals of Statistics 14, 517–532."
        ),
    )
    x_title = "frequency k/L"
    y_title = "smoothed periodogram"
    without_cutoff = "all frequencies"
    unit_power = 2
    cost = 4

    model: str = option("fgn", _MODELS, "Whittle's model", "that Whittle fits")
    # In a URL, "ar" and "ma" already name the simulator's coefficients, so these get other names.
    ar: int = option(
        0,
        whole_number(0, MOST_LAGS),
        "AR terms of its ARFIMA",
        "AR terms of Whittle's ARFIMA",
        on_page=among(range(4)),
        parameter="ar_terms",
    )
    ma: int = option(
        0,
        whole_number(0, 2),
        "MA terms of its ARFIMA",
        "MA terms of Whittle's ARFIMA",
        on_page=among(range(3)),
        parameter="ma_terms",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        terms = self.ar + self.ma
        if terms and self.model == "fgn":
            raise OptionError(
                "Fractional Gaussian noise has no AR or MA terms. Set Whittle's model to "
                '"arfima", or those terms to 0.'
            )
        if self.length < (needed := 16 * (1 + terms)):
            raise CutoffError(
                f"{self.label} needs at least {needed} values; got {self.length}. Fit fewer terms."
            )

    @property
    def label(self) -> str:
        return self.title if self.model == "fgn" else f"{self.title} ARFIMA({self.ar},d,{self.ma})"

    @property
    def abscissae(self) -> Floats:
        return np.asarray(_knots(self.length).grid[FREQUENCY])

    @property
    def _h_limits(self) -> tuple[float, float]:
        """The lowest and the highest H that the fit may return."""
        if self.model == "fgn":
            return _SQRT_H_GRID[0] ** 2, _SQRT_H_GRID[-1] ** 2
        # An AR or MA root near 1 mimics a change of 1 in H, so a wider range would be ambiguous.
        return (0.0, 1.0) if self.ar or self.ma else (-0.5, 2.0)

    @property
    def _free_indices(self) -> NDArray[np.intp]:
        """The positions of H and the estimated MA and AR terms in the parameter vector."""
        return np.array([H, *range(MA, MA + self.ma), *range(AR, AR + self.ar)], dtype=np.intp)

    def measure(self, paths: Floats) -> Floats:
        curves = _smoothed_periodogram(paths)
        return np.column_stack([curves, self._fit(curves)[:, H]])

    def line(self, curve: Floats, h: float) -> Floats:
        curve = curve[:-1]
        (shape,) = self._log_spectra(self._fit(curve[None]))
        level = np.average(np.nan_to_num(np.exp(curve - shape)), weights=_knots(self.length).counts)
        return np.asarray(shape + np.log(level))

    def observe(self, values: Floats) -> Observation:
        curves = _smoothed_periodogram(values[None])
        (vector,) = self._fit(curves)
        if math.isnan(h := float(vector[H])):
            raise DataError(
                "The periodogram is zero at most frequencies, as in an exactly periodic series, "
                f"so {self.label} is undefined. Remove the cycle first."
            )
        details: dict[str, Any] = {"standard_error": self._standard_error(vector)}
        notes = []
        if self.model == "arfima":
            ar, ma = -causal(-vector[AR : AR + self.ar]), causal(vector[MA : MA + self.ma])
            details |= {"d": h - 0.5, "ar": tuple(ar.tolist()), "ma": tuple(ma.tolist())}
            for kind, terms in (("AR", ar), ("MA", ma)):
                if listed := ", ".join(f"{term:.3f}" for term in terms):
                    notes.append(f"The {kind} coefficients of {self.label}: {listed}.")
        if not self._h_limits[0] + 1e-9 < h < self._h_limits[1] - 1e-9:
            notes.append(
                f"{self.label} stopped at H = {h:.3f}, the end of its range. The model may not "
                "suit this series, and the standard error does not hold."
            )
        elif not 0 < h < 1:
            notes.append(f"{self.label} found an H outside 0…1, where its model is no noise.")
        return Observation(h, np.append(curves, h), tuple(notes), details)

    def profile(self, paths: Floats, hs: Iterable[float]) -> tuple[Floats, Floats]:
        """Return each series' ARFIMA estimate of H, and its profile deviance at each H in `hs`.

        The profile deviance is the rise in −2 log likelihood when H is fixed at that value and the
        other parameters are fitted again. It has a row for each series and a column for each H.
        """
        curves, counts = _smoothed_periodogram(paths), _knots(self.length).counts
        powers = np.nan_to_num(np.exp(curves)) * counts
        fits = [self._fit(curves, h) for h in (None, *hs)]
        costs = [
            (powers * _inverse_spectra(self._log_spectra(fit), counts)).sum(axis=1) for fit in fits
        ]
        rises = 2 * counts.sum() * np.log(costs[1:] / costs[0]).T
        return fits[0][:, H], np.maximum(rises, 0)

    def _fit(self, curves: Floats, h: float | None = None) -> Floats:
        """Fit fGn or ARFIMA to each smoothed log periodogram, and return the fitted parameters.

        Each row holds H, the log variance of any added white noise, two MA coefficients and the AR
        coefficients. It is NaN if most of the periodogram is zero. For ARFIMA, giving `h` fixes H
        at that value.
        """
        zero_power = np.isnan(curves)
        powers = np.exp(curves) * _knots(self.length).counts
        powers[zero_power] = FLAT**2
        if self.model == "fgn":
            vectors = np.tile(WHITE, (len(powers), 1))
            vectors[:, H] = _minimize_on_grid(powers, _fgn_table(self.length), _SQRT_H_GRID) ** 2
        else:
            vectors = self._fit_arfima(powers, self._h_limits if h is None else (h, h))
        vectors[2 * zero_power.sum(axis=1) > zero_power.shape[1]] = np.nan
        return vectors

    def _fit_arfima(self, powers: Floats, limits: tuple[float, float]) -> Floats:
        """Fit ARFIMA to each binned periodogram, with H within `limits`, and return the parameters.

        The likelihood can have several local maxima. So the grid of starting values is split into
        up to four regions, a search is run from the best point of each, and the best result is
        kept.
        """
        _, counts, grid = _knots(self.length)
        starts, inverses = _starting_values(self.length, self.ar > 0, self.ma > 0)
        costs, terms = np.einsum("sb,rb->rs", inverses, powers), self.ar + self.ma

        def optimize(vectors: Floats, free: NDArray[np.intp], powers: Floats) -> Floats:
            model = free, limits, False, self.ar
            return maximize(vectors, *model, powers, counts, grid, -math.inf, 1e-7)

        fits, deviances = [], []
        for region in np.array_split(np.arange(len(starts)), min(4, 2**terms)):
            vectors = starts[region[costs[:, region].argmin(axis=1)]]
            vectors[:, H] = vectors[:, H].clip(*limits)
            deviance = optimize(vectors, self._free_indices, powers)
            # Once H is at a limit, the search stalls unless H is fixed while the others are fitted.
            if terms and (at_limit := np.isin(vectors[:, H], limits)).any():
                refitted = vectors[at_limit]
                for free in (self._free_indices[1:], self._free_indices):
                    deviance[at_limit] = optimize(refitted, free, powers[at_limit])
                vectors[at_limit] = refitted
            fits.append(vectors)
            deviances.append(deviance)
        return np.asarray(np.array(fits)[np.argmin(deviances, axis=0), np.arange(len(powers))])

    def _log_spectra(self, vectors: Floats) -> Floats:
        """Return the model's log spectrum, up to a constant, for each row of parameters."""
        grid = _knots(self.length).grid
        if self.model == "fgn":
            return _fgn_log_spectra(vectors[:, H], grid)
        return log_shapes(vectors, False, self.ar, grid)

    def _standard_error(self, vector: Floats) -> float:
        """Return the asymptotic standard error of H, from the inverse Fisher information matrix.

        It allows for the estimation of the AR and MA coefficients.
        """
        step, counts = 1e-5, _knots(self.length).counts
        perturbations = step * np.eye(len(vector))[self._free_indices]
        differences = self._log_spectra(vector + perturbations) - self._log_spectra(
            vector - perturbations
        )
        derivatives = (
            differences - np.average(differences, axis=1, weights=counts, keepdims=True)
        ) / (2 * step)
        return math.sqrt(
            np.linalg.pinv((derivatives * counts) @ derivatives.T, hermitian=True)[0, 0]
        )


def _fgn_log_spectra(hs: Floats, grid: Floats) -> Floats:
    """Return the log spectrum of fractional Gaussian noise, up to a constant, at each H."""
    aliased = [log_aliased_power_law(grid[FREQUENCY], h) for h in hs]
    return np.asarray(grid[DIFFERENCING] + np.array(aliased))


def _inverse_spectra(shapes: Floats, counts: Floats) -> Floats:
    """Convert log spectra to reciprocal spectra, each scaled to a weighted geometric mean of 1.

    With this scaling, the spectrum with the highest Whittle likelihood is the one whose reciprocal
    has the smallest dot product with the binned periodogram.
    """
    return np.asarray(np.exp(np.average(shapes, axis=1, weights=counts, keepdims=True) - shapes))


@lru_cache(maxsize=16)
def _fgn_table(length: int) -> Floats:
    """Return the scaled reciprocal spectrum of fractional Gaussian noise at each tabulated H."""
    _, counts, grid = _knots(length)
    return _inverse_spectra(_fgn_log_spectra(_SQRT_H_GRID**2, grid), counts)


@lru_cache(maxsize=2)
def _starting_values(length: int, ar: bool, ma: bool) -> tuple[Floats, Floats]:
    """Return a coarse grid of starting parameters for ARFIMA, and their reciprocal spectra.

    The grid varies the first AR coefficient (if `ar`), the first MA coefficient (if `ma`) and H,
    with H varying fastest.
    """
    coefficients = np.array([-0.9, -0.6, -0.3, 0, 0.3, 0.55, 0.75, 0.95])
    axes = coefficients if ar else [0], -coefficients if ma else [0], np.linspace(0.05, 0.95, 10)
    table = [*itertools.product(*axes)]
    starts = np.tile(WHITE, (len(table), 1))
    starts[:, [AR, MA, H]] = table
    _, counts, grid = _knots(length)
    return starts, _inverse_spectra(log_shapes(starts, False, 1, grid), counts)


@kernel
def _sum_onto_knots(power: Floats, numbers: NDArray[np.intp]) -> Floats:
    """Sum each periodogram onto a subset of its frequencies, whose indices from 1 are `numbers`.

    The power at any other frequency is split between the chosen frequencies on either side of it,
    with the weights of linear interpolation.
    """
    shares = np.zeros((len(power), len(numbers)))
    for row in range(len(power)):
        shares[row, 0] = power[row, 0]
        for b in range(1, len(numbers)):
            between, total, upper = power[row, numbers[b - 1] : numbers[b]], 0.0, 0.0
            for j in range(len(between)):
                total, upper = total + between[j], upper + (j + 1) * between[j]
            shares[row, b] = upper / len(between)
            shares[row, b - 1] += total - shares[row, b]
    return shares


@helper
def _cost(power: Floats, inverse: Floats) -> float:
    """Return Whittle's objective function, for which lower is better, for one model spectrum.

    `power` is the binned periodogram, and `inverse` the model's scaled reciprocal spectrum.
    """
    total = 0.0
    for b in range(len(power)):
        total += power[b] * inverse[b]
    return math.log(total)


@kernel
def _minimize_on_grid(powers: Floats, table: Floats, grid_values: Floats) -> Floats:
    """Return the parameter value that minimises Whittle's objective, for each row of `powers`.

    `table` holds a scaled reciprocal spectrum for each of the evenly spaced `grid_values` of the
    parameter. Bisection finds the best of these, and a quartic through five neighbouring points
    locates the minimum between them.
    """
    result, y, last = np.empty(len(powers)), np.empty(5), len(grid_values) - 1
    for row in range(len(powers)):
        best, high = 0, last
        while best < high:
            at = (best + high) // 2
            falls = _cost(powers[row], table[at + 1]) < _cost(powers[row], table[at])
            best, high = (at + 1, high) if falls else (best, at)
        middle = max(2, min(last - 2, best))
        for i in range(5):
            y[i] = _cost(powers[row], table[middle - 2 + i])
        third, fourth = (y[4] - y[0]) / 2 - y[3] + y[1], y[4] + y[0] - 4 * (y[3] + y[1]) + 6 * y[2]
        first, second = (y[3] - y[1]) / 2 - third / 6, y[3] + y[1] - 2 * y[2] - fourth / 12
        t = float(best - middle)
        for _ in range(4):
            slope = first + t * (second + t * (third / 2 + t * fourth / 6))
            t -= slope / abs(second + t * (third + t * fourth / 2))
            t = max(max(0, best - 1) - middle, min(min(last, best + 1) - middle, t))
        result[row] = grid_values[0] + (middle + t) * (grid_values[1] - grid_values[0])
    return result
