"""Turn the user's data into the series to analyse, such as returns, with a note on each step."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd

from hurstviz.core.estimators.sample import Sample, require_length
from hurstviz.errors import DataError, warn
from hurstviz.models.constants import FEWEST_VALUES
from hurstviz.series.clock import Clock
from hurstviz.series.quantity import Quantity
from hurstviz.series.recipe import Recipe
from hurstviz.series.subject import period_of, subject_of, title_of
from hurstviz.series.suspect_values import code_notes, outlier_notes, tick_notes
from hurstviz.series.tidied import TidiedInput, tidy_input
from hurstviz.series.transforms import LOG_RANGE, OF_VOLATILITY, Transformed
from hurstviz.sources.price_checks import behave_like_returns
from hurstviz.sources.provenance import Provenance
from hurstviz.sources.tidy import format_label, gap_notes, name_span
from hurstviz.values import like_random_walk
from hurstviz.verdict.removal import DeterministicRemoval
from hurstviz.verdict.series_models import SeriesModels

_LONG_ENOUGH = 500  # values; from here on, the default cutoffs give a useful band
_PRICE_NAME_IGNORED_NOTE = (
    "The name is that of a price, but the numbers do not behave like one, so the name was ignored. "
    'If this is a price, choose transform="log returns"; if it is volatility, choose "as is".'
)


@dataclass(frozen=True, eq=False)
class PreparedSeries:
    """A series that has been cleaned and transformed for analysis, with notes on what was done.

    `original` is the cleaned input, such as prices, and `series` is its transform, such as returns.
    `trusted` is the same transform after suspected quoting errors were replaced. The models, and so
    the conclusions about long memory, use only `trusted`.

    Attributes
    ----------
    recipe
        The preparation options that were asked for.
    tidied
        The cleaned input, before the transform.
    whole
        The standardised `series`, before any cycles, trend or shifts are removed.
    transform
        The transform that was applied; never "auto".
    quantity
        What the transformed values are, such as log returns.
    subject
        The phrase that names the series in sentences, such as "DJIA daily returns".
    summary
        A sentence that gives the number of values and their time span.
    notes
        Sentences on everything that was done to the data or noticed in them.
    doubts
        The subset of `notes` that warns that the data may be wrong or misread.
    price_name_ignored
        Whether transform="auto" ignored a name that suggests a price, because the numbers do not
        behave like one.
    """

    recipe: Recipe
    tidied: TidiedInput
    whole: Sample
    transform: str
    quantity: Quantity
    subject: str
    summary: str
    notes: tuple[str, ...]
    doubts: tuple[str, ...]
    price_name_ignored: bool

    @property
    def noun(self) -> str:
        """The name of the analysed values, such as "log returns"; empty without a transform."""
        return self.quantity.noun

    @property
    def provenance(self) -> Provenance:
        return self.tidied.provenance

    @property
    def original(self) -> pd.Series:
        """The input after cleaning and resampling, but before the transform."""
        return self.tidied.original

    @property
    def wrong_ticks(self) -> pd.Index:
        """The index labels of the input values that look like quoting errors."""
        return self.tidied.wrong_ticks

    @property
    def repairs(self) -> tuple[str, ...]:
        """Notes on rows that were dropped, sorted or merged to put the input in time order."""
        return self.tidied.repairs

    @property
    def differenced(self) -> bool:
        """Whether the analysed values are returns or differences computed from the input."""
        return self.transform in ("log returns", "simple returns", "differences")

    @property
    def is_volatility(self) -> bool:
        """Whether the transform measures volatility: absolute or squared returns, or log range."""
        return self.transform in OF_VOLATILITY

    @property
    def is_price(self) -> bool:
        """Whether the input is a price series.

        It is if its source says so, or if returns were taken and they are nearly uncorrelated.
        """
        if self.provenance.holds == "prices":
            return True
        of_returns = self.transform in ("log returns", "simple returns")
        return of_returns and behave_like_returns(self.trusted.to_numpy())

    @property
    def unit(self) -> str:
        """The input's unit of measurement if the transform preserves it; otherwise empty."""
        return self.provenance.unit if self.transform in ("as is", "differences") else ""

    @property
    def is_short(self) -> bool:
        """Whether the series has under 500 values, so that its length explains a wide null band.

        The null band is the range of estimates of H expected under the null hypothesis. In a longer
        series, a wide band is due to the choice of scales or of the null model.
        """
        return len(self.whole) < _LONG_ENOUGH

    @property
    def covered(self) -> pd.Index:
        """The index labels (usually dates) of the input values that the analysis uses."""
        return (self.series if self.transform == LOG_RANGE else self.original).index

    @property
    def has_unit_root(self) -> bool:
        """Whether the series was left untransformed although it behaves like a random walk."""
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
        """Whether transform="auto" left the values unchanged although they could be prices.

        That is so if all are positive, and nothing says what kind of quantity they are.
        """
        left = self.recipe.transform == "auto" and self.transform == "as is"
        return left and self.tidied.holds == "unknown" and bool((self.original > 0).all())

    def source_columns(self) -> dict[str, str | None]:
        """Return the column read, its dates, and any resampling or removal, for an export."""
        first, last = map(format_label, self.covered[[0, -1]])
        return {
            "column": self.provenance.column,
            "start": first,
            "end": last,
            "every": str(self.recipe.every) if self.recipe.every else None,
            "remove": " ".join(self.recipe.remove) or None,
        }

    def warn_if_misnamed(self) -> None:
        """Warn if the series is named like a price, but transform="auto" ignored that name."""
        if self.price_name_ignored:
            warn(f"{title_of(self.provenance)}: {_PRICE_NAME_IGNORED_NOTE}")

    @cached_property
    def series(self) -> pd.Series:
        """The transformed values, such as returns, with any suspected quoting errors left in."""
        return self.tidied.apply(self.recipe.transform, self.original).series

    @cached_property
    def trusted(self) -> pd.Series:
        """The transformed values after each suspected quoting error in the input was replaced."""
        if not len(self.wrong_ticks):
            return self.series
        return self.tidied.apply(self.recipe.transform, self.tidied.mended).series

    @cached_property
    def clock(self) -> Clock:
        """The time axis of the transformed series."""
        return Clock.of(self.series.index)

    @cached_property
    def models(self) -> SeriesModels:
        """The models with and without long memory, fitted after mending any misprinted prices."""
        values = self.trusted.to_numpy()
        return SeriesModels(values, self.clock.timeline, self.is_volatility, self.has_unit_root)

    @cached_property
    def removal(self) -> DeterministicRemoval | None:
        """The function that subtracts the shifts, cycles or trend named in `remove=`, or None."""
        return self.models.removal(self.recipe.remove) if self.recipe.remove else None

    @cached_property
    def sample(self) -> Sample:
        """The standardised series that the estimators receive, after any removal by `remove=`."""
        return self.whole.less(self.removal) if self.removal else self.whole

    def labels_at(self, places: pd.Index) -> pd.Index:
        """Translate index labels of the prepared series back to those of the user's own data."""
        return self.tidied.labels.at(places) if self.tidied.labels else places

    def transform_of_first(self, count: int) -> Transformed:
        """Redo the transform using only the input behind the first `count` transformed values.

        transform="auto" may decide differently on that shorter input than on the whole series.
        Suspected quoting errors stay replaced.
        """
        tidied = self.tidied
        end = count + len(tidied.original) - len(self.series)
        first = replace(
            tidied, original=tidied.original.iloc[:end], mended=tidied.mended.iloc[:end]
        )
        return first.apply(self.recipe.transform, first.mended)

    def volatility(self, measure: str) -> "PreparedSeries":
        """Return a volatility series made from the same input, without cleaning that again.

        `measure` is "absolute returns", "squared returns" or "log range".
        """
        tidied = replace(self.tidied, holds=self.provenance.holds) if self.recipe.paper else None
        recipe = replace(self.recipe, transform=measure, paper=False)
        return _transformed(tidied or self.tidied, recipe)

    def clearest_volatility(self) -> "PreparedSeries":
        """Return the least noisy volatility series that the input allows.

        That is the log range if enough rows have a usable high and low, and else the absolute
        returns.
        """
        with suppress(DataError):
            ranges = self.volatility(LOG_RANGE)
            if len(ranges.whole) >= min(FEWEST_VALUES, len(self.original) / 2):
                return ranges
        return self.volatility("absolute returns")

    def free_memory(self) -> None:
        """Drop the cached series and models. They are recomputed if they are needed again."""
        for name in ("series", "trusted", "clock", "models"):
            vars(self).pop(name, None)


def prepare(data: Any, recipe: Recipe, with_range: bool = False) -> PreparedSeries:
    """Read, clean, resample and transform the data as the `recipe` says.

    Pass `with_range` if the log range will be needed later, so that high and low prices are loaded
    too.
    """
    with_range = with_range or recipe.transform == LOG_RANGE
    return _transformed(tidy_input(data, recipe, with_range), recipe)


def _transformed(tidied: TidiedInput, recipe: Recipe) -> PreparedSeries:
    """Apply the recipe's transform to cleaned input, and collect the notes for the user."""
    is_log_range = recipe.transform == LOG_RANGE
    tidied = tidied.for_log_range() if is_log_range else tidied
    original, provenance = tidied.original, tidied.provenance
    result = tidied.apply(recipe.transform, original)
    if len(tidied.wrong_ticks):
        # Raise any error now, and not later when `trusted` is first read.
        tidied.apply(recipe.transform, tidied.mended)
    require_length(len(result.series), result.quantity.noun)
    sample = Sample.of(result.series.to_numpy())

    price_name_ignored = tidied.misnamed and recipe.transform == "auto"
    name_notes = [_PRICE_NAME_IGNORED_NOTE] if price_name_ignored else []
    quoting_notes = [*tick_notes(tidied.wrong_ticks), *tidied.kept_jumps]
    suspect_value_notes = ([] if is_log_range else code_notes(original)) or outlier_notes(
        result.series, sample
    )
    covered = result.series.index if is_log_range else original.index
    notes = [
        *name_notes,
        result.note,
        *result.remarks,
        *quoting_notes,
        *tidied.resampled,
        *suspect_value_notes,
        *provenance.notes,
        *tidied.repairs,
        *gap_notes(covered),
    ]
    auto_left_as_is = recipe.transform == "auto" and result.transform == "as is"
    could_be_levels = tidied.holds != "measurements" and not (auto_left_as_is or is_log_range)
    if could_be_levels and like_random_walk(sample.persistence, len(sample)):
        notes.append(
            "The analysed values look like prices or a random walk, for which H comes out near 1 "
            "or 1.5 whatever the memory. Their returns or differences are the ones to test."
        )

    subject = subject_of(provenance, period_of(original.index)[0], result.quantity)
    if price_name_ignored and not result.quantity.noun:
        subject = f"the values of {subject} (not their returns)"
    return PreparedSeries(
        recipe=recipe,
        tidied=tidied,
        whole=sample,
        transform=result.transform,
        quantity=result.quantity,
        subject=subject,
        summary=_summary(result, covered),
        notes=tuple(notes),
        doubts=(*name_notes, *quoting_notes, *suspect_value_notes),
        price_name_ignored=price_name_ignored,
    )


def _summary(result: Transformed, covered: pd.Index) -> str:
    """Return a sentence that gives the number of analysed values and the time span they cover."""
    positional = covered.name is None and covered.dtype.kind in "iu"
    span = "" if positional and covered[0] < 2 else f", {name_span(covered)}"
    source = (
        f" of {len(covered):,} values"
        if result.quantity.noun and result.transform != LOG_RANGE
        else ""
    )
    return f"{len(result.series):,} {result.quantity.noun or 'values'}{source}{span}."
