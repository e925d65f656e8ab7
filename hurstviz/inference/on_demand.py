"""What the shipped study holds, for any method: those that it lacks get a smaller simulation."""

import numpy as np

from hurstviz.estimators.registry import DEFAULT_METHODS
from hurstviz.inference.processes import FractionalNoise, Process, WhiteNoise
from hurstviz.inference.shipped import PERCENTILES, POWER_H, SEED, stored
from hurstviz.inference.simulation import Progress, Simulation, silent
from hurstviz.inference.study import PAPER_LENGTHS, Column, estimate_columns
from hurstviz.values import Floats

LENGTHS = PAPER_LENGTHS[:6]
PATHS = 2000
POWER_PATHS = 400

# Under half a megabyte for each method. An abandoned simulation resumes from here.
_finished: dict[tuple[Column, Simulation], Floats] = {}


def is_shipped(column: Column) -> bool:
    return column.kind.name in DEFAULT_METHODS


def distributions(process: str, column: Column, progress: Progress = silent) -> dict[int, Floats]:
    """By length: every "white" estimate, or for "fgn" a row of PERCENTILES for each POWER_H."""
    if is_shipped(column):
        return stored(process, column)
    if process == "white":
        task = f"Simulating {column.title} on white noise"
        found = _simulated(column, [WhiteNoise()], PATHS, task, progress)
        return {length: rows[0] for length, rows in found.items()}
    task = f"Simulating {column.title} on fractional noise"
    found = _simulated(column, [*map(FractionalNoise, POWER_H)], POWER_PATHS, task, progress)
    return {length: np.quantile(rows, PERCENTILES, axis=1).T for length, rows in found.items()}


def _simulated(
    column: Column, processes: list[Process], paths: int, task: str, progress: Progress
) -> dict[int, list[Floats]]:
    found: dict[int, list[Floats]] = {length: [] for length in LENGTHS}
    before, work = 0, sum(LENGTHS) * len(processes)
    for length in LENGTHS:
        for process in processes:
            simulation = Simulation(process, length, paths, SEED)

            def report(done: float, before: int = before, length: int = length) -> None:
                progress(task, (before + done * length) / work)

            if (key := (column, simulation)) not in _finished:
                _finished[key] = estimate_columns(simulation, [column], report)[column]
            found[length].append(_finished[key])
            before += length
    return found
