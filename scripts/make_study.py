"""Write data/study.npz: `python scripts/make_study.py`. Its seed is `shipped.SEED`."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

from hurstviz.core.simulation.paths import Simulation
from hurstviz.core.simulation.processes import FractionalNoise, WhiteNoise
from hurstviz.errors import DataError
from hurstviz.paper.shipped import (
    FORMAT,
    K_EXPONENTS,
    MIN_SCALES,
    PATHS,
    PERCENTILES,
    POWER_H,
    POWER_PATHS,
    SEED,
    STEP,
    array_name,
)
from hurstviz.paper.study import PAPER_LENGTHS, Column, estimate_columns
from hurstviz.progress import Progress
from hurstviz.values import Floats


def write_study(path: Path, progress: Progress) -> None:
    boxes = [Column(method, n) for method in ("rs", "rsal", "dfa") for n in MIN_SCALES]
    columns = boxes + [Column("gph", exponent) for exponent in K_EXPONENTS]
    arrays: dict[str, NDArray[np.int16]] = {"about": np.array([FORMAT, SEED, PATHS], np.int16)}
    for length in PAPER_LENGTHS:

        def estimates(simulation: Simulation) -> dict[Column, Floats]:
            task = f"L = {simulation.length:,}, {simulation.process}"
            return estimate_columns(simulation, columns, lambda done: progress(task, done))

        white = estimates(Simulation(WhiteNoise(), length, PATHS, SEED))
        fractional = [
            estimates(Simulation(FractionalNoise(h), length, POWER_PATHS, SEED)) for h in POWER_H
        ]
        for column, values in white.items():
            percentiles = np.array(
                [np.quantile(estimates[column], PERCENTILES) for estimates in fractional]
            )
            arrays[array_name("white", length, column)] = _pack(values)
            arrays[array_name("fgn", length, column)] = _pack(percentiles)
    np.savez_compressed(path, allow_pickle=False, **arrays)


def _pack(values: Floats) -> NDArray[np.int16]:
    steps = np.round(values / STEP)
    if np.abs(steps).max() > np.iinfo(np.int16).max:
        raise DataError("An estimate is too large for the study's file format.")
    return steps.astype(np.int16)


if __name__ == "__main__":
    with tqdm(bar_format="{desc} [{elapsed}]") as bar:
        write_study(
            Path(__file__).parents[1] / "data/study.npz",
            lambda task, done: bar.set_description_str(f"{task}: {done:.0%}"),
        )
