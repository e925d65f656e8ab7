"""Detect values that look wrong: quoting errors in prices, missing-value codes and outliers.

A quoting error, or "wrong tick", is a price that is off by a large factor for a few days, as when
it is given in pence instead of pounds.
"""

import math

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hurstviz.core.estimators.sample import MIN_LENGTH, Sample
from hurstviz.sources.files.cells.numbers import missing_codes
from hurstviz.sources.price_checks import WILD_STEP, behave_like_returns, wanders
from hurstviz.sources.tidy import format_labels
from hurstviz.text import counted

_LEAST_JUMP = math.log(3)
# The window of the rolling median. A run longer than half of it is a real change of level.
_WINDOW = 41
# This many runs at one spacing are a pattern, not errors.
_FEWEST_REPEATS = 6
# The number of past steps from which the size of an ordinary step is judged.
_HISTORY = 250
# With steps below this, a fall by 100% is ten large steps at once, as a wrong tick must be.
_CALM_STEP = 0.1


def wrong_ticks(series: pd.Series) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Find likely quoting errors in prices: short runs of values far from their neighbours.

    Returns two boolean masks. The first marks runs that both begin and end with a jump of more than
    a factor of 3, and more than ten times a large ordinary step in logarithms. The second marks all
    runs that begin with such a jump, since at the time they could not be told from errors. The jump
    is judged from earlier values, so that rolling windows do not look ahead.
    """
    wrong, suspect_at_the_time = np.zeros((2, len(series)), dtype=bool)
    values = series.to_numpy()
    logs = pd.Series(np.log(values[np.logical_and.accumulate(values > 0)]))
    steps = logs.diff().abs()
    if len(logs) < MIN_LENGTH or steps.max() < _LEAST_JUMP:
        return wrong, suspect_at_the_time
    away = (logs - _backfill_start(logs.rolling(_WINDOW, 1).median())).abs() > _LEAST_JUMP
    ordinary = steps.mask(away | away.shift(fill_value=False))
    large = _backfill_start(ordinary.rolling(_HISTORY, 1).quantile(0.9))
    rare = _backfill_start(away.rolling(_HISTORY, 1).mean()) <= 0.4
    jumps = (steps > np.maximum(_LEAST_JUMP, 10 * large)) & rare & (large < WILD_STEP)
    abrupt = np.concatenate([[True], jumps.iloc[1:], [len(logs) == len(series)]])
    edges = np.flatnonzero(np.diff(away, prepend=False, append=False))
    for first, end in edges.reshape(-1, 2):
        suspect_at_the_time[first:end], wrong[first:end] = (
            abrupt[first],
            abrupt[first] and abrupt[end],
        )
    if _recur_regularly(wrong):
        wrong[:] = suspect_at_the_time[:] = False
    return wrong, suspect_at_the_time


def _recur_regularly(runs: NDArray[np.bool_]) -> bool:
    """Return whether most runs of True recur at one fixed spacing.

    Weekends do, for example, whereas quoting errors do not.
    """
    spacings = np.diff(np.flatnonzero(np.diff(runs.astype(int), prepend=0) > 0))
    commonest = np.bincount(spacings).max(initial=0)
    return bool(commonest >= _FEWEST_REPEATS and 2 * commonest > len(spacings))


def _backfill_start(trailing: pd.Series) -> pd.Series:
    """Replace the first 32 values of a rolling statistic by its 32nd, as they rest on too few data.

    32 values are the shortest series for which H is estimated, so no estimate looks ahead.
    """
    return trailing.mask(trailing.index < MIN_LENGTH, trailing.iloc[MIN_LENGTH - 1])


def without_zero_prices(table: pd.DataFrame, named_price: bool) -> tuple[pd.DataFrame, list[str]]:
    """Leave out the rows in which a price of 0 stands for no quote. Returns the table and a note.

    Zeros count as such if the other values move like a positive price, in small steps that never
    lead down to zero. Unless they are a `named_price`, their returns must be uncorrelated too.
    """
    values = table["value"].to_numpy()
    is_zero = values == 0
    quoted = values[~is_zero]
    if (
        not is_zero.any()
        or len(quoted) < MIN_LENGTH
        or not 0 < quoted.min() < quoted.max() < np.inf
    ):
        return table, []
    steps = np.diff(np.log(quoted))
    usual_level = pd.Series(quoted).rolling(_WINDOW, 1).median().to_numpy()
    before_zero = np.append(is_zero[1:], False)[~is_zero]
    falls_to_zero = (np.log(usual_level / quoted)[before_zero] > _LEAST_JUMP).any()
    is_calm = 0 < np.quantile(np.abs(steps), 0.9) < _CALM_STEP
    is_price = named_price or (wanders(quoted) and behave_like_returns(steps))
    if falls_to_zero or not (is_calm and is_price):
        return table, []
    note = (
        f"Left out {counted(int(is_zero.sum()), 'price')} of 0, taken to mean that there was no "
        f"quote ({format_labels(table.index[is_zero])})."
    )
    return table[~is_zero], [note]


def code_notes(series: pd.Series) -> list[str]:
    """Return a note for each value, such as -999, that looks like a code for missing data."""
    values = series.to_numpy()
    return [
        f"{code:.10g} may be a code for a missing value "
        f"({format_labels(series.index[values == code])}). It was kept as a number."
        for code in missing_codes(values)
    ]


def tick_notes(ticks: pd.Index) -> list[str]:
    """Return a note that lists the suspected quoting errors at these labels, if there are any."""
    if not len(ticks):
        return []
    look = "looks" if len(ticks) == 1 else "look"
    return [
        f"The models leave out {counted(len(ticks), 'value')} that {look} "
        f"like wrong ticks ({format_labels(ticks, most=len(ticks))}); the classical tests do not."
    ]


def kept_jump_notes(places: pd.Index) -> list[str]:
    """Return a note on values that jump like quoting errors, but were kept as real.

    They are kept because the series does not behave like a price. `places` holds their index
    labels; if it is empty, so is the result.
    """
    if not len(places):
        return []
    return [
        f"Kept {counted(len(places), 'value')} far from the neighbouring ones "
        f"({format_labels(places)}). In a price such values would be wrong ticks, but this series "
        "does not behave like one."
    ]


def outlier_notes(series: pd.Series, sample: Sample) -> list[str]:
    """Return a note if one or two values carry at least 60% of the variance; else an empty list.

    One wrong price has that effect, since it produces two extreme returns.
    """
    squares = sample.values**2
    largest = np.argpartition(squares, -2)[-2:]
    largest = np.sort(largest[squares[largest] > 0.1 * len(sample)])
    share = squares[largest].sum() / len(sample)
    if share < 0.6:
        return []
    return [
        f"{share:.0%} of the variance comes from {counted(len(largest), 'value')} "
        f"({format_labels(series.index[largest])}): check for a typing error, a split or a total."
    ]
