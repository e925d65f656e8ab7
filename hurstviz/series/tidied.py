"""Read the user's data, sort and check them, and resample: every step before the transform."""

import os
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.core.estimators.sample import require_length
from hurstviz.errors import ChoiceNeeded, DataError
from hurstviz.series.kind import SeriesKind
from hurstviz.series.recipe import Recipe
from hurstviz.series.repeats import without_filled_rows
from hurstviz.series.suspect_values import (
    kept_jump_notes,
    tick_notes,
    without_zero_prices,
    wrong_ticks,
)
from hurstviz.sources.bars import pass_zero, without_range
from hurstviz.sources.files.labels import Labels
from hurstviz.sources.foreign import as_pandas
from hurstviz.sources.load import is_ticker, load, provenance_for, with_labels
from hurstviz.sources.price_checks import behaves_like_price, wanders
from hurstviz.sources.provenance import table_of
from hurstviz.sources.resample import Resampled, resample
from hurstviz.sources.several import lone_column, one_series_of
from hurstviz.sources.tidy import format_labels, tidy
from hurstviz.text import counted

_NEVER_TICKS = ("returns", "measurements")


@dataclass(frozen=True, eq=False)
class TidiedInput:
    """A series after reading, sorting, checking and resampling, but before its transform.

    Attributes
    ----------
    table
        A row for each time. "value" has each suspected quoting error replaced by the last good
        value, and "given" has them left in. "suspect" marks the values that looked like quoting
        errors when they occurred, whether or not later values confirmed that. Price bars also have
        "high" and "low".
    kind
        What the series is, and where it came from.
    name
        The name of the user's Series.
    misnamed
        Whether the name suggests a price although the numbers do not behave like one.
    wrong_ticks
        The index labels of the suspected quoting errors, before resampling.
    labels
        The mapping back to the index of the user's data; None if resampling made new labels.
    repairs, quoting_notes, resampled, bars_resampled
        Notes for the user: on rows that were dropped, sorted or merged; on large jumps; and on the
        resampling of the values and of the highs and lows.
    aggregate
        How the values of each period were combined, if they were resampled.
    axis
        The times or positions of all rows as they were given, including those without a value.
    """

    table: pd.DataFrame
    kind: SeriesKind
    name: Any
    misnamed: bool
    wrong_ticks: pd.Index
    labels: Labels | None
    repairs: list[str]
    quoting_notes: list[str]
    resampled: list[str]
    bars_resampled: list[str]
    aggregate: str | None
    axis: pd.Index


def tidy_input(data: Any, recipe: Recipe, with_range: bool) -> TidiedInput:
    """Read the data, sort them, flag likely quoting errors, and resample as the recipe asks.

    Pass `with_range` if the high and low prices will be needed too.
    """
    series, labels = with_labels(_read(data, recipe.duplicates, with_range))
    provenance = provenance_for(series)
    table, repairs = tidy(table_of(series), recipe.duplicates)
    if provenance.holds not in _NEVER_TICKS:
        table, zeros = without_zero_prices(table, provenance.holds == "prices")
        repairs += zeros
    table, filled = without_filled_rows(table, provenance.holds == "prices")
    table, running = _without_todays_range(table)
    repairs += filled
    given = table["value"]
    infinite = np.isinf(given.to_numpy())
    if infinite.any():
        raise DataError(
            f"The series has {counted(int(infinite.sum()), 'infinite value')} "
            f"({format_labels(given.index[infinite])}). Remove or correct them."
        )
    require_length(len(given))

    wrong = suspect = np.zeros(len(given), bool)
    if provenance.holds not in _NEVER_TICKS:
        wrong, suspect = wrong_ticks(given)
    # Filling with the previous price keeps uncorrelated returns uncorrelated.
    mended = given.mask(wrong).ffill().bfill() if wrong.any() else given
    misnamed = provenance.only_named_price and not behaves_like_price(mended.to_numpy())
    if misnamed:
        provenance = replace(provenance, holds="unknown")
    quoting_notes = tick_notes(given.index[wrong])
    if suspect.any() and provenance.holds != "prices" and not wanders(mended.to_numpy()):
        quoting_notes = kept_jump_notes(given.index[wrong])
        mended, wrong, suspect = given, np.zeros_like(wrong), np.zeros_like(suspect)

    columns = {**dict(table.items()), "value": mended, "given": given, "suspect": suspect}
    arrays = {name: np.asarray(column) for name, column in columns.items()}
    result = Resampled(pd.DataFrame(arrays, table.index), [], [])
    if every := recipe.every:
        result = resample(result.table, every, recipe.aggregate, provenance)
        require_length(len(result.table), "blocks" if isinstance(every, int) else f"{every}s")
    keeps_labels = isinstance(every, int) or len(result.table) == len(given)
    passes_zero = "high" in table and pass_zero(result.table)
    return TidiedInput(
        table=result.table,
        kind=SeriesKind(provenance, result.table["value"], recipe.paper, passes_zero),
        name=series.name,
        misnamed=misnamed,
        wrong_ticks=given.index[wrong],
        labels=labels if keeps_labels else None,
        repairs=[note for note in repairs if note not in provenance.notes],
        quoting_notes=quoting_notes,
        resampled=result.notes,
        aggregate=result.aggregate,
        axis=series.index,
        bars_resampled=[*running, *result.notes_on_bars],
    )


def _without_todays_range(table: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Leave out the high and low of a last bar dated today. Returns the table and a note."""
    if "high" not in table or not len(table) or pd.isna(table["high"].iloc[-1]):
        return table, []
    last = table.index[-1]
    if not isinstance(last, pd.Timestamp) or last != pd.Timestamp.now(last.tz).normalize():
        return table, []
    return without_range(table, -1), ["Today's bar may be unfinished, so its range is left out."]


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
