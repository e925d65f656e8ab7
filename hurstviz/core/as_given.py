"""Prepare the input of functions such as `dfa`, which neither sort nor transform their data."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from hurstviz.core.estimators.sample import Sample
from hurstviz.errors import warn
from hurstviz.text import counted
from hurstviz.values import Floats, as_floats

_WITHOUT_LABELS = (np.ndarray, list, tuple)
UNORDERED = (
    "The dates do not rise from row to row. The rows were taken as they are: sort them, and if "
    "the table stacks several series, give each a column."
)


def sample_as_given(data: Any) -> Sample:
    """Validate and standardise the data as a `Sample`, dropping any NaN at the start.

    pandas' `pct_change` and `diff` produce such leading NaN. The sample gets a note that says how
    many were dropped.
    """
    if isinstance(data, Sample):
        return data
    raw = floats_in_order(data)
    if not (len(raw) and math.isnan(raw[0])):
        return Sample.of(raw)
    first_valid = int(np.isnan(raw).argmin())
    note = f"Dropped {counted(first_valid, 'missing value')} (NaN) at the start."
    return replace(Sample.of(raw[first_valid:], first_valid), notes=(note,))


def floats_in_order(data: Any) -> Floats:
    """Convert the data to a float array, and warn if their time labels are not increasing.

    The values are not reordered.
    """
    values = as_floats(data)
    if not isinstance(data, _WITHOUT_LABELS):
        from hurstviz.core.time_order import times_rise  # plain arrays need no pandas

        if not times_rise(data):
            warn(UNORDERED)
    return values
