"""`Forecast`: predicted values on the dates that follow a series, with a backtest and a plot."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.core.estimators.sample import Sample
from hurstviz.core.plots.drawing import as_plotly
from hurstviz.core.plots.series import path, places, series_plot
from hurstviz.core.plots.style import ACCENT, MEMORY, Figure, ribbon
from hurstviz.models.evidence import Reason, SelectionResult, select_model
from hurstviz.models.fitting import FittedModel, fit_models
from hurstviz.models.timeline import Timeline
from hurstviz.series.clock import Clock
from hurstviz.series.prepare import PreparedSeries
from hurstviz.text import Printed, Summary, counted, percent, with_digits_for
from hurstviz.values import Floats
from hurstviz.verdict.implications.backtest import Backtest, backtest
from hurstviz.verdict.implications.bounds import Bounds
from hurstviz.verdict.implications.finalists import WITHOUT, label_of
from hurstviz.verdict.implications.forecasters import Forecaster, Forecasters, forecasters_for
from hurstviz.verdict.implications.future_times import following

_LOW_VOLATILITY = (
    "Volatility is below its average at present. In such calm periods this forecast tends to run "
    "too high: by about half for the squared returns of a GARCH process."
)
_NO_CALENDAR = "The dates keep no clear calendar, so the forecast is labelled by steps ahead."
_RECENT_WEIGHT = 0.06  # of the newest value in the moving average of volatility (RiskMetrics)


@dataclass(frozen=True, eq=False, repr=False)
class Forecast(Printed):
    """A forecast of the next values of the analysed series, with prediction intervals.

    `Explanation.forecast` returns it. If returns were analysed, it is a forecast of returns.

    Cycles and a trend are continued. A series that grows multiplicatively is forecast in
    logarithms. One with a curved trend or a unit root is forecast by adding up forecasts of its
    differences. If the slope of a trend has changed in the past, the intervals allow for further
    changes. If the series never changes sign, neither does the forecast, unless the values are
    returns or differences. Nor does it cross an extreme that the series keeps running into, such
    as a humidity of 100%.

    Attributes
    ----------
    mean : Series
        The expected value at each step ahead under the selected model, in the unit of the values.
        The index continues the series' calendar in local time, or counts the steps ahead if the
        dates follow no clear calendar.
    low, high : Series
        The ends of the prediction interval for each single future value, in the same unit. The
        interval covers those of all models in `finalists`.
    finalists : dict of DataFrame
        The columns `mean`, `low` and `high` under each model that is not ruled out. The keys are
        "with long memory" and "without long memory", or else "with a unit root".
    level : float
        The probability with which each prediction interval is meant to contain its value.
    backtest : Backtest
        The accuracy of such forecasts, and the coverage of their intervals, in the last fifth of
        the series.
    notes : tuple of str
        Reasons to distrust the forecast, such as intervals that failed in the backtest; empty if
        there are none.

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
    _fractional: FittedModel

    @classmethod
    def of(
        cls, data: PreparedSeries, selection: SelectionResult, steps: int, level: float
    ) -> "Forecast":
        """Forecast `steps` values ahead with the selected models, and backtest the procedure."""
        values, timeline = data.trusted.to_numpy(), data.clock.timeline
        future = following(data.series.index, steps)
        labels: pd.Index = pd.RangeIndex(1, steps + 1, name="steps ahead")
        if future is not None:
            labels = data.tidied.labels.to_index_type(future) if data.tidied.labels else future
        bounds = Bounds.of(data)
        positive = bool(values.min() > 0) and not data.transform.differences
        forecasters = forecasters_for(values, selection.fitted, selection, bounds, positive)
        later_timeline = _extended_timeline(data, future, steps)
        frames = _forecast_frames(forecasters.standing, values, later_timeline, labels, level)
        combined = _envelope(list(frames.values()))

        def forecasters_of_first(count: int) -> Forecasters:
            known = values[:count]
            fitted = fit_models(
                Sample.of(known).values, timeline[:count], data.transform.measures_volatility
            )
            earlier_selection = select_model(
                fitted, known, level, selection.reason is Reason.UNIT_ROOT
            )
            return forecasters_for(known, fitted, earlier_selection, bounds, positive)

        backtest_result = backtest(values, timeline, steps, level, forecasters_of_first)
        notes = tuple(filter(None, [backtest_result.failure(level), _low_volatility_note(data)]))
        fractional = selection.fitted.fractional
        mean, low, high = combined["mean"], combined["low"], combined["high"]
        return cls(mean, low, high, frames, level, backtest_result, notes, data, future, fractional)

    @property
    def failure(self) -> str:
        """A warning sentence if the prediction intervals clearly failed the backtest; else ""."""
        return self.backtest.failure(self.level)

    def to_frame(self) -> pd.DataFrame:
        """Return a DataFrame with a row for each step ahead, in the unit of the values.

        The column `mean` is the expected value, and `low` and `high` are its prediction interval.
        """
        return pd.concat([self.mean, self.low, self.high], axis=1)

    def figure(self) -> Figure:
        """Return a figure dict of the latest values, each model's forecast and the interval."""
        data, steps = self._data, len(self.mean)
        past, future = data.trusted.iloc[-max(60, 4 * steps) :], self._future
        if future is None:
            past, future = past.set_axis(pd.RangeIndex(1 - len(past), 1)), self.mean.index
        plot = series_plot(past, data.transform.noun or data.provenance.unit or "value")
        name = f"{percent(self.level)} interval"
        plot["data"].append(ribbon(places(future), self.low.to_numpy(), self.high, MEMORY, name))
        for name, frame in self.finalists.items():
            trace = path(
                frame["mean"].set_axis(future), MEMORY, label_of(name, self._fractional), 2.5
            )
            if name == WITHOUT:
                trace["line"] |= {"color": ACCENT, "dash": "dash"}
            plot["data"].append(trace)
        plot["data"][0]["showlegend"] = False
        plot["layout"] |= {"meta": {}, "showlegend": True}
        plot["layout"]["margin"]["t"] = 30
        return plot

    def plot(self) -> Any:
        """Return a plotly Figure of the latest values, the forecast and its interval."""
        return as_plotly(self.figure())

    def summary(self) -> Summary:
        steps, frame, data = len(self.mean), self.to_frame(), self._data
        table = [["Steps ahead", "Mean", "Low", "High"]]
        for step in sorted({step for step in (1, 2, 5, 10, 100, 1000, steps) if step <= steps}):
            mean, low, high = frame.iloc[step - 1]
            table.append([f"{step:,}", *with_digits_for(high - low, mean, low, high)])
        unit = f", in {data.unit}" if data.unit else ""
        headline = f"The next {counted(steps, 'value')} of {data.description.subject}{unit}"
        headline += f", with {percent(self.level)} intervals."
        lines = [*self.notes, self.backtest.sentence]
        return Summary(headline, lines, [table], [_NO_CALENDAR] if self._future is None else [])


def _extended_timeline(data: PreparedSeries, future: pd.Index | None, steps: int) -> Timeline:
    """Return the series' timeline extended by `steps` future values.

    The new times are the dates in `future`. If that is None, they continue at the average spacing.
    """
    days, positions, ahead = data.clock.days, data.clock.timeline.positions, np.arange(1, steps + 1)
    if days is not None and future is not None:
        days = Clock.of(data.series.index.append(future)).days
    elif days is not None:
        days = np.append(days, days[-1] + ahead * np.diff(days).mean())
    return Timeline(
        days, None if positions is None else np.append(positions, positions[-1] + ahead)
    )


def _forecast_frames(
    forecasters: list[Forecaster],
    values: Floats,
    timeline: Timeline,
    labels: pd.Index,
    level: float,
) -> dict[str, pd.DataFrame]:
    """Return a DataFrame of mean, low and high for each model, by the model's display name.

    Forecasts by models of the same name are merged into one whose intervals cover them all.
    """
    origin, ahead = np.array([len(values)]), np.arange(1, len(labels) + 1)
    frames: dict[str, list[pd.DataFrame]] = {}
    for forecaster in forecasters:
        prediction = forecaster.predict(values, timeline, origin, ahead, level)
        columns = {name: rows[0] for name, rows in prediction._asdict().items()}
        frames.setdefault(forecaster.finalist.name, []).append(pd.DataFrame(columns, labels))
    return {name: _envelope(same_name) for name, same_name in frames.items()}


def _envelope(frames: list[pd.DataFrame]) -> pd.DataFrame:
    """Merge forecasts: keep the mean of the first, and take the lowest low and the highest high."""
    low = np.min([frame["low"].to_numpy() for frame in frames], axis=0)
    high = np.max([frame["high"].to_numpy() for frame in frames], axis=0)
    return frames[0].assign(low=low, high=high)


def _low_volatility_note(data: PreparedSeries) -> str:
    """Return a caution if absolute or squared returns are currently below average; else ""."""
    if not data.transform.measures_volatility or data.trusted.min() < 0:
        return ""
    recent_mean = data.trusted.ewm(alpha=_RECENT_WEIGHT).mean().iloc[-1]
    return _LOW_VOLATILITY if recent_mean < data.trusted.mean() else ""
