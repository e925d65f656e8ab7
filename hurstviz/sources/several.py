"""Split a table, a mapping or an array into named series.

The library, the command line and the dashboard all choose their series through this module.
"""

import os
import re
from collections import Counter
from collections.abc import Collection, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.errors import ChoiceNeeded, DataError, OptionError, warn
from hurstviz.sources.files import Dataset
from hurstviz.sources.files.columns import is_named_price
from hurstviz.sources.load import is_example, is_stacked, load, load_table
from hurstviz.values import one_of

# Pairs of a name and its data. The data may be a `partial` that reads them later, so that one bad
# column does not stop the others.
Named = list[tuple[Any, Any]]
# An array with this many times more columns than rows has probably been transposed.
_FAR_WIDER = 5


def named_series(
    data: Any, duplicates: str | None = None, prefer_obvious: bool = False, with_range: bool = False
) -> Named:
    """Return a (name, data) pair for each series in a mapping, an array, a table or a file.

    A single series has the name None. The data may be a `partial` that reads them; `loaded`
    resolves it. With `prefer_obvious`, a table gives one series if `load` could choose its column
    without asking. With `with_range`, each set of high, low and close columns gives one series,
    since they all have the same log range.
    """
    if isinstance(data, Mapping):
        return list(data.items())
    if isinstance(data, Dataset):
        return series_in(data)
    if isinstance(data, np.ndarray) and data.ndim == 2 and not (prefer_obvious and 1 in data.shape):
        return [(at, np.asanyarray(data[:, at])) for at in range(data.shape[1])]
    data = lone_column(data) if prefer_obvious else data
    table = _table_or_none(data, duplicates)
    if with_range and table and (bars := _price_bars_in(table, prefer_obvious)):
        return bars
    if (
        isinstance(data, pd.DataFrame)
        and not prefer_obvious
        and table
        and _has_closes_of_bars(table)
    ):
        return series_in(table)
    if isinstance(data, pd.DataFrame) and (not prefer_obvious or (table and table.choice_needed)):
        return _columns_of(data, table, own_labels=prefer_obvious)
    if table and (table.choice_needed if prefer_obvious else table.alike()[1:]):
        return series_in(table)
    return [(None, partial(_obvious_series, table, data) if table else data)]


def _has_closes_of_bars(table: Dataset) -> bool:
    """Return whether the table has a closing price column with matching high and low columns."""
    return any(map(is_named_price, table.price_bars()))


def _price_bars_in(table: Dataset, unnamed_if_lone: bool) -> Named:
    """Return a (name, reader) pair for each set of high, low and close columns in the table.

    With `unnamed_if_lone`, a table with only one such set gives the name None.
    """
    columns = [] if table.choice_needed == "ticker" else table.price_bars()
    if len(columns) == 1 and unnamed_if_lone:
        return [(None, partial(table.pick, columns[0], as_given=True))]
    if len(table.alike()) > len(columns) > 0 and is_named_price(columns[0]):
        # Include prices without highs and lows, so that they give an error and are not silently
        # skipped.
        columns = table.alike()
    return [(column, partial(table.pick, column, as_given=True)) for column in columns]


def one_series_of(source: Any, duplicates: str | None, with_range: bool) -> pd.Series:
    """Load the default series of an example or a table, as `load` would.

    With `with_range`, a table that has one pair of high and low columns but no obvious column to
    read is accepted too, since the log range needs only that pair.
    """
    if is_example(source):
        return load(source, duplicates=duplicates)
    table = load_table(source, duplicates=duplicates)
    columns = table.price_bars() if with_range and table.choice_needed == "column" else []
    return table.pick(columns[0] if len(columns) == 1 else None, as_given=True)


def time_in_rows(data: Any, axis: int | None) -> Any:
    """Transpose a 2-D array or DataFrame if needed, so that each column is one series.

    `axis` is the axis along which time runs. If it is None, the data stay as they are, with a
    warning for an array that has far more columns than rows. Other kinds of data are returned
    unchanged.
    """
    one_of(axis, "axis", (None, 0, 1, -1))
    if not isinstance(data, np.ndarray | pd.DataFrame) or data.ndim != 2:
        return data
    rows, columns = data.shape
    if axis is None and isinstance(data, np.ndarray) and 1 < rows < columns / _FAR_WIDER:
        warn(
            f"The array has {rows:,} rows and {columns:,} columns, and each column was taken for a "
            "series. If time runs along the rows, pass axis=1; if not, axis=0."
        )
    return data.T if axis else data


def loaded(data: Any, duplicates: str | None = None) -> Any:
    """Return the single series that `data` stands for, reading it if that has not happened yet.

    `data` may be a `functools.partial` that reads a series when called, as `named_series` returns
    to save time. From a table or a file, the column that `load` would choose is read. Anything
    else, such as an array, is returned unchanged.
    """
    if isinstance(data, partial):
        return data()
    data = lone_column(data)
    table = _table_or_none(data, duplicates)
    return _obvious_series(table, data) if table else data


def lone_column(data: Any) -> Any:
    """Return the only column of a one-column numeric DataFrame as a Series.

    The DataFrame and the Series then give the same results. Any other data are returned unchanged,
    as is a column whose MultiIndex stacks several series.
    """
    if not isinstance(data, pd.DataFrame) or data.shape[1] != 1:
        return data
    column = data.iloc[:, 0]
    return column if column.dtype.kind in "biuf" and not is_stacked(column) else data


def series_in(table: Dataset, **fixed: str) -> Named:
    """Return a (name, reader) pair for each comparable series in a table, such as each close.

    `fixed` may hold the user's choice of `column` or `ticker`, which applies to every series. A
    column such as "Volume" can select that column for every ticker.
    """
    choices, names = table.choices(), table.alike()
    if fixed and table.choice_needed in (None, *fixed):
        names = [] if "ticker" in fixed else labels_matching(fixed["column"], choices, names)
    return [(name, partial(table.pick, **fixed | choices[name], as_given=True)) for name in names]


def labels_named(name: str, labels: Collection[str]) -> list[str]:
    """Return the label that equals `name`, or else all labels that differ from it only in case."""
    return (
        [name]
        if name in labels
        else [label for label in labels if label.casefold() == name.casefold()]
    )


def labels_matching(word: str, labels: Collection[str], preferred: Collection[str]) -> list[str]:
    """Return the column labels that a user's word, such as a ticker, refers to.

    A label that equals the word wins. Otherwise the word must be a whole part of the label: "AAPL"
    matches "Close / AAPL" and "AAPL.Close", but "T" does not match "7203.T". Matches among the
    `preferred` labels win over the others.
    """
    pattern = rf"(.* / |(.*)[\s_.(:])?{re.escape(word)}([\s/_.):].*)?"

    def fits(label: str) -> bool:
        match = re.fullmatch(pattern, label, re.IGNORECASE)
        return bool(match and (not match[2] or is_named_price(match[2])))

    return labels_named(word, labels) or [*filter(fits, preferred)] or [*filter(fits, labels)]


def _table_or_none(source: Any, duplicates: str | None) -> Dataset | None:
    """Read a path or DataFrame as a table; return None for other sources, or if reading fails.

    The error is suppressed here because loading the source later raises it again.
    """
    if isinstance(source, str | os.PathLike | pd.DataFrame):
        with suppress(DataError):
            return load_table(source, duplicates=duplicates)
    return None


def _obvious_series(table: Dataset, source: Any) -> Any:
    """Return the table's default series, with a warning if it has other series of the same kind.

    If there is no default, `source` is returned unchanged, so that the error is raised later.
    """
    try:
        series = table.pick(as_given=True)
    except ChoiceNeeded:
        return source  # `prepare` fails on it too, and says how to pass the choice on
    if (count := len(table.alike())) > 1:
        warn(
            f'Only "{series.name}" of {count:,} series was taken. For all of them, pass what '
            "hv.load_table gives for that table."
        )
    return series


def _columns_of(table: pd.DataFrame, dataset: Dataset | None, own_labels: bool) -> Named:
    """Return a (name, reader) pair for each column of a DataFrame that holds measurements.

    These are all float columns, and any other numeric column that is not a date or an id. `dataset`
    is the parsed DataFrame, or None if parsing failed. With `own_labels`, the names are the
    DataFrame's own column labels, which need not be strings.
    """
    counts = Counter(str(label).strip() for label in table.select_dtypes("number"))
    if repeated := [name for name, count in counts.items() if count > 1]:
        raise OptionError(f"Several columns are called {repeated[0]}. Give each its own name.")
    if not dataset:  # each column then fails with the reason
        return [(name, partial(load, table)) for name in table.select_dtypes("number")]
    if dataset.choice_needed == "ticker":
        return series_in(dataset)
    labels: dict[str, Any] = {name: name for name in dataset.columns}
    if table.columns.nlevels == 1:
        wanted = {*labels, *(str(name).strip() for name in table.select_dtypes("float"))}
        all_labels = {str(label).strip(): label for label in table}
        labels = {name: label for name, label in all_labels.items() if name in wanted}
        if unused := [name for name in dataset.unused if name in all_labels and name not in labels]:
            warn(f"Left out, as no measured numbers: {', '.join(unused)}.")
    return [
        (label if own_labels else name, partial(dataset.pick, name, as_given=True))
        for name, label in labels.items()
    ]
