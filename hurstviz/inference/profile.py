"""An interval for ARFIMA's H from its likelihood, with the threshold found by simulation.

Inverting the estimate's distribution fails here, as that depends on the unknown AR and MA terms.
"""

import math
from dataclasses import dataclass

import numpy as np

from hurstviz.estimators.estimate import Estimate
from hurstviz.estimators.whittle import Whittle
from hurstviz.inference.processes import Arfima
from hurstviz.inference.simulation import Progress, Simulation
from hurstviz.inference.store import simulated_curves
from hurstviz.values import Floats


@dataclass(frozen=True)
class _AtTheTruth:
    """A `Curve` of each path's estimate, and of how much worse the true `h` fits."""

    method: Whittle
    h: float
    width: int = 2

    def measure(self, paths: Floats) -> Floats:
        return np.column_stack(self.method.profile(paths, [self.h]))


def profile_interval(
    estimate: Estimate, level: float, paths: int, seed: int, progress: Progress
) -> tuple[float, float, float]:
    """The ends within 0…1 and the bias-corrected H; all NaN if no such H fits."""
    method, sample, found = estimate.estimator, estimate.sample, estimate.details
    assert isinstance(method, Whittle)
    truth = min(0.99, max(0.01, estimate.h))
    process = Arfima(truth - 0.5, found["ar"] or 0.0, found["ma"] or 0.0)
    simulation = Simulation(process, len(sample), paths, seed, sample.removal)
    task = "Simulating the fitted ARFIMA for the interval"
    (simulated,) = simulated_curves(simulation, [_AtTheTruth(method, truth)], task, progress)
    threshold = math.sqrt(np.quantile(simulated[:, 1], level))

    hs = np.union1d(np.linspace(0, 1, 101), min(1, max(0, estimate.h)))
    distance = np.sqrt(method.profile(sample.values[None], hs)[1][0])  # nearly straight in H
    fitting = np.flatnonzero(distance <= threshold)
    if not len(fitting):
        return math.nan, math.nan, math.nan
    ends = [fitting[0], max(0, fitting[0] - 1)], [fitting[-1], min(len(hs) - 1, fitting[-1] + 1)]
    low, high = (float(np.interp(threshold, distance[pair], hs[pair])) for pair in ends)
    bias = float(np.median(simulated[:, 0])) - truth
    return low, high, min(high, max(low, estimate.h - bias))
