"""Stale runs: stretches where a series stands still, or is filled in, and then resumes."""

import numpy as np
from numpy.typing import NDArray

from hurstviz.estimators.box_kernels import FLAT
from hurstviz.estimators.compiled import helper, kernel
from hurstviz.values import Floats

_SHORTEST_RUN = 8
_QUIET = 0.05  # of the mean step, and of the steps on both sides of the run


@kernel
def stale_values(paths: Floats) -> NDArray[np.bool_]:
    """Per standardised path, which values lie in a stale run.

    Being quiet is not enough, as the calmest part of a cascade is quieter than rounding noise.
    But a cascade fades on at least one side, while a stale run starts and ends abruptly.
    """
    count, length = paths.shape
    stale = np.zeros((count, length), dtype=np.bool_)

    steps = np.zeros(length + 3)  # steps[t + 1] leads to value t
    for path in range(count):
        total = 0.0
        for t in range(length - 1):
            steps[t + 2] = abs(paths[path, t + 1] - paths[path, t])
            total += steps[t + 2]
        quiet = _QUIET * total / (length - 1)
        # A live neighbour that is near by chance joins a run and blurs its edge, so look closer.
        if not _mark_runs(stale[path], steps, quiet):
            _mark_runs(stale[path], steps, quiet / 10)
    return stale


@helper
def _mark_runs(stale: NDArray[np.bool_], steps: Floats, quiet: float) -> bool:
    """Mark the runs of quiet steps that have abrupt edges, and say whether all had."""
    length, first, largest, all_abrupt = len(stale), 0, 0.0, True
    for t in range(1, length + 1):
        if t < length and steps[t + 1] <= quiet:
            largest = max(largest, steps[t + 1])
            continue
        if t - first >= _SHORTEST_RUN:
            before = max(steps[first], steps[first + 1])
            after = max(steps[t + 1], steps[t + 2])
            edge = after if first == 0 else before if t == length else min(before, after)
            if largest <= max(FLAT, _QUIET * edge):
                stale[first:t] = True
            else:
                all_abrupt = False
        first, largest = t, 0.0
    return all_abrupt
