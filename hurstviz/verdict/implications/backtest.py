"""Forecast the last fifth of a series from the rest, and score the forecasts and intervals."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hurstviz.core.estimators.sample import MIN_LENGTH
from hurstviz.models.timeline import Timeline
from hurstviz.text import and_list, percent
from hurstviz.values import Floats
from hurstviz.verdict.implications.forecasters import Forecasters
from hurstviz.verdict.implications.prediction import Places, distances

_MAX_ORIGINS, _MAX_TOTAL_VALUES = 250, 10_000_000
_MIN_IMPROVEMENT = 0.01  # an error that is less than 1% lower counts as a tie
# Intervals fail if they miss this many times as often as they should. The limit is high because
# neighbouring forecasts miss together, so even correct intervals often miss twice as often.
_FAILURE_MISS_RATIO = 6
_NO_CHANGE, _MEAN, _SAME_SEASON = "the last value", "the mean", "the same time last season"


class _Errors(NamedTuple):
    """The tuple fields of a `Backtest`: three root mean square errors and the furthest horizon."""

    long_memory: float
    rival: float
    no_change: float
    steps: int


class Backtest(_Errors):
    """The accuracy of forecasts of the last fifth of a series, from models fitted to the rest.

    Each error is a root mean square error, in the unit of the values. It is taken over the
    forecasts 1 to `steps` values ahead, from up to 250 evenly spaced starting points. All errors
    are NaN if the first four fifths of the series are too short or constant.

    Attributes
    ----------
    long_memory : float
        The error of the best model with long memory.
    rival : float
        The error of the best model without long memory.
    no_change : float
        The error of repeating the last known value.
    steps : int
        The furthest horizon, as a number of values. It is that of the forecast, but at most a tenth
        of the series.
    plain_rules : dict of float
        The errors of simple benchmark forecasts: "the last value", "the mean" of all earlier values
        and, if the series has a cycle, "the same time last season".
    coverage : float
        The fraction of the actual values that lay within their prediction intervals, from 0 to 1.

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
        """Build a backtest result from the two models' errors and those of the benchmark rules."""
        result = cls(long_memory, rival, rules[_NO_CHANGE], steps)
        result.plain_rules, result.coverage = rules, coverage
        return result

    @property
    def sentence(self) -> str:
        """The result of the backtest in words, with the coverage of the prediction intervals.

        It compares the model with long memory against the best model without, and against the best
        benchmark in `plain_rules`.
        """
        if math.isnan(self.long_memory):
            return "Too few values vary for a backtest, so the intervals could not be checked."
        best_rule = min(self.plain_rules, key=self.plain_rules.__getitem__)
        others = {
            "the best model without it": self.rival,
            f"the best plain rule ({best_rule})": self.plain_rules[best_rule],
        }
        better, no_better = [], []
        for name, error in others.items():
            if self.long_memory < (1 - _MIN_IMPROVEMENT) * error:
                better.append(f"{1 - self.long_memory / error:.0%} better than {name}")
            else:
                no_better.append(name)
        outcomes = [and_list(better)] if better else []
        if no_better:
            outcomes.insert(0, f"no better than {' or '.join(no_better)}")
        return (
            f"Forecasting the last fifth of the series {self._horizon_in_words} ahead, long memory "
            f"did {', but '.join(outcomes)}, by the root mean square error. The intervals held "
            f"{self.coverage:.0%} of the values."
        )

    @property
    def _horizon_in_words(self) -> str:
        return "one step" if self.steps == 1 else f"up to {self.steps:,} steps"

    def failure(self, level: float) -> str:
        """Return a warning if prediction intervals at this level missed far too often; else "".

        At the 95% level, that means a coverage under 70%.
        """
        allowed_misses = min(_FAILURE_MISS_RATIO * (1 - level), 1 - level / 2)
        if not 1 - self.coverage > allowed_misses:
            return ""
        return (
            f"Do not rely on this forecast. In the last fifth of the series, its {percent(level)} "
            f"intervals {self._horizon_in_words} ahead held only {self.coverage:.0%} of the "
            "values. A trend that bends, a shift in level or a change in volatility can do that."
        )


def origins_of(length: int, steps: int) -> tuple[Places, int]:
    """Return the forecast origins of a backtest, and its horizon.

    An origin is the number of values that a forecast may use. The origins are spread evenly over
    the last fifth of the series. The horizon is `steps`, but at most a tenth of the series.
    """
    known = length * 4 // 5
    steps = min(steps, (length - known) // 2)
    count = min(_MAX_ORIGINS, max(10, _MAX_TOTAL_VALUES // length))
    return np.unique(np.linspace(known, length - steps, count).astype(np.intp)), steps


def backtest(
    values: Floats,
    timeline: Timeline,
    steps: int,
    level: float,
    forecasters_of_first: Callable[[int], Forecasters],
) -> Backtest:
    """Forecast the last fifth of a series, and return the errors and the coverage of the intervals.

    `forecasters_of_first(n)` must return forecasters that were fitted to the first n values only.
    Simple benchmarks, such as repeating the last value, are scored too.
    """
    origins, steps = origins_of(len(values), steps)
    known = values[: origins[0]]
    if len(known) < MIN_LENGTH or known.std() <= 1e-9 * abs(known.mean()):
        return Backtest.of(math.nan, math.nan, {_NO_CHANGE: math.nan}, math.nan, steps)
    forecasters, ahead = forecasters_of_first(len(known)), distances(steps)[1:]
    targets = origins[:, None] - 1 + ahead
    actual = values[targets]
    weights = np.diff(ahead, prepend=0)  # a far horizon also counts for the skipped ones before it

    def error_of(forecasts: Floats) -> float:
        return math.sqrt(np.average(np.square(forecasts - actual).mean(axis=0), weights=weights))

    compared = forecasters.with_long_memory, forecasters.rival
    predictions = {
        forecaster: forecaster.predict(values, timeline, origins, ahead, level, best_fit_only=True)
        for forecaster in dict.fromkeys([*forecasters.standing, *compared])
    }
    low = np.min([predictions[forecaster].low for forecaster in forecasters.standing], axis=0)
    high = np.max([predictions[forecaster].high for forecaster in forecasters.standing], axis=0)
    rounding = 1e-6 * known.std()  # a series without noise has intervals of no width
    covered = (low - rounding <= actual) & (actual <= high + rounding)

    rules = {
        _NO_CHANGE: error_of(values[origins - 1, None]),
        _MEAN: error_of((np.cumsum(values)[origins - 1] / origins)[:, None]),
    }
    sinusoids = forecasters.standing[0].finalist.model.deterministic.sinusoids
    for period in {sinusoid.period for sinusoid in sinusoids if sinusoid.period < len(known)}:
        whole_seasons_back = np.round(np.ceil(ahead / round(period)) * period).astype(np.intp)
        earlier = np.minimum(targets - whole_seasons_back, origins[:, None] - 1)
        rules[_SAME_SEASON] = min(error_of(values[earlier]), rules.get(_SAME_SEASON, math.inf))
    long_memory, rival = (error_of(predictions[forecaster].mean) for forecaster in compared)
    coverage = float(np.average(covered.mean(axis=0), weights=weights))
    return Backtest.of(long_memory, rival, rules, coverage, steps)
