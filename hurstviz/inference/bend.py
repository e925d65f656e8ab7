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

_PILOT_PATHS = 16
_FITTING_STEPS = 4
_OUT_OF_REACH = 0.1  # a family whose slope stays this far from the sample's is no rival


class Bend(NamedTuple):
    """Against one family, whose simulated `curves` these are."""

    pvalue: float
    curves: Floats


def bend_test(
    sample: Sample, lines: TwoLines, curve: Floats, paths: int, seed: int, progress: Progress
) -> Bend:
    """Every family must be rejected, so the one that is closest to the sample gives the result."""
    shocks, slope = shock_sizes(sample.values), float(lines.slope_weights @ curve)
    task, tests = "Simulating series with one exponent", list[Bend]()
    for at, family in enumerate(FAMILIES):

        def overall(task: str, done: float, at: int = at) -> None:
            progress(task, (at + done) / len(FAMILIES))

        overall(task, 0)
        process, gap = _fit(family, shocks, slope, sample, lines, seed)
        if abs(gap) < _OUT_OF_REACH or not tests:
            simulation = Simulation(process, len(sample), paths, seed, sample.removal)
            curves = simulated_curves(simulation, [lines], task, overall)[0].astype(np.float64)
            tests.append(Bend(_pvalue(lines, curve, curves), curves))
    progress(task, 1)
    return max(tests, key=lambda test: test.pvalue)


def _pvalue(lines: TwoLines, curve: Floats, simulated: Floats) -> float:
    """Of the largest change of slope at any knot, in standard deviations from the usual one."""
    bends = np.einsum("pn,kn->pk", np.vstack([curve, simulated]), lines.bend_weights)
    largest = np.abs((bends - bends.mean(axis=0)) / bends.std(axis=0)).max(axis=1)
    return upper_pvalue(largest[0], largest[1:])


def _fit(
    family: Family, shocks: Floats, slope: float, sample: Sample, lines: TwoLines, seed: int
) -> tuple[OneExponent, float]:
    """The member that shows the sample's slope, DFA's bias included, and by how much it misses."""
    alpha = min(max(slope, family.low), family.high)
    for _ in range(_FITTING_STEPS):
        rng = np.random.default_rng(seed)
        paths = OneExponent(shocks, family, alpha).draw(rng, _PILOT_PATHS, len(sample))
        curves = lines.measure(sample.removal(paths) if sample.removal else paths)
        gap = slope - float(lines.slope_weights @ curves.mean(axis=0))
        tried, alpha = alpha, min(max(alpha + gap, family.low), family.high)
        if abs(alpha - tried) < 0.01:
            break
    return OneExponent(shocks, family, alpha), gap
