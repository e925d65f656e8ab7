"""Handle price bars: the high and low price of each period, as a DataFrame with those columns."""

import base64
from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hurstviz.values import Floats

COLUMNS = ["high", "low"]
OF_LONGER_PERIODS = "Each period has its highest high and its lowest low."
# Leading rows are skipped only if those without a range outnumber those with one by this many.
_LEAST_SKIPPED = 32


def packed(bars: pd.DataFrame | None) -> str:
    """Encode high and low prices as base64 text for `Series.attrs`; an empty string for None.

    Text is used because pandas copies `attrs` often, and may save them as JSON.
    """
    if bars is None:
        return ""
    return base64.b64encode(bars[COLUMNS].to_numpy("<f8").tobytes()).decode("ascii")


def unpacked(text: str, index: pd.Index) -> pd.DataFrame | None:
    """Decode the text from `packed` into a table of highs and lows on `index`; None if empty."""
    if not text:
        return None
    prices = np.frombuffer(base64.b64decode(text), "<f8").reshape(-1, len(COLUMNS))
    return pd.DataFrame(prices, index, COLUMNS)


def are_valid(bars: pd.DataFrame) -> NDArray[np.bool_]:
    """Return a mask of the rows with valid prices, for which 0 < low ≤ high < ∞."""
    high, low = bars.to_numpy().T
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


def period_extremes(
    bars: pd.DataFrame, aggregate: Callable[[pd.Series, str], pd.Series]
) -> pd.DataFrame:
    """Resample high and low prices to longer periods: the highest high and lowest low of each.

    `aggregate(prices, how)` must group a series by period and apply `how`, "max" or "min". A period
    gets NaN unless at least one of its rows has a high above its low. The spread of closing prices
    alone is narrower than a true range, and would look like a drop in volatility.
    """
    recorded = np.arange(len(bars)) >= start_of_ranges(bars)
    usable = bars.where(np.repeat((are_valid(bars) & recorded)[:, None], len(COLUMNS), axis=1))
    highs, lows = aggregate(usable["high"], "max"), aggregate(usable["low"], "min")
    has_range = (aggregate(usable["high"] - usable["low"], "max") > 0).to_numpy()
    extremes = np.where(has_range, [highs.to_numpy(), lows.to_numpy()], np.nan)
    return pd.DataFrame(extremes.T, highs.index, COLUMNS)


def arranged_like(
    closes: Floats, highs: Floats, lows: Floats, arrange: Callable[[Floats], pd.Series]
) -> pd.DataFrame:
    """Return a table of highs and lows, with rows sorted, merged and dropped as for the closes.

    `arrange` is the function that turns the array of closing prices into a tidy series. It is
    applied to the highs and the lows in turn.
    """

    def arranged(prices: Floats) -> pd.Series:
        # Rows are dropped for a missing close alone, so infinity stands in for a missing price.
        stand_ins = np.where(np.isnan(prices), np.inf, prices)
        return arrange(np.where(np.isnan(closes), np.nan, stand_ins))

    high, low = arranged(highs), arranged(lows)
    prices = np.column_stack([high.to_numpy(), low.to_numpy()])
    return pd.DataFrame(np.where(np.isinf(prices), np.nan, prices), high.index, COLUMNS)
