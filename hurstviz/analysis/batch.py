"""Estimate H for every column of a table. Columns that span the same rows are done in batches."""

import math
from collections import defaultdict
from collections.abc import Sequence
from contextlib import closing
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.core.as_given import UNORDERED
from hurstviz.core.estimators.estimator import Estimator
from hurstviz.core.estimators.fit import LIKE_PRICES, Fit, misled_by_levels
from hurstviz.core.estimators.kernels.simd import WIDTH
from hurstviz.core.estimators.registry import (
    METHODS,
    Method,
    checked_methods,
    function_name,
    method_of,
)
from hurstviz.core.estimators.sample import Sample, standardize
from hurstviz.core.estimators.users_method import UsersMethod
from hurstviz.core.time_order import times_rise
from hurstviz.errors import DataError, OptionError, warn
from hurstviz.options import checked, declared, formerly
from hurstviz.progress import Progress, progress_bar
from hurstviz.sources.foreign import as_pandas
from hurstviz.sources.several import time_in_rows
from hurstviz.threads import in_order
from hurstviz.values import Floats, as_floats

_MAX_COLUMNS_NAMED = 8  # in one message of a warning
_MAX_MESSAGES = 5  # in one warning; the columns of further messages are listed together


@formerly("table")
def estimate(data: Any, method: Any = "dfa", *, axis: int | None = None, **options: Any) -> Any:
    r"""Estimate the Hurst exponent H of each column of a table, in one fast call.

    Each column gets the value that the method's own function, such as `dfa`, gives for it. Missing
    values at the start and the end of a column are dropped. A column whose H cannot be estimated,
    such as text, a constant or a column with a gap, gets NaN and a warning.

    Parameters
    ----------
    data : DataFrame or 2-D array
        One series in each column. The values should be increments, such as returns: they are not
        transformed, and columns that look like prices cause a warning.
    method : str or function
        One of the `methods` of `analyze`, which may be a function of your own.
    axis : {0, 1}, optional
        The axis along which time runs: down the rows by default, or 1 for an array of channels ×
        time. Without it, an array that is far wider than long causes a warning.
    **options
        The options of the method's own function, such as `min_scale` or `k`.

    Returns
    -------
    Series or ndarray
        For a DataFrame, a Series of H by column name. Its ``attrs["notes"]`` lists the problems and
        notes, each with the columns that it applies to. For an array, an array of H; the notes are
        then issued as a warning.

    Raises
    ------
    DataError
        If `data` is not a non-empty DataFrame or 2-D array, if H cannot be estimated for any
        column, or if the method or an option is invalid.

    Notes
    -----
    The default method, detrended fluctuation analysis, takes H from the growth of the fluctuation
    :math:`F(n)` with the box size :math:`n`:

    .. math:: F(n) \propto n^{H}.

    H is 0.5 for a series without long memory, higher for a persistent one and lower for an
    anti-persistent one. Each method's own function gives its formula and its bias.

    The results are point estimates, without a test or a confidence interval. In short series they
    scatter widely about 0.5 even for white noise, and trends, cycles and short memory bias them. So
    do not use them alone to decide which columns have long memory; `compare` does that, and allows
    for the number of columns.

    References
    ----------
    - Weron, R. (2002). Estimating long-range dependence: finite sample properties and confidence
      intervals. *Physica A* 312, 285–299.

    Examples
    --------
    >>> h = hv.estimate(hv.simulate("fgn", 2000, h=0.7, paths=100), "dfa")
    >>> h.shape, round(float(h.mean()), 1)
    ((100,), 0.7)
    """
    chosen_method = method_of(checked_methods([method])[0])
    table = time_in_rows(as_pandas(data), axis)
    if not isinstance(chosen_method, UsersMethod):  # a user's function rejects options by itself
        checked(declared(chosen_method), options)
    is_frame = isinstance(table, pd.DataFrame)
    if not (is_frame or isinstance(table, np.ndarray)) or table.ndim != 2 or not table.size:
        name = chosen_method.name
        raise DataError(
            "Expected a DataFrame or a 2-D array with a series in each column. For one series, "
            f"use hv.{function_name(name) if name in METHODS else 'analyze'}."
        )
    messages = _ColumnMessages(list(table.columns) if is_frame else range(table.shape[1]))
    with progress_bar() as progress:
        h = _exponents(_as_rows(table, messages), chosen_method, options, messages, progress)
    if np.isnan(h).all():
        raise DataError(
            f"No column has an H. {' '.join(messages.format(messages.problems, brief=True))}"
        )

    warnings = messages.format(messages.problems, brief=True)
    if not times_rise(table):
        warnings.append(UNORDERED)
    warnings += [] if is_frame else messages.format(messages.notes, brief=True)
    if warnings:
        warn("\n".join(warnings))
    if not is_frame:
        return h
    result = pd.Series(h, index=table.columns, name=chosen_method.name)
    result.attrs["notes"] = messages.format(messages.problems) + messages.format(messages.notes)
    return result


class _ColumnMessages:
    """Collects messages about a table, each with the positions of the columns that it applies to.

    `problems` always lead to a warning; `notes` are for information.
    """

    def __init__(self, names: Sequence[Any]) -> None:
        self.names = names
        self.problems: dict[str, list[int]] = defaultdict(list)
        self.notes: dict[str, list[int]] = defaultdict(list)

    def format(self, sentences: dict[str, list[int]], brief: bool = False) -> list[str]:
        """Return each message prefixed by the names of its columns. `brief` shortens long lists."""
        entries = list(sentences.items())
        if brief and len(entries) > _MAX_MESSAGES:
            other_columns = [at for _, columns in entries[_MAX_MESSAGES:] for at in columns]
            entries[_MAX_MESSAGES:] = [("More of the kind.", other_columns)]
        return [
            f"{self._column_names(columns, brief)}: {sentence}" for sentence, columns in entries
        ]

    def _column_names(self, columns: list[int], brief: bool) -> str:
        """Return a prefix such as "Columns a, b and 3 more" for the columns at these positions."""
        columns = sorted(set(columns))
        if len(columns) == len(self.names) > 1:
            return "Every column"
        shown = columns[: _MAX_COLUMNS_NAMED if brief else None]
        more = f" and {len(columns) - len(shown):,} more" if len(shown) < len(columns) else ""
        names = ", ".join(str(self.names[at]) for at in shown)
        return f"{'Columns' if len(columns) > 1 else 'Column'} {names}{more}"


def _as_rows(table: Any, messages: _ColumnMessages) -> Floats:
    """Return the table transposed, as a float array with a row for each column.

    The data are not copied if that can be avoided. A column that is not numeric becomes a row of
    NaN, and the reason is added to `messages`.
    """
    is_frame = isinstance(table, pd.DataFrame)
    dtypes = set(table.dtypes) if is_frame else {table.dtype}
    all_numeric = all(isinstance(dtype, np.dtype) and dtype.kind in "biuf" for dtype in dtypes)
    if all_numeric and not np.ma.isMaskedArray(table):
        return np.asarray(table, dtype=np.float64).T
    rows = np.full(table.shape[::-1], math.nan)
    for position in range(len(rows)):
        try:
            rows[position] = as_floats(table.iloc[:, position] if is_frame else table[:, position])
        except DataError as error:
            messages.problems[str(error)].append(position)
    return rows


def _spans(rows: Floats, messages: _ColumnMessages) -> dict[tuple[int, int], list[int]]:
    """Group the columns by the range of rows that remains without leading and trailing NaN.

    The result maps (start, stop) to the positions of the columns. Dropped values and empty columns
    are recorded in `messages`.
    """
    spans: dict[tuple[int, int], list[int]] = defaultdict(list)
    length = rows.shape[1]
    unreadable = {position for positions in messages.problems.values() for position in positions}
    has_missing_end = np.isnan(rows[:, 0] + rows[:, -1])
    if not has_missing_end.all():
        spans[0, length] = np.flatnonzero(~has_missing_end).tolist()
    for position in np.flatnonzero(has_missing_end).tolist():
        if len(present := np.flatnonzero(~np.isnan(rows[position]))):
            spans[int(present[0]), int(present[-1]) + 1].append(position)
        elif position not in unreadable:
            messages.problems["It holds no values."].append(position)
    for (first, end), columns in spans.items():
        if end - first < length:
            dropped = f"{first:,} at the start and {length - end:,} at the end"
            note = f"Dropped missing values: {dropped}, which leaves {end - first:,}."
            messages.notes[note] += columns
    return spans


def _exponents(
    rows: Floats,
    method: Method,
    options: dict[str, Any],
    messages: _ColumnMessages,
    progress: Progress,
) -> Floats:
    """Return H for each series in `rows`, or NaN where it cannot be estimated.

    Series are estimated in batches. An unusual series is then fitted again alone, to collect its
    notes or its error in `messages`.
    """
    batches = []
    for (first, end), columns in _spans(rows, messages).items():
        try:
            estimator = method.plan(end - first, **options)
        except OptionError:
            raise
        except DataError as error:
            messages.problems[str(error)] += columns
            continue
        for note in estimator.notes:
            messages.notes[note] += columns
        size = 1 if estimator.runs_users_code else WIDTH * max(1, 2**14 // (end - first))
        batches += [
            (estimator, columns[at : at + size], slice(first, end))
            for at in range(0, len(columns), size)
        ]

    h = np.full(len(rows), math.nan)
    threaded = not isinstance(method, UsersMethod)
    with closing(in_order(partial(_estimate_batch, rows), batches, threaded=threaded)) as results:
        for done, (estimator, columns, span) in enumerate(batches, start=1):
            h[columns], persistences, unusual = next(results)
            # Only a series with a high autocorrelation can look like a price.
            for place in np.flatnonzero(unusual | (persistences > 0.5)).tolist():
                at, persistence = columns[place], float(persistences[place])
                if unusual[place]:
                    h[at] = _fit_single_column(rows[at], span, estimator, at, messages)
                if not math.isnan(h[at]) and misled_by_levels(
                    method.takes_levels, persistence, span.stop - span.start
                ):
                    messages.problems[LIKE_PRICES].append(at)
            progress(f"Estimating H in {len(rows):,} columns", done / len(batches))
    return h


def _estimate_batch(
    rows: Floats, batch: tuple[Estimator, list[int], slice]
) -> tuple[Floats, Floats, Any]:
    """Estimate H for one batch of columns of equal length.

    Returns three arrays with an entry for each column: H, the lag-one autocorrelation, and whether
    the column should be fitted again alone. It should if a value repeats the one before it, or if H
    is missing or outside 0.02 to 0.98, because the method may then have notes on it.
    """
    estimator, columns, span = batch
    are_neighbours = columns == list(range(columns[0], columns[-1] + 1))  # a slice copies faster
    chosen = slice(columns[0], columns[-1] + 1) if are_neighbours else columns
    raw = np.require(rows[chosen, span], requirements=["C", "W"])
    scaled, moments = standardize(raw)
    if estimator.length < raw.shape[1]:
        scaled, _ = standardize(np.ascontiguousarray(scaled[:, : estimator.length]))
    usable = moments[:, 1] > 0
    h = np.full(len(raw), math.nan)
    # A user's function is called later, on one column at a time.
    if usable.any() and not estimator.runs_users_code:
        h[usable] = estimator.estimate(scaled if usable.all() else scaled[usable])
    repeats = (raw[:, 1:] == raw[:, :-1]).any(axis=1)
    return h, moments[:, 2], repeats | ~((h > 0.02) & (h < 0.98))


def _fit_single_column(
    row: Floats, span: slice, estimator: Estimator, position: int, messages: _ColumnMessages
) -> float:
    """Return H for one column, or NaN if the fit fails. Record its notes or error in `messages`."""
    try:
        fit = Fit.of(Sample.of(row[span], span.start), estimator)
    except DataError as error:
        messages.problems[str(error)].append(position)
        return math.nan
    for note in fit.notes:
        messages.notes[note].append(position)
    return fit.h
