"""Turn whatever was given into the increments to analyse, and record each step."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd

from hurstviz.errors import DataError, warn
from hurstviz.estimators.sample import Sample, require_length
from hurstviz.preparation.clock import Clock
from hurstviz.preparation.recipe import Recipe
from hurstviz.preparation.removal import DeterministicRemoval
from hurstviz.preparation.series_models import SeriesModels
from hurstviz.preparation.subject import period_of, subject_of, title_of
from hurstviz.preparation.suspect_values import code_notes, outlier_notes, tick_notes
from hurstviz.preparation.tidied import TidiedInput, tidy_input
from hurstviz.preparation.transforms import LOG_RANGE, OF_VOLATILITY, Transformed
from hurstviz.selection.constants import FEWEST_VALUES
from hurstviz.sources.price_checks import behave_like_returns
from hurstviz.sources.provenance import Provenance
from hurstviz.sources.tidy import gap_notes, name_place, name_span
from hurstviz.values import like_random_walk

_LONG_ENOUGH = 500  # values; from here on, the default cutoffs give a useful band
_NO_PRICE = (
    "The name is that of a price, but the numbers do not behave like one, so the name was ignored. "
    'If this is a price, choose transform="log returns".'
)


@dataclass(frozen=True, eq=False)
class PreparedSeries:
    """A series ready to analyse. `original` is the tidied input, and `series` its transform.

    `trusted` is `series` as it would be without the `wrong_ticks`. Claims rest on that alone.
    """

    recipe: Recipe
    tidied: TidiedInput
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
        return self.transform in OF_VOLATILITY

    @property
    def is_price(self) -> bool:
        """Whether the input is a price: by its source, or since its returns behave as a price's."""
        if self.provenance.holds == "prices":
            return True
        of_returns = self.transform in ("log returns", "simple returns")
        return of_returns and behave_like_returns(self.trusted.to_numpy())

    @property
    def floor(self) -> float:
        """The lowest possible value: 0 if none is negative, unless they are steps."""
        if self.transform == "simple returns":
            return -1.0
        never_negative = not self.differenced and bool((self.trusted >= 0).all())
        return 0.0 if never_negative else -math.inf

    @property
    def unit(self) -> str:
        """The unit of the analysed values, where they still have that of the input; else empty."""
        return self.provenance.unit if self.transform in ("as is", "differences") else ""

    @property
    def is_short(self) -> bool:
        """Whether the length is to blame for a wide band, and not the cutoffs or the null."""
        return len(self.whole) < _LONG_ENOUGH

    @property
    def covered(self) -> pd.Index:
        """The times of the input that the analysed values come from."""
        return (self.series if self.transform == LOG_RANGE else self.original).index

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

    def source_columns(self) -> dict[str, str | None]:
        """The column that was read and the range that is covered, for an exported table."""
        first, last = map(name_place, self.covered[[0, -1]])
        return {"column": self.provenance.column, "start": first, "end": last}

    def warn_if_misnamed(self) -> None:
        """Warn if "auto" did not do what the series' name would lead the user to expect."""
        if _NO_PRICE in self.doubts:
            warn(f"{title_of(self.provenance)}: {_NO_PRICE}")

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
    def models(self) -> SeriesModels:
        """The models that compete to explain the trusted values."""
        values = self.trusted.to_numpy()
        return SeriesModels(values, self.clock.timeline, self.is_volatility, self.has_unit_root)

    @cached_property
    def removal(self) -> DeterministicRemoval | None:
        """The step that subtracts the shifts, cycles or trend that the recipe asks to remove."""
        return self.models.removal(self.recipe.remove) if self.recipe.remove else None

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

    def volatility(self, measure: str) -> "PreparedSeries":
        """A measure of the volatility of the same input, which is not tidied or judged again."""
        tidied = replace(self.tidied, holds=self.provenance.holds) if self.recipe.paper else None
        recipe = replace(self.recipe, transform=measure, paper=False)
        return _transformed(tidied or self.tidied, recipe)

    def clearest_volatility(self) -> "PreparedSeries":
        """The log range if enough bars have a range, and else the absolute returns."""
        with suppress(DataError):
            ranges = self.volatility(LOG_RANGE)
            if len(ranges.whole) >= min(FEWEST_VALUES, len(self.original) / 2):
                return ranges
        return self.volatility("absolute returns")

    def free_memory(self) -> None:
        """Free the bulk of the memory. What is asked for later is worked out again."""
        for name in ("series", "trusted", "clock", "models"):
            vars(self).pop(name, None)


def prepare(data: Any, recipe: Recipe, with_range: bool = False) -> PreparedSeries:
    """Tidy and transform the data. `with_range` says that their log range will be wanted too."""
    with_range = with_range or recipe.transform == LOG_RANGE
    return _transformed(tidy_input(data, recipe, with_range), recipe)


def _transformed(tidied: TidiedInput, recipe: Recipe) -> PreparedSeries:
    of_range = recipe.transform == LOG_RANGE
    tidied = tidied.for_log_range() if of_range else tidied
    original, provenance = tidied.original, tidied.provenance
    result = tidied.apply(recipe.transform, original)
    if len(tidied.wrong_ticks):
        tidied.apply(recipe.transform, tidied.mended)  # any error belongs to this call
    require_length(len(result.series), result.noun)
    sample = Sample.of(result.series.to_numpy())

    name_ignored = tidied.misnamed and recipe.transform == "auto"
    on_name = [_NO_PRICE] if name_ignored and result.transform != "log returns" else []
    on_ticks = [*tick_notes(tidied.wrong_ticks), *tidied.kept_jumps]
    on_outliers = ([] if of_range else code_notes(original)) or outlier_notes(result.series, sample)
    covered = result.series.index if of_range else original.index
    notes = [
        *on_name,
        result.note,
        *result.remarks,
        *on_ticks,
        *tidied.resampled,
        *on_outliers,
        *provenance.notes,
        *tidied.repairs,
        *gap_notes(covered),
    ]
    chosen_so = recipe.transform == "auto" and result.transform == "as is"
    could_be_levels = tidied.holds != "measurements" and not (chosen_so or of_range)
    if could_be_levels and like_random_walk(sample.persistence, len(sample)):
        notes.append(
            "The analysed values look like prices or a random walk, for which H comes out near 1 "
            "or 1.5 whatever the memory. Their returns or differences are the ones to test."
        )

    subject = subject_of(title_of(provenance), period_of(original.index)[0], result.noun)
    if on_name and not result.noun:
        subject = f"the values of {subject} (not their returns)"
    return PreparedSeries(
        recipe=recipe,
        tidied=tidied,
        whole=sample,
        transform=result.transform,
        noun=result.noun,
        subject=subject,
        summary=_summary(result, covered),
        notes=tuple(notes),
        doubts=(*on_name, *on_ticks, *on_outliers),
    )


def _summary(result: Transformed, covered: pd.Index) -> str:
    """How many values are analysed, and from which span of the input."""
    positional = covered.name is None and covered.dtype.kind in "iu"
    span = "" if positional and covered[0] < 2 else f", {name_span(covered)}"
    source = f" of {len(covered):,} values" if result.noun and result.transform != LOG_RANGE else ""
    return f"{len(result.series):,} {result.noun or 'values'}{source}{span}."
