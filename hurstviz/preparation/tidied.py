"""Whatever was given, read, put in order and resampled: the input before its transform."""

import os
import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hurstviz.errors import ChoiceNeeded, DataError
from hurstviz.estimators.sample import require_length
from hurstviz.preparation.clock import Clock
from hurstviz.preparation.log_range import log_range
from hurstviz.preparation.recipe import Recipe
from hurstviz.preparation.subject import period_of
from hurstviz.preparation.suspect_values import kept_jump_notes, wrong_ticks
from hurstviz.preparation.transforms import (
    LOG_RANGE,
    NEED_NATURAL,
    NaturalTransform,
    Transformed,
    apply_transform,
    natural_transform,
)
from hurstviz.selection.unit_root import UnitRootTest, unit_root_test
from hurstviz.sources.bars import arranged_like, unpacked
from hurstviz.sources.files.labels import Labels
from hurstviz.sources.foreign import as_pandas
from hurstviz.sources.load import is_ticker, load, provenance_for, with_labels
from hurstviz.sources.price_checks import behaves_like_price, wanders
from hurstviz.sources.provenance import Holds, Provenance
from hurstviz.sources.resample import resample, resample_bars
from hurstviz.sources.several import lone_column, one_series_of
from hurstviz.sources.tidy import name_places, tidy
from hurstviz.text import counted
from hurstviz.values import Floats

_NEVER_TICKS = ("returns", "measurements")
_NO_NAME = re.compile(r"(column )?\d*|values?|arr_0")  # what stands in for a missing header


@dataclass(frozen=True, eq=False)
class TidiedInput:
    """The input before its transform. `mended` is `original` without the `wrong_ticks`.

    `in_doubt` marks the values that looked like wrong ticks at the time, whether or not they were.
    `bars` has the highs and lows of `original`, if there are any. `misnamed` says that the name is
    a price's, but the numbers are not. `labels` is None if resampling has made new ones.
    `repairs`, `kept_jumps` and `resampled` are notes on what was done.
    """

    provenance: Provenance
    holds: Holds
    misnamed: bool
    original: pd.Series
    mended: pd.Series
    bars: pd.DataFrame | None
    wrong_ticks: pd.Index
    in_doubt: NDArray[np.bool_]
    labels: Labels | None
    repairs: tuple[str, ...]
    kept_jumps: tuple[str, ...]
    resampled: tuple[str, ...] = ()
    bars_resampled: tuple[str, ...] = ()

    @cached_property
    def unit_root_test(self) -> UnitRootTest | None:
        return unit_root_test(self.mended.to_numpy(), Clock.of(self.mended.index).timeline)

    @cached_property
    def natural(self) -> NaturalTransform:
        name = self.provenance.column or self.provenance.title
        bare = bool(_NO_NAME.fullmatch(name)) and Clock.of(self.mended.index).unit == "value"
        return natural_transform(self.mended, self.holds, bare, lambda: self.unit_root_test)

    def apply(self, transform: str, series: pd.Series) -> Transformed:
        """The transform of `series`, which is the `original` or the `mended` one."""
        if transform == LOG_RANGE:
            return log_range(self.bars, self.provenance, period_of(series.index)[1])
        natural = self.natural if transform in NEED_NATURAL else NaturalTransform("as is", "")
        return apply_transform(series, transform, self.holds, natural)

    def for_log_range(self) -> "TidiedInput":
        """The same input without what was found or done in the closes, which a range ignores."""
        return replace(
            self,
            mended=self.original,
            wrong_ticks=self.wrong_ticks[:0],
            in_doubt=np.zeros_like(self.in_doubt),
            kept_jumps=(),
            resampled=self.bars_resampled,
        )


def tidy_input(data: Any, recipe: Recipe, with_range: bool) -> TidiedInput:
    """Read and tidy the data. `with_range` says that their highs and lows will be asked for."""
    series, labels = with_labels(_read(data, recipe.duplicates, with_range))
    provenance = provenance_for(series)
    original, repairs = tidy(series, recipe.duplicates)
    infinite = np.isinf(original.to_numpy())
    if infinite.any():
        raise DataError(
            f"The series has {counted(int(infinite.sum()), 'infinite value')} "
            f"({name_places(original.index[infinite])}). Remove or correct them."
        )
    require_length(len(original))

    wrong = in_doubt = np.zeros(len(original), bool)
    if provenance.holds not in _NEVER_TICKS:
        wrong, in_doubt = wrong_ticks(original)
    # The price before a wrong one stands in for it, which leaves returns uncorrelated if they were.
    mended = original.mask(wrong).ffill().bfill() if wrong.any() else original
    misnamed = provenance.only_named_price and not behaves_like_price(mended.to_numpy())
    if misnamed:
        provenance = replace(provenance, holds="unknown")
    kept_jumps = []
    if in_doubt.any() and provenance.holds != "prices" and not wanders(mended.to_numpy()):
        kept_jumps = kept_jump_notes(original.index[wrong])
        wrong = in_doubt = np.zeros(len(original), bool)
        mended = original

    paper_takes_it = recipe.paper and provenance.holds == "unknown"
    tidied = TidiedInput(
        provenance=provenance,
        holds="perhaps prices" if paper_takes_it else provenance.holds,
        misnamed=misnamed,
        original=original,
        mended=mended,
        bars=_tidied_bars(series, provenance, recipe.duplicates, bool(repairs)),
        wrong_ticks=original.index[wrong],
        in_doubt=in_doubt,
        labels=labels,
        repairs=tuple(repairs),
        kept_jumps=tuple(kept_jumps),
    )
    return _resampled(tidied, recipe.every, recipe.aggregate) if recipe.every else tidied


def _read(data: Any, duplicates: str | None, with_range: bool) -> Any:
    """The series in a table or under a name. Numbers are handed back as they are."""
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
    provenance = tidied.provenance
    original, notes = resample(tidied.original, every, aggregate, provenance)
    require_length(len(original), "blocks" if isinstance(every, int) else f"{every}s")
    mended = original
    if len(tidied.wrong_ticks):
        mended = resample(tidied.mended, every, aggregate, provenance)[0]
    doubts = pd.Series(tidied.in_doubt, tidied.original.index)
    bars, notes_on_bars = resample_bars(tidied.bars, every, provenance)
    keeps_labels = isinstance(every, int) or len(original) == len(tidied.original)
    return replace(
        tidied,
        original=original,
        mended=mended,
        bars=bars,
        in_doubt=resample(doubts, every, "sum", provenance)[0].to_numpy() > 0,
        labels=tidied.labels if keeps_labels else None,
        resampled=tuple(notes),
        bars_resampled=tuple(notes_on_bars),
    )
