"""Turn whatever was given into the increments to analyse, and record each step."""

import os
import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hurstviz.errors import ChoiceNeeded, DataError
from hurstviz.estimators.sample import Sample, require_length
from hurstviz.preparation.clock import Clock
from hurstviz.preparation.recipe import Recipe
from hurstviz.preparation.removal import DeterministicRemoval, removal_of
from hurstviz.preparation.suspect_values import code_notes, outlier_notes, tick_notes, wrong_ticks
from hurstviz.preparation.transforms import (
    NEED_NATURAL,
    NaturalTransform,
    Transformed,
    apply_transform,
    natural_transform,
)
from hurstviz.selection.deterministic import DeterministicPart
from hurstviz.selection.evidence import SelectionResult, select_model
from hurstviz.selection.fitting import FittedModels, fit_models
from hurstviz.selection.unit_root import UnitRootTest, unit_root_test
from hurstviz.sources.files.labels import Labels
from hurstviz.sources.foreign import as_pandas
from hurstviz.sources.load import load, load_table, provenance_for, with_labels
from hurstviz.sources.provenance import Holds, Provenance
from hurstviz.sources.resample import resample
from hurstviz.sources.several import lone_column
from hurstviz.sources.tidy import gap_notes, name_places, name_span, steps_in_days, tidy
from hurstviz.text import counted
from hurstviz.values import like_random_walk

_PERIODS = {"daily": (1, 1), "weekly": (7, 7), "monthly": (28, 31), "yearly": (365, 366)}
_NEVER_TICKS = ("returns", "measurements")
_NO_NAME = re.compile(r"(column )?\d*|values?|arr_0")  # what stands in for a missing header


@dataclass(frozen=True, eq=False)
class _Tidied:
    """The input before its transform. `mended` is `original` without the `wrong_ticks`.

    `in_doubt` marks the values that looked like wrong ticks at the time, whether or not they were.
    `labels` is None if resampling has made new ones.
    """

    provenance: Provenance
    holds: Holds
    original: pd.Series
    mended: pd.Series
    wrong_ticks: pd.Index
    repairs: tuple[str, ...]
    resampled: tuple[str, ...]
    in_doubt: NDArray[np.bool_]
    labels: Labels | None

    @cached_property
    def unit_root_test(self) -> UnitRootTest | None:
        return unit_root_test(self.mended.to_numpy(), Clock.of(self.mended.index).timeline)

    @cached_property
    def natural(self) -> NaturalTransform:
        name = self.provenance.column or self.provenance.title
        bare = bool(_NO_NAME.fullmatch(name)) and Clock.of(self.mended.index).unit == "value"
        return natural_transform(self.mended, self.holds, bare, lambda: self.unit_root_test)

    def apply(self, transform: str, series: pd.Series) -> Transformed:
        natural = self.natural if transform in NEED_NATURAL else NaturalTransform("as is", "")
        return apply_transform(series, transform, self.holds, natural)


@dataclass(frozen=True, eq=False)
class PreparedSeries:
    """A series ready to analyse. `original` is the tidied input, and `series` its transform.

    `trusted` is `series` as it would be without the `wrong_ticks`. Claims rest on that alone.
    """

    recipe: Recipe
    tidied: _Tidied
    whole: Sample
    transform: str
    noun: str
    subject: str
    summary: str
    notes: tuple[str, ...]
    doubts: tuple[str, ...]  # those of the notes that say that some values look wrong

    @property
    def provenance(self) -> Provenance:
        return self.tidied.provenance

    @property
    def original(self) -> pd.Series:
        return self.tidied.original

    @property
    def wrong_ticks(self) -> pd.Index:
        return self.tidied.wrong_ticks

    @property
    def repairs(self) -> tuple[str, ...]:
        return self.tidied.repairs

    @property
    def differenced(self) -> bool:
        return self.transform in ("log returns", "simple returns", "differences")

    @property
    def is_volatility(self) -> bool:
        return self.transform in ("absolute returns", "squared returns")

    @property
    def has_unit_root(self) -> bool:
        """Whether values that were taken as they are fit a random walk best."""
        if self.transform != "as is":
            return False
        if self.provenance.holds == "prices" and like_random_walk(
            self.whole.persistence, len(self.whole)
        ):
            return True
        test = self.tidied.unit_root_test
        return test is not None and test.delta_bic < 0 and not test.rejected()

    @property
    def may_be_prices(self) -> bool:
        """Whether "auto" left positive values of an unknown kind as they are."""
        left = self.recipe.transform == "auto" and self.transform == "as is"
        return left and self.tidied.holds == "unknown" and bool((self.original > 0).all())

    @cached_property
    def series(self) -> pd.Series:
        return self.tidied.apply(self.recipe.transform, self.original).series

    @cached_property
    def trusted(self) -> pd.Series:
        if not len(self.wrong_ticks):
            return self.series
        return self.tidied.apply(self.recipe.transform, self.tidied.mended).series

    @cached_property
    def clock(self) -> Clock:
        return Clock.of(self.series.index)

    @cached_property
    def fitted(self) -> FittedModels:
        return fit_models(
            Sample.of(self.trusted.to_numpy()).values, self.clock.timeline, self.is_volatility
        )

    def select_model(self, level: float = 0.95) -> SelectionResult:
        return select_model(self.fitted, self.trusted.to_numpy(), level, self.has_unit_root)

    @cached_property
    def removal(self) -> DeterministicRemoval | None:
        if not self.recipe.remove:
            return None
        named = self.select_model().model.deterministic
        found = removal_of(self.fitted, named, self.recipe.remove)
        return found if found.part != DeterministicPart() else None

    @cached_property
    def sample(self) -> Sample:
        """What the estimators get: the `whole` series, less what the recipe removes."""
        return self.whole.less(self.removal) if self.removal else self.whole

    def labels_at(self, places: pd.Index) -> pd.Index:
        """The labels that the data came with at these places of `series`."""
        return self.tidied.labels.at(places) if self.tidied.labels else places

    def transform_of_first(self, count: int) -> Transformed:
        """What the recipe would make of the first `count` values of `series`, seen alone."""
        tidied = self.tidied
        end = count + len(tidied.original) - len(self.series)
        first = replace(
            tidied, original=tidied.original.iloc[:end], mended=tidied.mended.iloc[:end]
        )
        return first.apply(self.recipe.transform, first.mended)

    def absolute_returns(self) -> "PreparedSeries":
        """The absolute returns of the same input, which is not tidied or judged again."""
        tidied, recipe = (
            self.tidied,
            replace(self.recipe, transform="absolute returns", paper=False),
        )
        if self.recipe.paper:
            tidied = replace(tidied, holds=self.provenance.holds)
        return _transformed(tidied, recipe)

    def free_memory(self) -> None:
        """Free the bulk of the memory. What is asked for later is worked out again."""
        for name in ("series", "trusted", "clock", "fitted"):
            vars(self).pop(name, None)


def prepare(data: Any, recipe: Recipe) -> PreparedSeries:
    return _transformed(_tidied(data, recipe), recipe)


def _tidied(data: Any, recipe: Recipe) -> _Tidied:
    data = lone_column(as_pandas(data))
    if isinstance(data, str | os.PathLike | pd.DataFrame):
        try:
            data = _read(data, recipe.duplicates)
        except ChoiceNeeded as error:
            message = f"{error} That is an option of hv.load, whose result you can pass on."
            raise ChoiceNeeded(message, error.option, error.choices) from None
    series, labels = with_labels(data)
    provenance = provenance_for(series)
    original, repairs = tidy(series, recipe.duplicates)
    infinite = np.isinf(original.to_numpy())
    if infinite.any():
        raise DataError(
            f"The series has {counted(int(infinite.sum()), 'infinite value')} "
            f"({name_places(original.index[infinite])}). Remove or correct them."
        )
    require_length(len(original))
    holds = "perhaps prices" if recipe.paper and provenance.holds == "unknown" else provenance.holds
    wrong = in_doubt = np.zeros(len(original), bool)
    if holds not in _NEVER_TICKS:
        wrong, in_doubt = wrong_ticks(original)
    # The price before a wrong one stands in for it, which leaves returns uncorrelated if they were.
    mended = original.mask(wrong).ffill().bfill() if wrong.any() else original
    ticks, resampled = original.index[wrong], list[str]()
    keeps_labels = True
    if recipe.every:
        how, length = (recipe.every, recipe.aggregate, provenance), len(original)
        doubts = pd.Series(in_doubt, original.index)
        in_doubt = resample(doubts, recipe.every, "sum", provenance)[0].to_numpy() > 0
        original, resampled = resample(original, *how)
        mended = resample(mended, *how)[0] if wrong.any() else original
        require_length(len(original), "blocks" if type(recipe.every) is int else f"{recipe.every}s")
        keeps_labels = isinstance(recipe.every, int) or len(original) == length
    notes = tuple(repairs), tuple(resampled)
    own_labels = labels if keeps_labels else None
    return _Tidied(provenance, holds, original, mended, ticks, *notes, in_doubt, own_labels)


def _read(source: Any, duplicates: str | None) -> pd.Series:
    if isinstance(source, pd.DataFrame):
        return load_table(source, duplicates=duplicates).pick(as_given=True)
    return load(source, duplicates=duplicates)


def _transformed(tidied: _Tidied, recipe: Recipe) -> PreparedSeries:
    original, provenance = tidied.original, tidied.provenance
    result = tidied.apply(recipe.transform, original)
    if len(tidied.wrong_ticks):
        tidied.apply(recipe.transform, tidied.mended)  # any error belongs to this call
    require_length(len(result.series), result.noun)
    sample = Sample.of(result.series.to_numpy())

    positional = original.index.name is None and original.index.dtype.kind in "iu"
    span = "" if positional and original.index[0] < 2 else f", {name_span(original.index)}"
    summary = f"{len(sample):,} {result.noun or 'values'}{span}."
    if result.noun:
        summary = f"{len(sample):,} {result.noun} of {len(original):,} values{span}."
    ticks = tick_notes(tidied.wrong_ticks)
    outliers = code_notes(original) or outlier_notes(result.series, sample)
    notes = [
        result.note,
        *ticks,
        *tidied.resampled,
        *outliers,
        *provenance.notes,
        *tidied.repairs,
        *gap_notes(original.index),
    ]
    chosen_so = recipe.transform == "auto" and result.transform == "as is"
    if (
        like_random_walk(sample.persistence, len(sample))
        and tidied.holds != "measurements"
        and not chosen_so
    ):
        notes.append(
            "The analysed values look like prices or a random walk, for which H comes out near 1 "
            "or 1.5 whatever the memory. Their returns or differences are the ones to test."
        )
    subject = _subject(_title(provenance), _period(original.index), result.noun)
    told = subject, summary, tuple(notes), (*ticks, *outliers)
    return PreparedSeries(recipe, tidied, sample, result.transform, result.noun, *told)


def _title(provenance: Provenance) -> str:
    """The series' name, with its column where that is one of several and not the obvious one."""
    title, column = provenance.title, provenance.column or ""
    # A file's stem may be any word, and "big returns" would mislead. A ticker can stand alone.
    file = re.search(rf"{re.escape(title)}\.[a-z]\w+", provenance.origin, re.IGNORECASE)
    named = file[0] if title and file and not title.isupper() else title
    if len(provenance.columns) < 2 or re.search("close|last|price|^column", column, re.IGNORECASE):
        return named
    return column if title in column else f"{named} ({column})"


def _period(index: pd.Index) -> str:
    if not isinstance(index, pd.DatetimeIndex):
        return ""
    days = np.median(steps_in_days(index[:1000]))
    return next((name for name, (low, high) in _PERIODS.items() if low <= days <= high), "")


def _subject(title: str, period: str, noun: str) -> str:
    if not noun:
        return title or "this series"
    short = noun.replace("log ", "").replace("simple ", "")
    of = "in" if short.endswith("changes") else "of"
    if not title or title.startswith("a ") or short.endswith("values"):
        return f"the {short} {of} {title or 'this series'}"
    *adjectives, last = short.split()
    steps = " ".join(filter(None, [*adjectives, period, last]))
    is_no_name = re.search(r"\.[a-z]{2}|^your data|^pasted text", title)
    return f"the {steps} {of} {title}" if is_no_name or last != "returns" else f"{title} {steps}"
