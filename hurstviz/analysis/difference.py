"""`h_difference`: whether H differs between two series, or before and after a date."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.analysis.options import AnalysisOptions
from hurstviz.core.estimators.estimator import Estimator
from hurstviz.core.estimators.fit import LIKE_PRICES, misled_by_levels
from hurstviz.core.estimators.registry import method_of
from hurstviz.core.estimators.sample import Sample
from hurstviz.core.inference.difference import Side, difference_test
from hurstviz.core.inference.hypothesis_test import HypothesisTest
from hurstviz.core.inference.significance import one_sided_path_count
from hurstviz.core.plots.differences import differences_plot
from hurstviz.core.plots.drawing import as_plotly
from hurstviz.core.plots.style import Figure
from hurstviz.core.variance_ratio import VarianceRatio
from hurstviz.errors import OptionError, warn
from hurstviz.progress import Progress, progress_bar
from hurstviz.series import pairs
from hurstviz.series.prepare import PreparedSeries, prepare
from hurstviz.series.recipe import Recipe
from hurstviz.sources.tidy import format_label, name_span
from hurstviz.text import Summary, TextTable, and_list, capital, p_is, percent, signed
from hurstviz.verdict.explanation import Explanation

TOO_EAGER = (
    "The test holds for a date that was fixed in advance. A date chosen from a plot of the data "
    "makes it too eager."
)
FEELS_SHORT_MEMORY = (
    "An estimate of H also feels short memory, cycles and shifts, so a difference need not be one "
    "of long memory."
)
_SIZES_OF_RETURNS = (
    "On absolute or squared returns the test finds false differences about twice as often as it "
    "should. The log range is safer."
)


@dataclass(frozen=True, eq=False, repr=False)
class HDifference(HypothesisTest):
    """The result of `h_difference`: how much H differs, and whether that is beyond chance.

    Attributes
    ----------
    h_first, h_second : float
        The estimates of H in the first and the second series, or before and after the split.
    low, high : float
        The confidence interval for the true difference, second minus first. An end is infinite if
        the method is too weak to set it.
    pvalue : float
        The two-sided p-value of the null hypothesis that both have the same H.
    level : float
        The confidence level, such as 0.95.
    paths : int
        The number of simulated pairs.
    split : str
        The first date after the split; empty for two series.
    names : tuple of str
        What the sentence calls the two sides.
    notes : tuple of str
        Sentences on how the series were prepared, and on the simulation.

    Examples
    --------
    >>> result = hv.h_difference(hv.simulate("white", 2000), hv.simulate("fgn", 2000, h=0.8))
    >>> result.rejected, result.low < 0.3 < result.high
    (True, True)
    """

    h_first: float
    h_second: float
    low: float
    high: float
    pvalue: float
    level: float
    paths: int
    split: str
    names: tuple[str, str]
    notes: tuple[str, ...]
    estimator: Estimator = field(repr=False)
    sides: pairs.Pair = field(repr=False)

    null_hypothesis = "the same H"
    symbol = "Difference"

    @property
    def estimate(self) -> float:
        """The difference in H: the second minus the first."""
        return self.h_second - self.h_first

    @property
    def statistic(self) -> float:
        """The statistic of the test, which is the `estimate`."""
        return self.estimate

    @property
    def is_higher(self) -> bool:
        """Whether the interval lies mostly above 0. Unlike the estimate, it allows for bias."""
        return self.low + self.high > 0

    @cached_property
    def directions(self) -> tuple[VarianceRatio | None, VarianceRatio | None]:
        """Each side's `Explanation.direction`: whether it trends or reverts; None unless a price.

        A change at horizons below the smallest box escapes H, and shows here.
        """
        first, second = (Explanation(side, self.level).direction for side in self.sides)
        return first, second

    @property
    def interval_in_words(self) -> str:
        """The confidence interval as text, such as "−0.04 to +0.12"."""
        return f"{signed(self.low, 2)} to {signed(self.high, 2)}".replace("inf", "∞")

    @property
    def sentence(self) -> str:
        """Whether H differs and by how much, or else what could have been missed, as a sentence."""
        first, second = (f"{h:z.2f}".replace("-", "−") for h in (self.h_first, self.h_second))
        subject, p = self.sides[0].description.subject, p_is(self.pvalue)
        if self.split:
            values, claim = (
                f"{first} before and {second} after",
                f"changed in {subject} at {self.split}",
            )
            finding = f"H {'rose' if self.is_higher else 'fell'} in {subject} at {self.split}"
        else:
            values, claim = f"{first} and {second}", f"differs between {' and '.join(self.names)}"
            finding = (
                f"H is {'lower' if self.is_higher else 'higher'} in {' than in '.join(self.names)}"
            )
        if self.rejected:
            return (
                f"{finding}: it is {values}, a difference of {signed(self.estimate, 2)} "
                f"({percent(self.level)} interval {self.interval_in_words}; {p})."
            )
        missed = "any size" if math.isinf(self.high - self.low) else self.interval_in_words
        return (
            f"No sign that H {claim}: it is {values} ({p}), but a difference of {missed} could "
            "have been missed."
        )

    @property
    def lines(self) -> list[str]:
        """The lines below the sentence: each side's direction, and what the test cannot tell."""
        lines = []
        if all(self.directions):
            for name, side, direction in zip(self.names, self.sides, self.directions, strict=True):
                assert direction
                finding = direction.finding if direction.rejected else "neither trends nor reverts"
                levels, link = _levels_of(side)
                opening = (
                    f"{capital(name)}, the {levels}"
                    if self.split
                    else f"The {levels} {link} {name}"
                )
                lines.append(f"{opening} {finding}.")
            lines = [" ".join(lines)]
        return lines + self.cautions

    @property
    def cautions(self) -> list[str]:
        """Sentences on what can make a difference that was found misleading."""
        cautions = [FEELS_SHORT_MEMORY] if self.rejected else []
        if self.rejected and self.sides[0].transform.quantity.size:
            cautions.append(_SIZES_OF_RETURNS)
        if removed := self.sides[0].recipe.remove:
            cautions.append(f"This test does not remove the {and_list(list(removed))}.")
        return [*cautions, TOO_EAGER] if self.split else cautions

    def table(self) -> TextTable:
        estimates = self.h_first, self.h_second
        return [
            ["Side", f"H by {self.estimator.label}", "Values", "Range"],
            *(
                [capital(name), f"{h:z.3f}", f"{len(side.series):,}", name_span(side.series.index)]
                for name, h, side in zip(self.names, estimates, self.sides, strict=True)
            ),
        ]

    def summary(self) -> Summary:
        return super().summary()._replace(lines=self.lines)

    def as_record(self) -> dict[str, Any]:
        """Return the figures of `to_frame` as a dict."""
        record: dict[str, Any] = {"split": self.split or None, "method": self.estimator.name}
        record |= {"h_first": self.h_first, "h_second": self.h_second, "estimate": self.estimate}
        record |= {"low": self.low, "high": self.high, "pvalue": self.pvalue, "level": self.level}
        for place, side, direction in zip(
            ("first", "second"), self.sides, self.directions, strict=True
        ):
            record[f"length_{place}"] = len(side.series)
            record[f"direction_{place}"] = direction and direction.finding
        return record

    def to_frame(self) -> pd.DataFrame:
        """Return a DataFrame of one row, with both H, their difference and the directions."""
        return pd.DataFrame([self.as_record()])

    def figure(self) -> Figure:
        return figure_of({"": self})

    def plot(self) -> Any:
        """Return a plotly Figure of the difference with its confidence interval."""
        return as_plotly(self.figure())


def _levels_of(side: PreparedSeries) -> tuple[str, str]:
    """Return the noun for what trends or reverts on a side, and its link to the side's name."""
    if not side.transform.differences:
        return "running sum", "of"
    return "price" if side.tidied.kind.is_price(side.transform) else "series", "behind"


def figure_of(differences: dict[str, HDifference]) -> Figure:
    """Return a figure of several differences by one method, with a row for each label."""
    results = list(differences.values())
    first = results[0]
    order = "after minus before" if first.split else "second minus first"
    title = f"H by {first.estimator.label}, {order} ({percent(first.level)} interval)"
    estimates, intervals = [r.estimate for r in results], [(r.low, r.high) for r in results]
    return differences_plot(list(differences), estimates, intervals, title, first.estimator.color)


def h_difference(
    data: Any,
    other: Any = None,
    *,
    split: Any = None,
    method: Any = "dfa",
    transform: str = Recipe.transform,
    level: float = AnalysisOptions.level,
    paths: int | None = None,
    seed: int = AnalysisOptions.seed,
    every: str | int | None = None,
    aggregate: str | None = None,
    duplicates: str | None = None,
    **cutoffs: Any,
) -> HDifference:
    r"""Test whether H differs between two series, or in one series before and after a date.

    Parameters
    ----------
    data, other : array_like, Series, DataFrame, str or path
        The two series, as in `analyze`, so prices become returns. They may differ in length and in
        their dates, but not in their sampling interval. Leave out `other` if you give `split`.
    split : str, date or number, optional
        The date at which to cut `data` in two. It belongs to the second side. Without dates, it is
        a year or a position.
    method : str or function
        One of the `methods` of `analyze`, or a function of your own.
    transform, level, seed, every, aggregate, duplicates
        As in `analyze`. Both sides get the same transform.
    paths : int, optional
        How many pairs to simulate; by default 999, or fewer beyond 30,000 values.
    **cutoffs
        The method's options, as in `rolling`. They are those of the shorter side, and the longer
        one gets the same box sizes or range of frequencies.

    Returns
    -------
    HDifference
        The `estimate`, second minus first, with its interval and p-value.

    Raises
    ------
    DataError
        If the split lies outside the data, if a side has fewer than 32 values, if the sampling
        intervals differ, if the series need different transforms, or if an option is invalid.

    Notes
    -----
    With :math:`d` the mean of the two local Whittle estimates and :math:`s_t` random signs, a side
    :math:`x` is simulated as

    .. math:: x^* = (1 - B)^{-d} \left[ s_t \, (1 - B)^d x \right].

    Both sides then have the same memory, and each keeps its own tails and volatility. They get the
    same sign on the same date, which keeps their correlation. The interval holds the differences
    :math:`\delta` that are not rejected when the sides are given :math:`d \mp \delta / 2`. It is
    widened, if need be, to hold those of an estimate that follows :math:`\delta` one for one.

    DFA's slope also feels short memory, and misses a change below its smallest box. A date that was
    picked by looking at the data makes the test too eager. The page "Validation" of the manual
    gives the measured error rates.

    References
    ----------
    - Kapetanios, G., Papailias, F. and Taylor, A. M. R. (2018). A generalised fractional
      differencing bootstrap for long memory processes. King's Business School, working paper
      2018/4.

    Examples
    --------
    >>> hv.h_difference("djia", split="1995").rejected
    False
    """
    if (other is None) == (split is None):
        raise OptionError(
            'Give either two series, or one series and a date such as split="2020-03".'
        )
    options = AnalysisOptions.of(
        {"methods": (method,), "level": level, "paths": paths, "seed": seed, **cutoffs}
    )
    recipe = Recipe(transform, duplicates, every=every, aggregate=aggregate)
    series = [prepare(each, recipe) for each in ([data] if other is None else [data, other])]
    takes_levels = method_of(options.methods[0]).takes_levels
    for each in series:
        if misled_by_levels(takes_levels, each.sample.persistence, len(each.sample)):
            warn(LIKE_PRICES)
        if each.description.warning:
            warn(each.description.warning)
    with progress_bar() as progress:
        if other is None:
            return change_at(series[0], split, options, progress)
        return difference_between((series[0], series[1]), options, progress)


def change_at(
    data: PreparedSeries, split: Any, options: AnalysisOptions, progress: Progress
) -> HDifference:
    """Return the difference in H after and before `split`, by the first method of `options`."""
    sides = pairs.cut_at(data, split)
    first_after = format_label(sides[1].series.index[0])
    names = f"before {first_after}", f"from {first_after}"
    notes = [data.description.summary, *data.description.notes]
    return _tested(sides, names, first_after, notes, options, progress)


def difference_between(
    pair: pairs.Pair,
    options: AnalysisOptions,
    progress: Progress,
    names: tuple[str, str] | None = None,
) -> HDifference:
    """Return the difference in H of two series, by the first method of `options`."""
    pairs.require_same_interval([data.series.index for data in pair], names or pairs.names_of(pair))
    pair = pairs.with_same_transform(pair)
    names = names or pairs.names_of(pair)
    return _tested(pair, names, "", pairs.notes_of(pair, names), options, progress)


def _tested(
    sides: pairs.Pair,
    names: tuple[str, str],
    split: str,
    notes: Sequence[str],
    options: AnalysisOptions,
    progress: Progress,
) -> HDifference:
    """Estimate H on both sides at the same time scales, and test the difference."""
    lengths = [len(side.series) for side in sides]
    shorter = options.estimators(min(lengths))[0]
    estimators = [shorter if n == min(lengths) else shorter.on_same_scales(n) for n in lengths]
    times = pairs.shared_times(sides)
    first, second = (
        Side(Sample.of(side.trusted.to_numpy()[: each.length]).values, places[: each.length], each)
        for side, places, each in zip(sides, times, estimators, strict=True)
    )
    h_first, h_second = (side.estimator.observe(side.values).h for side in (first, second))
    paths = one_sided_path_count(max(lengths), options.level, options.paths)
    pvalue, (low, high) = difference_test(
        first, second, h_second - h_first, options.level, paths, options.seed, progress
    )
    shared = len(np.intersect1d(first.times, second.times))
    together = f", shared at their {shared:,} common times" if shared else ""
    settings = " and ".join(dict.fromkeys(each.setting for each in estimators))
    notes = [
        *notes,
        *options.notes,
        f"Both sides are measured at the same time scales: {shorter.label}, {settings}.",
        *shorter.notes,
        *shorter.notes_on(sides[int(np.argmin(lengths))].sample),
        f"The test rests on {paths:,} simulated pairs with equal memory and random signs{together} "
        f"(seed {options.seed}).",
    ]
    return HDifference(
        h_first,
        h_second,
        low,
        high,
        pvalue,
        options.level,
        paths,
        split,
        names,
        tuple(notes),
        shorter,
        sides,
    )
