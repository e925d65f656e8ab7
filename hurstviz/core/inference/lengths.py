"""How the range of H expected from white noise narrows as the series grows longer."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from hurstviz.core.estimators.estimator import Estimator
from hurstviz.core.inference.significance import band
from hurstviz.core.simulation.paths import Simulation
from hurstviz.core.simulation.processes import WhiteNoise
from hurstviz.core.simulation.store import simulated_exponents
from hurstviz.errors import CutoffError, UserFunctionError
from hurstviz.progress import Progress, silent, stage

SIMULATED_LENGTHS = tuple(
    2**power for power in range(6, 15)
)  # the simulated lengths, from 64 to 16,384
PATHS_PER_LENGTH = 1000


class BandAt(NamedTuple):
    """The mean and central range (`low` to `high`) of simulated estimates of H at one length."""

    length: int
    low: float
    mean: float
    high: float


def bands_by_length(
    estimators: Sequence[Estimator],
    level: float,
    seed: int = 0,
    progress: Progress = silent,
    paths: int = PATHS_PER_LENGTH,
) -> list[list[BandAt]]:
    """Return each estimator's mean and central range on white noise of 64 to 16,384 values.

    The lengths are powers of two. Those that are too short for an estimator's cutoffs are left out
    of its list.
    """
    bands: list[list[BandAt]] = [[] for _ in estimators]
    for length in SIMULATED_LENGTHS:
        resized = {}
        for index, estimator in enumerate(estimators):
            with suppress(CutoffError):
                if (candidate := estimator.at_length(length)).length == length:
                    resized[index] = candidate
        length_progress = stage(
            progress, length / (2 * SIMULATED_LENGTHS[-1]), length / SIMULATED_LENGTHS[-1]
        )
        simulation = Simulation(WhiteNoise(), length, paths, seed)
        task = "Simulating other lengths"
        try:
            simulated = simulated_exponents(
                simulation, list(resized.values()), task, length_progress
            )
        except UserFunctionError:
            # A user's function may fail on series shorter than the data; skip those lengths.
            if length >= min(estimator.length for estimator in estimators):
                raise
            continue
        for index, values in zip(resized, simulated, strict=True):
            low, high = band(values, level)
            bands[index].append(BandAt(length, low, float(values.mean()), high))
    return bands
