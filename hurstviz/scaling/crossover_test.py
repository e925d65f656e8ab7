"""A Monte Carlo test for a crossover, or change of slope, in the log-log plot of DFA.

The bend in the series' plot is compared with the bends in simulated series that have a single
scaling exponent.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import Generator
from scipy import fft

from hurstviz.core.estimators.classical.boxes import BoxCurve
from hurstviz.core.estimators.kernels.fourier import Complexes
from hurstviz.core.estimators.kernels.likelihood import log_aliased_power_law
from hurstviz.core.estimators.sample import Sample
from hurstviz.core.inference.significance import upper_pvalue
from hurstviz.core.simulation.nulls import Resampling
from hurstviz.core.simulation.paths import Simulation
from hurstviz.core.simulation.store import simulated_curves
from hurstviz.core.simulation.surrogates import shock_sizes, with_random_signs
from hurstviz.progress import Progress, stage
from hurstviz.values import Floats

_PILOT_PATHS = 16
_FITTING_STEPS = 4
_LARGEST_SLOPE_GAP = 0.1  # a family that misses the sample's DFA slope by this much is not tested


@dataclass(frozen=True)
class TwoLines:
    """Measures DFA's log fluctuation at each box size, and fits one or two straight lines to it.

    The fits are least squares on log box size, with each size weighted by its number of boxes. A
    knot is a box size at which two lines meet. `order` is the degree of the polynomial that DFA
    removes. The class implements the `Curve` protocol, so its values on simulated series can be
    cached.
    """

    sizes: tuple[int, ...]
    order: int

    @property
    def width(self) -> int:
        """The number of values measured on each series: one for each box size."""
        return len(self.sizes)

    def measure(self, paths: Floats) -> Floats:
        """Return DFA's log fluctuation, log F(n), with a row per series and a column per box size.

        F(n) is the root mean square over all boxes of size n. Flat (constant) boxes count as zeros,
        because leaving them out would create a false crossover.
        """
        curves, kept = BoxCurve(self.sizes, self.order, pooled=True).measure_and_count(paths)
        with np.errstate(divide="ignore"):
            return np.asarray(curves + np.log(kept / (paths.shape[1] // np.array(self.sizes))) / 2)

    @cached_property
    def knots(self) -> list[int]:
        """The box sizes at which the two lines may meet.

        Each line must span at least a factor of two in box size.
        """
        return [n for n in self.sizes if 2 * self.sizes[0] <= n <= self.sizes[-1] / 2]

    @cached_property
    def slope_weights(self) -> Floats:
        """The weights whose dot product with log F(n) is the slope of a single fitted line."""
        return np.asarray(self._least_squares_weights(self._single_line_design)[1])

    def one_line(self, curves: Floats) -> Floats:
        """Fit a straight line to each row of log F(n), and return its value at every box size."""
        projection = self._single_line_design @ self._least_squares_weights(
            self._single_line_design
        )
        return np.asarray(np.einsum("mn,pn->pm", projection, curves))

    @property
    def _single_line_design(self) -> Floats:
        """The design matrix of a single line: a column of ones and a column of log box sizes."""
        return np.vander(np.log(self.sizes), 2, increasing=True)

    @cached_property
    def slope_change_weights(self) -> Floats:
        """The weights that turn log F(n) into the change of slope at a knot, with a row per knot.

        The change is the slope above the knot minus the slope below it.
        """
        return np.array([np.diff(self.fit_weights(knot)[1:], axis=0)[0] for knot in self.knots])

    def fit_weights(self, knot: int) -> Floats:
        """Return the matrix that turns log F(n) into the coefficients of a two-line fit.

        Its rows give the fitted value at the box size `knot`, where the lines meet, the slope below
        it and the slope above it.
        """
        return self._least_squares_weights(self._design(knot))

    def best_knot(self, curve: Floats) -> int:
        """Return the crossover: the box size at which two joined lines fit `curve` best."""

        def misfit(knot: int) -> float:
            errors = curve - self._design(knot) @ self.fit_weights(knot) @ curve
            return float(np.sum(errors**2 / self.sizes))

        return min(self.knots, key=misfit)

    def _design(self, knot: int) -> Floats:
        """Return the design matrix of two lines that meet at the box size `knot`."""
        x = np.log(np.array(self.sizes) / knot)
        return np.column_stack([np.ones(len(x)), np.minimum(x, 0), np.maximum(x, 0)])

    def _least_squares_weights(self, design: Floats) -> Floats:
        """Return the matrix that maps log F(n) to weighted least-squares coefficients."""
        weighted = design.T / self.sizes
        return np.asarray(np.linalg.solve(weighted @ design, weighted), dtype=np.float64)


@dataclass(frozen=True)
class Family:
    """A family of processes that each have a single scaling exponent α, from `low` to `high`.

    `spectrum(f, α)` is the spectral density, which behaves like f^(1 − 2α) at low frequencies f.
    Families differ only at high frequencies, which means in DFA's small boxes.
    """

    name: str
    spectrum: Callable[[Floats, float], Floats]
    low: float
    high: float


def _fbm_spectrum(frequencies: Floats, h: float) -> Floats:
    """Return the spectrum of fractional Brownian motion sampled at whole steps, up to a factor."""
    return np.exp(log_aliased_power_law(frequencies, float(h)))


FAMILIES = (
    Family("a pure power law", lambda f, a: f ** (1 - 2 * a), -0.5, 3),
    Family("ARFIMA(0,d,0)", lambda f, a: np.sin(np.pi * f) ** (1 - 2 * a), -0.5, 3),
    # Above 1, this is fractional Brownian motion averaged over each step.
    Family("fGn", lambda f, a: np.sin(np.pi * f) ** 2 * _fbm_spectrum(f, a), 0.01, 3),
    # α starts at 1.1: nearer to 1 this is white noise plus a slow drift, which is a true crossover.
    Family("fBm", lambda f, a: _fbm_spectrum(f, a - 1), 1.1, 2),
)


@dataclass(frozen=True, eq=False)
class OneExponent(Resampling):
    """The null process of the crossover test: one scaling exponent, and the data's own volatility.

    `values` holds the absolute sizes of the data's innovations. A simulated series gives them
    random signs, and filters them to have the spectrum of `family` at the exponent `alpha`.
    """

    family: Family
    alpha: float

    @cached_property
    def digest(self) -> tuple[str, bytes]:
        """The cache key of this process: its family, its exponent and a hash of the innovations."""
        return f"{self.family.name} at {self.alpha!r}", super().digest[1]

    @cached_property
    def _padded_shock_sizes(self) -> Floats:
        """The innovation sizes, extended by reflection to at least twice the length of the series.

        Filtering by FFT is circular. Without the padding it would correlate the two ends of a
        series.
        """
        extra = 2 * fft.next_fast_len(len(self.values), real=True) - len(self.values)
        return np.pad(self.values, (0, extra), mode="symmetric")

    @cached_property
    def _frequency_response(self) -> Complexes:
        """The frequency response of the causal (minimum-phase) filter with the family's spectrum.

        The filter is causal so that an innovation affects only later values, as it does in the
        data.
        """
        power = self.family.spectrum(fft.rfftfreq(len(self._padded_shock_sizes))[1:], self.alpha)
        power /= power.mean() * np.mean(self._padded_shock_sizes**2)
        cepstrum = fft.irfft(np.log(np.pad(power, (1, 0), mode="edge")))[: len(power) + 1]
        cepstrum[[0, -1]] /= 2
        return np.pad(np.exp(fft.rfft(cepstrum, len(self._padded_shock_sizes)))[1:], (1, 0))

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        coefficients = fft.rfft(with_random_signs(rng, self._padded_shock_sizes, count))
        coefficients *= self._frequency_response
        return np.ascontiguousarray(fft.irfft(coefficients, overwrite_x=True)[:, :length])


def crossover_test(
    sample: Sample, lines: TwoLines, curve: Floats, paths: int, seed: int, progress: Progress
) -> tuple[float, Floats]:
    """Return the p-value of a single exponent, and log F(n) of the series simulated to get it.

    `curve` is the sample's log F(n). Each family of single-exponent processes is fitted to the
    sample's DFA slope and simulated `paths` times. A family that cannot match that slope is
    skipped, except for the first. A crossover requires every family to be rejected, so the result
    is that of the family with the largest p-value.
    """
    shocks, slope = shock_sizes(sample.values), float(lines.slope_weights @ curve)
    task, tests = "Simulating series with one exponent", list[tuple[float, Floats]]()
    for index, family in enumerate(FAMILIES):
        family_progress = stage(progress, index / len(FAMILIES), (index + 1) / len(FAMILIES))
        family_progress(task, 0)
        process, gap = _match_slope(family, shocks, slope, sample, lines, seed)
        if abs(gap) < _LARGEST_SLOPE_GAP or not tests:
            simulation = Simulation(process, len(sample), paths, seed, sample.removal)
            curves = simulated_curves(simulation, [lines], task, family_progress)[0].astype(
                np.float64
            )
            tests.append((_pvalue(lines, curve, curves), curves))
    progress(task, 1)
    return max(tests, key=lambda test: test[0])


def _pvalue(lines: TwoLines, curve: Floats, simulated: Floats) -> float:
    """Return the Monte Carlo p-value of the largest standardised change of slope in `curve`.

    At each candidate crossover, the change of slope is standardised by its mean and standard
    deviation over the observed and the simulated curves.
    """
    bends = np.einsum("pn,kn->pk", np.vstack([curve, simulated]), lines.slope_change_weights)
    largest = np.abs((bends - bends.mean(axis=0)) / bends.std(axis=0)).max(axis=1)
    return upper_pvalue(largest[0], largest[1:])


def _match_slope(
    family: Family, shocks: Floats, slope: float, sample: Sample, lines: TwoLines, seed: int
) -> tuple[OneExponent, float]:
    """Find the process in `family` whose mean DFA slope matches the sample's `slope`.

    The exponent is adjusted by a few small simulations, which allows for the bias of DFA. Returns
    the process, and the sample's slope minus the mean slope in the last of those simulations.
    """
    alpha = min(max(slope, family.low), family.high)
    for _ in range(_FITTING_STEPS):
        rng = np.random.default_rng(seed)
        paths = OneExponent(shocks, family, alpha).draw(rng, _PILOT_PATHS, len(sample))
        curves = lines.measure(sample.removal(paths) if sample.removal else paths)
        gap = slope - float(lines.slope_weights @ curves.mean(axis=0))
        previous_alpha, alpha = alpha, min(max(alpha + gap, family.low), family.high)
        if abs(alpha - previous_alpha) < 0.01:
            break
    return OneExponent(shocks, family, alpha), gap
