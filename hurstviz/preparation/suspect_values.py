"""Values that look wrong: prices in another unit for a few days, codes and outliers."""

import math

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hurstviz.estimators.sample import MIN_LENGTH, Sample
from hurstviz.sources.files.cells.numbers import missing_codes
from hurstviz.sources.price_checks import WILD_STEP
from hurstviz.sources.tidy import name_places
from hurstviz.text import counted

_LEAST_JUMP = math.log(3)
_WINDOW = 41  # a longer stay than half of this is a change of level
_FEWEST_REPEATS = 6  # so many runs at one spacing are no accident
_HISTORY = 250  # the steps that tell how large an ordinary one is


def wrong_ticks(series: pd.Series) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Short runs that are entered and left by jumps ten times the size of a large ordinary step.

    Also gives the runs that were entered so, which could not be told from those at the time. Only
    earlier values decide that, so that rolling windows see nothing later.
    """
    wrong, in_doubt = np.zeros((2, len(series)), dtype=bool)
    values = series.to_numpy()
    logs = pd.Series(np.log(values[np.logical_and.accumulate(values > 0)]))
    steps = logs.diff().abs()
    if len(logs) < MIN_LENGTH or steps.max() < _LEAST_JUMP:
        return wrong, in_doubt
    away = (logs - _from_the_start(logs.rolling(_WINDOW, 1).median())).abs() > _LEAST_JUMP
    ordinary = steps.mask(away | away.shift(fill_value=False))
    large = _from_the_start(ordinary.rolling(_HISTORY, 1).quantile(0.9))
    rare = _from_the_start(away.rolling(_HISTORY, 1).mean()) <= 0.4
    jumps = (steps > np.maximum(_LEAST_JUMP, 10 * large)) & rare & (large < WILD_STEP)
    abrupt = np.concatenate([[True], jumps.iloc[1:], [len(logs) == len(series)]])
    edges = np.flatnonzero(np.diff(away, prepend=False, append=False))
    for first, end in edges.reshape(-1, 2):
        in_doubt[first:end], wrong[first:end] = abrupt[first], abrupt[first] and abrupt[end]
    if _keep_a_beat(wrong):
        wrong[:] = in_doubt[:] = False
    return wrong, in_doubt


def _keep_a_beat(runs: NDArray[np.bool_]) -> bool:
    """Whether most runs follow the last at one fixed spacing, as weekends do and errors do not."""
    spacings = np.diff(np.flatnonzero(np.diff(runs.astype(int), prepend=0) > 0))
    commonest = np.bincount(spacings).max(initial=0)
    return bool(commonest >= _FEWEST_REPEATS and 2 * commonest > len(spacings))


def _from_the_start(trailing: pd.Series) -> pd.Series:
    """A trailing statistic whose first values are that of the shortest series with an H."""
    return trailing.mask(trailing.index < MIN_LENGTH, trailing.iloc[MIN_LENGTH - 1])


def code_notes(series: pd.Series) -> list[str]:
    """A note on values such as -999 that lie far from all others."""
    values = series.to_numpy()
    return [
        f"{code:.10g} may be a code for a missing value "
        f"({name_places(series.index[values == code])}). It was kept as a number."
        for code in missing_codes(values)
    ]


def tick_notes(ticks: pd.Index) -> list[str]:
    if not len(ticks):
        return []
    look = "looks" if len(ticks) == 1 else "look"
    return [
        f"The models leave out {counted(len(ticks), 'value')} that {look} "
        f"like wrong ticks ({name_places(ticks, most=len(ticks))}); the classical tests do not."
    ]


def kept_jump_notes(places: pd.Index) -> list[str]:
    """A note on values that would count as wrong ticks if the series behaved like a price."""
    if not len(places):
        return []
    return [
        f"Kept {counted(len(places), 'value')} far from the neighbouring ones "
        f"({name_places(places)}). In a price such values would be wrong ticks, but this series "
        "does not behave like one."
    ]


def outlier_notes(series: pd.Series, sample: Sample) -> list[str]:
    """A note if two values carry most of the variance, as the returns of one wrong price do."""
    squares = sample.values**2
    largest = np.argpartition(squares, -2)[-2:]
    largest = np.sort(largest[squares[largest] > 0.1 * len(sample)])
    share = squares[largest].sum() / len(sample)
    if share < 0.6:
        return []
    return [
        f"{share:.0%} of the variance comes from {counted(len(largest), 'value')} "
        f"({name_places(series.index[largest])}): check for a typing error, a split or a total."
    ]
