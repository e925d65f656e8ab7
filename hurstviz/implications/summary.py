"""All that the fitted models imply about one series, and the words for it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hurstviz.errors import warn
from hurstviz.implications import error_bars
from hurstviz.implications.error_bars import ErrorBar, Risk, span_text
from hurstviz.implications.finalists import Finalist, standing
from hurstviz.implications.forecast import Forecast
from hurstviz.preparation.clock import Clock
from hurstviz.preparation.prepare import PreparedSeries
from hurstviz.preparation.subject import title_of
from hurstviz.selection.evidence import Reason, SelectionResult
from hurstviz.text import Printed, Summary, TextTable, capital, counted, percent
from hurstviz.values import Floats, whole

_FURTHEST = 1_000_000
_ALIKE = 1.5  # effective lengths within this ratio give error bars within a quarter
_STEEPEST_GROWTH = 700.0  # a larger logarithm has no floating-point exponential


def usual_horizon(length: int) -> int:
    """How far ahead a summary looks: a round number of steps, small beside the length."""
    return max(n for n in (5, 10, 20, 50, 100) if n <= max(5, length / 10))


def _judged(trend: ErrorBar) -> str:
    """Whether the interval shows a trend, as the first words of a sentence."""
    direction = "rise" if trend.estimate > 0 else "fall"
    clear = [name for name, (low, high) in trend.finalists.items() if low * high > 0]
    if len(clear) == len(trend.finalists):
        return f"The {direction} is more than chance and memory explain"
    if clear:
        return f"The {direction} is clear only {clear[0]}, so it is in doubt"
    if trend.naive[0] * trend.naive[1] > 0:
        return "There is no clear trend, though the textbook interval finds one"
    return "There is no clear trend"


@dataclass(frozen=True, eq=False, repr=False)
class Implications(Printed):
    """What the memory means. It prints as three sentences and a table of both finalists."""

    data: PreparedSeries
    selection: SelectionResult
    level: float

    @cached_property
    def _finalists(self) -> list[Finalist]:
        return standing(self.data.trusted.to_numpy(), self.data.models.fitted, self.selection)

    @property
    def _with_mean(self) -> list[Finalist]:
        return [finalist for finalist in self._finalists if finalist.stationary]

    @cached_property
    def mean_interval(self) -> ErrorBar:
        finalists = self._finalists if self._with_mean else []
        bar = error_bars.mean_interval(finalists, self.data.trusted.to_numpy(), self.level)
        return bar.named(f"the mean of {self.data.subject}", self.data.unit)

    @property
    def _trend_is_drift(self) -> bool:
        """Whether "auto" took steps, so that the trend that the user means is that of the input."""
        return self.data.differenced and self.data.recipe.transform == "auto"

    @cached_property
    def trend_interval(self) -> ErrorBar:
        subject, unit, per = self.data.subject, self.data.unit, f"per {self.data.clock.unit}"
        if self._trend_is_drift:
            bar, unit = self._drift(), self.data.provenance.unit
            subject = title_of(self.data.provenance) or "this series"
        else:
            times = self.data.clock.times(self.data.series.index)
            bar = error_bars.trend_interval(self._finalists, times, self.level)
        return bar.named(f"the trend of {subject}", f"{unit} {per}".strip())

    @property
    def _times_of_input(self) -> Floats:
        index = self.data.covered
        return Clock.of(index).times(index)

    def _drift(self) -> ErrorBar:
        """The mean step as the average slope of the input, from its first value to its last."""
        mean, steps = self.mean_interval, len(self.data.series)
        duration, first = (
            float(np.ptp(self._times_of_input)),
            float(self.data.tidied.mended.iloc[0]),
        )
        source = f"the mean of its {self.data.noun}"
        if not mean.informative:
            note = f"The trend would follow from {source}, which the data do not fix."
            return ErrorBar.of(math.nan, (math.nan, math.nan), {}, note)

        def average_slope(mean_step: float) -> float:
            if self.data.transform == "differences":
                return mean_step * steps / duration
            return first * math.expm1(min(mean_step * steps, _STEEPEST_GROWTH)) / duration

        return mean.converted(average_slope, f"It is the drift that follows from {source}.")

    @property
    def effective_length(self) -> float:
        return error_bars.effective_length(self._with_mean[0]) if self._with_mean else math.nan

    def risk(self, horizon: int) -> Risk:
        horizon, of_steps = whole(horizon, "horizon", 1, _FURTHEST), not self._with_mean
        subject = f"a sum of {self._stretch(horizon)} of {self.data.subject}"
        if of_steps:
            subject = f"the change in {self.data.subject} over {self._stretch(horizon)}"
        finalists = self._with_mean or self._finalists
        return error_bars.risk(finalists, horizon, of_steps, self.level, subject)

    def _stretch(self, count: int) -> str:
        """A number of values, with the time that they span if there are dates."""
        clock, values = self.data.clock, counted(count, "value")
        if clock.unit in ("value", "unit"):
            return values
        return f"{values} ({counted(max(1, round(clock.period(count))), clock.unit)})"

    def forecast(self, steps: int) -> Forecast:
        steps = whole(steps, "steps", 1, _FURTHEST)
        forecast = Forecast.of(self.data, self.selection, steps, self.level)
        if forecast.failure:
            warn(forecast.failure)
        return forecast

    @property
    def horizon(self) -> int:
        return usual_horizon(len(self.data.series))

    @cached_property
    def _usual_risk(self) -> Risk:
        return self.risk(self.horizon)

    @cached_property
    def outlook(self) -> Forecast:
        """The forecast for the page and the report, which show a failure and need no warning."""
        return Forecast.of(self.data, self.selection, self.horizon, self.level)

    @cached_property
    def sentences(self) -> list[str]:
        return [self._on_mean(), self._on_trend(), repr(self._usual_risk)]

    def _on_mean(self) -> str:
        mean = self.mean_interval
        if not mean.informative:
            return repr(mean)
        lengths = {one.name: error_bars.effective_length(one) for one in self._with_mean}
        worth = {name: round(float(f"{length:.2g}")) for name, length in lengths.items()}
        first, *others = worth
        unit = f" ({mean.unit})" if mean.unit else ""
        sentence = (
            f"{capital(mean.subject)}{unit} lies from {span_text(mean)}: the "
            f"{len(self.data.series):,} values are worth about "
            f"{counted(worth[first], 'independent value')}"
        )
        if len(self._finalists) == 1:
            return f"{sentence}."
        if others and max(lengths.values()) <= _ALIKE * min(lengths.values()):
            return f"{sentence}, with or without long memory."
        return f"{sentence} {first}{''.join(f', and {worth[name]:,} {name}' for name in others)}."

    @property
    def _mean_is_drift(self) -> bool:
        """Whether the values are steps, such as returns, whose mean is the levels' trend."""
        return self.data.differenced and self.mean_interval.informative

    def _on_trend(self) -> str:
        if self._mean_is_drift:
            return f"That mean is the drift of the series itself. {_judged(self.mean_interval)}."
        trend = self.trend_interval
        if not trend.informative:
            return repr(trend)
        times = self.data.clock.times(self.data.series.index)
        change = float(np.ptp(times)) * trend.low, float(np.ptp(times)) * trend.high
        unit = f" ({self.data.unit})" if self.data.unit else ""
        line = f"a straight line through the whole series changes by {span_text(change)}{unit}"
        if trend.low < 0 < trend.high and change[1] - change[0] > 2 * np.ptp(self.data.trusted):
            line = "the series wanders so far that its slope could be almost anything"
        return f"{self._beside_verdict(trend)}: {line}."

    def _beside_verdict(self, trend: ErrorBar) -> str:
        """Whether there is a trend, in words that agree with what the verdict names."""
        part, is_clear = self.selection.model.deterministic, trend.low * trend.high > 0
        if self.selection.reason is Reason.UNIT_ROOT:
            return _judged(trend)
        if part.degree > 1:
            return "The verdict names a curved trend, which one slope describes poorly"
        if part.degree and not is_clear:
            return "The verdict names a trend, but allowing for all the memory it is in doubt"
        if part.degree:
            return _judged(trend)
        if part.change_points:
            return "The verdict names no trend, since the level shifts instead"
        if any(low * high > 0 for low, high in trend.finalists.values()):
            return "The verdict names no trend, since one does not improve the fit enough"
        return _judged(trend)

    def table(self) -> TextTable:
        names, risk = [finalist.name for finalist in self._finalists], self._usual_risk
        mean = self.mean_interval
        bars = {f"Mean ({mean.unit})" if mean.unit else "Mean": mean}
        if not self._mean_is_drift:
            unit = self.trend_interval.unit
            bars[f"Slope {unit}" if unit.startswith("per") else f"Slope ({unit})"] = (
                self.trend_interval
            )
        table = [[f"{percent(self.level)} interval", *map(capital, names), "If independent"]]
        for title, bar in bars.items():
            spans = bar.finalists if bar.informative else {}
            cells = [span_text(spans[name]) if name in spans else "none" for name in names]
            table.append(
                [title, *cells, "none" if math.isnan(bar.estimate) else span_text(bar.naive)]
            )
        cells = [span_text(risk.finalists[n]) if n in risk.finalists else "none" for n in names]
        what = "Risk of the change" if risk.of_steps else "Risk"
        return [*table, [f"{what} over {self._stretch(self.horizon)}", *cells, "1"]]

    @property
    def notes(self) -> list[str]:
        notes = [self.mean_interval.note] if self.mean_interval.informative else []
        if self.data.removal:
            notes.append("All this is of the series before the removal; the models allow for it.")
        if self.selection.reason is Reason.MISFIT:
            notes.append("No model fits this series well, so all these figures are rough.")
        if self.data.models.fitted.volatility_clusters:
            notes.append("Risk and forecast are for average volatility, which comes and goes here.")
        return [note for note in notes if note]

    def summary(self) -> Summary:
        headline, *lines = self.sentences
        return Summary(headline, lines, [self.table()], self.notes)
