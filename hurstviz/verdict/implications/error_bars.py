"""Confidence intervals that allow for memory: of the mean, the trend, and the risk ratio."""

import math
from collections.abc import Callable, Sequence
from typing import Self

import numpy as np
from scipy.special import ndtr, ndtri

from hurstviz.models.deterministic import DeterministicPart
from hurstviz.text import capital, with_digits_for
from hurstviz.values import Floats
from hurstviz.verdict.implications.finalists import Finalist
from hurstviz.verdict.implications.noise import Noise

Span = tuple[float, float]
_NO_MEAN = "By the best model the series is not stationary, so it has no mean."
_ASSUMES_SHORT_MEMORY = (
    "With long memory there would be no mean, so the interval for the mean assumes short memory."
)
_NARROWER = (
    "Only the noise around the fitted cycles, trend or shifts makes the mean uncertain, so its "
    "interval can be narrower than the one for independent values."
)
_UNINFORMATIVE = (
    "The data hardly fix the mean: the memory is so strong that its interval would span more than "
    "half the range of the values."
)


class ErrorBar(tuple[float, float]):
    """A confidence interval (low, high) for a mean or a trend, which allows for autocorrelation.

    It is a tuple of two floats. It covers the intervals of the best model with long memory and of
    the best without, unless strong evidence rules one of them out. It prints as a sentence that
    names the quantity and its unit.

    Attributes
    ----------
    estimate : float
        The sample mean, or the slope of the trend, in `unit`.
    naive : (float, float)
        The textbook confidence interval, which assumes independent values.
    finalists : dict of (float, float)
        The confidence interval under each model that is not ruled out. The keys are "with long
        memory" and "without long memory", or else "with a unit root".
    subject : str
        The quantity that the interval is for, such as "the mean of tree-ring widths".
    unit : str
        The unit of all figures, such as "m³/s per year"; empty if it is not known.
    informative : bool
        False if there is no interval, or if it is too wide to say anything: for a mean, if it
        spans more than half the range of the values.
    note : str
        Why the interval is missing or uninformative, or another caution; otherwise empty.

    Examples
    --------
    >>> bar = hv.explain("treering").mean_interval
    >>> bar.low < bar.naive[0] < bar.estimate
    True
    """

    estimate: float
    naive: Span
    finalists: dict[str, Span]
    subject: str
    unit: str
    informative: bool
    note: str

    @classmethod
    def of(cls, estimate: float, naive: Span, finalists: dict[str, Span], note: str = "") -> Self:
        """Build the error bar that covers each model's own interval in `finalists`."""
        bar = cls(_envelope(finalists))
        bar.estimate, bar.naive, bar.finalists, bar.note = estimate, naive, finalists, note
        bar.subject, bar.unit, bar.informative = "the estimate", "", bool(finalists)
        return bar

    def named(self, subject: str, unit: str) -> Self:
        """Set the name and the unit of the estimated quantity, and return this error bar."""
        self.subject, self.unit = subject, unit
        return self

    def converted(self, rising: Callable[[float], float], note: str) -> Self:
        """Return a new error bar with the increasing function `rising` applied to every figure."""
        spans = {name: (rising(low), rising(high)) for name, (low, high) in self.finalists.items()}
        naive = rising(self.naive[0]), rising(self.naive[1])
        bar = self.of(rising(self.estimate), naive, spans, note)
        bar.informative = self.informative
        return bar

    @property
    def low(self) -> float:
        """The lower end of the confidence interval, in `unit`; NaN if there is no interval."""
        return self[0]

    @property
    def high(self) -> float:
        """The upper end of the confidence interval, in `unit`; NaN if there is no interval."""
        return self[1]

    def __repr__(self) -> str:
        if not self.informative:
            return f"There is no useful interval for {self.subject}. {self.note}"
        unit = f" ({self.unit})" if self.unit else ""
        return (
            f"{capital(self.subject)}{unit} lies from {span_text(self)}; independent values would "
            f"give {span_text(self.naive)}. {self.note}"
        ).strip()


class Risk(float):
    """The standard deviation of a sum of n values, divided by √n times that of a single value.

    It is a float without a unit: 1 for uncorrelated values, above 1 for a persistent series and
    below 1 for an anti-persistent one. `Explanation.risk` returns it.

    Attributes
    ----------
    interval : (float, float)
        The confidence interval for the ratio, which covers every interval in `finalists`.
    finalists : dict of (float, float)
        The confidence interval under each model that is not ruled out. The keys are "with long
        memory" and "without long memory", or else "with a unit root".
    of_steps : bool
        True if the differences between successive values were summed instead of the values, because
        the series is not stationary.
    subject : str
        A description of the sum, such as "a sum of 100 values of tree-ring widths".

    Examples
    --------
    >>> round(hv.explain(hv.simulate("fgn", 5000, h=0.8)).risk(100))  # 100 ** (0.8 - 0.5)
    4
    """

    interval: Span
    finalists: dict[str, Span]
    of_steps: bool
    subject: str

    def __repr__(self) -> str:
        why = " The series has no mean, so this is a sum of its steps, not of its values."
        return (
            f"{capital(self.subject)} spreads {self:.2f} times as far as the square-root rule says "
            f"({self.interval[0]:.2f} to {self.interval[1]:.2f}).{why if self.of_steps else ''}"
        )

    def __str__(self) -> str:
        return repr(self)


def span_text(span: Span) -> str:
    """Format an interval as "low to high", with enough digits to show its width to two figures."""
    return " to ".join(with_digits_for(span[1] - span[0], *span))


def _envelope(spans: dict[str, Span]) -> Span:
    """Return the smallest interval that contains all the given ones; (NaN, NaN) without any."""
    lows, highs = zip(*spans.values(), strict=True) if spans else ([math.nan], [math.nan])
    return min(lows), max(highs)


def mean_interval(finalists: Sequence[Finalist], values: Floats, level: float) -> ErrorBar:
    """Return the confidence interval for the mean of the values.

    Each stationary model in `finalists` gives an interval, and the result is the smallest that
    contains them all. It is cut off at the smallest and the largest of the values.
    """
    mean, coefficients = float(values.mean()), np.full(len(values), 1 / len(values))
    spans, notes = {}, []
    for finalist in finalists:
        if finalist.stationary:
            spans[finalist.name] = _mixture_interval(
                mean, finalist, coefficients, _stationary_noises(finalist), level
            )
        else:
            notes.append(_ASSUMES_SHORT_MEMORY)
    if spans and finalists[0].model.deterministic.moves_level:
        notes.append("The level moves, so the mean is its average over the series.")
    naive = _normal_interval(mean, float(values.std(ddof=1)) / math.sqrt(len(values)), level)
    if not spans:
        return ErrorBar.of(mean, naive, spans, _NO_MEAN)
    is_narrower = any(high < naive[1] for _, high in spans.values())
    if is_narrower and finalists[0].model.deterministic != DeterministicPart():
        notes.append(_NARROWER)

    lowest, highest = float(values.min()), float(values.max())
    low, high = _envelope(spans)
    too_wide = high - low > (highest - lowest) / 2
    if too_wide:
        notes = [_UNINFORMATIVE]
    elif low < lowest or high > highest:
        notes.append("The interval was cut off where the range of the values ends.")

    def within_range(span: Span) -> Span:
        return max(span[0], lowest), min(span[1], highest)

    spans = {name: within_range(span) for name, span in spans.items()}
    bar = ErrorBar.of(mean, within_range(naive), spans, " ".join(notes))
    bar.informative = not too_wide
    return bar


def effective_length(finalist: Finalist) -> float:
    """Return a model's effective sample size: the variance of a value over that of the mean."""
    best_fit, length = finalist.noises[:1], len(finalist.values)
    variance_of_value, variance_of_sum = (
        finalist.variances(np.ones(count), best_fit)[0] for count in (1, length)
    )
    return float(length**2 * variance_of_value / variance_of_sum)


def trend_interval(finalists: Sequence[Finalist], times: Floats, level: float) -> ErrorBar:
    """Return the confidence interval for the least-squares slope of a linear trend.

    Each model in `finalists` gives an interval, and the result is the smallest that contains them
    all. Cycles are first regressed out of both the values and the times.
    """
    first, part = finalists[0], finalists[0].model.deterministic
    cycles = DeterministicPart(sinusoids=part.sinusoids)
    times, values = (first.regression.residuals(array, cycles) for array in (times, first.values))
    coefficients = times / (times @ times)
    slope = float(coefficients @ values)
    error = float((values - slope * times).std(ddof=2)) / math.sqrt(times @ times)
    spans = {
        finalist.name: _mixture_interval(slope, finalist, coefficients, finalist.noises, level)
        for finalist in finalists
    }
    return ErrorBar.of(slope, _normal_interval(slope, error, level), spans)


def risk(
    finalists: Sequence[Finalist], horizon: int, of_steps: bool, level: float, subject: str
) -> Risk:
    """Return the standard deviation of a sum of `horizon` values, relative to independent values.

    The estimate comes from the first applicable model in `finalists`, and its confidence interval
    covers all applicable ones. With `of_steps`, differences of the values are summed instead, and
    non-stationary models apply too. No ratio exceeds √horizon, that of identical values.
    """

    def log_ratios(finalist: Finalist, noises: list[Noise]) -> Floats:
        sums = [np.ones(horizon), np.ones(1)]
        if of_steps:
            sums = [np.diff(ones, prepend=0, append=0) for ones in sums]
        variance_of_sum, variance_of_value = (finalist.variances(ones, noises) for ones in sums)
        ratios = np.minimum(variance_of_sum / variance_of_value / horizon, horizon)
        return np.asarray(np.log(ratios) / 2)

    spans, point_estimates, largest_log = {}, [], math.log(horizon) / 2
    for finalist in finalists:
        if of_steps or finalist.stationary:
            noises = finalist.noises if of_steps else _stationary_noises(finalist)
            logs, weights = log_ratios(finalist, noises), [noise.weight for noise in noises]
            error = math.sqrt(np.average((logs - logs[0]) ** 2, weights=weights))
            low, high = _normal_interval(logs[0], error, level)
            spans[finalist.name] = math.exp(low), math.exp(min(high, largest_log))
            point_estimates.append(math.exp(logs[0]))
    result = Risk(point_estimates[0])
    result.interval, result.finalists, result.of_steps = _envelope(spans), spans, of_steps
    result.subject = subject
    return result


def _stationary_noises(finalist: Finalist) -> list[Noise]:
    """Return those parameter draws of a model's noise that are stationary."""
    return [noise for noise in finalist.noises if noise.stationary]


def _normal_interval(estimate: float, error: float, level: float) -> Span:
    """Return the normal confidence interval: the estimate ± z times the standard error `error`."""
    half_width = float(ndtri((1 + level) / 2)) * error
    return estimate - half_width, estimate + half_width


def _mixture_interval(
    estimate: float, finalist: Finalist, coefficients: Floats, noises: list[Noise], level: float
) -> Span:
    """Return the confidence interval for a weighted sum of values, under uncertain parameters.

    Each parameter draw in `noises` gives the sum a normal error with its own variance. The interval
    holds the central `level` of the weighted mixture of those normal distributions.
    """
    errors = np.sqrt(finalist.variances(coefficients, noises))
    half_widths = np.geomspace(errors.min(), errors.max(), 200) * ndtri((1 + level) / 2)
    weights = [noise.weight for noise in noises]
    covered = np.average(2 * ndtr(half_widths[:, None] / errors) - 1, axis=1, weights=weights)
    half_width = float(np.interp(level, covered, half_widths))
    return estimate - half_width, estimate + half_width
