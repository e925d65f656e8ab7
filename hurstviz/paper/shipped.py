"""The precomputed Monte Carlo study that is installed with the package, in data/study.npz.

The file holds the estimate of H on each simulated white noise series, for a range of cutoffs and
rounded to steps of 0.0002. For power calculations it also holds percentiles of the same estimators
on fractional Gaussian noise.
"""

from collections.abc import Iterable
from functools import cache, lru_cache, partial
from itertools import product

import numpy as np
from numpy.typing import NDArray

from hurstviz.core.simulation.paths import Simulation
from hurstviz.core.simulation.processes import FractionalNoise, Process, WhiteNoise
from hurstviz.errors import DataError, OptionError
from hurstviz.paper.study import PAPER_LENGTHS, Column, Study, estimate_columns, study_columns
from hurstviz.progress import Progress, silent, stage
from hurstviz.resources import shipped
from hurstviz.values import Floats

FORMAT = 1
SEED = 2002
PATHS = 10_000
SHIPPED_METHODS = {"rsal": "R/S-AL", "dfa": "DFA", "gph": "GPH", "rs": "R/S, uncorrected"}
POWER_PATHS = 2000
STEP = 2e-4  # the file stores each estimate as a whole multiple of this
MIN_SCALES = (8, 16, 32, 64, 128, 256, 512)
K_EXPONENTS = (0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7)
POWER_H = (0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95)
PERCENTILES = np.linspace(0.005, 0.995, 100)
# Methods that are not in the file are simulated on demand, in a study of this smaller size.
SMALL_LENGTHS = PAPER_LENGTHS[:6]
SMALL_PATHS = 2000
SMALL_POWER_PATHS = 400

# Finished simulations of methods that are not in the file, so that an interrupted run can resume.
# They take under half a megabyte for each method.
_finished: dict[tuple[Column, Simulation], Floats] = {}


def array_name(process: str, length: int, column: Column) -> str:
    """Return the key in study.npz of the estimates for this process, length and estimator.

    A smallest box size is rounded up to a power of two, as the study uses only such sizes. Raises
    `OptionError` if the file does not cover the cutoff.
    """
    gph = column.method == "gph"
    cutoff = column.cutoff if gph else 1 << (int(column.cutoff) - 1).bit_length()
    if cutoff not in (K_EXPONENTS if gph else MIN_SCALES):
        raise OptionError(
            "The shipped study has smallest boxes from 5 to 512 and exponents of K from 0.3 to "
            f"0.7 in steps of 0.05; got {column.cutoff:g}. hv.study runs any other."
        )
    return f"{process}-{length}-{column.method}-{cutoff:g}"


@cache
def _archive() -> dict[str, NDArray[np.int16]]:
    """Load the arrays of study.npz once, and check the version of its format."""
    with np.load(shipped("data/study.npz")) as archive:
        arrays = dict(archive)
    if arrays["about"][0] != FORMAT:
        raise DataError("data/study.npz belongs to another version of hurstviz. Reinstall it.")
    return arrays


@lru_cache(maxsize=8)
def stored(process: str, column: Column) -> dict[int, Floats]:
    """Return an estimator's precomputed results on simulated series, keyed by series length.

    For the process "white", each array holds the estimate of H on every series. For "fgn"
    (fractional Gaussian noise), it has a row for each true H in `POWER_H` and a column for each of
    the `PERCENTILES` of the estimates.
    """
    keys = {length: array_name(process, length, column) for length in PAPER_LENGTHS}
    arrays = _archive()
    return {n: arrays[key].astype(np.float64) * STEP for n, key in keys.items() if key in arrays}


def shipped_study(
    rs_min_scale: int = 50, dfa_min_scales: int | Iterable[int] = (10, 50), k_exponent: float = 0.5
) -> Study:
    """Return the precomputed Monte Carlo study of R/S, DFA and GPH on white noise.

    It loads at once, and its estimates equal those of `study(seed=2002)` with the same cutoffs to
    within 0.0001.

    Parameters
    ----------
    rs_min_scale : int
        The smallest box size of R/S, from 5 to 512.
    dfa_min_scales : int or iterable of int
        The smallest box size of DFA, from 5 to 512. Each value gives a separate estimator.
    k_exponent : float
        GPH uses the lowest L^k_exponent frequencies of a series of L values. It may be from 0.3 to
        0.7, in steps of 0.05.

    Returns
    -------
    Study
        The estimates on 10,000 series at each of nine lengths from 256 to 65,536.

    Raises
    ------
    DataError
        If the precomputed study does not cover a cutoff. `study` can simulate any other.

    Examples
    --------
    >>> round(float(hv.shipped_study().estimates[1024, "gph"].std()), 2)
    0.14
    """
    columns = study_columns(rs_min_scale, dfa_min_scales, k_exponent)
    estimates = {
        (length, column.name): stored("white", column)[length].copy()
        for length in PAPER_LENGTHS
        for column in columns
        if length in stored("white", column)
    }
    return Study(columns, WhiteNoise(), PATHS, SEED, estimates)


def is_shipped(column: Column) -> bool:
    """Return whether the precomputed study covers this estimator's method: R/S, DFA or GPH."""
    return column.method in SHIPPED_METHODS


def distributions(process: str, column: Column, progress: Progress = silent) -> dict[int, Floats]:
    """Return an estimator's results on simulated series, keyed by series length.

    For the process "white", each array holds the estimate of H on every series. For "fgn", it holds
    the `PERCENTILES` of the estimates at each true H in `POWER_H`. R/S, DFA and GPH are read from
    the precomputed study, and any other method is simulated now, in a smaller one.
    """
    if is_shipped(column):
        return stored(process, column)
    if process == "white":
        task = f"Simulating {column.title} on white noise"
        by_length = _simulated(column, [WhiteNoise()], SMALL_PATHS, task, progress)
        return {length: rows[0] for length, rows in by_length.items()}
    task = f"Simulating {column.title} on fractional noise"
    by_length = _simulated(
        column, [*map(FractionalNoise, POWER_H)], SMALL_POWER_PATHS, task, progress
    )
    return {length: np.quantile(rows, PERCENTILES, axis=1).T for length, rows in by_length.items()}


def _simulated(
    column: Column, processes: list[Process], paths: int, task: str, progress: Progress
) -> dict[int, list[Floats]]:
    """Simulate each process at each of the `SMALL_LENGTHS`, and return the estimates of H.

    The result maps a length to a list with one array for each process.
    """
    by_length: dict[int, list[Floats]] = {length: [] for length in SMALL_LENGTHS}
    work_done, work = 0, sum(SMALL_LENGTHS) * len(processes)
    for length, process in product(SMALL_LENGTHS, processes):
        simulation = Simulation(process, length, paths, SEED)
        if (key := (column, simulation)) not in _finished:
            report = partial(stage(progress, work_done / work, (work_done + length) / work), task)
            _finished[key] = estimate_columns(simulation, [column], report)[column]
        by_length[length].append(_finished[key])
        work_done += length
    return by_length
