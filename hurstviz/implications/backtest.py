"""Would long memory have forecast the last fifth of the series better than simpler rules?"""

import math
from typing import NamedTuple

import numpy as np

from hurstviz.estimators.sample import MIN_LENGTH, Sample
from hurstviz.implications.finalists import Finalist, both_finalists
from hurstviz.implications.prediction import Places, ScoreMap, distances, predict_residuals
from hurstviz.selection.evidence import select_model
from hurstviz.selection.fitting import fit_models
from hurstviz.selection.timeline import Timeline
from hurstviz.text import and_list
from hurstviz.values import Floats

_MOST_ORIGINS, _MOST_VALUES = 250, 10_000_000
_LEAST_GAIN = 0.01  # a smaller one is a tie


class Backtest(NamedTuple):
    """Root mean square errors in the last fifth of a series, of models fitted to the rest.

    They are over forecasts 1 to `steps` ahead, from up to 250 evenly spaced origins.

    Examples
    --------
    >>> errors = hv.explain("treering").forecast(10).backtest
    >>> errors.long_memory < errors.no_change
    True
    """

    long_memory: float
    rival: float
    no_change: float
    steps: int

    @property
    def sentence(self) -> str:
        if math.isnan(self.long_memory):
            return "Too few values vary for a backtest."
        better, no_better = [], []
        for name, error in ("its rival", self.rival), ("a forecast of no change", self.no_change):
            if self.long_memory < (1 - _LEAST_GAIN) * error:
                better.append(f"{1 - self.long_memory / error:.0%} better than {name}")
            else:
                no_better.append(name)
        found = [and_list(better)] if better else []
        if no_better:
            found.insert(0, f"no better than {' or '.join(no_better)}")
        ahead = "one step" if self.steps == 1 else f"up to {self.steps:,} steps"
        test = f"Forecasting the last fifth of the series {ahead} ahead"
        return f"{test}, long memory did {', but '.join(found)}."


def origins_of(length: int, steps: int) -> tuple[Places, int]:
    """How many values each forecast of a backtest knows, and how far ahead they all reach."""
    known = length * 4 // 5
    steps = min(steps, (length - known) // 2)
    count = min(_MOST_ORIGINS, max(10, _MOST_VALUES // length))
    return np.unique(np.linspace(known, length - steps, count).astype(np.intp)), steps


def backtest(values: Floats, timeline: Timeline, steps: int) -> Backtest:
    origins, steps = origins_of(len(values), steps)
    known = values[: origins[0]]
    if len(known) < MIN_LENGTH or known.std() <= 1e-9 * abs(known.mean()):
        return Backtest(math.nan, math.nan, math.nan, steps)
    standardised = Sample.of(known).values
    fitted = fit_models(standardised, timeline[: len(known)])
    selection = select_model(fitted, known, 0.95, unit_root=False)
    ahead = distances(steps)[1:]
    targets = origins[:, None] - 1 + ahead

    forecasts = []
    for one in map(Finalist.for_prediction, both_finalists(known, fitted, selection)):
        scale = ScoreMap(one)
        path = one.regression.continued(
            one.fitted.values, one.model.deterministic, len(values), timeline
        )
        windows = np.lib.stride_tricks.sliding_window_view(scale.scores(values) - path, len(known))
        pasts = windows[origins - len(known)]
        centre, error = predict_residuals(one, one.noises[:1], pasts, ahead)
        forecasts.append(scale.mean(centre + path[targets], error))
    forecasts.append(values[origins - 1, None])
    weights = np.diff(ahead, prepend=0)  # each far horizon stands for those before it
    long_memory, rival, no_change = (
        math.sqrt(np.average(np.square(one - values[targets]).mean(axis=0), weights=weights))
        for one in forecasts
    )
    return Backtest(long_memory, rival, no_change, steps)
