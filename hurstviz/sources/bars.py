"""Check and resample price bars: the columns "high" and "low" of a series' table."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

COLUMNS = ["high", "low"]
OF_LONGER_PERIODS = "Each period has its highest high and its lowest low."
# Leading rows are skipped only if those without a range outnumber those with one by this many.
_LEAST_SKIPPED = 32


def are_valid(bars: pd.DataFrame) -> NDArray[np.bool_]:
    """Return a mask of the rows with valid prices, for which 0 < low ≤ high < ∞."""
    high, low = bars[COLUMNS].to_numpy().T
    return np.asarray((low > 0) & (high >= low) & np.isfinite(high))


def have_range(bars: pd.DataFrame) -> NDArray[np.bool_]:
    """Return a mask of the rows whose high is finite and strictly above a positive low."""
    return np.asarray(are_valid(bars) & (bars["high"] > bars["low"]).to_numpy())


def start_of_ranges(bars: pd.DataFrame) -> int:
    """Return the position of the row from which high and low prices were really recorded.

    Many price histories begin with years in which high and low merely repeat the close, with a few
    exceptions. Those years are taken to end where the running count of rows without a range (high
    above low) most exceeds that of rows with one. Returns 0 if that excess stays under 32.
    """
    lead = np.cumsum(np.where(have_range(bars), -1, 1))
    return int(lead.argmax()) + 1 if lead.max() >= _LEAST_SKIPPED else 0


def period_extremes(bars: pd.DataFrame, periods: Any) -> pd.DataFrame:
    """Resample high and low prices to longer periods: the highest high and lowest low of each.

    `periods` names the period of each row. A period gets NaN unless at least one of its rows has a
    high above its low. The spread of closing prices alone is narrower than a true range, and would
    look like a drop in volatility.
    """
    recorded = np.arange(len(bars)) >= start_of_ranges(bars)
    usable = bars[COLUMNS].where(np.repeat((are_valid(bars) & recorded)[:, None], 2, axis=1))
    extremes = usable.groupby(periods).agg({"high": "max", "low": "min"})
    has_range = (usable["high"] > usable["low"]).groupby(periods).any()
    return extremes.where(has_range, axis="index")
