"""Read the user's data, sort and check them, and resample: every step before the transform."""

import os
import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hurstviz.core.estimators.sample import require_length
from hurstviz.errors import ChoiceNeeded, DataError
from hurstviz.models.unit_root import UnitRootTest, unit_root_test
from hurstviz.series.clock import Clock
from hurstviz.series.log_range import log_range
from hurstviz.series.recipe import Recipe
from hurstviz.series.subject import period_of
from hurstviz.series.suspect_values import kept_jump_notes, wrong_ticks
from hurstviz.series.transforms import (
    LOG_RANGE,
    NEED_NATURAL,
    NaturalTransform,
    Transformed,
    apply_transform,
    natural_transform,
)
from hurstviz.sources.bars import arranged_like, unpacked
from hurstviz.sources.files.labels import Labels
from hurstviz.sources.foreign import as_pandas
from hurstviz.sources.load import is_ticker, load, provenance_for, with_labels
from hurstviz.sources.price_checks import behaves_like_price, wanders
from hurstviz.sources.provenance import Holds, Provenance
from hurstviz.sources.resample import resample, resample_bars
from hurstviz.sources.several import lone_column, one_series_of
from hurstviz.sources.tidy import format_labels, tidy
from hurstviz.text import counted
from hurstviz.values import Floats

_NEVER_TICKS = ("returns", "measurements")
# Placeholder names, which a column gets when it has no header.
_NO_NAME = re.compile(r"(column )?\d*|values?|arr_0")


@dataclass(frozen=True, eq=False)
class TidiedInput:
    """A series after reading, sorting, checking and resampling, but before its transform.

    Attributes
    ----------
    provenance
        Where the series came from.
    holds
        The kind of quantity, such as "prices" or "returns", which guides transform="auto".
    misnamed
        Whether the name suggests a price although the numbers do not behave like one.
    original
        The cleaned values, with any suspected quoting errors left in.
    mended
        `original` with each suspected quoting error replaced by the last good value.
    bars
        The high and low price for each value of `original`, or None.
    wrong_ticks
        The index labels of the suspected quoting errors.
    suspect_at_the_time
        A mask of the values that looked like quoting errors when they occurred, whether or not
        later values confirmed that.
    labels
        The mapping back to the index of the user's data; None if resampling made new labels.
    repairs, kept_jumps, resampled, bars_resampled
        Notes for the user: on rows that were dropped, sorted or merged; on large jumps that were
        kept as real; and on the resampling of the values and of the highs and lows.
    """

    provenance: Provenance
    holds: Holds
    misnamed: bool
    original: pd.Series
    mended: pd.Series
    bars: pd.DataFrame | None
    wrong_ticks: pd.Index
    suspect_at_the_time: NDArray[np.bool_]
    labels: Labels | None
    repairs: tuple[str, ...]
    kept_jumps: tuple[str, ...]
    resampled: tuple[str, ...] = ()
    bars_resampled: tuple[str, ...] = ()

    @cached_property
    def unit_root_test(self) -> UnitRootTest | None:
        """The unit-root test of the mended series; None if the series plainly has no unit root."""
        return unit_root_test(self.mended.to_numpy(), Clock.of(self.mended.index).timeline)

    @cached_property
    def auto_transform(self) -> NaturalTransform:
        """The transform that transform="auto" chooses for this series, with the reason."""
        name = self.provenance.column or self.provenance.title
        bare = bool(_NO_NAME.fullmatch(name)) and Clock.of(self.mended.index).unit == "value"
        return natural_transform(self.mended, self.holds, bare, lambda: self.unit_root_test)

    def apply(self, transform: str, series: pd.Series) -> Transformed:
        """Apply the named transform to `series`, which is this input's `original` or `mended`."""
        if transform == LOG_RANGE:
            return log_range(self.bars, self.provenance, period_of(series.index)[1])
        natural = (
            self.auto_transform if transform in NEED_NATURAL else NaturalTransform("as is", "")
        )
        return apply_transform(series, transform, self.holds, natural)

    def for_log_range(self) -> "TidiedInput":
        """Return a copy for computing the log range, which uses only the high and low prices.

        Suspected quoting errors in the closing prices are irrelevant to it, so they are cleared,
        and the notes on resampling become those for the highs and lows.
        """
        return replace(
            self,
            mended=self.original,
            wrong_ticks=self.wrong_ticks[:0],
            suspect_at_the_time=np.zeros_like(self.suspect_at_the_time),
            kept_jumps=(),
            resampled=self.bars_resampled,
        )


def tidy_input(data: Any, recipe: Recipe, with_range: bool) -> TidiedInput:
    """Read the data, sort them, flag likely quoting errors, and resample as the recipe asks.

    Pass `with_range` if the high and low prices will be needed too.
    """
    series, labels = with_labels(_read(data, recipe.duplicates, with_range))
    provenance = provenance_for(series)
    original, repairs = tidy(series, recipe.duplicates)
    infinite = np.isinf(original.to_numpy())
    if infinite.any():
        raise DataError(
            f"The series has {counted(int(infinite.sum()), 'infinite value')} "
            f"({format_labels(original.index[infinite])}). Remove or correct them."
        )
    require_length(len(original))

    wrong = suspect_at_the_time = np.zeros(len(original), bool)
    if provenance.holds not in _NEVER_TICKS:
        wrong, suspect_at_the_time = wrong_ticks(original)
    # Filling with the previous price keeps uncorrelated returns uncorrelated.
    mended = original.mask(wrong).ffill().bfill() if wrong.any() else original
    misnamed = provenance.only_named_price and not behaves_like_price(mended.to_numpy())
    if misnamed:
        provenance = replace(provenance, holds="unknown")
    kept_jumps = []
    if (
        suspect_at_the_time.any()
        and provenance.holds != "prices"
        and not wanders(mended.to_numpy())
    ):
        kept_jumps = kept_jump_notes(original.index[wrong])
        wrong = suspect_at_the_time = np.zeros(len(original), bool)
        mended = original

    assume_prices = recipe.paper and provenance.holds == "unknown"
    tidied = TidiedInput(
        provenance=provenance,
        holds="perhaps prices" if assume_prices else provenance.holds,
        misnamed=misnamed,
        original=original,
        mended=mended,
        bars=_tidied_bars(series, provenance, recipe.duplicates, bool(repairs)),
        wrong_ticks=original.index[wrong],
        suspect_at_the_time=suspect_at_the_time,
        labels=labels,
        repairs=tuple(repairs),
        kept_jumps=tuple(kept_jumps),
    )
    return _resampled(tidied, recipe.every, recipe.aggregate) if recipe.every else tidied


def _read(data: Any, duplicates: str | None, with_range: bool) -> Any:
    """Load one series if `data` is a table, a path, an example's name or a ticker.

    Other data, such as an array or a Series, are returned unchanged, except that Polars and xarray
    objects are converted to pandas.
    """
    data = lone_column(as_pandas(data))
    if not isinstance(data, str | os.PathLike | pd.DataFrame):
        return data
    if is_ticker(data):
        return load(data, duplicates=duplicates, with_range=with_range)
    try:
        return one_series_of(data, duplicates, with_range)
    except ChoiceNeeded as error:
        message = f"{error} That is an option of hv.load, whose result you can pass on."
        raise ChoiceNeeded(message, error.option, error.choices) from None


def _tidied_bars(
    series: pd.Series, provenance: Provenance, duplicates: str | None, was_untidy: bool
) -> pd.DataFrame | None:
    """Return a series' high and low prices, sorted and merged as its own rows were; else None.

    `series` is the input before tidying, and `was_untidy` says whether tidying changed it.
    """
    bars = unpacked(provenance.bars, series.index)
    if bars is None or not was_untidy:
        return bars

    def tidied(prices: Floats) -> pd.Series:
        alike = series.copy()  # with its attrs, which may have settled the repeated dates
        alike.iloc[:] = prices
        return tidy(alike, duplicates)[0]

    highs, lows = bars.to_numpy().T
    return arranged_like(series.to_numpy(), highs, lows, tidied)


def _resampled(tidied: TidiedInput, every: str | int, aggregate: str | None) -> TidiedInput:
    """Resample the cleaned input, with its highs and lows and its marks of misprinted prices."""
    provenance = tidied.provenance
    original, notes = resample(tidied.original, every, aggregate, provenance)
    require_length(len(original), "blocks" if isinstance(every, int) else f"{every}s")
    mended = original
    if len(tidied.wrong_ticks):
        mended = resample(tidied.mended, every, aggregate, provenance)[0]
    doubts = pd.Series(tidied.suspect_at_the_time, tidied.original.index)
    bars, notes_on_bars = resample_bars(tidied.bars, every, provenance)
    keeps_labels = isinstance(every, int) or len(original) == len(tidied.original)
    return replace(
        tidied,
        original=original,
        mended=mended,
        bars=bars,
        suspect_at_the_time=resample(doubts, every, "sum", provenance)[0].to_numpy() > 0,
        labels=tidied.labels if keeps_labels else None,
        resampled=tuple(notes),
        bars_resampled=tuple(notes_on_bars),
    )
