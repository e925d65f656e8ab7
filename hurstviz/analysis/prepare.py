"""Turn whatever was given into the increments to analyse, and record each step."""

import os
import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.errors import ChoiceNeeded, DataError
from hurstviz.estimators.sample import Removal, Sample, require_length
from hurstviz.options import HasOptions, among, option
from hurstviz.sources.load import load
from hurstviz.sources.provenance import Provenance, provenance_of
from hurstviz.sources.tidy import counted, gap_notes, name_places, name_span, steps_in_days, tidy
from hurstviz.sources.transforms import TRANSFORMS, apply_transform, transform_name
from hurstviz.values import as_floats, wanders

_PERIODS = {"daily": (1, 1), "weekly": (7, 7), "monthly": (28, 31)}
_TRANSFORM = replace(among(TRANSFORMS), check=lambda name, _: transform_name(name))


@dataclass(frozen=True)
class Recipe(HasOptions):
    """Every step from data to the values that are analysed. Equal recipes give equal values.

    `paper` takes a series that could be a price for one. `removal` comes last, and the sample
    hands it on to every simulation.
    """

    transform: str = option("auto", _TRANSFORM, "Transform", "what to analyse", per_series=True)
    duplicates: str | None = None
    paper: bool = False
    removal: Removal | None = None


@dataclass(frozen=True, eq=False)
class PreparedSeries:
    """`original` is the tidied input, `series` its transform, and `repairs` what tidying did."""

    provenance: Provenance
    original: pd.Series
    series: pd.Series
    sample: Sample
    transform: str
    noun: str
    subject: str
    summary: str
    repairs: tuple[str, ...]
    notes: tuple[str, ...]


def prepare(data: Any, recipe: Recipe) -> PreparedSeries:
    if isinstance(data, str | os.PathLike | pd.DataFrame):
        try:
            data = load(data, duplicates=recipe.duplicates)
        except ChoiceNeeded as error:
            message = f"{error} That is an option of hv.load, whose result you can pass on."
            raise ChoiceNeeded(message, error.option, error.choices) from None
    name = getattr(data, "name", None)
    title = name if isinstance(name, str) else ""
    provenance = provenance_of(data) or Provenance(title, "values passed in from Python")
    original, repairs = tidy(as_series(data), recipe.duplicates)
    infinite = np.isinf(original.to_numpy())
    if infinite.any():
        raise DataError(
            f"The series has {counted(int(infinite.sum()), 'infinite value')} "
            f"({name_places(original.index[infinite])}). Remove or correct them."
        )
    require_length(len(original))
    in_doubt = recipe.paper and provenance.holds == "unknown"
    result = apply_transform(
        original, recipe.transform, "perhaps prices" if in_doubt else provenance.holds
    )
    values = result.series.to_numpy()
    sample = Sample.of(
        recipe.removal(values[None])[0] if recipe.removal else values, recipe.removal
    )

    positional = original.index.name is None and original.index.dtype.kind in "iu"
    span = "" if positional and original.index[0] < 2 else f", {name_span(original.index)}"
    summary = f"{len(sample):,} {result.noun or 'values'}{span}."
    if result.noun:
        summary = f"{len(sample):,} {result.noun} of {len(original):,} values{span}."
    notes = [
        result.note,
        *_outlier_notes(result.series, sample),
        *provenance.notes,
        *repairs,
        *gap_notes(original.index),
    ]
    if wanders(sample.persistence, len(sample)) and provenance.holds != "measurements":
        notes.append(
            "The analysed values look like prices or a random walk, for which H comes out near 1 "
            "or 1.5 whatever the memory. Their returns or differences are the ones to test."
        )
    subject = _subject(_title(provenance), _period(original.index), result.noun)
    steps = result.series, sample, result.transform, result.noun
    return PreparedSeries(provenance, original, *steps, subject, summary, (*repairs,), (*notes,))


def as_series(data: Any) -> pd.Series:
    """Floats on an axis that can be drawn and cut: dates, rising numbers, or else positions."""
    if not isinstance(data, pd.Series):
        return pd.Series(as_floats(data))
    index = data.index
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    elif index.inferred_type in ("date", "datetime", "string"):
        # Dates held as objects or ISO text must be sorted and checked like any others.
        iso = index.astype(str).str.match(r"\d{4}-\d\d").all()
        try:
            index = pd.to_datetime(index, format="ISO8601") if iso else index
        except ValueError:
            index = data.index
    rising = index.dtype.kind in "iuf" and index.is_monotonic_increasing and index.is_unique
    usable = rising or isinstance(index, pd.DatetimeIndex)
    series = pd.Series(as_floats(data), index=index if usable else None, name=data.name)
    series.attrs = data.attrs
    return series


def _outlier_notes(series: pd.Series, sample: Sample) -> list[str]:
    """One wrong price makes two wild returns, so the two largest are looked at together."""
    squares = sample.values**2
    largest = np.argpartition(squares, -2)[-2:]
    largest = np.sort(largest[squares[largest] > 0.1 * len(sample)])
    share = squares[largest].sum() / len(sample)
    if share < 0.6:
        return []
    return [
        f"{share:.0%} of the variance comes from {counted(len(largest), 'value')} "
        f"({name_places(series.index[largest])}): check for a typing error, a split or a total."
    ]


def _title(provenance: Provenance) -> str:
    """With the column, where it is one of several and not the obvious one."""
    column = provenance.column or ""
    if len(provenance.columns) < 2 or re.search("close|last|price|^column", column, re.IGNORECASE):
        return provenance.title
    return column if provenance.title in column else f"{provenance.title} ({column})"


def _period(index: pd.Index) -> str:
    if not isinstance(index, pd.DatetimeIndex):
        return ""
    days = np.median(steps_in_days(index[:1000]))
    return next((name for name, (low, high) in _PERIODS.items() if low <= days <= high), "")


def _subject(title: str, period: str, noun: str) -> str:
    if not noun:
        return title or "this series"
    short = noun.replace("log ", "").replace("simple ", "")
    if not title:
        return f"the {short} of this series"
    if title.startswith("a ") or short.endswith("values"):
        return f"the {short} of {title}"
    *adjectives, last = short.split()
    return " ".join(filter(None, [title, *adjectives, period, last]))
