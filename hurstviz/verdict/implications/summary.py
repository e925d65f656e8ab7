"""Gather the error bars, the risk and the forecast of one series, and describe them in words."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hurstviz.errors import warn
from hurstviz.models.evidence import Reason, SelectionResult
from hurstviz.series.clock import Clock
from hurstviz.series.prepare import PreparedSeries
from hurstviz.series.subject import title_of
from hurstviz.series.transforms import AUTO
from hurstviz.text import Printed, Summary, TextTable, and_list, capital, counted, percent
from hurstviz.values import Floats, whole
from hurstviz.verdict.implications import error_bars
from hurstviz.verdict.implications.bounds import Bounds
from hurstviz.verdict.implications.error_bars import ErrorBar, Risk, span_text
from hurstviz.verdict.implications.finalists import Finalist, label_of, standing
from hurstviz.verdict.implications.forecast import Forecast
from hurstviz.verdict.structure import Structure
from hurstviz.verdict.wording.models import features_in_words

_ANY_SLOPE = "The series wanders so far that its slope could be almost anything."
_MAX_HORIZON = 1_000_000
_SIMILAR_LENGTH_RATIO = 1.5  # effective lengths this close give error bars within 25%
_LARGEST_LOG = 700.0  # the exponential of a much larger number overflows


def usual_horizon(length: int) -> int:
    """Return the default number of steps for the risk and the forecast of a series of this length.

    It is the largest of 5, 10, 20, 50 and 100 that is at most a tenth of the length, or else 5.
    """
    return max(n for n in (5, 10, 20, 50, 100) if n <= max(5, length / 10))


def _trend_clause(trend: ErrorBar) -> str:
    """Return a clause such as "There is no clear trend", by whether the intervals exclude 0."""
    direction = "rise" if trend.estimate > 0 else "fall"
    clear = [name for name, (low, high) in trend.finalists.items() if low * high > 0]
    if len(clear) == len(trend.finalists):
        return f"The {direction} is more than chance and memory explain"
    if clear:
        return f"The {direction} is clear under only one of the two models, so it is in doubt"
    if trend.naive[0] * trend.naive[1] > 0:
        return "There is no clear trend, though the textbook interval finds one"
    return "There is no clear trend"


@dataclass(frozen=True, eq=False, repr=False)
class Implications(Printed):
    """How the memory of a series affects its mean, its trend, the risk of a sum, and forecasts.

    It prints as three sentences and a table of confidence intervals. The table has a column for the
    best model with long memory and one for the best without, unless one of them is ruled out.
    """

    data: PreparedSeries
    selection: SelectionResult
    level: float
    after_removal: bool

    @cached_property
    def _finalists(self) -> list[Finalist]:
        """The best models with and without long memory, less any that strong evidence rules out."""
        return standing(self.data.trusted.to_numpy(), self.selection.fitted, self.selection)

    def _label(self, name: str) -> str:
        return label_of(name, self.selection.fitted.fractional)

    @property
    def _stationary_finalists(self) -> list[Finalist]:
        """The plausible models that are stationary, and so have a mean."""
        return [finalist for finalist in self._finalists if finalist.stationary]

    @cached_property
    def mean_interval(self) -> ErrorBar:
        """The confidence interval for the mean of the analysed values."""
        finalists = self._finalists if self._stationary_finalists else []
        bar = error_bars.mean_interval(finalists, self.data.trusted.to_numpy(), self.level)
        return bar.named(f"the mean of {self.data.description.subject}", self.data.unit)

    @property
    def _trend_is_drift(self) -> bool:
        """Whether the trend is reported for the original series instead of the analysed values.

        That is so if `transform="auto"` took returns or differences, since the user then most
        likely means the trend of the series that was passed in.
        """
        return self.data.transform.differences == 1 and self.data.recipe.requested == AUTO

    @property
    def _trend_value_unit(self) -> str:
        """The unit of the values whose trend is reported, or "" if it is not known."""
        return self.data.provenance.unit if self._trend_is_drift else self.data.unit

    @cached_property
    def trend_interval(self) -> ErrorBar:
        """The confidence interval for the slope of the trend, per unit of time."""
        subject = self.data.description.subject
        unit = self._trend_value_unit
        per = f"per {self.data.clock.unit}"
        if self._trend_is_drift:
            bar = self._drift()
            subject = title_of(self.data.provenance) or "this series"
        else:
            times = self.data.clock.times(self.data.series.index)
            bar = error_bars.trend_interval(self._finalists, times, self.level)
            if self._allows_any_slope(bar, float(np.ptp(times))):
                bar.informative, bar.note = False, _ANY_SLOPE
        return bar.named(f"the trend of {subject}", f"{unit} {per}".strip())

    def _allows_any_slope(self, trend: ErrorBar, duration: float) -> bool:
        """Return whether an interval for the slope includes 0, and lines that the data rule out.

        Such a line through the mean would, within the series' `duration`, change by more than the
        whole range of the values, or cross a bound such as 0.
        """
        values, bounds = self.data.trusted.to_numpy(), Bounds.of(self.data)
        room = 2 * min(values.mean() - bounds.lowest, bounds.highest - values.mean())
        steepest = max(-trend.low, trend.high)
        return bool(trend.low < 0 < trend.high and steepest * duration > min(room, np.ptp(values)))

    @property
    def _times_of_input(self) -> Floats:
        """The time of each value of the original series, as numbers in its unit of time."""
        index = self.data.covered
        return Clock.of(index).times(index)

    def _drift(self) -> ErrorBar:
        """Return the confidence interval for the average slope of the original series.

        It is derived from the interval for the mean return or the mean difference.
        """
        mean, steps = self.mean_interval, len(self.data.series)
        duration = float(np.ptp(self._times_of_input))
        first_value = float(self.data.tidied.table["value"].iloc[0])
        source = f"the mean of its {self.data.transform.noun}"
        note = f"It is the drift that follows from {source}."
        if not mean.informative:
            note = f"The trend would follow from {source}, which the data do not fix."
        if not mean.finalists:
            return ErrorBar.of(math.nan, (math.nan, math.nan), {}, note)

        def average_slope(mean_step: float) -> float:
            if self.data.transform.keeps_unit:
                return mean_step * steps / duration
            return first_value * math.expm1(min(mean_step * steps, _LARGEST_LOG)) / duration

        return mean.converted(average_slope, note)

    @property
    def effective_length(self) -> float:
        """The effective sample size for the mean, or NaN if no plausible model is stationary."""
        return (
            error_bars.effective_length(self._stationary_finalists[0])
            if self._stationary_finalists
            else math.nan
        )

    def risk(self, horizon: int) -> Risk:
        """Return the standard deviation of a sum of `horizon` values, relative to white noise."""
        horizon, of_steps = (
            whole(horizon, "horizon", 1, _MAX_HORIZON),
            not self._stationary_finalists,
        )
        name, count = self.data.description.subject, self._count_with_duration(horizon)
        subject = (
            f"the change in {name} over {count}" if of_steps else f"a sum of {count} of {name}"
        )
        finalists = self._stationary_finalists or self._finalists
        if left_out := features_in_words(
            Structure.of(self.data, self.selection.fitted, finalists[0].model)
        ):
            subject += f", leaving aside {and_list(left_out)},"
        return error_bars.risk(finalists, horizon, of_steps, self.level, subject)

    def _count_with_duration(self, count: int) -> str:
        """Format a number of values, adding the time spanned if known: "24 values (2 years)"."""
        clock, values = self.data.clock, counted(count, "value")
        if not clock.is_calendar:
            return values
        return f"{values} ({counted(max(1, round(clock.period(count))), clock.unit_of_durations)})"

    def forecast(self, steps: int) -> Forecast:
        """Forecast the next `steps` values, and warn if the intervals failed the backtest."""
        steps = whole(steps, "steps", 1, _MAX_HORIZON)
        forecast = Forecast.of(self.data, self.selection, steps, self.level)
        if forecast.failure:
            warn(forecast.failure)
        return forecast

    @property
    def horizon(self) -> int:
        """The default number of steps for the risk and the forecast in summaries."""
        return usual_horizon(len(self.data.series))

    @cached_property
    def _usual_risk(self) -> Risk:
        return self.risk(self.horizon)

    @cached_property
    def outlook(self) -> Forecast:
        """The forecast at the default horizon, for the dashboard and the report.

        It issues no warning if the backtest fails, because they display the failure themselves.
        """
        return Forecast.of(self.data, self.selection, self.horizon, self.level)

    @cached_property
    def sentences(self) -> list[str]:
        """Three sentences: on the mean, the trend, and how much a sum of many values varies."""
        return [self._sentence_on_mean(), self._sentence_on_trend(), repr(self._usual_risk)]

    def _sentence_on_mean(self) -> str:
        """Return a sentence with the interval for the mean and the effective sample size."""
        mean = self.mean_interval
        if not mean.informative:
            return repr(mean)
        lengths = {
            self._label(finalist.name): error_bars.effective_length(finalist)
            for finalist in self._stationary_finalists
        }
        rounded_lengths = {name: round(float(f"{length:.2g}")) for name, length in lengths.items()}
        first, *others = rounded_lengths
        unit = f" ({mean.unit})" if mean.unit else ""
        sentence = (
            f"{capital(mean.subject)}{unit} lies from {span_text(mean)}: the "
            f"{len(self.data.series):,} values are worth about "
            f"{counted(rounded_lengths[first], 'independent value')}"
        )
        are_worth_more = max(rounded_lengths.values()) > _SIMILAR_LENGTH_RATIO * len(
            self.data.series
        )
        why_more = " Values that tend to reverse cancel, and so are worth more." * are_worth_more
        if len(self._finalists) == 1:
            return f"{sentence}.{why_more}"
        if others and max(lengths.values()) <= _SIMILAR_LENGTH_RATIO * min(lengths.values()):
            return f"{sentence}, under either model.{why_more}"
        under_other_models = "".join(f", and {rounded_lengths[name]:,} {name}" for name in others)
        return f"{sentence} {first}{under_other_models}.{why_more}"

    @property
    def _mean_is_drift(self) -> bool:
        """Whether the values are returns or differences with a usable interval for their mean.

        That mean is the trend of the original series.
        """
        return self.data.transform.differences == 1 and self.mean_interval.informative

    def _sentence_on_trend(self) -> str:
        """Return a sentence that says whether there is a trend, and how large it could be."""
        if self._mean_is_drift:
            return (
                f"That mean is the drift of the series itself. {_trend_clause(self.mean_interval)}."
            )
        trend = self.trend_interval
        if not trend.informative:
            clause = self._trend_clause_given_verdict(trend)
            return repr(trend) if self._trend_is_drift else f"{clause}. {trend.note}"
        times = self.data.clock.times(self.data.series.index)
        change = float(np.ptp(times)) * trend.low, float(np.ptp(times)) * trend.high
        unit = f" ({self.data.unit})" if self.data.unit else ""
        line = f"a straight line through the whole series changes by {span_text(change)}{unit}"
        return f"{self._trend_clause_given_verdict(trend)}: {line}."

    def _trend_clause_given_verdict(self, trend: ErrorBar) -> str:
        """Return a clause on whether there is a trend, worded to agree with the verdict."""
        part, is_clear = self.selection.model.deterministic, trend.low * trend.high > 0
        if self.selection.reason is Reason.UNIT_ROOT:
            return _trend_clause(trend)
        if part.degree > 1:
            return "The verdict names a curved trend, which one slope describes poorly"
        if part.degree and not is_clear:
            return "The verdict names a trend, but allowing for all the memory it is in doubt"
        if part.degree:
            return _trend_clause(trend)
        if part.change_points:
            return "The verdict takes the change of level for a shift, and not for a trend"
        if any(low * high > 0 for low, high in trend.finalists.values()):
            return f"{_trend_clause(trend)}; the verdict asks for clearer evidence to name a trend"
        return _trend_clause(trend)

    def table(self) -> TextTable:
        """Return the intervals for mean, slope and risk under each model, as rows of strings."""
        names, risk = [finalist.name for finalist in self._finalists], self._usual_risk
        mean = self.mean_interval
        bars = {f"Mean ({mean.unit})" if mean.unit else "Mean": mean}
        if not self._mean_is_drift:
            unit = self.trend_interval.unit
            title = f"Slope ({unit})" if self._trend_value_unit else f"Slope {unit}"
            bars[title] = self.trend_interval
        table = [
            [
                f"{percent(self.level)} interval",
                *(capital(self._label(name)) for name in names),
                "If independent",
            ]
        ]
        for title, bar in bars.items():
            spans = bar.finalists if bar.informative else {}
            cells = [span_text(spans[name]) if name in spans else "none" for name in names]
            table.append(
                [title, *cells, "none" if math.isnan(bar.estimate) else span_text(bar.naive)]
            )
        cells = [span_text(risk.finalists[n]) if n in risk.finalists else "none" for n in names]
        risk_title = "Risk of the change" if risk.of_steps else "Risk"
        return [
            *table,
            [f"{risk_title} over {self._count_with_duration(self.horizon)}", *cells, "1"],
        ]

    @property
    def notes(self) -> list[str]:
        """Cautions about the figures, such as a poor fit or changing volatility."""
        notes = [self.mean_interval.note] if self.mean_interval.informative else []
        if self.after_removal:
            notes.append("All this is of the series before the removal; the models allow for it.")
        if self.selection.reason is Reason.MISFIT:
            notes.append("No model fits this series well, so all these figures are rough.")
        if self.selection.fitted.volatility_clusters:
            notes.append("Risk and forecast are for average volatility, which comes and goes here.")
        return [note for note in notes if note]

    def summary(self) -> Summary:
        headline, *lines = self.sentences
        return Summary(headline, lines, [self.table()], self.notes)
