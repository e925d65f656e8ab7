"""The test of whether two series have the same H, and the interval for their difference."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hurstviz.core.estimators.estimator import Estimator
from hurstviz.core.inference.significance import band, upper_pvalue
from hurstviz.core.simulation.fractional import Fractional, FractionalSignFlips, memory_of
from hurstviz.core.simulation.paths import Simulation
from hurstviz.core.simulation.store import simulated_curves
from hurstviz.progress import Progress, part
from hurstviz.values import Floats

# Two simulations must be this far apart in their true difference to show how the estimate follows.
_LEAST_SHIFT = 0.02
# An estimate that follows the true difference more weakly than this sets no limit to it.
_LEAST_RESPONSE = 0.2


class Side(NamedTuple):
    """One of the two series: its standardised `values`, their `times`, and its `estimator`."""

    values: Floats
    times: NDArray[np.intp]
    estimator: Estimator


class DifferenceTest(NamedTuple):
    """The `pvalue` of no difference, and the confidence `interval` for the true one."""

    pvalue: float
    interval: tuple[float, float]


@dataclass(frozen=True)
class _Difference:
    """Computes the second H minus the first, for paths that hold one series after the other."""

    first: Estimator
    second: Estimator
    width: int = 1

    @property
    def runs_users_code(self) -> bool:
        return self.first.runs_users_code

    def measure(self, paths: Floats) -> Floats:
        first, second = map(np.ascontiguousarray, np.hsplit(paths, [self.first.length]))
        return (self.second.estimate(second) - self.first.estimate(first))[:, None]


def difference_test(
    first: Side,
    second: Side,
    observed: float,
    level: float,
    paths: int,
    seed: int,
    progress: Progress,
) -> DifferenceTest:
    """Test the `observed` difference of two estimates of H, and invert the test for an interval.

    Each end of the interval is the true difference at which an end of the simulated band reaches
    the observed one. The band moves almost linearly, so one secant step from zero finds it.
    """
    common_d = (memory_of(first.values) + memory_of(second.values)) / 2
    curve = _Difference(first.estimator, second.estimator)

    def simulated(true_difference: float, step: int) -> Floats:
        series = tuple(
            Fractional(side.values, common_d + share * true_difference, side.times)
            for side, share in ((first, -0.5), (second, 0.5))
        )
        length = len(first.values) + len(second.values)
        simulation = Simulation(FractionalSignFlips(series), length, paths, seed)
        report = part(progress, step, 3, "The difference in H")
        (differences,) = simulated_curves(simulation, [curve], "Simulating", report)
        return differences[:, 0].astype(np.float64)

    under_null = simulated(0, 0)
    null_band = band(under_null, level)

    def limit(end: int, unbounded: float) -> float:
        """Return the true difference at which this end of the band reaches the observed one."""
        distance = observed - null_band[end]
        guess = math.copysign(min(1, max(abs(distance), _LEAST_SHIFT)), distance)
        response = (band(simulated(guess, 2 - end), level)[end] - null_band[end]) / guess
        if response < _LEAST_RESPONSE:
            return unbounded if distance * unbounded >= 0 else 0.0
        # Another kind of memory than the simulated one may move the estimate one for one, as
        # fractional Gaussian noise moves Whittle's. The further of the two limits covers both.
        return max(distance / response, distance, key=lambda x: x * math.copysign(1, unbounded))

    tail = min(upper_pvalue(observed, under_null), upper_pvalue(-observed, -under_null))
    return DifferenceTest(min(1, 2 * tail), (limit(1, -math.inf), limit(0, math.inf)))
