"""Whether the labels of a pandas or xarray object say that its rows are out of order."""

import re
import warnings
from itertools import chain
from typing import Any

import pandas as pd

_NAME_OF_TIME = re.compile(r"(?i)t|years?|yr|.*(date|time|seconds).*")
_YEARS = 1002, 2200  # whole numbers in this range may be years, even without a name


def times_rise(data: Any) -> bool:
    """Whether the times in the index, or else in a column, neither repeat nor go back."""
    if isinstance(data, pd.DataFrame):
        columns = (pd.Index(column) for _, column in data.items() if column.dtype.kind != "f")
        candidates = chain([data.index], columns)
    elif isinstance(data, pd.Series):
        candidates = chain([data.index])
    else:  # an xarray object has an index for each dimension
        candidates = chain(getattr(data, "indexes", {}).values())
    for labels in candidates:
        if readings := _readings_as_times(labels):
            return any(times.is_monotonic_increasing and times.is_unique for times in readings)
    return True


def _readings_as_times(labels: pd.Index) -> list[pd.Index]:
    """Each way to read the labels as times, such as with the day first; none if they are none."""
    if isinstance(labels, pd.DatetimeIndex | pd.PeriodIndex | pd.TimedeltaIndex):
        return [labels]
    if isinstance(labels, pd.MultiIndex):
        levels = [labels.get_level_values(level) for level in range(labels.nlevels)]
        if all(level.dtype.kind in "iumM" for level in levels):  # such as a date and an hour
            first = levels[0].unique()
            return [labels] if _readings_as_times(first) else []
        return next(filter(None, map(_readings_as_times, levels)), [])
    if labels.dtype.kind in "iuf":
        if labels.name is None:
            whole = labels.dtype.kind != "f" and len(labels) > 0
            are_times = whole and _YEARS[0] <= labels.min() and labels.max() <= _YEARS[1]
        else:
            are_times = bool(_NAME_OF_TIME.fullmatch(str(labels.name)))
        # Repeated numbers, such as the year of each month, do not tell when a row was.
        return [labels] if are_times and labels.is_unique and not labels.hasnans else []
    with warnings.catch_warnings(action="ignore"):  # pandas warns when it guesses a format
        if labels.empty or pd.isna(pd.to_datetime(str(labels[0]), errors="coerce")):
            return []
        readings = [
            pd.to_datetime(labels.astype(str), errors="coerce", dayfirst=dayfirst, utc=True)
            for dayfirst in (False, True)
        ]
    return [times for times in readings if not times.hasnans]
