"""Check whether a series behaves statistically like a price, whatever its name says."""

import math

import numpy as np
import pandas as pd

from hurstviz.values import Floats, autocorrelation, like_random_walk, persistence

PRICE_LIKE = 0.6  # a lag-one autocorrelation that even electricity prices reach
WILD_STEP = math.log(1.5)  # no price moves by this much in an ordinary step
_UNCORRELATED = 0.2  # a lag-one autocorrelation that the returns of a traded price stay below
_UNBALANCED = 0.2  # the falls of a price do not outnumber its rises by this share of all steps
_FEWEST_STEPS = 100  # fewer do not show a moving average


def wanders(values: Floats) -> bool:
    """Return whether the lag-one rank autocorrelation is as high as that of a random walk."""
    return like_random_walk(rank_persistence(values), len(values))


def behaves_like_price(values: Floats) -> bool:
    """Return whether the values behave like a price: a random walk, or slowly mean-reverting.

    A mean-reverting price has a high lag-one autocorrelation and seldom changes by 50% in one step.
    A volatility series computed in pandas often keeps the name of its price. It fails this check,
    because it often does change by that much, or else shows that it is a moving average.
    """
    if _is_moving_volatility(values):
        return False
    if wanders(values):
        return True
    if (values > 0).all() and np.quantile(np.abs(np.diff(np.log(values))), 0.75) > WILD_STEP:
        return False
    return rank_persistence(values) > PRICE_LIKE


def _is_moving_volatility(values: Floats) -> bool:
    """Return whether the values move like a rolling or exponentially weighted standard deviation.

    Either wanders like a price, but its steps give it away. A weighted one decays between shocks,
    so that it falls far more often than it rises. A rolling one reverses each jump when the shock
    leaves its window, so that its steps are negatively correlated at that one lag.
    """
    if len(values) < _FEWEST_STEPS or values.min() <= 0:
        return False
    steps = np.diff(np.log(values))
    error = 1 / math.sqrt(len(steps))
    if np.mean(steps < 0) - np.mean(steps > 0) > _UNBALANCED + 2 * error:
        return True
    ranks = np.asarray(pd.Series(steps).rank(), np.float64)
    beyond_lag_one = autocorrelation(ranks)[2 : len(steps) // 2]
    # A season, as in the price of electricity, has positive correlations as well.
    least_reversal = max(_UNCORRELATED + 2 * error, 1.5 * beyond_lag_one.max())
    return bool(-beyond_lag_one.min() > least_reversal)


def behave_like_returns(steps: Floats) -> bool:
    """Return whether increments are nearly uncorrelated at lag one, allowing for sampling error."""
    return abs(rank_persistence(steps)) < _UNCORRELATED + 2 / math.sqrt(len(steps))


def rank_persistence(values: Floats) -> float:
    """Return the lag-one autocorrelation of the ranks, which is robust to a few mistyped values."""
    return persistence(np.asarray(pd.Series(values).rank(), np.float64))
