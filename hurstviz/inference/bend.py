"""Does DFA's curve bend more than that of any process with one exponent?"""

from typing import NamedTuple

import numpy as np

from hurstviz.estimators.sample import Sample
from hurstviz.estimators.two_lines import TwoLines
from hurstviz.inference.one_exponent import FAMILIES, Family, OneExponent
from hurstviz.inference.one_sided import upper_pvalue
from hurstviz.inference.shocks import shock_sizes
from hurstviz.inference.simulation import Progress, Simulation
from hurstviz.inference.store import simulated_curves
from hurstviz.values import Floats

# Every family is fitted on the same few shocks, so that their differences are nearly exact.
_PILOT_PATHS = 16
_FITTING_STEPS = 4
_OUT_OF_REACH = 0.1  # a family whose slope stays this far from the sample's is no rival


class Bend(NamedTuple):
    """`curves` are simulated, and stand for the family that is closest to the sample."""

    pvalue: float
    curves: Floats


class _Fitted(NamedTuple):
    process: OneExponent
    mean_curve: Floats
    reached: bool


def bend_test(
    sample: Sample, lines: TwoLines, curve: Floats, paths: int, seed: int, progress: Progress
) -> Bend:
    """The statistic is the largest change of slope at any knot, in simulated standard deviations.

    Only the first family is simulated in full. The others move its curves by their mean's
    difference, and the closest of all gives the p-value.
    """
    shocks, slope = shock_sizes(sample.values), float(lines.slope_weights @ curve)
    fits = []
    for at, family in enumerate(FAMILIES):
        progress("Fitting processes with one exponent", at / len(FAMILIES))
        fits.append(_fit(family, shocks, slope, sample, lines, seed))
    simulation = Simulation(fits[0].process, len(sample), paths, seed, sample.removal)
    task = f"Simulating {paths:,} paths with one exponent"
    curves = simulated_curves(simulation, [lines], task, progress)[0].astype(np.float64)
    bends = np.einsum("pn,kn->pk", curves, lines.bend_weights)

    def pvalue(shift: Floats) -> float:
        pooled = np.vstack([lines.bend_weights @ (curve - shift), bends])
        largest = np.abs((pooled - pooled.mean(axis=0)) / pooled.std(axis=0)).max(axis=1)
        return upper_pvalue(largest[0], largest[1:])

    shifts = [fit.mean_curve - fits[0].mean_curve for fit in fits if fit.reached or fit is fits[0]]
    closest = max(shifts, key=pvalue)
    return Bend(pvalue(closest), curves + closest)


def _fit(
    family: Family, shocks: Floats, slope: float, sample: Sample, lines: TwoLines, seed: int
) -> _Fitted:
    """Find the α at which the family shows the sample's slope, which DFA's bias sets apart."""
    alpha = slope
    for _ in range(_FITTING_STEPS):
        process = OneExponent(shocks, family, min(max(alpha, family.low), family.high))
        paths = process.draw(np.random.default_rng(seed), _PILOT_PATHS, len(sample))
        mean_curve = lines.measure(sample.removal(paths) if sample.removal else paths).mean(axis=0)
        gap = slope - float(lines.slope_weights @ mean_curve)
        alpha = process.alpha + gap
        if abs(min(max(alpha, family.low), family.high) - process.alpha) < 0.005:
            break
    return _Fitted(process, mean_curve, abs(gap) < _OUT_OF_REACH)
