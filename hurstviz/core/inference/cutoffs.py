"""How an estimate of H, and the range expected from white noise, change with the cutoff.

The cutoff limits the points that an estimator fits: it is the smallest box size, or the number of
low frequencies.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hurstviz.core.estimators.estimator import CurveEstimator, Estimator, UncachedFitEstimator
from hurstviz.core.estimators.fit import Fit
from hurstviz.core.inference.lengths import PATHS_PER_LENGTH
from hurstviz.core.inference.significance import band, checked_paths
from hurstviz.core.simulation.paths import Simulation
from hurstviz.core.simulation.processes import WhiteNoise
from hurstviz.core.simulation.store import simulated_exponents
from hurstviz.errors import DataError, OptionError
from hurstviz.progress import Progress, silent, stage

_FEW_CUTOFFS = 12  # how many cutoffs are tried for a method whose fit is slow


class BandAtCutoff(NamedTuple):
    """The range of H, from `low` to `high`, that is expected from white noise at one cutoff."""

    cutoff: int
    low: float
    high: float


def has_cutoff(estimator: Estimator) -> bool:
    """Return whether the estimator has an adjustable cutoff, such as a smallest box size."""
    return isinstance(estimator, CurveEstimator) and estimator.cutoff_option is not None


def fits_by_cutoff(estimate: Fit) -> list[Fit]:
    """Re-estimate H at each cutoff that the dashboard's slider offers, and return the fits.

    A method that must be recomputed in full at each cutoff is fitted at about a dozen of them.
    Cutoffs that give no estimate are skipped.
    """
    if not has_cutoff(estimate.estimator):
        raise OptionError(f"{estimate.estimator.label} has no cutoff.")
    method, fits = estimate.curve_estimator, []
    cutoffs = estimate.cutoff_choices
    if isinstance(method, UncachedFitEstimator):
        cutoffs = [cutoffs[index] for index in spread_over(cutoffs, method.cutoff_in_use)]
    for cutoff in cutoffs:
        with suppress(DataError):  # too few points are left, or they are flat
            at_cutoff = method.at_cutoff(cutoff)
            if at_cutoff.curve != method.curve:
                fits.append(Fit.of(estimate.sample, at_cutoff))
            elif np.isfinite(h := float(at_cutoff.exponents(estimate.curve[None])[0])):
                fits.append(replace(estimate, h=h, estimator=at_cutoff))
    return fits


def bands_by_cutoff(
    fits: Sequence[Fit],
    level: float,
    paths: int | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> list[BandAtCutoff]:
    """Return the range of H expected from white noise at the cutoff of each fit.

    If the method's fit is slow, only about a dozen evenly spread cutoffs are simulated.
    """
    methods, sample = [fit.curve_estimator for fit in fits], fits[0].sample
    if methods[0].fits_by_search:
        methods = [methods[index] for index in spread_over(range(len(methods)), 0)]
    if isinstance(methods[0], UncachedFitEstimator):  # each cutoff then needs its own simulation
        paths = paths or PATHS_PER_LENGTH
    paths = checked_paths(paths, len(sample), level)
    simulation = Simulation(WhiteNoise(), len(sample), paths, seed, sample.removal)
    bands = []
    for index, method in enumerate(methods):
        progress("Finding the band at each cutoff", index / len(methods))
        cutoff_progress = stage(progress, index / len(methods), (index + 1) / len(methods))
        (exponents,) = simulated_exponents(
            simulation, [method], "Simulating white noise", cutoff_progress
        )
        bands.append(BandAtCutoff(method.cutoff_in_use, *band(exponents, level)))
    return bands


def spread_over(values: Sequence[int], wanted: int) -> list[int]:
    """Return about a dozen evenly spaced indices into `values`, plus the index of `wanted`."""
    evenly = np.linspace(0, len(values) - 1, _FEW_CUTOFFS).round().astype(int).tolist()
    return sorted({*evenly, values.index(wanted)})
