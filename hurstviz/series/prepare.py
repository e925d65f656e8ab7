"""Turn the user's data into the series to analyse, such as returns."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd

from hurstviz.core.estimators.sample import Sample, require_length
from hurstviz.errors import DataError
from hurstviz.models.constants import FEWEST_VALUES
from hurstviz.series.clock import Clock
from hurstviz.series.description import Description, describe
from hurstviz.series.log_range import no_range_error
from hurstviz.series.recipe import Recipe
from hurstviz.series.tidied import TidiedInput, tidy_input
from hurstviz.series.transforms import ABSOLUTE_RETURNS, LOG_RANGE, Transform
from hurstviz.sources.provenance import Provenance

_HOW_TO_GIVE_BARS = (
    "Give a ticker, or a whole table of prices; name its columns with high= and low= if they are "
    "not found. A series that was changed after loading has lost them."
)


@dataclass(frozen=True, eq=False)
class PreparedSeries:
    """A series that has been cleaned and transformed for analysis.

    Attributes
    ----------
    recipe
        The preparation options that were asked for.
    tidied
        The cleaned input, before the transform.
    transform
        The transform that was applied; never "auto".
    series
        The transformed values, such as returns, with any suspected quoting errors left in.
    trusted
        The same after those errors were replaced. The verdict uses only these values.
    sample
        The standardised `series`.
    description
        The words for the user on what the values are and how they were made.
    """

    recipe: Recipe
    tidied: TidiedInput
    transform: Transform
    series: pd.Series
    trusted: pd.Series
    sample: Sample
    description: Description

    @property
    def provenance(self) -> Provenance:
        return self.tidied.kind.provenance

    @property
    def original(self) -> pd.Series:
        """The input after cleaning and resampling, but before the transform."""
        return self.tidied.table["given"]

    @property
    def unit(self) -> str:
        """The input's unit of measurement if the transform preserves it; otherwise empty."""
        return self.provenance.unit if self.transform.keeps_unit else ""

    @property
    def covered(self) -> pd.Index:
        """The index labels (usually dates) of the input values that the analysis uses."""
        return (self.series if self.transform.needs_bars else self.tidied.table).index

    @cached_property
    def clock(self) -> Clock:
        """The time axis of the transformed series."""
        return Clock.of(self.series.index)

    def labels_at(self, places: pd.Index) -> pd.Index:
        """Translate index labels of the prepared series back to those of the user's own data."""
        return self.tidied.labels.at(places) if self.tidied.labels else places


def prepare(data: Any, recipe: Recipe, with_range: bool = False) -> PreparedSeries:
    """Read, clean, resample and transform the data as the `recipe` says.

    Pass `with_range` if the log range will be needed later, so that high and low prices are loaded
    too.
    """
    return transformed(tidy_input(data, recipe, with_range or recipe.requested.needs_bars), recipe)


def volatility_of(data: PreparedSeries, measure: Transform) -> PreparedSeries:
    """Return the volatility of a series by this `measure`, without cleaning the input again.

    The log range gives way to absolute returns unless enough rows have a usable high and low.
    """
    tidied, recipe = data.tidied, replace(data.recipe, transform=measure.name, paper=False)
    if data.recipe.paper:
        tidied = replace(tidied, kind=replace(tidied.kind, prefers_prices=False))
    if measure != LOG_RANGE:
        return transformed(tidied, recipe)
    with suppress(DataError):  # as for a range that never changes
        if has_clear_range(data):
            return transformed(tidied, recipe)
    return volatility_of(data, ABSOLUTE_RETURNS)


def has_clear_range(data: PreparedSeries) -> bool:
    """Return whether enough rows have a high and a low for the log range to be the best measure."""
    table = data.tidied.table
    with suppress(DataError):
        return "high" in table and len(LOG_RANGE(table)) >= min(FEWEST_VALUES, len(table) / 2)
    return False


def are_steps(data: PreparedSeries) -> bool:
    """Return whether the analysed values are returns or differences, taken or given."""
    are_given = not data.transform.noun and data.tidied.kind.are_returns
    return data.transform.differences == 1 or are_given


def has_unit_root(data: PreparedSeries) -> bool:
    """Return whether the analysed values are the levels of a random walk."""
    keeps_levels = not (data.transform.differences or data.transform.measures_volatility)
    return keeps_levels and data.tidied.kind.has_unit_root


def transformed(tidied: TidiedInput, recipe: Recipe) -> PreparedSeries:
    """Apply the recipe's transform to cleaned input."""
    table, transform = tidied.table, tidied.kind.transform_for(recipe.requested)
    if transform.needs_bars:
        if "high" not in table:
            why = tidied.kind.provenance.about_bars or _HOW_TO_GIVE_BARS
            raise no_range_error(
                f"The {transform.name} needs highs and lows, and this series has none. {why}"
            )
        # Quoting errors in the closing prices do not affect the highs and lows.
        tidied = replace(
            tidied,
            table=table.assign(suspect=False),
            wrong_ticks=table.index[:0],
            quoting_notes=[],
            resampled=tidied.bars_resampled,
        )
    series = trusted = transform(table).rename(None if transform.needs_bars else tidied.name)
    if len(tidied.wrong_ticks):
        series = transform(table.assign(value=table["given"])).rename(tidied.name)
    require_length(len(series), transform.noun)
    sample = Sample.of(series.to_numpy())
    description = describe(tidied, recipe.requested, series, sample)
    return PreparedSeries(recipe, tidied, transform, series, trusted, sample, description)
