"""Data for the functions that neither sort nor transform them, such as `dfa`."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from hurstviz.errors import warn
from hurstviz.estimators.sample import Sample
from hurstviz.text import counted
from hurstviz.values import Floats, as_floats

UNORDERED = (
    "The dates do not rise from row to row. The rows were taken as they are: sort them, and if "
    "the table stacks several series, give each a column."
)


def sample_as_given(data: Any) -> Sample:
    """The sample without the NaN that `pct_change` and `diff` begin with, and with a note."""
    if isinstance(data, Sample):
        return data
    raw = floats_in_order(data)
    if not (len(raw) and math.isnan(raw[0])):
        return Sample.of(raw)
    first = int(np.isnan(raw).argmin())
    note = f"Dropped {counted(first, 'missing value')} (NaN) at the start."
    return replace(Sample.of(raw[first:], first), notes=(note,))


def floats_in_order(data: Any) -> Floats:
    """The values in the order given, with a warning if that is not the order of time."""
    values = as_floats(data)
    if not isinstance(data, np.ndarray | list | tuple):
        from hurstviz.core.time_order import times_rise  # plain arrays need no pandas

        if not times_rise(data):
            warn(UNORDERED)
    return values
