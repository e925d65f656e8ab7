"""Check whether the rows of a pandas or xarray object are in chronological order."""

import re
import warnings
from itertools import chain
from typing import Any

import pandas as pd

_NAME_OF_TIME = re.compile(r"(?i)t|years?|yr|.*(date|time|seconds).*")
_YEARS = 1002, 2200  # whole numbers in this range may be years, even without a name


def times_rise(data: Any) -> bool:
    """Return whether the time labels of the data are strictly increasing.

    The labels are those of the index or, if it holds no times, of the first column that does. Data
    without any time labels give True.
    """
    if isinstance(data, pd.DataFrame):
        columns = (pd.Index(column) for _, column in data.items() if column.dtype.kind != "f")
        candidates = chain([data.index], columns)
    elif isinstance(data, pd.Series):
        candidates = chain([data.index])
    else:  # an xarray object has an index for each dimension
        candidates = chain(getattr(data, "indexes", {}).values())
    for labels in candidates:
        if interpretations := _parse_as_times(labels):
            return any(
                times.is_monotonic_increasing and times.is_unique for times in interpretations
            )
    return True


def _parse_as_times(labels: pd.Index) -> list[pd.Index]:
    """Return every valid interpretation of the labels as times, or [] if they are not times.

    Text dates can have two interpretations, one with the month first and one with the day first.
    """
    if isinstance(labels, pd.DatetimeIndex | pd.PeriodIndex | pd.TimedeltaIndex):
        return [labels]
    if isinstance(labels, pd.MultiIndex):
        levels = [labels.get_level_values(level) for level in range(labels.nlevels)]
        if all(level.dtype.kind in "iumM" for level in levels):  # such as a date and an hour
            first = levels[0].unique()
            return [labels] if _parse_as_times(first) else []
        return next(filter(None, map(_parse_as_times, levels)), [])
    if labels.dtype.kind in "iuf":
        if labels.name is None:
            are_integers = labels.dtype.kind != "f" and len(labels) > 0
            are_times = are_integers and _YEARS[0] <= labels.min() and labels.max() <= _YEARS[1]
        else:
            are_times = bool(_NAME_OF_TIME.fullmatch(str(labels.name)))
        # Repeated numbers, such as the year of each month, do not identify a row's time.
        return [labels] if are_times and labels.is_unique and not labels.hasnans else []
    with warnings.catch_warnings(action="ignore"):  # pandas warns when it guesses a format
        if labels.empty or pd.isna(pd.to_datetime(str(labels[0]), errors="coerce")):
            return []
        interpretations = [
            pd.to_datetime(labels.astype(str), errors="coerce", dayfirst=dayfirst, utc=True)
            for dayfirst in (False, True)
        ]
    return [times for times in interpretations if not times.hasnans]
