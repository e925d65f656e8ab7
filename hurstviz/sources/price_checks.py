"""Whether a series' numbers agree with taking it for a price."""

import math

import numpy as np
import pandas as pd

from hurstviz.values import Floats, like_random_walk, persistence

PRICE_LIKE = 0.6  # a lag-one autocorrelation that even electricity prices reach
WILD_STEP = math.log(1.5)  # no price moves by this much in an ordinary step
_UNCORRELATED = 0.2  # a lag-one autocorrelation that the returns of a traded price stay below


def wanders(values: Floats) -> bool:
    """Whether the values drift like a random walk."""
    return like_random_walk(rank_persistence(values), len(values))


def behaves_like_price(values: Floats) -> bool:
    """Whether the values wander, or else stay near the last one as a mean-reverting price does.

    Volatility, which often keeps a price's name in pandas, does neither: it often changes by half.
    """
    if wanders(values):
        return True
    if (values > 0).all() and np.quantile(np.abs(np.diff(np.log(values))), 0.75) > WILD_STEP:
        return False
    return rank_persistence(values) > PRICE_LIKE


def behave_like_returns(steps: Floats) -> bool:
    """Whether a series' steps are nearly uncorrelated, allowing for sampling error."""
    return abs(rank_persistence(steps)) < _UNCORRELATED + 2 / math.sqrt(len(steps))


def rank_persistence(values: Floats) -> float:
    """The lag-one autocorrelation of the ranks, which a few typing errors cannot decide."""
    return persistence(np.asarray(pd.Series(values).rank(), np.float64))
