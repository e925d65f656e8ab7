"""H for every column of a table, with the columns of one length measured together."""

import math
from collections import defaultdict
from collections.abc import Sequence
from contextlib import closing
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.core.as_given import UNORDERED
from hurstviz.core.time_order import times_rise
from hurstviz.errors import DataError, OptionError, warn
from hurstviz.estimators.estimator import Estimator
from hurstviz.estimators.fit import LIKE_PRICES, Fit, misled_by_levels
from hurstviz.estimators.kernels.simd import WIDTH
from hurstviz.estimators.registry import METHODS, Method, checked_methods, method_of
from hurstviz.estimators.sample import Sample, standardize
from hurstviz.estimators.users_method import UsersMethod
from hurstviz.options import checked, declared, formerly
from hurstviz.progress import Progress, progress_bar
from hurstviz.sources.foreign import as_pandas
from hurstviz.sources.several import time_in_rows
from hurstviz.threads import in_order
from hurstviz.values import Floats, as_floats

_MOST_NAMED = 8  # columns in one warning
_MOST_REASONS = 5


@formerly("table")
def estimate(data: Any, method: Any = "dfa", *, axis: int | None = None, **options: Any) -> Any:
    """H for each column of a table, in one batched call.

    Each column gets what the method's own function gives for it, from its first value to its last.
    One that has no H, such as text, a constant or one with a gap, gets NaN and a warning.

    Parameters
    ----------
    data : DataFrame or 2-D array
        The columns are increments, such as returns; prices draw a warning.
    method : str or function
        One of the `methods` of `analyze`, which may be a function of your own.
    axis : {0, 1}, optional
        The axis along which time runs: down the rows by default, or 1 for an array of channels ×
        time. Without it, an array that is far wider than long draws a warning.
    **options
        Those of the method's own function, such as `min_scale` or `k`.

    Returns
    -------
    Series or ndarray
        A Series by column, whose ``attrs["notes"]`` says what was left out of which. An array
        gives an array, and its notes as a warning.

    Examples
    --------
    >>> h = hv.estimate(hv.simulate("fgn", 2000, h=0.7, paths=100), "dfa")
    >>> h.shape, round(float(h.mean()), 1)
    ((100,), 0.7)
    """
    kind, table = method_of(checked_methods([method])[0]), time_in_rows(as_pandas(data), axis)
    if not isinstance(kind, UsersMethod):  # which says itself that it takes no options
        checked(declared(kind), options)
    framed = isinstance(table, pd.DataFrame)
    if not (framed or isinstance(table, np.ndarray)) or table.ndim != 2 or not table.size:
        raise DataError(
            "Expected a DataFrame or a 2-D array with a series in each column. For one series, "
            f"use hv.{kind.name if kind.name in METHODS else 'analyze'}."
        )
    found = _Findings(list(table.columns) if framed else range(table.shape[1]))
    with progress_bar() as progress:
        h = _exponents(_as_rows(table, found), kind, options, found, progress)
    if np.isnan(h).all():
        raise DataError(f"No column has an H. {' '.join(found.told(found.problems, brief=True))}")

    alarms = found.told(found.problems, brief=True)
    if not times_rise(table):
        alarms.append(UNORDERED)
    alarms += [] if framed else found.told(found.notes, brief=True)
    if alarms:
        warn("\n".join(alarms))
    if not framed:
        return h
    result = pd.Series(h, index=table.columns, name=kind.name)
    result.attrs["notes"] = found.told(found.problems) + found.told(found.notes)
    return result


class _Findings:
    """Sentences, each with the positions of the columns that it is true of."""

    def __init__(self, names: Sequence[Any]) -> None:
        self.names = names
        self.problems: dict[str, list[int]] = defaultdict(list)
        self.notes: dict[str, list[int]] = defaultdict(list)

    def told(self, sentences: dict[str, list[int]], brief: bool = False) -> list[str]:
        listed = list(sentences.items())
        if brief and len(listed) > _MOST_REASONS:
            rest = [at for _, columns in listed[_MOST_REASONS:] for at in columns]
            listed[_MOST_REASONS:] = [("More of the kind.", rest)]
        return [f"{self._named(columns, brief)}: {sentence}" for sentence, columns in listed]

    def _named(self, columns: list[int], brief: bool) -> str:
        columns = sorted(set(columns))
        if len(columns) == len(self.names) > 1:
            return "Every column"
        shown = columns[: _MOST_NAMED if brief else None]
        more = f" and {len(columns) - len(shown):,} more" if len(shown) < len(columns) else ""
        names = ", ".join(str(self.names[at]) for at in shown)
        return f"{'Columns' if len(columns) > 1 else 'Column'} {names}{more}"


def _as_rows(table: Any, found: _Findings) -> Floats:
    """A row of floats for each column, without a copy where possible."""
    framed = isinstance(table, pd.DataFrame)
    kinds = set(table.dtypes) if framed else {table.dtype}
    plain = all(isinstance(kind, np.dtype) and kind.kind in "biuf" for kind in kinds)
    if plain and not np.ma.isMaskedArray(table):
        return np.asarray(table, dtype=np.float64).T
    rows = np.full(table.shape[::-1], math.nan)
    for at in range(len(rows)):
        try:
            rows[at] = as_floats(table.iloc[:, at] if framed else table[:, at])
        except DataError as error:
            found.problems[str(error)].append(at)
    return rows


def _spans(rows: Floats, found: _Findings) -> dict[tuple[int, int], list[int]]:
    """The columns by their first row with a value, and the row after their last."""
    spans: dict[tuple[int, int], list[int]] = defaultdict(list)
    length, unreadable = rows.shape[1], {at for some in found.problems.values() for at in some}
    for at, ragged in enumerate(np.isnan(rows[:, 0] + rows[:, -1]).tolist()):
        if not ragged:
            spans[0, length].append(at)
        elif len(present := np.flatnonzero(~np.isnan(rows[at]))):
            spans[int(present[0]), int(present[-1]) + 1].append(at)
        elif at not in unreadable:
            found.problems["It holds no values."].append(at)
    for (first, end), columns in spans.items():
        if end - first < length:
            dropped = f"{first:,} at the start and {length - end:,} at the end"
            note = f"Dropped missing values: {dropped}, which leaves {end - first:,}."
            found.notes[note] += columns
    return spans


def _exponents(
    rows: Floats,
    kind: Method,
    options: dict[str, Any],
    found: _Findings,
    progress: Progress,
) -> Floats:
    batches = []
    for (first, end), columns in _spans(rows, found).items():
        try:
            estimator = kind.plan(end - first, **options)
        except OptionError:
            raise
        except DataError as error:
            found.problems[str(error)] += columns
            continue
        for note in estimator.notes:
            found.notes[note] += columns
        size = 1 if estimator.runs_users_code else WIDTH * max(1, 2**14 // (end - first))
        batches += [
            (estimator, columns[at : at + size], slice(first, end))
            for at in range(0, len(columns), size)
        ]

    h = np.full(len(rows), math.nan)
    threaded = not isinstance(kind, UsersMethod)
    with closing(in_order(partial(_measure, rows), batches, threaded=threaded)) as results:
        for done, (estimator, columns, span) in enumerate(batches, start=1):
            h[columns], persistences, unusual = next(results)
            for at, rho, alone in zip(columns, persistences.tolist(), unusual, strict=True):
                if alone:
                    h[at] = _by_itself(rows[at], span, estimator, at, found)
                if not math.isnan(h[at]) and misled_by_levels(
                    kind.takes_levels, rho, span.stop - span.start
                ):
                    found.problems[LIKE_PRICES].append(at)
            progress(f"Estimating H in {len(rows):,} columns", done / len(batches))
    return h


def _measure(rows: Floats, batch: tuple[Estimator, list[int], slice]) -> tuple[Floats, Floats, Any]:
    """H, the persistence, and whether a column is unusual enough that a method may have remarks."""
    estimator, columns, span = batch
    raw = np.ascontiguousarray(rows[columns, span])
    scaled, moments = standardize(raw)
    if estimator.length < raw.shape[1]:
        scaled, _ = standardize(np.ascontiguousarray(scaled[:, : estimator.length]))
    usable = moments[:, 1] > 0
    h = np.full(len(raw), math.nan)
    if usable.any() and not estimator.runs_users_code:  # which gets each column by itself
        h[usable] = estimator.estimate(scaled if usable.all() else scaled[usable])
    repeats = (raw[:, 1:] == raw[:, :-1]).any(axis=1)
    return h, moments[:, 2], repeats | ~((h > 0.02) & (h < 0.98))


def _by_itself(row: Floats, span: slice, estimator: Estimator, at: int, found: _Findings) -> float:
    try:
        one = Fit.of(Sample.of(row[span], span.start), estimator)
    except DataError as error:
        found.problems[str(error)].append(at)
        return math.nan
    for note in one.notes:
        found.notes[note].append(at)
    return one.h
