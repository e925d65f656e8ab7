"""How the white-noise band of one set of cutoffs narrows as series grow longer."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from hurstviz.errors import CutoffError, UserFunctionError
from hurstviz.estimators.estimator import Estimator
from hurstviz.inference.significance import band
from hurstviz.progress import Progress, silent, stage
from hurstviz.simulation.paths import Simulation
from hurstviz.simulation.processes import WhiteNoise
from hurstviz.simulation.store import simulated_exponents

LADDER = tuple(2**power for power in range(6, 15))
LADDER_PATHS = 1000


class BandAt(NamedTuple):
    length: int
    low: float
    mean: float
    high: float


def bands_by_length(
    estimators: Sequence[Estimator],
    level: float,
    seed: int = 0,
    progress: Progress = silent,
    paths: int = LADDER_PATHS,
) -> list[list[BandAt]]:
    """For each estimator, its band at every length of the ladder that its cutoffs allow."""
    bands: list[list[BandAt]] = [[] for _ in estimators]
    for length in LADDER:
        moved = {}
        for at, estimator in enumerate(estimators):
            with suppress(CutoffError):
                if (candidate := estimator.at_length(length)).length == length:
                    moved[at] = candidate
        overall = stage(progress, length / (2 * LADDER[-1]), length / LADDER[-1])
        simulation = Simulation(WhiteNoise(), length, paths, seed)
        task = "Simulating other lengths"
        try:
            simulated = simulated_exponents(simulation, list(moved.values()), task, overall)
        except UserFunctionError:
            # A user's function may need longer series, as a cutoff may.
            if length >= min(estimator.length for estimator in estimators):
                raise
            continue
        for at, values in zip(moved, simulated, strict=True):
            low, high = band(values, level)
            bands[at].append(BandAt(length, low, float(values.mean()), high))
    return bands
