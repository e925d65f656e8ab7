"""A forecast on the labels that follow the series, with its check and its plot."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.estimators.sample import Sample
from hurstviz.implications.backtest import Backtest, backtest
from hurstviz.implications.finalists import WITHOUT
from hurstviz.implications.forecasters import Forecaster, Forecasters, forecasters_for
from hurstviz.implications.future_times import following
from hurstviz.plots import as_plotly
from hurstviz.plots.series import path, places, series_plot
from hurstviz.plots.style import ACCENT, MEMORY, Figure, ribbon
from hurstviz.preparation.clock import Clock
from hurstviz.preparation.prepare import PreparedSeries
from hurstviz.selection.evidence import Reason, SelectionResult, select_model
from hurstviz.selection.fitting import fit_models
from hurstviz.selection.timeline import Timeline
from hurstviz.text import Printed, Summary, counted, percent, with_digits_for
from hurstviz.values import Floats

_CALM = (
    "Volatility is below its average at present. In such calm periods this forecast tends to run "
    "too high: by about half for the squared returns of a GARCH process."
)
_NO_CALENDAR = "The dates keep no clear calendar, so the forecast is labelled by steps ahead."
_RECENT_WEIGHT = 0.06  # of the latest value in the present volatility, as in RiskMetrics


@dataclass(frozen=True, eq=False, repr=False)
class Forecast(Printed):
    """The next values of the series that was analysed: of the returns, if it took returns.

    Cycles and a trend go on. A series that grows by factors is forecast in logarithms, and one that
    bends or has a unit root by its steps. A series without negative values gets no negative figure.

    Attributes
    ----------
    mean, low, high : Series
        The expected value under the model that the verdict names, and an interval for each single
        value that spans those of all `finalists`; all in the unit of the values. The labels carry
        on the series' calendar in local time, or count the steps if it has no clear one.
    finalists : dict of DataFrame
        The same three "with long memory" and "without long memory", unless that model is ruled
        out; or "with a unit root".
    level : float
        The probability with which an interval is meant to hold its value.
    backtest : Backtest
        How such forecasts, and their intervals, did in the last fifth of the series.
    notes : tuple of str
        Why the forecast is not to be trusted, such as intervals that failed in the backtest; empty
        if nothing speaks against it.

    Examples
    --------
    >>> forecast = hv.explain("nile").forecast(3)
    >>> forecast.mean.index.tolist(), forecast.notes
    ([1971, 1972, 1973], ())
    """

    mean: pd.Series
    low: pd.Series
    high: pd.Series
    finalists: dict[str, pd.DataFrame]
    level: float
    backtest: Backtest
    notes: tuple[str, ...]
    _data: PreparedSeries
    _future: pd.Index | None

    @classmethod
    def of(
        cls, data: PreparedSeries, selection: SelectionResult, steps: int, level: float
    ) -> "Forecast":
        values, timeline = data.trusted.to_numpy(), data.clock.timeline
        future = following(data.series.index, steps)
        labels: pd.Index = pd.RangeIndex(1, steps + 1, name="steps ahead")
        if future is not None:
            labels = data.tidied.labels.like_given(future) if data.tidied.labels else future
        positive = bool(values.min() > 0) and not data.differenced
        forecasters = forecasters_for(values, data.models.fitted, selection, data.floor, positive)
        later_timeline = _timeline_with(data, future, steps)
        frames = _frames(forecasters.standing, values, later_timeline, labels, level)
        spanned = _spanning(list(frames.values()))

        def forecasters_of_first(count: int) -> Forecasters:
            known = values[:count]
            fitted = fit_models(Sample.of(known).values, timeline[:count], data.is_volatility)
            earlier = select_model(fitted, known, level, selection.reason is Reason.UNIT_ROOT)
            return forecasters_for(known, fitted, earlier, data.floor, positive)

        check = backtest(values, timeline, steps, level, forecasters_of_first)
        notes = tuple(filter(None, [check.failure(level), _on_calm(data)]))
        mean, low, high = spanned["mean"], spanned["low"], spanned["high"]
        return cls(mean, low, high, frames, level, check, notes, data, future)

    @property
    def failure(self) -> str:
        """The note that the intervals failed in the backtest, or else empty."""
        return self.backtest.failure(self.level)

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each step ahead, with the columns `mean`, `low` and `high`."""
        return pd.concat([self.mean, self.low, self.high], axis=1)

    def figure(self) -> Figure:
        data, steps = self._data, len(self.mean)
        past, future = data.trusted.iloc[-max(60, 4 * steps) :], self._future
        if future is None:
            past, future = past.set_axis(pd.RangeIndex(1 - len(past), 1)), self.mean.index
        drawn = series_plot(past, data.noun or data.provenance.unit or "value")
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
        """Draw the end of the series and its forecast, as a plotly Figure."""
        return as_plotly(self.figure())

    def summary(self) -> Summary:
        steps, frame, data = len(self.mean), self.to_frame(), self._data
        table = [["Steps ahead", "Mean", "Low", "High"]]
        for step in sorted({step for step in (1, 2, 5, 10, 100, 1000, steps) if step <= steps}):
            mean, low, high = frame.iloc[step - 1]
            table.append([f"{step:,}", *with_digits_for(high - low, mean, low, high)])
        unit = f", in {data.unit}" if data.unit else ""
        headline = f"The next {counted(steps, 'value')} of {data.subject}{unit}"
        headline += f", with {percent(self.level)} intervals."
        lines = [*self.notes, self.backtest.sentence]
        return Summary(headline, lines, [table], [_NO_CALENDAR] if self._future is None else [])


def _timeline_with(data: PreparedSeries, future: pd.Index | None, steps: int) -> Timeline:
    """The timeline of the series and of the steps after it, which have these labels if any."""
    days, positions, ahead = data.clock.days, data.clock.timeline.positions, np.arange(1, steps + 1)
    if days is not None and future is not None:
        days = Clock.of(data.series.index.append(future)).days
    elif days is not None:
        days = np.append(days, days[-1] + ahead * np.diff(days).mean())
    return Timeline(
        days, None if positions is None else np.append(positions, positions[-1] + ahead)
    )


def _frames(
    forecasters: list[Forecaster],
    values: Floats,
    timeline: Timeline,
    labels: pd.Index,
    level: float,
) -> dict[str, pd.DataFrame]:
    """Each finalist's forecast by its name. Forecasters of one name are spanned."""
    origin, ahead = np.array([len(values)]), np.arange(1, len(labels) + 1)
    frames: dict[str, list[pd.DataFrame]] = {}
    for forecaster in forecasters:
        prediction = forecaster.predict(values, timeline, origin, ahead, level)
        columns = {name: rows[0] for name, rows in prediction._asdict().items()}
        frames.setdefault(forecaster.finalist.name, []).append(pd.DataFrame(columns, labels))
    return {name: _spanning(alike) for name, alike in frames.items()}


def _spanning(frames: list[pd.DataFrame]) -> pd.DataFrame:
    """The first forecast's mean, with intervals that span those of all."""
    low = np.min([frame["low"].to_numpy() for frame in frames], axis=0)
    high = np.max([frame["high"].to_numpy() for frame in frames], axis=0)
    return frames[0].assign(low=low, high=high)


def _on_calm(data: PreparedSeries) -> str:
    """A note if the values are the sizes of returns, and have lately been below their mean."""
    if not data.models.fitted.noisy or data.floor == -math.inf:
        return ""
    present = data.trusted.ewm(alpha=_RECENT_WEIGHT).mean().iloc[-1]
    return _CALM if present < data.trusted.mean() else ""
