"""Intervals for the mean, the trend and the risk of a sum, allowing for the fitted memory."""

import math
from collections.abc import Callable, Sequence
from typing import Self

import numpy as np
from scipy.special import ndtr, ndtri

from hurstviz.implications.finalists import Finalist
from hurstviz.implications.noise import Noise
from hurstviz.selection.deterministic import DeterministicPart
from hurstviz.text import capital, with_digits_for
from hurstviz.values import Floats

Span = tuple[float, float]
_NO_MEAN = "By the best model the series is not stationary, so it has no mean."
_SAYS_NOTHING = (
    "The data hardly fix the mean: the memory is so strong that its interval would be wider than "
    "the range of all the values."
)


class ErrorBar(tuple[float, float]):
    """A confidence interval (low, high) for a mean or a trend, which allows for the memory.

    It spans the intervals of all `finalists`, and prints with what it is of and in which unit.

    Attributes
    ----------
    estimate : float
        The mean, or the slope of the trend.
    naive : (float, float)
        The textbook interval, which takes the values for independent.
    finalists : dict of (float, float)
        The interval "with long memory" and "without long memory", unless that model is ruled out.
    subject : str
        What the interval is for, such as "the mean of tree-ring widths".
    unit : str
        The unit of all figures, such as "m³/s per year"; empty if it is not known.
    informative : bool
        False if there is no interval, or if it is so wide that it says nothing.
    note : str
        Why the interval is missing or says nothing, or what else to know; else empty.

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
        bar = cls(_spanning(finalists))
        bar.estimate, bar.naive, bar.finalists, bar.note = estimate, naive, finalists, note
        bar.subject, bar.unit, bar.informative = "the estimate", "", bool(finalists)
        return bar

    def named(self, subject: str, unit: str) -> Self:
        self.subject, self.unit = subject, unit
        return self

    def converted(self, rising: Callable[[float], float], note: str) -> Self:
        """The interval for a rising function of the same quantity."""
        spans = {name: (rising(low), rising(high)) for name, (low, high) in self.finalists.items()}
        naive = rising(self.naive[0]), rising(self.naive[1])
        return self.of(rising(self.estimate), naive, spans, note)

    @property
    def low(self) -> float:
        """The lower end, or NaN if there is no interval."""
        return self[0]

    @property
    def high(self) -> float:
        """The upper end, or NaN if there is no interval."""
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
    """The standard deviation of a sum, as a multiple of what the square-root rule gives.

    Attributes
    ----------
    interval : (float, float)
        Its confidence interval, which spans those of all `finalists`.
    finalists : dict of (float, float)
        The interval "with long memory" and "without long memory", unless that model is ruled out.
    of_steps : bool
        Whether it is the sum of the steps from value to value, because the values have no mean.
    subject : str
        What is summed, such as "a sum of 100 values of tree-ring widths".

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
    """Both ends, with two digits of the distance between them."""
    return " to ".join(with_digits_for(span[1] - span[0], *span))


def _spanning(spans: dict[str, Span]) -> Span:
    lows, highs = zip(*spans.values(), strict=True) if spans else ([math.nan], [math.nan])
    return min(lows), max(highs)


def mean_interval(finalists: Sequence[Finalist], values: Floats, level: float) -> ErrorBar:
    """The interval under those `finalists` that have a mean, within the range of the values."""
    mean, coefficients = float(values.mean()), np.full(len(values), 1 / len(values))
    spans, notes = {}, []
    for one in finalists:
        if one.stationary:
            spans[one.name] = _interval(mean, one, coefficients, _stationary(one), level)
        else:
            notes.append("With long memory there would be no mean, so short memory is assumed.")
    if spans and finalists[0].model.deterministic.moves_level:
        notes.append("The level moves, so the mean is its average over the series.")
    naive = _textbook(mean, float(values.std(ddof=1)) / math.sqrt(len(values)), level)
    if not spans:
        return ErrorBar.of(mean, naive, spans, _NO_MEAN)

    lowest, highest = float(values.min()), float(values.max())
    low, high = _spanning(spans)
    says_nothing = high - low >= highest - lowest
    if says_nothing:
        notes = [_SAYS_NOTHING]
    elif low < lowest or high > highest:
        notes.append("The interval was cut off where the range of the values ends.")

    def within_range(span: Span) -> Span:
        return max(span[0], lowest), min(span[1], highest)

    spans = {name: within_range(span) for name, span in spans.items()}
    bar = ErrorBar.of(mean, within_range(naive), spans, " ".join(notes))
    bar.informative = not says_nothing
    return bar


def effective_length(one: Finalist) -> float:
    best, length = one.noises[:1], len(one.values)
    of_one, of_sum = (one.variances(np.ones(count), best)[0] for count in (1, length))
    return float(length**2 * of_one / of_sum)


def trend_interval(finalists: Sequence[Finalist], times: Floats, level: float) -> ErrorBar:
    """The interval for the least-squares slope. Cycles are taken out of the values and the time."""
    first, part = finalists[0], finalists[0].model.deterministic
    cycles = DeterministicPart(sinusoids=part.sinusoids)
    times, values = (first.regression.residuals(one, cycles) for one in (times, first.values))
    coefficients = times / (times @ times)
    slope = float(coefficients @ values)
    error = float((values - slope * times).std(ddof=2)) / math.sqrt(times @ times)
    spans = {one.name: _interval(slope, one, coefficients, one.noises, level) for one in finalists}
    return ErrorBar.of(slope, _textbook(slope, error, level), spans)


def risk(
    finalists: Sequence[Finalist], horizon: int, of_steps: bool, level: float, subject: str
) -> Risk:
    def log_ratios(one: Finalist, noises: list[Noise]) -> Floats:
        sums = [np.ones(horizon), np.ones(1)]
        if of_steps:
            sums = [np.diff(ones, prepend=0, append=0) for ones in sums]
        whole, single = (one.variances(ones, noises) for ones in sums)
        return np.asarray(np.log(whole / single) - math.log(horizon)) / 2

    spans, best = {}, []
    for one in finalists:
        if of_steps or one.stationary:
            noises = one.noises if of_steps else _stationary(one)
            logs, weights = log_ratios(one, noises), [noise.weight for noise in noises]
            error = math.sqrt(np.average((logs - logs[0]) ** 2, weights=weights))
            low, high = _textbook(logs[0], error, level)
            spans[one.name] = math.exp(low), math.exp(high)
            best.append(math.exp(logs[0]))
    found = Risk(best[0])
    found.interval, found.finalists, found.of_steps = _spanning(spans), spans, of_steps
    found.subject = subject
    return found


def _stationary(one: Finalist) -> list[Noise]:
    return [noise for noise in one.noises if noise.stationary]


def _textbook(estimate: float, error: float, level: float) -> Span:
    reach = float(ndtri((1 + level) / 2)) * error
    return estimate - reach, estimate + reach


def _interval(
    estimate: float, one: Finalist, coefficients: Floats, noises: list[Noise], level: float
) -> Span:
    """The central interval of a mixture of normal errors, one for each plausible noise."""
    errors = np.sqrt(one.variances(coefficients, noises))
    reaches = np.geomspace(errors.min(), errors.max(), 200) * ndtri((1 + level) / 2)
    weights = [noise.weight for noise in noises]
    covered = np.average(2 * ndtr(reaches[:, None] / errors) - 1, axis=1, weights=weights)
    reach = float(np.interp(level, covered, reaches))
    return estimate - reach, estimate + reach
