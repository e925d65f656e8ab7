"""How an estimate, and the band of white noise, change with the cutoff."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hurstviz.errors import DataError, OptionError
from hurstviz.estimators.estimator import CurveEstimator, Estimator, FittedAtOnce
from hurstviz.estimators.fit import Fit
from hurstviz.estimators.registry import DEFAULT_METHODS
from hurstviz.inference.lengths import LADDER_PATHS
from hurstviz.inference.significance import band, checked_paths
from hurstviz.progress import Progress, silent, stage
from hurstviz.simulation.paths import Simulation
from hurstviz.simulation.processes import WhiteNoise
from hurstviz.simulation.store import simulated_exponents

_FEW_CUTOFFS = 12  # for a method whose fit is costly


class BandAtCutoff(NamedTuple):
    cutoff: int
    low: float
    high: float


def has_cutoff(estimator: Estimator) -> bool:
    return isinstance(estimator, CurveEstimator) and estimator.cutoff_option is not None


def fits_by_cutoff(estimate: Fit) -> list[Fit]:
    """The estimate at each cutoff that a slider offers; at fewer if each needs its own curve."""
    if not has_cutoff(estimate.estimator):
        raise OptionError(f"{estimate.estimator.label} has no cutoff.")
    method, fits = estimate.curve_estimator, []
    cutoffs = estimate.cutoff_choices
    if isinstance(method, FittedAtOnce):
        cutoffs = [cutoffs[at] for at in _spread_over(cutoffs, method.cutoff_in_use)]
    for cutoff in cutoffs:
        with suppress(DataError):  # too few points are left, or they are flat
            moved = method.at_cutoff(cutoff)
            if moved.curve != method.curve:
                fits.append(Fit.of(estimate.sample, moved))
            elif np.isfinite(h := float(moved.exponents(estimate.curve[None])[0])):
                fits.append(replace(estimate, h=h, estimator=moved))
    return fits


def bands_by_cutoff(
    fits: Sequence[Fit],
    level: float,
    paths: int | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> list[BandAtCutoff]:
    """White noise's band at the cutoff of each fit. Beyond the paper's methods, at a few only."""
    methods, sample = [fit.curve_estimator for fit in fits], fits[0].sample
    if methods[0].name not in DEFAULT_METHODS:
        methods = [methods[at] for at in _spread_over(range(len(methods)), 0)]
    if isinstance(methods[0], FittedAtOnce):  # each cutoff then needs its own simulation
        paths = paths or LADDER_PATHS
    paths = checked_paths(paths, len(sample), level)
    simulation = Simulation(WhiteNoise(), len(sample), paths, seed, sample.removal)
    bands = []
    for at, method in enumerate(methods):
        progress("Finding the band at each cutoff", at / len(methods))
        share = stage(progress, at / len(methods), (at + 1) / len(methods))
        (exponents,) = simulated_exponents(simulation, [method], "Simulating white noise", share)
        bands.append(BandAtCutoff(method.cutoff_in_use, *band(exponents, level)))
    return bands


def _spread_over(values: Sequence[int], wanted: int) -> list[int]:
    """The positions of a few evenly spread values, and that of the `wanted` one."""
    evenly = np.linspace(0, len(values) - 1, _FEW_CUTOFFS).round().astype(int).tolist()
    return sorted({*evenly, values.index(wanted)})
