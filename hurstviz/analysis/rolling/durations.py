"""Convert a window or step that is given as a duration, such as "365D", to a number of values."""

import datetime
import re
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.errors import CutoffError, DataError, OptionError


def is_duration(given: Any) -> bool:
    """Return whether a window or step is a string or a time span, not a number of values."""
    return isinstance(given, str | datetime.timedelta | np.timedelta64 | pd.offsets.BaseOffset)


def as_duration(given: Any, name: str) -> pd.Timedelta:
    """Convert the option called `name` to a positive Timedelta, or raise `OptionError`."""
    try:
        # pandas would read a bare "500" as nanoseconds.
        unitless = isinstance(given, str) and not re.search("[a-z:]", given, re.IGNORECASE)
        duration: pd.Timedelta = pd.Timedelta(given)
        if not unitless and duration > pd.Timedelta(0):
            return duration
    except (ValueError, OverflowError):
        pass
    raise OptionError(
        f'{name} must be a whole number, or a fixed duration such as "365D" or "12h"; got '
        f"{given!r:.40}."
    )


def values_in(given: Any, name: str, index: pd.Index) -> int:
    """Return how many values of a dated series typically fall within the duration `given`.

    It is the median count over all periods of that duration that end at a value. `name` is the
    option's name, for error messages.
    """
    duration = as_duration(given, name)
    if not isinstance(index, pd.DatetimeIndex):
        raise DataError(f"The series has no dates, so {name} must be a number of values.")
    if duration > index[-1] - index[0]:
        raise CutoffError(f"A {name} of {given} is longer than the series. Choose a shorter one.")
    ends = index[index >= index[0] + duration]
    counts = index.searchsorted(ends, "right") - index.searchsorted(ends - duration, "right")
    return int(np.median(counts))


def spans(index: pd.Index, window: int, step: int) -> tuple[pd.Timedelta, pd.Timedelta]:
    """Return the shortest and the longest time covered by any rolling window of `window` values.

    A window covers the time from its first date to its last, plus one median sampling interval.
    """
    dates = pd.DatetimeIndex(index)
    covered = (dates[window - 1 :] - dates[: len(dates) - window + 1])[::step]
    median_step = pd.Timedelta(np.median((dates[1:] - dates[:-1]).to_numpy()))
    return covered.min() + median_step, covered.max() + median_step


def in_words(duration: pd.Timedelta) -> str:
    """Format a duration in days, hours, minutes or seconds, such as "36 hours"."""
    units = {"days": 86_400, "hours": 3600, "minutes": 60}
    seconds = duration.total_seconds()
    unit = next((name for name, size in units.items() if seconds >= 3 * size), "seconds")
    return f"{round(seconds / units.get(unit, 1), 1):,g} {unit}"
