"""A forecast on the labels that follow the series, with its plot."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.implications.backtest import Backtest, backtest
from hurstviz.implications.finalists import WITHOUT, Finalist
from hurstviz.implications.prediction import ScoreMap, predict_residuals
from hurstviz.plots import as_plotly
from hurstviz.plots.series import path, places, series_plot
from hurstviz.plots.style import ACCENT, MEMORY, Figure, ribbon
from hurstviz.preparation.clock import Clock, following
from hurstviz.preparation.prepare import PreparedSeries
from hurstviz.text import Printed, Summary, counted, percent


@dataclass(frozen=True, eq=False, repr=False)
class Forecast(Printed):
    """The next values of the series that was analysed: of the returns, if it took returns.

    Cycles and a straight trend go on; otherwise the last level is carried forward.

    Attributes
    ----------
    mean, low, high : Series
        The expected value under the model that the verdict names, and an interval for each single
        value that spans those of all `finalists`.
    finalists : dict of DataFrame
        The same three "with long memory" and "without long memory", unless that model is ruled out.

    Examples
    --------
    >>> hv.explain("nile").forecast(3).mean.index.tolist()
    [1971, 1972, 1973]
    """

    mean: pd.Series
    low: pd.Series
    high: pd.Series
    finalists: dict[str, pd.DataFrame]
    level: float
    _data: PreparedSeries

    @classmethod
    def of(
        cls, data: PreparedSeries, finalists: Sequence[Finalist], steps: int, level: float
    ) -> "Forecast":
        index, length = data.series.index, len(data.series)
        future = following(index, steps)
        timeline, ahead = Clock.of(index.append(future)).timeline, np.arange(1, steps + 1)
        labels = data.tidied.labels.like_given(future) if data.tidied.labels else future
        frames = {}
        for one in map(Finalist.for_prediction, finalists):
            part, scale = one.model.deterministic, ScoreMap(one)
            fixed = one.regression.continued(one.fitted.values, part, length + steps, timeline)
            (centre,), (error,) = predict_residuals(one, one.noises, one.residuals[None], ahead)
            centre += fixed[length:]
            low, high = scale.interval(centre, error, level)
            columns = {"mean": scale.mean(centre, error), "low": low, "high": high}
            frames[one.name] = pd.DataFrame(columns, labels)
        stacked = np.array(list(frames.values()))
        lowest = pd.Series(stacked[..., 1].min(axis=0), labels, name="low")
        highest = pd.Series(stacked[..., 2].max(axis=0), labels, name="high")
        return cls(frames[finalists[0].name]["mean"], lowest, highest, frames, level, data)

    @cached_property
    def backtest(self) -> Backtest:
        """How such forecasts did in the last fifth of the series."""
        return backtest(self._data.trusted.to_numpy(), self._data.clock.timeline, len(self.mean))

    def to_frame(self) -> pd.DataFrame:
        """The columns `mean`, `low` and `high`."""
        return pd.concat([self.mean, self.low, self.high], axis=1)

    def figure(self) -> Figure:
        data, steps = self._data, len(self.mean)
        title = data.noun or data.provenance.unit or "value"
        drawn = series_plot(data.trusted.iloc[-max(60, 4 * steps) :], title)
        future = following(data.series.index, steps)
        name = f"{percent(self.level)} interval"
        drawn["data"].append(ribbon(places(future), self.low.to_numpy(), self.high, MEMORY, name))
        for name, frame in self.finalists.items():
            trace = path(frame["mean"].set_axis(future), MEMORY, name, 2.5)
            if name == WITHOUT:
                trace["line"] |= {"color": ACCENT, "dash": "dash"}
            drawn["data"].append(trace)
        drawn["data"][0]["showlegend"] = False
        drawn["layout"] |= {"meta": {}, "showlegend": True}
        drawn["layout"]["margin"]["t"] = 30
        return drawn

    def plot(self) -> Any:
        """The end of the series and its forecast, as a plotly Figure."""
        return as_plotly(self.figure())

    def summary(self) -> Summary:
        steps, frame = len(self.mean), self.to_frame()
        shown = sorted({step for step in (1, 2, 5, 10, 100, 1000, steps) if step <= steps})
        table = [["Steps ahead", "Mean", "Low", "High"]]
        table += [[f"{step:,}", *(f"{x:.4g}" for x in frame.iloc[step - 1])] for step in shown]
        headline = f"The next {counted(steps, 'value')} of {self._data.subject}"
        headline += f", with {percent(self.level)} intervals."
        return Summary(headline, [self.backtest.sentence], [table])
