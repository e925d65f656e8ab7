"""A confidence interval for H, by inverting the estimator's distribution on fractional noise."""

import math
from collections.abc import Sequence
from typing import Self

import numpy as np

from hurstviz.estimators.estimate import Estimate
from hurstviz.inference.processes import FractionalNoise
from hurstviz.inference.significance import band, tail_count
from hurstviz.inference.simulation import Progress, Simulation, silent
from hurstviz.inference.store import LARGEST_CURVES, simulated_exponents
from hurstviz.values import Floats, whole

# Every H is simulated from the same normals, so the quantiles are smooth in H and a coarse grid
# interpolates well. It is finer near 0, where they bend.
TRUE_H = (0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.99)
ASSUMPTION = "The interval for H assumes that the series is fractional Gaussian noise."


class Interval(tuple[float, float]):
    """(low, high) for H, within 0…1; both are NaN if no fractional noise fits the estimate.

    Attributes
    ----------
    corrected : float
        The bias-corrected estimate: the H whose median estimate is the observed one.
    note : str
        Why an end or `corrected` is missing or extreme; else empty.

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
        return self[0]

    @property
    def high(self) -> float:
        return self[1]

    @property
    def outside(self) -> bool:
        return math.isnan(self.low)


def interval_paths(length: int) -> int:
    return 2000 if length <= 10_000 else 1000


def confidence_intervals(
    estimates: Sequence[Estimate],
    level: float = 0.95,
    paths: int | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> list[Interval]:
    sample = estimates[0].sample
    paths = interval_paths(len(sample)) if paths is None else whole(paths, "paths", 1)
    tail_count(paths, level)
    estimators = [estimate.estimator for estimate in estimates]
    quantiles = np.empty((len(estimators), 3, len(TRUE_H)))
    for at, h in enumerate(TRUE_H):

        def overall(task: str, done: float, at: int = at) -> None:
            progress(task, (at + done) / len(TRUE_H))

        simulation = Simulation(
            FractionalNoise(h), len(sample), paths, whole(seed, "seed", 0), sample.removal
        )
        task = "Simulating fractional noise for the interval"
        simulated = simulated_exponents(
            simulation, estimators, task, overall, LARGEST_CURVES // len(TRUE_H)
        )
        quantiles[:, :, at] = [(*band(values, level), np.median(values)) for values in simulated]
    return [_invert(*pair) for pair in zip(estimates, quantiles, strict=True)]


def _invert(estimate: Estimate, quantiles: Floats) -> Interval:
    lower, upper, median = np.maximum.accumulate(quantiles, axis=1)
    h, label = estimate.h, estimate.estimator.label
    if not lower[0] <= h <= upper[-1]:
        side, cause = (
            ("above", "a trend, a level shift, strong short memory or prices in place of returns")
            if h > upper[-1]
            else ("below", "a cycle or a series differenced once too often")
        )
        note = (
            f"{label}'s estimate of {h:.2f} lies {side} what fractional Gaussian noise gives at "
            f"any H, so it has no interval. Look for {cause}."
        )
        return Interval(math.nan, math.nan, math.nan, note)
    low, high, corrected = (
        float(np.interp(h, curve, TRUE_H, left=0, right=1)) for curve in (upper, lower, median)
    )
    note = ""
    if corrected in (0, 1):
        note = (
            f"{label}'s estimate of {h:.2f} is beyond the typical one of fractional Gaussian "
            f"noise at any H; its corrected value stops at {corrected:g}."
        )
    return Interval(low, high, corrected, note)
