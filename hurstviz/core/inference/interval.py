"""Confidence intervals for the H of one estimator, found by simulating series with known H."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from hurstviz.core.estimators.fit import Fit
from hurstviz.core.estimators.modern.whittle import Whittle
from hurstviz.core.inference.significance import band, tail_count
from hurstviz.core.simulation.paths import Simulation
from hurstviz.core.simulation.processes import Arfima, FractionalNoise, Process
from hurstviz.core.simulation.store import LARGEST_CURVES, simulated_curves, simulated_exponents
from hurstviz.progress import Progress, silent, stage
from hurstviz.values import Floats, whole

# The values of H that are simulated. All use the same random numbers, so the estimator's quantiles
# are smooth in H and a coarse grid interpolates well. It is finer near 0, where they bend.
TRUE_H = (0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.99)
ASSUMPTION = "The interval for H assumes that the series is fractional Gaussian noise."


class Interval(tuple[float, float]):
    """A confidence interval for H, as a tuple (low, high), with a bias-corrected estimate.

    The interval of an estimator lies between 0 and 1, or up to 2 for a method that is valid for
    non-stationary series such as a random walk. Both ends are NaN if fractional Gaussian noise does
    not give the observed estimate at any H.

    Attributes
    ----------
    low, high : float
        The ends of the confidence interval for H. They are not the range expected from white noise,
        which `NullTest` holds.
    corrected : float
        The bias-corrected estimate: the true H at which the estimator's median is the observed one.
    outside : bool
        Whether no H fits the estimate, so that both ends are NaN.
    note : str
        Why an end or `corrected` is missing or extreme, or what else was assumed; otherwise empty.

    Examples
    --------
    >>> interval = hv.dfa(hv.simulate("fgn", 512, h=0.7)).confidence_interval()
    >>> interval.low < interval.corrected < interval.high
    True
    """

    corrected: float
    note: str

    def __new__(cls, low: float, high: float, corrected: float, note: str) -> Self:
        interval = super().__new__(cls, (low, high))
        interval.corrected, interval.note = corrected, note
        return interval

    def __getnewargs__(self) -> tuple[float, float, float, str]:
        return self.low, self.high, self.corrected, self.note

    @property
    def low(self) -> float:
        """The lower end of the confidence interval for H."""
        return self[0]

    @property
    def high(self) -> float:
        """The upper end of the confidence interval for H."""
        return self[1]

    @property
    def outside(self) -> bool:
        """Whether no H fits the estimate, so that both ends of the interval are NaN."""
        return math.isnan(self.low)


@dataclass(frozen=True)
class _FractionalWalk:
    """Fractional Brownian motion: the running sum of fractional Gaussian noise with H `steps_h`."""

    steps_h: float

    def draw(self, rng: np.random.Generator, count: int, length: int) -> Floats:
        return FractionalNoise(self.steps_h).draw(rng, count, length).cumsum(axis=1)


def confidence_intervals(
    estimates: Sequence[Fit],
    level: float = 0.95,
    paths: int | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> list[Interval]:
    """Return a confidence interval for H for each estimate. All must be of the same series.

    Fractional Gaussian noise of the series' length is simulated on a grid of H. The interval holds
    every H at which the observed estimate lies in the central range of the simulated ones. A
    Whittle fit of ARFIMA gets a profile-likelihood interval instead.
    """
    sample = estimates[0].sample
    usual_paths = 2000 if len(sample) <= 10_000 else 1000
    paths = usual_paths if paths is None else whole(paths, "paths", 1)
    tail_count(paths, level)
    seed = whole(seed, "seed", 0)

    def quantiles_on(family: Callable[[float], Process], members: list[Fit]) -> Floats:
        """Return each estimator's lower quantile, upper quantile and median at each true H."""
        estimators = [estimate.estimator for estimate in members]
        quantiles = np.empty((len(members), 3, len(TRUE_H)))
        for index, h in enumerate(TRUE_H):
            grid_progress = stage(progress, index / len(TRUE_H), (index + 1) / len(TRUE_H))
            simulation = Simulation(family(h), len(sample), paths, seed, sample.removal)
            task = "Simulating fractional noise for the interval"
            simulated = simulated_exponents(
                simulation, estimators, task, grid_progress, LARGEST_CURVES // len(TRUE_H)
            )
            for row, values in zip(quantiles, simulated, strict=True):
                row[:, index] = *band(values, level), np.median(values)
        return quantiles

    # A Whittle fit of ARFIMA gets an interval that assumes ARFIMA, not fractional Gaussian noise.
    intervals = {
        arfima_estimate: _profile_interval(arfima_estimate, level, paths, seed, progress)
        for arfima_estimate in estimates
        if isinstance(arfima_estimate.estimator, Whittle)
        and arfima_estimate.estimator.model == "arfima"
    }
    others = [estimate for estimate in estimates if estimate not in intervals]
    for estimate, quantiles in zip(others, quantiles_on(FractionalNoise, others), strict=True):
        if estimate.estimator.takes_levels and estimate.h > quantiles[0, -1]:  # H may pass 1
            quantiles = np.hstack([quantiles, *quantiles_on(_FractionalWalk, [estimate])])
        intervals[estimate] = _invert(estimate, quantiles)
    return [intervals[estimate] for estimate in estimates]


def _invert(estimate: Fit, quantiles: Floats) -> Interval:
    """Return the confidence interval for H: every true H that is consistent with the estimate.

    `quantiles` has three rows: the lower quantile, upper quantile and median of the estimator on
    simulated series. It has a column for each H in `TRUE_H`, followed by one for each H + 1 if
    running sums were simulated too.
    """
    lower, upper, median = np.maximum.accumulate(quantiles, axis=1)
    h, label = estimate.h, estimate.estimator.label
    largest_h = len(median) // len(TRUE_H)
    true_h = [times_summed + grid_h for times_summed in range(largest_h) for grid_h in TRUE_H]
    model = "fractional Gaussian noise" + (" or its running sum" if largest_h > 1 else "")
    too_high = "a trend, a level shift, strong short memory or prices in place of returns"
    if not lower[0] <= h <= upper[-1]:
        side, cause = (
            ("above", too_high if largest_h == 1 else "a trend or a series summed once too often")
            if h > upper[-1]
            else ("below", "a cycle or a series differenced once too often")
        )
        note = (
            f"{label}'s estimate of {h:.2f} lies {side} what {model} gives at "
            f"any H, so it has no interval. Look for {cause}."
        )
        return Interval(math.nan, math.nan, math.nan, note)
    low, high, corrected = (
        float(np.interp(h, curve, true_h, left=0, right=largest_h))
        for curve in (upper, lower, median)
    )
    note = "" if largest_h == 1 else f"{label}'s interval assumes {model}."
    if corrected in (0, largest_h):
        note = (
            f"{label}'s estimate of {h:.2f} is beyond the typical one of {model} "
            f"at any H; its corrected value stops at {corrected:g}."
        )
    return Interval(low, high, corrected, note)


@dataclass(frozen=True)
class _DevianceAtTrueH:
    """Measures Whittle's estimate of H, and the rise in deviance at the true `h`, on each series.

    On series simulated with that `h`, the second number calibrates a profile-likelihood interval.
    """

    method: Whittle
    h: float
    width: int = 2

    def measure(self, paths: Floats) -> Floats:
        return np.column_stack(self.method.profile(paths, [self.h]))


def _profile_interval(
    estimate: Fit, level: float, paths: int, seed: int, progress: Progress
) -> Interval:
    """Return the profile-likelihood confidence interval for H of a Whittle fit of ARFIMA.

    It holds every H from 0 to 1 at which the deviance exceeds its minimum by at most a threshold.
    The threshold, and the bias of the estimate, come from simulating the fitted model.
    """
    method, sample, coefficients = estimate.estimator, estimate.sample, estimate.details
    assert isinstance(method, Whittle)
    simulated_h = min(0.99, max(0.01, estimate.h))
    process = Arfima(simulated_h - 0.5, coefficients["ar"] or 0.0, coefficients["ma"] or 0.0)
    simulation = Simulation(process, len(sample), paths, seed, sample.removal)
    task = "Simulating the fitted ARFIMA for the interval"
    (simulated,) = simulated_curves(
        simulation, [_DevianceAtTrueH(method, simulated_h)], task, progress
    )
    threshold = math.sqrt(np.quantile(simulated[:, 1], level))

    grid = np.union1d(np.linspace(0, 1, 101), min(1, max(0, estimate.h)))
    distance = np.sqrt(method.profile(sample.values[None], grid)[1][0])  # nearly linear in H
    accepted = np.flatnonzero(distance <= threshold)
    if not len(accepted):
        note = f"{method.label} fits at no H from 0 to 1, so it has no interval."
        return Interval(math.nan, math.nan, math.nan, note)
    ends = (
        [accepted[0], max(0, accepted[0] - 1)],
        [accepted[-1], min(len(grid) - 1, accepted[-1] + 1)],
    )
    low, high = (float(np.interp(threshold, distance[pair], grid[pair])) for pair in ends)
    bias = float(np.median(simulated[:, 0])) - simulated_h
    note = f"The interval of {method.label} assumes that model, not fractional Gaussian noise."
    return Interval(low, high, min(high, max(low, estimate.h - bias)), note)
