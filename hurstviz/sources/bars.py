"""Check and resample price bars: the columns "high" and "low" of a series' table."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

COLUMNS = ["high", "low"]
OF_LONGER_PERIODS = "Each period has its highest high and its lowest low."
# Rows at an end are skipped only if those without a range outnumber those with one by this many.
_LEAST_SKIPPED = 32


def pass_zero(bars: pd.DataFrame) -> bool:
    """Return whether prices really fall below zero, as back-adjusted futures can.

    A negative low beside a positive close is more likely a misprint, so it does not count.
    """
    return bool(((bars["value"].to_numpy() <= 0) & (bars["low"].to_numpy() < 0)).any())


def are_valid(bars: pd.DataFrame) -> NDArray[np.bool_]:
    """Return a mask of the rows with low ≤ high. The low must be positive, unless `pass_zero`."""
    high, low = bars[COLUMNS].to_numpy().T
    floor = -np.inf if pass_zero(bars) else 0
    return np.asarray((low > floor) & (high >= low) & np.isfinite(high))


def have_range(bars: pd.DataFrame) -> NDArray[np.bool_]:
    """Return a mask of the valid rows whose high is strictly above the low."""
    return np.asarray(are_valid(bars) & (bars["high"] > bars["low"]).to_numpy())


def recorded_rows(bars: pd.DataFrame) -> NDArray[np.bool_]:
    """Return a mask of the stretch of rows in which high and low prices were really recorded.

    Many price histories begin or end with years in which high and low are missing or merely repeat
    the close, with a few exceptions. The stretch is that in which the rows with a range most
    outnumber those without.
    """
    lead = np.cumsum(np.append(0, np.where(have_range(bars), 1, -1)))
    end = int((lead - np.minimum.accumulate(lead)).argmax())
    start = int(lead[: end + 1].argmin())
    recorded = np.ones(len(bars), bool)
    recorded[:start] = -lead[start] < _LEAST_SKIPPED
    recorded[end:] = lead[end] - lead[-1] < _LEAST_SKIPPED
    return recorded


def period_extremes(bars: pd.DataFrame, periods: Any) -> pd.DataFrame:
    """Resample high and low prices to longer periods: the highest high and lowest low of each.

    `periods` names the period of each row. A period gets NaN unless at least one of its rows has a
    high above its low. The spread of closing prices alone is narrower than a true range, and would
    look like a drop in volatility.
    """
    is_usable = are_valid(bars) & recorded_rows(bars)
    usable = bars[COLUMNS].where(np.repeat(is_usable[:, None], 2, axis=1))
    extremes = usable.groupby(periods).agg({"high": "max", "low": "min"})
    has_range = (usable["high"] > usable["low"]).groupby(periods).any()
    return extremes.where(has_range, axis="index")


def without_range(bars: pd.DataFrame, row: int) -> pd.DataFrame:
    """Return the bars without the high and low at position `row`, whose period is incomplete.

    Part of a period has a narrower range than the whole, and would look calm.
    """
    bars = bars.copy()
    bars.iloc[row, bars.columns.get_indexer(pd.Index(COLUMNS))] = np.nan
    return bars
