"""Forecast the last fifth of a series from the rest, and score the forecasts and intervals."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hurstviz.estimators.sample import MIN_LENGTH
from hurstviz.implications.forecasters import Forecasters
from hurstviz.implications.prediction import Places, distances
from hurstviz.selection.timeline import Timeline
from hurstviz.text import and_list, percent
from hurstviz.values import Floats

_MOST_ORIGINS, _MOST_VALUES = 250, 10_000_000
_LEAST_GAIN = 0.01  # a smaller one is a tie
# Neighbouring forecasts miss together, so right bands often miss twice as often as they should.
_CLEAR_FAILURE = 6
_NO_CHANGE, _MEAN, _SAME_SEASON = "the last value", "the mean", "the same time last season"


class _Errors(NamedTuple):
    long_memory: float
    rival: float
    no_change: float
    steps: int


class Backtest(_Errors):
    """How forecasts did in the last fifth of a series, from models that were fitted to the rest.

    Each error is a root mean square, in the unit of the values. It is taken over the forecasts 1 to
    `steps` ahead, from up to 250 evenly spaced origins. All are NaN if the series is too short.

    Attributes
    ----------
    long_memory, rival : float
        The errors of the best model with long memory and of the best without.
    no_change : float
        The error of repeating the last value.
    steps : int
        The furthest horizon, in values: that of the forecast, or else a tenth of the series.
    plain_rules : dict of float
        The errors of "the last value", "the mean" of all earlier values and, if the series has a
        cycle, "the same time last season".
    coverage : float
        The share of the values that lay within their forecast intervals.

    Examples
    --------
    >>> errors = hv.explain("treering").forecast(10).backtest
    >>> errors.long_memory < errors.no_change, 0.9 < errors.coverage < 1
    (True, True)
    """

    plain_rules: dict[str, float]
    coverage: float

    @classmethod
    def of(
        cls, long_memory: float, rival: float, rules: dict[str, float], coverage: float, steps: int
    ) -> "Backtest":
        result = cls(long_memory, rival, rules[_NO_CHANGE], steps)
        result.plain_rules, result.coverage = rules, coverage
        return result

    @property
    def sentence(self) -> str:
        """The result in words: long memory against its rival and against the best plain rule."""
        if math.isnan(self.long_memory):
            return "Too few values vary for a backtest, so the intervals could not be checked."
        best_rule = min(self.plain_rules, key=self.plain_rules.__getitem__)
        others = {
            "the best model without it": self.rival,
            f"the best plain rule ({best_rule})": self.plain_rules[best_rule],
        }
        better, no_better = [], []
        for name, error in others.items():
            if self.long_memory < (1 - _LEAST_GAIN) * error:
                better.append(f"{1 - self.long_memory / error:.0%} better than {name}")
            else:
                no_better.append(name)
        outcomes = [and_list(better)] if better else []
        if no_better:
            outcomes.insert(0, f"no better than {' or '.join(no_better)}")
        return (
            f"Forecasting the last fifth of the series {self._ahead} ahead, long memory did "
            f"{', but '.join(outcomes)}. The intervals held {self.coverage:.0%} of the values."
        )

    @property
    def _ahead(self) -> str:
        return "one step" if self.steps == 1 else f"up to {self.steps:,} steps"

    def failure(self, level: float) -> str:
        """A sentence if intervals at this level clearly did not hold; else empty."""
        allowed_misses = min(_CLEAR_FAILURE * (1 - level), 1 - level / 2)
        if not 1 - self.coverage > allowed_misses:
            return ""
        return (
            f"Do not rely on this forecast. In the last fifth of the series, its {percent(level)} "
            f"intervals {self._ahead} ahead held only {self.coverage:.0%} of the values. A trend "
            "that bends, a shift in level or a change in volatility can do that."
        )


def origins_of(length: int, steps: int) -> tuple[Places, int]:
    """How many values each forecast of a backtest knows, and how far ahead they all reach."""
    known = length * 4 // 5
    steps = min(steps, (length - known) // 2)
    count = min(_MOST_ORIGINS, max(10, _MOST_VALUES // length))
    return np.unique(np.linspace(known, length - steps, count).astype(np.intp)), steps


def backtest(
    values: Floats,
    timeline: Timeline,
    steps: int,
    level: float,
    forecasters_of_first: Callable[[int], Forecasters],
) -> Backtest:
    """Score the forecasters that the first four fifths give, and the plain rules, on the rest."""
    origins, steps = origins_of(len(values), steps)
    known = values[: origins[0]]
    if len(known) < MIN_LENGTH or known.std() <= 1e-9 * abs(known.mean()):
        return Backtest.of(math.nan, math.nan, {_NO_CHANGE: math.nan}, math.nan, steps)
    forecasters, ahead = forecasters_of_first(len(known)), distances(steps)[1:]
    targets = origins[:, None] - 1 + ahead
    actual = values[targets]
    weights = np.diff(ahead, prepend=0)  # each far horizon stands for those before it

    def error_of(forecasts: Floats) -> float:
        return math.sqrt(np.average(np.square(forecasts - actual).mean(axis=0), weights=weights))

    contenders = forecasters.with_long_memory, forecasters.rival
    predictions = {
        forecaster: forecaster.predict(values, timeline, origins, ahead, level, best_fit_only=True)
        for forecaster in dict.fromkeys([*forecasters.standing, *contenders])
    }
    low = np.min([predictions[forecaster].low for forecaster in forecasters.standing], axis=0)
    high = np.max([predictions[forecaster].high for forecaster in forecasters.standing], axis=0)
    rounding = 1e-6 * known.std()  # a series without noise has intervals of no width
    held = (low - rounding <= actual) & (actual <= high + rounding)

    rules = {
        _NO_CHANGE: error_of(values[origins - 1, None]),
        _MEAN: error_of((np.cumsum(values)[origins - 1] / origins)[:, None]),
    }
    sinusoids = forecasters.standing[0].finalist.model.deterministic.sinusoids
    for period in {sinusoid.period for sinusoid in sinusoids if sinusoid.period < len(known)}:
        whole_seasons_back = np.round(np.ceil(ahead / round(period)) * period).astype(np.intp)
        earlier = np.minimum(targets - whole_seasons_back, origins[:, None] - 1)
        rules[_SAME_SEASON] = min(error_of(values[earlier]), rules.get(_SAME_SEASON, math.inf))
    long_memory, rival = (error_of(predictions[forecaster].mean) for forecaster in contenders)
    coverage = float(np.average(held.mean(axis=0), weights=weights))
    return Backtest.of(long_memory, rival, rules, coverage, steps)
