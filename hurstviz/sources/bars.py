"""The highs and lows that belong to a series of prices, as a table with those two columns."""

import base64
from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hurstviz.values import Floats

COLUMNS = ["high", "low"]
OF_LONGER_PERIODS = "Each period has its highest high and its lowest low."
# A record starts later only if that sheds this many more bars without a range than with one.
_LEAST_SKIPPED = 32


def packed(bars: pd.DataFrame | None) -> str:
    """The bars as text for `Series.attrs`, which pandas copies often and may save as JSON."""
    if bars is None:
        return ""
    return base64.b64encode(bars[COLUMNS].to_numpy("<f8").tobytes()).decode("ascii")


def unpacked(text: str, index: pd.Index) -> pd.DataFrame | None:
    """The bars that were `packed`, on the index of their series; None if there are none."""
    if not text:
        return None
    prices = np.frombuffer(base64.b64decode(text), "<f8").reshape(-1, len(COLUMNS))
    return pd.DataFrame(prices, index, COLUMNS)


def are_possible(bars: pd.DataFrame) -> NDArray[np.bool_]:
    """Which bars have a positive low and a finite high that is not below it."""
    high, low = bars.to_numpy().T
    return np.asarray((low > 0) & (high >= low) & np.isfinite(high))


def have_range(bars: pd.DataFrame) -> NDArray[np.bool_]:
    """Which bars are possible and have a high above their low."""
    return np.asarray(are_possible(bars) & (bars["high"] > bars["low"]).to_numpy())


def start_of_ranges(bars: pd.DataFrame) -> int:
    """The position at which the record of highs and lows really begins.

    Many records begin with years in which both merely repeat the close, with a few exceptions.
    Those years end where the bars without a range have their largest lead over those with one.
    """
    lead = np.cumsum(np.where(have_range(bars), -1, 1))
    return int(lead.argmax()) + 1 if lead.max() >= _LEAST_SKIPPED else 0


def period_extremes(
    bars: pd.DataFrame, aggregate: Callable[[pd.Series, str], pd.Series]
) -> pd.DataFrame:
    """Each period's highest high and lowest low. `aggregate` takes "max" or "min" by period.

    A period gets them only if one of its bars has a range. The spread of closes alone is narrower
    than a true range, and would read as a drop in volatility.
    """
    recorded = np.arange(len(bars)) >= start_of_ranges(bars)
    usable = bars.where(np.repeat((are_possible(bars) & recorded)[:, None], len(COLUMNS), axis=1))
    highs, lows = aggregate(usable["high"], "max"), aggregate(usable["low"], "min")
    has_range = (aggregate(usable["high"] - usable["low"], "max") > 0).to_numpy()
    extremes = np.where(has_range, [highs.to_numpy(), lows.to_numpy()], np.nan)
    return pd.DataFrame(extremes.T, highs.index, COLUMNS)


def arranged_like(
    closes: Floats, highs: Floats, lows: Floats, arrange: Callable[[Floats], pd.Series]
) -> pd.DataFrame:
    """The bars in the order that `arrange` gives the closes, without the rows that it drops."""

    def arranged(prices: Floats) -> pd.Series:
        # Rows are dropped for a missing close alone, so infinity stands in for a missing price.
        stand_ins = np.where(np.isnan(prices), np.inf, prices)
        return arrange(np.where(np.isnan(closes), np.nan, stand_ins))

    high, low = arranged(highs), arranged(lows)
    prices = np.column_stack([high.to_numpy(), low.to_numpy()])
    return pd.DataFrame(np.where(np.isinf(prices), np.nan, prices), high.index, COLUMNS)
