"""Find prices that are plainly wrong, such as the days that Yahoo gives in cents for dollars."""

import math

import numpy as np
import pandas as pd
from numpy.typing import NDArray

_LEAST_JUMP = math.log(3)
_WINDOW = 41  # a longer stay than half of this is a change of level


def wrong_ticks(series: pd.Series) -> NDArray[np.bool_]:
    """Short runs that are entered and left by jumps ten times the size of a large ordinary step."""
    wrong = np.zeros(len(series), dtype=bool)
    if not (series > 0).all():
        return wrong
    logs = np.log(series.to_numpy())
    steps = np.abs(np.diff(logs))
    if steps.max() < _LEAST_JUMP:
        return wrong
    usual = pd.Series(logs).rolling(_WINDOW, center=True, min_periods=1).median().to_numpy()
    away = np.abs(logs - usual) > _LEAST_JUMP
    if not away.any() or away.mean() > 0.4:
        return wrong
    jump = max(_LEAST_JUMP, 10 * float(np.quantile(np.abs(np.diff(logs[~away])), 0.9)))
    abrupt = np.concatenate([[True], steps > jump, [True]])
    edges = np.flatnonzero(np.diff(away, prepend=False, append=False))
    for first, end in edges.reshape(-1, 2):
        wrong[first:end] = abrupt[first] and abrupt[end]
    return wrong
