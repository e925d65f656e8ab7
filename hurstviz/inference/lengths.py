"""How the white-noise band of one set of cutoffs narrows as series grow longer."""

from collections.abc import Sequence
from typing import NamedTuple

from hurstviz.errors import CutoffError
from hurstviz.estimators.fit import Fit
from hurstviz.inference.processes import WhiteNoise
from hurstviz.inference.significance import band
from hurstviz.inference.simulation import Progress, Simulation, silent
from hurstviz.inference.store import simulated_exponents
from hurstviz.inference.study import Column
from hurstviz.values import Floats

LADDER = tuple(2**power for power in range(6, 15))
LADDER_PATHS = 1000


class BandAt(NamedTuple):
    length: int
    low: float
    mean: float
    high: float


def bands_by_length(
    fits: Sequence[Fit], level: float, seed: int = 0, progress: Progress = silent
) -> list[list[BandAt]]:
    """For each fit, its band at every length of the ladder that its cutoffs allow."""
    bands: list[list[BandAt]] = [[] for _ in fits]
    for length in LADDER:
        moved = {}
        for at, fit in enumerate(fits):
            try:
                if (candidate := fit.at_length(length)).length == length:
                    moved[at] = candidate
            except CutoffError:
                continue

        def overall(task: str, done: float, length: int = length) -> None:
            progress(task, length * (1 + done) / (2 * LADDER[-1]))

        simulation = Simulation(WhiteNoise(), length, LADDER_PATHS, seed)
        task = "Simulating other lengths"
        simulated = simulated_exponents(simulation, list(moved.values()), task, overall)
        for at, values in zip(moved, simulated, strict=True):
            low, high = band(values, level)
            bands[at].append(BandAt(length, low, float(values.mean()), high))
    return bands


def column_estimates(
    simulation: Simulation, columns: Sequence[Column], task: str, progress: Progress
) -> dict[Column, Floats]:
    """One length of a study, by way of the store, so that its cutoffs can change afterwards."""
    fits = {column: fit for column in columns if (fit := column.fit(simulation.length))}
    found = simulated_exponents(simulation, list(fits.values()), task, progress)
    return dict(zip(fits, found, strict=True))
