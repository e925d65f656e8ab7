"""The lowest and highest value that a series can take, as far as its own values show them."""

import math
from typing import NamedTuple

import numpy as np

from hurstviz.series.prepare import PreparedSeries
from hurstviz.values import Floats

# An extreme counts as a limit if the series has come back to exactly that value this many times,
# and if this share of all values equals it. A rounded measurement also ties its record at times.
_FEWEST_RETURNS, _LEAST_SHARE = 5, 0.025


class Bounds(NamedTuple):
    """The limits that no forecast may cross, in the unit of the series; infinite if unknown."""

    lowest: float
    highest: float

    @classmethod
    def of(cls, data: PreparedSeries) -> "Bounds":
        """Return the bounds of the analysed values.

        A series that never changes sign is bounded by 0, unless it holds returns or differences. A
        simple return is at least −1. A series is also bounded by an extreme that it keeps running
        into, as relative humidity does at 100%.
        """
        values = data.trusted.to_numpy()
        lowest, highest = data.transform.bounds
        if data.transform.differences:
            return cls(lowest, highest)
        return cls(max(lowest, _lower_limit(values)), min(highest, 0.0 - _lower_limit(-values)))

    def clip(self, values: Floats) -> Floats:
        """Return the values, with any that lies beyond a bound replaced by that bound."""
        return np.clip(values, self.lowest, self.highest)


def _lower_limit(values: Floats) -> float:
    """Return the minimum if the values keep running into it; else 0 if none is negative, or −∞."""
    lowest = float(values.min())
    at_lowest = values == lowest
    returns = np.count_nonzero(at_lowest[1:] & ~at_lowest[:-1])
    reached_early = at_lowest[: len(values) // 2].any()  # or a trend may just have got this far
    if reached_early and returns >= _FEWEST_RETURNS and at_lowest.mean() >= _LEAST_SHARE:
        return lowest
    return 0.0 if lowest >= 0 else -math.inf
