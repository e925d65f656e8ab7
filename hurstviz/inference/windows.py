"""H in sliding windows, and how far the whole path of such estimates strays under a null."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hurstviz.estimators.boxes import BoxEstimator
from hurstviz.estimators.estimator import Estimator
from hurstviz.estimators.lanes import WIDTH
from hurstviz.estimators.sample import standardize
from hurstviz.estimators.sliding import shared_exponents, shares_boxes
from hurstviz.inference.processes import Process
from hurstviz.inference.significance import band
from hurstviz.inference.simulation import Progress, Simulation, silent
from hurstviz.inference.store import simulated_curves
from hurstviz.values import Floats


def window_exponents(
    values: Floats, window: int, step: int, estimator: Estimator, progress: Progress = silent
) -> Floats:
    """Nothing outside a window touches its estimate."""
    windows = sliding_window_view(values, window)[::step, : estimator.length]
    h = np.full(len(windows), np.nan)
    batch = WIDTH * max(1, 2**14 // window)
    run = max(32 * batch, 4 * window // step)
    for first in range(0, len(h), run):
        if first:
            progress("Estimating H in each window", first / len(h))
        part = h[first : first + run]
        if isinstance(estimator, BoxEstimator) and shares_boxes(estimator, step):
            covered = values[first * step :][: (len(part) - 1) * step + estimator.length]
            part[:] = shared_exponents(covered, estimator)[::step]
        left = first + np.flatnonzero(np.isnan(part))
        for at in range(0, len(left), batch):
            if at > 32 * batch:
                progress("Estimating H in each window", left[at] / len(h))
            some = left[at : at + batch]
            h[some] = estimator.estimate(standardize(np.ascontiguousarray(windows[some]))[0])
    return h


@dataclass(frozen=True)
class _Extremes:
    """A `Curve` of each path's lowest and highest windowed estimate."""

    window: int
    step: int
    estimator: Estimator
    width: int = 2

    def measure(self, paths: Floats) -> Floats:
        rolled = (window_exponents(path, self.window, self.step, self.estimator) for path in paths)
        return np.array([(np.fmin.reduce(h), np.fmax.reduce(h)) for h in rolled])


def simultaneous_band(
    process: Process,
    length: int,
    window: int,
    step: int,
    estimator: Estimator,
    level: float,
    paths: int,
    seed: int,
    progress: Progress = silent,
) -> tuple[float, float]:
    """The band that holds every window of such a series with probability `level`."""
    simulation = Simulation(process, length, paths, seed)
    task = f"Rolling through {paths:,} simulated series"
    (extremes,) = simulated_curves(simulation, [_Extremes(window, step, estimator)], task, progress)
    lowest, highest = extremes.T.astype(np.float64)
    return band(lowest, level)[0], band(highest, level)[1]
